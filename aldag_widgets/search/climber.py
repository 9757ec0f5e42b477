"""What the searches over one variable's stages share. They see arrays only.

Contexts are numbered row-major. A gain is the fall in `-2 loglik + penalty * parameters`.
"""

from __future__ import annotations

import heapq
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from ..common.arrays import Floats, Ints, group_sums
from ..common.progress import pulse
from ..model.bayes import log_marginals
from ..model.scores import TINY

TIE = 1e-9
Number = TypeVar("Number", float, Floats)


class Problem(NamedTuple):
    table: Floats  # (contexts, levels)
    stages: Ints  # one axis a parent; numbered as they first appear
    penalty: float  # per parameter
    smoothing: float = 0.0
    spare_empty: bool = False  # leave stages without data alone
    prior: float = 0.0  # its size; above 0, the score is the marginal likelihood


class Proposal(NamedTuple):
    gain: float
    kind: str  # as `Move.kind`
    first: int  # a context; `Grower` gives these two its own meanings
    second: int  # the axis of a column, another context, or -1 for a new stage


def exact_grid(largest: float) -> float:
    """For `on_grid`: numbers on this grid add up exactly, as long as their sums stay within `largest`."""
    return float(2.0 ** math.ceil(math.log2(largest + 1) + 1))


def on_grid(values: Number, grid: float) -> Number:
    """Round off the bits that a sum would lose, so that a result does not depend on the moves before it."""
    return (values + grid) - grid


class Objective:
    """Scores stages that are given as vectors: a count for each level, then their total."""

    def __init__(self, problem: Problem) -> None:
        levels, n = problem.table.shape[1], float(problem.table.sum())
        self.stage_cost = problem.penalty * (levels - 1)
        # Rounding noise passes 1e-9 from some 20,000 rows on.
        self.tie = max(TIE, 4e-15 * n * math.log(n + 1))
        self._offset = np.array([problem.smoothing] * levels + [problem.smoothing * levels]) + TINY
        self._signs = np.array([2.0] * levels + [-2.0])
        self.contexts = np.empty((len(problem.table), levels + 1))  # the vector of each context
        self.contexts[:, :-1] = on_grid(problem.table, exact_grid(n + 1))
        self.contexts[:, -1] = self.contexts[:, :-1].sum(axis=1)

    def vectors(self, stages: Ints) -> Floats:
        """(stages, levels + 1), from the stage of each context."""
        return group_sums(self.contexts, stages, int(stages.max()) + 1)

    def fit(self, vectors: Floats) -> Floats:
        """Twice the log-likelihood, 2 (Σ n log(n + s) - N log(N + s k)): (..., levels + 1) to (...)."""
        terms = np.log(vectors + self._offset)
        terms *= vectors
        return terms.dot(self._signs)  # type: ignore[no-any-return]

    def score(self, stages: Ints) -> float:
        vectors = self.vectors(stages)
        return float(self.stage_cost * len(vectors) - self.fit(vectors).sum())


class BayesObjective(Objective):
    """Its vectors have the number of contexts before the total, since that sets a stage's prior."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._share = problem.prior / problem.table.size
        self.contexts = np.insert(self.contexts, -1, 1.0, axis=1)

    def fit(self, vectors: Floats) -> Floats:
        return 2 * log_marginals(vectors[..., :-2], vectors[..., -2:-1] * self._share)


class Proposer(ABC):
    """A search in progress on one variable."""

    tie: float

    @abstractmethod
    def improving(self) -> Iterator[Proposal]:
        """The moves worth making, the next one first."""

    @abstractmethod
    def nearest(self) -> Proposal | None:
        """The move with the greatest gain, even if that is a loss."""

    @abstractmethod
    def apply(self, proposal: Proposal) -> None: ...

    @abstractmethod
    def stages(self) -> Ints:
        """A label for each context's stage."""

    def best(self) -> Proposal | None:
        return next(self.improving(), None)

    def run(self) -> Ints:
        while proposal := self.best():
            self.apply(proposal)
            pulse()
        return self.stages()


class Climber(Proposer):
    """A search over a fixed table of contexts. Its `stages` are shaped as the problem's."""

    def __init__(self, problem: Problem) -> None:
        self.objective = (BayesObjective if problem.prior else Objective)(problem)
        self.tie = self.objective.tie
        self.shape = problem.stages.shape

    @abstractmethod
    def best(self) -> Proposal | None:
        """The move to make next; None if none lowers the score."""

    @abstractmethod
    def ranked(self) -> Iterator[Proposal]:
        """Every possible move, by falling gain."""

    def improving(self) -> Iterator[Proposal]:
        if (best := self.best()) is None:
            return
        yield best
        effect = self._effect(best)
        for proposal in itertools.takewhile(lambda proposal: proposal.gain > self.tie, self.ranked()):
            if self._effect(proposal) != effect:
                yield proposal

    def nearest(self) -> Proposal | None:
        return next(self.ranked(), None)

    def _effect(self, proposal: Proposal) -> object:
        """Equal for proposals that do the same."""
        return proposal[1:]


class RowClimber(Climber):
    """A search whose gains form a matrix that is too large to keep.

    It keeps an upper bound for each row, and works a row out when its bound comes to the top.
    """

    bounds: Floats  # (rows,)

    @abstractmethod
    def _row(self, row: int) -> Floats: ...

    @abstractmethod
    def _proposal(self, gain: float, row: int, column: int) -> Proposal: ...

    def _tighten(self, row: int, gain: float) -> None:
        self.bounds[row] = gain

    def best(self) -> Proposal | None:
        while (top := self.bounds[self.bounds.argmax()]) > self.tie:
            row = int((self.bounds >= top - self.tie).argmax())
            gains = self._row(row)
            gain = gains[gains.argmax()]
            self._tighten(row, gain)
            if gain >= top - self.tie and gain > self.tie:
                column = int((gains >= top - self.tie).argmax())
                return self._proposal(float(gains[column]), row, column)
            pulse()
        return None

    def ranked(self) -> Iterator[Proposal]:
        heap = [(-bound, row, -1) for row, bound in enumerate(self.bounds.tolist()) if bound > -math.inf]
        heapq.heapify(heap)
        while heap:
            key, row, column = heapq.heappop(heap)
            gains = self._row(row)
            if column >= 0:
                yield self._proposal(-key, row, column)
                # Those before it in (gain, column) order have been given already.
                gains[(gains > -key) | ((gains == -key) & (np.arange(len(gains)) <= column))] = -np.inf
            if (gain := gains.max()) > -math.inf:
                heapq.heappush(heap, (-float(gain), row, int(gains.argmax())))


class Unions:
    """Which stages have been joined into which."""

    def __init__(self, size: int) -> None:
        self.into = list(range(size))

    def find(self, stage: int) -> int:
        into = self.into
        while (above := into[stage]) != stage:
            into[stage] = stage = into[above]
        return stage

    def resolve(self, stages: Ints) -> Ints:
        roots = np.array(self.into)
        while ((above := roots[roots]) != roots).any():
            roots = above
        return np.asarray(roots[stages])
