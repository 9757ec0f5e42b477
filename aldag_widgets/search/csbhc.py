"""Context-specific backward hill-climbing: join all the stages in one column of a staging matrix."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator

import numpy as np

from ..common.arrays import Floats, Ints
from .climber import TOTAL, Climber, Problem, Proposal, Unions, exact_grid, on_grid

# A column that is down to one stage has no move left. Such columns are dropped from a joined stage's list
# only if the list is this long, since dropping them takes time too. The number is tuned.
_FEWEST_COLUMNS_TO_PRUNE = 48

# A stage's record is (counts..., total, value, 1), as `CSBHC` explains. These index its last two entries.
# In a sum of records, the last entry is the number of stages.
_VALUE = -2
_N_STAGES = -1


class CSBHC(Climber):
    """A climber whose move joins the stages in one column of the staging matrix of any parent.

    A stage's value is its fit less its cost. A move gains the value of the column's pooled counts, less the
    values of its distinct stages. So each stage has a record (counts, total, value, 1), and each column
    keeps the sum of its distinct stages' records. A join updates the columns that hold one of the joined
    stages, and no others. Columns stand in the paper's scan order, which settles ties.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        vectors = self.objective.vectors(problem.stages)  # (stages, levels + 1)
        # This further stage has a record of zeros. It stands for repeats, and for contexts left alone.
        self._no_stage = len(vectors)
        # The grid is negative because the values are.
        self._grid = -exact_grid(_largest_value(vectors, self.objective.stage_cost, self.shape))
        self._records = self._first_records(vectors)  # (stages + 1, levels + 3)
        self._first_stages = problem.stages
        self._unions = Unions(len(self._records))

        stages = problem.stages
        if problem.skip_empty:
            stages = np.where(vectors[stages, TOTAL] > 0, stages, self._no_stage)
        self._first_stage_of_context = stages.ravel().tolist()
        matrices = _matrices(stages, self._no_stage)
        # The columns of all matrices are numbered in one run, and these say where each matrix ends.
        self._matrix_ends = np.cumsum([matrix.shape[1] for matrix in matrices[:-1]]).tolist()

        self._sums = _column_sums(matrices, self._records)  # (columns, levels + 3)
        self._gains = self._gains_of(self._sums)  # (columns,)
        self._gains[-1] = -np.inf
        self._is_marked = np.zeros(len(self._sums), dtype=bool)  # It is all false outside `apply`.
        self._columns, self._offsets = _columns_by_stage(matrices)
        self._columns_of_joined: dict[int, Ints] = {}  # The columns of each stage that a join made.

    def _first_records(self, vectors: Floats) -> Floats:
        records = np.zeros((len(vectors) + 1, vectors.shape[1] + 2))
        records[:-1, :_VALUE] = vectors
        records[:-1, _VALUE] = on_grid(self.objective.fit(vectors) - self.objective.stage_cost, self._grid)
        records[:-1, _N_STAGES] = 1
        return records

    def _gains_of(self, sums: Floats) -> Floats:
        """Return the gain of joining each of the columns that have these sums."""
        gains = self.objective.fit(sums[:, :_VALUE])
        gains -= sums[:, _VALUE]
        gains -= self.objective.stage_cost
        return gains

    def _proposal(self, column: int) -> Proposal:
        """Return the move of a column, which names its first context and the axis that it runs along."""
        matrix = bisect.bisect_right(self._matrix_ends, column)
        axis = len(self.shape) - 1 - matrix
        matrix_start = self._matrix_ends[matrix - 1] if matrix else 0
        # These number the column's context on the axes after its own, and on those before.
        after, before = divmod(column - matrix_start, math.prod(self.shape[:axis]))
        first_context = before * math.prod(self.shape[axis:]) + after
        return Proposal(self._gains.item(column), "independence", first_context, axis)

    def _stages_in(self, proposal: Proposal) -> set[int]:
        """Return the present stages of a proposal's column."""
        _, _, first_context, axis = proposal
        stride = math.prod(self.shape[axis + 1 :])
        end = first_context + stride * self.shape[axis]
        stages = set(map(self._unions.find, self._first_stage_of_context[first_context:end:stride]))
        stages.discard(self._no_stage)
        return stages

    def _effect(self, proposal: Proposal) -> object:
        return frozenset(self._stages_in(proposal))

    def best(self) -> Proposal | None:
        top = int(self._gains.argmax())
        gain = self._gains.item(top)
        if gain <= self.tie:
            return None
        first_tied = int((self._gains[: top + 1] >= gain - self.tie).argmax())
        return self._proposal(first_tied)

    def ranked(self) -> Iterator[Proposal]:
        columns = np.flatnonzero(self._sums[:, _N_STAGES] > 1)
        rounded_gains = np.round(self._gains[columns] / self.tie)
        effects = set()
        for column in columns[np.argsort(-rounded_gains, kind="stable")]:
            proposal = self._proposal(int(column))
            effect = self._effect(proposal)
            if effect not in effects:
                effects.add(effect)
                yield proposal

    def apply(self, proposal: Proposal) -> None:
        """Join the stages of a column into the one with the lowest number."""
        stages = self._stages_in(proposal)
        heir = min(stages)
        sums = self._sums
        is_marked = self._is_marked

        # Take each old stage out of its columns, and mark those.
        joined = np.zeros(sums.shape[1])
        for stage in stages:
            columns = self._columns_of_joined.pop(stage, None)
            if columns is None:
                columns = self._columns[self._offsets[stage] : self._offsets[stage + 1]]
            record = self._records[stage]
            sums[columns] = sums.take(columns, axis=0) - record
            is_marked[columns] = True
            joined += record
            self._unions.into[stage] = heir
        value = float(self.objective.fit(joined[:_VALUE])) - self.objective.stage_cost
        joined[_VALUE] = on_grid(value, self._grid)
        joined[_N_STAGES] = 1
        self._records[heir] = joined

        # Put the joined stage into each marked column, once.
        columns = is_marked.nonzero()[0]
        is_marked[columns] = False
        new_sums = sums.take(columns, axis=0)
        new_sums += joined
        sums[columns] = new_sums
        self._gains[columns] = self._gains_of(new_sums)
        if len(columns) >= _FEWEST_COLUMNS_TO_PRUNE:
            columns = columns[new_sums[:, _N_STAGES] > 1]
        self._columns_of_joined[heir] = columns

    def stages(self) -> Ints:
        return self._unions.resolve(self._first_stages)


def _largest_value(vectors: Floats, stage_cost: float, shape: tuple[int, ...]) -> float:
    """Return a bound on the absolute size of a column's sum of values.

    The bound is 2 n ln(levels + 1), plus the cost of as many stages as the longest column can hold.
    """
    worst_fit = 2 * vectors[:, TOTAL].sum() * math.log(vectors.shape[1])
    return float(worst_fit + stage_cost * max(shape, default=1))


def _matrices(stages: Ints, no_stage: int) -> list[Ints]:
    """Return the staging matrix of each parent, the last one first, without repeats in a column.

    A final matrix of one column without stages keeps the arrays from being empty.
    """
    axes = reversed(range(stages.ndim))
    matrices = [_without_repeats(_in_scan_order(stages, axis), no_stage) for axis in axes]
    return [*matrices, np.array([[no_stage]])]


def _in_scan_order(stages: Ints, axis: int) -> Ints:
    """Return the staging matrix of an axis. Its columns run over the axes after it, then those before."""
    return stages.transpose(*range(axis, stages.ndim), *range(axis)).reshape(stages.shape[axis], -1)


def _without_repeats(matrix: Ints, no_stage: int) -> Ints:
    """Return a matrix with each stage once in its column, and `no_stage` in place of the repeats."""
    ordered = np.sort(matrix, axis=0)
    is_repeat = ordered[1:] == ordered[:-1]
    ordered[1:][is_repeat] = no_stage
    return ordered


def _column_sums(matrices: list[Ints], records: Floats) -> Floats:
    return np.concatenate([records.take(matrix, axis=0).sum(axis=0) for matrix in matrices])


def _columns_by_stage(matrices: list[Ints]) -> tuple[Ints, list[int]]:
    """Return columns and offsets, such that stage s stands in `columns[offsets[s] : offsets[s + 1]]`."""
    stage_of_cell = np.concatenate([matrix.T.ravel() for matrix in matrices])
    heights = np.repeat([len(matrix) for matrix in matrices], [matrix.shape[1] for matrix in matrices])
    column_of_cell = np.repeat(np.arange(len(heights)), heights)
    offsets = [0, *np.cumsum(np.bincount(stage_of_cell)).tolist()]
    return column_of_cell[stage_of_cell.argsort(kind="stable")], offsets
