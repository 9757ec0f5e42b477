"""Every variable's distribution under a scenario: exact where that is quick, and else from draws."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.errors import AldagError, TooLargeError
from ..common.text import condition
from ..data.levels import Context, context_ranges, single_levels
from ..model.record import Model
from .new_data import drawn, stages_of
from .queries import Scenario, spread_over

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
    seen = context_ranges(tree.levels, given)
    forced = context_ranges(tree.levels, do)
    held = single_levels(seen)
    laws = {name: spread_over(tree, name, codes) for name, codes in forced.items()}
    laws |= {name: spread_over(tree, name, (code,)) for name, code in held.items()}
    codes = drawn(tree, _DRAWS, 0, laws)
    weights = np.ones(_DRAWS)
    unknown = np.zeros(_DRAWS, bool)
    for name in tree.variables:
        if name in held:
            weights *= tree.probabilities(name)[stages_of(tree, name, codes), held[name]]
        elif name in seen:
            weights *= np.isin(codes[name], seen[name])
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
