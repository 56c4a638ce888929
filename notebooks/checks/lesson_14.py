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
                "σ belongs to the whole error, most of which is inherited. The shock is smaller. "
                "Multiply σ by the root of 1 - φ².",
            ),
            Slip(
                [correlation, sigma / np.sqrt(1 - phi**2)],
                "Dividing goes from the shock to the whole error. Here you need to multiply.",
            ),
            Slip([phi**5, shock], "Six months apart is six steps, so φ is applied six times."),
            Slip([phi**7, shock], "That is seven steps. Six months apart is φ to the power 6."),
            Slip([phi, shock], "That is the correlation one month apart. Raise it to the power 6."),
            Slip([phi * 6, shock], "You multiplied φ by 6. Raise it to the power 6, with **."),
            Slip([phi / 6, shock], "You divided φ by 6. Raise it to the power 6."),
            Slip([phi**12, shock], "That is the square of the correlation. Use φ to the power 6."),
            Slip(
                [sigma**2 * correlation, shock],
                "That is the covariance. The correlation has no σ² in it.",
            ),
            Slip([correlation, sigma * np.sqrt(1 - phi)], "φ must be squared: the root of 1 - φ²."),
            Slip(
                [correlation, sigma * (1 - phi)],
                "Variances add, and standard deviations do not. Multiply σ by the root of 1 - φ².",
            ),
            Slip(
                [correlation, np.sqrt(sigma * (1 - phi**2))],
                "σ is a standard deviation. Square it before it goes under the root.",
            ),
            Slip(
                [correlation, sigma * phi],
                "That is the inherited part. The shock is the rest: σ times the root of 1 - φ².",
            ),
        ],
        names=["correlation", "shock"],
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
        wordings={
            "AR(1) negative": "AR(1) neg; AR(1) phi < 0; AR(1) φ < 0; negative autocorrelation; "
            "negative first order; negative lag 1",
            "AR(1) positive": "AR(1) pos; AR(1) phi > 0; AR(1) φ > 0; positive autocorrelation; "
            "positive first order; positive lag 1",
            "AR(2)": "second order",
            "independent": "independence; white noise; iid; uncorrelated; no correlation; no "
            "autocorrelation",
        },
    )


def write_whiten() -> Function:
    def surprise(y: np.ndarray, phi: float) -> np.ndarray:
        return y[1:] - phi * y[:-1]

    def scaled(y: np.ndarray, phi: float) -> np.ndarray:
        return surprise(y, phi) / np.sqrt(1 - phi**2)

    def in_place(y: np.ndarray, phi: float) -> np.ndarray:
        for i in range(1, len(y)):
            y[i] = (y[i] - phi * y[i - 1]) / np.sqrt(1 - phi**2)
        return y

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
                "You rescaled the first value too. It already has the right variance. Keep it as "
                "it is.",
            ),
            Slip(
                lambda y, phi: np.append(y[0], scaled(y[::-1], phi)[::-1]),
                "The slices are swapped: y[1:] is this year, and y[:-1] is the year before.",
            ),
            Slip(
                surprise,
                "The first value is missing, and the rest are not rescaled. Divide by √(1 - φ²), "
                "and put y[0] in front.",
            ),
            Slip(
                lambda y, phi: by_cholesky(y, phi) * np.sqrt(1 - phi**2),
                "That does whiten, but to the shocks' variance. To match the lesson, keep y[0] "
                "as it is and divide the rest by √(1 - φ²).",
            ),
            Slip(
                lambda y, phi: np.append(y[0], surprise(y, phi) * np.sqrt(1 - phi**2)),
                "You multiplied by √(1 - φ²). Divide by it.",
            ),
            Slip(
                lambda y, phi: np.append(y[0], scaled(y, -phi)),
                "You added φ times the last value. Subtract it.",
            ),
            Slip(
                lambda y, phi: np.append(y[0], surprise(y, phi) / np.sqrt(1 - phi)),
                "φ must be squared under the root.",
            ),
            Slip(
                lambda y, phi: np.append(scaled(y, phi), y[0]),
                "The first value is at the end. Put it in front.",
            ),
            Slip(
                lambda y, phi: np.append(0, scaled(y, phi)),
                "The first value should be y[0], and not 0.",
            ),
            Slip(
                lambda y, phi: np.append(y[0], np.diff(y) / np.sqrt(1 - phi**2)),
                "You subtracted the whole of the last value. Subtract φ times it.",
            ),
            Slip(
                lambda y, phi: np.append(y[0] * np.sqrt(1 - phi**2), scaled(y, phi)),
                "You shrank the first value as well as rescaling the rest. Keep y[0] as it is.",
            ),
            Slip(
                in_place,
                "Your loop subtracts values that it has already whitened. Read from y, and write "
                "to a copy.",
            ),
        ],
    )


def unemployment() -> Numbers:
    def p_values(
        response: str, method: str = "REML", column: str = "p", row: int = 1
    ) -> list[float]:
        formula, data = f"{response} ~ year", rk.load("divusa")
        fits = rk.lm(formula, data), rk.ar1(formula, data, time="year", method=method)
        return [float(fit.table()[column].iloc[row]) for fit in fits]

    return Numbers(
        p_values("unemployed"),
        hint='Fit "unemployed ~ year" with rk.lm, and then with rk.ar1 and time="year".',
        why="Allow for the memory, and there is no clear evidence of a trend.",
        slips=[
            Slip(p_values("unemployed", "ML"), "The second comes from ML. Use REML, the default."),
            Slip(p_values("divorce"), "Those are for the divorce rate. Change the response."),
            Slip(
                p_values("unemployed")[::-1],
                "Those are the other way round. The ordinary fit is the more confident one. Put "
                "its p-value first.",
            ),
            Slip(
                p_values("unemployed", row=0), "Those are for the intercept. Read the row for year."
            ),
            Slip(
                p_values("unemployed", column="t"), "Those are the t statistics. Read the column p."
            ),
            Slip(
                p_values("unemployed", column="estimate"),
                "Those are the slopes. Read the column p.",
            ),
            Slip(
                p_values("unemployed", column="se"),
                "Those are the standard errors. Read the column p.",
            ),
            Slip(
                np.array(p_values("unemployed")) / 2,
                "Those are one-sided. Give the two-sided p-values from the table.",
            ),
            Slip(
                [p_values("unemployed")[0]] * 2, "Both come from OLS. Fit the second with rk.ar1."
            ),
        ],
        names=["ordinary", "ar1"],
        held_in="p.year",
    )


def factory() -> Numbers:
    def fit(terms: str) -> rk.Fit:
        return rk.lm(f"stack.loss ~ {terms}", rk.load("stackloss"))

    test = rk.durbin_watson(fit("Air.Flow + Water.Temp"))
    studentised = fit("Air.Flow + Water.Temp").rstudent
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
            Slip(
                rk.durbin_watson(fit("Air.Flow")).statistic,
                "That model leaves out Water.Temp. Use both inputs.",
            ),
            Slip(
                rk.durbin_watson(fit("Water.Temp")).statistic,
                "That model leaves out Air.Flow. Use both inputs.",
            ),
            Slip(
                2 * (1 - rk.acf(fit("Air.Flow + Water.Temp"), 1).iloc[0]),
                "2(1 - r) is only an approximation to d. Use rk.durbin_watson.",
            ),
            Slip(
                rk.durbin_watson(rk.lm("divorce ~ year", rk.load("divusa"))).statistic,
                "That is for the divorce model. Fit the stack loss data.",
            ),
            Slip(
                4 - test.statistic,
                "That is 4 - d, which tests for negative correlation. Give d itself.",
            ),
            Slip(
                np.sum(np.diff(studentised) ** 2) / np.sum(studentised**2),
                "That uses the studentised residuals. d is made from the raw ones.",
            ),
        ],
        held_in="statistic",
    )
