"""Correct digits on NIST's linear regression sets: python benchmarks/accuracy.py FOLDER"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import regkit as rk


def correct_digits(path: Path) -> float:
    """In the worst coefficient. Certified values start at line 31, and the data at line 61."""
    lines = path.read_text().splitlines()
    certified = dict(re.findall(r"(?m)^\s*B(\d+)\s+(\S+)", "\n".join(lines[30:60])))
    data = pd.DataFrame(
        [[float(v) for v in line.split()] for line in lines[60:] if line.strip()]
    ).add_prefix("v")
    terms = "." if data.shape[1] > 2 else " + ".join(f"I(v1^{k})" for k in certified if k != "0")
    fit = rk.lm(f"v0 ~ {int('0' in certified)} + {terms}", data)
    errors = abs(fit.coef / np.array(list(certified.values()), dtype=float) - 1)
    return float(-np.log10(max(errors.max(), 1e-15)))


if __name__ == "__main__":
    files = sorted(Path(sys.argv[1]).glob("*.dat")) if len(sys.argv) == 2 else []
    for path in files or sys.exit("Name the folder that holds NIST's .dat files."):
        print(f"{path.stem:10}{correct_digits(path):5.1f}")
