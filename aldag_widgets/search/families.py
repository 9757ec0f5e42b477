"""Scores of a variable with a set of parents, and with each other variable added or taken away."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from ..common.arrays import Bools, Floats
from ..common.limits import MAX_CELLS
from ..data.counts import Counts
from ..data.levels import shape_of
from ..model.scores import TINY
from .methods import MOST_CONTEXTS

_MOST_INDICATORS = 40_000_000


def _nlogn(counts: Floats) -> Floats:
    return counts * np.log(counts + TINY)


class Families:
    """Variables are numbered, and parents are sorted tuples. Results are cached."""

    def __init__(self, counts: Counts, penalty: float) -> None:
        self._counts, self._penalty = counts, penalty
        self._names = counts.variables
        self._sizes = np.array(shape_of(counts.levels, self._names))
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._most_contexts = np.minimum(min(MOST_CONTEXTS.values()), MAX_CELLS // self._sizes)
        self._cache: dict[tuple[int, tuple[int, ...]], tuple[float, Floats]] = {}
        rows, width = len(counts.weights), int(self._sizes.sum())
        self._indicators = None
        if rows * width <= _MOST_INDICATORS:
            exact = counts.n < 2**24 and not (counts.weights % 1).any()
            self._indicators = np.zeros((rows, width), dtype=np.float32 if exact else np.float64)
            for name, start in zip(self._names, self._starts):
                self._indicators[np.arange(rows), counts.codes[name] + start] = 1
            self._weights = counts.weights.astype(self._indicators.dtype)
            self._steps = np.arange(rows + 1, dtype=np.int32)

    @property
    def work(self) -> int:
        """The cells read so far: a clock that runs alike on every machine."""
        return len(self._cache) * len(self._counts.weights) * int(self._sizes.sum())

    def can_hold(self, arcs: Bools, most_parents: int) -> bool:
        contexts = np.log(self._sizes) @ arcs
        return bool(
            arcs.sum(axis=0).max() <= most_parents and (contexts <= np.log(self._most_contexts)).all()
        )

    def gains(self, child: int, parents: tuple[int, ...]) -> tuple[float, Floats]:
        """The family's score, and how much it falls when each variable joins or leaves the parents."""
        if (child, parents) not in self._cache:
            self._cache[child, parents] = self._work_out(child, parents)
        return self._cache[child, parents]

    def _work_out(self, child: int, parents: tuple[int, ...]) -> tuple[float, Floats]:
        """`toggled[v]` is the family's score with variable v added, or taken away if it is a parent."""
        shape = [int(self._sizes[parent]) for parent in parents]
        contexts, levels = math.prod(shape), int(self._sizes[child])
        crossed = self._crossed(child, parents, contexts)  # (contexts, levels, levels of all variables)
        terms = _nlogn(crossed).sum(axis=(0, 1)) - _nlogn(crossed.sum(axis=1)).sum(axis=0)
        cost = self._penalty * (levels - 1) * contexts
        toggled = cost * self._sizes - 2 * np.add.reduceat(terms, self._starts)
        wider = contexts * self._sizes
        refused = (wider > self._most_contexts[child]) | (self._sizes == 1)
        toggled[refused | (levels == 1)] = np.inf
        toggled[child] = np.inf

        if len(crossed) == contexts:
            own = (
                crossed[:, :, self._starts[child] : self._starts[child] + levels]
                .sum(axis=1)
                .reshape(*shape, levels)
            )
        else:
            own = self._counts.table([self._names[i] for i in (*parents, child)])
        for axis, parent in enumerate(parents):
            toggled[parent] = cost / shape[axis] - 2 * _loglik(own.sum(axis=axis))
        score = cost - 2 * _loglik(own)
        return score, score - toggled

    def _crossed(self, child: int, parents: tuple[int, ...], contexts: int) -> Floats:
        """Counts by (context, level of the child, level of any variable). Empty contexts may be left out."""
        counts, levels = self._counts, int(self._sizes[child])
        key = counts.index([self._names[parent] for parent in parents])
        if contexts > len(key):
            key, seen = pd.factorize(key)
            contexts = len(seen)
        key = key * levels + counts.codes[self._names[child]]
        if self._indicators is None:
            tables = [
                np.bincount(key * size + counts.codes[name], counts.weights, contexts * levels * size)
                for name, size in zip(self._names, self._sizes)
            ]
            return np.concatenate([table.reshape(contexts, levels, -1) for table in tables], axis=2)
        from scipy.sparse import csc_array

        # One sparse product adds up the indicator rows of each cell: all additions in one pass.
        cells = csc_array(
            (self._weights, key.astype(np.int32), self._steps), shape=(contexts * levels, len(key))
        )
        return np.asarray(cells @ self._indicators, dtype=np.float64).reshape(contexts, levels, -1)


def _loglik(table: Floats) -> float:
    return float(_nlogn(table).sum() - _nlogn(table.sum(axis=-1)).sum())
