"""The scores of families, for the DAG search. A *family* is a variable together with its parents.

Each family is also scored with every other variable added to its parents, or taken from them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from ..common.arrays import Bools, Floats
from ..common.limits import MAX_CELLS
from ..data.counts import Counts
from ..data.levels import shape_of
from ..model.scores import TINY
from .crossing import crosser_for

_MOST_CONTEXTS = 20_000  # Every search for stages can take a family with this many.


@runtime_checkable
class FamilyScore(Protocol):
    """A score of a variable with its parents: `cost` less twice the `fit`. Less is better."""

    def fit(self, table: Floats) -> Floats:
        """Return the fit of a (contexts, levels of the child, ...) table. Any further axes remain."""

    def cost(self, levels: int, contexts: Any, parents: int) -> Any:
        """Return the cost of a family of this size. `contexts` is a number, or an array of them."""


class Penalised(NamedTuple):
    """The score -2 loglik + penalty * parameters."""

    penalty: float

    def fit(self, table: Floats) -> Floats:
        """Return the maximised log-likelihood Σ c ln c - Σ n ln n, for cells c and contexts' totals n."""
        of_cells: Floats = _nlogn(table).sum(axis=(0, 1))
        of_contexts: Floats = _nlogn(table.sum(axis=1)).sum(axis=0)
        return of_cells - of_contexts

    def cost(self, levels: int, contexts: Any, parents: int) -> Any:
        """Return penalty * (levels - 1) * contexts."""
        return self.penalty * (levels - 1) * contexts


def _nlogn(counts: Floats) -> Floats:
    return counts * np.log(counts + TINY)


class Families:
    """The cached scores of families. Variables are numbered, and parents are sorted tuples."""

    def __init__(self, counts: Counts, score: FamilyScore) -> None:
        self._counts = counts
        self._score = score
        self._crosser = crosser_for(counts)
        self._sizes = np.array(shape_of(counts.levels, counts.variables))
        self._starts = np.cumsum(self._sizes) - self._sizes  # Where each variable's levels begin.
        self._most_contexts = np.minimum(_MOST_CONTEXTS, MAX_CELLS // self._sizes)
        self._cache: dict[tuple[int, tuple[int, ...]], tuple[float, Floats]] = {}

    @property
    def work(self) -> int:
        """The number of cells read so far. It stands in for running time, and is the same on any machine."""
        return len(self._cache) * len(self._counts.weights) * int(self._sizes.sum())

    def can_hold(self, arcs: Bools, most_parents: int) -> bool:
        """Return whether no family of a DAG has too many parents or too many contexts."""
        if arcs.sum(axis=0).max() > most_parents:
            return False
        log_contexts = np.log(self._sizes) @ arcs
        return bool((log_contexts <= np.log(self._most_contexts)).all())

    def gains(self, child: int, parents: tuple[int, ...]) -> tuple[float, Floats]:
        """Return a family's score, and how much it falls when each variable joins or leaves the parents."""
        if (child, parents) not in self._cache:
            self._cache[child, parents] = self._work_out(child, parents)
        return self._cache[child, parents]

    def _likely_parents(self, child: int) -> Iterator[int]:
        """Yield the variables that are likely to be counted with this child soon, the likeliest first.

        These are its best single parents. Until those are known, they are the variables that are scored next.
        """
        if (child, ()) in self._cache:
            _, gains = self._cache[child, ()]
            yield from np.argsort(-gains).tolist()
        else:
            yield from range(child, len(self._sizes))

    def _work_out(self, child: int, parents: tuple[int, ...]) -> tuple[float, Floats]:
        """Return what `gains` returns, from one pass over the rows."""
        crossed = self._crosser.crossed(child, parents, self._likely_parents(child))
        shape = [int(self._sizes[parent]) for parent in parents]
        # Entry v is the score with variable v added, or taken away if it is a parent.
        changed_scores = self._scores_with_each_added(child, shape, crossed)

        levels = int(self._sizes[child])
        if len(crossed) == math.prod(shape):  # The child crossed with itself gives the family's table.
            table = crossed[:, :, self._starts[child] : self._starts[child] + levels].sum(axis=1)
        else:
            table = self._counts.table([self._counts.variables[member] for member in (*parents, child)])
        table = table.reshape(*shape, levels)
        for axis, parent in enumerate(parents):
            changed_scores[parent] = self._score_of(table.sum(axis=axis))
        score = self._score_of(table)
        return score, score - changed_scores

    def _scores_with_each_added(self, child: int, shape: list[int], crossed: Floats) -> Floats:
        """Return the score with each variable as a further parent, which is inf where it cannot be one."""
        levels = int(self._sizes[child])
        n_contexts = math.prod(shape) * self._sizes
        fits = np.add.reduceat(self._score.fit(crossed), self._starts)
        scores: Floats = self._score.cost(levels, n_contexts, len(shape) + 1) - 2 * fits
        has_constant_end = (self._sizes == 1) | (levels == 1)
        scores[(n_contexts > self._most_contexts[child]) | has_constant_end] = np.inf
        scores[child] = np.inf
        return scores

    def _score_of(self, table: Floats) -> float:
        """Return the score of a family's table, which has an axis for each parent and the child's last."""
        levels = table.shape[-1]
        by_context = table.reshape(-1, levels)
        cost = self._score.cost(levels, len(by_context), table.ndim - 1)
        return float(cost - 2 * self._score.fit(by_context))
