import numpy as np
import pytest

import regkit as rk


def test_weights_explorer_on_other_data():
    explorer = rk.explore.weights(rk.lm("Volume ~ Height + Girth", rk.load("trees")), x="Girth")
    assert "1/Girth^4" in explorer.set(k=4).sentence
    with pytest.raises(rk.RegkitError, match="education > 0"):
        rk.explore.weights(rk.lm("wages ~ education", rk.load("slid")))


def test_weights_are_not_blamed_for_a_fan_that_was_there_without_them():
    x = np.linspace(1, 10, 200)
    data = {"x": x, "y": x + np.random.default_rng(0).normal(size=200) / x}
    assert "even without weights" in rk.explore.weights(rk.lm("y ~ x", data)).set(k=1).sentence
