"""Regression diagnostics and remedies: the package behind the regkit course."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from regkit.data.bundled import about, catalog, load
from regkit.diagnostics.curvature import curvature_test
from regkit.diagnostics.independence import acf, durbin_watson, pacf
from regkit.diagnostics.result import HypothesisTest
from regkit.diagnostics.smoother import smooth
from regkit.display import Table
from regkit.errors import RegkitError
from regkit.models.autoregressive import ar1
from regkit.models.comparison import anova, compare
from regkit.models.fit import Fit
from regkit.models.least_squares import gls, lm
from regkit.models.refit import update
from regkit.remedies.power import boxcox, log_shift, scaled_power
from regkit.teaching.exercises import exercises

if TYPE_CHECKING:
    from regkit import explore, plot

__all__ = [
    "Fit",
    "HypothesisTest",
    "RegkitError",
    "Table",
    "about",
    "acf",
    "anova",
    "ar1",
    "boxcox",
    "catalog",
    "compare",
    "curvature_test",
    "durbin_watson",
    "exercises",
    "explore",
    "gls",
    "lm",
    "load",
    "log_shift",
    "pacf",
    "plot",
    "scaled_power",
    "smooth",
    "update",
]


def __getattr__(name: str) -> Any:
    # matplotlib and ipywidgets are slow to import, so they wait until they are needed.
    if name in ("plot", "explore"):
        return import_module(f"regkit.{name}")
    raise AttributeError(f"regkit has nothing called {name!r}")


def __dir__() -> list[str]:
    return __all__
