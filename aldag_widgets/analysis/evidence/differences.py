"""The difference between two shares, with its interval."""

from __future__ import annotations

import math
from typing import NamedTuple, TypeVar

import numpy as np

from ...common.arrays import Floats
from ...model.scores import interval

Z_95 = 1.959964  # The normal quantile for a two-sided 95% interval.
# Agresti and Coull add two hits and two misses to a share, which is about Z_95² rows.
ADDED_HITS = 2
ADDED_ROWS = 4
_LARGEST_EXPONENT = 700  # math.exp overflows a little above this.

Interval = tuple[float, float]
Arms = tuple[tuple[int, ...], tuple[int, ...]]  # The codes of the control's levels, and of the treated's.
_Counts = TypeVar("_Counts", float, Floats)


class Difference(NamedTuple):
    """Two shares, of the control and of the treated. All figures are NaN if there is nothing to compare."""

    shares: tuple[float, float]
    variances: tuple[float, float]
    bounds: tuple[Interval, Interval]  # The 95% interval of each share.
    rows: float  # The rows that the comparison rests on.
    coverage: float = 1.0  # `rows` as a share of all the control and treated rows.
    correlation: float = 0.0  # The correlation of the two estimates.

    @property
    def difference(self) -> float:
        """The risk difference: the share of the treated, less that of the control."""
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
        """The absolute difference in standard errors.

        The standard error is read off the interval, as (|difference| - `lower_bound`) / 1.96.
        """
        size = abs(self.difference)
        margin = size - self.lower_bound
        return Z_95 * size / margin if self.rows and margin > 0 else 0.0

    @property
    def ratio(self) -> float:
        """The risk ratio: the share of the treated, divided by that of the control."""
        control, treated = self.shares
        if control:
            return treated / control
        return math.inf if treated else math.nan

    @property
    def ratio_interval(self) -> Interval:
        """The 95% interval of the ratio of independent shares, by the delta method on its logarithm.

        It is ratio × exp(±1.96 sqrt(v₀ / p₀² + v₁ / p₁²)), for shares p with variances v.
        """
        if not 0 < self.ratio < math.inf:
            return math.nan, math.nan
        log_variance = sum(variance / share**2 for variance, share in zip(self.variances, self.shares))
        margin = Z_95 * math.sqrt(log_variance)
        return self.ratio * math.exp(-margin), self.ratio * math.exp(min(margin, _LARGEST_EXPONENT))


_UNKNOWN = (math.nan, math.nan)
NO_DIFFERENCE = Difference(_UNKNOWN, _UNKNOWN, (_UNKNOWN, _UNKNOWN), rows=0.0, coverage=0.0)


def agresti_coull(hits: _Counts, rows: _Counts) -> tuple[_Counts, _Counts]:
    """Return Agresti and Coull's share and its standard error, which are sound for few rows too.

    They are p = (hits + 2) / (rows + 4) and sqrt(p (1 - p) / (rows + 4)).
    """
    share = (hits + ADDED_HITS) / (rows + ADDED_ROWS)
    return share, np.sqrt(share * (1 - share) / (rows + ADDED_ROWS))


def stratified_difference(hits: Floats, rows: Floats) -> Difference:
    """Return the difference of two directly standardised shares, each of which is Σ w hits / rows.

    A stratum's weight w is its part of the rows of both arms. Both arguments have the shape (strata, 2): the
    control, then the treated. Strata that lack either are left out.
    """
    has_both = (rows > 0).all(axis=1)
    if not has_both.any():
        return NO_DIFFERENCE
    all_rows = float(rows.sum())
    hits = hits[has_both]
    rows = rows[has_both]
    weights = rows.sum(axis=1) / rows.sum()
    shares = weights @ (hits / rows)
    variances = weights**2 @ _stratum_variances(hits, rows)

    # Each share gets Wilson's interval, for as many rows as would give it the same variance.
    effective_rows = 1 / (weights**2 @ (1 / rows))
    if len(rows) > 1:
        effective_rows = np.maximum(effective_rows, shares * (1 - shares) / variances)
    control, treated = (interval(share * n, n) for share, n in zip(shares.tolist(), effective_rows.tolist()))
    return Difference(
        shares=(float(shares[0]), float(shares[1])),
        variances=(float(variances[0]), float(variances[1])),
        bounds=(control, treated),
        rows=float(rows.sum()),
        coverage=float(rows.sum()) / all_rows,
    )


def _stratum_variances(hits: Floats, rows: Floats) -> Floats:
    """Return the binomial variance p (1 - p) / n of each stratum's share in each arm.

    A small stratum's own share is often 0 or 1, and would claim to have no variance. So p includes one more
    row at the arm's overall share, and the divisor 1 - n / (n + 1)² undoes the bias that is left.
    """
    overall = (hits.sum(axis=0) + ADDED_HITS) / (rows.sum(axis=0) + ADDED_ROWS)
    shrunk = (hits + overall) / (rows + 1)
    return np.asarray(shrunk * (1 - shrunk) / (1 - rows / (rows + 1) ** 2) / rows)
