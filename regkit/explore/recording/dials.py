"""Any control as a row of numbered stops, which is all that a page needs to know of it."""

import math
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

MOST_STOPS = 2000  # of a slider; a finer one is read at every tenth step, or every hundredth
STEPS_IF_SMOOTH = 100  # for a slider that has no step


@dataclass(frozen=True)
class Dial:
    """`kind` is "slider", "menu", "switch" or "other". The last has one stop: where it stands."""

    control: Any
    kind: str
    values: list[Any]
    texts: list[str]
    start: int

    @property
    def position(self) -> int | None:
        """The control's stop, or None if another control has pushed it off them all."""
        if self.kind == "other":
            return 0
        if _is_choice(self.control):
            stop = self.control.index
            same = stop is not None and self.texts[stop : stop + 1] == [self.control.label]
            return stop if same else None
        return self.values.index(self.control.value) if self.control.value in self.values else None

    def turn_to(self, stop: int) -> None:
        if self.position == stop:
            return
        if not _is_choice(self.control):
            self.control.value = self.values[stop]
        elif stop < len(self.control.options):
            self.control.index = stop

    def find(self, wanted: Any) -> int | None:
        """The stop that shows this text, or else the one that has this value."""
        if wanted in self.texts:
            return self.texts.index(wanted)
        for stop, value in enumerate(self.values):
            if isinstance(value, int | float) and isinstance(wanted, int | float):
                if math.isclose(value, wanted, rel_tol=1e-9):
                    return stop
            elif isinstance(value, str) and value == wanted:
                return stop
        return None


def dial_of(control: Any) -> Dial:
    if _is_choice(control) and control.index is not None:
        kind = "slider" if isinstance(control, widgets.SelectionSlider) else "menu"
        texts = list(control._options_labels)
        return Dial(control, kind, list(control._options_values), texts, control.index)
    if isinstance(control.value, bool):
        return Dial(control, "switch", [False, True], ["off", "on"], int(control.value))
    if isinstance(control.value, int | float) and hasattr(control, "max"):
        values = _numbers(control)
        return Dial(control, "slider", values, _texts(control, values), values.index(control.value))
    return Dial(control, "other", [control.value], [str(control.value)[:40]], 0)


def _is_choice(control: Any) -> bool:
    """Whether it picks one of a list. Those that pick several have a tuple for an index."""
    return hasattr(control, "options") and not isinstance(control.index, tuple)


def _numbers(control: Any) -> list[Any]:
    span = control.max - control.min
    step = abs(getattr(control, "step", 0) or span / STEPS_IF_SMOOTH) or 1
    while span / step > MOST_STOPS:
        step *= 10
    places = 9 - math.floor(math.log10(step))  # so that three steps of 0.1 make 0.3
    count = math.floor(span / step + 1e-9) + 1
    numbers = [round(control.min + i * step, places) + 0 for i in range(count)]  # + 0: never -0.0
    if isinstance(control, widgets.FloatLogSlider):
        numbers = [control.base**power for power in numbers]
    others = {type(control.value)(n) for n in numbers if not math.isclose(n, control.value)}
    return sorted({control.value, *others})


def _texts(control: Any, values: list[Any]) -> list[str]:
    """As the control prints them, unless that would make two stops read alike."""
    try:
        texts = [format(value, control.readout_format) for value in values]
    except (AttributeError, ValueError):  # no format, or one that only a browser knows
        texts = []
    return texts if len(set(texts)) == len(values) else [f"{value:.12g}" for value in values]
