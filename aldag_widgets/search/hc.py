"""Hill-climbing: put one context into another stage, or into a new one."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Floats, Ints
from .climber import NEW_STAGE, TOTAL, Problem, Proposal, RowClimber


class HC(RowClimber):
    """A climber whose move transfers one context. Its gain is that of leaving plus that of arriving.

    Row i holds the gains of moving context i to the stage that begins at each context, and last to a new
    stage. Ties go to the first context and the first stage.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._contexts = self.objective.contexts  # (contexts, levels + 1)
        n_contexts = len(self._contexts)
        self._stage_of = problem.stages.ravel().astype(np.intp)
        self._stays_put = (self._contexts[:, TOTAL] == 0) & problem.skip_empty
        self._lay_out_stages(problem.skip_empty)

        # A context gains `_leaving` by leaving its stage. It then gains `_founding` by starting a new stage,
        # or at most `_arriving` by entering any other.
        fits_alone = self.objective.fit(self._contexts)
        self._founding = fits_alone - self.objective.stage_cost
        self._leaving = np.empty(n_contexts)
        self._renew_leaving(np.arange(n_contexts))
        # Without smoothing a context fits no stage better than it fits itself.
        self._arriving = np.full(n_contexts, np.inf) if problem.smoothing else fits_alone
        self._renew_bounds()

    def _lay_out_stages(self, skip_empty: bool) -> None:
        """Make room for as many stages as there are contexts. Those that are not in use have size 0."""
        most_stages = len(self._stage_of)
        vectors = self.objective.vectors(self._stage_of)
        self._vectors = np.zeros((most_stages, vectors.shape[1]))
        self._vectors[: len(vectors)] = vectors
        self._fits = self.objective.fit(self._vectors)
        self._sizes = np.bincount(self._stage_of, minlength=most_stages)
        self._first_context = np.zeros(most_stages, dtype=np.intp)
        self._first_context[: len(vectors)] = np.unique(self._stage_of, return_index=True)[1]
        self._takes_arrivals = self._sizes > 0
        if skip_empty:
            self._takes_arrivals &= self._vectors[:, TOTAL] > 0

    def _renew_leaving(self, contexts: Ints) -> None:
        """Work out what these contexts gain by leaving. The last to leave also saves its stage's cost."""
        stages = self._stage_of[contexts]
        fits_without = self.objective.fit(self._vectors[stages] - self._contexts[contexts])
        savings = self.objective.stage_cost * (self._sizes[stages] == 1)
        self._leaving[contexts] = fits_without - self._fits[stages] + savings

    def _renew_bounds(self) -> None:
        self.bounds = self._leaving + np.maximum(self._arriving, self._founding)
        self.bounds[self._stays_put] = -np.inf

    def _row(self, row: int) -> Floats:
        """Return the gains of moving a context, with -inf where no other stage begins."""
        present_stage = self._stage_of[row]
        stages = self._takes_arrivals.nonzero()[0]
        gains = np.full(len(self._stage_of) + 1, -np.inf)
        arriving = self.objective.fit(self._vectors[stages] + self._contexts[row]) - self._fits[stages]
        gains[self._first_context[stages]] = arriving
        gains[self._first_context[present_stage]] = -np.inf
        if self._sizes[present_stage] > 1:
            gains[-1] = self._founding[row]
        gains += self._leaving[row]
        return gains

    def _tighten(self, row: int, gain: float) -> None:
        self.bounds[row] = gain
        self._arriving[row] = gain - self._leaving[row]

    def _proposal(self, gain: float, row: int, column: int) -> Proposal:
        return Proposal(gain, "transfer", row, column if column < len(self._stage_of) else NEW_STAGE)

    def apply(self, proposal: Proposal) -> None:
        """Move a context into the stage of another one, or into a stage that is not in use."""
        _, _, context, other = proposal
        source = self._stage_of.item(context)
        target = int(self._sizes.argmin()) if other == NEW_STAGE else self._stage_of.item(other)
        self._stage_of[context] = target
        self._vectors[source] -= self._contexts[context]
        self._sizes[source] -= 1
        self._renew_stage(source)
        self._vectors[target] += self._contexts[context]
        self._sizes[target] += 1
        self._renew_stage(target)
        self._renew_bounds()

    def _renew_stage(self, stage: int) -> None:
        """Work out a changed stage's fit, and the gains of leaving it and of arriving in it."""
        self._fits[stage] = self.objective.fit(self._vectors[stage])
        self._takes_arrivals[stage] = self._sizes[stage] > 0
        if not self._takes_arrivals[stage]:
            return
        members = (self._stage_of == stage).nonzero()[0]
        self._first_context[stage] = members[0]
        self._renew_leaving(members)
        arriving = self.objective.fit(self._contexts + self._vectors[stage]) - self._fits[stage]
        arriving[members] = -np.inf
        np.maximum(self._arriving, arriving, out=self._arriving)

    def stages(self) -> Ints:
        return self._stage_of.reshape(self.shape).copy()
