"""Which of an explorer's settings a page gets. Those that matter most come first."""

import re
from collections.abc import Iterator
from itertools import islice, product
from math import prod
from typing import Any

from regkit.errors import RegkitError, listing
from regkit.explore.frame import require_controls
from regkit.explore.recording.dials import Dial

Setting = tuple[int, ...]  # a stop for each control

MOST_FRAMES = 500  # of one explorer
FORMAT = 1
EXAMPLE = '{"format": 1, "grids": [{"power": "all", "rows": [20, 500]}]}'


def listed_settings(dials: dict[str, Dial], listed: Any) -> list[Setting]:
    """The start, and the grids in a cell's `page_settings`. A control left out stays as it is."""
    version = listed.get("format") if isinstance(listed, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise RegkitError("Its page_settings are from a newer regkit. Upgrade to use them.")
    grids = listed.get("grids") if version == FORMAT else None
    if not isinstance(grids, list) or not all(isinstance(grid, dict) for grid in grids):
        raise RegkitError(f"Write its page_settings like this: {EXAMPLE}.")
    settings = [tuple(dial.start for dial in dials.values())]
    for grid in grids:
        require_controls(grid, dials)
        stops = [_listed_stops(name, dial, grid.get(name)) for name, dial in dials.items()]
        settings += islice(_crossed(stops), MOST_FRAMES + 1)
    settings = list(dict.fromkeys(settings))
    if len(settings) > MOST_FRAMES:
        raise RegkitError(f"Its page_settings make over {MOST_FRAMES} frames. List fewer values.")
    return settings


def _listed_stops(name: str, dial: Dial, wanted: Any) -> list[int]:
    if wanted is None:
        return [dial.start]
    if wanted == "all":
        return list(range(len(dial.texts)))
    stops = []
    for value in wanted if isinstance(wanted, list) else [wanted]:
        stop = dial.find(value)
        if stop is None:
            raise RegkitError(f"{name} has no stop at {value!r}. Use {listing(dial.texts)}.")
        stops.append(stop)
    return stops


def chosen_settings(dials: dict[str, Dial], prose: str) -> list[Setting]:
    """Every setting if there are few. Else a grid that grows finer, a stop at a time, till full.

    So the list can be cut short anywhere, and what is left still spans the controls.
    """
    named = [_named_stops(dial, prose) for dial in dials.values()]
    queues = [_by_importance(*pair) for pair in zip(dials.values(), named, strict=True)]
    kept = [[next(queue)] for queue in queues]
    settings = list(_crossed(kept))
    growing = list(range(len(dials)))

    def need(i: int) -> tuple[bool, int]:
        has_its_due = len(kept[i]) > max(len(named[i]), 2)
        return has_its_due, len(kept[i])

    while growing:
        i = min(growing, key=need)
        stop = next(queues[i], None)
        layer = [[stop] if j == i else stops for j, stops in enumerate(kept)]
        if stop is None or len(settings) + prod(map(len, layer)) > MOST_FRAMES:
            growing.remove(i)
        else:
            settings += _crossed(layer)
            kept[i].append(stop)
    return settings


def _crossed(stops: list[Any]) -> Iterator[Setting]:
    """Every combination. The first control changes fastest, which suits the explorers' caches."""
    return (setting[::-1] for setting in product(*reversed(stops)))


def _named_stops(dial: Dial, prose: str) -> list[int]:
    """The stops, besides the start, whose number or text the lesson mentions."""
    prose = re.sub(r"^\s*\d+[.)] ", "", prose.replace("−", "-"), flags=re.MULTILINE)
    numbers = re.findall(r"(?<![\w.])-?\d*\.?\d+(?:e-?\d+)?", re.sub(r",(?=\d{3}\b)", "", prose))
    stops = [dial.find(float(number)) for number in numbers] if dial.kind == "slider" else []
    for stop, text in enumerate(dial.texts):
        if text in prose and re.search(rf"(?<![\w.-]){re.escape(text)}(?!\w|[.,]\d)", prose):
            stops.append(stop)
    return [stop for stop in dict.fromkeys(stops) if stop is not None and stop != dial.start]


def _by_importance(dial: Dial, named: list[int]) -> Iterator[int]:
    """The start and the named stops. Then a menu's in order, or a slider's from coarse to fine."""
    count = len(dial.texts)
    rest = [count - 1, 0] if dial.kind == "slider" else range(count)
    given = list(dict.fromkeys([dial.start, *named, *rest]))
    yield from given
    while len(given) < count:
        given.sort()
        low, high = max(zip(given, given[1:], strict=False), key=lambda gap: gap[1] - gap[0])
        given.append(_roundest_between(dial, low, high))
        yield given[-1]


def _roundest_between(dial: Dial, low: int, high: int) -> int:
    """The stop with the fewest digits in the middle of a gap: 20 is more use than 23."""

    def awkwardness(stop: int) -> tuple[int, float]:
        digits = re.sub(r"\D", "", dial.texts[stop]).strip("0")
        return len(digits), abs(stop - (low + high) / 2)

    margin = max((high - low) // 3, 1)
    return min(range(low + margin, high - margin + 1), key=awkwardness)
