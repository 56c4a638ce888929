"""An instructor's commands after a lab: grade."""

import argparse
from collections import Counter
from pathlib import Path

from regkit.cli.command import AddCommand
from regkit.errors import RegkitError, counted


def grade(options: argparse.Namespace) -> int:
    from regkit.teaching.labs import grade as grading

    if options.timeout <= 0 or options.memory <= 0:
        raise RegkitError("--timeout and --memory must be above 0.")
    run = (options.timeout, options.memory) if options.run else None
    if options.gradescope:
        result = grading.gradescope(
            options.dir, options.submissions, options.gradescope, options.student, run
        )
        print(f"Wrote {options.gradescope}: {result.score:g} points, {result.status}.")
        return 0
    if options.student:
        raise RegkitError("--student goes with --gradescope, which grades one submission.")
    results, attention = grading.grade(options.dir, options.submissions, run)
    statuses = Counter(result.status for result in results).most_common()
    print(", ".join(f"{count:,} {status}" for status, count in statuses) + ".")
    for line in attention:  # a file's name could hold terminal codes
        print("  " + "".join(c if c.isprintable() else "?" for c in line))
    if waiting := sum(
        result.awaits_mark(question) for result in results for question in result.items
    ):
        print(
            f"{counted(waiting, 'written answer')} to mark: read written.html, "
            "fill in marks.csv, grade again."
        )
    print(f"The gradebook, class page and feedback are in {options.dir}.")
    return 0


def add_commands(command: AddCommand) -> None:
    added = command(grade, "score submissions, and write the gradebook and feedback")
    added.add_argument("dir", type=Path, metavar="DIR", help="the folder that release wrote")
    added.add_argument("submissions", type=Path, metavar="SUBMISSIONS", help="a folder or a zip")
    added.add_argument("--run", action="store_true", help="rerun the students' code (no sandbox)")
    added.add_argument(
        "--timeout", type=float, default=120, metavar="SECONDS", help="for each rerun"
    )
    added.add_argument("--memory", type=int, default=2048, metavar="MB", help="for each rerun")
    added.add_argument("--gradescope", type=Path, metavar="JSON", help="write only a results.json")
    added.add_argument("--student", metavar="ID", help="who handed in, with --gradescope")
