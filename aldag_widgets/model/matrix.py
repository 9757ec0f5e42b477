"""The staging matrix behind one edge."""

from __future__ import annotations

import itertools
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Bools, Floats, Ints
from ..common.errors import AldagError
from ..common.limits import check_contexts
from ..data.counts import row_ranks
from ..data.intervals import with_few_digits
from ..data.levels import context_at, known_name, shape_of
from .branching import leaves
from .labels import Label, evidence_of
from .record import Model
from .rules import Box, Where, as_where, box_cells, overlap
from .staging import spread


class Matrix:
    """The stages of a child, arranged to show how they depend on one parent.

    `cells` has a row for each level of `parent`, and a column for each context of `column_variables`. Those
    are the child's other parents or, if `full`, all other earlier variables in the paper's order.

    `row_codes` holds the codes of the parent's levels in each row. Only a `GroupedMatrix` has rows with
    several levels.
    """

    def __init__(self, tree: Model, parent: str, child: str, full: bool = False) -> None:
        self.tree = tree
        self.parent = known_name(parent, tree.levels)
        self.child = known_name(child, tree.levels)
        self.staging = tree.stagings[self.child]
        earlier = tree.earlier(self.child)
        if self.parent not in earlier:
            raise AldagError(
                f"{self.parent!r} does not come before {self.child!r}, so it cannot be its parent. "
                f"The order is {', '.join(tree.variables)}."
            )
        shown = earlier if full else (self.parent, *self.staging.parents)
        self._axes = tuple(name for name in earlier if name in shown)
        shape = shape_of(tree.levels, self._axes)
        advice = "Leave full=True out: the other variables only repeat the columns."
        check_contexts(self.child, shape, len(tree.levels[self.child]), advice)

        parent_axis = self._axes.index(self.parent)
        before = self._axes[:parent_axis]
        after = self._axes[parent_axis + 1 :]
        self.column_variables = (*after, *before) if full else (*before, *after)
        self.label: Label | None = self.staging.labels.get(self.parent)
        self.cells: Ints = self._arranged(spread(self.staging, self._axes, shape))
        self.row_codes: list[tuple[int, ...]] = [(code,) for code in range(len(self.cells))]

    def _arranged(self, array: NDArray[Any]) -> NDArray[Any]:
        """Return an array over the variables, rearranged into the rows and columns of the matrix.

        Any further axes, such as that of the child's levels, stay last.
        """
        axes = [self._axes.index(name) for name in (self.parent, *self.column_variables)]
        reordered = array.transpose(*axes, *range(len(axes), array.ndim))
        return reordered.reshape(len(reordered), -1, *array.shape[len(axes) :])

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self.cells.shape[0], self.cells.shape[1]

    @cached_property
    def counts(self) -> Floats | None:
        """The counts by (row, column, level of the child), or None without data."""
        if not self.tree.fitted:
            return None
        return self._arranged(self.tree.table((*self._axes, self.child)))

    @cached_property
    def rows(self) -> Floats | None:
        """The number of data rows in each cell, or None without data."""
        return None if self.counts is None else self.counts.sum(axis=-1)

    @cached_property
    def evidence(self) -> dict[str, Bools]:
        """The cells that prove the label, by kind."""
        return evidence_of(self.cells, self.label)

    @cached_property
    def matching(self) -> Ints:
        """The columns that prove the label."""
        return np.flatnonzero(np.any([cells.any(axis=0) for cells in self.evidence.values()], axis=0))

    def row_heading(self, row: int) -> str:
        """Return the words for the parent's levels in a row."""
        return self.tree.shown_words(self.parent, self.row_codes[row])

    def kind_of(self, row: int, column: int) -> str | None:
        """Return the kind of evidence that a cell gives for the label, if it gives any."""
        return next((kind for kind, cells in self.evidence.items() if cells[row, column]), None)

    def context(self, column: int) -> Where:
        """Return the context of a column."""
        return context_at(self.tree.levels, self.column_variables, column)

    def heading(self, column: int) -> dict[str, str]:
        """Return the words for each variable that a column limits."""
        return {
            name: with_few_digits(str(level), self.tree.levels[name])
            for name, level in self.context(column).items()
        }

    def meeting(self, box: Box) -> Bools:
        """Return which columns have a context in the box."""
        shape = shape_of(self.tree.levels, self.column_variables)
        return box_cells(box, self.column_variables, shape).ravel()


class GroupedMatrix(Matrix):
    """A matrix for display, in which columns with the same stages are merged.

    Each merged column is a box of contexts (see `rules`), such as "age is 3 or more".
    """

    def __init__(self, tree: Model, parent: str, child: str) -> None:
        super().__init__(tree, parent, child)
        names = self.column_variables
        shape = shape_of(tree.levels, names)
        counts = self.counts  # They are worked out now, while the columns are still single contexts.
        # Columns that hold the same stages get the same number.
        patterns = row_ranks(list(self.cells), [self.staging.n_stages] * len(self.cells)).reshape(shape)
        key = ("columns", self.staging, self.parent)
        self._boxes = tree.remembered(key, lambda: list(leaves(patterns, names)))
        columns_by_box = [box_cells(box, names, shape).ravel() for box in self._boxes]
        self.cells = self.cells[:, [int(columns.argmax()) for columns in columns_by_box]]
        if counts is not None:
            self.counts = np.stack([counts[:, columns].sum(axis=1) for columns in columns_by_box], axis=1)
        if self.parent in tree.fine and self.label:
            self._join_runs()

    def _join_runs(self) -> None:
        """Merge neighbouring rows that hold the same stages, among the parent's ordered levels."""
        n_rows = len(self.cells)
        n_ordered = self.tree.ordered(self.parent)

        def continues_run(row: int) -> bool:
            return 0 < row < n_ordered and np.array_equal(self.cells[row], self.cells[row - 1])

        starts = [row for row in range(n_rows) if not continues_run(row)]
        self.row_codes = [tuple(range(start, end)) for start, end in itertools.pairwise([*starts, n_rows])]
        # The evidence is read before the rows are joined, since a joined run no longer repeats its stage.
        self.evidence = {kind: cells[starts] for kind, cells in self.evidence.items()}
        self.cells = self.cells[starts]
        if self.counts is not None:
            self.counts = np.add.reduceat(self.counts, starts)

    def context(self, column: int) -> Where:
        all_codes = {name: tuple(range(len(self.tree.levels[name]))) for name in self.column_variables}
        return as_where(self.tree, all_codes | dict(self._boxes[column]))

    def heading(self, column: int) -> dict[str, str]:
        return {name: self.tree.shown_words(name, codes) for name, codes in self._boxes[column].items()}

    def meeting(self, box: Box) -> Bools:
        return np.array([overlap(column_box, box) for column_box in self._boxes])


def shown_matrix(tree: Model, parent: str, child: str) -> Matrix:
    """Return the matrix to display. A grown staging repeats itself a lot, so its columns are grouped."""
    if tree.staging(child).sets:
        return GroupedMatrix(tree, parent, child)
    return Matrix(tree, parent, child)
