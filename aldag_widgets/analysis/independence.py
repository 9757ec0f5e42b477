"""Deciding whether an independence holds for all parameters of a tree.

It does exactly when P(a,b,c) P(c) - P(a,c) P(b,c) is the zero polynomial. That is tested at random
points modulo a prime, so a non-zero value is a proof and no tolerance is needed.
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..common.errors import TooLargeError
from ..data.levels import Context, context_ranges
from ..model.graph import separate_sets
from ..model.record import Model
from ..model.verdicts import CONTRADICTED
from .check.question import IndependenceTest, ask_data, independence_words, verdict_of
from .elimination import Factor, ancestors, connected, eliminate, family_factor

_PRIME = 2**31 - 1  # products of two residues fit in int64
_DRAWS = 4  # each misses with probability under 3 * variables / prime
_A, _B = ("a",), ("b",)

REASONS = {
    "graph": "The graph shows it: every path between them is blocked.",
    "stages": "The graph does not show it, but it follows from the stages.",
    "not implied": "For almost all values of the stage probabilities they are dependent.",
}


@dataclass(frozen=True, repr=False)
class Independence:
    """The model's answer to an independence question. Its `case` is "graph", "stages" or "not implied".

    `data` is the data's own answer, an `IndependenceTest`, or None for a tree without data.
    """

    a: tuple[str, ...]
    b: tuple[str, ...]
    given: tuple[str, ...]
    context: Context
    case: str
    data: IndependenceTest | None = field(default=None, compare=False)

    @property
    def holds(self) -> bool:
        """Whether the model implies the independence."""
        return self.case != "not implied"

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        claim = independence_words(self.a, self.b, self.given, self.context)
        if self.holds and self.data and self.data.verdict == CONTRADICTED:
            return f"The model implies that {claim}. {verdict_of(self.data)}"
        return f"{claim if self.holds else f'The model does not imply that {claim}'}. {REASONS[self.case]}"

    def __repr__(self) -> str:
        said = self.data is None or (self.holds and self.data.verdict == CONTRADICTED)
        return f"<{self}>" if said else f"<{self} In the data: {self.data}>"


def decide_and_test(tree: Model, a: Any, b: Any, given: Any, context: Context | None) -> Independence:
    answer = decide(tree, a, b, given, context)
    with contextlib.suppress(TooLargeError):  # the model's answer needs no such table
        if tree.fitted:
            return replace(answer, data=ask_data(tree, answer.a, answer.b, answer.given, context))
    return answer


def decide(tree: Model, a: Any, b: Any, given: Any, context: Context | None) -> Independence:
    """A range in the context stands for each of its levels in turn."""
    fixed = context_ranges(tree.levels, context)
    cases = (dict(zip(fixed, codes)) for codes in itertools.product(*fixed.values()))
    first, second, known = separate_sets(tree.variables, a, b, given, fixed)
    inside = tree.aldag(context)
    if tree.aldag().d_separated(first, second, (*known, *fixed)):
        case = "graph"
    elif (fixed and inside.d_separated(first, second, (*known, *fixed))) or all(
        _vanishes(tree, first, second, known, codes) for codes in cases
    ):
        case = "stages"
    else:
        case = "not implied"
    return Independence(first, second, known, inside.context, case)


def _vanishes(
    tree: Model, a: Sequence[str], b: Sequence[str], given: Sequence[str], fixed: Mapping[str, int]
) -> bool:
    random = np.random.default_rng(0)
    # One level of everything given is cheap to try, and usually refutes a false statement.
    for _ in range(_DRAWS if given else 0):
        levels = {name: int(random.integers(len(tree.levels[name]))) for name in given}
        if not _zero_at_random_point(tree, a, b, (), {**fixed, **levels}, random):
            return False
    return all(_zero_at_random_point(tree, a, b, given, fixed, random) for _ in range(_DRAWS))


def _zero_at_random_point(
    tree: Model,
    a: Sequence[str],
    b: Sequence[str],
    given: Sequence[str],
    fixed: Mapping[str, int],
    random: np.random.Generator,
) -> bool:
    factors = []
    for name in ancestors(tree, [*a, *b, *given, *fixed]):
        parameters = random.integers(_PRIME, size=(tree.stagings[name].n_stages, len(tree.levels[name])))
        parameters[:, 0] = (1 - parameters[:, 1:].sum(axis=1)) % _PRIME
        factors.append(family_factor(tree, name, parameters, fixed))
    # The levels of a set are summed with weights 1, and with random weights: an axis of two in place of
    # one for every combination of levels.
    for axis, names in ((_A, a), (_B, b)):
        for name in names:
            weights = random.integers(_PRIME, size=(len(tree.levels[name]), 2))
            weights[:, 0] = 1
            factors.append(Factor((name, axis), weights))
    # The other factors multiply both sides alike.
    factors = connected(factors, [_A], given)
    involved = {name for factor in factors for name in factor.names}
    if _B not in involved:
        return True
    table = eliminate(factors, (_A, _B, *(name for name in given if name in involved)), _PRIME)
    return not np.any((table[1, 1] * table[0, 0] - table[1, 0] * table[0, 1]) % _PRIME)
