"""Undo a transformed response, by peeling its expression from the outside in."""

import ast
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit

from regkit.errors import RegkitError
from regkit.models.design import Design
from regkit.models.expression import Evaluator

Undo = Callable[[np.ndarray], np.ndarray]

INVERSES: dict[str, Undo] = {
    "I": lambda z: z,
    "as_numeric": lambda z: z,
    "log": np.exp,
    "log2": np.exp2,
    "log10": lambda z: 10**z,
    "log1p": np.expm1,
    "exp": lambda z: np.log(np.maximum(z, 0)),
    "logit": expit,
    "qlogis": expit,
    "asin": lambda z: np.sin(np.clip(z, -np.pi / 2, np.pi / 2)),
    "arcsin": lambda z: np.sin(np.clip(z, -np.pi / 2, np.pi / 2)),
}
POWERS = {"sqrt": 1 / 2, "cbrt": 1 / 3, "square": 2.0}


def undo_response(design: Design) -> Undo:
    """The inverse of the response. A value that it cannot reach goes to the end of the range."""
    peeler = _Peeler(design)
    node, steps = design.formula.response.tree, []
    while not isinstance(node, ast.Name):
        node, step = peeler.peel(node)
        steps.append(step)

    def undo(values: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            for step in steps:
                values = step(values)
        return values

    return undo


class _Peeler:
    def __init__(self, design: Design) -> None:
        self.design, self.response = design, design.formula.response
        self.evaluator = Evaluator(design.table, design.memory)

    def value(self, node: ast.expr) -> Any:
        values = self.evaluator.evaluate(self.response, node)[0]
        return values[self.design.used] if np.ndim(values) else values

    def refusal(self) -> RegkitError:
        return RegkitError(
            f"{self.response.label} cannot be undone: original_scale needs a one-to-one "
            "transformation of one column, such as a log, root, reciprocal, power, logit or "
            "arcsine. Predict without it, and convert the result yourself."
        )

    def peel(self, node: ast.expr) -> tuple[ast.expr, Undo]:
        """The expression inside the outermost operation, and that operation's inverse."""
        if len(self.response.columns) > 1:
            raise self.refusal()
        match node:
            case ast.Call(ast.Name(name), [inner], []) if name in INVERSES:
                return inner, INVERSES[name]
            case ast.Call(ast.Name(name), [inner], []) if name in POWERS:
                return inner, self.root(inner, POWERS[name])
            case ast.Call(ast.Name("log"), [inner, base], []) | ast.Call(
                ast.Name("log"), [inner], [ast.keyword(_, base)]
            ) if not np.ndim(self.value(base)):
                return inner, partial(np.power, self.value(base))
            case ast.Call(ast.Name("power"), [inner, power], []) | ast.BinOp(
                inner, ast.Pow(), power
            ) if not np.ndim(self.value(power)):
                return inner, self.root(inner, self.value(power))
            case ast.BinOp(top, ast.Div(), bottom) if np.ndim(self.value(bottom)):
                return self.ratio(top, bottom)
            case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult() | ast.Div(), right):
                return self.line(node, left if np.ndim(self.value(left)) else right)
            case ast.UnaryOp(_, inner) | ast.Call(ast.Name("scale"), [inner, *_]):
                return self.line(node, inner)
        raise self.refusal()

    def slope_and_offset(self, node: ast.expr, inner: ast.expr) -> tuple[float, float]:
        """Find a and b in node = a·inner + b from the training values."""
        x, z = self.value(inner), self.value(node) + np.zeros(len(self.design.y))
        low, high = np.argmin(x), np.argmax(x)
        slope = (z[high] - z[low]) / (x[high] - x[low])
        offset = z[low] - slope * x[low]
        if not np.allclose(z, slope * x + offset, rtol=0, atol=1e-10 * np.abs(z).max()):
            raise self.refusal()
        return slope, offset

    def line(self, node: ast.expr, inner: ast.expr) -> tuple[ast.expr, Undo]:
        slope, offset = self.slope_and_offset(node, inner)
        return inner, lambda z: (z - offset) / slope

    def ratio(self, top: ast.expr, bottom: ast.expr) -> tuple[ast.expr, Undo]:
        """Reciprocals and odds alike: (a·u + b)/u = a + b/u."""
        slope, offset = self.slope_and_offset(top, bottom)
        reciprocal = self.root(bottom, -1)
        return bottom, lambda z: reciprocal((z - slope) / offset + 0.0)

    def root(self, inner: ast.expr, power: float) -> Undo:
        x = self.value(inner)
        if x.min() >= 0:
            return lambda z: (np.maximum(z, 0) + 0.0) ** (1 / power)
        if x.max() <= 0:
            sign = 1 if power % 2 == 0 else -1
            return lambda z: -((np.maximum(sign * z, 0) + 0.0) ** (1 / power))
        if power > 0 and (power % 2 == 1 or power == 1 / 3):
            return lambda z: np.sign(z) * np.abs(z) ** (1 / power)
        raise self.refusal()
