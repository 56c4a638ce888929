"""Write the zip from which Gradescope builds a lab's autograder."""

import io
import json
import stat
import time
import zipfile
from pathlib import Path
from typing import Any

from regkit.errors import RegkitError, listing
from regkit.teaching.labs.files import KEY, read_key
from regkit.teaching.saving import save

HERE = Path(__file__).parent
PACKAGE = HERE.parents[2]
SCRIPTS = ["setup.sh", "run_autograder"]


def write_autograder(folder: Path, out: Path) -> list[str]:
    """It carries this regkit, so that both grade alike. Return what to know before using it."""
    key = read_key(folder)
    if out.suffix.lower() != ".zip":
        raise RegkitError(f"{out} is no name for a zip. End it with .zip.")
    # Git may have given the scripts Windows line ends, which bash cannot read.
    files = {name: (HERE / name).read_bytes().replace(b"\r\n", b"\n") for name in SCRIPTS}
    needed = {fact: key[fact] for fact in ("format", "lab", "rules", "students") if fact in key}
    files[f"lab/{KEY.as_posix()}"] = json.dumps(needed).encode()
    for path in sorted(PACKAGE.rglob("*.py")):
        inside = path.relative_to(PACKAGE)
        if inside.parts[0] != "bundled":
            files[f"regkit/{inside.as_posix()}"] = path.read_bytes()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name, time.localtime()[:6])
            member.create_system = 3  # Unix, or the permissions would be ignored
            member.external_attr = (stat.S_IFREG | (0o755 if name in SCRIPTS else 0o644)) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    save(out, packed.getvalue(), mode=0o600)
    return _cautions(key["students"])


def _cautions(students: dict[str, Any]) -> list[str]:
    cautions = []
    unknown = [s for s, entry in students.items() if "@" not in "".join([s, *entry["aliases"]])]
    if unknown:
        cautions.append(
            f"The roster has no email for {listing(unknown)}. Gradescope goes by email, so they "
            "can be found only by ID or name. Release again with a column of emails."
        )
    items = next(iter(students.values()))["questions"].values()
    automatic = sum(item["points"] for item in items if item["kind"] != "written")
    written = sum(item["points"] for item in items) - automatic
    by_hand = f", and mark the other {written:g} by hand there" if written else ""
    return [*cautions, f"Set the autograder's points to {automatic:g}{by_hand}."]
