"""Counting a family against every other variable at once: the inner loop of the DAG search.

A *family* is a variable, the child, together with its parents. To *cross* it with another variable is to
count their joint table, which gives the score with that variable as a further parent.

Variables are numbered, and the levels of all of them stand side by side on the last axis of a table.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common.arrays import Floats, Ints, narrow_index
from ..data.counts import Counts
from ..data.levels import shape_of

# These are tuned for speed and memory.
_MOST_INDICATORS = 40_000_000  # In cells of the matrix of rows by levels.
_BLOCK_SIZES = (1024, 128)  # The most combinations of the variables that are counted together.
_ROWS_AT_ONCE = 1 << 16  # This many stay in the processor's cache.
_CHEAP_CELLS = 256  # A family with this many cells takes hardly longer to count than one with two.
_MOST_CACHED_CELLS = 1 << 22

# Whole numbers below these are exact in the types of 32 bits.
_EXACT_IN_FLOAT32 = 2**24
_EXACT_IN_INT32 = 2**31


class Crosser(ABC):
    """A way to count a family against every variable."""

    def __init__(self, counts: Counts) -> None:
        self._codes = [counts.codes[name] for name in counts.variables]
        self._n_rows = len(counts.weights)
        self._sizes = shape_of(counts.levels, counts.variables)

    @abstractmethod
    def crossed(self, child: int, parents: tuple[int, ...], likely: Iterable[int]) -> Floats:
        """Return the counts by (context, level of the child, level of any variable).

        Empty contexts may be left out. `likely` lists variables by their chance of joining the family later.
        """

    def _shape(self, variables: Iterable[int]) -> list[int]:
        return [self._sizes[variable] for variable in variables]

    def _index(self, variables: Sequence[int]) -> Ints:
        """Return each row's cell in the table of these variables."""
        codes = [self._codes[variable] for variable in variables]
        return narrow_index(codes, self._shape(variables), self._n_rows)

    def _family_cells(self, child: int, parents: tuple[int, ...]) -> tuple[Ints, int]:
        """Return each row's cell in the family's table, and the number of cells.

        If there are more contexts than rows, the table has only the contexts that occur.
        """
        n_contexts = math.prod(self._shape(parents))
        levels = self._sizes[child]
        if n_contexts <= self._n_rows:
            return self._index((*parents, child)), n_contexts * levels
        context_of_row, seen_contexts = pd.factorize(self._index(parents))
        return context_of_row * levels + self._codes[child], len(seen_contexts) * levels


def crosser_for(counts: Counts) -> Crosser:
    """Return the crosser that suits the size of the data."""
    n_levels = sum(len(levels) for levels in counts.levels.values())
    if len(counts.weights) * n_levels <= _MOST_INDICATORS:
        return _ByIndicators(counts)
    return _ByBlocks(counts)


class _ByIndicators(Crosser):
    """A crosser that holds each row as indicators of its levels. One sparse product adds them up by cell."""

    def __init__(self, counts: Counts) -> None:
        super().__init__(counts)
        dtype = np.float32 if counts.n < _EXACT_IN_FLOAT32 and counts.whole else np.float64
        self._indicators = np.zeros((self._n_rows, sum(self._sizes)), dtype=dtype)
        for codes, start in zip(self._codes, np.cumsum([0, *self._sizes])):
            self._indicators[np.arange(self._n_rows), codes + start] = 1
        self._weights: NDArray[Any] = counts.weights.astype(dtype)
        self._column_starts = np.arange(self._n_rows + 1, dtype=np.int32)

    def crossed(self, child: int, parents: tuple[int, ...], likely: Iterable[int]) -> Floats:
        from scipy.sparse import csc_array

        cell_of_row, n_cells = self._family_cells(child, parents)
        # This matrix has a column for each row of the data, with the row's weight in its cell.
        entries = (self._weights, cell_of_row.astype(np.int32), self._column_starts)
        membership = csc_array(entries, shape=(n_cells, self._n_rows))
        table = np.asarray(membership @ self._indicators, dtype=np.float64)
        return table.reshape(-1, self._sizes[child], table.shape[-1])


class _Block(NamedTuple):
    """A few variables that are counted as one."""

    combination_of_row: Ints
    indicators: Floats  # (combinations, levels of these variables)


class _ByBlocks(Crosser):
    """A crosser for many rows. Each pass counts the family against the combinations of a few variables."""

    def __init__(self, counts: Counts) -> None:
        super().__init__(counts)
        dtype = np.int32 if counts.whole and counts.n < _EXACT_IN_INT32 else float
        self._weights = counts.weights.astype(dtype)
        self._blocks_by_size: dict[int, list[_Block]] = {}
        self._cache: dict[tuple[int, ...], Floats] = {}  # A table has an axis for each variable of its key.

    def crossed(self, child: int, parents: tuple[int, ...], likely: Iterable[int]) -> Floats:
        """Return the counts, summed from a table of more variables where that saves counting later."""
        shape = (-1, self._sizes[child], sum(self._sizes))
        if math.prod(self._shape(parents)) > self._n_rows:
            return self._count(*self._family_cells(child, parents)).reshape(shape)
        family = (*parents, child)
        variables, table = self._table_including(family, likely)
        other_axes = tuple(axis for axis, variable in enumerate(variables) if variable not in family)
        remaining = [variable for variable in variables if variable in family]
        family_axes = [remaining.index(variable) for variable in family]
        return np.asarray(table.sum(axis=other_axes).transpose(*family_axes, -1)).reshape(shape)

    def _table_including(
        self, family: tuple[int, ...], likely: Iterable[int]
    ) -> tuple[tuple[int, ...], Floats]:
        """Return some variables that include the family, and their table, from the cache if possible."""
        for variables, table in self._cache.items():
            if set(family).issubset(variables):
                return variables, table
        variables = self._widened(family, likely)
        sizes = self._shape(variables)
        table = self._count(self._index(variables), math.prod(sizes)).reshape(*sizes, -1)
        if table.size + sum(cached.size for cached in self._cache.values()) <= _MOST_CACHED_CELLS:
            self._cache[variables] = table
        return variables, table

    def _widened(self, family: tuple[int, ...], likely: Iterable[int]) -> tuple[int, ...]:
        """Return the family with as many likely variables as can be counted at no further cost."""
        most_cells = min(_CHEAP_CELLS, self._n_rows // max(_BLOCK_SIZES))
        room = most_cells // math.prod(self._shape(family))
        for other in likely:
            if other not in family and 1 < self._sizes[other] <= room:
                family = (*family, other)
                room //= self._sizes[other]
        return family

    def _count(self, cell_of_row: Ints, n_cells: int) -> Floats:
        """Return the counts by (cell, level of any variable)."""
        tables = []
        for combination_of_row, indicators in self._blocks_for(n_cells):
            n_combinations = len(indicators)
            totals = np.zeros(n_cells * n_combinations, dtype=self._weights.dtype)
            for first in range(0, self._n_rows, _ROWS_AT_ONCE):
                chunk = slice(first, first + _ROWS_AT_ONCE)
                index = cell_of_row[chunk].astype(np.intp)
                index *= n_combinations
                index += combination_of_row[chunk]
                np.add.at(totals, index, self._weights[chunk])  # This is faster than bincount.
            tables.append(totals.reshape(n_cells, -1) @ indicators)
        return np.hstack(tables)

    def _blocks_for(self, n_cells: int) -> list[_Block]:
        """Return the largest blocks whose tables have no more cells than the data have rows."""
        size = next((size for size in _BLOCK_SIZES if n_cells * size <= self._n_rows), 1)
        if size not in self._blocks_by_size:
            self._blocks_by_size[size] = [self._block(run) for run in _runs(self._sizes, size)]
        return self._blocks_by_size[size]

    def _block(self, variables: list[int]) -> _Block:
        shape = self._shape(variables)
        codes_by_variable = np.unravel_index(np.arange(math.prod(shape)), shape)
        indicators = [np.eye(size)[codes] for size, codes in zip(shape, codes_by_variable)]
        return _Block(self._index(variables), np.hstack(indicators))


def _runs(sizes: Sequence[int], most_combinations: int) -> list[list[int]]:
    """Return the variables in runs with a limited number of combinations. A large variable stands alone."""
    runs = [[0]]
    for variable in range(1, len(sizes)):
        if math.prod(sizes[member] for member in runs[-1]) * sizes[variable] > most_combinations:
            runs.append([])
        runs[-1].append(variable)
    return runs
