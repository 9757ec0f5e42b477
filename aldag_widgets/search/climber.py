"""What the searches over one variable's stages share. They see arrays only.

Contexts are numbered row-major. A gain is the fall in `-2 loglik + penalty * parameters`.
"""

from __future__ import annotations

import heapq
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from ..common.arrays import Floats, Ints, group_sums
from ..common.progress import pulse
from ..model.bayes import log_marginals
from ..model.scores import TINY

TIE = 1e-9  # Gains that differ by no more are equal.
# The rounding noise of a gain is taken as this factor times n ln n. It exceeds TIE from about 25,000 rows.
_RELATIVE_NOISE = 4e-15
TOTAL = -1  # The last entry of a stage's vector is the total of its counts.
NEW_STAGE = -1  # As a proposal's second context, it stands for a new stage.
_UNOPENED = -1  # On the heap of `ranked`, this column marks a row whose gains are not worked out yet.

Number = TypeVar("Number", float, Floats)


class Problem(NamedTuple):
    """One variable's counts, the stages that a search starts from, and how it scores them."""

    table: Floats  # (contexts, levels)
    stages: Ints  # It has an axis for each parent, and numbers the stages as they first appear.
    penalty: float  # The cost of a parameter.
    smoothing: float = 0.0
    skip_empty: bool = False  # Whether the stages without data are left alone.
    prior: float = 0.0  # The size of the prior. If it is above 0, the score is the marginal likelihood.


class Proposal(NamedTuple):
    """A move in terms of arrays. `Grower` gives `first` and `second` meanings of its own."""

    gain: float
    kind: str  # One of the kinds of `Move`.
    first: int  # A context.
    second: int  # The axis of an "independence", and otherwise another context or NEW_STAGE.


def exact_grid(largest: float) -> float:
    """Return a grid for `on_grid`, on which numbers add up exactly while their sums stay within `largest`.

    The grid is given as a power of two above those sums. Its spacing is that of the floats of this size.
    """
    return float(2.0 ** math.ceil(math.log2(largest + 1) + 1))


def on_grid(values: Number, grid: float) -> Number:
    """Return the values rounded to a grid from `exact_grid`.

    Sums of such values have no rounding error, so a result does not depend on the order of earlier moves.
    """
    return (values + grid) - grid


class Objective:
    """The penalised likelihood of stages. A stage is a vector: its count of each level, then their total."""

    def __init__(self, problem: Problem) -> None:
        n_contexts, levels = problem.table.shape
        n = float(problem.table.sum())
        self.stage_cost = problem.penalty * (levels - 1)
        self.tie = max(TIE, _RELATIVE_NOISE * n * math.log(n + 1))
        # With these, `fit` treats the counts and their total in one pass.
        self._offsets = np.array([problem.smoothing] * levels + [problem.smoothing * levels]) + TINY
        self._factors = np.array([2.0] * levels + [-2.0])
        self.contexts = np.empty((n_contexts, levels + 1))  # The vector of each context.
        self.contexts[:, :TOTAL] = on_grid(problem.table, exact_grid(n + 1))
        self.contexts[:, TOTAL] = self.contexts[:, :TOTAL].sum(axis=1)

    def vectors(self, stages: Ints) -> Floats:
        """Return the vector of each stage, from the stage of each context."""
        return group_sums(self.contexts, stages, int(stages.max()) + 1)

    def fit(self, vectors: Floats) -> Floats:
        """Return twice the log-likelihood of each stage. The vectors lie along the last axis.

        With counts c over k levels, n = Σ c and the smoothing s, it is 2 (Σ c ln(c + s) - n ln(n + k s)).
        """
        terms = np.log(vectors + self._offsets)
        terms *= vectors
        return terms.dot(self._factors)  # type: ignore[no-any-return]

    def score(self, stages: Ints) -> float:
        """Return -2 loglik + penalty * (levels - 1) * stages, from the stage of each context."""
        vectors = self.vectors(stages)
        return float(self.stage_cost * len(vectors) - self.fit(vectors).sum())


class BayesObjective(Objective):
    """The Bayesian score of stages.

    A stage's vector is (counts..., number of contexts, total), since its prior grows with its contexts.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._prior_per_cell = problem.prior / problem.table.size
        self.contexts = np.insert(self.contexts, TOTAL, 1.0, axis=1)

    def fit(self, vectors: Floats) -> Floats:
        """Return twice the log marginal likelihood of each stage."""
        counts = vectors[..., :-2]
        n_contexts = vectors[..., -2:-1]
        return 2 * log_marginals(counts, n_contexts * self._prior_per_cell)


class Proposer(ABC):
    """A search in progress on one variable."""

    tie: float  # Gains that differ by no more are equal, and a move has to gain more.

    @abstractmethod
    def improving(self) -> Iterator[Proposal]:
        """Yield the moves that are worth making, the next one first."""

    @abstractmethod
    def nearest(self) -> Proposal | None:
        """Return the move with the greatest gain, even if that is a loss, or None if there is no move."""

    @abstractmethod
    def apply(self, proposal: Proposal) -> None:
        """Make a move that was proposed for the present stages."""

    @abstractmethod
    def stages(self) -> Ints:
        """Return a label for each context's stage."""

    def best(self) -> Proposal | None:
        """Return the move to make next, or None if none is worth making."""
        return next(self.improving(), None)

    def run(self) -> Ints:
        """Make the best move until none is left, and return the stages."""
        while proposal := self.best():
            self.apply(proposal)
            pulse()
        return self.stages()


class Climber(Proposer):
    """A search over a fixed table of contexts. Its `stages` are shaped as the problem's."""

    def __init__(self, problem: Problem) -> None:
        self.objective = BayesObjective(problem) if problem.prior else Objective(problem)
        self.tie = self.objective.tie
        self.shape = problem.stages.shape

    @abstractmethod
    def best(self) -> Proposal | None:
        """Return the move to make next, or None if none lowers the score."""

    @abstractmethod
    def ranked(self) -> Iterator[Proposal]:
        """Yield every possible move, by falling gain."""

    def improving(self) -> Iterator[Proposal]:
        best = self.best()
        if best is None:
            return
        yield best
        effect_of_best = self._effect(best)
        for proposal in self.ranked():
            if proposal.gain <= self.tie:
                return
            if self._effect(proposal) != effect_of_best:
                yield proposal

    def nearest(self) -> Proposal | None:
        return next(self.ranked(), None)

    def _effect(self, proposal: Proposal) -> object:
        """Return a value that is equal for proposals that do the same."""
        return proposal.kind, proposal.first, proposal.second


class RowClimber(Climber):
    """A search whose gains form a matrix that is too large to keep.

    It keeps an upper bound for each row, and works a row out when its bound comes to the top.
    """

    bounds: Floats  # (rows,)

    @abstractmethod
    def _row(self, row: int) -> Floats:
        """Return the gains in a row, as a new array."""

    @abstractmethod
    def _proposal(self, gain: float, row: int, column: int) -> Proposal:
        """Return the move that a cell of the matrix stands for."""

    def _tighten(self, row: int, gain: float) -> None:
        """Lower a row's bound to its greatest gain, which has just been worked out."""
        self.bounds[row] = gain

    def best(self) -> Proposal | None:
        """Return the move to make next, or None if none lowers the score.

        The row with the highest bound is worked out, and its bound is lowered to its greatest gain. This is
        repeated until a row's greatest gain reaches the highest bound.
        """
        # Indexing by argmax is faster than max.
        while (top := self.bounds[self.bounds.argmax()]) > self.tie:
            least_tied = top - self.tie
            row = int((self.bounds >= least_tied).argmax())
            gains = self._row(row)
            gain = gains[gains.argmax()]
            self._tighten(row, gain)
            if gain >= least_tied and gain > self.tie:
                column = int((gains >= least_tied).argmax())
                return self._proposal(float(gains[column]), row, column)
            pulse()
        return None

    def ranked(self) -> Iterator[Proposal]:
        """Yield the moves, the best first.

        A heap has one entry for each row of the matrix of gains. At first that is the row's upper bound. Once
        the row has come to the top, it is the row's best move that has not been yielded yet.
        """
        bounds = self.bounds.tolist()
        heap = [(-bound, row, _UNOPENED) for row, bound in enumerate(bounds) if bound > -math.inf]
        heapq.heapify(heap)
        while heap:
            loss, row, column = heapq.heappop(heap)
            gains = self._row(row)
            if column != _UNOPENED:
                gain = -loss
                yield self._proposal(gain, row, column)
                is_up_to_column = np.arange(len(gains)) <= column
                was_yielded = (gains > gain) | ((gains == gain) & is_up_to_column)
                gains[was_yielded] = -np.inf
            next_gain = float(gains.max())
            if next_gain > -math.inf:
                heapq.heappush(heap, (-next_gain, row, int(gains.argmax())))


class Unions:
    """A union-find structure over stages. Stage s has been joined into `into[s]`, which at first is s."""

    def __init__(self, size: int) -> None:
        self.into = list(range(size))

    def find(self, stage: int) -> int:
        """Return the stage that this one is now a part of, and halve the path there."""
        into = self.into
        while (above := into[stage]) != stage:
            two_above = into[above]
            into[stage] = two_above
            stage = two_above
        return stage

    def resolve(self, stages: Ints) -> Ints:
        """Return `find` for a whole array of stages."""
        roots = np.array(self.into)
        while (roots[roots] != roots).any():
            roots = roots[roots]
        return np.asarray(roots[stages])
