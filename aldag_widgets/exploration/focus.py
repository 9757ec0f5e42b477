"""The column and the cell that the matrix and the subtree both highlight."""

from __future__ import annotations

from typing import NamedTuple

from ..data.arcs import Arc
from ..data.levels import context_sets
from ..draw.leaves import Marks
from ..draw.matrix.columns import Columns
from ..model.matrix import shown_matrix
from ..model.record import Model
from .selection import Selection


class Focus(NamedTuple):
    columns: Columns
    column: int
    row: int | None

    def marks(self) -> Marks:
        """Return the same place as boxes of contexts, for the subtree."""
        matrix = self.columns.matrix
        column = context_sets(matrix.tree.levels, matrix.context(self.column))
        cell = None if self.row is None else column | {matrix.parent: matrix.row_codes[self.row]}
        return Marks(column, cell)


def focus_of(tree: Model, edge: Arc, selection: Selection) -> Focus:
    """Return the selected column and cell. Until the user selects one, it is the edge's leading column."""
    key = ("columns shown", edge, id(tree))  # The columns hold the tree, so its id stays its own.
    columns = tree.remembered(key, lambda: Columns(shown_matrix(tree, *edge)))
    matrix = columns.matrix
    ranked = columns.ranked
    if selection.column is not None:
        ranked = ranked[matrix.meeting(context_sets(tree.levels, selection.column))[ranked]]
    row = next((row for row, codes in enumerate(matrix.row_codes) if selection.row in codes), None)
    return Focus(columns, int(ranked[0]), row)
