"""A million rows: read_table beside pandas.read_csv, and diagnose beside a fit."""

import csv
import io
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from measuring import Job, duration, heading, megabytes, row, seconds

import regkit as rk

ROWS = 1_000_000


def side_by_side(name: str, ours: Job, theirs: Job, repeats: int, targets: tuple[int, int]) -> None:
    """Taking turns, so that a busy spell on the machine slows both."""
    taken, peer = np.min([(seconds(ours), seconds(theirs)) for _ in range(repeats)], axis=0)
    peak, peers_peak = megabytes(ours), megabytes(theirs)
    row(
        name,
        f"{duration(taken)}, {peak:.0f} MB",
        f"{duration(peer)}, {peers_peak:.0f} MB",
        f"{taken / peer:.1f}× ({targets[0]}×)",
        f"{peak / peers_peak:.1f}× ({targets[1]}×)",
    )


def files() -> Iterator[tuple[str, pd.DataFrame, dict[str, Any], dict[str, Any]]]:
    """Each with how it is written, and what pandas must be told to read it."""
    rng = np.random.default_rng(0)
    numbers = pd.DataFrame(rng.normal(size=(ROWS, 4)) * [1, 10, 100, 1]).add_prefix("x")
    short, start = numbers.round(4), pd.Timestamp("2000-01-01")
    survey = pd.DataFrame(
        {
            "id": np.arange(ROWS),
            "x": numbers.x0.round(3).mask(rng.random(ROWS) < 0.05),
            "y": numbers.x2.round(2),
            "town": rng.choice(["Leeds", "São Paulo", "Paris, Texas", "Oslo"], ROWS),
            "day": start + pd.to_timedelta(rng.integers(0, 9000, ROWS), "D"),
        }
    )
    european = {"sep": ";", "decimal": ","}
    excel = european | {"lineterminator": "\r\n", "date_format": "%d.%m.%Y"}
    from_r = survey.set_axis((survey.id + 1).astype(str).to_numpy())
    times = start + pd.to_timedelta(61 * np.arange(ROWS), "s")
    yield "Numbers to 4 places", short, {}, {}
    yield "Numbers to 17 digits", numbers, {}, {}
    yield "Answers from 1 to 5", pd.DataFrame(rng.integers(1, 6, (ROWS, 5))).add_prefix("q"), {}, {}
    yield "Numbers, gaps, quoted words and dates", survey, {}, {}
    yield "The same, with tabs", survey, {"sep": "\t"}, {"sep": "\t"}
    yield (
        "The same, with semicolons, decimal commas, a BOM and CRLF",
        survey,
        excel | {"encoding": "utf-8-sig"},
        european,
    )
    yield (
        "The same, in Windows cp1252",
        survey,
        excel | {"encoding": "cp1252"},
        european | {"encoding": "cp1252"},
    )
    yield (
        "The same, with R's row names and quotes",
        from_r,
        {"index": True, "quoting": csv.QUOTE_NONNUMERIC},
        {"index_col": 0},
    )
    yield "Numbers and distinct times", short.assign(x0=times), {}, {}
    yield "Numbers and distinct names", short.assign(x0=[f"P{n:07}" for n in range(ROWS)]), {}, {}
    codes = [rng.bytes(16).hex() for _ in range(ROWS)]
    yield "Numbers and distinct codes of 32 hex digits", short.assign(x0=codes), {}, {}
    addresses = [f"{n % 900 + 1} High Street, Flat {n}" for n in range(ROWS)]
    yield "Numbers and distinct addresses", short.assign(x0=addresses), {}, {}


def reading() -> None:
    heading("A million rows", "read_table", "pandas.read_csv", "Time (target)", "Memory (target)")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        for name, table, written, told in files():
            table.to_csv(path, **{"index": False} | written)
            ours = partial(rk.read_table, path, quiet=True)
            side_by_side(name, ours, partial(pd.read_csv, path, **told), 5, (4, 3))
            if name == "Numbers, gaps, quoted words and dates":
                content = path.read_bytes()
                ours = partial(rk.read_table, content, quiet=True)
                side_by_side("The same, from bytes", ours, partial(from_bytes, content), 5, (4, 3))


def from_bytes(content: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content))


def diagnosing() -> None:
    heading("A million rows, 3 predictors", "diagnose", "lm", "Time (target)", "Memory (target)")
    for fault in ["none", "variance", "nonlinearity", "outlier"]:
        case = rk.simulate(fault, ROWS, predictors=3)
        fit = partial(rk.lm, case.formula, case.data)
        fresh = [fit() for _ in range(3)]  # one for each run: a fit keeps what it has worked out
        side_by_side(f"Planted fault: {fault}", partial(diagnose_one, fresh), fit, 2, (50, 4))


def diagnose_one(fits: list[rk.Fit]) -> None:
    rk.diagnose(fits.pop())
