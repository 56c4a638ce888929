"""Random formulas still come out as they did against R. See reference/compare_formulas.py."""

import json

from reference.compare_formulas import STORED, verdict
from reference.formula_cases import as_frame


def test_the_stored_sample():
    study = json.loads(STORED.read_text("utf-8"))
    table = as_frame(study["training"])
    for case in study["cases"]:
        outcome, why = verdict(case, study, table)
        assert outcome == case["outcome"] != "differing", (case["formula"], case.get("change"), why)
    assert sum(case["outcome"] == "agreed" for case in study["cases"]) > 200
