"""Regression diagnostics and remedies: the package behind the regkit course."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from regkit.advice.diagnosis import diagnose
from regkit.data.bundled import about, catalog, load
from regkit.data.reading import read_table
from regkit.data.simulated import simulate
from regkit.diagnostics.curvature import curvature_test
from regkit.diagnostics.form import added_variable, lack_of_fit, partial_residuals
from regkit.diagnostics.independence import acf, durbin_watson, pacf
from regkit.diagnostics.influence import outlier_test, vif
from regkit.diagnostics.linear_hypothesis import linear_test
from regkit.diagnostics.normality import ks_test, null_residuals, qq_envelope, shapiro
from regkit.diagnostics.result import HypothesisTest
from regkit.diagnostics.smoother import smooth
from regkit.diagnostics.variance import bartlett, brown_forsythe, levene, ncv_test, spread_level
from regkit.display import Table
from regkit.errors import RegkitError
from regkit.habits import IN_THE_PACKAGE, unknown_name
from regkit.models.additive.gam import gam
from regkit.models.autoregressive import ar1
from regkit.models.autoregressive_p import ar
from regkit.models.comparison import anova, compare, summary
from regkit.models.fit import Fit
from regkit.models.glm import glm
from regkit.models.grouped import grouped
from regkit.models.least_squares import gls, lm
from regkit.models.refit import update, without
from regkit.models.ridge import ridge
from regkit.models.robust import rlm
from regkit.models.sandwiches import clustered, newey_west
from regkit.models.statsmodels_fits import from_statsmodels
from regkit.remedies.bootstrap import bootstrap
from regkit.remedies.box_tidwell import box_tidwell
from regkit.remedies.power import boxcox, log_shift, scaled_power
from regkit.remedies.stepwise import step
from regkit.remedies.subsets import best_subsets
from regkit.remedies.validation import cross_validate, prediction_error, split
from regkit.teaching.exercises import exercises
from regkit.teaching.study.revision import revision

if TYPE_CHECKING:
    from regkit import explore, plot

__all__ = [
    "Fit",
    "HypothesisTest",
    "RegkitError",
    "Table",
    "about",
    "acf",
    "added_variable",
    "anova",
    "ar",
    "ar1",
    "bartlett",
    "best_subsets",
    "bootstrap",
    "box_tidwell",
    "boxcox",
    "brown_forsythe",
    "catalog",
    "clustered",
    "compare",
    "cross_validate",
    "curvature_test",
    "diagnose",
    "durbin_watson",
    "exercises",
    "explore",
    "from_statsmodels",
    "gam",
    "glm",
    "gls",
    "grouped",
    "ks_test",
    "lack_of_fit",
    "levene",
    "linear_test",
    "lm",
    "load",
    "log_shift",
    "ncv_test",
    "newey_west",
    "null_residuals",
    "outlier_test",
    "pacf",
    "partial_residuals",
    "plot",
    "prediction_error",
    "qq_envelope",
    "read_table",
    "revision",
    "ridge",
    "rlm",
    "scaled_power",
    "shapiro",
    "simulate",
    "smooth",
    "split",
    "spread_level",
    "step",
    "summary",
    "update",
    "vif",
    "without",
]


def __getattr__(name: str) -> Any:
    # matplotlib and ipywidgets are slow to import, so they wait until they are needed.
    if name in ("plot", "explore"):
        return import_module(f"regkit.{name}")
    raise unknown_name("regkit", name, IN_THE_PACKAGE, __all__)


def __dir__() -> list[str]:
    return __all__
