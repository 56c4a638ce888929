"""Typing a public name and a question mark gives a student all that they need to use it."""

import doctest
import inspect
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from course import LESSONS

import regkit as rk
from regkit import lab

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (rk, rk.plot, rk.explore, lab)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name)) or inspect.isclass(getattr(module, name))
}
METHODS = [rk.Fit.cov, rk.Fit.table, rk.Fit.predict, rk.plot.Picture.describe]
PUBLIC |= {method.__qualname__: method for method in [*METHODS, rk.explore.Explorer.set]}
each_name = pytest.mark.parametrize("name", PUBLIC)


def sections(thing):
    """The help's text by heading. The opening has none."""
    parts = re.split(r"^(\w+)\n-{3,}\n", inspect.cleandoc(thing.__doc__ or ""), flags=re.MULTILINE)
    return dict(zip(["", *parts[1::2]], map(str.rstrip, parts[::2]), strict=True))


def parameters(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return set()
    return {name for name in inspect.signature(thing).parameters if name != "self"}


@each_name
def test_the_help_is_whole(name):
    thing = PUBLIC[name]
    said = sections(thing)
    assert len(said[""].split()) >= 5, "say what it is for"
    entries = re.findall(r"^(\S[^:\n]*)(?::.*)?\n +\S", said.get("Parameters", ""), re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(entries))) == parameters(thing)
    if inspect.isclass(thing):
        assert issubclass(thing, Exception) or said["Attributes"]
    elif inspect.signature(thing).return_annotation is not None:
        assert re.search(r"\n +\S", said["Returns"]), "name what it returns, and describe it"
    assert said["Lesson"] in {path.stem for path in LESSONS.values()}


@each_name
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = sections(PUBLIC[name])["Examples"]
    assert name.rpartition(".")[2] in text or inspect.isclass(PUBLIC[name])
    example = doctest.DocTestParser().get_doctest(text, {"rk": rk, "np": np, "pd": pd}, name, "", 0)
    outcome = doctest.DocTestRunner().run(example)
    plt.close("all")
    assert outcome.attempted and not outcome.failed
