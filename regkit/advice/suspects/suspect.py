"""What each test hands back. Each also names the size below which its fault is negligible."""

from dataclasses import dataclass, field
from typing import Any

from regkit.advice.trial import Trial

# Five tests at this level raise a false alarm on about one clean data set in twenty.
LEVEL = 0.012
# A repair that leaves less than this share of the RSS has left only rounding error.
NOTHING_LEFT = 1e-20


@dataclass(frozen=True, eq=False)
class Suspect:
    kind: str
    p: float  # allowing for all the places where we looked
    gain: float  # in log-likelihood from the repair, less a charge for its freedom
    matters: bool
    repaired: Trial
    facts: dict[str, Any] = field(default_factory=dict)
    after: tuple["Suspect", ...] = ()  # the repairs that had been made when this was found
