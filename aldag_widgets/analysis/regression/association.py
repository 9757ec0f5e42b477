"""How closely two explanatory variables go together, and whether they measure the same thing."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Floats
from .sample import FEWEST_SCALE_LEVELS, Sample

SAME_MEASURE = 0.97  # Tuned. Numbers that correlate so well differ only in where their breaks fell.


def are_scales(sample: Sample, first: str, second: str) -> bool:
    """Return whether both variables have enough ordered levels to be taken as numbers."""
    return min(sample.ordered[first], sample.ordered[second]) >= FEWEST_SCALE_LEVELS


def are_twins(sample: Sample, first: str, second: str) -> bool:
    """Return whether two variables measure the same, so that neither varies with the other held fixed."""
    return association(sample, first, second) > SAME_MEASURE


def association(sample: Sample, first: str, second: str) -> float:
    """Return how closely two variables go together, from 0 to 1.

    For two scales it is the absolute correlation of their normal scores. For any other pair it is Cramér's V.
    """
    table = sample.sums((first, second), sample.weights).reshape(sample.sizes[first], -1)
    joint = table / table.sum()
    if are_scales(sample, first, second):
        return abs(_correlation(joint, sample.normal_scores(first), sample.normal_scores(second)))
    return _cramers_v(joint)


def _correlation(joint: Floats, x: Floats, y: Floats) -> float:
    """Return Pearson's correlation Cov(x, y) / sqrt(Var x Var y), for scores of a joint table's two axes."""
    x_shares = joint.sum(axis=1)
    y_shares = joint.sum(axis=0)
    covariance = x @ (joint - np.outer(x_shares, y_shares)) @ y
    x_variance = x_shares @ (x - x_shares @ x) ** 2
    y_variance = y_shares @ (y - y_shares @ y) ** 2
    return float(covariance / (np.sqrt(x_variance * y_variance) or 1))


def _cramers_v(joint: Floats) -> float:
    """Return Cramér's V, sqrt(X² / n / (k - 1)), where k counts the levels of the variable that has fewer."""
    row_shares = joint.sum(axis=1)
    column_shares = joint.sum(axis=0)
    expected = np.outer(row_shares, column_shares)
    is_possible = expected > 0
    phi_squared = ((joint - expected)[is_possible] ** 2 / expected[is_possible]).sum()
    k = min(np.count_nonzero(row_shares), np.count_nonzero(column_shares))
    return float(np.sqrt(phi_squared / max(k - 1, 1)))
