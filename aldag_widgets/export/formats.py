"""Every output format by its file extension, for the command and the Explorer's downloads."""

from __future__ import annotations

from pathlib import Path

from ..common.errors import AldagError
from ..common.text import listing
from ..draw.graph import graph_scene
from ..draw.scene import Scene
from ..exploration.state import State
from . import figures, model_file, networks, notebook, report, statements
from .files import PathLike

KINDS = ("json", "html", "ipynb", "svg", "tikz", "png", "pdf", "dot", "bif", "csv")
EXTENSIONS = {f".{kind}": kind for kind in KINDS} | {".tex": "tikz", ".gv": "dot", ".htm": "html"}


def format_of(path: PathLike) -> str:
    if (kind := EXTENSIONS.get(Path(path).suffix.lower())) is None:
        raise AldagError(f"Cannot tell a format from {str(path)!r}. End it in {listing(EXTENSIONS, 'or')}.")
    return kind


def render(kind: str, state: State, verdicts: bool = True) -> str | bytes:
    """An exploration in any format. Pictures are of its ALDAG, and can do without the `verdicts`."""
    checked = state.tree if verdicts else None
    match kind:
        case "json":
            return model_file.dumps(state)
        case "html":
            return report.render(state)
        case "ipynb":
            return notebook.render(state)
        case "bif":
            return networks.bif(state.tree)
        case "csv":
            return statements.csv(state.tree, state.resamples)
        case "dot":
            return networks.dot(state.tree.aldag(), checked)
    return picture(kind, graph_scene(state.tree.aldag(), checked=checked))


def picture(kind: str, scene: Scene) -> str | bytes:
    match kind:
        case "svg":
            return figures.svg(scene)
        case "tikz":
            return figures.tikz(scene)
    return figures.image(scene, kind)
