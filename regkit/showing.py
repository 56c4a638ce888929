"""Show a result from any line of a cell, where Jupyter alone shows only the last.

A call that stands as a statement of its own would lose its result, so that result is shown. One
that is given a name, printed or passed on is left to the code that took it.
"""

import dis
import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any, TypeVar

Result = TypeVar("Result")

HIDDEN = ContextVar("hidden", default=False)
_runs = 0


@contextmanager
def hidden() -> Iterator[None]:
    """Nothing that is made inside this block shows itself."""
    token = HIDDEN.set(True)
    try:
        yield
    finally:
        HIDDEN.reset(token)


def shell() -> Any:
    """The IPython that runs the cells, or None in a script, which need not wait to import it."""
    ipython = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython else None


def this_run() -> int:
    """A number that changes each time a cell or a widget's callback starts."""
    if shell() and _count_run not in shell().events.callbacks["pre_execute"]:
        shell().events.register("pre_execute", _count_run)
    return _runs


def _count_run() -> None:
    global _runs
    _runs += 1


def shown(result: Result) -> Result:
    """End a function with `return shown(result)`, and its result shows from any line of a cell."""
    show_if_dropped(result, inspect.currentframe())
    return result


def show_if_dropped(result: object, maker: FrameType | None) -> str:
    """Show what the function running in `maker` returns, if nothing takes it. Give its fate."""
    if HIDDEN.get() or not shell():
        return "kept"
    outcome = fate(result, maker)
    if outcome == "dropped":
        from IPython.display import display

        display(result)
    return outcome


def fate(result: object, maker: FrameType | None) -> str:
    """What awaits a result: "dropped", "chained" (a dot follows the call) or "kept".

    The caller's next instruction tells. Any that is not known here counts as keeping the result,
    which leaves it to Jupyter.
    """
    frame = maker.f_back if maker else None
    while frame:
        step = _next_step(frame)
        being_built = frame.f_code.co_name == "__init__" and frame.f_locals.get("self") is result
        if step == "RETURN_VALUE" or being_built:
            frame = frame.f_back
        elif step == "POP_TOP":
            return "dropped"
        else:
            return "chained" if step in ("LOAD_ATTR", "LOAD_METHOD") else "kept"
    return "kept"


def _next_step(frame: FrameType) -> str:
    start = frame.f_lasti + 1
    for instruction in dis.get_instructions(frame.f_code):
        if instruction.offset < start or instruction.opname in ("EXTENDED_ARG", "NOP"):
            continue
        if instruction.opname != "JUMP_FORWARD":
            return instruction.opname
        start = instruction.argval  # past the else of `this() if test else that()`
    return ""


def called_from(module: str) -> bool:
    """Whether code of this module is among the callers."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__") != module:
        frame = frame.f_back
    return frame is not None
