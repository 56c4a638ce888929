"""A lecturer's commands: present and export."""

import argparse
from pathlib import Path

from regkit.cli.command import AddCommand


def present(options: argparse.Namespace) -> int:
    from regkit.teaching.lectures.lessons import find_notebook
    from regkit.teaching.lectures.present import present

    present(find_notebook(options.lesson), browser=not options.no_browser)
    return 0


def export(options: argparse.Namespace) -> int:
    from regkit.teaching.lectures.lessons import find_notebook
    from regkit.teaching.lectures.site import export

    notebooks = [find_notebook(wanted) for wanted in options.only or []]
    print(f"Open {export(options.dir, options.stills, notebooks).resolve()} in a browser.")
    return 0


def add_commands(command: AddCommand) -> None:
    added = command(present, "show a lesson as live slides")
    added.add_argument("lesson", metavar="LESSON", help="a number such as 08, or a notebook's path")
    added.add_argument("--no-browser", action="store_true", help="print the address instead")

    added = command(export, "write the course and its slides as web pages that need no Python")
    added.add_argument(
        "dir", type=Path, metavar="DIR", help="the folder to write; open its index.html"
    )
    added.add_argument(
        "--stills", action="store_true", help="quick: run nothing, and show explorers as pictures"
    )
    added.add_argument(
        "--only",
        nargs="+",
        metavar="LESSON",
        help="write just these: numbers such as 08, or the paths of your own notebooks",
    )
