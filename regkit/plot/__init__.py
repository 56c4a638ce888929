"""Figures. Each function returns a `Picture`, and a single panel also takes `ax=`.

`rk.plot(fit)` is short for `rk.plot.overview(fit)`.
"""

import sys
from types import ModuleType

from regkit.plot.distribution_plots import density, ecdf, lineup, lineup_answer, qq
from regkit.plot.fit_plots import fitted, scatter
from regkit.plot.marks import legend, points, titles
from regkit.plot.model_plots import influence, selection, vif
from regkit.plot.overview import overview
from regkit.plot.picture import Picture
from regkit.plot.profile_plots import boxcox, log_shift
from regkit.plot.residual_plots import acf, curvature, pacf, residuals, sequence
from regkit.plot.spread_plots import groups, spread, spread_level
from regkit.plot.term_plots import added_variable, interaction, partial_residuals, smooths
from regkit.plot.theme import BLUE, GREEN, GREY, ORANGE, PURPLE, panels

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "Picture",
    "acf",
    "added_variable",
    "boxcox",
    "curvature",
    "density",
    "ecdf",
    "fitted",
    "groups",
    "influence",
    "interaction",
    "legend",
    "lineup",
    "lineup_answer",
    "log_shift",
    "overview",
    "pacf",
    "panels",
    "partial_residuals",
    "points",
    "qq",
    "residuals",
    "scatter",
    "selection",
    "sequence",
    "smooths",
    "spread",
    "spread_level",
    "titles",
    "vif",
]


class _CallableModule(ModuleType):
    __call__ = staticmethod(overview)


sys.modules[__name__].__class__ = _CallableModule
