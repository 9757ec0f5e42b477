"""Two statistics for "the outcome is independent of the group within each stratum".

Both are functions of the gaps between the counts and their expected values, given all margins.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.limits import MAX_CELLS

_MOST_CONTRASTS = 400  # (groups - 1) * (outcomes - 1); past this the covariance is too slow to invert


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
        ) ** 2 <= MAX_CELLS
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
