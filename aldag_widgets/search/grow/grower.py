"""The search on one variable. Its next move depends on the present stages alone, not on how they came."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...common.limits import MAX_AXES, MAX_CELLS
from ...model.staging import needed_axes
from ..climber import Proposal, Proposer
from .prices import Prices
from .rows import Rows

MOST_CONTEXTS = 20_000  # of the parents
MOST_STAGES = 1_000


class Limits(NamedTuple):
    allowed: Bools  # of the earlier variables
    required: tuple[int, ...]
    most_parents: int
    most_contexts: int = MOST_CONTEXTS
    most_stages: int = MOST_STAGES
    most_trials: int = 3  # Of growing again without a doubtful parent.


class Grower(Proposer):
    """A proposal is ("branch", stage, variable) or ("join", stage, stage). Splits come before joins.

    A gain is twice the rise in evidence less the move's price, so that it reads like a fall in BIC.
    """

    tie = 1e-7

    def __init__(
        self, data: Rows, child: int, parents: Sequence[int], cells: Ints, prices: Prices, limits: Limits
    ) -> None:
        self._data, self._child, self._prices, self._limits = data, child, prices, limits
        self._sizes = data.splitter.sizes[:child]
        self.parents = tuple(parents)
        self.cells = np.array(cells, dtype=np.int16)  # It has an axis for each parent, and holds the stages.
        of_row = np.broadcast_to(self.cells[tuple(data.codes[p] for p in parents)], data.weights.shape)
        groups = np.split(
            of_row.argsort(kind="stable"), np.cumsum(np.bincount(of_row, minlength=self.cells.max() + 1))[:-1]
        )
        self._stages = [data.examined(child, rows) for rows in groups]
        self.gained = 0.0  # by its moves so far
        self._pairs: Floats | None = None  # (stages, stages): the evidence for joining, once it is needed

    def _counts(self) -> Floats:
        """(levels of the child, stages)"""
        return np.array([stage.table[: self._sizes[0]].sum(axis=0) for stage in self._stages]).T

    # Gains

    def _variable_prices(self) -> Floats:
        """Of a split by each earlier variable; infinite where there is no room for it."""
        held = sorted({*self.parents, *self._limits.required})
        contexts, levels = math.prod(self._sizes[held].tolist()), self._data.splitter.sizes[self._child]
        room = self._sizes * contexts <= min(self._limits.most_contexts, MAX_CELLS // levels)
        room &= len(held) < min(self._limits.most_parents, MAX_AXES)
        prices: Floats = np.where(
            self._limits.allowed & room,
            self._prices.new_parent(len(self._stages), self._sizes * contexts * levels),
            np.inf,
        )
        prices[held] = self._prices.same_parent(len(held))
        return prices if len(self._stages) < self._limits.most_stages else np.full(len(prices), np.inf)

    def _split_gains(self) -> Floats:
        """(stages, earlier variables)"""
        gains: Floats = np.array([stage.splits.gains for stage in self._stages])
        return np.asarray(2 * (gains - self._variable_prices()))

    def _pair_row(self, counts: Floats, stage: int) -> Floats:
        evidence = self._data.splitter.evidence
        own = evidence(counts)
        joined = counts + counts[:, [stage]] * (np.arange(len(own)) != stage)
        return np.asarray(evidence(joined) - (own + own[stage]))

    def _join_gains(self) -> Floats:
        """(stages, stages), -inf on and below the diagonal."""
        if self._pairs is None:
            counts = self._counts()
            self._pairs = np.array([self._pair_row(counts, stage) for stage in range(len(self._stages))])
        gains = 2 * (self._pairs - self._prices.join(len(self._stages)))
        return np.where(np.tri(len(gains), dtype=bool), -np.inf, gains)

    def _rank(self, stage: int) -> tuple[int, int]:
        """Settles ties, whatever number the stage has."""
        rows = self._stages[stage].rows
        return (0, int(rows[0])) if len(rows) else (1, int((self.cells == stage).argmax()))

    def _in_order(self, gains: Floats, kind: str, least: float) -> Iterator[Proposal]:
        """By falling gain, down to `least`."""
        gains = gains.copy()
        while (top := gains.max(initial=-np.inf)) > least:
            tied = np.argwhere(gains >= top - self.tie).tolist()
            if kind == "join":
                tied = sorted(
                    (sorted(pair, key=self._rank) for pair in tied), key=lambda p: list(map(self._rank, p))
                )
            else:
                tied.sort(key=lambda cell: (self._rank(cell[0]), cell[1]))
            for first, second in tied:
                cell = (min(first, second), max(first, second)) if kind == "join" else (first, second)
                proposal, gains[cell] = Proposal(float(gains[cell]), kind, first, second), -np.inf
                if kind != "join" or self._keeps_required(first, second):
                    yield proposal

    def _keeps_required(self, first: int, second: int) -> bool:
        required = set(self._limits.required) & set(self.parents)
        return not required or required <= set(
            needed_axes(self.parents, np.where(self.cells == second, first, self.cells))[0]
        )

    def improving(self) -> Iterator[Proposal]:
        splits = self._split_gains()
        yield from self._in_order(splits, "branch", self.tie)
        if lacking := [parent for parent in self._limits.required if parent not in self.parents]:
            forced = np.where(
                np.isin(np.arange(self._child), lacking) & (splits <= self.tie), splits, -np.inf
            )
            yield from self._in_order(forced, "branch", -np.inf)
        yield from self._in_order(self._join_gains(), "join", self.tie)

    def nearest(self) -> Proposal | None:
        kinds = {"branch": self._split_gains(), "join": self._join_gains()}
        firsts = (next(self._in_order(gains, kind, -np.inf), None) for kind, gains in kinds.items())
        return max(filter(None, firsts), default=None)

    # Moves

    def side(self, proposal: Proposal) -> Bools:
        """The levels that a split takes out of its stage."""
        stage = self._stages[proposal.first]
        return self._data.splitter.side(stage.splits, stage.table, proposal.second)

    def apply(self, proposal: Proposal) -> None:
        self.gained += proposal.gain
        if proposal.kind == "join":
            self._join(*sorted(proposal[2:]))
        else:
            self._split(proposal.first, proposal.second, self.side(proposal))

    def _split(self, number: int, variable: int, side: Bools) -> None:
        stage, new = self._stages[number], len(self._stages)
        if variable not in self.parents:
            self.parents = tuple(sorted((*self.parents, variable)))
            axis = self.parents.index(variable)
            self.cells = np.expand_dims(self.cells, axis).repeat(len(side), axis)
        by_level = np.moveaxis(self.cells, self.parents.index(variable), 0)
        for code in np.flatnonzero(side).tolist():
            at_level = by_level[code : code + 1]
            at_level[at_level == number] = new
        leaving = side[self._data.codes[variable][stage.rows]]
        left = self._data.examined(self._child, stage.rows[leaving])
        self._stages[number] = self._data.examined(
            self._child, stage.rows[~leaving], stage.table - left.table
        )
        self._stages.append(left)
        if self._pairs is not None:
            self._pairs = np.pad(self._pairs, (0, 1))
        self._renew_pairs(number, new)

    def _join(self, kept: int, gone: int) -> None:
        first, second = self._stages[kept], self._stages.pop(gone)
        self._stages[kept] = self._data.examined(
            self._child, np.sort(np.append(first.rows, second.rows)), first.table + second.table
        )
        self.cells[self.cells == gone] = kept
        self.cells -= self.cells > gone
        self.parents, self.cells = needed_axes(self.parents, self.cells)
        if self._pairs is not None:
            self._pairs = np.delete(np.delete(self._pairs, gone, 0), gone, 1)
        self._renew_pairs(kept)

    def _renew_pairs(self, *stages: int) -> None:
        if self._pairs is not None:
            counts = self._counts()
            for stage in stages:
                self._pairs[stage] = self._pairs[:, stage] = self._pair_row(counts, stage)

    def stages(self) -> Ints:
        return self.cells.astype(np.int32)
