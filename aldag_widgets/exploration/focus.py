"""The column and the cell that the matrix and the subtree both highlight."""

from __future__ import annotations

from typing import NamedTuple

from ..data.arcs import Arc
from ..data.levels import context_sets
from ..draw.leaves import Marks
from ..draw.matrix.columns import Columns
from ..model.matrix import Matrix, shown_matrix
from ..model.record import Model
from .selection import Selection


class Focus(NamedTuple):
    """The highlighted column of a staging matrix, and the row of the highlighted cell if there is one."""

    columns: Columns  # All the columns of the matrix.
    column: int  # The position of the highlighted column in the matrix.
    row: int | None

    def marks(self) -> Marks:
        """Return the highlighted column and cell as the level codes that each allows, for the subtree."""
        matrix = self.columns.matrix
        column = context_sets(matrix.tree.levels, matrix.context(self.column))
        if self.row is None:
            return Marks(column, None)
        cell = column | {matrix.parent: matrix.row_codes[self.row]}
        return Marks(column, cell)


def focus_of(tree: Model, edge: Arc, selection: Selection) -> Focus:
    """Return the selected column and cell of an edge's matrix.

    Until the user selects a column, the focus is on the one that is ranked first.
    """
    key = ("columns shown", edge, id(tree))  # The columns hold the tree, so its id stays its own.
    columns = tree.remembered(key, lambda: Columns(shown_matrix(tree, *edge)))
    matrix = columns.matrix
    ranked = columns.ranked
    if selection.column is not None:
        meets_selection = matrix.meeting(context_sets(tree.levels, selection.column))
        ranked = ranked[meets_selection[ranked]]
    return Focus(columns, column=int(ranked[0]), row=_row_with_level(matrix, selection.row))


def _row_with_level(matrix: Matrix, code: int | None) -> int | None:
    """Return the row that holds a level of the parent, if any does. One row can hold several levels."""
    for row, codes in enumerate(matrix.row_codes):
        if code in codes:
            return row
    return None
