"""The result that every hypothesis test returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from regkit.display import Block, number, p_value
from regkit.habits import ON_A_TEST, Result

SIGNIFICANT = 0.05  # the customary level of a test
STRENGTHS = {0.001: "Strong", 0.01: "Clear", SIGNIFICANT: "Some"}  # for a p below each


def evidence(p: float, of: str) -> str:
    """Read a p-value in words. A test that does not reject never clears an assumption."""
    for limit, strength in STRENGTHS.items():
        if p < limit:
            return f"{strength} evidence {of}."
    return f"No clear evidence {of}."


@dataclass(frozen=True, repr=False)
class HypothesisTest(Result):
    """The result of a test. Print it to read the numbers, and a sentence on what they mean.

    A small p is evidence against the assumption tested: "some" below 0.05, "clear" below 0.01 and
    "strong" below 0.001. A large p does not show that the assumption holds, and with many rows a
    negligible fault can have a tiny p. So look at the plot too.

    On a weighted or correlated fit, tests judge the whitened residuals. They then ask whether the
    weights or the covariance did their job.

    Parameters
    ----------
    name, statistic, df, p, sentence
        The function that runs the test fills these in.

    Attributes
    ----------
    name : str
        What the statistic is called.
    statistic, p : float
        Its value, and its p-value.
    df : int, pair or None
        The degrees of freedom: a pair for an F test, and None if the test has none.
    sentence : str
        The result in words.

    Examples
    --------
    >>> test = rk.ncv_test(rk.lm("dist ~ speed", rk.load("cars")))
    >>> print(round(test.p, 3), test.sentence)
    0.031 Some evidence that the variance changes with the fitted values.

    Lesson
    ------
    09-normality-wages
    """

    name: str
    statistic: float
    df: int | tuple[int, int] | None
    p: float
    sentence: str

    _spellings = ON_A_TEST

    def _blocks(self) -> Sequence[Block]:
        digits = 7 if abs(self.statistic) >= 25 else 5  # a large statistic keeps its decimals
        line = f"{self.name} = {number(self.statistic, digits)}"
        if isinstance(self.df, tuple):
            line += f" on {self.df[0]:,} and {self.df[1]:,} df"
        elif self.df is not None:
            line += f" on {self.df:,} df"
        p = p_value(self.p)
        line += f", p {p}" if p.startswith("<") else f", p = {p}"
        return [line, self.sentence]
