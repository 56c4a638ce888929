"""Fit random formulas in regkit and in R, and count how they compare.

From tests/:  python -m reference.compare_formulas SEED COUNT [--store]
--store rewrites formulas.json, the sample that the tests hold regkit to.
"""

import argparse
import json
import re
import subprocess
import tempfile
from collections import Counter
from itertools import permutations
from pathlib import Path

import numpy as np
from reference import formula_cases

import regkit as rk
from regkit.formula.columns import as_table
from regkit.formula.parsing import parse_formula
from regkit.formula.updating import updated

HERE = Path(__file__).parent
STORED = HERE / "formulas.json"
FITTED_VALUES_STORED = 3  # the coefficients and the rows used all but settle the rest
TOLERANCE = 1e-6  # of the largest value compared
ZERO = 1e-12  # what rounding leaves of a value that should be 0

# The refusals of what R fits, by a phrase of each. All are in docs/differences-from-r.md.
DELIBERATE = {
    "crosses terms": "a power of one term",
    "holds no term": "an operator with no term on one side",
    "is undefined in": "an undefined value",
    "nothing to fit": "no terms and no intercept",
    "is on both sides": "the response on the right",
    "not a plain sum": "update's dot inside a call",
    "holds numbers stored as text": "numbers stored as text",
    "have no order": "< on categories with no order",
    "leaves nothing to estimate": "as many coefficients as rows",
    "so there is nothing to explain": "a constant response",
}
REDUNDANT = ("is redundant", "in every row used", "leaves nothing to estimate", "distinct values")
GAPS_IN_A_SUMMARY = re.compile(r"\b(mean|median|sd|min|max)\((y|gappy)\)")
# What R cannot fit and regkit can, by a phrase of R's error.
R_CANNOT = {
    "missing values are not allowed in 'poly'": "poly of a column with gaps",
    "'relevel' only for": "relevel of text",
    'not defined for "Date"': "arithmetic on dates",
    "only to factors with 2 or more": "a removed factor with one level",
}
# Inside another call R works these out afresh on new rows. regkit keeps the training values.
R_FORGETS = re.compile(r"as\.numeric\(factor|^I\(.*\b(poly|bs|ns|scale)\(")


def ask_r(seed, count):
    study = {
        "training": formula_cases.raw_columns(seed, rows=120, gaps=0.04),
        "new": formula_cases.raw_columns(seed + 1, rows=12, gaps=0.1),
        "cases": formula_cases.cases(seed, count),
    }
    with tempfile.TemporaryDirectory() as folder:
        questions = Path(folder, "questions.json")
        answers = Path(folder, "answers.json")
        questions.write_text(json.dumps(study), "utf-8")
        subprocess.run(["Rscript", HERE / "formula_answers.R", questions, answers], check=True)
        for case, answer in zip(
            study["cases"], json.loads(answers.read_text("utf-8")), strict=True
        ):
            del case["spare"]
            case.update(answer)
    return study


def fit_of(case, table, weights=None):
    table = as_table(table[case["columns"]])
    formula = case["formula"]
    if "change" in case:  # rk.update would keep the first fit's rows, so fit afresh as R does
        formula = str(updated(parse_formula(formula, table.columns), case["change"], table.columns))
    return rk.lm(formula, table, weights)


def bare(label):
    """A label without what R respells: spaces, quotes, and the forms of numbers."""
    return re.sub(r"[ `'\"]|(?<=\d)L", "", label.replace("1e1", "10"))


def close(ours, theirs):
    ours = np.asarray(ours, dtype=float)
    theirs = np.asarray(theirs, dtype=float)
    allowed = TOLERANCE * np.abs(np.nan_to_num(theirs)).max() + ZERO
    return ours.shape == theirs.shape and np.allclose(ours, theirs, 0, allowed, equal_nan=True)


def has_reordered_names(fit, case):
    """Whether the terms are R's, in R's order, but with some a:b written as b:a."""
    theirs = list(map(bare, case["terms"]))
    if len(theirs) != len(fit.terms) or theirs == list(map(bare, fit.terms)):
        return False
    return all(
        label in map(":".join, permutations(bare(variable.label) for variable in term))
        for term, label in zip(fit.design.formula.terms, theirs, strict=True)
    )


def difference(fit, case, study):
    """The first way in which a fit is not R's, if there is one."""
    dropped = np.delete(np.arange(len(fit.design.table)), fit.design.positions).tolist()
    if dropped != case["dropped"]:
        return "rows used"
    reordered = "change" in case and has_reordered_names(fit, case)
    if not reordered and list(map(bare, fit.terms)) != list(map(bare, case["terms"])):
        return "terms"
    if fit.p != len(case["coef"]) or fit.design.formula.intercept != case["intercept"]:
        return "number of coefficients"
    if None in case["coef"]:
        return "R drops a column"
    arrange = sorted if reordered else list
    if not close(arrange(fit.coef), arrange(case["coef"])):
        return "coefficients"
    if not close(fit.fitted[: len(case["fitted"])], case["fitted"]):
        return "fitted values"
    # New rows are plain lists, as a student would type them, so no dtype carries the levels.
    first_rows = fit.design.positions[:FITTED_VALUES_STORED]
    again = {name: [values[i] for i in first_rows] for name, values in study["training"].items()}
    if not close(fit.predict(again)["fit"], case["fitted"][:FITTED_VALUES_STORED]):
        return "predictions for training rows"
    forgotten = any(R_FORGETS.search(v.label) for v in fit.design.formula.variables)
    comparable = case["new"] is not None and not forgotten
    if comparable and not close(fit.predict(study["new"])["fit"], case["new"]):
        return "predictions for new rows"
    return None


def why_refused(message, case):
    if None in case["coef"] and any(phrase in message for phrase in REDUNDANT):
        return "a redundant column, which is NA in R"
    return next((why for phrase, why in DELIBERATE.items() if phrase in message), None)


def why_r_fails(case):
    if GAPS_IN_A_SUMMARY.search(case["formula"] + case.get("change", "")):
        return "a summary of a column with gaps"
    return next((why for phrase, why in R_CANNOT.items() if phrase in case["error"]), None)


def verdict(case, study, table):
    """How a case comes out, and why. Whatever has no known reason is "differing"."""
    try:
        fit = fit_of(case, table)
    except rk.RegkitError as error:
        if "error" in case:
            return "both refused", ""
        why = why_refused(str(error), case)
        return ("refused by regkit", why) if why else ("differing", f"refused: {error}")
    if "error" in case:
        why = why_r_fails(case)
        return ("refused by R", why) if why else ("differing", f"R refused: {case['error']}")
    outcome = "agreed", ""
    if "change" in case and has_reordered_names(fit, case):
        outcome = "documented", "update names an interaction in another order"
    try:
        if case["removed"] and fit.n > len(table) - len(case["dropped"]):
            outcome = "documented", "a removed variable's gaps drop no rows"
            weights = np.where(table.index.isin(case["dropped"]), 0.0, 1.0)
            fit = fit_of(case, table, weights)  # on R's rows, all the rest must still agree
        found = difference(fit, case, study)
    except rk.RegkitError as error:
        if None in case["coef"] and outcome[0] == "documented":  # redundant on R's rows alone
            return outcome
        found = f"refused later: {error}"
    return ("differing", found) if found else outcome


def store(study):
    for case in study["cases"]:
        if "fitted" in case:
            case["fitted"] = case["fitted"][:FITTED_VALUES_STORED]
    compact = json.JSONEncoder(separators=(",", ":")).encode
    tables = f'"training":{compact(study["training"])},\n"new":{compact(study["new"])}'
    lines = ",\n".join(map(compact, study["cases"]))
    STORED.write_text(f'{{{tables},\n"cases":[\n{lines}\n]}}\n', "utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--store", action="store_true")
    options = parser.parse_args()
    study = ask_r(options.seed, options.count)
    table = formula_cases.as_frame(study["training"])
    counts = Counter()
    for case in study["cases"]:
        outcome, why = verdict(case, study, table)
        case["outcome"] = outcome
        if outcome == "differing":
            print(f"{case['formula']}   {case.get('change', '')}\n    {why}")
            why = why.partition(":")[0]
        counts["update" if "change" in case else "lm", outcome, why] += 1
    for (kind, outcome, why), count in sorted(counts.items()):
        print(f"{count:6}  {kind:7}{outcome:19}{why}")
    if options.store:
        store(study)


if __name__ == "__main__":
    main()
