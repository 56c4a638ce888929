"""Write the course as a zip for students, without the labs' masters or anything that tests them.

Only what is listed here goes in, so a roster or a released lab that lies in the clone stays out.
"""

import io
import json
import posixpath
import re
import zipfile
from pathlib import Path

from regkit.data.bundled import catalog, course_folder
from regkit.errors import RegkitError
from regkit.teaching.labs.cells import HIDDEN
from regkit.teaching.saving import save
from regkit.teaching.study.editions import course_files

TOP = "regkit-course"
MARK = b"Written by regkit pack"  # the zip's comment, which shows that it may be replaced
README = Path(__file__).with_name("students-readme.md")
SET_UP = ["run.py", "pyproject.toml", "constraints.txt", "environment.yml", "LICENSE"]
PAGES = [
    "studying",
    "upgrading",
    "reference",
    "formulas",
    "reading-files",
    "own-data",
    "differences-from-r",
]
LINK = re.compile(r"\[([^\]]+)\]\(([^):#]+)(#[^)]*)?\)")


def pack(out: Path) -> tuple[int, list[str]]:
    """Return how many files went in, and the notebooks that were left out as a lab's."""
    root = course_folder("notebooks").parent
    if not (root / "run.py").is_file():
        raise RegkitError(
            "This regkit was installed as a package, which has no run.py to hand on. "
            "Go to a clone of the course, and type: python run.py pack course.zip"
        )
    _require_free(out)
    labs = [path for path in course_files().values() if _is_a_lab(path)]
    paths = [path for path in _listed(root) if path not in labs]
    files = {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
    files["README.md"] = README.read_bytes()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = MARK
        for name in sorted(files):
            text = _unlinked(name, files) if name.startswith("docs/") else files[name]
            archive.writestr(f"{TOP}/{name}", text)
        for member in archive.infolist():
            member.external_attr = 0o100644 << 16  # a file that everyone may read
    save(out, content.getvalue())
    return len(files), [path.relative_to(root).as_posix() for path in labs]


def _require_free(out: Path) -> None:
    if out.suffix.lower() != ".zip" or out.is_dir():
        raise RegkitError(f"{out} is no name for a zip. Give one such as course.zip.")
    if not out.exists():
        return
    try:
        with zipfile.ZipFile(out) as archive:
            is_a_pack = archive.comment == MARK
    except zipfile.BadZipFile:
        is_a_pack = False
    if not is_a_pack:
        raise RegkitError(f"{out} exists, and regkit pack did not write it. Choose another name.")


def _listed(root: Path) -> list[Path]:
    tables = ["README.md", "catalog.toml", *(f"{name}.csv" for name in catalog().index)]
    found = [*(root / "regkit").rglob("*"), *(root / "notebooks" / "checks").rglob("*.py")]
    found += course_files().values()
    return [
        *(root / name for name in SET_UP),
        *(root / "docs" / f"{name}.md" for name in PAGES),
        *(root / "datasets" / name for name in tables),
        *(path for path in found if path.is_file() and not _is_clutter(path.relative_to(root))),
    ]


def _is_clutter(path: Path) -> bool:
    return any(part.startswith(".") or part == "__pycache__" for part in path.parts)


def _is_a_lab(path: Path) -> bool:
    """A master, a handout or a worked copy that was left among the lessons."""
    if path.suffix != ".ipynb":
        return False
    try:
        cells = json.loads(path.read_bytes())["cells"]
        tags = {tag for cell in cells for tag in cell["metadata"].get("tags", [])}
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise RegkitError(f"{path} is not a whole notebook. Restore it, or move it away.") from None
    return tags >= set(HIDDEN) or bool(re.search(r"\bregkit\.lab\b|\blab\.(answer|key)\(", code))


def _unlinked(name: str, files: dict[str, bytes]) -> bytes:
    """A page in which each link to something that students do not get says so instead."""

    def link(found: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), found[2]))
        return found[0] if target in files else f"{found[1]} (in the instructors' manual)"

    return LINK.sub(link, files[name].decode()).encode()
