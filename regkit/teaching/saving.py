"""Save a file whole or not at all, so that a crash never leaves half of one."""

import os
from pathlib import Path
from uuid import uuid4


def save(path: Path, content: str | bytes, mode: int = 0o666) -> None:
    if isinstance(content, str):
        content = content.encode("utf-8", errors="replace")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid4().hex[:8]}.partial")
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(content)
        partial.replace(path)
    except OSError as error:
        error.filename = str(path)  # the user has never heard of the partial file
        raise
    finally:
        partial.unlink(missing_ok=True)
