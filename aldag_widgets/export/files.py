"""Writing a file whole, or not at all."""

from __future__ import annotations

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from ..common.errors import AldagError

PathLike = str | os.PathLike[str]


def as_bytes(content: str | bytes) -> bytes:
    """Return a file's content as bytes. Text becomes UTF-8, with an escape for any lone surrogate."""
    return content if isinstance(content, bytes) else content.encode("utf-8", "backslashreplace")


def write(path: PathLike, content: str | bytes) -> None:
    """Write a temporary file beside the target and rename it, so that a failure leaves the old file whole."""
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {str(Path(path).parent)!r} to write {target.name!r} in.")
    if target.exists() and not target.is_file():
        raise AldagError(f"{str(path)!r} is not a file. Name a file to write.")
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(as_bytes(content))
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def deliver(text: str, path: PathLike | None) -> str | None:
    """Return the text, or write it to the `path` and return None, so that a notebook does not print it."""
    if path is None:
        return text
    write(path, text)
    return None
