"""Backward hill-climbing: join two stages. Memory is linear in the number of stages."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Bools, Floats, Ints
from .climber import Problem, Proposal, RowClimber, Unions

_COMPACT_FROM = 256


class BHC(RowClimber):
    """Joining stages i and j gains fit(i + j) - fit(i) - fit(j), and the cost of one stage.

    Row i holds those gains for each later stage j. Ties go to the first pair.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._vectors = self.objective.vectors(problem.stages)  # (rows, levels + 1)
        rows = len(self._vectors)
        self._start, self._unions = problem.stages, Unions(rows)
        self._stage = np.arange(rows)  # of each row; `_compact` removes rows
        self._first = np.unique(problem.stages, return_index=True)[1]  # (rows,): each one's first context
        self._fits = self.objective.fit(self._vectors)  # (rows,); inf for a row that is out of the search
        # Without smoothing or a prior a join never improves the fit, and gains a stage's cost at most.
        self.bounds = np.full(
            rows, np.inf if problem.smoothing or problem.prior else self.objective.stage_cost
        )
        self.bounds[-1] = -np.inf  # no stage comes later
        self._gone = 0
        if problem.spare_empty:
            self._retire(self._vectors[:, -1] == 0)

    def _retire(self, rows: int | Bools) -> None:
        self._fits[rows] = np.inf
        self.bounds[rows] = -np.inf

    def _compact(self) -> None:
        """Drop the retired rows, so that later rows cost less."""
        live = self._fits < np.inf
        self._vectors, self._fits, self.bounds = self._vectors[live], self._fits[live], self.bounds[live]
        self._stage, self._first, self._gone = self._stage[live], self._first[live], 0

    def _gains(self, row: int, start: int) -> Floats:
        """Of joining `row` with each row from `start` on."""
        gains = self.objective.fit(self._vectors[start:] + self._vectors[row])
        gains -= self._fits[start:]
        gains += self.objective.stage_cost - self._fits.item(row)
        return gains

    def _row(self, row: int) -> Floats:
        return self._gains(row, row + 1) if row + 1 < len(self.bounds) else np.array([-np.inf])

    def _proposal(self, gain: float, row: int, column: int) -> Proposal:
        return Proposal(gain, "join", self._first.item(row), self._first.item(row + 1 + column))

    def apply(self, proposal: Proposal) -> None:
        kept, gone = self._first.searchsorted(proposal[2:]).tolist()
        self._unions.into[self._stage.item(gone)] = self._stage.item(kept)
        self._vectors[kept] += self._vectors[gone]
        self._fits[kept] = self.objective.fit(self._vectors[kept])
        self._retire(gone)
        gains = self._gains(kept, 0)  # the only gains that have changed
        np.maximum(self.bounds[:kept], gains[:kept], out=self.bounds[:kept])
        self.bounds[kept] = gains[kept + 1 :].max()
        self._gone += 1
        if self._gone * 4 > len(self.bounds) > _COMPACT_FROM:
            self._compact()

    def stages(self) -> Ints:
        return self._unions.resolve(self._start)
