"""Live figures. Each shows where it is called. One that is given a name shows with that name."""

from regkit.explore.apps.practice.game import practice
from regkit.explore.apps.workbench.bench import workbench
from regkit.explore.frame import Explorer, menu, slider, stops, switch
from regkit.explore.topics.autocorrelation import autocorrelation, spurious_trend
from regkit.explore.topics.curvature import curvature
from regkit.explore.topics.group_correlation import group_correlation
from regkit.explore.topics.influence import influence
from regkit.explore.topics.interaction import interaction
from regkit.explore.topics.interval_coverage import coverage
from regkit.explore.topics.lack_of_fit import sample_size
from regkit.explore.topics.least_squares_line import squares
from regkit.explore.topics.line_or_glm import line_or_glm
from regkit.explore.topics.model_selection import selection
from regkit.explore.topics.normality import normality
from regkit.explore.topics.omitted_and_needless import noise_columns, omitted_variable
from regkit.explore.topics.prediction_bands import prediction
from regkit.explore.topics.predictor_powers import predictor_powers
from regkit.explore.topics.resampling import resampling
from regkit.explore.topics.residual_patterns import faults, lineup
from regkit.explore.topics.response_powers import boxcox, power
from regkit.explore.topics.ridge_penalty import penalty
from regkit.explore.topics.robust_lines import robust_lines
from regkit.explore.topics.spline_flexibility import flexibility
from regkit.explore.topics.transformations import ladder, variance_law
from regkit.explore.topics.weights import weights

__all__ = [
    "Explorer",
    "autocorrelation",
    "boxcox",
    "coverage",
    "curvature",
    "faults",
    "flexibility",
    "group_correlation",
    "influence",
    "interaction",
    "ladder",
    "line_or_glm",
    "lineup",
    "menu",
    "noise_columns",
    "normality",
    "omitted_variable",
    "penalty",
    "power",
    "practice",
    "prediction",
    "predictor_powers",
    "resampling",
    "robust_lines",
    "sample_size",
    "selection",
    "slider",
    "spurious_trend",
    "squares",
    "stops",
    "switch",
    "variance_law",
    "weights",
    "workbench",
]
