"""What each test hands back. Each also names the size below which its fault is negligible."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from regkit.advice.trial import Trial

# All the tests together, at this level, raise a false alarm on about one clean data set in twenty.
LEVEL = 0.012
# A repair that leaves less than this share of the RSS has left only rounding error.
NOTHING_LEFT = 1e-20
ABOUT_ROWS = ("outlier", "influence")


@dataclass(frozen=True, eq=False)
class Suspect:
    kind: str
    p: float  # allowing for all the places where we looked
    gain: float  # in log-likelihood from the repair, less a charge for what it spends
    matters: bool
    repair: Callable[[], Trial]
    facts: dict[str, Any] = field(default_factory=dict)
    after: tuple["Suspect", ...] = ()  # the repairs that had been made when this was found
    rival: "Suspect | None" = None  # another account of the same pattern, and about as good

    @cached_property
    def repaired(self) -> Trial:
        return self.repair()

    @property
    def is_clear(self) -> bool:
        """An imperfect repair leaves traces of the first fault, so later ones need more."""
        if self.kind == "influence":  # it is judged by its size alone
            return True
        return self.p < (LEVEL / 4 if self.after else LEVEL)
