"""Notice answers that are right for a classmate's data."""

import numpy as np

from regkit.errors import listing
from regkit.teaching.labs.items import to_question
from regkit.teaching.labs.results import Result


def flag_borrowed_answers(results: dict[str, Result]) -> None:
    """Among many students one number will match somebody by chance, so it takes several."""
    everyone = list(results.values())
    numeric = [name for name, item in everyone[0].items.items() if item["kind"] == "numbers"]
    firsts = {
        name: np.array([np.ravel(r.items[name]["answer"])[0] for r in everyone]) for name in numeric
    }
    for result in everyone:
        wrong = [
            q for q in numeric if q in result.verdicts and result.verdicts[q].status == "wrong"
        ]
        needed = max(min(3, len(numeric)), 0.6 * len(wrong))
        if len(wrong) < max(needed, 1):
            continue
        near = np.zeros(len(everyone))
        for name in wrong:
            value = result.answers[name]
            value = value[0] if isinstance(value, list) and value else value
            if isinstance(value, float | int) and abs(value) < 1e300:
                near += abs(firsts[name] - value) <= 0.006 * abs(value)
        for other in (everyone[i] for i in np.flatnonzero(near >= needed)):
            same = [
                q
                for q in wrong
                if to_question(other.items[q]).judge(result.answers[q]).status == "right"
            ]
            if len(same) >= needed:
                result.flags.append(f"Answers to {listing(same)} match the key of {other.id}.")
