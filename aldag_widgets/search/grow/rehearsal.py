"""Growing a variable on trial, to learn which parents it does as well without.

The best first split is often by a stand-in for parents that enter later, and no move takes a split back.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...model.margins import Margins
from .grower import Grower, Limits

_PLAIN = 2.5  # standard deviations by which a parent that is beyond doubt stands out, given the others
_KEEP = 4.0  # what a doubtful parent must add to the score, in units of the gains


class Rehearsal(NamedTuple):
    allowed: Bools  # the earlier variables, less those set aside
    parents: tuple[int, ...]
    cells: Ints  # the stages that growing reaches with those
    gain: float


def rehearse(
    start: Callable[[Limits], Grower], limits: Limits, table: Callable[[tuple[int, ...]], Floats]
) -> Rehearsal:
    """`start` gives a search from one stage; `table` counts some parents and the child."""

    def trial(allowed: Bools) -> Rehearsal:
        grower = start(limits._replace(allowed=allowed))
        stages = grower.run()
        return Rehearsal(allowed, grower.parents, stages, grower.gained)

    best, tried = trial(limits.allowed), set(limits.required)
    for _ in range(limits.most_trials):
        counts = table(best.parents)
        doubts = [
            (standardised_chi_squared(counts, axis), p)
            for axis, p in enumerate(best.parents)
            if p not in tried
        ]
        plainness, parent = min(doubts, default=(math.inf, 0))
        if plainness >= _PLAIN:
            break
        tried.add(parent)
        without = trial(best.allowed & (np.arange(len(best.allowed)) != parent))
        best = without if without.gain > best.gain - _KEEP else best
    return best


def standardised_chi_squared(counts: Floats, axis: int) -> float:
    """Pearson's statistic for one parent within the contexts of the others, standardised."""
    strata = np.moveaxis(counts, axis, -2).reshape(-1, counts.shape[axis], counts.shape[-1])
    margins = Margins(strata[strata.any(axis=(1, 2))][None])
    freedom = int(margins.df_within[0])
    return float(margins.within(margins.tables)[0] - freedom) / math.sqrt(2 * max(freedom, 1))
