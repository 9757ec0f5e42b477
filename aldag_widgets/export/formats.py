"""Every output format by its file extension, for the command and the Explorer's downloads."""

from __future__ import annotations

from pathlib import Path

from ..analysis.findings.finding import finding_of
from ..analysis.findings.frames import driver_frame, group_frame
from ..analysis.tables import cell_frame
from ..common.errors import AldagError
from ..common.text import listing
from ..draw.chain import ChainPicture
from ..draw.graph import graph_scene
from ..draw.pages import drivers_scene, groups_scene, matrix_scene
from ..draw.scene import Scene
from ..draw.tree import tree_scene
from ..exploration.state import State
from ..model.chain import Chain
from ..model.construct import dependence_subtree
from ..model.matrix import Matrix, shown_matrix
from . import figures, model_file, networks, notebook, report, statements
from .files import PathLike

TABLES = ("matrix", "groups", "drivers")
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


def part(kind: str, name: str, state: State, verdicts: bool) -> str | bytes:
    """A picture of "tree", "subtree" or "chain", or one of `TABLES` as a picture or a table.

    The matrix and the subtree are the selected ones.
    """
    if name not in TABLES:
        variable = state.selection.subject if name == "subtree" else None
        tree = state.tree if variable is None else dependence_subtree(state.tree, variable)
        event = state.event_of(tree.variables[-1])
        if name == "chain":
            return picture(kind, ChainPicture(Chain(tree, empty_paths=False), event).scene(verdicts))
        return picture(kind, tree_scene(tree, verdicts=verdicts, event=event))
    if name == "matrix":
        assert state.selection.edge is not None
        if kind == "csv":
            return statements.table_csv(cell_frame(Matrix(state.tree, *state.selection.edge)))
        matrix = shown_matrix(state.tree, *state.selection.edge)
        return picture(kind, matrix_scene(matrix, verdicts, state.event_of(matrix.child)))
    finding = finding_of(state.tree, state.outcome)
    if kind == "csv":
        return statements.table_csv(group_frame(finding) if name == "groups" else driver_frame(finding))
    return picture(kind, (groups_scene if name == "groups" else drivers_scene)(finding))


def picture(kind: str, scene: Scene) -> str | bytes:
    match kind:
        case "svg":
            return figures.svg(scene)
        case "tikz":
            return figures.tikz(scene)
    return figures.image(scene, kind)
