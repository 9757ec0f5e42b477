"""Growing a variable on trial, to find the parents that it does not need.

The best first split is often by a variable that only stands in for parents that enter later, and no move
takes a split back. So a *rehearsal* grows the variable, and then grows it again without a *doubtful* parent:
one that shows little association with it, given the other parents.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...model.margins import Margins
from .grower import Grower, Limits

# Both are tuned.
_BEYOND_DOUBT = 2.5  # A parent with a standardised chi-squared statistic of this size is not tried out.
_LEAST_GAIN_TO_KEEP = 4.0  # A doubtful parent is set aside unless it adds this much to the gain.


class Rehearsal(NamedTuple):
    """The result of growing a variable from one stage, with some of the earlier variables allowed."""

    allowed: Bools  # Whether each earlier variable was allowed as a parent.
    parents: tuple[int, ...]  # The numbers of those that became parents.
    cells: Ints  # The stages that growing reaches, with an axis for each parent.
    gain: float  # The sum of the gains of all the moves.


def rehearse(
    start: Callable[[Limits], Grower], limits: Limits, table: Callable[[tuple[int, ...]], Floats]
) -> Rehearsal:
    """Grow a variable, leave out its most doubtful parents in turn, and return the result that is kept.

    `start` gives a search from one stage. `table` gives the counts of some parents and the child.
    """

    def grow_with(allowed: Bools) -> Rehearsal:
        grower = start(limits._replace(allowed=allowed))
        stages = grower.run()
        return Rehearsal(allowed, grower.parents, stages, grower.gained)

    kept = grow_with(limits.allowed)
    settled = set(limits.required)
    for _ in range(limits.most_trials):
        counts = table(kept.parents)
        statistics = {
            parent: standardised_chi_squared(counts, axis)
            for axis, parent in enumerate(kept.parents)
            if parent not in settled
        }
        if not statistics or min(statistics.values()) >= _BEYOND_DOUBT:
            break
        doubtful = min(statistics, key=lambda parent: statistics[parent])
        settled.add(doubtful)
        others = kept.allowed.copy()
        others[doubtful] = False
        without = grow_with(others)
        if without.gain > kept.gain - _LEAST_GAIN_TO_KEEP:
            kept = without
    return kept


def standardised_chi_squared(counts: Floats, axis: int) -> float:
    """Return how far one parent's chi-squared statistic, given the other parents, lies above its mean.

        z = (X² - df) / sqrt(2 df)

    X² is Pearson's statistic for the parent against the child, summed over the contexts of the other
    parents (`Margins.within`), and df is the sum of their degrees of freedom. Under conditional
    independence z has mean 0 and a variance of about 1. It is 0 if there are no degrees of freedom.
    `counts` has an axis for each parent, of which `axis` is one, and a last axis for the child.
    """
    strata = np.moveaxis(counts, axis, -2).reshape(-1, counts.shape[axis], counts.shape[-1])
    has_rows = strata.any(axis=(1, 2))
    margins = Margins(strata[has_rows][None])
    chi_squared = float(margins.within(margins.tables)[0])
    df = int(margins.df_within[0])
    return (chi_squared - df) / math.sqrt(2 * max(df, 1))
