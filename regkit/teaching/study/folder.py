"""Find a student's copy of the course, and guard what regkit keeps inside it."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from regkit.errors import RegkitError
from regkit.teaching.notebooks import lesson_files

RECORDS = ".regkit"
# Set by whatever runs a lesson for someone other than a student, such as the slides.
NOT_A_STUDENT = "REGKIT_NO_PROGRESS"
# A copy from the first release has no records. One stray lesson in Downloads is not a copy.
LEAST_LESSONS = 3
SECONDS_TO_WAIT = 5


def is_source(folder: Path) -> bool:
    """Whether these are the course's own notebooks, from which copies are made."""
    return os.path.exists(folder / "checks" / "lesson_00.py")


def is_copy(folder: Path, least_lessons: int = LEAST_LESSONS) -> bool:
    lessons = sum(os.path.lexists(folder / path.name) for path in lesson_files())
    has_records = os.path.isdir(folder / RECORDS)
    return not is_source(folder) and (has_records or lessons >= least_lessons)


def copy_around(place: Path) -> Path | None:
    for folder in [place, *place.parents]:
        if is_source(folder):
            return None
        if is_copy(folder):
            return folder
    return None


def current_copy() -> Path | None:
    """The copy in which this kernel or script is running, if any."""
    if os.environ.get(NOT_A_STUDENT):
        return None
    try:
        found = copy_around(Path.cwd())
    except OSError:  # the working folder has been deleted
        return None
    script = getattr(sys.modules.get("__main__"), "__file__", None)
    if found is None and script and "ipykernel" not in sys.modules:
        return copy_around(Path(script).resolve().parent)
    return found


def require_copy(folder: Path | None) -> Path:
    """The copy that a command means: the one named, the one that we are in, or my-course."""
    if folder is None:
        folder = copy_around(Path.cwd()) or Path("my-course")
    if is_source(folder):
        raise RegkitError(
            f"{folder} holds the course's own notebooks. Name your copy, such as my-course."
        )
    if not is_copy(folder, least_lessons=1):
        raise RegkitError(
            f"There is no copy of the course in {folder.resolve()}. Name the folder that holds "
            "your lessons, or start the course to make one."
        )
    return folder


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Keep other notebooks and commands waiting while the records are read and rewritten."""
    from filelock import FileLock, Timeout

    (folder / RECORDS).mkdir(exist_ok=True)
    try:
        with FileLock(folder / RECORDS / "lock", timeout=SECONDS_TO_WAIT):
            yield
    except Timeout:
        raise RegkitError(f"Another program is changing {folder}. Try again in a moment.") from None
