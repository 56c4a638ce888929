"""The command that diagnoses a model of the user's own file."""

import argparse
import ast
import os
import re
import shlex
from pathlib import Path

from regkit.cli.command import AddCommand
from regkit.errors import RegkitError

READING = ["decimal", "dayfirst", "header", "missing", "text", "sep", "encoding", "sheet", "codes"]
QUOTED = r"""(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""
HINT = re.compile(rf"\b({'|'.join(READING)})=(True|False|\d+|{QUOTED}|\[{QUOTED}(?:, {QUOTED})*\])")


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


def add_commands(command: AddCommand) -> None:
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
