"""The regkit command. Each subcommand imports what it needs, so that all start quickly."""

import argparse
import sys
from pathlib import Path

from regkit.errors import RegkitError, counted


def start(options: argparse.Namespace) -> int:
    from regkit.teaching.start import copy_course, open_lab

    new = copy_course(options.dir)
    copied = f"Copied {counted(len(new), 'file')}" if new else "Nothing new to copy"
    print(f"Your course is in {options.dir.resolve()}. {copied}; your own work is kept.")
    if options.no_open:
        return 0
    print(
        "Starting JupyterLab. Keep this window open; press Ctrl+C twice here to stop.", flush=True
    )
    return open_lab(options.dir, browser=not options.no_browser)


def present(options: argparse.Namespace) -> int:
    from regkit.teaching.present import find_notebook, present

    present(find_notebook(options.lesson), browser=not options.no_browser)
    return 0


def export(options: argparse.Namespace) -> int:
    from regkit.teaching.site import export

    print(f"Open {export(options.dir).resolve()} in a browser.")
    return 0


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="regkit", description="A Jupyter course on regression diagnostics and remedies."
    )
    commands = main.add_subparsers(required=True, metavar="COMMAND")

    def command(run: object, does: str) -> argparse.ArgumentParser:
        added = commands.add_parser(run.__name__, help=does, description=does)  # type: ignore[attr-defined]
        added.set_defaults(run=run)
        return added

    added = command(start, "copy the course, overwriting nothing, and open JupyterLab on it")
    added.add_argument("dir", nargs="?", default=Path("my-course"), type=Path, metavar="DIR")
    added.add_argument("--no-open", action="store_true", help="only copy")
    added.add_argument("--no-browser", action="store_true", help="print the address instead")

    added = command(present, "show a lesson as live slides")
    added.add_argument("lesson", metavar="LESSON", help="a number such as 08, or a notebook's path")
    added.add_argument("--no-browser", action="store_true", help="print the address instead")

    added = command(export, "write the course and its slides as static web pages")
    added.add_argument("dir", type=Path, metavar="DIR")
    return main


def main(arguments: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):  # a legacy Windows console cannot print σ
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    options = parser().parse_args(arguments)
    try:
        return int(options.run(options))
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
