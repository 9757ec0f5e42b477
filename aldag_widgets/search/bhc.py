"""Backward hill-climbing: join two stages. Memory is linear in the number of stages."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Bools, Floats, Ints
from .climber import TOTAL, Problem, Proposal, RowClimber, Unions

# These two were tuned for speed.
_RETIRED_SHARE_TO_COMPACT = 0.25  # Retired rows are dropped once they make up this share of all rows.
_MOST_ROWS_UNCOMPACTED = 256  # With this many rows or fewer, dropping them is not worth the copying.


class BHC(RowClimber):
    """A climber whose move joins stages i and j, and gains fit(i + j) - fit(i) - fit(j) + a stage's cost.

    Think of a triangular matrix of these gains, with a row for each stage i and a column for each later
    stage j. It is never stored: only an upper bound of each row is kept, in `bounds`. Ties go to the pair
    with the lowest numbers. A row is *retired* when its stage has been absorbed, or must be left alone.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._vectors = self.objective.vectors(problem.stages)  # Each row has the counts of one stage.
        n_rows = len(self._vectors)
        self._initial_stages = problem.stages
        self._unions = Unions(n_rows)
        # Row and stage numbers differ once `_compact` has dropped rows.
        self._stage_of_row = np.arange(n_rows)
        _, self._lowest_context = np.unique(problem.stages, return_index=True)
        self._fits = self.objective.fit(self._vectors)
        # Without smoothing or a prior a join never improves the fit, and gains a stage's cost at most.
        most_gain = np.inf if problem.smoothing or problem.prior else self.objective.stage_cost
        self.bounds = np.full(n_rows, most_gain)
        self.bounds[-1] = -np.inf  # No stage comes after the last.
        self._joins_since_compacting = 0
        if problem.skip_empty:
            self._retire(self._vectors[:, TOTAL] == 0)

    def _retire(self, rows: int | Bools) -> None:
        self._fits[rows] = np.inf  # A fit is subtracted from a gain, so every gain with this row is -inf.
        self.bounds[rows] = -np.inf

    def _compact(self) -> None:
        """Drop the retired rows, so that the others cost less to work out."""
        is_active = self._fits < np.inf
        self._vectors = self._vectors[is_active]
        self._fits = self._fits[is_active]
        self.bounds = self.bounds[is_active]
        self._stage_of_row = self._stage_of_row[is_active]
        self._lowest_context = self._lowest_context[is_active]
        self._joins_since_compacting = 0

    def _gains(self, row: int, start: int) -> Floats:
        """Return the gain of joining `row` with each row from `start` on."""
        gains = self.objective.fit(self._vectors[start:] + self._vectors[row])
        gains -= self._fits[start:]
        gains += self.objective.stage_cost - self._fits.item(row)
        return gains

    def _row(self, row: int) -> Floats:
        return self._gains(row, row + 1) if row + 1 < len(self.bounds) else np.array([-np.inf])

    def _proposal(self, gain: float, row: int, column: int) -> Proposal:
        other_row = row + 1 + column
        return Proposal(gain, "join", self._lowest_context.item(row), self._lowest_context.item(other_row))

    def apply(self, proposal: Proposal) -> None:
        """Join the later stage into the earlier one, and renew the bounds that this can raise."""
        kept, absorbed = self._lowest_context.searchsorted((proposal.first, proposal.second)).tolist()
        self._unions.into[self._stage_of_row.item(absorbed)] = self._stage_of_row.item(kept)
        self._vectors[kept] += self._vectors[absorbed]
        self._fits[kept] = self.objective.fit(self._vectors[kept])
        self._retire(absorbed)

        gains = self._gains(kept, 0)  # No other gains have changed.
        np.maximum(self.bounds[:kept], gains[:kept], out=self.bounds[:kept])
        self.bounds[kept] = gains[kept + 1 :].max()

        self._joins_since_compacting += 1
        n_rows = len(self.bounds)
        has_many_retired = self._joins_since_compacting > _RETIRED_SHARE_TO_COMPACT * n_rows
        if has_many_retired and n_rows > _MOST_ROWS_UNCOMPACTED:
            self._compact()

    def stages(self) -> Ints:
        return self._unions.resolve(self._initial_stages)
