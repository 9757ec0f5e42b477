"""The best order of the variables for a climber, by dynamic programming over sets of predecessors.

A variable's score depends on which variables come before it, and not on their order. So the best order of
a set of variables is, for one of them, the best order of the others followed by that one.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints, first_appearance
from ..common.errors import TooLargeError
from ..common.notes import Note, Remedy
from ..common.progress import Progress, track
from ..data.counts import Counts
from ..data.levels import shape_of
from ..model import scores
from ..model.construct import varying
from ..model.origin import Origin
from .climber import TIE, Climber, Objective, Problem
from .tiers import Tiers, gates_first, sorted_by_tier, tier_of

_MOST_CONTEXTS = 3_000_000  # Over all the searches. It is tuned to keep their time bearable.
_ORDER_TIE = 100 * TIE  # The score of an order is a sum, and so has more rounding noise than one gain.

_Subset = tuple[int, ...]  # The numbers of some variables, in rising order.


class _Order(NamedTuple):
    """An order of some variables, and the sum of their scores."""

    score: float
    variables: tuple[int, ...]


class OrderSearch:
    """A search for the best order, which runs the climber for each variable and each set of the others.

    Making one refuses a search that is too large. The target stays last, and constants come first.
    """

    def __init__(
        self,
        climber: Callable[[Problem], Climber],
        counts: Counts,
        origin: Origin,
        tiers: Tiers,
        smoothing: float,
    ) -> None:
        self._climber = climber
        self._counts = counts
        self._origin = origin
        self._tiers = tiers
        self._smoothing = smoothing
        self._penalty = scores.penalty(origin.score, counts.n)
        # These are the variables to be ordered. Their places in this list are their numbers.
        self.names = [name for name in varying(counts.levels, counts.variables) if name != origin.target]
        self.shape = shape_of(counts.levels, self.names)
        self._n_contexts = _checked_contexts(self.shape)
        self._tier_numbers = [tier_of(name, tiers) for name in self.names]
        self._gate_arcs = [
            (self.names.index(gate), self.names.index(question))
            for gate, question in gates_first(counts, origin.target, tiers)
            if gate in self.names and question in self.names
        ]

    def run(self) -> tuple[str, ...]:
        """Return all the variables in the best order."""
        joint = self._counts.table(self.names)
        everything = tuple(range(len(self.names)))
        best: dict[_Subset, _Order] = {(): _Order(0.0, ())}
        with track("Searching orders", self._n_contexts) as progress:
            for subset in self._beginnings():
                table = joint.sum(axis=tuple(set(everything) - set(subset)))
                best[subset] = self._best_order_of(subset, table, best, progress)

        target = self._origin.target
        constants = [name for name in self._counts.variables if name not in self.names and name != target]
        ordered = [self.names[variable] for variable in best[everything].variables]
        order = sorted_by_tier([*constants, *ordered], self._tiers)
        return tuple(order) if target is None else (*order, target)

    def _beginnings(self) -> Iterator[_Subset]:
        """Yield the sets of variables that an order can begin with, the smaller ones first."""
        variables = range(len(self.names))
        for size in range(1, len(variables) + 1):
            for subset in itertools.combinations(variables, size):
                last_tier = self._last_tier(subset)
                others = [variable for variable in variables if variable not in subset]
                skips_tier = any(self._tier_numbers[other] < last_tier for other in others)
                skips_gate = any(gate in others and question in subset for gate, question in self._gate_arcs)
                if not (skips_tier or skips_gate):
                    yield subset

    def _last_tier(self, subset: _Subset) -> int:
        return max(self._tier_numbers[variable] for variable in subset)

    def _can_end(self, subset: _Subset, variable: int) -> bool:
        """Return whether a variable may come last among a set of variables.

        It may not if another of them is in a later tier, or is a question whose asking this variable decides.
        """
        if self._tier_numbers[variable] < self._last_tier(subset):
            return False
        return not any(gate == variable and question in subset for gate, question in self._gate_arcs)

    def _best_order_of(
        self, subset: _Subset, table: Floats, best: dict[_Subset, _Order], progress: Progress
    ) -> _Order:
        """Return the best order of a set, from its counts and the best orders of the smaller sets."""
        orders = []
        for axis in reversed(range(len(subset))):  # So the columns keep their order on a tie.
            last = subset[axis]
            if self._can_end(subset, last):
                before = best[subset[:axis] + subset[axis + 1 :]]
                score = self._score(self.names[last], np.moveaxis(table, axis, -1))
                orders.append(_Order(before.score + score, (*before.variables, last)))
                progress.advance(table.size // self.shape[last])
        least = min(order.score for order in orders)
        return next(order for order in orders if order.score <= least + _ORDER_TIE)

    def _score(self, variable: str, table: Floats) -> float:
        """Return the score that the climber reaches for a variable, which is on the table's last axis."""
        origin = self._origin
        shape = table.shape[:-1]
        stages: Ints = np.zeros(shape, dtype=np.intp)
        if origin.start == "saturated":
            stages = np.arange(math.prod(shape)).reshape(shape)
        if origin.pool_empty:
            stages, _ = first_appearance(np.where(table.any(axis=-1), stages, -1))
        problem = Problem(
            table.reshape(-1, table.shape[-1]),
            stages,
            penalty=self._penalty,
            smoothing=self._smoothing,
            skip_empty=origin.pool_empty,
        )
        is_searched = origin.variables is None or variable in origin.variables
        if is_searched and shape:
            stages, _ = first_appearance(self._climber(problem).run())
        return Objective(problem).score(stages)


def _checked_contexts(shape: tuple[int, ...]) -> int:
    """Return the number of contexts over all the searches, or refuse it if it is too large."""
    # In a context, each other variable has one of its levels or is absent.
    n_partial_contexts = math.prod(size + 1 for size in shape)
    n_contexts = sum(n_partial_contexts // (size + 1) for size in shape)
    if n_contexts > _MOST_CONTEXTS:
        text = (
            f"The best order of these {len(shape)} variables takes a search of {n_contexts:,} contexts, "
            f"and the limit is {_MOST_CONTEXTS:,}."
        )
        advice = "Use {}, which finds an order with the network, or fewer columns."
        raise TooLargeError(Note("too large", text).advising(advice, Remedy("start", "dag")))
    return n_contexts
