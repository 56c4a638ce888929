"""How long the course's users wait: explorers, whole lessons, and labs."""

import contextlib
import io
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import statsmodels.formula.api as smf
from matplotlib.figure import Figure
from measuring import duration, heading, row, seconds

import regkit as rk
from regkit.teaching.labs.grade import grade
from regkit.teaching.labs.release import release
from regkit.teaching.notebooks import client_for

ROOT = Path(__file__).parents[1]


def refit_and_new_figure() -> None:
    """What a plain `interact` callback does on each move."""
    plants = rk.load("supervisor")
    result = smf.wls("Y ~ X", plants, weights=1 / plants.X**2).fit()
    band = result.get_prediction().summary_frame()
    figure = Figure(figsize=(7.8, 3.1), dpi=130, layout="tight")
    left, right = figure.subplots(1, 2)
    left.plot(plants.X, plants.Y, "o", plants.X, band[["mean", "obs_ci_lower", "obs_ci_upper"]])
    right.plot(plants.X, result.get_influence().resid_studentized_external, "o")
    left.set(xlabel="workers", ylabel="supervisors")
    right.set(xlabel="workers", ylabel="studentised residual")
    figure.savefig(io.BytesIO(), bbox_inches="tight")


def move_time(explorer: rk.explore.Explorer) -> float:
    """The median over fresh settings of its sliders, or of its menus if it has none."""
    sliders = {n: c for n, c in explorer.controls.items() if hasattr(c, "continuous_update")}
    times = []
    for name, control in (sliders or explorer.controls).items():
        start = control.value
        if hasattr(control, "options"):
            values = [o[1] if isinstance(o, tuple) else o for o in control.options][:4]
        else:
            values = (
                list(np.linspace(control.min, control.max, 6)[1:-1]) if sliders else [False, True]
            )
        times += [seconds(partial(explorer.set, **{name: value})) for value in values]
        explorer.set(**{name: start})
    return float(np.median(times))


def lessons() -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    from course import LESSONS, read, run

    heading("Lesson", "Run all, with a new kernel", "A move of each explorer")
    moves = []
    for number, path in LESSONS.items():
        whole = seconds(client_for(read(number), path.parent).execute)
        with contextlib.redirect_stdout(io.StringIO()):
            ours = [
                move_time(e) for e in run(number).explorers if isinstance(e, rk.explore.Explorer)
            ]
        moves += ours
        row(number, duration(whole), ", ".join(map(duration, ours)))
    plain = float(np.median([seconds(refit_and_new_figure) for _ in range(9)]))
    median = float(np.median(moves))
    print(f"\nMedian move {duration(median)}, slowest {duration(max(moves))}.", end=" ")
    print(f"A refit and a new figure: {duration(plain)}, or {plain / median:.1f}× the median.")


def labs() -> None:
    heading("Lab", "Students", "Release, with worked copies", "Grade")
    masters = sorted((ROOT / "notebooks" / "labs").glob("*.ipynb"))
    for master, size in [*((master, 200) for master in masters), (masters[0], 2000)]:
        with tempfile.TemporaryDirectory() as folder:
            roster, out = Path(folder, "roster.csv"), Path(folder, "out")
            roster.write_text("id\n" + "".join(f"{i:05d}\n" for i in range(size)))
            released = seconds(partial(release, master, roster, out, solved=True))
            row(
                master.stem,
                size,
                duration(released),
                duration(seconds(partial(grade, out, out / "solved"))),
            )
