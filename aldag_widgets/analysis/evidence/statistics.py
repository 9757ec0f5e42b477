"""Statistics for tables that are too sparse for Pearson's, and for a steady rise or fall."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Floats
from ...model.margins import Margins
from ...model.scores import TINY


def damped(table: Floats) -> tuple[float, float]:
    """A statistic within strata for a sparse table, and the degrees of freedom of its chi-squared tail.

    Pearson's makes far too much of one row in a very rare cell, so here no expected count is taken as less
    than 1. The result is moved and scaled so that its mean, variance and skewness are a chi-squared's.
    """
    margins = Margins(table[None])
    groups, outcomes, rows, expected = (
        margins.groups[0],
        margins.outcomes[0],
        margins.rows[0],
        margins.expected[0],
    )
    weights = (1 - 1 / rows)[:, None, None] / np.maximum(expected, 1)
    spreads = [m * (1 - m / rows[:, None]) for m in (groups, outcomes)]
    variances = spreads[0][:, :, None] * spreads[1][:, None, :] / (rows - 1)[:, None, None]
    excess = float((weights * ((margins.tables[0] - expected) ** 2 - variances)).sum())

    # The variance is that for normal counts, 2 tr (W Σ)², and more for their being small whole numbers.
    mixed = _squared_covariance(groups, rows, weights)
    mixed = _squared_covariance(outcomes, rows, mixed.swapaxes(1, 2)).swapaxes(1, 2)
    normal = 2 * (weights * mixed).sum(axis=(1, 2)) / (rows - 1) ** 2
    variance = np.minimum(
        normal + (weights**2 * variances).sum(axis=(1, 2)), _pearson_variance(groups, outcomes, rows)
    )
    second, third = variance.sum(), (4 * variance + 19 * np.maximum(variance - normal, 0)).sum()
    if second <= 1e-9:
        return 0.0, 0.0
    df = 8 * second**3 / third**2
    return float(df + excess * np.sqrt(2 * df / second)), float(df)


def _squared_covariance(margin: Floats, rows: Floats, values: Floats) -> Floats:
    """The matrix of the squared entries of diag(m) - m m' / n, times `values`, in each stratum."""
    squares, rows = margin**2, rows[:, None]
    rest = (squares / rows**2)[:, :, None] * np.einsum("sg,sgo->so", squares, values)[:, None, :]
    return (squares * (1 - 2 * margin / rows))[:, :, None] * values + rest  # type: ignore[no-any-return]


def _pearson_variance(groups: Floats, outcomes: Floats, rows: Floats) -> Floats:
    """Haldane's exact variance of each stratum's statistic, given its margins. Infinite up to 3 rows."""
    n = np.maximum(rows, 4)

    def parts(margin: Floats) -> tuple[Floats, Floats]:
        size = np.count_nonzero(margin, axis=1)
        uneven = (n * (1 / np.where(margin > 0, margin, np.inf)).sum(axis=1) - size**2) / (n - 2)
        return (size - 1) * (n - size) / (n - 1) - uneven, uneven

    (first, sigma), (second, tau) = parts(groups), parts(outcomes)
    variance = (2 * n / (n - 3) * first * second + n**2 / (n - 1) * sigma * tau) * (1 - 1 / n) ** 2
    whole = ~((groups % 1).any(axis=1) | (outcomes % 1).any(axis=1))
    return np.where((rows > 3) & whole, np.maximum(variance, 0), np.inf)


def deviance_ratio(table: Floats, expected: Floats) -> float:
    """The likelihood-ratio statistic as a share of Pearson's. Rare cells make it small."""
    seen = table > 0
    pearson = float(((table - expected) ** 2 / np.where(expected > 0, expected, 1)).sum())
    return 2 * float(table[seen] @ np.log(table[seen] / expected[seen])) / pearson if pearson else 0.0


def trend(table: Floats) -> float:
    """Mantel's statistic, on one degree of freedom, for a correlation of ranks within strata."""
    rows = np.maximum(table.sum(axis=(1, 2)), TINY)
    centred, spreads = [], []
    for margin in (table.sum(axis=2), table.sum(axis=1)):
        ranks = np.cumsum(margin, axis=1) - margin / 2 - rows[:, None] / 2
        centred.append(ranks / (rows[:, None] + 1))
        spreads.append((margin * centred[-1] ** 2).sum(axis=1))
    live = rows > 1
    total = np.einsum("sg,sgo,so->s", centred[0], table, centred[1])[live].sum()
    variance = (spreads[0] * spreads[1])[live] @ (1 / (rows[live] - 1))
    return float(total**2 / variance) if variance > 0 else 0.0
