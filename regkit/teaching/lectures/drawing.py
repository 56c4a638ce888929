"""Draw the explorers of many lessons, side by side, and show how far it has got."""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from pathlib import Path

import nbformat

from regkit.progress import progress
from regkit.teaching.lectures.frames import MOST_BYTES, remove_frames, write_frames
from regkit.teaching.lectures.lessons import Lesson
from regkit.teaching.lectures.running import Run

MOST_KERNELS = 4  # each takes a few hundred MB


def draw_frames(lessons: list[Lesson], site: Path) -> None:
    """Write each lesson's frames, and mark its stills. What goes wrong is said, and stops none."""
    bar = progress(None, "Drawing the explorers", total=len(lessons))
    bar.unit = "lesson"
    stopping = threading.Event()
    drawn: list[int] = []

    def report(frames: int) -> None:
        if stopping.is_set():
            raise CancelledError
        if frames:
            drawn.append(frames)
            bar.set_postfix_str(f"{sum(drawn):,} frames")

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_KERNELS))
    try:
        jobs = {pool.submit(_draw, lesson, site, report): lesson for lesson in lessons}
        for job in as_completed(jobs):
            for problem in job.result():
                bar.write(f"{jobs[job].path.name}, {problem}", file=sys.stderr)
            bar.update()
    finally:  # after Ctrl+C too, each kernel is shut down by the thread that started it
        stopping.set()
        pool.shutdown(cancel_futures=True)
        bar.close()


def _draw(lesson: Lesson, site: Path, report: Callable[[int], None]) -> list[str]:
    run = Run(lesson.notebook, lesson.path.parent, report)
    run.record()
    remove_frames(site, lesson.name)
    page_and_deck = 2 * len(nbformat.writes(lesson.notebook))
    if left_out := write_frames(site, lesson.name, run.recordings, MOST_BYTES - page_and_deck):
        run.problems.append(f"to stay under 15 MB, goes without {left_out:,} of its frames.")
    return run.problems
