"""The cells of the notebook, in their order, and the file that holds them."""

from __future__ import annotations

from collections.abc import Iterable

from ...common.text import counted
from ...exploration.state import State
from ...model.record import Model
from .replay import moves_code, settings_code
from .start import data_code, start_code

Cell = tuple[str, str]  # It holds "markdown" or "code", and the source.

_FOLDED_FROM = 40  # A cell with more line breaks starts folded. Tuned.
_INTRODUCTION = (
    "# A staged-tree exploration\n\nRun all cells to rebuild the model and open it in the Explorer."
)


def render(subject: Model | State) -> str:
    """Return the text of a notebook that rebuilds a tree or an exploration, and opens it in the Explorer."""
    state = subject if isinstance(subject, State) else State(subject)
    subtree_lines = _subtree_lines(state.tree)
    if subtree_lines:  # A dependence subtree has the verdicts of its whole tree, so that is rebuilt first.
        state = State(_outermost(state.tree))
    result = [*subtree_lines, "tree = exploration.tree", "print(tree)"]
    explorer = [*settings_code(state), "aw.Explorer(exploration)"]
    cells = [
        ("markdown", _INTRODUCTION),
        *_data_cells(state.tree),
        *_search_cells(state),
        ("markdown", "## The result"),
        ("code", "\n".join(result)),
        ("code", "\n".join(explorer)),
    ]
    return notebook_text(cells)


def _data_cells(tree: Model) -> list[Cell]:
    """Return the imports, and the cells that define the levels and any data."""
    imports = "import aldag_widgets as aw"
    heading = "## The levels"
    if tree.fitted:
        imports = f"import pandas as pd\n\n{imports}"
        heading = "## The data\n\nThe levels, and how often each combination was seen."
    return [("code", imports), ("markdown", heading), ("code", data_code(tree))]


def _search_cells(state: State) -> list[Cell]:
    """Return the cells that build the starting tree, and then make any moves."""
    search = state.history.begun
    start = search.start if search else state.tree
    origin = search.origin if search else state.tree.origin
    cells = [
        ("markdown", "## The starting tree"),
        ("code", start_code(start, origin, has_moves=state.history.position > 0)),
    ]
    if search and search.history:
        moves = counted(len(search.history), "move")
        cells.append(("markdown", f"## The search\n\n{moves}. Any chosen by hand are spelled out."))
        cells.append(("code", "\n".join(moves_code(search))))
    return cells


def _outermost(tree: Model) -> Model:
    """Return the tree from which a dependence subtree was taken, in one step or in several."""
    return tree if tree.whole is None else _outermost(tree.whole)


def _subtree_lines(tree: Model) -> list[str]:
    """Return the code that goes from the outermost tree to this one. A whole tree needs none."""
    if tree.whole is None:
        return []
    line = f"exploration = aw.Exploration(exploration.tree.dependence_subtree({tree.variables[-1]!r}))"
    return [*_subtree_lines(tree.whole), line]


def notebook_text(cells: Iterable[Cell]) -> str:
    """Return the text of a valid notebook with these cells. Long cells start folded."""
    import nbformat

    notebook = nbformat.v4.new_notebook()
    notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3", "language": "python"}
    for number, (kind, source) in enumerate(cells):
        if kind == "code":
            cell = nbformat.v4.new_code_cell(source, id=f"cell-{number}")
        else:
            cell = nbformat.v4.new_markdown_cell(source, id=f"cell-{number}")
        if source.count("\n") > _FOLDED_FROM:
            cell.metadata["jupyter"] = {"source_hidden": True}
        notebook.cells.append(cell)
    nbformat.validate(notebook)
    return f"{nbformat.writes(notebook)}\n"
