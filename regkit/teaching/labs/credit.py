"""What one answer earns."""

from typing import Any

import numpy as np

from regkit.errors import RegkitError
from regkit.teaching.labs.items import Item, to_question
from regkit.teaching.questions import Verdict, WrongForm
from regkit.teaching.questions.comparing import rounds_to

# A key says which rules it was released under, so that marks once given never shift.
# 1: a list is right or wrong as a whole. 2: right comes first, and each number earns its share.
RULES = 2


def rules_of(key: dict[str, Any]) -> int:
    rules = key.get("rules", 1)
    if rules not in range(1, RULES + 1):
        raise RegkitError(f"This key comes from a newer regkit (rules {rules}). Update regkit.")
    return int(rules)


def judge(item: Item, answer: Any, rules: int) -> Verdict:
    question = to_question(item)
    try:
        verdict = question.judge(answer)
        if rules < 2 or item["kind"] != "numbers" or verdict.status != "wrong":
            return verdict
        given = np.atleast_1d(question.read(answer))
    except WrongForm:
        return verdict
    right = _right(given, np.atleast_1d(item["answer"]), item.get("tolerance", 1e-3))
    if right.all():
        return Verdict("right", question.why, 1.0)
    if np.isin(item["answer"], (0, 1)).all():  # ticks, most of which a list of zeros would match
        return verdict
    # In whole hundredths of a point, so that every sheet and platform shows the same total.
    share = round(item["points"] * float(right.mean()), 2) / (item["points"] or 1)
    return verdict._replace(credit=max(verdict.credit, share))


def _right(given: np.ndarray, target: np.ndarray, tolerance: float) -> np.ndarray:
    """-0.10 is right for -0.0962, and so is the 0.03 of a list that is given to two decimals."""
    with np.errstate(all="ignore"):
        right = rounds_to(given, target, tolerance)
        for decimals in (2, 3, 4):
            on_grid = np.isclose(given, given.round(decimals), rtol=0, atol=1e-12)
            rounded = on_grid & (abs(given - target) <= 0.500001 * 10.0**-decimals)
            two_figures = rounded & (abs(given) >= 0.999999 * 10.0 ** (1 - decimals))
            right |= two_figures
            if rounded.all() and two_figures.any():
                right |= given != 0
    return right
