"""What each test hands back. Each also names the size below which its fault is negligible."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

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
    explains: "Suspect | None" = None  # rows that would pass for outliers but for this fault

    @cached_property
    def repaired(self) -> Trial:
        return self.repair()

    @property
    def rows(self) -> np.ndarray:
        """The positions of the rows that it is about, worst first."""
        if self.kind in ABOUT_ROWS:
            return self.facts["rows"]
        other = self.explains or self.rival
        return other.rows if other else np.array([], dtype=int)

    @property
    def is_clear(self) -> bool:
        """An imperfect repair leaves traces of the first fault, so later ones need more."""
        if self.kind == "influence" or (self.kind == "outlier" and not self.after):
            return True  # these have levels of their own
        return self.p < (LEVEL / 4 if self.after else LEVEL)
