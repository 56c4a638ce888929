"""Random formulas over the whole documented grammar, and a table to fit them to."""

import random

import numpy as np
import pandas as pd

SIZES = ["low", "mid", "high"]
POSITIVE = ["x", "z", "Air.Flow", "`unit price`", "`1st`", "gappy"]
NUMERIC = [*POSITIVE, "w", "w", "k"]
FACTORS = ["g", "g", "h", "size", "flag", "g.gappy", "size.gappy", "flag.gappy", "`my group`"]
LEVELS = {
    "g": ["a", "b", "c"],
    "g.gappy": ["u", "v", "W"],
    "h": ["yes", "no"],
    "size": SIZES,
    "size.gappy": SIZES,
    "`my group`": ["one two", "x:y"],
}


def raw_columns(seed, rows, gaps):
    """Columns as plain lists, with None in a share `gaps` of the rows of some."""
    rng = np.random.default_rng(seed)

    def uniform(low, high):
        return rng.uniform(low, high, rows).round(3).tolist()

    def drawn(choices):
        return [choices[i] for i in rng.integers(len(choices), size=rows)]

    columns = {name.strip("`"): uniform(0.5, 6) for name in POSITIVE}
    columns |= {name.strip("`"): drawn(levels) for name, levels in LEVELS.items()}
    columns |= {"y": uniform(1, 9), "share": uniform(0.05, 0.95), "w": uniform(-3, 3)}
    columns |= {"k": drawn([4, 6, 10]), "dose": drawn([0, 1, 2]), "digits": drawn(["2", "5", "11"])}
    columns |= {"flag": drawn([False, True]), "flag.gappy": drawn([False, True])}
    columns["day"] = drawn([f"2020-0{month}-1{month}" for month in range(1, 10)])
    for name in columns:
        if name == "y" or name.endswith("gappy"):
            columns[name] = [None if rng.random() < gaps else value for value in columns[name]]
    return columns


def as_frame(columns):
    ordered = pd.CategoricalDtype(SIZES, ordered=True)
    unordered = pd.CategoricalDtype(["yes", "never seen", "no"])
    kinds = {"size": ordered, "size.gappy": ordered, "h": unordered, "day": "datetime64[ns]"}
    return pd.DataFrame(columns).astype(kinds)


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, *choices):
        return self.random.choice(choices)

    def chance(self, share):
        return self.random.random() < share

    def quoted(self, levels):
        return "c(" + ", ".join(f'"{level}"' for level in levels) + ")"

    def shuffled(self, levels):
        return self.random.sample(levels, len(levels))

    def summary(self, x):
        return self.pick(
            f"mean({x}, na.rm = TRUE)",
            f"mean({x}, 0.2, TRUE)",
            f"mean(trim = 0.1, na.rm = T, {x})",
            f"median({x}, TRUE)",
            f"sd({x}, na.rm = TRUE)",
            f"min({x}, 0, na.rm = TRUE)",
            f"max({x}, z, 2, na.rm = TRUE)",
            f"{self.pick('mean', 'median', 'sd', 'min', 'max')}({x})",
        )

    def arithmetic(self, depth=2):
        """Brackets are left to chance, so that the order of operations is tested."""
        if depth == 0 or self.chance(0.2):
            return self.pick(*NUMERIC)
        a = self.arithmetic(depth - 1)
        b = self.arithmetic(depth - 1)
        positive = self.pick(*POSITIVE)
        return self.pick(
            f"{a} {self.pick('+', '-', '*')} {b}",
            f"({a} {self.pick('+', '-', '*')} {b})",
            f"{a}/{positive}",
            f"{a} {self.pick('+', '-', '*', '/')} {self.pick('2', '0.5', 'pi', '3L', '1e1')}",
            f"-{a}",
            f"{positive}{self.pick('^', '**')}{self.pick('2', '-1', '0.5', '(1/3)', '2^-1', '-w')}",
            f"({a})^2",
            f"{a} {self.pick('-', '*')} {self.summary(self.pick(*NUMERIC))}",
            f"{a} * ({self.condition(depth - 1)})",
            self.call(depth - 1),
        )

    def call(self, depth=1):
        a = self.arithmetic(depth)
        positive = self.pick(*POSITIVE) if self.chance(0.95) else a
        return self.pick(
            f"{self.pick('log', 'log2', 'log10', 'log1p', 'sqrt', 'np.log')}({positive})",
            self.pick(f"log({positive}, 3)", f"log(base = 2, {positive} + 1)"),
            f"{self.pick('abs', 'floor', 'sin', 'cos', 'atan', 'cbrt', 'square')}({a})",
            self.pick("exp(w)", "tan(w/3)", "asin(w/4)", "acos(w/4)", "qlogis(x/7)", "logit(z/7)"),
            self.pick(f"power({positive}, 1.5)", f"pmax({a}, 2)", f"pmin({a}, z, 4)"),
            f"ifelse({self.condition(depth)}, {a}, {self.pick('0', 'z', 'gappy', 'flag')})",
            self.pick("ifelse(w > 0, log(w), 0)", "ifelse(no = 1, test = flag.gappy, x)"),
            f"as.numeric({self.pick('size', 'size.gappy', 'h', 'flag', 'digits', 'factor(k)')})",
            self.pick("as.numeric(as.character(factor(k)))", "as.numeric(factor(g.gappy))"),
        )

    def condition(self, depth=1):
        if depth > 0 and self.chance(0.5):
            a = self.condition(depth - 1)
            b = self.condition(depth - 1)
            return self.pick(f"{a} & {b}", f"{a} | {b}", f"!{a}", f"!({a} | {b})", f"({a}) & !{b}")
        order = self.pick("<", "<=", ">", ">=")
        equality = self.pick("==", "!=")
        name = self.pick(*LEVELS)
        level = self.pick(*LEVELS[name])
        return self.pick(
            f"{self.pick(*POSITIVE)} {order} {self.pick('3', 'z', 'w + 3', self.summary('x'))}",
            f"k {self.pick(order, equality)} 6",
            f'{name} {equality} "{level}"',
            f"'{level}' {self.pick(order, equality)} {name}",
            f'{self.pick("size", "size.gappy")} {order} "mid"',
            f"size {self.pick(order, equality)} size.gappy",
            f"{name} %in% {self.quoted(self.shuffled(LEVELS[name])[1:])}",
            self.pick("k %in% c(4, 10)", "dose %in% 1:2", "factor(k) == 6", "ordered(k) > 4"),
            self.pick("flag", "flag.gappy", "flag == TRUE", f'day {order} "2020-05-15"'),
        )

    def basis(self):
        x = self.pick(*POSITIVE, "w", "log(x)", "x + z")
        knots = self.pick("2", "c(3, 1.5)", "2:3")
        return self.pick(
            f"poly({x}, {self.pick('1', '2', '3', 'degree = 2', '2, raw = TRUE', '2, raw = F')})",
            f"bs({x}, {self.pick('4', 'df = 5', 'degree = 2', 'df = 3, degree = 1')})",
            f"ns({x}, {self.pick('1', '2', 'df = 3')})",
            f"{self.pick('bs', 'ns')}({self.pick(*POSITIVE)}, knots = {knots})",
            f"{self.pick('bs', 'ns')}(x, 4, Boundary.knots = {self.pick('c(0, 7)', 'c(1, 5)')})",
            f"scale({x})",
            f"scale({x}, {self.pick('TRUE, FALSE', 'FALSE', '2, 3', 'scale = FALSE', '1, TRUE')})",
        )

    def factor(self):
        name = self.pick(*LEVELS)
        levels = self.shuffled(LEVELS[name])
        return self.pick(
            f"{self.pick('factor', 'as.factor', 'C', 'ordered')}({self.pick('k', 'dose', name)})",
            f"factor({name}, levels = {self.quoted(levels)})",
            f"factor({name}, {self.quoted(['unused', *levels])}, ordered = TRUE)",
            self.pick("factor(k, levels = c(10, 4, 6))", "factor(dose, 2:0)", "factor(digits)"),
            f"factor(dose, labels = {self.quoted(self.pick('rqp', 'pqp'))})",
            f'relevel(factor({name}, ordered = FALSE), ref = "{levels[0]}")',
            self.pick('relevel(h, "no")', 'relevel(factor(k), ref = "6")', 'relevel(g, "b")'),
            self.pick("relevel(factor(dose), 2)", 'relevel(factor(flag), "TRUE")'),
            f'C({name}, Treatment({self.pick("", "reference = ")}"{levels[0]}"))',
            self.pick("factor(floor(x/2))", "factor(k * 0.1 * x/x)", "as.character(k)"),
            f'ifelse({self.condition()}, "in", {self.pick("g", "g.gappy", repr("out"))})',
        )

    def variable(self):
        return self.pick(
            *[self.pick(*NUMERIC, "day", 'Q("unit price")') for _ in range(4)],
            *[self.pick(*FACTORS) for _ in range(4)],
            f"I({self.arithmetic()})",
            f"I({self.condition(2)})",
            self.call(),
            self.basis(),
            self.factor(),
        )

    def terms(self, variables, depth):
        if depth == 0 or self.chance(0.15):
            return self.pick(*variables) if self.chance(0.98) else self.pick("0", "1", "-1")
        a = self.terms(variables, depth - 1)
        b = self.terms(variables, depth - 1)
        if self.chance(0.08):
            return f"({a} + {b})^{self.pick(2, 2, 3)}"
        if self.chance(0.08):
            return self.pick(f"{a} - 1", f"0 + {a}", f"-1 + {a}", f"{a} + 1", f"{a} - 0")
        joined = a + self.pick(*[" + "] * 6, " - ", ":", "*", " * ", "/", " %in% ") + b
        return f"({joined})" if self.chance(0.35) else joined

    def response(self):
        if self.chance(0.6):
            return "y"
        return self.pick(
            *["log(y)", "sqrt(y)", "1/y", "y^0.5", "-y^2", "y - x", "y/z", "I(y^(1/3))"],
            *["scale(y)", "log(y + 1, 2)", "qlogis(share)", "asin(sqrt(share))", "y > 5"],
        )

    def case(self, update=False):
        variables = [self.variable() for _ in range(self.pick(2, 3, 4, 5, 6))]
        with_dot = [*variables, "."] if self.chance(0.15) else variables
        depth = self.pick(1, 2, 2) if update else self.pick(1, 2, 2, 3)
        case = {"formula": f"{self.response()} ~ {self.terms(with_dot, depth)}"}
        if update:
            left = self.pick(".", ".", ".", "", "abs(.)", ".^2", "2 * . - w", "share")
            fresh = [*variables, self.variable(), self.variable()]
            right = self.pick(
                f". {self.pick('+', '+', '-')} {self.terms(fresh, 1)}",
                self.terms([*fresh, *["."] * len(fresh)], 2),
                self.pick(".", ".^2", ". - 1", ". + 1", "0 + .", "1 + .", "1", ". + I(.^2)"),
            )
            case["change"] = f"{left} ~ {right}"
        # A dot reads every column, so each case is given only a few.
        spare = self.random.sample([name.strip("`") for name in NUMERIC + FACTORS], 2)
        case["spare"] = sorted(set(spare))
        return case


def cases(seed, count):
    """One case in four also has a change, for update."""
    writer = Writer(seed)
    return [writer.case(update=i % 4 == 3) for i in range(count)]
