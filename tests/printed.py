"""Hold a result to a figure just as it is printed."""

from decimal import Decimal

import numpy as np

import regkit as rk


def reads(values, printed):
    """Each value, rounded to the digits printed, is the figure printed."""
    for value, text in zip(np.ravel(values), printed.split(), strict=True):
        assert abs(value - float(text)) <= 0.5001 * 10.0 ** Decimal(text).as_tuple().exponent, text


def lm(formula, name, weights=None):
    return rk.lm(formula, rk.load(name), weights)
