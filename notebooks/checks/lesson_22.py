"""What the exercises of lesson 22 expect. The worked solutions are in the notebook."""

from functools import partial

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def school_trial() -> Numbers:
    def pair(design_effect: float) -> list[float]:
        return [design_effect**0.5, 1000 / design_effect]

    effect = 1 + 24 * 0.15
    return Numbers(
        pair(effect),
        hint="The design effect is 1 + (m − 1)ρ, where m is the size of a class. It multiplies "
        "the variance, and divides the number of pupils.",
        why="A mild correlation does great harm when the groups are large.",
        slips=[
            Slip(
                [effect, 1000 / effect],
                "The design effect multiplies the variance. For the standard error, take its root.",
            ),
            Slip(
                [effect**0.5, 1000 / effect**0.5],
                "The factor is right. Divide the pupils by the design effect, and not by its root.",
            ),
            Slip(
                [effect**0.5, 40 / effect],
                "The factor is right. Divide the 1,000 pupils, and not the 40 classes.",
            ),
            Slip(
                [effect**0.5, 25 / effect],
                "The factor is right, but that is what one class is worth. There are 40 of them.",
            ),
            Slip(pair(1 + 39 * 0.15), "m is the number of pupils in a class, 25, and not 40."),
            Slip(pair(1 + 25 * 0.15), "Each pupil has 24 classmates. Use m − 1, and not m."),
            Slip(pair(24 * 0.15), "The design effect starts from 1. It is 1 + (m − 1)ρ."),
            Slip(
                pair(1 - 0.15),
                "1 − ρ is for a predictor that varies within groups. A whole class has one book.",
            ),
            Slip(pair(25), "That counts a class as one pupil, which is right only when ρ is 1."),
        ],
        names=["factor", "effective"],
    )


def eye_drops() -> Choice:
    return Choice(
        "too wide",
        hint="Does the drop vary between patients, like sex, or within each of them, like age?",
        why="A patient's own level cancels from the comparison, yet OLS counts it as noise.",
        slips=[
            Slip(
                "too narrow",
                "That holds for a predictor that varies between groups. Here each patient has "
                "both drops. What happens to their own level when you subtract eye from eye?",
            ),
            Slip(
                "about right",
                "It would be if a patient's eyes were uncorrelated. They are alike, so part of "
                "the noise that OLS counts is shared by both sides of the comparison.",
            ),
            Slip(
                "off centre",
                "Correlated errors leave the estimate unbiased. It is the width that goes wrong.",
            ),
        ],
        wordings={
            "too wide": "wide; wider; too large; too big; too long; conservative",
            "too narrow": "narrow; narrower; too small; too short; overconfident",
            "off centre": "off center; biased; shifted",
        },
    )


def _clustered_se(
    X: np.ndarray, y: np.ndarray, group: np.ndarray, factor: float | None = None
) -> np.ndarray:
    n, p = X.shape
    labels = np.unique(group)
    if factor is None:
        factor = len(labels) / (len(labels) - 1) * (n - 1) / (n - p)
    bread = np.linalg.inv(X.T @ X)
    e = y - X @ bread @ X.T @ y
    totals = np.array([X[group == label].T @ e[group == label] for label in labels])
    return np.sqrt(np.diag(factor * bread @ totals.T @ totals @ bread))


def write_clustered() -> Function:
    def for_groups(group: np.ndarray) -> float:
        count = len(np.unique(group))
        return count / (count - 1)

    def for_rows(X: np.ndarray) -> float:
        return (len(X) - 1) / (len(X) - X.shape[1])

    def row_by_row(X: np.ndarray, y: np.ndarray, group: np.ndarray) -> np.ndarray:
        return _clustered_se(X, y, np.arange(len(y)), for_groups(group) * for_rows(X))

    rng = np.random.default_rng(22)
    cases = []
    for n, p, count in [(20, 2, 4), (30, 3, 6)]:
        X = np.column_stack([np.ones(n), rng.normal(size=(n, p - 1))])
        group = rng.integers(count, size=n)
        cases.append((X, rng.normal(size=count)[group] + rng.normal(size=n), group))
    return Function(
        _clustered_se,
        cases=cases,
        hint="Follow the loop in the lesson, but work out the residuals, n, p and G from the "
        "arguments. The filling starts as np.zeros((p, p)).",
        why="Add within each group, and square afterwards: that keeps the correlations.",
        slips=[
            Slip(
                partial(_clustered_se, factor=1),
                "The sandwich is right. Now multiply it by G/(G − 1) × (n − 1)/(n − p).",
            ),
            Slip(
                lambda X, y, group: _clustered_se(X, y, group, for_groups(group)),
                "You have G/(G − 1). The factor also holds (n − 1)/(n − p).",
            ),
            Slip(
                lambda X, y, group: _clustered_se(X, y, group, for_rows(X)),
                "You have (n − 1)/(n − p). The factor also holds G/(G − 1).",
            ),
            Slip(
                partial(_clustered_se, factor=27 / 26 * 107 / 105),
                "That is the factor for the 27 children. Work out G, n and p from the arguments.",
            ),
            Slip(
                lambda X, y, group: _clustered_se(X, y, group, len(X) / (len(X) - X.shape[1])),
                "Your G counts rows. Count the groups, with len(np.unique(group)).",
            ),
            Slip(
                lambda X, y, group: _clustered_se(
                    X, y, group, (for_groups(group) * for_rows(X)) ** 2
                ),
                "The factor multiplies the covariance. Put it inside the square root.",
            ),
            Slip(
                lambda X, y, group: _clustered_se(X, y, group) ** 2,
                "Those are the variances. Take their square roots.",
            ),
            Slip(
                row_by_row,
                "You squared each row's pull. Add up a group's rows first, and square the total.",
            ),
        ],
    )


def surveys() -> Numbers:
    words = rk.lm("vocab ~ educ + year", rk.load("gssvocab"))
    clustered = words.table(cov=rk.clustered("year"))["se"]
    ratio = clustered / words.se
    return Numbers(
        ratio["year"],
        hint='words.table(cov=rk.clustered("year")) has the clustered errors in its column "se", '
        "and words.se has the classical ones.",
        why="A trend over 20 surveys rests on 20 points, however many people each one asked.",
        slips=[
            Slip(1 / ratio["year"], "That is upside down. Put the clustered error on top."),
            Slip(ratio["year"] ** 2, "That is the ratio of the variances. Take its root."),
            Slip(ratio["educ"], "That is the ratio for educ. Read the row for year."),
            Slip(clustered["year"], "That is the clustered error. Divide it by the classical one."),
            Slip(
                words.table(cov="HC3").loc["year", "se"] / words.se["year"],
                'That is HC3, which takes the rows to be independent. Use rk.clustered("year").',
            ),
        ],
    )


def momentum() -> Numbers:
    def phi(response: str, method: str) -> np.ndarray:
        fit = rk.ar(f"{response} ~ year", rk.load("divusa"), 2, time="year", method=method)
        return np.asarray(fit.phi)

    def regrouped(coefficients: np.ndarray) -> list[float]:
        return [coefficients.sum(), -coefficients[1]]

    found = phi("unemployed", "ML")
    return Numbers(
        regrouped(found),
        hint='Call rk.ar with order=2 and method="ML". Then regroup its two coefficients, as the '
        "lesson did with 1.267 and −0.347.",
        why="The sum says how slowly an error fades, and −φ₂ is its momentum.",
        slips=[
            Slip(found, "Those are φ₁ and φ₂ themselves. Regroup them into a level and a change."),
            Slip(
                [found.sum(), found[1]],
                "The level is right. A change is last year less the year before, so its share is "
                "−φ₂.",
            ),
            Slip([found[0], -found[1]], "The change is right. The level's share is φ₁ + φ₂."),
            Slip(
                [found[0] - found[1], -found[1]],
                "φ₂ is already negative, so add it to φ₁ to get the level's share.",
            ),
            Slip(
                regrouped(phi("unemployed", "REML")),
                'That is by REML, which is the default. Add method="ML".',
            ),
            Slip(
                regrouped(phi("divorce", "ML")),
                "Those belong to divorce. Make unemployed the response.",
            ),
        ],
        names=["level", "change"],
    )
