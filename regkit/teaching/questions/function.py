"""A question whose answer is a function that the student writes."""

import copy
import io
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from regkit.display import number
from regkit.errors import counted
from regkit.teaching.questions import comparing, mishaps, reading
from regkit.teaching.questions.question import (
    STILL_BLANK,
    Question,
    Unclear,
    Verdict,
    WrongForm,
    is_blank,
)

NOTHING_BACK = "Your function gives nothing back yet: put its answer after return."
ONLY_PRINTS = "Your function prints, but gives nothing back. Write return in place of print."
NOT_FOR_ARRAYS = (
    "It works on a list or a pandas column, but gives other numbers for a numpy array. "
    "If you use .var() or .std(), say which ddof= you mean: numpy divides by n, pandas by n - 1."
)
TOLERANCE = 1e-6  # two correct algorithms differ by less than this share of the largest value


def _as_pandas(array: np.ndarray) -> Any:
    return pd.DataFrame(array) if array.ndim == 2 else pd.Series(array)


def _tables_only(array: np.ndarray) -> Any:
    return pd.DataFrame(array) if array.ndim == 2 else array


def _agree(got: np.ndarray, wanted: np.ndarray) -> bool:
    """A slip may well lead to NaN, so that too can match."""
    largest = abs(wanted[np.isfinite(wanted)]).max(initial=0)
    return got.shape == wanted.shape and np.allclose(
        got, wanted, rtol=0, atol=TOLERANCE * largest + 1e-12, equal_nan=True
    )


@dataclass(frozen=True, eq=False)
class Function(Question):
    """A function, tried on `cases` (a tuple of arguments each). Slips are functions too.

    `names` are for the numbers that it returns, in case they come back in a dict.
    """

    cases: Sequence[tuple[Any, ...]] = ()
    _: KW_ONLY
    names: Sequence[str] = ()

    def outputs(self, function: Callable[..., Any], form: Callable[..., Any] = np.array) -> list:
        results = []
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            for case in copy.deepcopy(self.cases):
                result = function(*(form(a) if isinstance(a, np.ndarray) else a for a in case))
                results.append(None if is_blank(result) else self._numbers_in(result))
        return results

    def _numbers_in(self, result: Any) -> np.ndarray:
        if isinstance(result, str):
            return np.array(reading.numbers_in_text(result, None, percent=False))
        if isinstance(result, tuple) and len(result) == 4 and np.ndim(result[0]):
            raise WrongForm("lstsq returns four things. Take the coefficients alone, with [0].")
        parts = reading.unpack(reading.in_order(result, self.names))
        return reading.as_array(parts, finite=False).ravel()

    def judge(self, given: Any) -> Verdict:
        if is_blank(given):
            return Verdict("unattempted", STILL_BLANK)
        if not callable(given):
            return Verdict("wrong", "Pass the function itself: its name, with no brackets.")
        with redirect_stdout(io.StringIO()) as printed:
            verdict, error = self._trial(given, np.array)
        print(printed.getvalue(), end="")
        if verdict.status == "unattempted" and printed.getvalue():
            return Verdict("unclear", ONLY_PRINTS)
        if verdict.status != "wrong":
            return verdict
        with redirect_stdout(io.StringIO()):
            return self._in_other_forms(given, error) or verdict

    def _in_other_forms(
        self, function: Callable[..., Any], error: Exception | None
    ) -> Verdict | None:
        """The verdict on a function that fails on arrays, if it was written for something else."""
        forms: list[Callable[..., Any]] = [np.ndarray.tolist]
        # Shapes that do not agree are no sign of pandas, which would pad them with NaN.
        if not isinstance(error, ValueError):
            forms = [_as_pandas, _tables_only, *forms]
        trials = [self._trial(function, form) for form in forms]
        verdicts = [verdict for verdict, stopped in trials if not stopped]
        for verdict in verdicts:
            if verdict.status == "right":
                return verdict if error else Verdict("unclear", NOT_FOR_ARRAYS)
        return verdicts[0] if error and verdicts else None

    def _trial(
        self, function: Callable[..., Any], form: Callable[..., Any]
    ) -> tuple[Verdict, Exception | None]:
        """The verdict with the arrays in one form, and the error that stopped it, if any."""
        try:
            outputs = self.outputs(function, form)
        except Unclear as doubt:
            return Verdict("unclear", str(doubt)), None
        except WrongForm as problem:
            return Verdict("wrong", f"Look at what your function returns. {problem}"), None
        except Exception as error:  # the student's code may fail in any way
            return Verdict("wrong", mishaps.stopped(function, error)), error
        if is_blank(outputs):
            return Verdict("unattempted", NOTHING_BACK), None
        if any(output is None for output in outputs):
            return Verdict("wrong", "In some cases it returns nothing. Check every return."), None
        if verdict := self.recognise(outputs, self.answer):
            return verdict, None
        return Verdict(
            "wrong", f"{self.explain(outputs)} {mishaps.suspicion(function)}".strip()
        ), None

    def distance(self, given: Any, target: Any) -> float:
        wanted = self.outputs(target)
        if all(map(_agree, given, wanted)):
            return 0.0
        if list(map(len, given)) != list(map(len, wanted)):
            return np.inf
        values, expected = np.concatenate(given), np.concatenate(wanted)
        if np.isfinite([values, expected]).all() and comparing.rounded_alike(values, expected):
            return float(abs(values - expected).max())
        return np.inf

    def _repair(self, given: list[np.ndarray], wanted: list[np.ndarray]) -> str:
        """The one step that is at fault in every case alike, if there is one."""
        messages = set()
        for got, expected in zip(given, wanted, strict=True):
            messages.add(comparing.repair(got, partial(_agree, wanted=expected)))
        return messages.pop() if len(messages) == 1 else ""

    def explain(self, given: Any) -> str:
        if not np.isfinite(np.concatenate(given)).all():
            return f"Look at what your function returns. {reading.NOT_FINITE}"
        outputs = self.outputs(self.answer)
        matches = list(map(_agree, given, outputs))
        case = matches.index(False)
        got, wanted = given[case], outputs[case]
        if got.shape != wanted.shape:
            return f"It returns {counted(got.size, 'number')} where {wanted.size} should come back."
        if message := self._repair(given, outputs):
            return message
        if any(matches):
            return (
                f"It works on {sum(matches)} of {len(matches)} test cases. Does it use only its "
                "own arguments, and cope with every case that the question names?"
            )
        worst = np.argmax(abs(got - wanted))
        return (
            f"On test data it gives {number(got[worst], 6)} where {number(wanted[worst], 6)} "
            "is right. Compare each step with the formula."
        )
