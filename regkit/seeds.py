"""Every random result takes a seed, so that it can be repeated."""

from typing import Any

import numpy as np

from regkit.errors import RegkitError


def generator(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise RegkitError(f"seed is {seed!r}. Give a whole number from 0 up, or None.") from None
