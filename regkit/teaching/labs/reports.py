"""The pages: one for each student, one for the class, and one of the written answers."""

from collections import Counter
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from regkit.teaching.labs.files import file_name
from regkit.teaching.labs.results import Result
from regkit.teaching.saving import save

PAGES = Environment(loader=FileSystemLoader(Path(__file__).parent / "pages"), autoescape=True)
PAGES.filters["points"] = lambda value: f"{round(value, 2):g}"


def write_pages(
    folder: Path, lab: str, results: list[Result], attention: list[str]
) -> dict[str, str]:
    """Return each student's page, by ID."""

    def page(template: str, path: str, **facts: Any) -> str:
        text = PAGES.get_template(f"{template}.html.j2").render(lab=lab, **facts)
        save(folder / path, text)
        return text

    questions = _hardest_first(results)
    page("class", "class.html", results=results, attention=attention, questions=questions)
    page("written", "written.html", results=results)
    return {
        result.id: page("feedback", f"feedback/{file_name(result.id)}.html", result=result)
        for result in results
        if not result.carried  # their answers are not here, so their old page stays
    }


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
