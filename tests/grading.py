"""Ways to act as an instructor: downloads to grade, and the sheets that come back."""

import copy
import csv
import io
import json
import zipfile

from regkit.cli import main
from regkit.teaching.labs.handout import RECORD


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name, (2026, 10, 2, 12, 0, 0))
            archive.writestr(member, json.dumps(content) if isinstance(content, dict) else content)
    return packed.getvalue()


def grade(folder, files, *options, export=None, status=0):
    """Grade a zip of these files. Return each student's status and score."""
    (folder / "in.zip").write_bytes(zipped(files))
    if export is not None:
        (folder / "export.csv").write_bytes(
            export if isinstance(export, bytes) else export.encode()
        )
        options = ("--fill", str(folder / "export.csv"), *options)
    assert main(["grade", str(folder / "out"), str(folder / "in.zip"), *options]) == status
    if status:
        return None
    return {row["id"]: (row["status"], float(row["score"])) for row in sheet(folder, "gradebook")}


def sheet(folder, name):
    with (folder / "out" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def records(notebook):
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
    return [output["data"][RECORD] for output in outputs]


def later(notebook, seconds=60):
    notebook = copy.deepcopy(notebook)
    for record in records(notebook):
        record["time"] += seconds
    return notebook
