"""Every variable's distribution when some levels are given, or are set by intervention.

The distributions are exact if that needs only small tables. Otherwise they are estimated from random draws.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.errors import AldagError, TooLargeError
from ..common.text import condition
from ..data.levels import Context, context_ranges, single_levels
from ..model.record import Model
from .new_data import draw_rows, stages_of
from .queries import Scenario, spread_over

# These two are tuned, so that a view can answer a click at once.
QUICK_CELLS = 2_000_000
_DRAWS = 50_000


class Marginals(NamedTuple):
    """The distribution of each variable under a scenario."""

    shares: dict[str, Floats]
    evidence: float  # The probability of what was given.
    guessed: bool  # Whether some of the probability passes through stages without data.
    draws: float | None = None  # The effective number of draws, if the shares are estimates.


def marginals(tree: Model, given: Context | None = None, do: Context | None = None) -> Marginals:
    """Return each variable's distribution, given some levels and under the interventions in `do`."""
    scenario = Scenario(tree, given, do, QUICK_CELLS)
    try:
        # The last variables are the hardest, so starting with them finds a table that is too large soonest.
        answers = {name: scenario.answer([name]) for name in reversed(tree.variables)}
    except TooLargeError:
        return _by_likelihood_weighting(tree, given or {}, do or {})
    return Marginals(
        shares={name: answers[name].table for name in tree.variables},
        evidence=answers[tree.variables[0]].evidence,
        guessed=any(answer.guessed for answer in answers.values()),
    )


def _by_likelihood_weighting(tree: Model, given: Context, do: Context) -> Marginals:
    """Estimate the marginals from seeded draws, which are weighted by the probability of what was given.

    A single given level is forced on every draw. A draw that falls outside a given range weighs nothing.
    """
    given_ranges = context_ranges(tree.levels, given)
    intervened = context_ranges(tree.levels, do)
    given_levels = single_levels(given_ranges)
    forced = {name: spread_over(tree, name, codes) for name, codes in intervened.items()}
    forced |= {name: spread_over(tree, name, (code,)) for name, code in given_levels.items()}
    codes = draw_rows(tree, _DRAWS, seed=0, forced=forced)
    weights = np.ones(_DRAWS)
    is_guessed = np.zeros(_DRAWS, bool)
    for name in tree.variables:
        if name in given_levels:
            weights *= tree.probabilities(name)[stages_of(tree, name, codes), given_levels[name]]
        elif name in given_ranges:
            weights *= np.isin(codes[name], given_ranges[name])
        if name not in intervened and not tree.has_data(name).all():
            is_guessed |= ~tree.has_data(name)[stages_of(tree, name, codes)]
    total = float(weights.sum())
    if not total:
        raise AldagError(f"In {_DRAWS:,} draws from the model, it never happens that {condition(given)}.")
    shares = {
        name: np.bincount(codes[name], weights, len(levels)) / total for name, levels in tree.levels.items()
    }
    return Marginals(
        shares=shares,
        evidence=total / _DRAWS,
        guessed=bool(weights[is_guessed].any()),
        draws=total**2 / float(weights @ weights),  # This is Kish's effective sample size.
    )
