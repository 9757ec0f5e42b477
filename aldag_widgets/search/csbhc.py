"""Context-specific backward hill-climbing: join all the stages in one column of a staging matrix."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator

import numpy as np

from ..common.arrays import Floats, Ints
from .climber import Climber, Problem, Proposal, Unions

_PRUNE_FROM = 48  # columns; below that, carrying finished ones costs less than dropping them


class CSBHC(Climber):
    """Keeps, for each column, the sum over its distinct stages of (counts, total, value, 1).

    A stage's value is its fit less its cost. A join updates the sums of the columns that hold one of the
    joined stages, and no others. Columns stand in the paper's scan order, which settles ties.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        stages, objective = problem.stages, self.objective
        vectors = objective.vectors(stages)
        none = len(vectors)
        values = objective.fit(vectors) - objective.stage_cost
        most = 2 * vectors[:, -1].sum() * math.log(vectors.shape[1]) + objective.stage_cost * max(
            self.shape, default=1
        )
        self._shift = 2.0 ** math.ceil(math.log2(most + 1) + 1)  # values on its grid add up exactly
        self._stage = np.zeros((none + 1, vectors.shape[1] + 2))
        self._stage[:none] = np.column_stack([vectors, (values - self._shift) + self._shift, np.ones(none)])
        if problem.spare_empty:
            stages = np.where(vectors[stages, -1] > 0, stages, none)
        self._start, self._cells, self._none = problem.stages, stages.ravel().tolist(), none
        self._unions = Unions(none + 1)

        matrices = [_distinct(_scan(stages, axis), none) for axis in reversed(range(stages.ndim))]
        self._ends = np.cumsum([matrix.shape[1] for matrix in matrices]).tolist()
        # A last column without stages keeps the arrays from being empty.
        matrices.append(np.array([[none]]))
        self._sums = np.concatenate([self._stage.take(matrix, axis=0).sum(axis=0) for matrix in matrices])
        self._gains = self._gain(self._sums)
        self._gains[-1] = -np.inf
        self._marks = np.zeros(len(self._sums), dtype=bool)

        members = np.concatenate([matrix.T.ravel() for matrix in matrices])
        heights = np.repeat([len(m) for m in matrices], [m.shape[1] for m in matrices])
        self._by_stage = np.repeat(np.arange(len(heights)), heights)[members.argsort(kind="stable")]
        self._offsets = [0, *np.cumsum(np.bincount(members)).tolist()]
        self._joined_columns: dict[int, Ints] = {}

    def _gain(self, sums: Floats) -> Floats:
        gains = self.objective.fit(sums[:, :-2])
        gains -= sums[:, -2]
        gains -= self.objective.stage_cost
        return gains

    def _proposal(self, column: int) -> Proposal:
        block = bisect.bisect_right(self._ends, column)
        axis = len(self.shape) - 1 - block
        after, before = divmod(column - (self._ends[block - 1] if block else 0), math.prod(self.shape[:axis]))
        return Proposal(
            self._gains.item(column), "independence", before * math.prod(self.shape[axis:]) + after, axis
        )

    def _group(self, proposal: Proposal) -> set[int]:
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
        columns = np.flatnonzero(self._sums[:, -1] > 1)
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
        for stage in group:
            columns = self._joined_columns.pop(stage, None)
            if columns is None:
                columns = self._by_stage[self._offsets[stage] : self._offsets[stage + 1]]
            vector = self._stage[stage]
            sums[columns] = sums.take(columns, axis=0) - vector
            marks[columns] = True
            whole += vector
            self._unions.into[stage] = heir
        value = float(self.objective.fit(whole[:-2])) - self.objective.stage_cost
        whole[-2], whole[-1] = (value - self._shift) + self._shift, 1
        self._stage[heir] = whole

        columns = marks.nonzero()[0]
        marks[columns] = False
        changed = sums.take(columns, axis=0)
        changed += whole
        sums[columns] = changed
        self._gains[columns] = self._gain(changed)
        self._joined_columns[heir] = columns if len(columns) < _PRUNE_FROM else columns[changed[:, -1] > 1]

    def stages(self) -> Ints:
        return self._unions.resolve(self._start)


def _scan(stages: Ints, axis: int) -> Ints:
    """The staging matrix of an axis. Columns run over the axes after it, then those before."""
    return stages.transpose(*range(axis, stages.ndim), *range(axis)).reshape(stages.shape[axis], -1)


def _distinct(matrix: Ints, none: int) -> Ints:
    """Each stage once in its column; `none` in place of repeats."""
    ordered = np.sort(matrix, axis=0)
    ordered[1:][ordered[1:] == ordered[:-1]] = none
    return ordered
