"""Live figures. Each function returns an `Explorer`; make it the last line of a cell."""

from regkit.explore.frame import Explorer, menu, slider, stops, switch
from regkit.explore.weighting import weights

__all__ = ["Explorer", "menu", "slider", "stops", "switch", "weights"]
