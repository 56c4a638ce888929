"""How often diagnose names the planted fault first: python benchmarks/diagnosis.py [CASES]"""

import sys
from collections import Counter

import regkit as rk
from regkit.data.simulated import FAULTS


def first_findings(fault: str, n: int, cases: int) -> Counter[str]:
    """Cycle through 1 to 4 predictors, even or skewed, sorted or not."""
    found: Counter[str] = Counter()
    for seed in range(cases):
        design = {"predictors": 1 + seed % 4, "skewed": bool(seed & 4), "ordered": bool(seed & 8)}
        case = rk.simulate(fault, n, seed=1_000_000 + 1000 * n + seed, **design)  # type: ignore[arg-type]
        findings = rk.diagnose(rk.lm(case.formula, case.data)).findings
        found[findings[0].kind if findings else "none"] += 1
    return found


if __name__ == "__main__":
    cases = int(sys.argv[1]) if len(sys.argv) > 1 else 400
    print("| Rows |", " | ".join(FAULTS), "|\n|" + "---|" * (len(FAULTS) + 1))
    for n in (30, 60, 100, 300, 1000):
        shares = [first_findings(fault, n, cases)[fault] / cases for fault in FAULTS]
        print(f"| {n:,} |", " | ".join(f"{share:.0%}" for share in shares), "|", flush=True)
