"""Records that run over several lines, as in the data files of older textbooks."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from regkit.data.cells import is_word, looks_numeric
from regkit.data.sheet import SAMPLE, Rows
from regkit.errors import RegkitError, counted

MOST_LINES = 6  # to a record
REGULAR = 0.7  # the share of lines that must keep the pattern: a title or a slip breaks a few


def join_records(rows: Rows, lines: list[str], by_spaces: bool, notes: list[str]) -> Rows | None:
    """A row for each record, or None if each line is a record already."""
    sample = list(islice(rows.items(), SAMPLE))
    top = _first_data(sample)
    body = [row for _, row in sample[top:]]
    period = lines_per_record(rows)
    if period is None:
        return None
    # A record may open with lines of words, which were passed over as a title.
    while (
        top
        and not _mostly_data(body[period - 1])
        and len(sample[top - 1][1]) == len(body[period - 1])
    ):
        top -= 1
        body.insert(0, sample[top][1])
    lengths = [Counter(map(len, body[at::period])).most_common(1)[0][0] for at in range(period)]
    if [len(row) for row in body[: 2 * period]] != lengths * 2:
        return None
    above = [len(row) for _, row in sample[:top]]
    if above[-period:] == lengths and len(set(lengths)) > 1:
        top -= period  # the header is wrapped too
    elif above[-1:] != [sum(lengths)]:
        first = [lines[number - 1] for number, _ in sample[top : top + period]]
        if _are_whole_rows(body[:period], first, by_spaces):
            return None
        # What stands above must be a title, and not the names of one line's cells.
        unlike = len({is_word(row[0]) for row in body[:period]}) > 1
        if above and (max(lengths) - above[-1] in (0, 1) or not (by_spaces and unlike)):
            return None
    numbers = list(rows)
    joined = {number: rows[number] for number in numbers[:top]}
    for at in range(top, len(numbers), period):
        record = numbers[at : at + period]
        if [len(rows[number]) for number in record] != lengths:
            raise RegkitError(
                f"Each record seems to run over {period} lines, of "
                f"{' and '.join(map(str, lengths))} values, but the one that starts in row "
                f"{record[0]} does not. Put each record on one line, with NA for a missing value."
            )
        joined[record[0]] = [cell for number in record for cell in rows[number]]
    notes.append(f"Each record runs over {counted(period, 'line')}, which are joined.")
    return joined


def lines_per_record(rows: Rows) -> int | None:
    """How many lines a record may take, going by their lengths or by how they start."""
    sample = list(islice(rows.items(), SAMPLE))
    body = [row for _, row in sample[_first_data(sample) :]]
    return _period([len(row) for row in body]) or _period([is_word(row[0]) for row in body])


def _first_data(sample: list[tuple[int, list[str]]]) -> int:
    return next((at for at, (_, row) in enumerate(sample) if _mostly_data(row)), len(sample))


def _mostly_data(row: list[str]) -> bool:
    return sum(map(looks_numeric, row)) * 3 >= len(row)


def _period(shapes: Sequence[int]) -> int | None:
    """After how many lines their shape comes round again, if it changes from line to line."""
    for period in range(1, min(MOST_LINES, len(shapes) // 2) + 1):
        repeats = [a == b for a, b in zip(shapes, shapes[period:], strict=False)]
        # Within a record of three or more lines, most neighbours may be alike.
        needed = 0.95 if period == 1 else REGULAR
        usual = {Counter(shapes[at::period]).most_common(1)[0][0] for at in range(period)}
        if sum(repeats) >= needed * len(repeats):
            if period == 1:
                return None
            if len(usual) > 1 and (all(repeats) or len(shapes) >= 6 * period):
                return period
    return None


def _are_whole_rows(record: list[list[str]], lines: list[str], by_spaces: bool) -> bool:
    """Whether the lines differ only by blank cells, or by names of several words."""
    kinds = [[is_word(cell) for cell in row] for row in record]
    if len({(row[0], row.count(False)) for row in kinds}) == 1:
        return True
    longest = max(kinds, key=len)
    if all(row == longest[: len(row)] for row in kinds):
        return any(longest[: min(map(len, kinds))]) or not by_spaces
    # A label that is written only on the first row of its group leaves the others indented.
    label_ends = lines[0].find(record[0][0]) + len(record[0][0])
    return by_spaces and all(
        row == longest[1:] and not line[:label_ends].strip()
        for row, line in zip(kinds[1:], lines[1:], strict=True)
    )
