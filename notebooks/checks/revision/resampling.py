"""Revision cards for lesson 20."""

from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, judgement, topic


@topic("20")
def left_out_of_a_resample(rng: Generator) -> Card:
    n = int(rng.integers(10, 41))
    rare = int(rng.integers(2, 5))
    one_draw = (n - rare) / n
    chance = one_draw**n
    return calculation(
        f"Of {n} rows, {rare} belong to a rare group. What is the chance that a resample of cases "
        "holds no row of that group?",
        chance,
        f"All {n} draws must avoid them, so it is ({n - rare}/{n})^{n} = {chance:.3g}.",
        (one_draw, f"That is for one draw. A resample makes {n}."),
        (1 - chance, "That is the chance that it holds at least one."),
        ((1 - 1 / n) ** n, f"That is for one given row. Each draw must avoid all {rare}."),
    )


@topic("20")
def percentile_rank(rng: Generator) -> Card:
    repeats = 200 * int(rng.integers(2, 11)) - 1
    level = int(rng.choice([80, 90, 95]))
    tail = (100 - level) / 200
    rank = round(tail * (repeats + 1))
    return calculation(
        f"You sort {repeats:,} bootstrap slopes from the smallest up. Counting from 1, which of "
        f"them is the lower end of the {level}% percentile interval?",
        rank,
        f"Each tail holds {tail:.1%}, and {tail:g} × ({repeats:,} + 1) = {rank}.",
        (2 * rank, f"The {100 - level}% left outside is shared between two tails."),
        (repeats + 1 - rank, "That is the upper end."),
    )


@topic("20")
def way_to_resample(rng: Generator) -> Card:
    recipes = {
        "cases": "draws whole rows with replacement, so X changes",
        "residuals": "keeps X, and lets any row take any row's residual",
        "wild": "keeps X, and keeps the size of each row's own residual",
        "parametric": "keeps X, and draws new errors from the model's own distribution",
    }
    needs = {
        "cases": "show how much the slope depends on which rows happened to be sampled",
        "residuals": "keep X, assume one distribution for all the errors, and keep its skew",
        "wild": "keep X, and allow for a variance that changes in an unknown way",
        "parametric": "keep X, and see what would happen if the errors were exactly normal",
    }
    method = str(rng.choice(list(needs)))
    rows = int(rng.integers(40, 200))
    return judgement(
        f"You bootstrap an ordinary fit to {rows} independent rows. You want to {needs[method]}. "
        "Which method suits?",
        method,
        f'The method "{method}" {recipes[method]}.',
        {name: f"That method {recipe}." for name, recipe in recipes.items()},
    )
