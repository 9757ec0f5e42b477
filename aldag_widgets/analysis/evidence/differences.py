"""The difference between two observed shares, averaged over strata."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats

_Z = 1.959964
Interval = tuple[float, float]


class Gap(NamedTuple):
    """All are NaN, and no rows are covered, if no stratum has both groups."""

    shares: tuple[float, float]  # of the control and the treated
    variances: tuple[float, float]
    rows: float  # in the strata that have both
    coverage: float

    @property
    def difference(self) -> float:
        return self.shares[1] - self.shares[0]

    @property
    def interval(self) -> Interval:
        margin = _Z * math.sqrt(sum(self.variances))
        low, high = np.clip([self.difference - margin, self.difference + margin], -1, 1).tolist()
        return low, high

    @property
    def sure(self) -> float:
        """How far the interval stays from 0; negative if it holds 0."""
        return max(self.interval[0], -self.interval[1]) if self.rows else -math.inf

    @property
    def ratio(self) -> float:
        control, treated = self.shares
        return treated / control if control else math.inf if treated else math.nan

    @property
    def ratio_interval(self) -> Interval:
        if not 0 < self.ratio < math.inf:
            return math.nan, math.nan
        error = math.sqrt(sum(variance / share**2 for variance, share in zip(self.variances, self.shares)))
        return self.ratio * math.exp(-_Z * error), self.ratio * math.exp(min(_Z * error, 700))


def gap(hits: Floats, rows: Floats) -> Gap:
    """Both are (strata, 2): the control, then the treated. Strata weigh by their rows in the two groups."""
    both = (rows > 0).all(axis=1)
    if not both.any():
        return Gap((math.nan, math.nan), (math.nan, math.nan), 0.0, 0.0)
    total, hits, rows = float(rows.sum()), hits[both], rows[both]
    weights = rows.sum(axis=1) / rows.sum()
    # A small stratum's own share is often 0 or 1, and would claim to have no variance. One row at the
    # group's overall share mends that, and the divisor undoes the bias that is left.
    overall = (hits.sum(axis=0) + 2) / (rows.sum(axis=0) + 4)
    shrunk = (hits + overall) / (rows + 1)
    variances = weights**2 @ (shrunk * (1 - shrunk) / (1 - rows / (rows + 1) ** 2) / rows)
    control, treated = (weights @ (hits / rows)).tolist()
    return Gap((control, treated), (variances[0], variances[1]), float(rows.sum()), float(rows.sum()) / total)
