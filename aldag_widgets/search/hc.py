"""Hill-climbing: put one context into another stage, or into a new one."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Floats, Ints
from .climber import Problem, Proposal, RowClimber


class HC(RowClimber):
    """Row i holds the gains of moving context i to the stage that begins at each context, then to a new one.

    A gain is that of leaving plus that of arriving. Ties go to the first context and the first stage.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._contexts = self.objective.contexts  # (contexts, levels + 1)
        self._stage = problem.stages.ravel().astype(np.intp)  # (contexts,)
        self._fixed = (self._contexts[:, -1] == 0) & problem.spare_empty  # contexts that stay put
        self._lay_out_stages(problem.spare_empty)

        # The parts of a gain, each (contexts,). `_arriving` is an upper bound over all other stages.
        alone = self.objective.fit(self._contexts)
        self._founding = alone - self.objective.stage_cost
        self._leaving = np.empty(len(alone))
        self._refresh(np.arange(len(alone)))
        # Without smoothing a context fits no stage better than it fits itself.
        self._arriving = np.full(len(alone), np.inf) if problem.smoothing else alone
        self._rebound()

    def _lay_out_stages(self, spare_empty: bool) -> None:
        """A slot for each stage that there could be: as many as contexts. Unused slots have size 0."""
        slots, started = len(self._stage), self.objective.vectors(self._stage)
        self._vectors = np.zeros((slots, started.shape[1]))  # (slots, levels + 1)
        self._vectors[: len(started)] = started
        self._fits = self.objective.fit(self._vectors)
        self._sizes = np.bincount(self._stage, minlength=slots)
        self._first = np.zeros(slots, dtype=np.intp)  # each stage's first context
        self._first[: len(started)] = np.unique(self._stage, return_index=True)[1]
        self._open = (self._sizes > 0) & ((self._vectors[:, -1] > 0) | (not spare_empty))  # to arrivals

    def _refresh(self, contexts: Ints) -> None:
        """The gain of leaving. The last context to leave also saves its stage's cost."""
        stage = self._stage[contexts]
        rest = self.objective.fit(self._vectors[stage] - self._contexts[contexts])
        self._leaving[contexts] = (
            rest - self._fits[stage] + self.objective.stage_cost * (self._sizes[stage] == 1)
        )

    def _rebound(self) -> None:
        self.bounds = self._leaving + np.maximum(self._arriving, self._founding)
        self.bounds[self._fixed] = -np.inf

    def _row(self, row: int) -> Floats:
        """(contexts + 1,), and -inf where no other stage begins."""
        own, stages = self._stage[row], self._open.nonzero()[0]
        gains = np.full(len(self._stage) + 1, -np.inf)
        arriving = self.objective.fit(self._vectors[stages] + self._contexts[row]) - self._fits[stages]
        gains[self._first[stages]] = arriving
        gains[self._first[own]] = -np.inf
        if self._sizes[own] > 1:
            gains[-1] = self._founding[row]
        gains += self._leaving[row]
        return gains

    def _tighten(self, row: int, gain: float) -> None:
        self.bounds[row] = gain
        self._arriving[row] = gain - self._leaving[row]

    def _proposal(self, gain: float, row: int, column: int) -> Proposal:
        return Proposal(gain, "transfer", row, column if column < len(self._stage) else -1)

    def apply(self, proposal: Proposal) -> None:
        _, _, context, beside = proposal
        source = self._stage.item(context)
        target = self._stage.item(beside) if beside >= 0 else int(self._sizes.argmin())
        self._stage[context] = target
        for stage, sign in ((source, -1), (target, 1)):
            self._vectors[stage] += sign * self._contexts[context]
            self._fits[stage] = self.objective.fit(self._vectors[stage])
            self._sizes[stage] += sign
            self._open[stage] = self._sizes[stage] > 0
            if self._open[stage]:
                members = (self._stage == stage).nonzero()[0]
                self._first[stage] = members[0]
                self._refresh(members)
                arriving = self.objective.fit(self._contexts + self._vectors[stage]) - self._fits[stage]
                arriving[members] = -np.inf
                np.maximum(self._arriving, arriving, out=self._arriving)
        self._rebound()

    def stages(self) -> Ints:
        return self._stage.reshape(self.shape).copy()
