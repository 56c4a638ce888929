"""An explorer's frames as a file that a page and its deck both load.

The file is a script, since a page at a file:// address may load nothing else of that size.
"""

import json
from dataclasses import dataclass
from itertools import accumulate
from math import prod
from pathlib import Path
from typing import Any
from urllib.parse import quote

FOLDER = "assets/frames"
MOST_BYTES = 14_500_000  # of a lesson: its page, its deck and its frames


@dataclass
class Recording:
    """`output` is the notebook's still. The frames start at its setting, the most wanted first."""

    output: Any
    facts: dict[str, Any]
    frames: list[dict[str, Any]]


def weight(frame: dict[str, Any]) -> int:
    return len(frame["picture"] or "") + len(json.dumps([frame["setting"], frame["sentence"]])) + 50


def remove_frames(site: Path, lesson: str) -> None:
    for path in (site / FOLDER / lesson).glob("*.js"):
        path.unlink()


def write_frames(site: Path, lesson: str, recordings: list[Recording], room: int) -> int:
    """Write as many as fit in `room` bytes, and point each still at its file. Count the rest."""
    left_out = 0
    sizes = [list(accumulate(map(weight, recording.frames))) for recording in recordings]
    # The smallest goes first, so that the others share what it does not need.
    for done, i in enumerate(sorted(range(len(sizes)), key=lambda i: sizes[i][-1])):
        share = room / (len(sizes) - done)
        recording = recordings[i]
        frames = recording.frames[: sum(size <= share for size in sizes[i])]
        left_out += len(recording.frames) - len(frames)
        if len(frames) > 1:
            script = f"regkitExplorer({json.dumps(_for_page(recording.facts, frames))});\n"
            path = site / FOLDER / lesson / f"{i + 1}.js"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(script, encoding="ascii")
            recording.output.metadata["frames"] = quote(path.relative_to(site).as_posix())
            room -= len(script)
    return left_out


def _for_page(facts: dict[str, Any], frames: list[dict[str, Any]]) -> dict[str, Any]:
    """Each control keeps only the stops that have a frame, and each picture is stored once."""
    controls = facts["controls"]
    used = [sorted(set(stops)) for stops in zip(*(f["setting"] for f in frames), strict=True)]
    pictures = {picture: i for i, picture in enumerate(dict.fromkeys(f["picture"] for f in frames))}
    every_setting = prod(len(control["texts"]) for control in controls)
    return facts | {
        "whole": len(frames) == every_setting and all(c["kind"] != "other" for c in controls),
        "controls": [
            control | {"texts": [control["texts"][stop] for stop in stops]}
            for control, stops in zip(controls, used, strict=True)
        ],
        "frames": [
            {
                "setting": list(map(list.index, used, frame["setting"])),
                "sentence": frame["sentence"],
                "picture": pictures[frame["picture"]],
            }
            for frame in frames
        ],
        "pictures": list(pictures),
    }
