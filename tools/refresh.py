"""Rerun notebooks and store their outputs: python run.py refresh [NUMBER or FILE ...]"""

import os
import sys
from pathlib import Path

import nbformat
from nbclient.exceptions import CellExecutionError

from regkit.teaching.notebooks import KERNEL, client_for, keep_pictures
from regkit.teaching.study.home import redraw_home

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"


def refresh(path: Path) -> bool:
    """Run one notebook, and say whether it changed. Nothing that varies between runs is kept."""
    notebook = nbformat.read(path, as_version=4)
    client_for(notebook, path.parent, timeout=300).execute()
    keep_pictures({"type": "notebook", "content": notebook})
    ours = {key: value for key, value in notebook.metadata.items() if key == "regkit"}
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}, **ours}
    text = nbformat.writes(notebook) + "\n"
    changed = text != path.read_text(encoding="utf-8")
    if changed:
        path.write_text(text, encoding="utf-8", newline="\n")
    return changed


def chosen(words: list[str]) -> list[Path]:
    everything = sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("labs/*.ipynb")])
    paths = []
    for word in words:
        found = (
            [Path(word)]
            if Path(word).is_file()
            else [p for p in everything if p.name.startswith(word)]
        )
        paths += found or sys.exit(f"No notebook matches {word}. Give its number or its path.")
    return paths or everything


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"  # whether a progress bar shows depends on the machine
    paths = chosen(sys.argv[1:])
    for path in paths:
        try:
            print(f"{path.name}: {'updated' if refresh(path) else 'no change'}")
        except CellExecutionError as error:
            sys.exit(f"{path.name} failed and was left as it was.\n{error}")
    if any(path.resolve().parent == NOTEBOOKS for path in paths):
        redraw_home(NOTEBOOKS, attempts=[])
