"""From a text file to rows of cells, whatever its separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from regkit.data.cells import is_comment
from regkit.data.decoding import decode
from regkit.data.options import Options
from regkit.data.records import join_records, lines_per_record
from regkit.data.sheet import ALIGNED, BY_SPACES, GAPS, SAMPLE, Rows, Sheet
from regkit.errors import RegkitError

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
WORD = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?!\S)|(\S+)', re.ASCII)
LONGEST_TITLE = 3  # lines; more prose than that would sway the search for a separator


def read_text(content: bytes, options: Options) -> Sheet:
    sheet = Sheet()
    text = decode(content, options.encoding, sheet.notes)
    lines = io.StringIO(text, newline=None).readlines()
    lines = ["\n" if line.startswith("```") else line for line in lines]  # pasted with its fence
    sep = "\t" if options.sep == r"\t" else options.sep  # a tab is hard to type in a terminal
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*\s*', lines[0], re.IGNORECASE)):
        sep = sep or declared[1]
        lines[0] = "\n"
    if sep is not None and (not isinstance(sep, str) or len(sep) != 1 or sep in '"\r\n'):
        raise RegkitError('sep must be one character, such as ";". Use " " for any run of spaces.')
    comments = _lift_comments(lines)
    lines = _with_quotes_doubled(lines, [sep] if sep else list(SEPARATORS))
    sample = _sample(lines, options.header)
    sheet.separator = sep or _guess_separator(sample[:SAMPLE])
    sheet.quoted = all(line.startswith('"') for line in sample[1:5])
    split = _split(lines, sheet.separator, sample)
    sheet.rows = _filled(options.progress(split, "Reading rows", len(lines)))
    _join_wrapped_lines(sheet, lines)
    sheet.notes.append(
        f"Columns are separated by {SEPARATORS.get(sheet.separator, sheet.separator)}."
    )
    if comments:
        lifted = {n: _comment_cells(line, sheet.separator) for n, line in comments.items()}
        sheet.rows = lifted | sheet.rows
    return sheet


def _lift_comments(lines: list[str]) -> dict[int, str]:
    """Take out the comments at the top, whose prose would mislead the search for a separator."""
    comments = {}
    for at, line in enumerate(lines):
        if is_comment(line):
            comments[at + 1] = line
            lines[at] = "\n"
        elif line.strip(",; \t\n"):
            break
    return comments


def _with_quotes_doubled(lines: list[str], separators: list[str]) -> list[str]:
    r"""R's write.table has \" for a quote inside a cell. Read as CSV, that can swallow rows.

    A cell may also just end in a backslash, so the file must make sense in no other way.
    """
    if not any('\\"' in line for line in lines):
        return lines
    doubled = [line.replace('\\"', '""') for line in lines]
    mended = any(_is_well_quoted(doubled, s) and not _is_well_quoted(lines, s) for s in separators)
    return doubled if mended else lines


def _is_well_quoted(lines: list[str], separator: str) -> bool:
    try:
        for _ in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            pass
    except csv.Error:
        return False
    return True


def _comment_cells(line: str, separator: str) -> list[str]:
    """Split alone, as it may be the header, and so that a stray quotation mark does no harm."""
    try:
        return _rows([line], " " if separator == ALIGNED else separator).get(1, [line])
    except RegkitError:
        return [line]


def _sample(lines: list[str], header: int | bool | None) -> list[str]:
    """The first lines of the table: from the header if that was given, and past a long preamble."""
    start = header - 1 if isinstance(header, int) and 1 < header < len(lines) else 0
    filled = (line for line in islice(lines, start, None) if line.strip())
    sample = list(islice((line for line in filled if not line.startswith("# ")), 1000))
    runs = (at for at in range(len(sample) - 2) if all(map(_is_data, sample[at : at + 3])))
    first = next(runs, 0)
    prose = sum(not re.search(r"[,;|\t]|  ", line) for line in sample[:first])
    return sample[first - 1 :] if prose > LONGEST_TITLE else sample


def _is_data(line: str) -> bool:
    pieces = re.findall(r"[^\s,;|]+", line[:200])
    return sum(bool(re.fullmatch(r"[-+.]*\d[-+.\deE]*", p)) for p in pieces) * 2 >= len(pieces)


def _rows(lines: list[str], separator: str) -> Rows:
    return _filled(_split(lines, separator, ()))


def _filled(rows: Iterable[tuple[int, list[str]]]) -> Rows:
    return {n: row for n, row in rows if "".join(row).strip()}


def _join_wrapped_lines(sheet: Sheet, lines: list[str]) -> None:
    """Wrapped lines mislead the guess at how spaces are used, so they are split at every space."""
    rows = sheet.rows
    by_spaces = sheet.separator in BY_SPACES or all(
        len(r) == 1 for r in islice(rows.values(), SAMPLE)
    )
    if by_spaces and sheet.separator != " ":
        if not lines_per_record(_rows(lines[: 3 * SAMPLE], " ")):
            return  # spare a long file a second split
        rows = _rows(lines, " ")
    if joined := join_records(rows, lines, by_spaces, sheet.notes):
        sheet.rows = joined
        if by_spaces:
            sheet.separator = " "


def _split(
    lines: list[str], separator: str, sample: Sequence[str]
) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        words = map(WORD.findall, lines)
        cells = ([quoted.replace('""', '"') or bare for quoted, bare in row] for row in words)
    elif separator == GAPS:
        cells = (re.split(r"\t+| {2,}", line.strip()) for line in lines)
    elif separator == ALIGNED:
        spans = _aligned_spans(sample)
        cells = ([line[start:end].strip() for start, end in spans] for line in lines)
    else:
        return _delimited(lines, separator)
    return enumerate(cells, start=1)


def _delimited(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    reader, start = (
        csv.reader([*lines, "\n", "end\n"], delimiter=separator, skipinitialspace=True),
        1,
    )
    try:
        for row in reader:
            if start > len(lines):
                return
            if reader.line_num > len(lines) + 1:  # an open quote has swallowed the end of the file
                break
            end = reader.line_num
            if end > start and _joins_rows(lines[start - 1 : end], separator):
                break
            yield start, row
            start = end + 1
    except csv.Error:
        pass
    raise RegkitError(
        f'Row {start} opens a quotation mark (") that is never closed. Close or remove it.'
    )


def _joins_rows(lines: list[str], separator: str) -> bool:
    """Whether these lines are one row only because two stray quotation marks have paired up."""
    return not _is_well_quoted([re.sub('" +', '"', line) for line in lines], separator)


def _aligned_spans(lines: Sequence[str]) -> list[tuple[int, int | None]]:
    """Columns start where a gap that runs down every line ends. A title may cross the gaps."""
    options = []
    for skipped in range(min(4, len(lines) // 2 + 1)):
        inked = {
            i
            for line in lines[skipped:]
            for i, mark in enumerate(line[:2000])
            if not mark.isspace()
        }
        options.append(sorted(i for i in inked if i - 1 not in inked))
    starts = [0, *max(options, key=len)[1:]]
    return list(zip(starts, [*starts[1:], None], strict=True))


def _guess_separator(lines: list[str]) -> str:
    """The separator that gives rows of equal length, with the most cells that look like numbers."""
    if all(re.fullmatch(r"[-−]?\d+(,\d+)?\s*", line) for line in lines[1:]) and "," not in "".join(
        lines[:1]
    ):
        return ";"  # one column, with decimal commas

    def score(separator: str) -> float:
        rows: list[list[str]] = []
        with suppress(RegkitError):  # the sample may end inside a quoted cell
            rows.extend(row for _, row in _split(lines, separator, lines))
        width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
        cells = [cell.strip() for row in rows for cell in row if cell.strip()]
        if width < 2 or not cells or (separator == ALIGNED and _misses_the_header(lines, rows)):
            return 0
        numbers = sum(bool(re.fullmatch(r"\W{0,3}\d([\d.,]*\d)?(e\S+)? ?%?", c)) for c in cells)
        unsplit = sum(bool(re.search(r"[;\t|]|,$|,.*[A-Za-z]|\d  +\d", c)) for c in cells)
        spaced = {" ": 0.1, GAPS: 0.1, ALIGNED: 0.1 + 0.5 / len(rows)}.get(separator, 0)
        headed = any(
            len(row) in (width, width - 1) and re.search(r"[^\W\d]", row[-1])
            for row in rows[:5]
            if row
        )
        return (
            count / len(rows) + 0.25 * (numbers - 3 * unsplit) / len(cells) + 0.05 * headed - spaced
        )

    scores = {separator: score(separator) for separator in [*SEPARATORS, GAPS, ALIGNED]}
    return max(scores, key=scores.__getitem__) if max(scores.values()) > 0.35 else ","


def _misses_the_header(lines: list[str], rows: list[list[str]]) -> bool:
    """Whether splitting by position breaks a name in two, or leaves the last column without."""
    first = next((at for at, line in enumerate(lines) if _is_data(line)), 0)
    if first == 0:
        return False
    names = lines[first - 1].split()
    cells = rows[first - 1]
    return len(cells) - len(names) in (0, 1) and (" ".join(cells).split() != names or not cells[-1])
