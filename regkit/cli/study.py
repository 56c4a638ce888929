"""A student's commands: start, progress, update and reset."""

import argparse
import os
from pathlib import Path
from typing import Any

from regkit.cli.command import AddCommand
from regkit.errors import counted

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


def add_commands(command: AddCommand) -> None:
    added = command(start, "copy the course, overwriting nothing, and open JupyterLab on it")
    added.add_argument(
        "dir",
        nargs="?",
        default=Path("my-course"),
        type=Path,
        metavar="DIR",
        help="your copy; my-course by default",
    )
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
