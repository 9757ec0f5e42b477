"""Statistics for tables that are too sparse for Pearson's, and for a trend, and their chi-squared tails.

In the formulas, O is a count, E its expected value given the margins, and n the rows of a stratum.
"""

from __future__ import annotations

import numpy as np

from ...common.arrays import Floats, Ints
from ...model.margins import Margins
from ...model.scores import TINY

_NEARLY_ZERO = 1e-9
# The third central moment of a chi-squared variable is 8 df, which is four times its variance.
_THIRD_MOMENT_PER_VARIANCE = 4
# Small counts add to that. For a Poisson count with mean 1, Pearson's term has a variance of 3, which is 1
# more than for a normal count, and a third central moment of 31 = 4 × 3 + 19.
_THIRD_MOMENT_PER_EXTRA_VARIANCE = 19
_FEWEST_ROWS_FOR_HALDANE = 4  # His formula divides by n - 3.


def chi_squared_tail(statistic: float, df: int) -> float:
    """Return P(X ≥ statistic) for a chi-squared variable X, or 1 if it has no degrees of freedom."""
    from scipy.special import chdtrc

    return float(chdtrc(df, max(statistic, 0))) if df else 1.0


def chi_squared_tails(statistics: Floats | float, df: Ints | float) -> Floats:
    """Return `chi_squared_tail` for each element of arrays. The degrees of freedom can be fractions."""
    from scipy.special import chdtrc

    tails = chdtrc(np.maximum(df, _NEARLY_ZERO), np.maximum(statistics, 0))
    return np.where(np.asarray(df) > 0, tails, 1.0)


def informative_strata(table: Floats) -> Floats:
    """Return the strata that have rows in at least two groups and two outcomes."""
    is_filled = table > 0
    groups = is_filled.any(axis=2).sum(axis=1)
    outcomes = is_filled.any(axis=1).sum(axis=1)
    return np.asarray(table[(groups > 1) & (outcomes > 1)])


def moment_matched_pearson(table: Floats) -> tuple[float, float]:
    """Return Pearson's statistic for sparse strata, and its degrees of freedom by a three-moment fit.

    Pearson's own makes far too much of one row in a very rare cell, so no E is taken as less than 1:

        S = Σ w (O - E)², with w = (1 - 1/n) / max(E, 1).

    S is then moved and scaled, so that its mean, variance and skewness are those of a chi-squared variable.
    With μ₁ its mean, and μ₂ and μ₃ its central moments:

        df = 8 μ₂³ / μ₃², and the statistic is df + (S - μ₁) sqrt(2 df / μ₂).
    """
    margins = Margins(table[None])
    groups = margins.groups[0]
    outcomes = margins.outcomes[0]
    rows = margins.rows[0]
    expected = margins.expected[0]
    weights = (1 - 1 / rows)[:, None, None] / np.maximum(expected, 1)
    cell_variances = _hypergeometric_variances(groups, outcomes, rows)
    excess_over_mean = float((weights * ((margins.tables[0] - expected) ** 2 - cell_variances)).sum())

    # Small whole numbers make S vary more than normal counts would, but never more than Pearson's does.
    normal_variances = _variances_for_normal_counts(groups, outcomes, rows, weights)
    variances = np.minimum(
        normal_variances + (weights**2 * cell_variances).sum(axis=(1, 2)),
        _haldane_variances(groups, outcomes, rows),
    )
    extra_variances = np.maximum(variances - normal_variances, 0)
    variance = variances.sum()
    third_moment = (
        _THIRD_MOMENT_PER_VARIANCE * variances + _THIRD_MOMENT_PER_EXTRA_VARIANCE * extra_variances
    ).sum()
    if variance <= _NEARLY_ZERO:
        return 0.0, 0.0
    df = 8 * variance**3 / third_moment**2
    return float(df + excess_over_mean * np.sqrt(2 * df / variance)), float(df)


def _hypergeometric_variances(groups: Floats, outcomes: Floats, rows: Floats) -> Floats:
    """Return the variance of each count given its margins r and c: r (1 - r/n) c (1 - c/n) / (n - 1)."""
    group_parts = groups * (1 - groups / rows[:, None])
    outcome_parts = outcomes * (1 - outcomes / rows[:, None])
    return group_parts[:, :, None] * outcome_parts[:, None, :] / (rows - 1)[:, None, None]


def _variances_for_normal_counts(groups: Floats, outcomes: Floats, rows: Floats, weights: Floats) -> Floats:
    """Return each stratum's variance of Σ w (O - E)² if the counts were normal, which is 2 tr((W V)²).

    W is diag(w). V is the covariance of the counts: the Kronecker product of the two margins' multinomial
    covariances, divided by n - 1. So the two margins can be applied one after the other.
    """
    by_groups = _times_squared_covariance(groups, rows, weights)
    by_both = _times_squared_covariance(outcomes, rows, by_groups.swapaxes(1, 2)).swapaxes(1, 2)
    return np.asarray(2 * (weights * by_both).sum(axis=(1, 2)) / (rows - 1) ** 2)


def _times_squared_covariance(margin: Floats, rows: Floats, values: Floats) -> Floats:
    """Return A times `values` in each stratum, where A has the squared entries of diag(m) - m m' / n."""
    squares = margin**2
    n = rows[:, None]
    diagonal_part = (squares * (1 - 2 * margin / n))[:, :, None] * values
    rank_one_part = (squares / n**2)[:, :, None] * np.einsum("sg,sgo->so", squares, values)[:, None, :]
    return np.asarray(diagonal_part + rank_one_part)


def _haldane_variances(groups: Floats, outcomes: Floats, rows: Floats) -> Floats:
    """Return Haldane's exact variance of each stratum's Pearson statistic X², given its margins.

        Var X² = 2n / (n - 3) (ν - σ) (μ - τ) + n² / (n - 1) σ τ

    ν and σ are the `_haldane_terms` of the groups, and μ and τ those of the outcomes. The result is for
    (1 - 1/n) X². It is infinite where the formula does not apply: to fractional counts, or up to 3 rows.
    """
    n = np.maximum(rows, _FEWEST_ROWS_FOR_HALDANE)
    nu, sigma = _haldane_terms(groups, n)
    mu, tau = _haldane_terms(outcomes, n)
    variances = 2 * n / (n - 3) * (nu - sigma) * (mu - tau) + n**2 / (n - 1) * sigma * tau
    scaled = np.maximum(variances * (1 - 1 / n) ** 2, 0)
    is_fractional = (groups % 1).any(axis=1) | (outcomes % 1).any(axis=1)
    return np.where((rows > _FEWEST_ROWS_FOR_HALDANE - 1) & ~is_fractional, scaled, np.inf)


def _haldane_terms(margin: Floats, n: Floats) -> tuple[Floats, Floats]:
    """Return (k - 1) (n - k) / (n - 1) and (n Σ 1/m - k²) / (n - 2), for a margin with k positive sums m."""
    k = np.count_nonzero(margin, axis=1)
    sum_of_reciprocals = (1 / np.where(margin > 0, margin, np.inf)).sum(axis=1)
    return (k - 1) * (n - k) / (n - 1), (n * sum_of_reciprocals - k**2) / (n - 2)


def deviance_over_pearson(table: Floats, expected: Floats) -> float:
    """Return G² / X², where G² = 2 Σ O log(O / E) and X² = Σ (O - E)² / E. Rare cells make it small."""
    pearson = float(((table - expected) ** 2 / np.where(expected > 0, expected, 1)).sum())
    if not pearson:
        return 0.0
    is_filled = table > 0
    deviance = 2 * float(table[is_filled] @ np.log(table[is_filled] / expected[is_filled]))
    return deviance / pearson


def mantel_trend_statistic(table: Floats) -> float:
    """Return Mantel's statistic for a correlation within strata, which has one degree of freedom.

        M² = (Σ u v O)² / Σ over strata of (Σ r u²) (Σ c v²) / (n - 1)

    r and c are the rows of each group and each outcome in a stratum, and u and v their centred mid-ranks.
    """
    rows = np.maximum(table.sum(axis=(1, 2)), TINY)
    group_scores, group_squares = _mid_rank_scores(table.sum(axis=2), rows)
    outcome_scores, outcome_squares = _mid_rank_scores(table.sum(axis=1), rows)
    can_vary = rows > 1
    cross_product = np.einsum("sg,sgo,so->s", group_scores, table, outcome_scores)[can_vary].sum()
    variance = (group_squares * outcome_squares)[can_vary] @ (1 / (rows[can_vary] - 1))
    return float(cross_product**2 / variance) if variance > 0 else 0.0


def _mid_rank_scores(margin: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """Return each level's centred mid-rank divided by n + 1, and their sum of squares over each stratum."""
    centred_ranks = np.cumsum(margin, axis=1) - margin / 2 - rows[:, None] / 2
    scores = centred_ranks / (rows[:, None] + 1)
    return scores, (margin * scores**2).sum(axis=1)
