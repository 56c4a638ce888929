"""Turn a notebook's slide marks into a plan for its deck."""

from base64 import b64encode
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from regkit.teaching.lectures.markup import cell_html, heading_of

WEB = Path(__file__).parent / "web"


@dataclass(frozen=True)
class Place:
    """Where one cell goes. A step is how many key presses into its slide the cell appears."""

    shown: bool
    starts_slide: bool = False
    step: int = 0
    running_title: str = ""
    code: bool = False


def slide_plan(notebook: Any) -> list[Place]:
    """Follow Jupyter's slide types. A notebook with none gets a slide for each heading."""
    marks = [cell.metadata.get("slideshow", {}).get("slide_type") for cell in notebook.cells]
    unmarked = not any(mark in ("slide", "subslide") for mark in marks)
    plan: list[Place] = []
    title, step, started = "", 0, False
    for cell, mark in zip(notebook.cells, marks, strict=True):
        heading = heading_of(cell)
        title = heading or title
        if mark in ("skip", "notes"):
            plan.append(Place(shown=False))
            continue
        starts = mark in ("slide", "subslide") or not started or (unmarked and bool(heading))
        step, started = 0 if starts else step + (mark == "fragment"), True
        code = "show-code" in cell.metadata.get("tags", [])
        plan.append(Place(True, starts, step, "" if heading else title, code))
    return plan


def inline_asset(name: str) -> str:
    """A style sheet or script with its font inside it, for a page that is served alone."""
    font = b64encode((WEB / "assets" / "stix-two-math.woff2").read_bytes()).decode()
    text = (WEB / "assets" / name).read_text(encoding="utf-8")
    return text.replace("stix-two-math.woff2", f"data:font/woff2;base64,{font}")


FILTERS = {"slide_plan": slide_plan, "cell_html": cell_html, "inline_asset": inline_asset}
