"""What explorers, the workbench and the game share: they show from any line of a cell."""

import inspect
from typing import Self

import ipywidgets as widgets

from regkit.showing import show_if_dropped


class Live(widgets.VBox):
    _nameless = True

    def _shown(self) -> Self:
        """Show the widget if the statement that makes it would drop it.

        The methods that return the widget call this too, for `weights(fit).set(k=2)`. Once it has
        a name, they move it without showing another copy.
        """
        if self._nameless:
            here = inspect.currentframe()
            self._nameless = show_if_dropped(self, here and here.f_back) == "chained"
        return self
