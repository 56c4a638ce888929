"""Make a student's copy, bring it up to date, or give one lesson afresh.

No file is replaced before it has been kept whole, and each is saved whole or not at all. So an
interrupted command has lost nothing, and can simply be run again.
"""

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from itertools import count
from os.path import lexists
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbformat.sign import NotebookNotary

from regkit.errors import RegkitError, counted, listing
from regkit.teaching.saving import save
from regkit.teaching.study.carry_over import Carried, carry_over
from regkit.teaching.study.editions import Edition, Editions, course_files, edition_of
from regkit.teaching.study.folder import alone_in, is_source
from regkit.teaching.study.logbook import Logbook

KEPT = "earlier-versions"
# What json and nbformat raise for a file that is not a whole notebook.
UNREADABLE = (ValueError, KeyError, TypeError, AttributeError, nbformat.ValidationError)


class Merged(NamedTuple):
    """Today's notebook with the student's work in it, ready to be saved."""

    content: bytes
    carried: Carried
    was_trusted: bool


def copy_course(folder: Path) -> list[Path]:
    """Copy whatever the folder lacks, and return the new files. Nothing there is ever replaced."""
    if folder.exists() and not folder.is_dir():
        raise RegkitError(f"{folder} is a file. Name a folder for the course.")
    if is_source(folder):
        return []
    missing = [name for name in course_files() if not lexists(folder / name)]
    if missing:
        folder.mkdir(parents=True, exist_ok=True)
        with alone_in(folder):
            _give(folder, missing)
    Logbook(folder).redraw_home()
    return [folder / name for name in missing]


def waiting(folder: Path) -> list[str]:
    """The files that an update would change."""
    editions = Editions(folder)
    names = []
    for name in course_files():
        with suppress(OSError, *UNREADABLE):
            if _outdated_origin(folder, name, editions) is not None:
                names.append(name)
    return names


def update(folder: Path) -> Iterator[str]:
    """Bring each file up to date, and say what was done as it is done."""
    for path in copy_course(folder):
        yield f"{path.relative_to(folder)}: new."
    with alone_in(folder):
        editions = Editions(folder)
        for name in course_files():
            try:
                origin = _outdated_origin(folder, name, editions)
                if origin is None:
                    continue
                merged = _merged(folder, name, origin) if name.endswith(".ipynb") else None
            except (OSError, *UNREADABLE):
                yield (
                    f"{name}: cannot be read, so it was left as it is. For a fresh one, use the "
                    f"command: reset {name}"
                )
                continue
            yield f"{name}: {_update_file(folder, name, origin, merged, editions)}"
    Logbook(folder).redraw_home()


def reset(folder: Path, wanted: str) -> str:
    """Give one file afresh, whatever state it is in."""
    name = _file_meant(wanted)
    path = folder / name
    fresh = course_files()[name]
    with alone_in(folder):
        if path.is_file() and _is_fresh(path, fresh):
            return f"{name} is fresh already, so nothing was changed."
        kept = f" Your old one is {_keep(folder, name)}." if path.exists() else ""
        _give(folder, [name])
    Logbook(folder).redraw_home()
    return f"{name} is fresh.{kept} Your progress is unchanged."


def _is_fresh(path: Path, fresh: Path) -> bool:
    if path.suffix == ".md":  # the home page differs from the course's own by its map
        return edition_of(path) == edition_of(fresh)
    return path.read_bytes() == fresh.read_bytes()


def _file_meant(wanted: str) -> str:
    names = list(course_files())
    typed = Path(wanted).name.lower().removeprefix("lesson").strip(" -_")
    for name in names:
        by_number = typed.isdecimal() and name.startswith(f"{typed.zfill(2)}-")
        if by_number or typed in (Path(name).name, Path(name).stem):
            return name
    short = [name[:2] if name[:2].isdigit() else Path(name).stem for name in names]
    raise RegkitError(f"There is no lesson {wanted}. Give one of {listing(short, most=40)}.")


def _outdated_origin(folder: Path, name: str, editions: Editions) -> Edition | None:
    today = edition_of(course_files()[name])
    origin = editions.origin(name, edition_of(folder / name), today)
    return None if list(origin.values()) == list(today.values()) else origin


def _give(folder: Path, names: list[str]) -> None:
    files = course_files()
    editions = Editions(folder)
    for name in names:
        editions.note(name, edition_of(files[name]))
    editions.save()
    for name in names:
        save(folder / name, files[name].read_bytes())
    _trust([_read(files[name]) for name in names if name.endswith(".ipynb")])


def _merged(folder: Path, name: str, origin: Edition) -> Merged:
    """Nothing is written yet, as damage to one cell may show only at the last step here."""
    old = _read(folder / name)
    new = _read(course_files()[name])
    carried = carry_over(old.cells, origin, new.cells)
    new.cells = carried.cells
    return Merged((nbformat.writes(new) + "\n").encode(), carried, _is_trusted(old))


def _update_file(
    folder: Path, name: str, origin: Edition, merged: Merged | None, editions: Editions
) -> str:
    fresh = course_files()[name]
    kept = _keep(folder, name)
    if merged is None:
        was_changed = edition_of(folder / name) != origin
        save(folder / name, fresh.read_bytes())
        said = f"updated. Your changes to it are only in {kept}." if was_changed else "updated."
    else:
        save(folder / name, merged.content)
        if merged.was_trusted:  # the student's outputs are as safe as they were, and no safer
            _trust([_read(folder / name)])
        said = _in_words(merged.carried)
    editions.note(name, edition_of(fresh))
    editions.save()
    return said


def _in_words(carried: Carried) -> str:
    counts = {"answer": carried.answers, "added cell": carried.added, "edited cell": carried.edited}
    kept = [counted(number, what) for what, number in counts.items() if number]
    lines = [f"updated, with your {', '.join(kept)}." if kept else "updated."]
    for start in carried.set_beside:
        lines.append(f"You and the course both changed {start!r}. Yours is shown beneath the new.")
    for start in carried.unplaced:
        lines.append(f"Could not place {start!r}. It is at the end of the lesson.")
    return "\n    ".join(lines)


def _keep(folder: Path, name: str) -> Path:
    """Copy a file into the folder of earlier versions, unless the very same is there already."""
    path = folder / name
    content = path.read_bytes()
    for earlier in (folder / KEPT).glob(f"{path.stem}.*"):
        if earlier.is_file() and earlier.read_bytes() == content:
            return earlier.relative_to(folder)
    stamps = (f"{date.today()}.{number}" for number in count(1))
    names = (Path(KEPT, f"{path.stem}.{stamp}{path.suffix}") for stamp in stamps)
    kept = next(each for each in names if not lexists(folder / each))
    save(folder / kept, content)
    return kept


def _read(path: Path) -> Any:
    notebook = json.loads(path.read_bytes())
    with warnings.catch_warnings(action="ignore"):  # about cell ids, which carry_over puts right
        return nbformat.v4.to_notebook_json(notebook)


@contextmanager
def _notary() -> Iterator[NotebookNotary]:
    notary = NotebookNotary()
    Path(notary.data_dir).mkdir(parents=True, exist_ok=True)
    try:
        yield notary
    finally:
        notary.store.close()


def _is_trusted(notebook: Any) -> bool:
    with _notary() as notary:
        return bool(notary.check_signature(notebook))


def _trust(notebooks: list[Any]) -> None:
    """Sign notebooks, so that Jupyter shows their stored outputs in full."""
    with _notary() as notary:
        for notebook in notebooks:
            notary.sign(notebook)
