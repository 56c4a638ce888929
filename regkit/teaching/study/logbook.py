"""What the checker and the revision cards write to. Nothing here may ever stop a lesson."""

from contextlib import suppress
from pathlib import Path

from regkit.errors import RegkitError
from regkit.teaching.study.attempts import Attempt, add_attempt, read_attempts
from regkit.teaching.study.folder import alone_in
from regkit.teaching.study.home import redraw_home

# filelock raises the last of these on a drive that cannot lock files.
MISHAPS = (RegkitError, OSError, NotImplementedError)


class Logbook:
    """The attempts in one student's copy. With no copy it holds nothing, and saves nothing."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._has_complained = False

    def attempts(self) -> list[Attempt]:
        if self.folder:
            with suppress(*MISHAPS):
                return read_attempts(self.folder)
        return []

    def record(self, lesson: str, exercise: str, status: str, source: str = "lesson") -> str:
        """Save an attempt. The first time that this fails, return what to tell the student."""
        if self.folder is None or status not in ("right", "wrong"):
            return ""
        try:
            with alone_in(self.folder):
                add_attempt(self.folder, lesson, exercise, status, source)
                with suppress(OSError):
                    redraw_home(self.folder, read_attempts(self.folder))
        except MISHAPS as error:
            if not self._has_complained:
                self._has_complained = True
                return f"(You can carry on, but your progress could not be saved. {error})"
        return ""

    def redraw_home(self) -> None:
        if self.folder:
            with suppress(*MISHAPS), alone_in(self.folder):
                redraw_home(self.folder, read_attempts(self.folder))
