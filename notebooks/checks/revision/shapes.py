"""Revision cards for lessons 11 to 13."""

from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, topic


@topic("11")
def partial_residual(rng: Generator) -> Card:
    b, x = rng.integers(12, 60) / 10, rng.integers(3, 15)
    fitted, e = rng.integers(60, 140), rng.choice([-9, -7, -6, 5, 8, 11])
    return calculation(
        f"A row has y = {fitted + e} and fitted value {fitted}. Its x is {x}, and x has "
        f"coefficient {b}. What is its partial residual for x, before any centring?",
        e + b * x,
        f"The residual plus the term's own part: {e} + {b} × {x} = {e + b * x:.4g}.",
        (e, "That is the ordinary residual. Add back the part of the fit that x supplies."),
        (b * x - e, "A residual is observed minus fitted."),
        (fitted + e - b * x, "That takes x out of y. A partial residual takes out all but x."),
    )


@topic("11")
def box_tidwell_step(rng: Generator) -> Card:
    b, gamma = rng.integers(15, 60) / 10, rng.choice([-1, 1]) * rng.integers(6, 30) / 10
    return calculation(
        f"x has coefficient {b}. When x log x is added to the model, that new term has coefficient "
        f"{gamma}. What power of x does one Box-Tidwell step suggest?",
        1 + gamma / b,
        f"The added coefficient estimates β(λ − 1), so λ = 1 + {gamma}/{b} = {1 + gamma / b:.3g}.",
        (gamma / b, "That is the change in the power. Add it to 1, where the step began."),
        (1 + b / gamma, "The new term's coefficient goes on top."),
    )


@topic("12")
def lack_of_fit_f(rng: Generator) -> Card:
    groups, each = rng.integers(5, 9), rng.integers(3, 6)
    n, pure, lack = groups * each, 10 * rng.integers(8, 30), 10 * rng.integers(4, 30)
    F = lack / (groups - 2) / (pure / (n - groups))
    return calculation(
        f"A straight line is fitted to {n} rows at {groups} distinct values of x. Its RSS is "
        f"{pure + lack}, of which {pure} is pure error. What is the lack-of-fit F?",
        F,
        f"F = ({lack}/{groups - 2}) / ({pure}/{n - groups}) = {F:.3g}.",
        (
            F * (groups - 2) / (groups - 1),
            "The line has 2 coefficients: lack of fit has groups − 2 df.",
        ),
        (F * (n - 2) / (n - groups), "Pure error has n − groups degrees of freedom."),
        (F * (pure + lack) / lack, "The top is the RSS less the pure error."),
    )


@topic("12")
def pure_error(rng: Generator) -> Card:
    a, b = rng.integers(10, 30), rng.integers(35, 60)
    gap, step = 2 * rng.integers(1, 5), rng.integers(1, 6)
    total = gap**2 / 2 + 2 * step**2
    return calculation(
        f"At x = 1, y is {a} and {a + gap}. At x = 2, it is {b - step}, {b} and {b + step}. At "
        f"x = 3 there is one row, with y = {b + 20}. What is the pure-error estimate of σ²?",
        total / 3,
        f"The squares about each group's own mean add up to {total:g}. Six rows less three groups "
        f"leave 3 degrees of freedom, so it is {total / 3:.4g}.",
        (total, "That is the sum of squares. Divide by its degrees of freedom."),
        (total / 4, "Each of the three groups uses a degree of freedom, even the group of one."),
        ((total / 3) ** 0.5, "That estimates σ. The question asks for σ²."),
    )


@topic("13")
def slope_with_a_product(rng: Generator) -> Card:
    b1, b2, b3 = rng.integers(12, 50) / 10, rng.integers(5, 12), rng.integers(15, 60) / 100
    z = rng.integers(3, 15)
    return calculation(
        f"The fitted mean is 7 + {b1}x + {b2}z − {b3}xz. What is the slope of x where z = {z}?",
        b1 - b3 * z,
        f"Collect what multiplies x: {b1} − {b3} × {z} = {b1 - b3 * z:.3g}.",
        (b1, "That is the slope where z = 0. The product changes it as z changes."),
        (b1 + b3 * z, "The product's coefficient is negative."),
        (b1 + (b2 - b3) * z, "The term in z alone moves the line up, and does not tilt it."),
    )


@topic("13")
def turning_point(rng: Generator) -> Card:
    b1, b2 = rng.integers(12, 90) / 10, rng.integers(4, 30) / 100
    return calculation(
        f"The fitted mean is 5 + {b1}x − {b2}x². At what x is it highest?",
        b1 / (2 * b2),
        f"Its slope, {b1} − 2 × {b2}x, is zero at x = {b1 / (2 * b2):.3g}.",
        (b1 / b2, "The derivative of x² is 2x, so there is a 2 below the line."),
        (5 + b1**2 / (4 * b2), "That is how high the peak is. The question asks where it is."),
    )
