"""An instructor's commands before a lab: check, release and pack."""

import argparse
from pathlib import Path

from regkit.cli.command import AddCommand
from regkit.errors import counted, require_count

MOST_SEEDS = 10_000


def check(options: argparse.Namespace) -> int:
    from tqdm import tqdm

    from regkit.teaching.labs import checking, preview
    from regkit.teaching.labs.master_notebook import MasterNotebook

    require_count("--seeds", options.seeds, 2, MOST_SEEDS)
    master = MasterNotebook(options.master)
    with tqdm(range(1, options.seeds + 1), "Trying", unit=" students", disable=None) as seeds:
        runs, doubts = checking.check(master, seeds)
    items = runs[0].lab.items.values()
    automatic = sum(item["points"] for item in items if item["kind"] != "written")
    print("What a student will see, with each cell's number in the master:\n")
    print(*preview.student_view(master, runs[0]), sep="\n")
    print(f"The questions, their points, and the right answers of {len(runs):,} trial students:\n")
    print(*preview.answers(runs), "", *preview.verdict(runs), *doubts, sep="\n")
    print(
        f"{runs[0].lab.name} can be released: {counted(len(items), 'question')}, "
        f"{sum(item['points'] for item in items):g} points, {automatic:g} of them automatic."
    )
    return 0


def release(options: argparse.Namespace) -> int:
    from regkit.teaching.labs.release import release

    release(options.master, options.roster, options.out, options.solved, options.practice, print)
    print(f"Keep {options.out / 'private'} to yourself, and back it up: grading needs it.")
    return 0


def pack(options: argparse.Namespace) -> int:
    from regkit.teaching.pack import pack

    files, left_out = pack(options.out)
    for name in left_out:
        print(f"Left out {name}, which is a lab.")
    size = options.out.stat().st_size / 1e6
    print(f"Wrote {options.out}: {counted(files, 'file')}, {size:.1f} MB, and none of the labs.")
    print("Give students this, and not the clone. They unpack it, and type: python run.py")
    return 0


def add_commands(command: AddCommand) -> None:
    added = command(check, "say what is wrong with a lab before anyone gets it")
    added.add_argument("master", type=Path, metavar="MASTER", help="the lab's master notebook")
    added.add_argument("--seeds", type=int, default=200, metavar="N", help="trial students (200)")

    added = command(release, "write a lab's handouts, with each student's own data, and the key")
    added.add_argument("master", type=Path, metavar="MASTER", help="the lab's master notebook")
    added.add_argument(
        "--roster",
        type=Path,
        required=True,
        metavar="CSV",
        help="the class: a platform's export, or any CSV or workbook with a column of IDs",
    )
    added.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="the lab's folder; name it again to add students",
    )
    added.add_argument(
        "--solved", action="store_true", help="also write each student's worked copy"
    )
    added.add_argument("--practice", action="store_true", help="handouts give full feedback")

    added = command(pack, "write the course as a zip for students, without the labs' solutions")
    added.add_argument("out", type=Path, metavar="OUT.zip")
