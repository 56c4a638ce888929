"""The regkit command. Each subcommand imports what it needs, so that all start quickly."""

import argparse
import ast
import os
import re
import shlex
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from regkit.errors import RegkitError, counted

READING = ["decimal", "dayfirst", "header", "missing", "text", "sep", "encoding", "sheet", "codes"]
QUOTED = r"""(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""
HINT = re.compile(rf"\b({'|'.join(READING)})=(True|False|\d+|{QUOTED}|\[{QUOTED}(?:, {QUOTED})*\])")
REOPEN = "If a lesson is open in Jupyter, close it without saving and open it again."


def start(options: argparse.Namespace) -> int:
    from regkit.teaching.study.copying import copy_course, waiting
    from regkit.teaching.study.start import open_lab

    new = copy_course(options.dir)
    copied = f"Copied {counted(len(new), 'file')}" if new else "Nothing new to copy"
    print(f"Your course is in {options.dir.resolve()}. {copied}; your own work is kept.")
    if outdated := waiting(options.dir):
        print(
            f"An update is waiting for {counted(len(outdated), 'file')}. It carries your answers "
            f"over. To get it, stop Jupyter and type: {typed_as('update', options.dir)}"
        )
    if options.no_open:
        return 0
    print(
        "Starting JupyterLab. Keep this window open; press Ctrl+C twice here to stop.", flush=True
    )
    return open_lab(options.dir, browser=not options.no_browser)


def typed_as(command: str, folder: Path) -> str:
    """A command on a copy, as this user would type it. run.py says what it is called."""
    words = [os.environ.get("REGKIT_COMMAND", "regkit"), command]
    if folder.resolve() != Path("my-course").resolve():
        words.append(f'"{folder}"')
    return " ".join(words)


def progress(options: argparse.Namespace) -> int:
    from regkit.teaching.study.attempts import read_attempts
    from regkit.teaching.study.folder import require_copy
    from regkit.teaching.study.standing import Standing

    print(Standing(read_attempts(require_copy(options.dir))).report())
    return 0


def update(options: argparse.Namespace) -> int:
    from regkit.teaching.study import copying
    from regkit.teaching.study.folder import require_copy

    folder = require_copy(options.dir)
    had_updates = bool(copying.waiting(folder))
    for line in copying.update(folder):
        print(line, flush=True)
    if had_updates:
        print(f"The old files are kept whole in {folder / copying.KEPT}. {REOPEN}")
    else:
        print("No lesson needed an update.")
    return 0


def reset(options: argparse.Namespace) -> int:
    from regkit.teaching.study import copying
    from regkit.teaching.study.folder import require_copy

    print(copying.reset(require_copy(options.dir), options.lesson), REOPEN)
    return 0


def diagnose(options: argparse.Namespace) -> int:
    import regkit as rk

    if options.html and options.html.exists() and options.html.suffix not in (".html", ".htm"):
        raise RegkitError(f"{options.html} exists and is not a web page. Give --html a new name.")
    given = {name: getattr(options, name) for name in READING if getattr(options, name) is not None}
    try:
        data = rk.read_table(options.file, quiet=True, **given)
    except RegkitError as error:
        raise RegkitError(as_flags(str(error))) from None
    print(*map(as_flags, data.attrs["assumed"]), sep="\n")
    report = rk.diagnose(rk.lm(options.formula, data, options.weights))
    print(f"\n{report.fit!r}\n\n{report!r}")
    if options.html:
        options.html.write_text(report.page(), encoding="utf-8")
        print(f"\nThe report, with its plots, is in {options.html}.")
    return 0


def as_flags(message: str) -> str:
    """Turn read_table's advice, such as decimal=",", into this command's flags."""
    return HINT.sub(_flags, message)


def _flags(hint: re.Match[str]) -> str:
    name = hint[1]
    try:
        value = ast.literal_eval(hint[2])
    except (SyntaxError, ValueError):  # a cell of the user's that only looks like a hint
        return hint[0]
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    if isinstance(value, int):
        return f"--{name} {value}"
    flags = []
    for text in value if isinstance(value, list) else [value]:
        joint = "=" if text.startswith("-") else " "  # or it would be taken for a flag
        flags.append(f"--{name}{joint}{_for_the_shell(text)}")
    return " ".join(flags)


def _for_the_shell(text: str) -> str:
    if os.name == "nt":
        return '"' + text.replace('"', '\\"') + '"'
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


def present(options: argparse.Namespace) -> int:
    from regkit.teaching.lectures.present import find_notebook, present

    present(find_notebook(options.lesson), browser=not options.no_browser)
    return 0


def export(options: argparse.Namespace) -> int:
    from regkit.teaching.lectures.site import export

    print(f"Open {export(options.dir).resolve()} in a browser.")
    return 0


def release(options: argparse.Namespace) -> int:
    from regkit.teaching.labs.release import release

    new, everyone = release(
        options.master, options.roster, options.out, options.solved, options.practice
    )
    print(
        f"{counted(everyone, 'student')}, {new:,} of them new. Hand out {options.out / 'handouts'}."
    )
    print(f"Keep {options.out / 'private'} to yourself, and back it up: grading needs it.")
    return 0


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


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="regkit", description="A Jupyter course on regression diagnostics and remedies."
    )
    commands = main.add_subparsers(required=True, metavar="COMMAND")

    def command(run: object, does: str) -> argparse.ArgumentParser:
        added = commands.add_parser(run.__name__, help=does, description=does)  # type: ignore[attr-defined]
        added.set_defaults(command=run)
        return added

    added = command(start, "copy the course, overwriting nothing, and open JupyterLab on it")
    added.add_argument("dir", nargs="?", default=Path("my-course"), type=Path, metavar="DIR")
    added.add_argument("--no-open", action="store_true", help="only copy")
    added.add_argument("--no-browser", action="store_true", help="print the address instead")

    copy: dict[str, Any] = {
        "nargs": "?",
        "type": Path,
        "metavar": "DIR",
        "help": "your copy; my-course by default",
    }
    added = command(progress, "show what you have finished, lesson by lesson")
    added.add_argument("dir", **copy)

    added = command(update, "bring your copy up to today's lessons, with your answers")
    added.add_argument("dir", **copy)

    added = command(reset, "start one lesson afresh, keeping your old file")
    added.add_argument("lesson", metavar="LESSON", help="a number such as 08, or a file's name")
    added.add_argument("dir", **copy)

    added = command(diagnose, "fit a model to a file, and say what is wrong with it")
    added.add_argument(
        "file", metavar="FILE", help="text, a workbook, or from Stata, SPSS, SAS or R"
    )
    added.add_argument("formula", metavar="FORMULA", help='in quotes, such as "y ~ x + log(z)"')
    added.add_argument("--html", type=Path, metavar="OUT", help="also write a one-file report")
    added.add_argument("--weights", help='1/variance, such as "1/x^2"')
    added.add_argument("--decimal", help="the decimal mark: . or ,")
    added.add_argument("--dayfirst", action=argparse.BooleanOptionalAction, help="in dates")
    added.add_argument("--header", type=int, metavar="ROW", help="the row that names the columns")
    added.add_argument(
        "--no-header", dest="header", action="store_const", const=False, help="no row names them"
    )
    added.add_argument("--missing", action="append", help="another way of writing no value")
    added.add_argument("--text", action="append", metavar="COLUMN", help="keep it as written")
    added.add_argument("--sep", help="the character between columns")
    added.add_argument("--encoding", help="such as cp1250")
    added.add_argument("--sheet", help="which sheet of a workbook, or table of an R or SAS file")
    added.add_argument("--codes", action="append", metavar="COLUMN", help="not its value labels")

    added = command(present, "show a lesson as live slides")
    added.add_argument("lesson", metavar="LESSON", help="a number such as 08, or a notebook's path")
    added.add_argument("--no-browser", action="store_true", help="print the address instead")

    added = command(export, "write the course and its slides as static web pages")
    added.add_argument("dir", type=Path, metavar="DIR")

    added = command(release, "write a lab's handouts, each with its own data, and the key")
    added.add_argument("master", type=Path, metavar="MASTER", help="the lab's master notebook")
    added.add_argument("--roster", type=Path, required=True, metavar="CSV")
    added.add_argument("--out", type=Path, required=True, metavar="DIR")
    added.add_argument(
        "--solved", action="store_true", help="also write each student's worked copy"
    )
    added.add_argument("--practice", action="store_true", help="handouts give full feedback")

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
    return main


def main(arguments: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):  # a legacy Windows console cannot print σ
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    options = parser().parse_args(arguments)
    try:
        return int(options.command(options))
    except RegkitError as error:
        print(f"regkit: {error}", file=sys.stderr)
    except OSError as error:
        where = f" {error.filename}" if error.filename else " a file"
        advice = "Check the path and its permissions, and close any program that has it open."
        print(f"regkit: Could not use{where}: {error.strerror}. {advice}", file=sys.stderr)
    except KeyboardInterrupt:
        print("regkit: Stopped.", file=sys.stderr)
        return 130
    return 2
