"""R's stored answers, from reference/write_answers.R."""

import json
from pathlib import Path

import numpy as np
import pytest

import regkit as rk

ANSWERS = json.loads((Path(__file__).parent / "reference" / "answers.json").read_text("utf-8"))


def cases(kind):
    return pytest.mark.parametrize("r", ANSWERS[kind], ids=lambda r: f"{r['data']}: {r['formula']}")


def fit_of(r):
    return rk.lm(r["formula"], rk.load(r["data"]), weights=r.get("weights"))


def agree(ours, theirs, rtol=1e-8, atol=1e-12):
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    assert ours.shape == theirs.shape
    np.testing.assert_allclose(ours, theirs, rtol=rtol, atol=atol)


REAL = json.loads((Path(__file__).parent / "reference" / "real_data.json").read_bytes())


def real_fit(r, **options):
    """A fit to one of R's own tables, from reference/write_real_data.R."""
    estimator, *arguments = r["call"]
    return getattr(rk, estimator)(r["formula"], REAL["tables"][r["data"]], *arguments, **options)
