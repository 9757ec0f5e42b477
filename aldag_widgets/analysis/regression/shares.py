"""The share of the outcome at each level of a variable: as observed, and with the others held fixed."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ..evidence.differences import NO_DIFFERENCE, Z_95, Arms, Difference, Interval, stratified_difference
from .fitting import Regression, logistic
from .sample import Sample

_MOST_ROWS = 8000  # Tuned. A mean over this many evenly spaced rows is within a tenth of a point.
FEWER_ROWS = 2500  # This many are enough for the small differences of a variable that is not a driver.
_WIDEST_LOGIT_MARGIN = 50  # An interval already spans 0 to 1 by then, and a wider one could overflow.


def observed_difference(sample: Sample, name: str, arms: Arms) -> Difference:
    """Return the risk difference between two arms in the plain cross-table."""
    hits, rows = sample.hits_and_rows(name)
    arm_hits = [hits[list(arm)].sum() for arm in arms]
    arm_rows = [rows[list(arm)].sum() for arm in arms]
    return stratified_difference(np.array([arm_hits]), np.array([arm_rows]))


class AdjustedShares(NamedTuple):
    """The predictive margins of a variable: for each level, the mean prediction if every row had it."""

    shares: Floats
    covariance: Floats
    rows: Floats  # The observed rows of each level.

    def compare(self, arms: Arms) -> Difference:
        """Return the average marginal effect, which is the difference between the margins of two arms.

        The margin of an arm is Σ n p / Σ n, over the margins p and the observed rows n of its levels.
        """
        weights = np.zeros((2, len(self.rows)))
        for arm_weights, arm in zip(weights, arms):
            arm_weights[list(arm)] = self.rows[list(arm)]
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
    """Return the 95% Wald interval on the logit scale, which stays between 0 and 1.

    Its ends have the logits logit(p) ± 1.96 sqrt(variance) / (p (1 - p)).
    """
    if not 0 < share < 1:
        return share, share
    logit_margin = Z_95 * math.sqrt(abs(variance)) / (share * (1 - share))
    odds_factor = math.exp(min(logit_margin, _WIDEST_LOGIT_MARGIN))
    odds = share / (1 - share)
    return odds / (odds + odds_factor), odds * odds_factor / (1 + odds * odds_factor)


def adjusted_shares(
    fit: Regression, name: str, among: Sample | None = None, most_rows: int = _MOST_ROWS
) -> AdjustedShares:
    """Return a variable's predictive margins, over all the rows of the fit or `among` some of them.

    A level's margin is Σ w p / Σ w, with every row set to that level. By the delta method their covariance
    is J V J', where V is that of the coefficients, and J has the gradient Σ w p (1 - p) x / Σ w of each.
    """
    population = among or fit.sample
    sample = population.thinned(most_rows)
    weights = sample.weights / sample.weights.sum()
    shares = []
    gradients = []
    for code in range(sample.sizes[name]):
        all_at_level = sample.with_column(name, np.full(len(weights), code, np.int16), sample.sizes[name])
        predicted = logistic(fit.logits(all_at_level))
        shares.append(weights @ predicted)
        gradients.append(fit.column_sums(all_at_level, weights * predicted * (1 - predicted)))
    jacobian = np.array(gradients)
    _, rows = population.hits_and_rows(name)
    return AdjustedShares(np.array(shares), jacobian @ fit.covariance @ jacobian.T, rows)
