"""What is selected: an edge, a column and a cell of its matrix, a variable, a previewed move."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..common.errors import AldagError
from ..data.arcs import Arc
from ..data.levels import Level, context_sets
from ..model.matrix import Matrix
from ..model.record import Model
from ..model.rules import Box, Where, as_where
from ..search.moves import Move, touched_stages

ChoiceKind = Literal["edge", "variable", "vertex"]
Column = dict[str, Level | tuple[Level, ...]]  # A level, or several, for each of the child's other parents.


class Step(NamedTuple):
    """A move that the stepper has just made or taken back."""

    move: Move
    taken_back: bool


class Preview(NamedTuple):
    """A move that is shown without being made, and the tree that it would give."""

    move: Move
    tree: Model


@dataclass
class Selection:
    """What the views highlight.

    The `choose_` methods record a choice of the user's. The `show_` methods point the views at a move, and
    leave the stepper free to move the selection on.

    A column and a row are those of the selected edge's staging matrix. Its rows are the levels of the parent,
    and its columns are the contexts of the child's other parents.
    """

    edge: Arc | None = None
    variable: str | None = None
    column: Column | None = None
    row: int | None = None  # The code of the parent's level in the selected cell.
    stages: tuple[int, ...] = ()  # The marked stages of `variable`.
    preview: Preview | None = None
    step: Step | None = None  # The latest step. It is cleared when the tree changes again.
    steps: int = 0  # The steps are counted, so that each gets a highlight of its own.
    by_user: bool = False  # Stepping leaves a selection alone if the user made it.
    choices: int = 0  # The choices are counted, since choosing the same thing again is also a wish to see it.
    latest: ChoiceKind = "edge"  # The kind of the latest choice.

    @property
    def subject(self) -> str | None:
        """The variable whose subtree is shown: the selected one, or else the child of the edge."""
        return self.variable or self._child

    @property
    def _child(self) -> str | None:
        """The child of the selected edge, if an edge is selected."""
        return self.edge[1] if self.edge else None

    def _record_choice(self, kind: ChoiceKind) -> None:
        self.latest = kind
        self.choices += 1
        self.by_user = True
        self.stages = ()

    def _clear_edge(self) -> None:
        self.edge = None
        self.column = None
        self.row = None
        self.preview = None

    def choose_edge(self, tree: Model, parent: str, child: str) -> None:
        """Select an edge. An open subtree stays open only if it is the child's."""
        matrix = Matrix(tree, parent, child)
        self._clear_edge()
        self.edge = (matrix.parent, matrix.child)
        if self.variable != matrix.child:
            self.variable = None
        self._record_choice("edge")

    def choose_variable(self, tree: Model, variable: str | None) -> None:
        """Select a variable, or none. The selected edge stays only if it leads into the variable."""
        if variable is None:
            self.variable = None
            self.stages = ()
            return
        self.variable = tree.staging(variable).variable
        if self.edge and self._child != self.variable:
            self._clear_edge()
        self._record_choice("variable")

    def choose_column(self, tree: Model, context: Where | None, row: int | None = None) -> None:
        """Select a column of the selected edge's matrix, and perhaps the cell in one row of it."""
        if context is None:
            self.column = None
            self.row = None
            return
        if self.edge is None:
            raise AldagError("A column belongs to an edge's matrix. Call select_edge first.")
        codes = context_sets(tree.levels, context)
        names = Matrix(tree, *self.edge).column_variables
        if set(codes) != set(names):
            raise AldagError(
                f"A column of this matrix has a level for each of {list(names)}, and nothing else."
            )
        column = as_where(tree, {name: codes[name] for name in names})
        if column != self.column:
            self.preview = None
        self.column = column
        self.row = row
        self.variable = self._child
        self.latest = "edge"
        self.by_user = True

    def choose_vertex(self, tree: Model, variable: str, box: Box) -> None:
        """Select the cell of the matrix that belongs to a vertex of a variable's subtree.

        `box` has the level codes on the path to the vertex, by parent. If no edge into the variable is
        selected, the edge from its last parent is selected first.
        """
        if self._child != variable:
            last_parent = tree.stagings[variable].parents[-1]
            self.choose_edge(tree, last_parent, variable)
        assert self.edge is not None
        parent = self.edge[0]
        row = box[parent][0] if parent in box else 0
        self.choose_column(tree, _column_around(tree, self.edge, box), row=row)
        self._record_choice("vertex")

    def show_preview(self, tree: Model, move: Move, after: Model) -> None:
        """Show the column that a move would join, or else the stages that it would change."""
        if move.kind == "independence" and move.parent is not None:
            self.choose_edge(tree, move.parent, move.variable)
            self.column = dict(move.context) or None
            self.follow(tree)
        else:
            self._show_stages(tree, move)
        self.preview = Preview(move, after)
        self.by_user = False

    def note_step(self, move: Move, taken_back: bool) -> None:
        """Record the move that the stepper has just made or taken back."""
        self.step = Step(move, taken_back)
        self.steps += 1

    @property
    def flash(self) -> int | None:
        """A number that alternates between 0 and 1 with each step, or None if no step made the selection.

        Each change of the number starts the highlight's animation again.
        """
        if self.step is None or self.by_user:
            return None
        return self.steps % 2

    def show_move(self, tree: Model, move: Move) -> None:
        """Show what a move has changed: its edge and column if it has them, or else its stages."""
        parent = move.parent or _differing_parent(move)
        if parent is None:
            self._show_stages(tree, move)
        else:
            self.choose_edge(tree, parent, move.variable)
            box = context_sets(tree.levels, move.context)
            self.column = _column_around(tree, (parent, move.variable), box)
        self.by_user = False

    def _show_stages(self, tree: Model, move: Move) -> None:
        """Select a move's variable and, unless the move replaces the whole staging, the stages it touches."""
        self._clear_edge()
        self.choose_variable(tree, move.variable)
        if move.staging is None:
            stages = touched_stages(move, tree, tree.stagings[move.variable])
            self.stages = tuple(stages.tolist())

    def follow(self, tree: Model) -> None:
        """Adapt to a new tree, in which a parent may have come or gone."""
        self.preview = None
        self.step = None
        self.stages = ()
        if self.edge and self.column is not None:
            names = _other_parents(tree, self.edge)
            if all(name in self.column for name in names):
                self.column = {name: self.column[name] for name in names}
            else:
                self.choose_column(tree, None)


def _differing_parent(move: Move) -> str | None:
    """Return the variable in which the contexts of a move differ, if there is just one."""
    differing: set[str] = set()
    for other in move.others:
        names = other.keys() | move.context.keys()
        differing.update(name for name in names if other.get(name) != move.context.get(name))
    return differing.pop() if len(differing) == 1 else None


def _other_parents(tree: Model, edge: Arc) -> list[str]:
    """Return the parents of an edge's child, without the edge's own parent."""
    parent, child = edge
    return [name for name in tree.stagings[child].parents if name != parent]


def _column_around(tree: Model, edge: Arc, box: Box) -> Column:
    """Return the column of an edge's matrix that holds the contexts in `box`.

    `box` gives the level codes of some variables. Any other parent of the column keeps all its levels.
    """
    column = {}
    for name in _other_parents(tree, edge):
        all_codes = tuple(range(len(tree.levels[name])))
        column[name] = box.get(name, all_codes)
    return as_where(tree, column)
