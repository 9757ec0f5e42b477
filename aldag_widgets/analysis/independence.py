"""Deciding whether an independence holds for all parameters of a tree.

The variables a and b are independent given c exactly when P(a,b,c) P(c) - P(a,c) P(b,c) is the zero
polynomial in the stage probabilities. The polynomial is evaluated at random points modulo a prime, so a
non-zero value proves a dependence and no tolerance is needed.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..common.errors import TooLargeError
from ..data.levels import Context, context_ranges
from ..model.graph import separate_sets
from ..model.record import Model
from ..model.verdicts import CONTRADICTED
from .check.question import IndependenceTest, ask_data, independence_words, verdict_of
from .elimination import Factor, ancestors, connected, eliminate, family_factor

_PRIME = 2**31 - 1  # The product of two residues fits in an int64.
_DRAWS = 4  # Each misses a non-zero polynomial with a probability under 3 * variables / _PRIME.
# These name the axes that stand for the two sets of variables. No variable's name is a tuple.
_A_AXIS = ("a",)
_B_AXIS = ("b",)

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
        if self.holds:
            return f"{claim}. {REASONS[self.case]}"
        return f"The model does not imply that {claim}. {REASONS[self.case]}"

    def __repr__(self) -> str:
        if self.data is None or (self.holds and self.data.verdict == CONTRADICTED):
            return f"<{self}>"  # A contradiction is already in the sentence.
        return f"<{self} In the data: {self.data}>"


def decide_and_test(tree: Model, a: Any, b: Any, given: Any, context: Context | None) -> Independence:
    """Return the model's answer to a question of independence, together with a test in the data.

    The test is left out if the tree has no data, or if its table would be too large.
    """
    answer = decide(tree, a, b, given, context)
    if not tree.fitted:
        return answer
    try:
        return replace(answer, data=ask_data(tree, answer.a, answer.b, answer.given, context))
    except TooLargeError:
        return answer


def decide(tree: Model, a: Any, b: Any, given: Any, context: Context | None) -> Independence:
    """Return the model's answer. A range in the context stands for each of its levels in turn."""
    box = context_ranges(tree.levels, context)
    a_names, b_names, given_names = separate_sets(tree.variables, a, b, given, box)
    question = _Question(a_names, b_names, given_names)
    graph_in_context = tree.aldag(context)
    conditions = (*given_names, *box)
    single_contexts = (dict(zip(box, codes)) for codes in itertools.product(*box.values()))
    if tree.aldag().d_separated(a_names, b_names, conditions):
        case = "graph"
    else:
        is_separated = bool(box) and graph_in_context.d_separated(a_names, b_names, conditions)
        is_implied = is_separated or all(_vanishes(tree, question, fixed) for fixed in single_contexts)
        case = "stages" if is_implied else "not implied"
    return Independence(a_names, b_names, given_names, graph_in_context.context, case)


class _Question(NamedTuple):
    """The question of whether `a` is independent of `b`, given some variables."""

    a: Sequence[str]
    b: Sequence[str]
    given: Sequence[str]


def _vanishes(tree: Model, question: _Question, fixed: Mapping[str, int]) -> bool:
    """Return whether the polynomial is zero at several random points, in the context of the `fixed` codes."""
    random = np.random.default_rng(0)
    if question.given:
        # One level of everything given is cheap to try, and usually refutes a false statement.
        for _ in range(_DRAWS):
            codes = {name: int(random.integers(len(tree.levels[name]))) for name in question.given}
            if not _is_zero_at_random_point(tree, question._replace(given=()), {**fixed, **codes}, random):
                return False
    return all(_is_zero_at_random_point(tree, question, fixed, random) for _ in range(_DRAWS))


def _is_zero_at_random_point(
    tree: Model, question: _Question, fixed: Mapping[str, int], random: np.random.Generator
) -> bool:
    """Return whether the polynomial is zero for one draw of the stage probabilities, modulo the prime."""
    a, b, given = question
    factors = []
    for name in ancestors(tree, [*a, *b, *given, *fixed]):
        parameters = random.integers(_PRIME, size=(tree.stagings[name].n_stages, len(tree.levels[name])))
        parameters[:, 0] = (1 - parameters[:, 1:].sum(axis=1)) % _PRIME  # Each stage must sum to 1.
        factors.append(family_factor(tree, name, parameters, fixed))
    # A set gets an axis of length two, in place of one entry for every combination of its levels. Entry 0
    # sums the combinations, and entry 1 sums them with random weights.
    for axis, names in ((_A_AXIS, a), (_B_AXIS, b)):
        for name in names:
            weights = random.integers(_PRIME, size=(len(tree.levels[name]), 2))
            weights[:, 0] = 1
            factors.append(Factor((name, axis), weights))
    # The factors that are not connected multiply both products alike.
    factors = connected(factors, start=[_A_AXIS], walls=given)
    involved = {name for factor in factors for name in factor.names}
    if _B_AXIS not in involved:
        return True
    keep = (_A_AXIS, _B_AXIS, *(name for name in given if name in involved))
    table = eliminate(factors, keep, prime=_PRIME)
    return not np.any((table[1, 1] * table[0, 0] - table[1, 0] * table[0, 1]) % _PRIME)
