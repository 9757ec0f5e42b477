"""Scores of a variable with a set of parents, and with each other variable added or taken away."""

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

MOST_CONTEXTS = 20_000  # of a family: what every search for stages can take


@runtime_checkable
class FamilyScore(Protocol):
    """Lower is better: `cost` less twice the `fit`."""

    def fit(self, table: Floats) -> Floats:
        """(contexts, levels of the child, ...) to (...)."""

    def cost(self, levels: int, contexts: Any, parents: int) -> Any: ...


class Penalised(NamedTuple):
    """-2 log-likelihood + penalty * parameters."""

    penalty: float

    def fit(self, table: Floats) -> Floats:
        return _nlogn(table).sum(axis=(0, 1)) - _nlogn(table.sum(axis=1)).sum(axis=0)  # type: ignore[no-any-return]

    def cost(self, levels: int, contexts: Any, parents: int) -> Any:
        return self.penalty * (levels - 1) * contexts


def _nlogn(counts: Floats) -> Floats:
    return counts * np.log(counts + TINY)


class Families:
    """Variables are numbered, and parents are sorted tuples. Results are cached."""

    def __init__(self, counts: Counts, score: FamilyScore) -> None:
        self._counts, self._score, self._crosser = counts, score, crosser_for(counts)
        self._sizes = np.array(shape_of(counts.levels, counts.variables))
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._most_contexts = np.minimum(MOST_CONTEXTS, MAX_CELLS // self._sizes)
        self._cache: dict[tuple[int, tuple[int, ...]], tuple[float, Floats]] = {}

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

    def _likely(self, child: int) -> Iterator[int]:
        """The best single parents first. Before they are known, the variables whose turn comes next."""
        alone = self._cache.get((child, ()))
        yield from range(child, len(self._sizes)) if alone is None else np.argsort(-alone[1]).tolist()

    def _work_out(self, child: int, parents: tuple[int, ...]) -> tuple[float, Floats]:
        """`toggled[v]` is the family's score with variable v added, or taken away if it is a parent."""
        shape = [int(self._sizes[parent]) for parent in parents]
        contexts, levels = math.prod(shape), int(self._sizes[child])
        # (contexts, levels, levels of all variables)
        crossed = self._crosser.crossed(child, parents, self._likely(child))
        fit, cost, wider = self._score.fit, self._score.cost, contexts * self._sizes
        toggled = cost(levels, wider, len(parents) + 1) - 2 * np.add.reduceat(fit(crossed), self._starts)
        toggled[(wider > self._most_contexts[child]) | (self._sizes == 1) | (levels == 1)] = np.inf
        toggled[child] = np.inf

        if len(crossed) == contexts:
            own = crossed[:, :, self._starts[child] : self._starts[child] + levels].sum(axis=1)
        else:
            own = self._counts.table([self._counts.variables[i] for i in (*parents, child)])
        own = own.reshape(*shape, levels)
        for axis, parent in enumerate(parents):
            narrower = own.sum(axis=axis).reshape(-1, levels)
            toggled[parent] = cost(levels, len(narrower), len(parents) - 1) - 2 * fit(narrower)
        score = float(cost(levels, contexts, len(parents)) - 2 * fit(own.reshape(-1, levels)))
        return score, score - toggled
