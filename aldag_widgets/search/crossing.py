"""Counting a family against every other variable at once: the inner loop of the DAG search."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints, flat_index, narrow_index
from ..data.counts import Counts
from ..data.levels import shape_of

_MOST_INDICATORS = 40_000_000
_BLOCK = 1024  # combinations of the variables that are counted together
_CHUNK = 1 << 16  # rows that stay in the processor's cache
_CHEAP = 256  # cells of a family that take hardly longer to count than two


class Crosser:
    """Variables are numbered. The levels of all of them stand side by side on the last axis."""

    def __init__(self, counts: Counts) -> None:
        self._weights, self._codes = counts.weights, [counts.codes[name] for name in counts.variables]
        self.sizes = np.array(shape_of(counts.levels, counts.variables))
        self.starts = np.cumsum(self.sizes) - self.sizes
        rows, width = len(counts.weights), int(self.sizes.sum())
        self._indicators = None
        if rows * width <= _MOST_INDICATORS:
            exact = counts.n < 2**24 and counts.whole
            self._indicators = np.zeros((rows, width), dtype=np.float32 if exact else np.float64)
            for codes, start in zip(self._codes, self.starts):
                self._indicators[np.arange(rows), codes + start] = 1
            self._weights = counts.weights.astype(self._indicators.dtype)
            self._steps = np.arange(rows + 1, dtype=np.int32)
        else:
            self._narrow = counts.weights.astype(np.int32 if counts.whole and counts.n < 2**31 else float)
            self._blocks = [self._block(members) for members in _packed(self.sizes.tolist())]
            self._counted: dict[tuple[int, ...], Floats] = {}

    def _block(self, members: list[int]) -> tuple[Ints, Floats]:
        """Each row's combination of a few variables, and (combinations, their levels) to take those apart."""
        shape = self.sizes[members].tolist()
        joint = narrow_index([self._codes[member] for member in members], shape, len(self._weights))
        parts = np.unravel_index(np.arange(math.prod(shape)), shape)
        return joint.astype(np.int32), np.hstack([np.eye(size)[part] for size, part in zip(shape, parts)])

    def crossed(self, child: int, parents: tuple[int, ...], likely: Iterable[int]) -> Floats:
        """Counts by (context, level of the child, level of any variable). Empty contexts may be left out.

        `likely` lists variables by their chance of joining this family later.
        """
        shape, levels, rows = self.sizes[list(parents)].tolist(), int(self.sizes[child]), len(self._weights)
        contexts = math.prod(shape)
        if self._indicators is None and contexts * levels * _BLOCK <= rows:
            return self._by_blocks((*parents, child), likely).reshape(contexts, levels, -1)
        key = flat_index([self._codes[parent] for parent in parents], shape, rows)
        if contexts > rows:
            key, seen = pd.factorize(key)
            contexts = len(seen)
        key = key * levels + self._codes[child]
        if self._indicators is None:
            tables = [
                np.bincount(key * size + codes, self._weights, contexts * levels * size)
                for codes, size in zip(self._codes, self.sizes)
            ]
            return np.concatenate([table.reshape(contexts, levels, -1) for table in tables], axis=2)
        from scipy.sparse import csc_array

        # One sparse product adds up the indicator rows of each cell: all additions in one pass.
        cells = csc_array((self._weights, key.astype(np.int32), self._steps), shape=(contexts * levels, rows))
        return np.asarray(cells @ self._indicators, dtype=np.float64).reshape(contexts, levels, -1)

    def _by_blocks(self, family: tuple[int, ...], likely: Iterable[int]) -> Floats:
        """With an axis for each member. A table that is at hand for more variables saves the counting."""
        order = next((order for order in self._counted if set(family).issubset(order)), None)
        if order is None:
            table = self._count(order := self._widened(family, likely))
            if table.size <= _CHUNK:
                self._counted[order] = table
        else:
            table = self._counted[order]
        table = table.sum(axis=tuple(axis for axis, member in enumerate(order) if member not in family))
        kept = [member for member in order if member in family]
        return np.asarray(table.transpose(*map(kept.index, family), -1))

    def _widened(self, family: tuple[int, ...], likely: Iterable[int]) -> tuple[int, ...]:
        room = min(_CHEAP, len(self._weights) // _BLOCK) // math.prod(self.sizes[list(family)].tolist())
        for other in likely:
            if other not in family and 1 < self.sizes[other] <= room:
                family, room = (*family, other), room // self.sizes[other]
        return family

    def _count(self, family: tuple[int, ...]) -> Floats:
        shape = self.sizes[list(family)].tolist()
        totals = np.zeros((len(self._blocks), math.prod(shape) * _BLOCK), dtype=self._narrow.dtype)
        for first in range(0, len(self._weights), _CHUNK):
            part = slice(first, first + _CHUNK)
            weights = self._narrow[part]
            key = narrow_index([self._codes[member][part] for member in family], shape, len(weights))
            key = key.astype(np.int32) * _BLOCK
            for total, (joint, _) in zip(totals, self._blocks):
                np.add.at(total, (key + joint[part]).astype(np.intp), weights)  # faster than bincount
        tables = [
            total.reshape(-1, _BLOCK)[:, : len(apart)] @ apart
            for total, (_, apart) in zip(totals, self._blocks)
        ]
        return np.hstack(tables).reshape(*shape, -1)


def _packed(sizes: list[int]) -> list[list[int]]:
    """Runs of variables with at most `_BLOCK` combinations."""
    blocks: list[list[int]] = [[]]
    for variable, size in enumerate(sizes):
        if math.prod(sizes[member] for member in blocks[-1]) * size > _BLOCK:
            blocks.append([])
        blocks[-1].append(variable)
    return blocks
