"""What is selected: an edge, a column of its matrix, a variable, a previewed move."""

from __future__ import annotations

from dataclasses import dataclass

from ..common.errors import AldagError
from ..data.arcs import Arc
from ..data.levels import Level, context_sets
from ..model.matrix import Matrix
from ..model.record import Model
from ..model.rules import Where, as_where
from ..search.moves import Move


@dataclass
class Selection:
    edge: Arc | None = None
    variable: str | None = None
    column: dict[str, Level | tuple[Level, ...]] | None = None
    preview: tuple[Move, Model] | None = None  # a move, and the tree that it would give
    stage: int | None = None  # of the variable
    choices: int = 0  # counts them, since choosing the same again is also a wish to see it
    edge_last: bool = False  # whether the latest was of an edge

    def choose_edge(self, tree: Model, parent: str, child: str) -> None:
        matrix = Matrix(tree, parent, child)
        self.edge, self.column, self.preview = (matrix.parent, matrix.child), None, None
        self.stage, self.choices, self.edge_last = None, self.choices + 1, True
        if self.variable != matrix.child:
            self.variable = None

    def choose_variable(self, tree: Model, variable: str | None) -> None:
        self.variable = None if variable is None else tree.staging(variable).variable
        self.stage, self.choices = None, self.choices + (variable is not None)
        self.edge_last &= variable is None
        if self.edge and self.variable not in (None, self.edge[1]):
            self.edge = self.column = self.preview = None

    def choose_column(self, tree: Model, context: Where | None) -> None:
        if context is None:
            self.column = None
            return
        if self.edge is None:
            raise AldagError("A column belongs to an edge's matrix. Call select_edge first.")
        codes, names = context_sets(tree.levels, context), Matrix(tree, *self.edge).column_variables
        if set(codes) != set(names):
            raise AldagError(
                f"A column of this matrix has a level for each of {list(names)}, and nothing else."
            )
        self.column = as_where(tree, {name: codes[name] for name in names})
        self.variable = self.edge[1]

    def show_move(self, tree: Model, move: Move, after: Model) -> None:
        if move.kind == "independence" and move.parent is not None:
            self.choose_edge(tree, move.parent, move.variable)
            self.column = dict(move.context) or None
            self.follow(tree)
        else:
            self.edge, self.column, self.variable = None, None, move.variable
            self.choices += 1
        self.preview = move, after

    def follow(self, tree: Model) -> None:
        """After a move, with which a parent may have come or gone."""
        self.preview = self.stage = None
        if self.edge and self.column:
            names = [name for name in tree.stagings[self.edge[1]].parents if name != self.edge[0]]
            whole = all(name in self.column for name in names)
            self.column = {name: self.column[name] for name in names} if whole else None
