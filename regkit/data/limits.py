"""How large a file may be. Each reader asks before it spends the memory."""

from regkit.errors import RegkitError

MOST_BYTES = 200_000_000
MOST_CELLS = 50_000_000


def require_small(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise RegkitError(
            f"{what} past the limit of {MOST_BYTES / 1e6:g} MB. Save fewer rows or columns."
        )


def require_few_cells(count: int, advice: str = "Save fewer rows or columns") -> None:
    if count > MOST_CELLS:
        raise RegkitError(f"The table spans over {MOST_CELLS / 1e6:g} million cells. {advice}.")


def require_few_text_cells(count: int) -> None:
    if count > MOST_CELLS * 2:
        raise RegkitError("The table has over 100 million cells. Save fewer rows or columns.")
