"""Every variable's distribution under a scenario: exact where that is quick, and else from draws."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.errors import AldagError, TooLargeError
from ..common.text import condition
from ..data.levels import Context, context_codes
from ..model.record import Model
from .new_data import drawn, stages_of
from .queries import Scenario

QUICK_CELLS = 2_000_000
_DRAWS = 50_000


class Marginals(NamedTuple):
    shares: dict[str, Floats]
    evidence: float  # the probability of what was given
    guessed: bool  # some of the mass passes through stages without data
    draws: float | None = None  # their effective number, if the shares are estimates


def marginals(tree: Model, given: Context | None = None, do: Context | None = None) -> Marginals:
    scenario = Scenario(tree, given, do, QUICK_CELLS)
    try:  # the last variables are the hardest, and so fail soonest
        answers = {name: scenario.answer([name]) for name in reversed(tree.variables)}
    except TooLargeError:
        return _weighted_draws(tree, given or {}, do or {})
    return Marginals(
        {name: answers[name].table for name in tree.variables},
        answers[tree.variables[0]].evidence,
        any(answer.guessed for answer in answers.values()),
    )


def _weighted_draws(tree: Model, given: Context, do: Context) -> Marginals:
    """Likelihood weighting, from a fixed seed."""
    seen, forced = context_codes(tree.levels, given), context_codes(tree.levels, do)
    codes, weights, unknown = drawn(tree, _DRAWS, 0, seen | forced), np.ones(_DRAWS), np.zeros(_DRAWS, bool)
    for name in tree.variables:
        if name in seen:
            weights *= tree.probabilities(name)[stages_of(tree, name, codes), seen[name]]
        if name not in forced and not tree.has_data(name).all():
            unknown |= ~tree.has_data(name)[stages_of(tree, name, codes)]
    if not (total := float(weights.sum())):
        raise AldagError(f"In {_DRAWS:,} draws from the model, it never happens that {condition(given)}.")
    shares = {
        name: np.bincount(codes[name], weights, len(levels)) / total for name, levels in tree.levels.items()
    }
    return Marginals(
        shares, total / _DRAWS, bool(weights[unknown].any()), total**2 / float(weights @ weights)
    )
