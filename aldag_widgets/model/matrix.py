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
    """`cells` has a row for each level of `parent` and a column for each context of `column_variables`."""

    def __init__(self, tree: Model, parent: str, child: str, full: bool = False) -> None:
        self.parent, self.child = known_name(parent, tree.levels), known_name(child, tree.levels)
        earlier = tree.earlier(self.child)
        if self.parent not in earlier:
            raise AldagError(
                f"{self.parent!r} does not come before {self.child!r}, so it cannot be its parent. "
                f"The order is {', '.join(tree.variables)}."
            )
        self.tree, self.staging = tree, tree.stagings[self.child]
        self._over = tuple(v for v in earlier if full or v == self.parent or v in self.staging.parents)
        shape = shape_of(tree.levels, self._over)
        advice = "Leave full=True out: the other variables only repeat the columns."
        check_contexts(self.child, shape, len(tree.levels[self.child]), advice)
        axis = self._over.index(self.parent)
        before, after = self._over[:axis], self._over[axis + 1 :]
        self.column_variables = (*after, *before) if full else (*before, *after)
        self.label: Label | None = self.staging.labels.get(self.parent)
        self.cells: Ints = self._arranged(spread(self.staging, self._over, shape))
        self.row_codes: list[tuple[int, ...]] = [(code,) for code in range(len(self.cells))]

    def _arranged(self, array: NDArray[Any]) -> NDArray[Any]:
        """From an axis for each variable, and perhaps one more, to rows, columns and that one."""
        axes = [self._over.index(name) for name in (self.parent, *self.column_variables)]
        rest = range(len(axes), array.ndim)
        return array.transpose(*axes, *rest).reshape(array.shape[axes[0]], -1, *array.shape[len(axes) :])

    @property
    def shape(self) -> tuple[int, int]:
        return self.cells.shape[0], self.cells.shape[1]

    @cached_property
    def counts(self) -> Floats | None:
        """(rows, columns, levels of the child)"""
        return self._arranged(self.tree.table((*self._over, self.child))) if self.tree.fitted else None

    @cached_property
    def rows(self) -> Floats | None:
        """The count in each cell."""
        return None if self.counts is None else self.counts.sum(axis=-1)

    @cached_property
    def evidence(self) -> dict[str, Bools]:
        return evidence_of(self.cells, self.label)

    @cached_property
    def matching(self) -> Ints:
        """The columns that prove the label."""
        return np.flatnonzero(np.any([cells.any(axis=0) for cells in self.evidence.values()], axis=0))

    def row_heading(self, row: int) -> str:
        return self.tree.shown_words(self.parent, self.row_codes[row])

    def kind_of(self, row: int, column: int) -> str | None:
        """Return the kind of evidence that a cell gives for the label, if it gives any."""
        return next((kind for kind, cells in self.evidence.items() if cells[row, column]), None)

    def context(self, column: int) -> Where:
        return context_at(self.tree.levels, self.column_variables, column)

    def heading(self, column: int) -> dict[str, str]:
        """Words for each variable that a column limits."""
        return {
            name: with_few_digits(str(level), self.tree.levels[name])
            for name, level in self.context(column).items()
        }

    def meeting(self, box: Box) -> Bools:
        """Which columns have a context in the box."""
        return box_cells(
            box, self.column_variables, shape_of(self.tree.levels, self.column_variables)
        ).ravel()


class GroupedMatrix(Matrix):
    """For showing: neighbouring columns that hold the same stages are one column, named by a rule."""

    def __init__(self, tree: Model, parent: str, child: str) -> None:
        super().__init__(tree, parent, child)
        names, counts = self.column_variables, self.counts
        shape = shape_of(tree.levels, names)
        pattern = row_ranks(list(self.cells), [self.staging.n_stages] * len(self.cells)).reshape(shape)
        self._boxes = tree.remembered(
            ("columns", self.staging, self.parent), lambda: list(leaves(pattern, names))
        )
        members = [box_cells(box, names, shape).ravel() for box in self._boxes]
        self.cells = self.cells[:, [int(inside.argmax()) for inside in members]]
        if counts is not None:
            self.counts = np.stack([counts[:, inside].sum(axis=1) for inside in members], axis=1)
        if self.parent in tree.fine and self.label:
            self._join_runs()

    def _join_runs(self) -> None:
        """Make one row of each run of the parent's ranges that holds the same stages."""
        in_order = self.tree.ordered(self.parent)
        starts = [
            row
            for row in range(len(self.cells))
            if not 0 < row < in_order or (self.cells[row] != self.cells[row - 1]).any()
        ]
        kinds = self.evidence
        self.row_codes = [tuple(range(*ends)) for ends in itertools.pairwise([*starts, len(self.cells)])]
        self.cells = self.cells[starts]
        self.evidence = {kind: cells[starts] for kind, cells in kinds.items()}
        if self.counts is not None:
            self.counts = np.add.reduceat(self.counts, starts)

    def context(self, column: int) -> Where:
        whole = {name: tuple(range(len(self.tree.levels[name]))) for name in self.column_variables}
        return as_where(self.tree, whole | dict(self._boxes[column]))

    def heading(self, column: int) -> dict[str, str]:
        return {name: self.tree.shown_words(name, codes) for name, codes in self._boxes[column].items()}

    def meeting(self, box: Box) -> Bools:
        return np.array([overlap(own, box) for own in self._boxes])


def shown_matrix(tree: Model, parent: str, child: str) -> Matrix:
    """A grown staging repeats itself over most of its contexts, so its columns are grouped."""
    return (GroupedMatrix if tree.staging(child).sets else Matrix)(tree, parent, child)
