"""Counting a family against every other variable at once: the inner loop of the DAG search."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common.arrays import Floats, Ints, narrow_index
from ..data.counts import Counts
from ..data.levels import shape_of

_MOST_INDICATORS = 40_000_000
_BLOCKS = (1024, 128, 1)  # the most combinations of variables that are counted together
_CHUNK = 1 << 16  # rows that stay in the processor's cache
_CHEAP = 256  # cells of a family that take hardly longer to count than two
_MOST_KEPT = 1 << 22  # cells of all the tables that are kept


class Crosser(Protocol):
    def crossed(self, child: int, parents: tuple[int, ...], likely: Iterable[int]) -> Floats:
        """Counts by (context, level of the child, level of any variable). Empty contexts may be left out.

        Variables are numbered, and the levels of all of them stand side by side on the last axis.
        `likely` lists variables by their chance of joining this family later.
        """


def crosser_for(counts: Counts) -> Crosser:
    small = len(counts.weights) * sum(map(len, counts.levels.values())) <= _MOST_INDICATORS
    return _ByIndicators(counts) if small else _ByBlocks(counts)


class _Rows:
    def __init__(self, counts: Counts) -> None:
        self._codes, self._rows = [counts.codes[name] for name in counts.variables], len(counts.weights)
        self._sizes = shape_of(counts.levels, counts.variables)

    def _shape(self, members: Iterable[int]) -> list[int]:
        return [self._sizes[member] for member in members]

    def _index(self, members: Sequence[int]) -> Ints:
        return narrow_index([self._codes[member] for member in members], self._shape(members), self._rows)

    def _cells(self, child: int, parents: tuple[int, ...]) -> tuple[Ints, int]:
        """Each row's cell of the family, and their number. With more contexts than rows, those with rows."""
        contexts, levels = math.prod(self._shape(parents)), self._sizes[child]
        if contexts <= self._rows:
            return self._index((*parents, child)), contexts * levels
        key, seen = pd.factorize(self._index(parents))
        return key * levels + self._codes[child], len(seen) * levels


class _ByIndicators(_Rows):
    """One sparse product adds up the indicator rows of each cell: all additions in one pass."""

    def __init__(self, counts: Counts) -> None:
        super().__init__(counts)
        kind = np.float32 if counts.n < 2**24 and counts.whole else np.float64
        self._indicators = np.zeros((self._rows, sum(self._sizes)), dtype=kind)
        for codes, start in zip(self._codes, np.cumsum([0, *self._sizes])):
            self._indicators[np.arange(self._rows), codes + start] = 1
        self._weights: NDArray[Any] = counts.weights.astype(kind)
        self._steps = np.arange(self._rows + 1, dtype=np.int32)

    def crossed(self, child: int, parents: tuple[int, ...], likely: Iterable[int]) -> Floats:
        from scipy.sparse import csc_array

        key, cells = self._cells(child, parents)
        adding = csc_array((self._weights, key.astype(np.int32), self._steps), shape=(cells, self._rows))
        table = np.asarray(adding @ self._indicators, dtype=np.float64)
        return table.reshape(-1, self._sizes[child], table.shape[-1])


class _ByBlocks(_Rows):
    """For many rows: a pass counts the family against the combinations of a few variables."""

    def __init__(self, counts: Counts) -> None:
        super().__init__(counts)
        self._weights = counts.weights.astype(np.int32 if counts.whole and counts.n < 2**31 else float)
        self._blocks: dict[int, list[tuple[Ints, Floats]]] = {}
        self._counted: dict[tuple[int, ...], Floats] = {}  # with an axis for each member

    def crossed(self, child: int, parents: tuple[int, ...], likely: Iterable[int]) -> Floats:
        family, shape = (*parents, child), (-1, self._sizes[child], sum(self._sizes))
        if math.prod(self._shape(parents)) > self._rows:
            return self._count(*self._cells(child, parents)).reshape(shape)
        # A table that is at hand for more variables saves the counting.
        order = next((order for order in self._counted if set(family).issubset(order)), None)
        if order is None:
            sizes = self._shape(order := self._widened(family, likely))
            table = self._count(self._index(order), math.prod(sizes)).reshape(*sizes, -1)
            if table.size + sum(kept.size for kept in self._counted.values()) <= _MOST_KEPT:
                self._counted[order] = table
        else:
            table = self._counted[order]
        table = table.sum(axis=tuple(axis for axis, member in enumerate(order) if member not in family))
        left = [member for member in order if member in family]
        return np.asarray(table.transpose(*map(left.index, family), -1)).reshape(shape)

    def _widened(self, family: tuple[int, ...], likely: Iterable[int]) -> tuple[int, ...]:
        room = min(_CHEAP, self._rows // _BLOCKS[0]) // math.prod(self._shape(family))
        for other in likely:
            if other not in family and 1 < self._sizes[other] <= room:
                family, room = (*family, other), room // self._sizes[other]
        return family

    def _count(self, key: Ints, cells: int) -> Floats:
        """(cells, levels of all variables)"""
        most = next(most for most in _BLOCKS if cells * most <= self._rows or most == 1)
        if most not in self._blocks:
            self._blocks[most] = list(map(self._block, _packed(self._sizes, most)))
        tables = []
        for joint, apart in self._blocks[most]:
            total = np.zeros(cells * len(apart), dtype=self._weights.dtype)
            for first in range(0, self._rows, _CHUNK):
                part = slice(first, first + _CHUNK)
                place = key[part].astype(np.intp)
                place *= len(apart)
                place += joint[part]
                np.add.at(total, place, self._weights[part])  # faster than bincount
            tables.append(total.reshape(cells, -1) @ apart)
        return np.hstack(tables)

    def _block(self, members: list[int]) -> tuple[Ints, Floats]:
        """Each row's combination of a few variables, and (combinations, their levels) to take those apart."""
        shape = self._shape(members)
        parts = np.unravel_index(np.arange(math.prod(shape)), shape)
        return self._index(members), np.hstack([np.eye(size)[part] for size, part in zip(shape, parts)])


def _packed(sizes: Sequence[int], most: int) -> list[list[int]]:
    """Runs of variables with at most so many combinations, or single ones."""
    runs = [[0]]
    for variable in range(1, len(sizes)):
        if math.prod(sizes[member] for member in runs[-1]) * sizes[variable] > most:
            runs.append([])
        runs[-1].append(variable)
    return runs
