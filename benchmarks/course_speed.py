"""How long the course's users wait: explorers, whole lessons, and labs."""

import contextlib
import io
import json
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import statsmodels.formula.api as smf
from matplotlib.figure import Figure
from measuring import Job, duration, heading, row, seconds

import regkit as rk
from regkit.explore.apps.workbench.bench import Workbench
from regkit.explore.apps.workbench.choices import TRANSFORMATIONS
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
    right.plot(plants.X, result.wresid / result.scale**0.5, "o")
    left.set(xlabel="workers", ylabel="supervisors")
    right.set(xlabel="workers", ylabel="studentised residual")
    figure.savefig(io.BytesIO(), bbox_inches="tight")


def moves(explorer: Any) -> list[Job]:
    """A few fresh settings of each slider, or of each menu if there is no slider."""
    if isinstance(explorer, Workbench):
        return [partial(explorer.set, transformation=name) for name in list(TRANSFORMATIONS)[:5]]
    sliders = {n: c for n, c in explorer.controls.items() if hasattr(c, "continuous_update")}
    jobs: list[Job] = []
    for name, control in (sliders or explorer.controls).items():
        if hasattr(control, "options"):
            values = [o[1] if isinstance(o, tuple) else o for o in control.options][:4]
        else:
            spread = np.linspace(control.min, control.max, 6)[1:-1]
            values = np.unique(spread.astype(type(control.value))).tolist()  # some are whole
        fresh = [value for value in values if value != control.value]
        jobs += [partial(explorer.set, **{name: value}) for value in [*fresh, control.value]]
    return jobs


def median_time(jobs: list[Job]) -> float:
    return float(np.median([seconds(job) for job in jobs]))


def lessons() -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    from course import LESSONS, read, run

    heading("Lesson", "Run all, with a new kernel", "A move of each explorer")
    ours, plain = [], []
    for number, path in LESSONS.items():
        whole = seconds(client_for(read(number), path.parent).execute)
        with contextlib.redirect_stdout(io.StringIO()):
            times = [median_time(moves(explorer)) for explorer in run(number).explorers]
        ours += times
        plain.append(seconds(refit_and_new_figure))
        row(number, duration(whole), ", ".join(map(duration, times)))
    game = rk.explore.practice(seed=0)
    clicks = [game.deal, partial(game.name, "none"), partial(game.apply, "log")]
    deal, _, remedy = np.median([[seconds(click) for click in clicks] for _ in range(15)], axis=0)
    row("practice", "", f"{duration(deal)} for a new case, {duration(remedy)} for a remedy")

    heading("A move of an explorer", "regkit", "A refit and a new figure", "Speed-up", "Target")
    peer = float(np.median(plain))
    for name, taken, target in [("Median", np.median(ours), 3), ("Slowest", max(ours), 1)]:
        row(name, duration(taken), duration(peer), f"{peer / taken:.1f}×", f"{target}×")


def canvas_download(out: Path, path: Path, class_handout: bool) -> None:
    """Each student's worked copy. Like the class handout, it can carry everyone's sealed data."""

    def folded(notebook: Any) -> Any:
        return next(cell for cell in notebook["cells"] if "jupyter" in cell["metadata"])

    loader = folded(json.loads((out / "handout.ipynb").read_bytes())) if class_handout else {}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for i, copy in enumerate(sorted((out / "solved").iterdir())):
            notebook = json.loads(copy.read_bytes())
            folded(notebook).update(loader)
            archive.writestr(f"s_{70000 + i}_{90000 + i}_handout.ipynb", json.dumps(notebook))


def labs() -> None:
    heading("Lab", "Students", "Release, with worked copies", "Grade")
    masters = sorted((ROOT / "notebooks" / "labs").glob("*.ipynb"))
    for master, size in [*((master, 200) for master in masters), (masters[0], 2000)]:
        with tempfile.TemporaryDirectory() as folder:
            export, out, download = (Path(folder, name) for name in ("all.csv", "out", "in.zip"))
            students = "".join(f"S,{70000 + i},{i:05d},,A,\n" for i in range(size))
            export.write_text("Student,ID,SIS User ID,SIS Login ID,Section,Lab (1)\n" + students)
            released = seconds(partial(release, master, export, out, solved=True))
            canvas_download(out, download, class_handout=size == 200)
            graded = seconds(partial(grade, out, download, fill=export))
            row(master.stem, size, duration(released), duration(graded))
