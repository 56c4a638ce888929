"""A large fit is examined through a sample, which shows any fault that is big enough to matter.

A fault in a handful of rows could fall outside it, so `far_rows` looks at every row.
"""

from contextlib import suppress

import numpy as np

from regkit.errors import RegkitError
from regkit.models.fit import Fit
from regkit.models.refit import on_rows
from regkit.models.times import Timeline

MOST_WHOLE = 30_000  # rows
# Runs of neighbours keep the correlations, and runs from end to end cover a sorted file.
RUNS = 500
RUN_LENGTH = 40


def sample_of(fit: Fit, timeline: Timeline | None) -> Fit:
    if fit.n <= MOST_WHOLE:
        return fit
    order = timeline.order if timeline else np.arange(fit.n)
    if (blocks := fit.working.blocks) is not None:
        order = np.argsort(blocks, kind="stable")
    # One run starts at random in each stretch, so that no cycle in the rows can hide.
    stretches = np.linspace(0, fit.n, RUNS + 1).astype(int)
    starts = np.random.default_rng(0).integers(stretches[:-1], stretches[1:] - RUN_LENGTH)
    with suppress(RegkitError):  # a term may rest on a few rows, which the sample lacks
        return on_rows(fit, np.sort(order[starts[:, None] + np.arange(RUN_LENGTH)], axis=None))
    return fit
