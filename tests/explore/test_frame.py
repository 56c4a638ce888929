import pytest

import regkit as rk
from regkit.explore import Explorer, slider


def fragile():
    def draw(ax, size):
        ax.plot([0, 1 / size])
        return f"<b>{size}"

    return Explorer(draw, "A line.", panels=1, size=slider("size", 0, 3, 1))


def test_an_error_shows_as_a_message_and_fails_a_test():
    explorer = fragile()
    explorer.controls["size"].value = 0
    assert "division by zero" in explorer.reading.value
    with pytest.raises(ZeroDivisionError):
        explorer.set(size=0)
    assert explorer.set(size=2).error is None and "&lt;b&gt;2" in explorer.reading.value


def test_a_picture_does_not_depend_on_the_moves_before_it():
    explorer = fragile()
    first = bytes(explorer.image.value)
    assert bytes(explorer.set(size=3).image.value) != first
    assert bytes(explorer.set(size=1).image.value) == first


def test_weights_explorer_on_other_data():
    explorer = rk.explore.weights(rk.lm("Volume ~ Height + Girth", rk.load("trees")), x="Girth")
    assert "1/Girth^4" in explorer.set(k=4).sentence
    with pytest.raises(rk.RegkitError, match="education > 0"):
        rk.explore.weights(rk.lm("wages ~ education", rk.load("slid")))
