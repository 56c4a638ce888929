"""One small table, and a fit of each kind to it."""

from functools import cache

import numpy as np
import pandas as pd

import regkit as rk


def _table(n=60):
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"t": np.arange(n), "g": np.arange(n) % 12})
    data["x"] = rng.integers(1, 9, n) * 1.0
    data["z"] = rng.integers(1, 4, n) * 1.0
    data["f"] = rng.choice(list("abc"), n)
    data["e"] = rng.uniform(1, 3, n)
    data["y"] = 10 + data.x + data.z + rng.normal(size=n) + rng.normal(size=12)[data.g]
    data["k"] = rng.poisson(data.e * np.exp(0.2 * data.x))
    data["b"] = rng.random(n) < data.x / 9
    return data


DATA = _table()
MAKERS = {
    "M": lambda data: rk.rlm("y ~ x + z + f", data),
    "MM": lambda data: rk.rlm("y ~ x + z + f", data, "MM"),
    "poisson": lambda data: rk.glm("k ~ x + z + f + offset(log(e))", data, "poisson"),
    "quasipoisson": lambda data: rk.glm("k ~ x + z + f", data, "quasipoisson"),
    "binomial": lambda data: rk.glm("b ~ x + z + f", data, "binomial"),
    "quasibinomial": lambda data: rk.glm("b ~ x + z + f", data, "quasibinomial"),
    "grouped": lambda data: rk.grouped("y ~ x + z + f", data, "g", "ML"),
    "ar": lambda data: rk.ar("y ~ x + z + f", data, 2, "t", "ML"),
    "ridge": lambda data: rk.ridge("y ~ x + z + f", data),
    "offset": lambda data: rk.lm("y ~ x + z + f + offset(e)", data),
    "gam": lambda data: rk.gam("y ~ s(x, k=4) + z + f + offset(e)", data),
}


@cache
def fit_of(kind):
    return MAKERS[kind](DATA)
