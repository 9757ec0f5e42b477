"""The difference between two shares, with its interval."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...model.scores import interval

Z_95 = 1.959964
Interval = tuple[float, float]


class Difference(NamedTuple):
    """Two shares, of the control and of the treated. All figures are NaN if there is nothing to compare."""

    shares: tuple[float, float]
    variances: tuple[float, float]
    bounds: tuple[Interval, Interval]  # The 95% interval of each share.
    rows: float  # The rows that the comparison rests on.
    coverage: float = 1.0  # Those, as a share of all control and treated rows.
    correlation: float = 0.0  # Of the two estimates.

    @property
    def difference(self) -> float:
        return self.shares[1] - self.shares[0]

    @property
    def interval(self) -> Interval:
        """Newcombe's 95% interval, which combines those of the two shares and so holds near 0% and 100%.

        Each end lies sqrt(a² + b² - 2rab) from the difference, where a and b are the distances from the
        two shares to the ends of their own intervals, and r is their correlation.
        """
        control, treated = self.shares
        (control_low, control_high), (treated_low, treated_high) = self.bounds

        def margin(a: float, b: float) -> float:
            return math.sqrt(abs(a**2 + b**2 - 2 * self.correlation * a * b))

        return (
            self.difference - margin(treated - treated_low, control_high - control),
            self.difference + margin(treated_high - treated, control - control_low),
        )

    @property
    def is_clear(self) -> bool:
        """Whether the interval excludes zero."""
        return self.lower_bound > 0

    @property
    def lower_bound(self) -> float:
        """The least size that the interval allows. It is negative if the interval holds zero."""
        low, high = self.interval
        return max(low, -high) if self.rows else -math.inf

    @property
    def upper_bound(self) -> float:
        """The greatest size that the interval allows."""
        return max(map(abs, self.interval)) if self.rows else 1.0

    @property
    def z(self) -> float:
        """The size in standard errors, as the interval's side that faces zero gives them."""
        size = abs(self.difference)
        return Z_95 * size / (size - self.lower_bound) if self.rows and size > self.lower_bound else 0.0

    @property
    def ratio(self) -> float:
        control, treated = self.shares
        if control:
            return treated / control
        return math.inf if treated else math.nan

    @property
    def ratio_interval(self) -> Interval:
        """The 95% interval of the ratio of independent shares, by the delta method on its logarithm."""
        if not 0 < self.ratio < math.inf:
            return math.nan, math.nan
        error = math.sqrt(sum(variance / share**2 for variance, share in zip(self.variances, self.shares)))
        return self.ratio * math.exp(-Z_95 * error), self.ratio * math.exp(min(Z_95 * error, 700))


_UNKNOWN = (math.nan, math.nan)
NO_DIFFERENCE = Difference(_UNKNOWN, _UNKNOWN, (_UNKNOWN, _UNKNOWN), rows=0.0, coverage=0.0)


def stratified_difference(hits: Floats, rows: Floats) -> Difference:
    """Return the mean difference over strata, weighted by their rows in the two groups.

    Both arguments are (strata, 2): the control, then the treated. Strata that lack either are left out.
    """
    has_both = (rows > 0).all(axis=1)
    if not has_both.any():
        return NO_DIFFERENCE
    all_rows = float(rows.sum())
    hits = hits[has_both]
    rows = rows[has_both]
    weights = rows.sum(axis=1) / rows.sum()
    shares = weights @ (hits / rows)

    # A small stratum's own share is often 0 or 1, and would claim to have no variance. One row at the
    # group's overall share mends that, and the divisor undoes the bias that is left.
    overall = (hits.sum(axis=0) + 2) / (rows.sum(axis=0) + 4)
    shrunk = (hits + overall) / (rows + 1)
    variances = weights**2 @ (shrunk * (1 - shrunk) / (1 - rows / (rows + 1) ** 2) / rows)

    # Each share gets Wilson's interval, for as many rows as would give it the same variance.
    sizes = 1 / (weights**2 @ (1 / rows))
    if len(rows) > 1:
        sizes = np.maximum(sizes, shares * (1 - shares) / variances)
    control, treated = (interval(share * size, size) for share, size in zip(shares.tolist(), sizes.tolist()))
    return Difference(
        shares=(float(shares[0]), float(shares[1])),
        variances=(float(variances[0]), float(variances[1])),
        bounds=(control, treated),
        rows=float(rows.sum()),
        coverage=float(rows.sum()) / all_rows,
    )
