"""Growing the stages of one variable.

The next move depends only on the present stages, and not on the moves that led to them.
"""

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

# These bound the time and memory that one variable takes. They are tuned.
MOST_CONTEXTS = 20_000
MOST_STAGES = 1_000
_MOST_TRIALS = 3


class Limits(NamedTuple):
    """What the search on one variable may do. Variables are numbered in the tree's order."""

    allowed: Bools  # Whether each earlier variable may become a parent.
    required: tuple[int, ...]  # The variables that must be parents.
    most_parents: int
    most_contexts: int = MOST_CONTEXTS
    most_stages: int = MOST_STAGES
    most_trials: int = _MOST_TRIALS  # How often `rehearse` may grow it again without a weak parent.


class Grower(Proposer):
    """A search that splits and joins the stages of one variable. Splits come before joins.

    A proposal is ("branch", stage, variable) or ("join", stage, stage). Its gain is 2 (rise in log evidence -
    price), so that it reads like a fall in BIC.
    """

    tie = 1e-7

    def __init__(
        self, data: Rows, child: int, parents: Sequence[int], cells: Ints, prices: Prices, limits: Limits
    ) -> None:
        self._data = data
        self._child = child
        self._prices = prices
        self._limits = limits
        self._sizes = data.splitter.sizes[:child]  # The number of levels of each earlier variable.
        self.parents = tuple(parents)
        self.cells = np.array(cells, dtype=np.int16)  # It has an axis for each parent, and holds the stages.
        self.gained = 0.0  # The sum of the gains of its moves so far.
        self._stages = [data.stage(child, rows) for rows in self._rows_by_stage()]
        # The rise in log evidence from joining each pair of stages. It is worked out when first needed.
        self._join_evidence: Floats | None = None

    def _rows_by_stage(self) -> list[Ints]:
        """Return the numbers of the rows in each stage."""
        context_of_row = tuple(self._data.codes[parent] for parent in self.parents)
        stage_of_row = np.broadcast_to(self.cells[context_of_row], self._data.weights.shape)
        n_rows = np.bincount(stage_of_row, minlength=self.cells.max() + 1)
        return np.split(stage_of_row.argsort(kind="stable"), np.cumsum(n_rows)[:-1])

    def _stage_counts(self) -> Floats:
        """Return the counts by (level of the child, stage)."""
        return np.array([stage.table[: self._sizes[0]].sum(axis=0) for stage in self._stages]).T

    # Gains

    def _variable_prices(self) -> Floats:
        """Return the price of a split by each earlier variable. It is infinite where the limits bar one."""
        limits = self._limits
        if len(self._stages) >= limits.most_stages:
            return np.full(self._child, np.inf)
        parents = list({*self.parents, *limits.required})
        is_parent = np.zeros(self._child, dtype=bool)
        is_parent[parents] = True
        levels = self._data.splitter.sizes[self._child]
        # These are the contexts that there would be with each variable as a further parent.
        n_contexts = self._sizes * math.prod(self._sizes[parents].tolist())
        has_room = n_contexts <= min(limits.most_contexts, MAX_CELLS // levels)
        has_room &= len(parents) < min(limits.most_parents, MAX_AXES)
        prices = self._prices.split(is_parent, len(parents), len(self._stages), n_cells=n_contexts * levels)
        return np.where(is_parent | (limits.allowed & has_room), prices, np.inf)

    def _split_gains(self) -> Floats:
        """Return the gain of the best split for each (stage, earlier variable)."""
        gains: Floats = np.array([stage.splits.gains for stage in self._stages])
        return np.asarray(2 * (gains - self._variable_prices()))

    def _evidence_for_joining(self, counts: Floats, stage: int) -> Floats:
        """Return the rise in log evidence from joining a stage with each other stage."""
        evidence = self._data.splitter.evidence
        apart = evidence(counts)
        joined = counts + counts[:, [stage]]
        joined[:, stage] = counts[:, stage]  # Twice its counts could lie beyond the tabulated evidence.
        return np.asarray(evidence(joined) - (apart + apart[stage]))

    def _join_gains(self) -> Floats:
        """Return the gain of joining each pair of stages, with -inf on and below the diagonal."""
        n_stages = len(self._stages)
        if self._join_evidence is None:
            counts = self._stage_counts()
            rises = [self._evidence_for_joining(counts, stage) for stage in range(n_stages)]
            self._join_evidence = np.array(rises)
        gains = 2 * (self._join_evidence - self._prices.join(n_stages))
        return np.where(np.tri(n_stages, dtype=bool), -np.inf, gains)

    # Proposals

    def improving(self) -> Iterator[Proposal]:
        """Yield the moves that are worth making.

        First come the splits with a positive gain. Next come the splits by required parents that the variable
        still lacks, even at a loss. The joins with a positive gain come last.
        """
        split_gains = self._split_gains()
        yield from self._splits(split_gains, least=self.tie)
        lacking = [parent for parent in self._limits.required if parent not in self.parents]
        if lacking:
            is_forced = np.isin(np.arange(self._child), lacking) & (split_gains <= self.tie)
            yield from self._splits(np.where(is_forced, split_gains, -np.inf), least=-np.inf)
        yield from self._joins(least=self.tie)

    def nearest(self) -> Proposal | None:
        best_split = next(self._splits(self._split_gains(), least=-np.inf), None)
        best_join = next(self._joins(least=-np.inf), None)
        return max(filter(None, (best_split, best_join)), default=None)

    def _splits(self, gains: Floats, least: float) -> Iterator[Proposal]:
        """Yield the splits that gain more than `least`, by falling gain."""
        for tied in _tied_cells(gains, least, self.tie):
            tied.sort(key=lambda cell: (self._rank(cell[0]), cell[1]))
            for stage, variable in tied:
                yield Proposal(float(gains[stage, variable]), "branch", stage, variable)

    def _joins(self, least: float) -> Iterator[Proposal]:
        """Yield the joins that gain more than `least` and keep the required parents, by falling gain."""
        gains = self._join_gains()
        for tied in _tied_cells(gains, least, self.tie):
            tied.sort(key=lambda pair: sorted(map(self._rank, pair)))
            for row, column in tied:
                first, second = sorted((row, column), key=self._rank)
                if self._keeps_required(first, second):
                    yield Proposal(float(gains[row, column]), "join", first, second)

    def _rank(self, stage: int) -> tuple[int, int]:
        """Return a key that settles ties between stages, and does not depend on their numbers.

        The key is the stage's first row of data. A stage without data comes later, by its first context.
        """
        rows = self._stages[stage].rows
        if len(rows):
            return 0, int(rows[0])
        return 1, int((self.cells == stage).argmax())

    def _keeps_required(self, first: int, second: int) -> bool:
        """Return whether joining two stages takes no required parent away."""
        required = set(self._limits.required) & set(self.parents)
        if not required:
            return True
        parents, _ = needed_axes(self.parents, np.where(self.cells == second, first, self.cells))
        return required <= set(parents)

    # Moves

    def side(self, proposal: Proposal) -> Bools:
        """Return the levels that a split takes out of its stage."""
        stage = self._stages[proposal.first]
        return self._data.splitter.side(stage.splits, stage.table, proposal.second)

    def apply(self, proposal: Proposal) -> None:
        self.gained += proposal.gain
        if proposal.kind == "join":
            kept, absorbed = sorted((proposal.first, proposal.second))
            self._join(kept, absorbed)
        else:
            self._split(proposal.first, proposal.second, self.side(proposal))

    def _split(self, number: int, variable: int, side: Bools) -> None:
        """Move the contexts of a stage that have these levels of a variable into a new, last stage."""
        new_number = len(self._stages)
        if variable not in self.parents:
            self.parents = tuple(sorted((*self.parents, variable)))
            axis = self.parents.index(variable)
            self.cells = np.expand_dims(self.cells, axis).repeat(len(side), axis)
        by_level = np.moveaxis(self.cells, self.parents.index(variable), 0)
        for code in np.flatnonzero(side).tolist():
            at_level = by_level[code : code + 1]  # This is a view of the cells.
            at_level[at_level == number] = new_number

        old = self._stages[number]
        is_leaving = side[self._data.codes[variable][old.rows]]
        new = self._data.stage(self._child, old.rows[is_leaving])
        self._stages[number] = self._data.stage(self._child, old.rows[~is_leaving], old.table - new.table)
        self._stages.append(new)
        if self._join_evidence is not None:
            self._join_evidence = np.pad(self._join_evidence, (0, 1))
        self._renew_join_evidence(number, new_number)

    def _join(self, kept: int, absorbed: int) -> None:
        """Join a stage into one with a lower number, and drop any parent that no longer matters."""
        first = self._stages[kept]
        second = self._stages.pop(absorbed)
        rows = np.sort(np.append(first.rows, second.rows))
        self._stages[kept] = self._data.stage(self._child, rows, first.table + second.table)
        self.cells[self.cells == absorbed] = kept
        self.cells -= self.cells > absorbed
        self.parents, self.cells = needed_axes(self.parents, self.cells)
        if self._join_evidence is not None:
            without_row = np.delete(self._join_evidence, absorbed, axis=0)
            self._join_evidence = np.delete(without_row, absorbed, axis=1)
        self._renew_join_evidence(kept)

    def _renew_join_evidence(self, *stages: int) -> None:
        if self._join_evidence is None:
            return
        counts = self._stage_counts()
        for stage in stages:
            rises = self._evidence_for_joining(counts, stage)
            self._join_evidence[stage] = rises
            self._join_evidence[:, stage] = rises

    def stages(self) -> Ints:
        return self.cells.astype(np.int32)


def _tied_cells(gains: Floats, least: float, tie: float) -> Iterator[list[list[int]]]:
    """Yield the cells of a matrix in groups whose gains are tied, from the greatest gain down to `least`."""
    remaining = gains.copy()
    while (top := remaining.max(initial=-np.inf)) > least:
        is_tied = remaining >= top - tie
        yield np.argwhere(is_tied).tolist()
        remaining[is_tied] = -np.inf
