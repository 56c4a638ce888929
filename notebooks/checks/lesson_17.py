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
            Slip(
                gain + prices,
                "You charged for one column, and three were added. Multiply each price by 3.",
            ),
            Slip(-gain - added * prices, "That is smaller minus larger. Subtract the other way."),
            Slip(-gain + added * prices, "A lower RSS lowers -2 log L: the ratio is new over old."),
            Slip(added * prices, "Those are the prices alone. Add the change in -2 log L."),
            Slip(np.log(ratio) + added * prices, "Multiply the log of the ratio by n."),
            Slip(
                n * np.log10(ratio) + added * np.array([2, np.log10(n)]),
                "Those logs are to base 10. Use the natural log, np.log.",
            ),
            Slip(
                gain + (added + 1) * prices,
                "You charged for four columns. Both models have the intercept, so charge for "
                "three.",
            ),
            Slip(
                gain - added * prices,
                "You subtracted the prices. The larger model pays them, so add.",
            ),
            Slip(
                [gain, gain],
                "That is the change in -2 log L alone. Add the price of three columns.",
            ),
            Slip(
                -30 + added * prices,
                "You used the change in RSS itself. Use n log(new RSS / old RSS).",
            ),
            Slip(
                gain / 2 + added * prices,
                "That is the change in -log L. The scores use -2 log L, so double it.",
            ),
            Slip(
                2 * gain + added * prices,
                "n log(new RSS / old RSS) is the change in -2 log L already. Do not double it.",
            ),
            Slip(
                gain + added * np.array([2, np.log10(n)]),
                "BIC's price is the natural log of n. Use np.log.",
            ),
            Slip(
                gain + added * np.array([2, 2 * np.log(n)]),
                "BIC's log n takes the place of AIC's 2. Do not use both.",
            ),
            Slip(
                gain + added * np.array([1, np.log(n)]), "AIC charges 2 for each column, and not 1."
            ),
            Slip(
                abs(gain + added * prices),
                "Keep the signs: a score that falls has a negative change.",
            ),
        ],
        names=["aic", "bic"],
        also=[n * round(np.log(ratio), places) + added * prices for places in (3, 4)],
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
                "You fitted on every row, so the held-out rows helped to predict themselves. Fit "
                "on the others only.",
            ),
            Slip(
                lambda X, y, out: squares(X, y, rest(y, out))[rest(y, out)].mean(),
                "That is the training error. Measure the errors on the rows in out.",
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
            Slip(
                lambda X, y, out: squares(X, y, out)[out].mean(),
                "You fitted on the rows in out. Fit on all the others.",
            ),
            Slip(
                lambda X, y, out: squares(X, y, rest(y, out)).mean(),
                "That averages over every row. Use only those in out.",
            ),
            Slip(
                lambda X, y, out: held_out(X, y, out).sum() / len(y),
                "You divided by n. Divide by the number of rows in out.",
            ),
            Slip(
                lambda X, y, out: held_out(X, y, out).sum() / (len(out) - X.shape[1]),
                "The held-out rows lose no degrees of freedom. Take the plain mean.",
            ),
            Slip(
                lambda X, y, out: held_out(X, y, out).sum() / (len(out) - 1),
                "You divided by d - 1. Take the plain mean.",
            ),
            Slip(
                lambda X, y, out: np.sqrt(held_out(X, y, out)).mean(),
                "That is the mean absolute error. Square the errors.",
            ),
            Slip(
                lambda X, y, out: squares(X, y, ~out)[out].mean(),
                "out holds positions, and ~ flips only True and False. Use np.delete.",
            ),
            Slip(
                lambda X, y, out: squares(X, y, -out)[out].mean(),
                "In Python, a minus sign counts from the end, and drops nothing. Use np.delete.",
            ),
            Slip(held_out, "Those are the separate squared errors. Take their mean."),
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
        wordings={
            "shortlist": "short list; screening; 10 genes; ten genes; most correlated; step 2; "
            "second step",
            "impute": "imputation; fill gaps; step 1; first step",
            "split": "splitting; set aside; step 3; third step",
            "select": "stepwise; step 4; fourth step; last step",
        },
    )


def savings() -> Numbers:
    table, formula = rk.load("savings"), "sr ~ pop15 + pop75 + dpi + ddpi"
    seen, unseen = rk.split(table, validation=0.3, seed=1)
    start = rk.lm(formula, seen)
    best = rk.best_subsets(start, criterion="bic").best
    leaky = rk.best_subsets(rk.lm(formula, table), criterion="bic").best
    error = rk.prediction_error(best, unseen)
    refitted = rk.lm(best.formula, unseen)
    return Numbers(
        error.mse,
        hint='rk.best_subsets(fit, criterion="bic").best is a fit. Give it to rk.prediction_error.',
        why="The unseen countries had no say in the terms or in their coefficients.",
        slips=[
            Slip(error.rmse, "That is the root of the mean squared error. Use .mse."),
            Slip(best.rss / best.n, "That is the training error. Predict the unseen countries."),
            Slip(
                best.press / best.n,
                "That is leave-one-out on the countries that chose it. Predict the unseen ones.",
            ),
            Slip(
                rk.prediction_error(start, unseen).mse,
                "That is the model with all four inputs. Select first.",
            ),
            Slip(
                rk.prediction_error(leaky, unseen).mse,
                "That model was fitted on all 50 countries. Use only those in seen.",
            ),
            Slip(
                error.mse * len(unseen), "That is the sum of the squared errors. Take their mean."
            ),
            Slip(best.sigma**2, "That is σ̂² on the seen countries. Predict the unseen ones."),
            Slip(
                refitted.rss / refitted.n,
                "You refitted on the unseen countries. Keep the coefficients from the seen ones.",
            ),
            Slip(
                rk.prediction_error(best, table).mse,
                "That predicts all 50 countries. Use only those in unseen.",
            ),
        ],
        held_in="mse",
    )
