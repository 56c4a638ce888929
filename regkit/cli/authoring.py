"""An instructor's commands before a lab: release."""

import argparse
from pathlib import Path

from regkit.cli.command import AddCommand


def release(options: argparse.Namespace) -> int:
    from regkit.teaching.labs.release import release

    release(options.master, options.roster, options.out, options.solved, options.practice, print)
    print(f"Keep {options.out / 'private'} to yourself, and back it up: grading needs it.")
    return 0


def add_commands(command: AddCommand) -> None:
    added = command(release, "write a lab's handouts, each with its own data, and the key")
    added.add_argument("master", type=Path, metavar="MASTER", help="the lab's master notebook")
    added.add_argument("--roster", type=Path, required=True, metavar="CSV")
    added.add_argument("--out", type=Path, required=True, metavar="DIR")
    added.add_argument(
        "--solved", action="store_true", help="also write each student's worked copy"
    )
    added.add_argument("--practice", action="store_true", help="handouts give full feedback")
