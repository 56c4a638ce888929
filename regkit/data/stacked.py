"""Several tables in one sheet, one under another."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from regkit.data.cells import is_word, looks_numeric
from regkit.data.header import is_run_of_years
from regkit.data.options import Options
from regkit.data.sheet import SAMPLE, Rows
from regkit.errors import RegkitError, listing, name_rows


def one_table(rows: Rows, given: int | None, options: Options, notes: list[str]) -> Rows:
    """The rows down to the end of the table whose header was given. With none, refuse to pick."""
    starts = _table_starts(rows, options)
    if given is not None:
        # A header with no data above it belongs to the table that was asked for.
        end = next(
            (start for start in starts if any(map(_has_numbers, _between(rows, given, start)))),
            None,
        )
    elif (
        starts and sum(map(_is_data, _between(rows, 0, starts[0]))) > 2
    ):  # the first table has no header
        end = starts[0]
        if options.header is None:
            raise second_table(rows, [False, *starts], options)
    elif len(starts) > 1:
        raise second_table(rows, starts, options)
    else:
        end = None
    return rows if end is None else rows_before(rows, end, notes)


def _between(rows: Rows, after: int, before: int) -> Iterator[list[str]]:
    return (rows[number] for number in range(after + 1, before) if number in rows)


def _is_data(row: list[str]) -> bool:
    return sum(map(looks_numeric, row)) * 2 > max(_filled(row), 2)


def _table_starts(rows: Rows, options: Options) -> list[int]:
    """The row of each header: words, over rows that have numbers in the same places."""
    numbers = list(rows)
    cells = list(rows.values())
    starts: list[int] = []
    for at in _worth_a_look(rows):
        row, before, below = cells[at], cells[at - 1], cells[at + 1 : at + 4]
        if not below:
            break
        if starts and not any(map(_has_numbers, cells[starts[-1] + 1 : min(at, starts[-1] + 9)])):
            continue  # units, under the header just found
        # A blank row means little where every row has one.
        gap = numbers[at] - numbers[at - 1] > numbers[at + 1] - numbers[at]
        if starts and gap and _is_title(row) and _has_numbers(below[0]) and _filled(below[0]) > 1:
            if not _is_lone_value(row, [*below, *cells[: min(at, SAMPLE)]]):
                starts.append(at)  # a title, with no header under it
        elif _names_only(row, options.missing) and _heads(row, below):
            plain = not options.text and _breaks_the_numbers(before, row, below)
            wider = _filled(row) > len(before)
            if not starts or gap or plain or wider or _is_title(before) or row == cells[starts[-1]]:
                starts.append(at)
    while len(starts) > 1 and _is_preamble(cells[starts[0] : starts[1]], cells[starts[1]]):
        del starts[0]
    return [numbers[at] for at in starts]


def _is_title(row: list[str]) -> bool:
    return _filled(row) == 1 and is_word("".join(row)) and not row[0].startswith("#")


def _is_lone_value(row: list[str], others: list[list[str]]) -> bool:
    """Whether a row's one word is data: past the left edge, or a level of its column."""
    j = next(j for j, cell in enumerate(row) if cell.strip())
    if "".join(others[0][:j]).strip():
        return True
    return any(other[j : j + 1] == [row[j]] and _has_numbers(other) for other in others)


def _breaks_the_numbers(before: list[str], row: list[str], below: list[list[str]]) -> bool:
    """Whether words stand in several columns that have numbers all around them."""
    around = [before, *below]
    return not _has_numbers(row) and all(sum(map(looks_numeric, other)) > 1 for other in around)


def could_start_table(row: list[str], missing: list[str]) -> bool:
    """Whether a row that is worth a look might prove to be a title or a header."""
    return _is_title(row) or _names_only(row, missing)


def column_of_numbers(rows: Rows) -> int | None:
    """The column in which the first rows most often have a number."""
    sample = islice(rows.values(), SAMPLE)
    digits = Counter(j for row in sample for j, cell in enumerate(row) if looks_numeric(cell))
    return digits.most_common(1)[0][0] if digits else None


def is_lettered(cell: str) -> bool:
    return cell.lstrip()[:1].isalpha() and is_word(cell)


def _worth_a_look(rows: Rows) -> list[int]:
    """A quick sieve: rows after a gap, or with a word where most rows have a number."""
    j = column_of_numbers(rows)
    if j is None:
        return []
    numbers = list(rows)
    steps = np.diff([0, *numbers])
    after_gaps = np.flatnonzero(steps[:-1] > steps[1:]).tolist()
    lettered = [at for at, row in enumerate(rows.values()) if len(row) <= j or is_lettered(row[j])]
    return sorted({0, *after_gaps, *lettered})


def _filled(row: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _has_numbers(row: list[str]) -> bool:
    return any(map(looks_numeric, row))


def _names_only(row: list[str], missing: list[str]) -> bool:
    names = [cell.strip() for cell in row if cell.strip()]
    if len(names) < min(2, len(row)) or len(set(names)) < len(names) or set(names) & set(missing):
        return False
    return all(map(is_word, names)) or (is_word(names[0]) and is_run_of_years(names))


def _heads(names: list[str], below: list[list[str]]) -> bool:
    """Whether each number in the next row of data has a name over it, and no name comes again."""
    data = next((row for row in below[:3] if _has_numbers(row)), None)
    if data is None or len(data) - len(names) not in (0, 1) or is_run_of_years(data):
        return False
    if len(names) == 1 < len(data):
        return False
    names = [""] * (len(data) - len(names)) + names
    if any(name.strip() and name == cell for name, cell in zip(names, data, strict=True)):
        return False
    return all(name.strip() for name, c in zip(names[1:], data[1:], strict=True) if c.strip())


def _is_preamble(block: list[list[str]], next_header: list[str]) -> bool:
    """Whether the first block is only a title, or settings such as "Latitude, 59.9"."""
    data = [row for row in block[1:] if _has_numbers(row)]
    if block[0] == next_header:
        return False
    if _filled(block[0]) == 2 < _filled(next_header) and all(is_word(row[0]) for row in data):
        return len(data) < 3 or any(_filled(r) > 1 and not _has_numbers(r) for r in block[1:])
    return len(data) < 2


def second_table(rows: Rows, starts: list[int], options: Options) -> RegkitError:
    first, second = starts[:2]
    words = [cell.strip() for cell in rows[second] if cell.strip()]
    names = listing(words, most=4)
    found = f"A second table starts at row {second} ({names})."
    advice = f"Give header={first} for the first table, or header={second} for the second."
    if rows.get(first) == rows[second]:
        found = f"Row {second} repeats the header ({names}), so a second table starts there."
        advice += " To stack them, add a column that tells them apart, and keep one header."
    elif _is_title(rows[second]):
        advice = (
            f"Give header={first} for the first table. For the second, put a header above it. "
            "To stack them, move each title into a column."
        )
        under = next((row for number, row in rows.items() if number > second), [""])
        if is_word(under[0]):
            advice += " If it is a row with no values, delete the blank row above it."
    elif len(rows.get(second - 1, [])) == len(rows[second]) == len(rows.get(first, [])):
        under = rows.get(second + 1, [])
        strays = [c.strip() for c, d in zip(rows[second], under, strict=False) if looks_numeric(d)]
        if strays and _has_numbers(rows[second - 1]) and not _has_numbers(rows[second]):
            advice += f" If it is a row with no values, give {options.adding('missing', strays)}."
    if len(starts) > 2:
        advice += f" More start at {name_rows(starts[2:])}."
    return RegkitError(f"{found} {advice}")


def rows_before(rows: Rows, start: int, notes: list[str]) -> Rows:
    """The rows above another table, less its title."""
    notes.append(f"Another table starts at row {start}. It and all below it are left out.")
    kept = {number: row for number, row in rows.items() if number < start}
    for number, row in list(islice(reversed(kept.items()), 5)):
        if not _is_title(row) or len(row) == len(rows[start]) == 1 or len(kept) == 1:
            break
        del kept[number]
    return kept
