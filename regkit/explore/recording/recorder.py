"""Draw an explorer's frames, inside the kernel that made it, and send them out in batches."""

import time
from base64 import b64encode
from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.display import display

from regkit.errors import RegkitError
from regkit.explore.frame import Explorer
from regkit.explore.recording.dials import Dial, dial_of
from regkit.explore.recording.settings import Setting, chosen_settings, listed_settings
from regkit.plot.picture import DPI, SHOWN_DPI, png

BATCH_SECONDS = 1.0  # between reports to the progress bar
CUT_THROUGH = 0.05  # of the frames, in which a cut may clip a label that long numbers pushed aside
PALEST_INK = 245  # of 255; anything paler counts as paper


class Recorder:
    """Each call of `send` displays the next batch of frames, as JSON."""

    def __init__(self, explorer: Explorer, prose: str = "", listed: Any = None) -> None:
        self.explorer = explorer
        self.dials = {name: dial_of(control) for name, control in explorer.controls.items()}
        self.start = tuple(dial.start for dial in self.dials.values())
        self.problem = ""
        self.settings: list[Setting] = []
        if listed is not None:
            try:
                self.settings = listed_settings(self.dials, listed)
            except RegkitError as error:
                self.problem = f"{error} Its settings were chosen without them."
        self.settings = self.settings or chosen_settings(self.dials, prose)
        self._frames = self.frames()
        self._inked = np.zeros(explorer._pixels.width, dtype=int)  # by column, in how many frames

    def frames(self) -> Iterator[dict[str, Any]]:
        """A setting that cannot be drawn has the notebook's message, and no picture."""
        for setting in self.settings:
            if self._turn_to(setting):
                self.explorer._paint()
                picture = None if self.explorer.error else self._picture()
                yield {"setting": setting, "sentence": self.explorer.sentence, "picture": picture}

    def send(self) -> None:
        batch, deadline = [], time.monotonic() + BATCH_SECONDS
        for frame in self._frames:
            batch.append(frame)
            if time.monotonic() > deadline:
                break
        display({"application/json": {"frames": batch}}, raw=True)

    def finish(self) -> None:
        """Leave the explorer as it was found, and display what its frames have in common."""
        controls = [
            {
                "label": getattr(dial.control, "description", "") or name,
                "kind": dial.kind,
                "texts": dial.texts,
            }
            for name, dial in self.dials.items()
        ]
        width, height = self.explorer._pixels.size
        facts = {
            "about": str(self.explorer.about),
            "controls": controls,
            "resets": self._resets(),
            "size": [width, height],
            "shown_width": width * SHOWN_DPI // DPI,
            "cuts": self._cuts(),
            "problem": self.problem,
        }
        self._turn_to(self.start)
        self.explorer._redraw()
        still = self.explorer._still("In a browser, with scripts on, it has controls")
        facts["still"] = b64encode(png(still)).decode()
        display({"application/json": facts}, raw=True)

    def _turn_to(self, setting: Setting) -> bool:
        """False if the controls will not stand so. Twice, since one control may move another."""
        pairs = list(zip(self.dials.values(), setting, strict=True))
        for dial, stop in pairs * 2:
            self._turn(dial, stop)
        return all(dial.position == stop for dial, stop in pairs)

    def _turn(self, dial: Dial, stop: int) -> None:
        self.explorer._paused = True
        try:
            dial.turn_to(stop)
        finally:
            self.explorer._paused = False

    def _resets(self) -> list[tuple[int, int]]:
        """Pairs in which moving the first control sends the second back to its start.

        A lineup clears your pick like this, and the page must too, or it gives the answer away.
        """
        movable = [(i, dial) for i, dial in enumerate(self.dials.values()) if len(dial.texts) > 1]
        found = []
        for (i, moved), (j, other) in permutations(movable, 2):
            self._turn_to(self.start)
            self._turn(other, 0 if other.start else 1)
            was_away = other.position != other.start
            self._turn(moved, 0 if moved.start else 1)
            if was_away and other.position == other.start:
                found.append((i, j))
        return found

    def _cuts(self) -> list[int]:
        """Where a row of panels can be cut apart, so that a phone can stack them. A grid cannot."""
        boxes = [ax.bbox for ax in self.explorer.axes]
        cuts = []
        for left, right in pairwise(boxes):
            gap = right.x0 - left.x1
            # Most of a gap holds the lettering of the panel on its right.
            beside = range(int(left.x1), int(left.x1 + 0.4 * gap))
            ink = {x: self._inked[x : x + 3].max() for x in beside}
            if not ink or min(ink.values()) > CUT_THROUGH * self._inked.max():
                return []
            cuts.append(min(ink, key=ink.__getitem__) + 2)
        return cuts

    def _picture(self) -> str:
        image = self.explorer._pixels
        if image.width == len(self._inked):
            self._inked += np.asarray(image.convert("L")).min(axis=0) < PALEST_INK
        return b64encode(png(image)).decode()


def recorder_for(widget_id: str, prose: str, listed: Any) -> Recorder | None:
    """For the widget that an output names, if it is an explorer."""
    widget = widgets.widget_serialization["from_json"](f"IPY_MODEL_{widget_id}", None)
    return Recorder(widget, prose, listed) if isinstance(widget, Explorer) else None
