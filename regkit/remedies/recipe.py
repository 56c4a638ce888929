"""A model written as plain settings, for those who choose it from menus or with flags."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple

import pandas as pd

from regkit.display import Shown, literal
from regkit.models.families import FAMILIES
from regkit.models.fit import Fit

LEAST_SQUARES = "least squares"
ROBUST = {"robust M": "M", "robust MM": "MM"}
ESTIMATORS = [LEAST_SQUARES, *ROBUST, *FAMILIES, "grouped", "AR", "ridge"]
TAKE_WEIGHTS = [LEAST_SQUARES, *FAMILIES]
TAKE_SANDWICHES = [name for name in ESTIMATORS if name not in (*ROBUST, "ridge")]
SANDWICHES = ["HC0", "HC1", "HC2", "HC3"]
ERRORS = ["usual", *SANDWICHES, "clustered", "Newey-West"]


def _regkit() -> Any:
    """The package is built on this module, so it is looked up only when needed."""
    return import_module("regkit")


class Call(NamedTuple):
    """A call of one of regkit's functions. It both runs and prints, so the two cannot differ."""

    function: str
    arguments: tuple[Any, ...]
    options: dict[str, Any]

    def run(self) -> Any:
        return getattr(_regkit(), self.function)(*self.arguments, **self.options)

    @property
    def code(self) -> str:
        parts = [_written(value) for value in self.arguments]
        parts += [f"{name}={literal(value)}" for name, value in self.options.items()]
        return f"rk.{self.function}({', '.join(parts)})"


def _written(value: Any) -> str:
    if isinstance(value, pd.DataFrame):
        return "data"
    return "fit" if isinstance(value, Fit) else literal(value)


def run_remedy(line: str, fit: Fit) -> Any:
    """Run a line that `diagnose` wrote. Nothing that a user typed may be given here."""
    return eval(line, {"rk": _regkit(), "fit": fit})


@dataclass(frozen=True)
class Recipe:
    """`time` and `by` are as in `rk.diagnose`. `order` is AR's, and `lags` are Newey-West's.

    `then` holds the remedies that no setting can express, as lines to run one after another.
    """

    formula: str
    estimator: str = LEAST_SQUARES
    weights: str = ""
    order: int = 1
    by: str | None = None
    time: str | bool | None = None
    errors: str = "usual"
    lags: int = 4
    then: tuple[str, ...] = ()

    def fit(self, data: pd.DataFrame) -> Fit:
        fit = self.fitting(data).run()
        for line in self.then:
            fit = run_remedy(line, fit)
        return fit

    def fitting(self, data: pd.DataFrame) -> Call:
        given = (self.formula, data)
        weights = {"weights": self.weights} if self.weights else {}
        if self.estimator in ROBUST:
            return Call("rlm", given, {"method": ROBUST[self.estimator]})
        if self.estimator in FAMILIES:
            return Call("glm", (*given, self.estimator), weights)
        if self.estimator == "grouped":
            return Call("grouped", given, {"by": self.by})
        if self.estimator == "AR" and self.order == 1:
            return Call("ar1", given, self._times)
        if self.estimator == "AR":
            return Call("ar", given, {"order": self.order} | self._times)
        if self.estimator == "ridge":
            return Call("ridge", given, {})
        return Call("lm", given, weights)

    def fits_as(self, other: "Recipe", data: pd.DataFrame) -> bool:
        return self.fitting(data).code == other.fitting(data).code and self.then == other.then

    @property
    def _times(self) -> dict[str, Any]:
        return {} if self.time is None else {"time": self.time}

    @property
    def for_diagnosis(self) -> dict[str, Any]:
        options = {"time": self.time, "by": None if self.estimator == "grouped" else self.by}
        return {name: value for name, value in options.items() if value is not None}

    @property
    def _sandwich(self) -> Call | None:
        if self.errors == "clustered":
            return Call("clustered", (self.by,), {})
        if self.errors == "Newey-West":
            return Call("newey_west", (self.lags,), self._times)
        return None

    def summary(self, fit: Fit) -> Shown:
        """The fit, or if other standard errors were chosen, its table with those alone."""
        if self.errors == "usual":
            return fit
        table = fit.table(cov=self._sandwich.run() if self._sandwich else self.errors)
        return table.with_note(f"{self.label}, on {fit.n:,} rows. {table.note}".strip())

    def code(self, data: pd.DataFrame, fit: Fit) -> list[str]:
        lines = [f"fit = {line}" for line in (self.fitting(data).code, *self.then)]
        if self.errors != "usual":
            cov = self._sandwich.code if self._sandwich else literal(self.errors)
            lines.append(f"print(fit.table(cov={cov}))")
        return [*lines, Call("diagnose", (fit,), self.for_diagnosis).code]

    @property
    def label(self) -> str:
        how = {"grouped": f"grouped by {self.by}", "AR": f"AR({self.order}) errors"}
        parts = [self.formula]
        if self.estimator != LEAST_SQUARES:
            parts.append(how.get(self.estimator, self.estimator))
        if self.weights:
            parts.append(f"weights {self.weights}")
        parts += [f"then {line}" for line in self.then]
        if self.errors != "usual":
            parts.append(f"{self.errors} standard errors")
        return ", ".join(parts)
