"""A progress bar that appears only once the work has proved slow."""

from collections.abc import Iterable
from typing import Any

SECONDS_BEFORE_SHOWING = 2.0


def progress(items: Iterable[Any] | None, doing: str, total: int | None = None) -> Any:
    from tqdm import tqdm

    return tqdm(items, desc=doing, total=total, delay=SECONDS_BEFORE_SHOWING, leave=False)
