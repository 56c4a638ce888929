"""Undo a transformed response, by peeling its expression from the outside in."""

import ast
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit

from regkit.errors import RegkitError
from regkit.formula.columns import as_numbers
from regkit.formula.design import Design
from regkit.formula.expression import Evaluator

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
    "asin": lambda z: np.sin(np.clip(z, -np.pi / 2, np.pi / 2)),
}
POWERS = {"sqrt": 1 / 2, "cbrt": 1 / 3, "square": 2.0}
STRAIGHT_WITHIN = 1e-10  # of the largest value: well above rounding, and far below any real bend


def undo_response(design: Design) -> Undo:
    """The inverse of the response. A value that it cannot reach goes to the end of the range."""
    peeler = _Peeler(design)
    node = design.formula.response.tree
    steps = []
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
        self.design = design
        self.response = design.formula.response
        self.evaluator = Evaluator(design.table, design.memory)

    def value(self, node: ast.expr) -> Any:
        values, _ = self.evaluator.evaluate(self.response, node)
        values = as_numbers(values, self.response.label, self.design.table.index)
        return values[self.design.positions] if np.ndim(values) else values

    def varies(self, node: ast.expr) -> bool:
        return np.ndim(self.value(node)) > 0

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
            case ast.Call(ast.Name("log"), [inner], [base]) if not self.varies(base.value):
                return inner, partial(np.power, self.value(base.value))
            case ast.Call(ast.Name("power"), [inner], [power]) if not self.varies(power.value):
                return inner, self.root(inner, self.value(power.value))
            case ast.BinOp(inner, ast.Pow(), exponent) if not self.varies(exponent):
                return inner, self.root(inner, self.value(exponent))
            case ast.BinOp(top, ast.Div(), bottom) if self.varies(bottom):
                return self.ratio(top, bottom)
            case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult() | ast.Div(), right):
                return self.line(node, left if self.varies(left) else right)
            case ast.UnaryOp(_, inner) | ast.Call(ast.Name("scale"), [inner]):
                return self.line(node, inner)
        raise self.refusal()

    def slope_and_offset(self, node: ast.expr, inner: ast.expr) -> tuple[float, float]:
        """Find a and b in node = a·inner + b from the training values."""
        x = self.value(inner)
        z = np.broadcast_to(self.value(node), x.shape)
        low = np.argmin(x)
        high = np.argmax(x)
        slope = (z[high] - z[low]) / (x[high] - x[low])
        offset = z[low] - slope * x[low]
        if not np.allclose(z, slope * x + offset, rtol=0, atol=STRAIGHT_WITHIN * np.abs(z).max()):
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
        """Undo a power, on the side of zero where the training values lie."""
        x = self.value(inner)
        # Adding 0.0 turns -0.0 into 0.0, whose reciprocal is +∞ and not -∞.
        if x.min() >= 0:
            return lambda z: (np.maximum(z, 0) + 0.0) ** (1 / power)
        if x.max() <= 0:
            sign = 1 if power % 2 == 0 else -1
            return lambda z: -((np.maximum(sign * z, 0) + 0.0) ** (1 / power))
        if power > 0 and (power % 2 == 1 or power == 1 / 3):
            return lambda z: np.sign(z) * np.abs(z) ** (1 / power)
        raise self.refusal()
