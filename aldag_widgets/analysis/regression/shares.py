"""The share of the outcome at each level of a variable: as observed, and with the others held fixed."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ..evidence.differences import NO_DIFFERENCE, Z_95, Difference, Interval, stratified_difference
from .fitting import Regression, logistic
from .sample import Sample

Arms = tuple[tuple[int, ...], tuple[int, ...]]  # The codes of the two sets of levels that are compared.
_MOST_ROWS = 8000  # A mean over so many evenly spaced rows is within a tenth of a point.
FEWER_ROWS = 2500  # So is one over these, for the small differences of a variable that is no driver.


def observed_difference(sample: Sample, name: str, arms: Arms) -> Difference:
    """Return the difference in the plain cross-table."""
    hits, rows = (
        np.array([[counts[list(arm)].sum() for arm in arms]]) for counts in sample.hits_and_rows(name)
    )
    return stratified_difference(hits, rows)


class AdjustedShares(NamedTuple):
    """For each level: the mean prediction if every row had it, and its observed rows."""

    shares: Floats
    covariance: Floats  # By the delta method.
    rows: Floats

    def compare(self, arms: Arms) -> Difference:
        """Return the average marginal effect. An arm's levels weigh by their observed rows."""
        weights = np.zeros((2, len(self.rows)))
        for side, arm in zip(weights, arms):
            side[list(arm)] = self.rows[list(arm)]
        if not weights.any(axis=1).all():
            return NO_DIFFERENCE
        rows = float(weights.sum())
        weights /= weights.sum(axis=1, keepdims=True)
        first, second = (weights @ self.shares).tolist()
        (first_variance, covariance), (_, second_variance) = (weights @ self.covariance @ weights.T).tolist()
        return Difference(
            shares=(first, second),
            variances=(first_variance, second_variance),
            bounds=(_logit_interval(first, first_variance), _logit_interval(second, second_variance)),
            rows=rows,
            correlation=covariance / (math.sqrt(abs(first_variance * second_variance)) or 1),
        )


def _logit_interval(share: float, variance: float) -> Interval:
    """Return a 95% interval that is symmetric on the logit scale, and so stays between 0 and 1."""
    if not 0 < share < 1:
        return share, share
    odds_factor = math.exp(min(Z_95 * math.sqrt(abs(variance)) / (share * (1 - share)), 50))
    odds = share / (1 - share)
    return odds / (odds + odds_factor), odds * odds_factor / (1 + odds * odds_factor)


def adjusted_shares(
    fit: Regression, name: str, among: Sample | None = None, most_rows: int = _MOST_ROWS
) -> AdjustedShares:
    """Standardise over all the rows of the fit, or over those `among` some."""
    whole = among or fit.sample
    sample = whole.thinned(most_rows)
    weights = sample.weights / sample.weights.sum()
    shares = []
    gradients = []
    for code in range(sample.sizes[name]):
        all_at_level = sample.with_column(name, np.full(len(weights), code, np.int16), sample.sizes[name])
        predicted = logistic(fit.logits(all_at_level))
        shares.append(weights @ predicted)
        gradients.append(fit.column_sums(all_at_level, weights * predicted * (1 - predicted)))
    jacobian = np.array(gradients)
    return AdjustedShares(
        np.array(shares), jacobian @ fit.covariance @ jacobian.T, whole.hits_and_rows(name)[1]
    )
