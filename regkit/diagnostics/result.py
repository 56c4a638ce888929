"""The result that every hypothesis test returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from regkit.display import Block, number, p_value
from regkit.habits import ON_A_TEST, Result


def evidence(p: float, of: str) -> str:
    """Read a p-value in words. A test that does not reject never clears an assumption."""
    strength = (
        "Strong" if p < 0.001 else "Clear" if p < 0.01 else "Some" if p < 0.05 else "No clear"
    )
    return f"{strength} evidence {of}."


@dataclass(frozen=True, repr=False)
class HypothesisTest(Result):
    """`df` is a number, a pair for an F test, or None. `sentence` reads the result."""

    name: str
    statistic: float
    df: int | tuple[int, int] | None
    p: float
    sentence: str

    _spellings = ON_A_TEST

    def _blocks(self) -> Sequence[Block]:
        dfs = () if self.df is None else self.df if isinstance(self.df, tuple) else (self.df,)
        on = f" on {' and '.join(f'{df:,}' for df in dfs)} df" if dfs else ""
        p = ("p " if self.p < 1e-4 else "p = ") + p_value(self.p)
        digits = 7 if abs(self.statistic) >= 25 else 5
        return [f"{self.name} = {number(self.statistic, digits)}{on}, {p}", self.sentence]
