"""Every output format by its file extension, for the command and the Explorer's downloads."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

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

TABLES = ("matrix", "groups", "drivers")  # These parts can be had as CSV, as well as in a picture.
KINDS = ("json", "html", "ipynb", "svg", "tikz", "png", "pdf", "dot", "bif", "csv")
EXTENSIONS = {f".{kind}": kind for kind in KINDS} | {".tex": "tikz", ".gv": "dot", ".htm": "html"}


def format_of(path: PathLike) -> str:
    """Return the format that a path's extension stands for."""
    kind = EXTENSIONS.get(Path(path).suffix.lower())
    if kind is None:
        raise AldagError(f"Cannot tell a format from {str(path)!r}. End it in {listing(EXTENSIONS, 'or')}.")
    return kind


def render(kind: str, state: State, verdicts: bool = True) -> str | bytes:
    """Return the content of an exploration's file, in the format `kind`, which is one of `KINDS`.

    The picture formats and "dot" show the ALDAG, with the verdicts of the check if `verdicts` is true.
    """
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
    """Return the part called `name`: "tree", "subtree", "chain", or one of `TABLES`.

    The matrix and the subtree are the selected ones.
    """
    if kind == "csv" and name in TABLES:
        return statements.table_csv(_part_table(name, state))
    return picture(kind, _part_scene(name, state, verdicts))


def _part_table(name: str, state: State) -> pd.DataFrame:
    if name == "matrix":
        assert state.selection.edge is not None
        return cell_frame(Matrix(state.tree, *state.selection.edge))
    finding = finding_of(state.tree, state.outcome)
    return group_frame(finding) if name == "groups" else driver_frame(finding)


def _part_scene(name: str, state: State, verdicts: bool) -> Scene:
    """Return the picture of a part, with the shares of the event that the views show."""
    tree = state.tree
    if name == "groups":
        return groups_scene(finding_of(tree, state.outcome))
    if name == "drivers":
        return drivers_scene(finding_of(tree, state.outcome))
    if name == "matrix":
        assert state.selection.edge is not None
        matrix = shown_matrix(tree, *state.selection.edge)
        return matrix_scene(matrix, verdicts, state.event_of(matrix.child))
    if name == "subtree" and state.selection.subject is not None:
        tree = dependence_subtree(tree, state.selection.subject)
    event = state.event_of(tree.variables[-1])
    if name == "chain":
        return ChainPicture(Chain(tree, empty_paths=False), event).scene(verdicts)
    return tree_scene(tree, verdicts=verdicts, event=event)


def picture(kind: str, scene: Scene) -> str | bytes:
    """Return a scene as "svg", "tikz", "png" or "pdf"."""
    match kind:
        case "svg":
            return figures.svg(scene)
        case "tikz":
            return figures.tikz(scene)
    return figures.image(scene, kind)
