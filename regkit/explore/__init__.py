"""Live figures. Each shows where it is called. One that is given a name shows with that name."""

from regkit.explore.bands import prediction
from regkit.explore.bench import workbench
from regkit.explore.bending import curvature
from regkit.explore.components import predictor_powers
from regkit.explore.crossing import interaction
from regkit.explore.flexible import flexibility
from regkit.explore.frame import Explorer, menu, slider, stops, switch
from regkit.explore.game import practice
from regkit.explore.moving_line import squares
from regkit.explore.moving_point import influence
from regkit.explore.overfitting import selection
from regkit.explore.powers import boxcox, power
from regkit.explore.reading import faults, lineup
from regkit.explore.sandwich import coverage
from regkit.explore.serial import autocorrelation, spurious_trend
from regkit.explore.shapes import normality
from regkit.explore.significance import sample_size
from regkit.explore.specification import noise_columns, omitted_variable
from regkit.explore.straightening import ladder, variance_law
from regkit.explore.weighting import weights

__all__ = [
    "Explorer",
    "autocorrelation",
    "boxcox",
    "coverage",
    "curvature",
    "faults",
    "flexibility",
    "influence",
    "interaction",
    "ladder",
    "lineup",
    "menu",
    "noise_columns",
    "normality",
    "omitted_variable",
    "power",
    "practice",
    "prediction",
    "predictor_powers",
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
