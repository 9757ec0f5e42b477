"""Two statistics for "the outcome is independent of the group within each stratum".

Both are functions of the gaps between the counts and their expected values, given all margins.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...common.arrays import Floats, Ints
from ...model.scores import TINY

_MOST_CONTRASTS = 400  # (groups - 1) * (outcomes - 1); past this the covariance is too slow to invert
_MOST_CELLS = 20_000_000


class Margins:
    """What a batch of tables, (tests, strata, groups, outcomes), looks like under independence.

    A stratum with one group, one outcome or one row can show nothing, and is emptied.
    """

    def __init__(self, tables: Floats) -> None:
        groups, outcomes = np.einsum("ksgo->ksg", tables), np.einsum("ksgo->kso", tables)
        freedom = (np.count_nonzero(groups, axis=2) - 1) * (np.count_nonzero(outcomes, axis=2) - 1)
        rows = groups.sum(axis=2)
        live = (freedom > 0) & (rows > 1)  # (tests, strata)
        self.tables = tables * live[..., None, None]
        self.groups, self.outcomes = groups * live[..., None], outcomes * live[..., None]
        self.rows = np.where(live, rows, 2.0)
        self.strata: Ints = live.sum(axis=1)
        self.df_within: Ints = (freedom * live).sum(axis=1)
        self.expected = (self.groups / self.rows[..., None])[..., None] * self.outcomes[..., None, :]
        # The factor (n - 1) / n gives each stratum's statistic its degrees of freedom as its exact mean.
        self._weights = (1 - 1 / self.rows)[..., None, None] / np.where(self.expected > 0, self.expected, 1)

    def within(self, tables: Floats) -> Floats:
        """Pearson's statistic, summed over strata. With one test, `tables` can be any number of draws."""
        gaps = tables - self.expected
        return (gaps * gaps * self._weights).reshape(len(gaps), -1).sum(axis=1)  # type: ignore[no-any-return]

    def across(self, tables: Floats) -> Floats:
        """The general Cochran-Mantel-Haenszel statistic: g' V⁻ g, with g the gaps summed over strata."""
        gaps = (
            (tables - self.expected)
            .sum(axis=1)[:, :-1, :-1]
            .reshape(len(self.tables), -1, self._whitening[0].shape[1])
        )
        return ((gaps @ self._whitening[0]) ** 2).sum(axis=2).ravel()  # type: ignore[no-any-return]

    @property
    def can_pool(self) -> bool:
        """Whether `across` is worth working out."""
        _, strata, groups, outcomes = self.tables.shape
        affordable = (groups - 1) * (outcomes - 1) <= _MOST_CONTRASTS and strata * max(
            groups, outcomes
        ) ** 2 <= _MOST_CELLS
        return affordable and bool((self.strata > 1).any())

    @property
    def df_across(self) -> Ints:
        return self._whitening[1]

    @cached_property
    def _whitening(self) -> tuple[Floats, Ints]:
        """W with W W' a generalised inverse of V = Σ A ⊗ B / (n - 1), and the rank of V."""
        tests, _, groups, outcomes = self.tables.shape
        first = _multinomial(self.groups, self.rows) / (self.rows - 1)[..., None]
        products = first.transpose(0, 2, 1) @ _multinomial(self.outcomes, self.rows)
        size = (groups - 1) * (outcomes - 1)
        covariance = products.reshape(tests, groups - 1, groups - 1, outcomes - 1, outcomes - 1)
        covariance = covariance.transpose(0, 1, 3, 2, 4).reshape(tests, size, size)
        # On the scale of correlations a rare level is not mistaken for a missing dimension.
        spread = np.sqrt(np.maximum(np.einsum("kii->ki", covariance), 0))
        spread = np.where(spread > 1e-6, spread, np.inf)
        values, vectors = np.linalg.eigh(covariance / spread[:, :, None] / spread[:, None, :])
        real = values > 1e-9
        return vectors / spread[:, :, None] / np.sqrt(np.where(real, values, np.inf))[:, None, :], real.sum(
            axis=1
        )


def _multinomial(margin: Floats, rows: Floats) -> Floats:
    """diag(m) - m m' / n without the last level, flattened: (tests, strata, (levels - 1)²)."""
    kept = margin[..., :-1]
    matrix = kept[..., None] * (np.eye(kept.shape[-1]) - (kept / rows[..., None])[..., None, :])
    return matrix.reshape(*rows.shape, -1)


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
