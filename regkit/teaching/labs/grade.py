"""Grade a class, and write the gradebook and its pages."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from regkit.errors import RegkitError, suggest
from regkit.teaching.labs.files import file_name, read_key, write_csv
from regkit.teaching.labs.marks import merge_marks
from regkit.teaching.labs.scoring import Result, score_class
from regkit.teaching.labs.submissions import collect
from regkit.teaching.saving import save

PAGES = Environment(loader=FileSystemLoader(Path(__file__).parent / "pages"), autoescape=True)
PAGES.filters["points"] = lambda value: f"{round(value, 2):g}"


def grade(
    folder: Path, source: Path, run: tuple[float, int] | None = None
) -> tuple[list[Result], list[str]]:
    """Return the results, and what needs a person's attention."""
    key = read_key(folder)
    by_id, strays = score_class(key, collect(source), run)
    merge_marks(folder / "marks.csv", by_id)
    results = list(by_id.values())
    questions = list(results[0].items)
    rows = [
        [
            r.id,
            r.name,
            r.score,
            r.most,
            r.status,
            *("" if r.awaits_mark(q) else r.points(q) for q in questions),
        ]
        for r in results
    ]
    write_csv(
        folder / "gradebook.csv", [["id", "name", "score", "max", "status", *questions], *rows]
    )
    attention = [f"{r.id} {r.name}: {flag}" for r in results for flag in r.flags]
    attention += [f"{name} belongs to nobody on the roster." for name in strays]

    def page(template: str, path: str, **facts: Any) -> None:
        save(
            folder / path, PAGES.get_template(f"{template}.html.j2").render(lab=key["lab"], **facts)
        )

    for result in results:
        page("feedback", f"feedback/{file_name(result.id)}.html", result=result)
    page(
        "class",
        "class.html",
        results=results,
        attention=attention,
        questions=_hardest_first(results),
    )
    page("written", "written.html", results=results)
    return results, attention


def _hardest_first(results: list[Result]) -> list[dict[str, Any]]:
    rows = []
    for name, item in results[0].items.items():
        counted = [r for r in results if r.answers and not r.awaits_mark(name)]
        slips = Counter(
            r.feedback(name)
            for r in counted
            if r.feedback(name) in (slip[1] for slip in r.items[name]["slips"])
        )
        if counted:
            share = sum(r.points(name) for r in counted) / len(counted) / item["points"]
            blank = sum(name not in r.answers for r in counted)
            rows.append(
                {"name": name, "share": share, "blank": blank, "slips": slips.most_common(3)}
            )
    return sorted(rows, key=lambda row: row["share"])


def gradescope(
    folder: Path, source: Path, out: Path, student: str | None, run: tuple[float, int] | None
) -> Result:
    """Write results.json for one submission. Written answers are left to be marked there."""
    key = read_key(folder)
    if student is not None and student not in key["students"]:
        raise RegkitError(f"{student} is not on the roster. {suggest(student, key['students'])}")
    found = [r for r in score_class(key, collect(source), run, student)[0].values() if r.submission]
    if len(found) > 1:
        raise RegkitError(
            f"results.json is for one student, and {source} holds {len(found)}. Name one file."
        )
    result = found[0] if found else Result("", "", {}, "no notebook from anyone on the roster")
    tests = [
        {"name": name, "score": result.points(name), "max_score": item["points"]}
        | {"output": result.feedback(name), "output_format": "text"}
        for name, item in result.items.items()
        if item["kind"] != "written"
    ]
    summary = {
        "score": result.score,
        "output": f"Status: {result.status}.",
        "output_format": "text",
    }
    save(out, json.dumps(summary | {"visibility": "after_published", "tests": tests}, indent=1))
    return result
