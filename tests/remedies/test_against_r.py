import numpy as np
from r_answers import agree, cases, fit_of

import regkit as rk


@cases("diagnostics")
def test_boxcox(r):
    result = rk.boxcox(fit_of(r))
    agree(result.estimate, r["boxcox"], rtol=0, atol=1e-6)
    agree(result.loglik(0.5), r["loglik_half"])


@cases("box_tidwell")
def test_box_tidwell(r):
    ours, theirs = rk.box_tidwell(fit_of(r), r["terms"]), np.array(r["result"])
    agree(ours["power"], theirs[:, 0], rtol=0, atol=1e-4)
    agree(ours[["statistic", "p"]], theirs[:, 1:])


@cases("stepwise")
def test_step_chooses_what_r_chooses(r):
    for way, theirs in r["chosen"].items():
        ours = rk.step(fit_of(r), **{"criterion" if way == "bic" else "direction": way})
        agree([ours.rss, ours.p, len(ours.path) - 1], [theirs["rss"], theirs["p"], theirs["moves"]])


@cases("subsets")
def test_best_subsets_match_leaps(r):
    agree(rk.best_subsets(fit_of(r)).table["rss"].loc[1:], r["rss"])
