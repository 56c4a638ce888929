"""Revision cards for lesson 19."""

from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, judgement, topic


@topic("19")
def huber_weight(rng: Generator) -> Card:
    s = int(rng.integers(20, 60)) / 10
    e = int(rng.integers(12, 40)) * int(rng.choice([-1, 1]))
    u = abs(e) / s
    return calculation(
        f"A Huber fit with k = 1.345 has scale {s}. What weight does a residual of {e} get?",
        1.345 / u,
        f"It is {abs(e)}/{s} = {u:.3g} scales out, which is beyond k. So its weight is "
        f"1.345/{u:.3g} = {1.345 / u:.3g}.",
        (1.345 / abs(e), "Divide the residual by the scale first."),
        (1 / u, "That is 1/|u|. The pull is capped at k, so the weight is k/|u|."),
        (-1.345 / u, "A weight is never negative. Use the size of the residual."),
        (1.345, "That is the size of its pull ψ. The weight is ψ/u."),
    )


@topic("19")
def mad_scale(rng: Generator) -> Card:
    a, b, c, d = sorted(int(size) for size in rng.choice(range(1, 13), 4, replace=False))
    wild = int(rng.integers(60, 100))
    return calculation(
        f"A line leaves the residuals {-c}, {a}, {wild}, {-d} and {b}. What is their robust "
        "scale, from the median absolute deviation about zero?",
        c / 0.6745,
        f"The middle size is {c}, and {c}/0.6745 = {c / 0.6745:.3g}. That estimates σ if the "
        "errors are normal.",
        (c, "That is the median size. Divide it by 0.6745."),
        (a / 0.6745, "Drop the signs before you take the median."),
        ((a + b + c + d + wild) / 5 / 0.6745, "Use the median size. One wild row inflates a mean."),
    )


@topic("19")
def which_fits_resist(rng: Generator) -> Card:
    signs = {
        "both": "Both resist odd responses at ordinary values of the predictor.",
        "MM only": "Huber caps the residual's pull but not the leverage, so far-out rows capture "
        "it. MM starts from a search that a small minority cannot mislead.",
        "neither": "No method resists a majority: it takes those rows for the pattern.",
    }
    n = 10 * int(rng.integers(6, 20))
    few = int(rng.integers(3, 7))
    stories = {
        "both": f"{few} have ordinary values of x, and responses that are far too large",
        "MM only": f"{few} lie together at a very extreme x, far off the line of the rest",
        "neither": f"{n * 7 // 10} lie along a quite different line, because of a faulty meter",
    }
    answer = str(rng.choice(list(stories)))
    text = (
        f"Of {n} rows, {stories[answer]}. Which of Huber's fit and MM will stay close to the line "
        "of the other rows?"
    )
    return judgement(text, answer, signs[answer], signs)
