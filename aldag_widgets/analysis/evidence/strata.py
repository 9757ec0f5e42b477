"""Cross-tables over any variables, with only the strata that occur."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import TooLargeError
from ...common.limits import MAX_CELLS
from ...data.counts import Counts, row_ranks
from ...data.levels import Context, context_labels, shape_of


class Combinations:
    """Numbers the rows by their levels: a single variable's own, or the combinations that occur."""

    def __init__(self, counts: Counts, names: Sequence[str], rows: Ints) -> None:
        self._levels, self._columns = counts.levels, {name: counts.codes[name][rows] for name in names}
        self.of_row: Ints = np.zeros(len(rows), dtype=np.intp)
        if names:
            sizes, columns = shape_of(counts.levels, names), list(self._columns.values())
            self.of_row = columns[0] if len(names) == 1 else row_ranks(columns, sizes)
        self.size = len(counts.levels[names[0]]) if len(names) == 1 else int(self.of_row.max(initial=0)) + 1

    def context(self, number: int) -> Context:
        row = int((self.of_row == number).argmax())
        return context_labels(self._levels, {name: int(codes[row]) for name, codes in self._columns.items()})


def stratified(
    counts: Counts, fixed: Sequence[str], compared: Sequence[str], counted: Sequence[str], rows: Ints
) -> tuple[Floats, tuple[Combinations, Combinations, Combinations]]:
    """A (strata, groups, outcomes) table of some rows, and what each of its axes stands for."""
    strata, groups, outcomes = (Combinations(counts, names, rows) for names in (fixed, compared, counted))
    shape = (strata.size, groups.size, outcomes.size)
    if math.prod(shape) > MAX_CELLS:
        raise TooLargeError(
            f"This question needs a table of {math.prod(shape):,} cells; the limit is {MAX_CELLS:,}. "
            "Ask about fewer variables."
        )
    cells = np.ravel_multi_index((strata.of_row, groups.of_row, outcomes.of_row), shape)
    table = np.bincount(cells, counts.weights[rows], math.prod(shape)).astype(np.float64).reshape(shape)
    return table, (strata, groups, outcomes)
