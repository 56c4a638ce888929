"""The regkit command. Each subcommand imports what it needs, so that all start quickly."""

import argparse
import sys
from importlib import metadata

from regkit.cli import authoring, labs, lectures, own_data, study
from regkit.cli.command import Run
from regkit.errors import RegkitError


def _version() -> str:
    try:
        return metadata.version("regkit-course")
    except metadata.PackageNotFoundError:  # as in Gradescope's autograder, which has only the files
        return "(not installed, so of no known version)"


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="regkit", description="A Jupyter course on regression diagnostics and remedies."
    )
    main.add_argument("--version", action="version", version=f"regkit {_version()}")
    commands = main.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Run, does: str) -> argparse.ArgumentParser:
        added = commands.add_parser(run.__name__, help=does, description=does)
        added.set_defaults(command=run)
        return added

    for users in (study, own_data, lectures, authoring, labs):
        users.add_commands(command)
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
    except BrokenPipeError:  # a program such as head has read all that it wants
        pass
    except OSError as error:
        where = f" {error.filename}" if error.filename else " a file"
        advice = "Check the path and its permissions, and close any program that has it open."
        print(f"regkit: Could not use{where}: {error.strerror}. {advice}", file=sys.stderr)
    except KeyboardInterrupt:
        print("regkit: Stopped.", file=sys.stderr)
        return 130
    return 2
