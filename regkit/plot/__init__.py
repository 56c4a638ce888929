"""Figures. Each function returns a `Picture`, and a single panel also takes `ax=`."""

from regkit.plot.fit_plots import fitted, scatter
from regkit.plot.marks import legend, points, titles
from regkit.plot.profile_plots import boxcox, log_shift
from regkit.plot.residual_plots import acf, curvature, pacf, residuals, sequence
from regkit.plot.theme import BLUE, GREEN, GREY, ORANGE, PURPLE, Picture, panels

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "Picture",
    "acf",
    "boxcox",
    "curvature",
    "fitted",
    "legend",
    "log_shift",
    "pacf",
    "panels",
    "points",
    "residuals",
    "scatter",
    "sequence",
    "titles",
]
