"""Two statistics for the hypothesis that the outcome is independent of the group within each stratum.

Both are functions of the residuals O - E, the observed counts less those expected from the margins. In a
stratum with n rows, group totals r and outcome totals c, the expected counts are E = r c' / n.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.limits import MAX_CELLS

_MOST_CONTRASTS = 400  # With a larger (groups - 1) * (outcomes - 1), the covariance is too slow to invert.
# A standard deviation, or an eigenvalue of a correlation matrix, counts as rounding noise up to these.
_ZERO_DEVIATION = 1e-6
_ZERO_EIGENVALUE = 1e-9
_ROWS_OF_EMPTIED_STRATUM = 2.0  # Any number above 1 keeps the divisions by n and n - 1 finite.


class _Whitening(NamedTuple):
    """For each test, a matrix W for which W W' is a generalised inverse of a covariance V, and V's rank."""

    matrices: Floats
    ranks: Ints


class Margins:
    """The margins of a batch of tables, and what they imply under independence.

    The tables have the shape (tests, strata, groups, outcomes). A stratum with one group, one outcome or
    one row can show nothing, and is emptied.
    """

    def __init__(self, tables: Floats) -> None:
        groups = np.einsum("ksgo->ksg", tables)
        outcomes = np.einsum("ksgo->kso", tables)
        rows = groups.sum(axis=2)
        df = (np.count_nonzero(groups, axis=2) - 1) * (np.count_nonzero(outcomes, axis=2) - 1)
        is_informative = (df > 0) & (rows > 1)  # (tests, strata)

        self.tables = tables * is_informative[..., None, None]
        self.groups = groups * is_informative[..., None]
        self.outcomes = outcomes * is_informative[..., None]
        self.rows = np.where(is_informative, rows, _ROWS_OF_EMPTIED_STRATUM)
        self.strata: Ints = is_informative.sum(axis=1)  # The number of informative strata of each test.
        self.df_within: Ints = (df * is_informative).sum(axis=1)
        self.expected = (self.groups / self.rows[..., None])[..., None] * self.outcomes[..., None, :]
        self._weights = (1 - 1 / self.rows)[..., None, None] / np.where(self.expected > 0, self.expected, 1)

    def within(self, tables: Floats) -> Floats:
        """Return Pearson's chi-squared statistic in its "n - 1" form, summed over the strata.

            X² = Σ_strata (n - 1) / n Σ_cells (O - E)² / E

        The factor (n - 1) / n makes its mean, given the margins, exactly `df_within`. If the batch has
        one test, `tables` may hold any number of draws with its margins.
        """
        residuals = tables - self.expected
        terms = residuals * residuals * self._weights
        return np.asarray(terms.reshape(len(terms), -1).sum(axis=1))

    def across(self, tables: Floats) -> Floats:
        """Return the Cochran-Mantel-Haenszel statistic of general association.

            Q = g' V⁻ g

        Here g is O - E summed over the strata, without the last group and the last outcome, and V⁻ is a
        generalised inverse of its covariance. `tables` may hold draws, as for `within`.
        """
        whitening = self._whitening.matrices
        residuals = (tables - self.expected).sum(axis=1)[:, :-1, :-1]
        contrasts = residuals.reshape(len(self.tables), -1, whitening.shape[1])  # (tests, draws, contrasts)
        return np.asarray(((contrasts @ whitening) ** 2).sum(axis=2).ravel())

    @property
    def can_pool(self) -> bool:
        """Whether `across` is worth working out: some test has several strata, and the tables are small."""
        _, strata, groups, outcomes = self.tables.shape
        has_few_contrasts = (groups - 1) * (outcomes - 1) <= _MOST_CONTRASTS
        fits_in_memory = strata * max(groups, outcomes) ** 2 <= MAX_CELLS
        return has_few_contrasts and fits_in_memory and bool((self.strata > 1).any())

    @property
    def df_across(self) -> Ints:
        """The degrees of freedom of `across`, which are the rank of V."""
        return self._whitening.ranks

    @cached_property
    def _whitening(self) -> _Whitening:
        return _whitening_of(self._covariance())

    def _covariance(self) -> Floats:
        """Return the hypergeometric covariance of g, as a (tests, contrasts, contrasts) array.

        It is V = Σ_strata A ⊗ B / (n - 1), with A = diag(r) - r r' / n and B = diag(c) - c c' / n.
        """
        tests, _, groups, outcomes = self.tables.shape
        of_groups = _multinomial_covariance(self.groups, self.rows) / (self.rows - 1)[..., None]
        of_outcomes = _multinomial_covariance(self.outcomes, self.rows)
        # One matrix product sums over the strata. Its entries are then put in the Kronecker order.
        products = of_groups.transpose(0, 2, 1) @ of_outcomes
        products = products.reshape(tests, groups - 1, groups - 1, outcomes - 1, outcomes - 1)
        contrasts = (groups - 1) * (outcomes - 1)
        return np.asarray(products.transpose(0, 1, 3, 2, 4).reshape(tests, contrasts, contrasts))


def _multinomial_covariance(margin: Floats, rows: Floats) -> Floats:
    """Return diag(m) - m m' / n without the last level, flattened to (tests, strata, (levels - 1)²)."""
    totals = margin[..., :-1]
    shares = totals / rows[..., None]
    matrix = totals[..., None] * (np.eye(totals.shape[-1]) - shares[..., None, :])
    return matrix.reshape(*rows.shape, -1)


def _whitening_of(covariance: Floats) -> _Whitening:
    """Return the whitening of a batch of covariance matrices, from their eigenvectors."""
    # On the scale of correlations a rare level is not mistaken for a missing dimension.
    deviations = np.sqrt(np.maximum(np.einsum("kii->ki", covariance), 0))
    deviations = np.where(deviations > _ZERO_DEVIATION, deviations, np.inf)
    correlation = covariance / deviations[:, :, None] / deviations[:, None, :]
    eigenvalues, eigenvectors = np.linalg.eigh(correlation)
    is_positive = eigenvalues > _ZERO_EIGENVALUE
    roots = np.sqrt(np.where(is_positive, eigenvalues, np.inf))
    return _Whitening(eigenvectors / deviations[:, :, None] / roots[:, None, :], is_positive.sum(axis=1))
