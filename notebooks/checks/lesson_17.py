"""What the exercises of lesson 17 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def two_judges() -> Numbers:
    n, added, ratio = 200, 3, 500 / 530
    gain, prices = n * np.log(ratio), np.array([2, np.log(n)])
    return Numbers(
        gain + added * prices,
        hint="-2 log L changes by n log(new RSS / old RSS). Then add the price of each column.",
        why="The same gain is worth AIC's price and not BIC's.",
        slips=[
            Slip(gain + prices, "You charged for one column, and three were added."),
            Slip(-gain - added * prices, "That is smaller minus larger. Subtract the other way."),
            Slip(-gain + added * prices, "A lower RSS lowers -2 log L: the ratio is new over old."),
            Slip(added * prices, "Those are the prices alone. Add the change in -2 log L."),
            Slip(np.log(ratio) + added * prices, "Multiply the log of the ratio by n."),
            Slip(
                n * np.log10(ratio) + added * np.array([2, np.log10(n)]),
                "Those logs are to base 10. Use the natural log, np.log.",
            ),
        ],
    )


def too_few() -> Choice:
    return Choice(
        "A",
        hint="A model that lacks a real input cannot fit even the rows that it has seen.",
        why="Both of its errors are high, and both fall when more inputs come in.",
        slips=[
            Slip("B", "B predicts new rows best, and adding inputs to it only does harm."),
            Slip("C", "C has more inputs than B and predicts worse, so it has too many."),
            Slip("D", "D fits its own rows best and new rows badly. That is too many inputs."),
        ],
    )


def write_round() -> Function:
    def squares(X: np.ndarray, y: np.ndarray, fit_on: np.ndarray) -> np.ndarray:
        return (y - X @ np.linalg.lstsq(X[fit_on], y[fit_on], rcond=None)[0]) ** 2

    def rest(y: np.ndarray, out: np.ndarray) -> np.ndarray:
        return np.setdiff1d(np.arange(len(y)), out)

    def held_out(X: np.ndarray, y: np.ndarray, out: np.ndarray) -> np.ndarray:
        return squares(X, y, rest(y, out))[out]

    rng = np.random.default_rng(17)
    return Function(
        lambda X, y, out: held_out(X, y, out).mean(),
        cases=[
            (rng.normal(1, 1, (n, p)), rng.normal(size=n), rng.permutation(n)[:d])
            for n, p, d in [(15, 2, 6), (30, 4, 18)]
        ],
        hint="np.delete(X, out, axis=0) gives the rows to fit on, and X[out] those to predict.",
        why="Average that over several random sets of d rows, and you have delete-d.",
        slips=[
            Slip(
                lambda X, y, out: squares(X, y, np.arange(len(y)))[out].mean(),
                "You fitted on every row, so the held-out rows helped to predict themselves.",
            ),
            Slip(
                lambda X, y, out: squares(X, y, rest(y, out))[rest(y, out)].mean(),
                "That is the training error. Measure the misses on the rows in out.",
            ),
            Slip(
                lambda X, y, out: squares(X, y, out)[rest(y, out)].mean(),
                "The two sets are swapped: out holds the rows to predict, not those to fit on.",
            ),
            Slip(lambda X, y, out: held_out(X, y, out).sum(), "That is the sum. Take the mean."),
            Slip(
                lambda X, y, out: np.sqrt(held_out(X, y, out).mean()),
                "That is the root of the mean squared error. Leave it squared.",
            ),
        ],
    )


def leak() -> Choice:
    return Choice(
        "shortlist",
        hint="Which step looked at the responses of the 20?",
        why="The genes were picked partly because they matched the patients who then judged them.",
        slips=[
            Slip("impute", "Those values came from another study, and owe nothing to the 20."),
            Slip("split", "A random split is sound, but it came too late. What had used all 80?"),
            Slip("select", "Stepwise may overfit the 60, but it never saw the 20."),
        ],
    )


def savings() -> Numbers:
    table, formula = rk.load("savings"), "sr ~ pop15 + pop75 + dpi + ddpi"
    seen, unseen = rk.split(table, validation=0.3, seed=1)
    start = rk.lm(formula, seen)
    best = rk.best_subsets(start, criterion="bic").best
    leaky = rk.best_subsets(rk.lm(formula, table), criterion="bic").best
    error = rk.prediction_error(best, unseen)
    return Numbers(
        error.mse,
        hint='rk.best_subsets(fit, criterion="bic").best is a fit. Give it to rk.prediction_error.',
        why="The unseen countries had no say in the terms or in their coefficients.",
        slips=[
            Slip(error.rmse, "That is the root of the mean squared error. Use .mse."),
            Slip(best.rss / best.n, "That is the training error. Predict the unseen countries."),
            Slip(best.press / best.n, "That is leave-one-out on the countries that chose it."),
            Slip(
                rk.prediction_error(start, unseen).mse,
                "That is the model with all four inputs. Select first.",
            ),
            Slip(
                rk.prediction_error(leaky, unseen).mse,
                "That model was chosen and fitted on all 50 countries. Use only those in seen.",
            ),
        ],
    )
