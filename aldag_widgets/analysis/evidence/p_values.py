"""P-values of stratified tables, and the control of false discoveries. docs/checking.md gives the method.

A table gets two tests. The one *within* strata sums Pearson's statistics, and the one *across* strata is the
general Cochran-Mantel-Haenszel test. An array with the p-values of both has those two on its first axis.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.progress import pulse
from ...model.margins import Margins
from .permutation import permutation_p_values
from .statistics import (
    chi_squared_tails,
    deviance_over_pearson,
    informative_strata,
    mantel_trend_statistic,
    moment_matched_pearson,
)

SIGNIFICANCE = 0.05
_LEAST_EXPECTED = 5  # The usual rule for the chi-squared approximation. A cell that expects less is sparse.
_TREND_WEIGHT = 0.2  # The part of the significance level that goes to the test of a trend. Tuned.
_SMALLEST_P_VALUE = 1e-300  # A p-value of 0 cannot be turned back into its statistic.
_WITHIN = 0
_ACROSS = 1

# These two are tuned for speed and memory.
_BATCH_CELLS = 1_000_000
_MANY_STRATA = 64  # A table with more is first cut down to its informative strata.

# These are tuned, and say which tables get a permutation test. A larger table has enough cells to need none.
_MOST_PERMUTED_CELLS = 64
_LEAST_SPARSE_SHARE = 0.25
_BEYOND_DOUBT = 1e-6  # No feasible number of draws could confirm a smaller p-value.
_THOROUGH_EFFORT = 10  # A thorough test draws this many times more tables.


def p_values(tables: Sequence[Floats], thorough: bool = False) -> Floats:
    """Return a p-value for each (strata, groups, outcomes) table, for independence within its strata.

    The chi-squared approximation is unreliable for sparse cells. A p-value that rests on such cells is
    corrected, or replaced by that of a permutation test, if it could decide the result and is at most 5%.
    `thorough` lifts the limit of 5%, and draws more permutations.
    """
    tables = [informative_strata(table) if len(table) > _MANY_STRATA else table for table in tables]
    # Tables of one shape can be stacked, and so be tested together.
    positions_by_shape = defaultdict(list)
    for position, table in enumerate(tables):
        if table.size and min(table.shape[1:]) > 1:
            positions_by_shape[table.shape].append(position)
    results = np.ones(len(tables))
    for positions in positions_by_shape.values():
        batch_size = max(_BATCH_CELLS // tables[positions[0]].size, 1)
        for first in range(0, len(positions), batch_size):
            batch = positions[first : first + batch_size]
            results[batch] = _stacked_p_values(np.stack([tables[position] for position in batch]), thorough)
            pulse()
    return results


def with_trend_test(p_value: float, table: Floats, ordered_groups: int, ordered_outcomes: int) -> float:
    """Return a table's p-value combined with that of Mantel's test of a trend, if both sides have an order.

    The weighted Bonferroni rule gives min(p / (1 - w), p of the trend / w), where w is `_TREND_WEIGHT`.
    Among many sparse strata, a trend can be plain when no other statistic shows anything.
    """
    # Two levels always stand in an order. But in a 2 × 2 table the test across strata is the same test.
    groups = 2 if table.shape[1] == 2 else ordered_groups
    outcomes = 2 if table.shape[2] == 2 else ordered_outcomes
    if min(groups, outcomes) < 2 or groups == outcomes == 2:
        return p_value
    table = informative_strata(table[:, :groups, :outcomes])
    if len(table) < 2 or _is_too_lopsided(table):
        return p_value
    trend_p_value = float(chi_squared_tails(mantel_trend_statistic(table), 1))
    return min(p_value / (1 - _TREND_WEIGHT), trend_p_value / _TREND_WEIGHT, 1.0)


def benjamini_hochberg_cutoff(p_values: Floats, tests: int) -> float:
    """Return the p-value up to which a test is a discovery, by Benjamini and Hochberg's rule.

    The cutoff is α k / m for the largest k with p(k) ≤ α k / m, where p(k) is the k-th smallest p-value. If
    there is no such k, the cutoff is α / m. The number m is `tests`, which also counts the tests whose
    p-values are not given.
    """
    thresholds = SIGNIFICANCE * np.arange(1, len(p_values) + 1) / max(tests, 1)
    passing = np.flatnonzero(np.sort(p_values) <= thresholds)
    return float(thresholds[passing[-1]]) if len(passing) else SIGNIFICANCE / max(tests, 1)


def _is_too_lopsided(table: Floats) -> bool:
    """Return whether too few rows are expected outside both the commonest group and the commonest outcome."""
    in_other_outcomes = np.sort(table.sum(axis=(0, 1)))[:-1].sum()
    in_other_groups = np.sort(table.sum(axis=(0, 2)))[:-1].sum()
    return bool(in_other_outcomes * in_other_groups < _LEAST_EXPECTED * table.sum())


def _stacked_p_values(tables: Floats, thorough: bool) -> Floats:
    """Return a p-value for each table of a stack, of shape (tests, strata, groups, outcomes)."""
    margins = Margins(tables)
    both = _asymptotic_p_values(margins)
    is_sparse = np.stack([_has_sparse_cell(margins.expected), _has_sparse_cell(margins.expected.sum(axis=1))])
    # Only the smaller p-value counts, so one from sparse cells matters only if no reliable one beats it.
    smallest_reliable = np.fmin(*np.where(is_sparse, np.nan, both))
    could_matter = (both <= (1 if thorough else SIGNIFICANCE)) & ~(both > smallest_reliable)
    is_doubtful = is_sparse & could_matter
    for test in np.flatnonzero(is_doubtful.any(axis=0)).tolist():
        both[:, test] = _sparse_p_values(margins, test, both[:, test], is_doubtful[:, test], thorough)
    return _bonferroni(both)


def _asymptotic_p_values(margins: Margins) -> Floats:
    """Return both p-values by the chi-squared approximation. The second is NaN where it adds nothing."""
    within = chi_squared_tails(margins.within(margins.tables), margins.df_within)
    if not margins.can_pool:
        return np.stack([within, np.full_like(within, np.nan)])
    across = chi_squared_tails(margins.across(margins.tables), margins.df_across)
    return np.stack([within, np.where(margins.strata > 1, across, np.nan)])


def _bonferroni(both: Floats) -> Floats:
    """Return twice the smaller of the two p-values, or the first alone where there is no second."""
    twice_the_smaller = np.minimum(2 * np.fmin(both[_WITHIN], both[_ACROSS]), 1)
    return np.asarray(np.where(np.isnan(both[_ACROSS]), both[_WITHIN], twice_the_smaller))


def _has_sparse_cell(expected: Floats) -> Bools:
    """Return for each table of a stack whether it has a sparse cell."""
    is_sparse = (expected > 0) & (expected < _LEAST_EXPECTED)
    return np.asarray(is_sparse.reshape(len(expected), -1).any(axis=1))


def _sparse_p_values(
    margins: Margins, test: int, asymptotic: Floats, is_doubtful: Bools, thorough: bool
) -> Floats:
    """Return both p-values of the table at position `test` of a stack, corrected for sparse cells.

    `is_doubtful` says which of the two `asymptotic` p-values are to be replaced.
    """
    table = informative_strata(margins.tables[test])
    expected = margins.expected[test]
    within, across = asymptotic
    if is_doubtful[_WITHIN]:
        within = float(chi_squared_tails(*moment_matched_pearson(table)))
    if is_doubtful[_ACROSS]:
        across = _scaled_to_deviance(across, margins.df_across[test], table, expected)
    corrected = np.array([within, across])
    if _is_small_and_sparse(expected) and np.fmin(within, across) > _BEYOND_DOUBT:
        effort = _THOROUGH_EFFORT if thorough else 1
        return np.where(is_doubtful, permutation_p_values(table, corrected, effort), corrected)
    return corrected


def _is_small_and_sparse(expected: Floats) -> bool:
    cells = expected[expected > 0]
    return len(cells) <= _MOST_PERMUTED_CELLS and bool((cells < _LEAST_EXPECTED).mean() > _LEAST_SPARSE_SHARE)


def _scaled_to_deviance(p_value: float, df: int, table: Floats, expected: Floats) -> float:
    """Return the p-value across strata once its statistic is multiplied by the pooled min(G² / X², 1).

    That takes away the part of the statistic that rare cells have blown up.
    """
    from scipy.special import chdtri

    statistic = float(chdtri(df, max(p_value, _SMALLEST_P_VALUE)))
    factor = min(deviance_over_pearson(table.sum(axis=0), expected.sum(axis=0)), 1)
    return float(chi_squared_tails(factor * statistic, df))
