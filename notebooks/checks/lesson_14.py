"""What the exercises of lesson 14 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def memory() -> Numbers:
    phi, sigma = 0.8, 5
    correlation, shock = phi**6, sigma * np.sqrt(1 - phi**2)
    return Numbers(
        [correlation, shock],
        hint="Errors m steps apart have correlation φ^m, and a shock has variance σ²(1 - φ²).",
        why="Each month inherits most of its error, so the fresh shock is smaller than σ.",
        slips=[
            Slip([correlation, shock**2], "That is the shock's variance. Take its square root."),
            Slip(
                [correlation, sigma * (1 - phi**2)],
                "1 - φ² multiplies the variance. The standard deviation needs its square root.",
            ),
            Slip(
                [correlation, sigma],
                "σ belongs to the whole error, most of which is inherited. The shock is smaller.",
            ),
            Slip(
                [correlation, sigma / np.sqrt(1 - phi**2)],
                "Dividing goes from the shock to the whole error. Here you need to multiply.",
            ),
            Slip([phi**5, shock], "Six months apart is six steps, so φ is applied six times."),
        ],
    )


def name_the_process() -> Choice:
    return Choice(
        "AR(1) negative",
        hint="Count the large spikes in the PACF, and note which way they point.",
        why="One partial spike means one step of memory, and powers of a negative φ alternate.",
        slips=[
            Slip(
                "independent",
                "Independent errors keep nearly every spike within the dashed lines. The first "
                "few here are far outside.",
            ),
            Slip(
                "AR(1) positive",
                "A positive φ gives an ACF that starts above zero and fades. Look at lag 1.",
            ),
            Slip(
                "AR(2)",
                "The ACF at lag 2 is large, but that can be an echo of lag 1. A direct link "
                "would show as a second large spike in the PACF.",
            ),
        ],
    )


def write_whiten() -> Function:
    def surprise(y: np.ndarray, phi: float) -> np.ndarray:
        return y[1:] - phi * y[:-1]

    def scaled(y: np.ndarray, phi: float) -> np.ndarray:
        return surprise(y, phi) / np.sqrt(1 - phi**2)

    def by_cholesky(y: np.ndarray, phi: float) -> np.ndarray:
        time = np.arange(len(y))
        return np.linalg.solve(np.linalg.cholesky(phi ** abs(time[:, None] - time)), y)

    rng = np.random.default_rng(14)
    return Function(
        by_cholesky,
        cases=[(rng.normal(size=n), phi) for n, phi in [(8, 0.9), (15, -0.4)]],
        hint="y[1:] - phi * y[:-1] holds the surprises. Rescale them, and put y[0] in front.",
        why="That matches the Cholesky factor exactly, with no matrix in sight.",
        slips=[
            Slip(scaled, "The first value is missing. Keep y[0] as it is, in front of the rest."),
            Slip(
                lambda y, phi: np.append(y[0], surprise(y, phi)),
                "The surprises vary less than the first value does. Divide them by √(1 - φ²).",
            ),
            Slip(
                lambda y, phi: np.append(y[0], surprise(y, phi) / (1 - phi**2)),
                "You divided by 1 - φ², which is a ratio of variances. Use its square root.",
            ),
            Slip(
                lambda y, phi: np.append(y[0], surprise(y, phi)) / np.sqrt(1 - phi**2),
                "You rescaled the first value too. It already has the right variance.",
            ),
            Slip(
                lambda y, phi: np.append(y[0], scaled(y[::-1], phi)[::-1]),
                "The slices are swapped: y[1:] is this year, and y[:-1] is the year before.",
            ),
        ],
    )


def unemployment() -> Numbers:
    def p_values(response: str, method: str = "REML") -> list[float]:
        formula, data = f"{response} ~ year", rk.load("divusa")
        fits = rk.lm(formula, data), rk.ar1(formula, data, time="year", method=method)
        return [float(fit.table()["p"]["year"]) for fit in fits]

    return Numbers(
        p_values("unemployed"),
        hint='Fit "unemployed ~ year" with rk.lm, and then with rk.ar1 and time="year".',
        why="Allow for the memory, and there is no clear evidence of a trend.",
        slips=[
            Slip(p_values("unemployed", "ML"), "The second comes from ML. Use REML, the default."),
            Slip(p_values("divorce"), "Those are for the divorce rate. Change the response."),
            Slip(
                p_values("unemployed")[::-1],
                "Those are the other way round. The ordinary fit is the more confident one.",
            ),
        ],
    )


def factory() -> Numbers:
    def fit(terms: str) -> rk.Fit:
        return rk.lm(f"stack.loss ~ {terms}", rk.load("stackloss"))

    test = rk.durbin_watson(fit("Air.Flow + Water.Temp"))
    return Numbers(
        test.statistic,
        hint="Fit the model with rk.lm, give the fit to rk.durbin_watson, and take .statistic.",
        why="It is below 2, but these residuals are far less streaky than the divorce ones.",
        slips=[
            Slip(test.p, "That is the p-value. The question asks for d, which is .statistic."),
            Slip(
                rk.acf(fit("Air.Flow + Water.Temp"), 1).iloc[0],
                "That is the lag-1 correlation. d is roughly twice (1 minus that).",
            ),
            Slip(
                rk.durbin_watson(fit("1")).statistic,
                "That tests the response about its mean. Test the residuals of the model.",
            ),
            Slip(
                rk.durbin_watson(fit(".")).statistic,
                "That model has acid concentration in it too. Use just the two inputs.",
            ),
        ],
    )
