"""Every output format, by name and by file extension."""

from __future__ import annotations

import contextlib
import os
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..common.errors import AldagError
from ..common.text import listing
from ..draw.html import Html, h
from ..draw.matrix import static_matrix
from ..draw.scene import to_svg
from ..draw.style import stylesheet
from ..exploration import Exploration
from ..model.matrix import StagingMatrix
from ..model.outputs import PathLike
from . import figures, model_file, networks, notebook, report, statements

Render = Callable[[Any], str | bytes]

FORMATS: dict[str, Render] = {
    "json": model_file.dumps,
    "html": report.render,
    "ipynb": notebook.render,
    "svg": lambda subject: str(to_svg(figures.scene_of(subject))),
    "tikz": figures.tikz,
    "png": lambda subject: figures.image(subject, "png"),
    "pdf": lambda subject: figures.image(subject, "pdf"),
    "dot": networks.dot,
    "bif": networks.bif,
    "csv": statements.csv,
}
EXTENSIONS = {f".{name}": name for name in FORMATS} | {".tex": "tikz", ".gv": "dot", ".htm": "html"}


def format_of(path: PathLike) -> str:
    if (kind := EXTENSIONS.get(Path(path).suffix.lower())) is None:
        raise AldagError(f"Cannot tell a format from {str(path)!r}. End it in {listing(EXTENSIONS, 'or')}.")
    return kind


def render(kind: str, exploration: Exploration) -> str | bytes:
    """An exploration in any format. Pictures are of its ALDAG."""
    if kind in ("json", "html", "ipynb"):
        return FORMATS[kind](exploration)
    return FORMATS[kind](exploration.tree if kind in ("bif", "csv") else exploration.tree.aldag())


def as_bytes(content: str | bytes) -> bytes:
    return content if isinstance(content, bytes) else content.encode("utf-8", "backslashreplace")


def write(path: PathLike, content: str | bytes) -> None:
    """Write beside the target and rename, so that a failure leaves the old file whole."""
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


def writers() -> dict[str, Callable[..., Any]]:
    """What the model's own `to_` methods call."""

    def writer(produce: Render) -> Callable[[Any, PathLike | None], str | bytes]:
        def run(subject: Any, path: PathLike | None) -> str | bytes:
            content = produce(subject)
            if path is not None:
                write(path, content)
            return content

        return run

    def matrix_html(matrix: StagingMatrix) -> str:
        return str(h("div.aldag", h("style", Html(stylesheet())), static_matrix(matrix, 12, 8)))

    extra = {"plot": figures.plot, "matrix_html": matrix_html, "thumbnail": figures.thumbnail}
    return {name: writer(produce) for name, produce in FORMATS.items()} | extra  # type: ignore[return-value]
