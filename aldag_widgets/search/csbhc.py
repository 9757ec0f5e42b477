"""Context-specific backward hill-climbing: join all the stages in one column of a staging matrix."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator

import numpy as np

from ..common.arrays import Floats, Ints
from .climber import Climber, Problem, Proposal, Unions, exact_grid, on_grid

_PRUNE_FROM = 48  # columns; below that, carrying finished ones costs less than dropping them


# The last entries of a stage's record, and of a column's sum of records. Before them stands the vector.
_VALUE, _STAGES = -2, -1


class CSBHC(Climber):
    """Joining a column gains the value of its pooled counts, less the values of its distinct stages.

    A stage's value is its fit less its cost. So each stage has a record (counts, total, value, 1), and each
    column keeps the sum of its distinct stages' records. A join updates the columns that hold one of the
    joined stages, and no others. Columns stand in the paper's scan order, which settles ties.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        vectors = self.objective.vectors(problem.stages)  # (stages, levels + 1)
        self._none = len(vectors)  # a stage that adds nothing: for repeats, and for contexts left alone
        self._grid = -exact_grid(
            _largest_value(vectors, self.objective.stage_cost, self.shape)
        )  # values are < 0
        self._records = self._first_records(vectors)  # (stages + 1, levels + 3)
        self._start, self._unions = problem.stages, Unions(self._none + 1)

        stages = problem.stages
        if problem.spare_empty:
            stages = np.where(vectors[stages, -1] > 0, stages, self._none)
        self._cells = stages.ravel().tolist()  # each context's stage at the start
        matrices = _matrices(stages, self._none)
        self._ends = np.cumsum([matrix.shape[1] for matrix in matrices[:-1]]).tolist()  # of their columns

        self._sums = _column_sums(matrices, self._records)  # (columns, levels + 3)
        self._gains = self._gain(self._sums)  # (columns,)
        self._gains[-1] = -np.inf
        self._marks = np.zeros(len(self._sums), dtype=bool)  # scratch for `apply`
        self._by_stage, self._offsets = _columns_by_stage(matrices)
        self._joined_columns: dict[int, Ints] = {}  # in place of those, for a stage that a join made

    def _first_records(self, vectors: Floats) -> Floats:
        records = np.zeros((len(vectors) + 1, vectors.shape[1] + 2))
        records[:-1, :_VALUE] = vectors
        records[:-1, _VALUE] = on_grid(self.objective.fit(vectors) - self.objective.stage_cost, self._grid)
        records[:-1, _STAGES] = 1
        return records

    def _gain(self, sums: Floats) -> Floats:
        gains = self.objective.fit(sums[:, :_VALUE])
        gains -= sums[:, _VALUE]
        gains -= self.objective.stage_cost
        return gains

    def _proposal(self, column: int) -> Proposal:
        """From a column's place in the scan to its first context, and the axis that it runs along."""
        block = bisect.bisect_right(self._ends, column)
        axis = len(self.shape) - 1 - block
        after, before = divmod(column - (self._ends[block - 1] if block else 0), math.prod(self.shape[:axis]))
        return Proposal(
            self._gains.item(column), "independence", before * math.prod(self.shape[axis:]) + after, axis
        )

    def _group(self, proposal: Proposal) -> set[int]:
        """The present stages of a proposal's column."""
        _, _, first, axis = proposal
        stride = math.prod(self.shape[axis + 1 :])
        group = set(map(self._unions.find, self._cells[first : first + stride * self.shape[axis] : stride]))
        group.discard(self._none)
        return group

    def _effect(self, proposal: Proposal) -> object:
        return frozenset(self._group(proposal))

    def best(self) -> Proposal | None:
        gains = self._gains
        top = int(gains.argmax())
        if (gain := gains.item(top)) <= self.tie:
            return None
        return self._proposal(int((gains[: top + 1] >= gain - self.tie).argmax()))

    def ranked(self) -> Iterator[Proposal]:
        columns = np.flatnonzero(self._sums[:, _STAGES] > 1)
        seen = set()
        for column in columns[np.argsort(-np.round(self._gains[columns] / self.tie), kind="stable")]:
            proposal = self._proposal(int(column))
            if (effect := self._effect(proposal)) not in seen:
                seen.add(effect)
                yield proposal

    def apply(self, proposal: Proposal) -> None:
        group = self._group(proposal)
        heir, sums, marks = min(group), self._sums, self._marks
        whole = np.zeros(sums.shape[1])
        for stage in group:  # take each old stage out of its columns
            columns = self._joined_columns.pop(stage, None)
            if columns is None:
                columns = self._by_stage[self._offsets[stage] : self._offsets[stage + 1]]
            vector = self._records[stage]
            sums[columns] = sums.take(columns, axis=0) - vector
            marks[columns] = True
            whole += vector
            self._unions.into[stage] = heir
        value = float(self.objective.fit(whole[:_VALUE])) - self.objective.stage_cost
        whole[_VALUE], whole[_STAGES] = on_grid(value, self._grid), 1
        self._records[heir] = whole

        columns = marks.nonzero()[0]  # and put the joined one into all of those, once
        marks[columns] = False
        changed = sums.take(columns, axis=0)
        changed += whole
        sums[columns] = changed
        self._gains[columns] = self._gain(changed)
        self._joined_columns[heir] = (
            columns if len(columns) < _PRUNE_FROM else columns[changed[:, _STAGES] > 1]
        )

    def stages(self) -> Ints:
        return self._unions.resolve(self._start)


def _largest_value(vectors: Floats, stage_cost: float, shape: tuple[int, ...]) -> float:
    """A bound on the size of a column's sum of values."""
    return float(2 * vectors[:, -1].sum() * math.log(vectors.shape[1]) + stage_cost * max(shape, default=1))


def _matrices(stages: Ints, none: int) -> list[Ints]:
    """A (levels, columns) matrix for each parent, the last one first, without repeats in a column.

    A final column without stages keeps the arrays from being empty.
    """
    matrices = [_distinct(_scan(stages, axis), none) for axis in reversed(range(stages.ndim))]
    return [*matrices, np.array([[none]])]


def _column_sums(matrices: list[Ints], records: Floats) -> Floats:
    return np.concatenate([records.take(matrix, axis=0).sum(axis=0) for matrix in matrices])


def _columns_by_stage(matrices: list[Ints]) -> tuple[Ints, list[int]]:
    """Stage s stands in `columns[offsets[s] : offsets[s + 1]]`."""
    stage_of_cell = np.concatenate([matrix.T.ravel() for matrix in matrices])
    heights = np.repeat([len(matrix) for matrix in matrices], [matrix.shape[1] for matrix in matrices])
    column_of_cell = np.repeat(np.arange(len(heights)), heights)
    offsets = [0, *np.cumsum(np.bincount(stage_of_cell)).tolist()]
    return column_of_cell[stage_of_cell.argsort(kind="stable")], offsets


def _scan(stages: Ints, axis: int) -> Ints:
    """The staging matrix of an axis. Columns run over the axes after it, then those before."""
    return stages.transpose(*range(axis, stages.ndim), *range(axis)).reshape(stages.shape[axis], -1)


def _distinct(matrix: Ints, none: int) -> Ints:
    """Each stage once in its column; `none` in place of repeats."""
    ordered = np.sort(matrix, axis=0)
    ordered[1:][ordered[1:] == ordered[:-1]] = none
    return ordered
