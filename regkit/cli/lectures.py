"""A lecturer's commands: present and export."""

import argparse
from pathlib import Path

from regkit.cli.command import AddCommand


def present(options: argparse.Namespace) -> int:
    from regkit.teaching.lectures.present import find_notebook, present

    present(find_notebook(options.lesson), browser=not options.no_browser)
    return 0


def export(options: argparse.Namespace) -> int:
    from regkit.teaching.lectures.site import export

    print(f"Open {export(options.dir).resolve()} in a browser.")
    return 0


def add_commands(command: AddCommand) -> None:
    added = command(present, "show a lesson as live slides")
    added.add_argument("lesson", metavar="LESSON", help="a number such as 08, or a notebook's path")
    added.add_argument("--no-browser", action="store_true", help="print the address instead")

    added = command(export, "write the course and its slides as static web pages")
    added.add_argument("dir", type=Path, metavar="DIR")
