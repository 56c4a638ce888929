"""Times that name their zone. Left to itself, pandas reads GMT+8 as eight hours behind."""

import re
from collections.abc import Iterable

import numpy as np

from regkit.errors import listing

PLAIN = re.compile(r"[\d-]{10}[ T][\d:.]+")  # the usual case, which needs no closer look
TIME = re.compile(
    r"(?P<clock>.*?\d:\d\d(?::\d\d(?:[.,]\d+)?)?)\s*(?:(?P<half>[ap])\.? ?m\b\.?)?\s*(?P<rest>.*)",
    re.IGNORECASE,
)
ZONE = re.compile(
    r"(?P<name>Z|[A-Z]{2,5}|[A-Z][a-z]+/[A-Za-z_/]+|[A-Z][A-Za-z ]+ Time)? ?"
    r"(?:(?P<sign>[-+−])(?P<hours>[01]?\d):?(?P<minutes>[0-5]\d)?)?(?: ?\(.+\)| [A-Z]{2,5})?"
)


def without_zones(texts: Iterable[str]) -> tuple[list[str], np.ndarray, str]:
    """Each time without its zone, how much to take off it, and a note.

    Times stay as written. Only where their offsets differ are they moved, to UTC, since the gaps
    between them would otherwise be wrong.
    """
    clocks, zones = [], []
    for text in texts:
        time = TIME.fullmatch(text) if ":" in text and not PLAIN.fullmatch(text) else None
        if time is None:
            clocks.append(text)
            zones.append("" if text else None)
            continue
        half = f" {time['half'].upper()}M" if time["half"] else ""
        known = not time["rest"] or ZONE.fullmatch(time["rest"])
        clocks.append(time["clock"] + half if known else "")
        zones.append(time["rest"])
    offsets = {zone: _minutes_ahead(zone) for zone in set(zones) if zone is not None}
    named = listing(sorted(filter(None, offsets)))
    shifts = np.zeros(len(clocks), dtype="timedelta64[m]")
    if not named:
        return clocks, shifts, ""
    if len(offsets) == 1 or (None not in offsets.values() and len(set(offsets.values())) == 1):
        return clocks, shifts, f"times are as written, and the zone ({named}) is dropped"
    if None in offsets.values():
        return clocks, shifts, f"times are as written, though their zones differ ({named})"
    shifts[:] = [0 if zone is None else offsets[zone] for zone in zones]
    return clocks, shifts, f"the zones differ ({named}), so all times are moved to UTC"


def _minutes_ahead(zone: str) -> int | None:
    """None for a name alone, since one such as CST or IST stands for several zones."""
    parts = ZONE.fullmatch(zone)
    if parts is None:
        return None
    if not parts["sign"]:
        return 0 if parts["name"] in ("Z", "UTC", "GMT") else None
    minutes = 60 * int(parts["hours"]) + int(parts["minutes"] or 0)
    return minutes if parts["sign"] == "+" else -minutes
