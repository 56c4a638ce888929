"""Do neighbouring errors go together? The test is Durbin and Watson's, and the repair AR(1)."""

import numpy as np

from regkit.advice.suspects.suspect import Suspect
from regkit.advice.trial import Trial
from regkit.diagnostics.independence import beta_tails

LEAST_CORRELATION = 0.15
POSITIVE_SHARE = 0.8  # of the test's level, as positive correlation is far the commoner


def autocorrelation(work: Trial) -> Suspect:
    d = np.sum(np.diff(work.e) ** 2) / work.rss
    phi = float(np.clip(work.e[1:] @ work.e[:-1] / work.rss, -0.99, 0.99))
    below, above = beta_tails(d, work.Q)
    p = min(below / POSITIVE_SHARE, above / (1 - POSITIVE_SHARE))
    first_row = np.sqrt(1 - phi**2)
    repaired = work.changed(lambda a: np.concatenate([first_row * a[:1], a[1:] - phi * a[:-1]]))
    gain = work.gain_from(repaired) + np.log(first_row) - work.charge(1)
    matters = abs(phi) > LEAST_CORRELATION
    return Suspect("autocorrelation", p, gain, matters, repaired.itself, {"phi": phi, "d": d})
