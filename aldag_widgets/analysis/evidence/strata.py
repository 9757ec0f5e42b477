"""Cross-tables over any variables, with only the strata that occur."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import TooLargeError
from ...common.limits import MAX_CELLS
from ...data.counts import Counts, row_ranks
from ...data.levels import Context, context_labels, shape_of


class Combinations:
    """One axis of a cross-table: all the levels of one variable, or the combinations of several that occur.

    `size` is the length of the axis, and `of_row` gives the position of each row on it.
    """

    def __init__(self, counts: Counts, names: Sequence[str], rows: Ints) -> None:
        self._levels = counts.levels
        self._columns = {name: counts.codes[name][rows] for name in names}
        self.of_row: Ints
        if not names:
            self.of_row = np.zeros(len(rows), dtype=np.intp)
            self.size = 1
        elif len(names) == 1:
            self.of_row = self._columns[names[0]]
            self.size = len(counts.levels[names[0]])
        else:
            self.of_row = row_ranks(list(self._columns.values()), shape_of(counts.levels, names))
            self.size = int(self.of_row.max(initial=0)) + 1

    def context(self, position: int) -> Context:
        """Return the levels that a position on the axis stands for. Some row must have them."""
        row = int((self.of_row == position).argmax())
        return context_labels(self._levels, {name: int(codes[row]) for name, codes in self._columns.items()})


class CrossTable(NamedTuple):
    """A table of shape (strata, groups, outcomes), and what each of its axes stands for."""

    table: Floats
    strata: Combinations
    groups: Combinations
    outcomes: Combinations


def cross_table(
    counts: Counts, rows: Ints, *, strata: Sequence[str], groups: Sequence[str], outcomes: Sequence[str]
) -> CrossTable:
    """Return the cross-table of some rows, with the named variables on each of its axes."""
    axes = [Combinations(counts, names, rows) for names in (strata, groups, outcomes)]
    shape = tuple(axis.size for axis in axes)
    size = math.prod(shape)
    if size > MAX_CELLS:
        raise TooLargeError(
            f"This question needs a table of {size:,} cells; the limit is {MAX_CELLS:,}. "
            "Ask about fewer variables."
        )
    cells = np.ravel_multi_index(tuple(axis.of_row for axis in axes), shape)
    table = np.bincount(cells, counts.weights[rows], size).astype(np.float64).reshape(shape)
    return CrossTable(table, *axes)
