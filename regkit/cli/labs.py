"""An instructor's commands after a lab: grade, totals and gradescope."""

import argparse
from collections import Counter
from pathlib import Path

from regkit.cli.command import AddCommand
from regkit.errors import RegkitError, counted


def grade(options: argparse.Namespace) -> int:
    if options.timeout <= 0 or options.memory <= 0:
        raise RegkitError("--timeout and --memory must be above 0.")
    if options.column is not None and not options.fill:
        raise RegkitError("--column goes with --fill, which names the platform's export.")
    run = (options.timeout, options.memory) if options.run else None
    if options.gradescope:
        return _grade_one(options, run)
    if options.student or options.metadata:
        flag = "--student" if options.student else "--metadata"
        raise RegkitError(f"{flag} goes with --gradescope, which grades one submission.")
    from regkit.teaching.labs.grade import grade

    notes: list[str] = []
    choices = options.fill, options.column, options.forget_runs
    results, attention = grade(options.dir, options.submissions, run, *choices, say=notes.append)
    statuses = Counter(result.status for result in results).most_common()
    late = sum(bool(result.late) for result in results)
    summary = ", ".join(f"{count:,} {status}" for status, count in statuses)
    print(f"{summary}. {late:,} late." if late else f"{summary}.")
    _say([f"  {line}" for line in attention] + notes)
    if waiting := sum(result.waiting for result in results):
        print(
            f"{counted(waiting, 'written answer')} to mark: read written.html, "
            "fill in marks.csv, grade again."
        )
    print(f"The gradebook, class page and feedback are in {options.dir}.")
    return 0


def _grade_one(options: argparse.Namespace, run: tuple[float, int] | None) -> int:
    from regkit.teaching.labs.gradescope.results import write_results

    if options.fill:
        raise RegkitError("--gradescope grades one submission. Leave out --fill.")
    result = write_results(
        options.dir, options.submissions, options.gradescope, options.student, options.metadata, run
    )
    _say(result.flags)  # Gradescope shows what is printed to the instructor alone
    print(f"Wrote {options.gradescope}: {result.score:g} points, {result.status}.")
    return 0


def totals(options: argparse.Namespace) -> int:
    from regkit.teaching.labs.totals import write_totals

    students, notes = write_totals(options.dirs, options.out)
    _say([*notes, f"Wrote {options.out}: {counted(students, 'student')}."])
    return 0


def gradescope(options: argparse.Namespace) -> int:
    from regkit.teaching.labs.gradescope.autograder import write_autograder

    out = options.out or options.dir / "private" / "autograder.zip"
    notes = write_autograder(options.dir, out)
    _say([f"Wrote {out}. It holds the answers, so give it to Gradescope alone.", *notes])
    return 0


def _say(lines: list[str]) -> None:
    for line in lines:  # a file's name could hold terminal codes
        print("".join(c if c.isprintable() else "?" for c in line))


def add_commands(command: AddCommand) -> None:
    released = "the folder that release wrote"
    added = command(grade, "score submissions, and write the gradebook and feedback")
    added.add_argument("dir", type=Path, metavar="DIR", help=released)
    added.add_argument(
        "submissions",
        type=Path,
        metavar="SUBMISSIONS",
        help="a folder, zip or notebook to add to those graded before",
    )
    added.add_argument(
        "--fill", type=Path, metavar="EXPORT", help="write upload.csv from the platform's export"
    )
    added.add_argument("--column", metavar="NAME", help="the assignment's name in that export")
    added.add_argument("--run", action="store_true", help="rerun the students' code (no sandbox)")
    added.add_argument(
        "--timeout", type=float, default=120, metavar="SECONDS", help="for each rerun"
    )
    added.add_argument("--memory", type=int, default=2048, metavar="MB", help="for each rerun")
    added.add_argument(
        "--forget-runs", action="store_true", help="go back to the recorded answers after --run"
    )
    added.add_argument("--gradescope", type=Path, metavar="JSON", help="write only a results.json")
    added.add_argument("--student", metavar="ID", help="who handed in, with --gradescope")
    added.add_argument(
        "--metadata", type=Path, metavar="JSON", help="or Gradescope's submission_metadata.json"
    )

    added = command(totals, "join graded labs: a row for each student, a column for each lab")
    added.add_argument("dirs", type=Path, nargs="+", metavar="DIR", help=released)
    added.add_argument("--out", type=Path, required=True, metavar="CSV", help="the file to write")

    added = command(gradescope, "write a released lab's autograder zip for Gradescope")
    added.add_argument("dir", type=Path, metavar="DIR", help=released)
    added.add_argument(
        "--out", type=Path, metavar="ZIP", help="default: DIR/private/autograder.zip"
    )
