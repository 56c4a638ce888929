"""Live figures. Each function returns an `Explorer`; make it the last line of a cell."""

from importlib import import_module
from typing import Any

from regkit.explore.frame import Explorer, menu, slider, stops, switch

_HOMES = {
    "squares": "moving_line",
    "faults": "reading",
    "lineup": "reading",
    "curvature": "bending",
    "ladder": "straightening",
    "variance_law": "straightening",
    "power": "powers",
    "boxcox": "powers",
    "prediction": "bands",
    "weights": "weighting",
    "normality": "shapes",
    "coverage": "sandwich",
    "predictor_powers": "components",
    "sample_size": "significance",
    "flexibility": "flexible",
    "interaction": "flexible",
    "autocorrelation": "serial",
    "spurious_trend": "serial",
    "influence": "moving_point",
    "omitted_variable": "specification",
    "noise_columns": "specification",
    "selection": "overfitting",
    "workbench": "bench",
    "practice": "game",
}

__all__ = ["Explorer", "menu", "slider", "stops", "switch"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"regkit.explore.{_HOMES[name]}"), name)
