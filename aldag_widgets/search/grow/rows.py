"""The data in the form that growing needs, which gives any stage's counts and its best splits.

The searches of all the variables share one `Rows`.
"""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...data.counts import Counts
from ...data.levels import shape_of
from ..climber import exact_grid, on_grid
from .evidence import Evidence
from .splits import Splits, Splitter

# Both are tuned for speed.
_CELLS_AT_ONCE = 1 << 16
_MOST_CACHED_STAGES = 256


class Stage(NamedTuple):
    """A stage of a variable that is being grown."""

    rows: Ints  # The numbers of its rows, in rising order.
    table: Floats  # Its counts by (level of any earlier variable, level of the child).
    splits: Splits


class Rows:
    """The rows of the data, ready for counting stages. Variables are numbered in the tree's order."""

    def __init__(self, counts: Counts, ordered: Sequence[int], caution: float) -> None:
        self.weights = on_grid(counts.weights, exact_grid(counts.n + 1))
        self._is_unweighted = bool((self.weights == 1).all())  # Counting without weights is faster.
        self.codes = [counts.codes[name] for name in counts.variables]
        self.splitter = Splitter(
            sizes=shape_of(counts.levels, counts.variables),
            ordered=ordered,
            fine=[name in counts.codebook.fine for name in counts.variables],
            evidence=Evidence(counts.n, counts.whole),
            caution=caution,
        )
        # For each (row, variable), this is the place of its level among the levels of all variables.
        first_places = self.splitter.starts[:-1].astype(np.uint16)
        self._places = np.column_stack(self.codes).astype(np.uint16) + first_places
        self._cache: dict[tuple[int, ...], tuple[Floats, Splits]] = {}

    def stage(self, child: int, rows: Ints, table: Floats | None = None) -> Stage:
        """Return the stage of a variable that holds these rows. A known `table` saves the counting.

        The latest stages are cached, since a variable's rehearsals meet many of the same ones.
        """
        key = (child, len(rows), zlib.crc32(rows.data), int(rows.sum()))
        cached = self._cache.get(key)
        if cached is None:
            if table is None:
                table = self._count(child, rows)
            if len(self._cache) >= _MOST_CACHED_STAGES:
                self._cache.clear()
            cached = (table, self.splitter.best(table, child))
            self._cache[key] = cached
        return Stage(rows, *cached)

    def _count(self, child: int, rows: Ints) -> Floats:
        """Return the counts of these rows by (level of any earlier variable, level of the child)."""
        n_earlier_levels = int(self.splitter.starts[child])
        n_child_levels = int(self.splitter.sizes[child])
        table = np.zeros(n_child_levels * n_earlier_levels)
        rows_at_once = max(_CELLS_AT_ONCE // child, 1)
        for first in range(0, len(rows), rows_at_once):
            chunk = rows[first : first + rows_at_once]
            offsets = self.codes[child].take(chunk).astype(np.intp) * n_earlier_levels
            cells = self._places.take(chunk, axis=0)[:, :child] + offsets[:, None]
            weights = None if self._is_unweighted else self.weights[chunk].repeat(child)
            table += np.bincount(cells.ravel(), weights, minlength=len(table))
        return table.reshape(n_child_levels, n_earlier_levels).T
