"""P-values of stratified tables, and the control of false discoveries. docs/checking.md gives the method."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...common.progress import pulse
from ...model.margins import Margins
from .statistics import damped, deviance_ratio, trend

LEVEL = 0.05
_BATCH_CELLS = 1_000_000
_ENOUGH = 5  # expected in each cell, for the chi-squared approximation
_BEYOND_DOUBT = 1e-6
_SMALL_CELLS = 64
_EXCEEDANCES = 30  # drawing stops at so many: the p-value is then known to about a fifth
_MOST_DRAWS, _DRAWN_CELLS = 4000, 120_000


def p_values(tables: Sequence[Floats], thorough: bool = False) -> Floats:
    """A p-value for each (strata, groups, outcomes) table. Those of one shape are worked out together.

    A sparse table gets a closer look if it might be a discovery or, if `thorough`, always.
    """
    tables = [informative(table) if len(table) > 64 else table for table in tables]
    by_shape = defaultdict(list)
    for position, table in enumerate(tables):
        if table.size and min(table.shape[1:]) > 1:
            by_shape[table.shape].append(position)
    found = np.ones(len(tables))
    for positions in by_shape.values():
        step = max(_BATCH_CELLS // tables[positions[0]].size, 1)
        for first in range(0, len(positions), step):
            batch = positions[first : first + step]
            found[batch] = _batch(np.stack([tables[position] for position in batch]), thorough)
            pulse()
    return found


def with_trend(p_value: float, table: Floats, groups_in_order: int, outcomes_in_order: int) -> float:
    """Also look for a steady rise or fall, with a fifth of the allowance, where both sides have an order.

    Among many sparse strata that can be plain when no other statistic shows anything.
    """
    groups, outcomes = (
        2 if size == 2 else known
        for size, known in zip(table.shape[1:], (groups_in_order, outcomes_in_order))
    )
    if min(groups, outcomes) < 2 or groups == outcomes == 2:
        return p_value
    table = informative(table[:, :groups, :outcomes])
    ends = [np.sort(table.sum(axis=axes))[:-1].sum() for axes in ((0, 1), (0, 2))]
    if (
        len(table) < 2 or ends[0] * ends[1] < _ENOUGH * table.sum()
    ):  # too few rows outside the commonest levels
        return p_value
    return min(p_value / 0.8, float(_tail(trend(table), 1)) / 0.2, 1.0)


def informative(table: Floats) -> Floats:
    """The strata with at least two groups and two outcomes."""
    filled = table > 0
    return table[(filled.any(axis=2).sum(axis=1) > 1) & (filled.any(axis=1).sum(axis=1) > 1)]  # type: ignore[no-any-return]


def _tail(statistic: Floats | float, df: Ints | float) -> Floats:
    from scipy.special import chdtrc

    return np.where(np.asarray(df) > 0, chdtrc(np.maximum(df, 1e-9), np.maximum(statistic, 0)), 1.0)


def _approximate(margins: Margins) -> Floats:
    """(2, tests): within strata and across them. The second is NaN where it would repeat the first."""
    within = _tail(margins.within(margins.tables), margins.df_within)
    if not margins.can_pool:
        return np.stack([within, np.full_like(within, np.nan)])
    across = _tail(margins.across(margins.tables), margins.df_across)
    return np.stack([within, np.where(margins.strata > 1, across, np.nan)])


def _combined(both: Floats) -> Floats:
    """Twice the smaller of two p-values."""
    return np.asarray(np.where(np.isnan(both[1]), both[0], np.minimum(2 * np.fmin(both[0], both[1]), 1)))


def _sparse(expected: Floats) -> Bools:
    return np.asarray(((expected > 0) & (expected < _ENOUGH)).reshape(len(expected), -1).any(axis=1))


def _batch(tables: Floats, thorough: bool) -> Floats:
    margins = Margins(tables)
    both = _approximate(margins)
    sparse = np.stack([_sparse(margins.expected), _sparse(margins.expected.sum(axis=1))])
    # Only the smaller p-value counts, so a sparse statistic matters only if it beats every sound one.
    sound = np.fmin(*np.where(sparse, np.nan, both))
    doubtful = sparse & (both <= (1 if thorough else LEVEL)) & ~(both > sound)
    for test in np.flatnonzero(doubtful.any(axis=0)):
        table, within, across = informative(margins.tables[test]), *both[:, test]
        if doubtful[0, test]:
            within = float(_tail(*damped(table)))
        if doubtful[1, test]:
            across = _cautious_across(table, margins.expected[test], across, margins.df_across[test])
        both[:, test] = within, across
        if _very_small(margins.expected[test]) and np.fmin(within, across) > _BEYOND_DOUBT:
            both[:, test] = np.where(
                doubtful[:, test], _permuted(table, both[:, test], 10 if thorough else 1), both[:, test]
            )
    return _combined(both)


def _very_small(expected: Floats) -> bool:
    """Few cells, and over a quarter of them sparse. Other tables sum over enough to need no permutations."""
    cells = expected[expected > 0]
    return len(cells) <= _SMALL_CELLS and bool((cells < _ENOUGH).mean() > 0.25)


def _cautious_across(table: Floats, expected: Floats, p_value: float, df: int) -> float:
    """The statistic across strata, less the part of it that rare cells have blown up."""
    from scipy.special import chdtri

    ratio = min(deviance_ratio(table.sum(axis=0), expected.sum(axis=0)), 1)
    return float(_tail(ratio * float(chdtri(df, max(p_value, 1e-300))), df))


def _permuted(table: Floats, beyond: Floats, effort: int) -> Floats:
    """Both p-values from seeded tables with the same margins; `beyond` where they lie past all the draws."""
    whole = informative(np.rint(table))  # fractional weights are rounded
    if not len(whole):
        return np.ones(2)
    if whole.sum() >= 1e9:  # NumPy draws from no more
        return beyond
    whole = whole[:, whole.any(axis=(0, 2))][:, :, whole.any(axis=(0, 1))]
    margins, random = Margins(whole[None]), np.random.default_rng(0)
    statistics = [margins.within, margins.across if margins.can_pool else margins.within]
    seen = [statistic(margins.tables)[0] * (1 - 1e-9) for statistic in statistics]
    most = effort * int(np.clip(_DRAWN_CELLS // whole.size, 20, _MOST_DRAWS))
    exceeded, draws = np.zeros(2), 0
    while draws < most and exceeded.min() < effort * _EXCEEDANCES:
        drawn = _draw(margins, min(max(3 * draws, 250), most - draws), random)
        exceeded += [
            np.count_nonzero(statistic(drawn) >= value) for statistic, value in zip(statistics, seen)
        ]
        draws += len(drawn)
        pulse()
    estimate = (exceeded + 1) / (draws + 1)
    return np.where(exceeded == 0, np.fmin(estimate, beyond), estimate)


def _draw(margins: Margins, draws: int, random: np.random.Generator) -> Floats:
    """(draws, strata, groups, outcomes), cell by cell: each is hypergeometric given those before it."""
    groups = margins.groups[0].astype(np.int64)
    left = np.tile(margins.outcomes[0].astype(np.int64), (draws, 1, 1))  # of each outcome, still to place
    tables = np.empty((draws, *margins.tables.shape[1:]))
    for group in range(groups.shape[1] - 1):
        wanted, others = np.tile(groups[:, group], (draws, 1)), left.sum(axis=2)
        for outcome in range(left.shape[2]):
            others -= left[..., outcome]
            last = outcome == left.shape[2] - 1
            taken = wanted if last else random.hypergeometric(left[..., outcome], others, wanted)
            tables[:, :, group, outcome] = taken
            left[..., outcome] -= taken
            wanted = wanted - taken
    tables[:, :, -1] = left
    return tables


def cutoff(p_values: Floats, tests: int) -> float:
    """Benjamini and Hochberg's: a p-value up to this is a discovery. `tests` counts those not given too."""
    steps = LEVEL * np.arange(1, len(p_values) + 1) / max(tests, 1)
    passing = np.flatnonzero(np.sort(p_values) <= steps)
    return float(steps[passing[-1]]) if len(passing) else LEVEL / max(tests, 1)
