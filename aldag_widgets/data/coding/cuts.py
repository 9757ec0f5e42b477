"""Choosing the breaks at which a numeric column is cut into intervals.

A number of bins gives breaks at quantiles. bins="auto" gives a *fine cut*, which has breaks at the median and
at round values near several other quantiles.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import AldagError, check_whole
from ..intervals import bounds_of, breaks_of
from ..options import AUTO, OTHER_COLUMNS, Bins, Options

MANY_VALUES = 12  # A column with more is cut. So a 0-10 scale and the months stay as they are.
MEDIAN = 2  # As a number of bins.

# From this many rows, fine cuts have breaks at these quantiles on both sides of the median. The bins are
# narrow in the tails, where effects are often largest. Tuned by the held-out loss on real data.
_FINE_QUANTILES = {
    8000: (0.01, 0.03, 0.1, 0.2, 0.35),
    1500: (0.03, 0.1, 0.25),
    400: (0.1, 0.25),
    0: (0.25,),
}
# To reach a round value, the break at a tail probability p may move by min(_LEEWAY * p, _MOST_LEEWAY).
_LEEWAY = 0.25
_MOST_LEEWAY = 0.04
_ROUNDING_ERROR = 1e-12  # A running total that falls short of a quantile by this share has reached it.
_FLOAT_DIGITS = 17  # This many significant digits tell any two floats apart.
_FEWEST_DIGITS = 6  # A quantile that has a fraction is rounded to no fewer significant digits.


def requested_bins(column: str, options: Options) -> tuple[Bins, bool]:
    """Return the bins for a column, and whether the user asked for them by its name."""
    by_column = options.bins if isinstance(options.bins, Mapping) else {OTHER_COLUMNS: options.bins}
    if column in options.levels and not (column in options.recode and column in by_column):
        breaks = breaks_of(list(options.levels[column]))
        return breaks, breaks is not None
    if column in by_column and column != OTHER_COLUMNS:
        bins = _checked_bins(column, by_column[column])
        return bins, bins is not None
    usual = by_column.get(OTHER_COLUMNS, MEDIAN)
    if usual != AUTO:
        return check_whole("bins", usual, 2), False
    # The target is cut at its median, and so is a column whose two halves `recode` gives new names.
    renames_halves = any(map(bounds_of, options.recode.get(column, ())))
    return (MEDIAN if column == options.target or renames_halves else AUTO), False


def _checked_bins(column: str, bins: Bins) -> Bins:
    """Return one column's entry in `bins` without any infinite breaks. Refuse one that makes no sense."""
    if bins is None or (isinstance(bins, str) and bins == AUTO):
        return bins
    if not isinstance(bins, Iterable):
        return check_whole(f"bins for {column!r}", bins, 2)
    try:
        breaks = [float(value) for value in bins]
    except (TypeError, ValueError):
        breaks = [math.nan]
    finite = [value for value in breaks if math.isfinite(value)]
    are_rising = all(low < high for low, high in itertools.pairwise(breaks))
    if isinstance(bins, str) or not finite or not are_rising:
        raise AldagError(f"The breaks for {column!r} must be rising numbers, not {bins!r}.")
    return finite


def needed_positions(totals: Floats, bins: int | str) -> Ints:
    """Return the places, among sorted values with these weights, that decide the breaks."""
    if isinstance(bins, int):
        return np.unique(_quantile_positions(totals, np.arange(1, bins) / bins))
    return np.unique(_quantile_positions(totals, np.append(_windows(totals.sum()), 0.5)))


def _quantile_positions(totals: Floats, shares: Floats) -> Ints:
    """Return the places of these quantiles among sorted values with these weights."""
    running = np.cumsum(totals)
    return np.asarray(np.searchsorted(running, running[-1] * shares * (1 - _ROUNDING_ERROR)))


def _windows(rows: float) -> Floats:
    """Return the two quantiles between which each fine break may lie, in rising order."""
    tails = np.array(next(tails for least, tails in _FINE_QUANTILES.items() if rows >= least))
    leeway = np.minimum(_LEEWAY * tails, _MOST_LEEWAY)
    lower = np.column_stack([tails - leeway, tails + leeway])
    return np.concatenate([lower, 1 - lower[::-1, ::-1]])


def breaks_for(values: Floats, totals: Floats, bins: int | str) -> list[float]:
    """Return the breaks for sorted finite values with these weights."""
    if len(values) < 2:
        return [float(value) for value in values]
    if not isinstance(bins, int):
        return _fine_breaks(values, totals)
    # The largest value is no break: nothing would lie above it.
    positions = np.minimum(needed_positions(totals, bins), len(values) - 2)
    return sorted({_shortest(float(values[i]), float(values[i + 1])) for i in positions})


def _fine_breaks(values: Floats, totals: Floats) -> list[float]:
    """Return the median and round values near the fine quantiles. No bin between them is empty."""
    (median,) = breaks_for(values, totals, MEDIAN)
    median_value = values[np.searchsorted(values, median, side="right") - 1]
    below: list[float] = []
    above = [median]
    for low, high in values[_quantile_positions(totals, _windows(totals.sum()))].tolist():
        candidate = _roundest(low, high)
        is_below = low < median_value
        side = below if is_below else above
        limit = median_value if is_below else values[-1]
        if candidate < limit and (not side or low > side[-1]):
            side.append(candidate)
    return below + above


def _roundest(low: float, high: float) -> float:
    """Return the number with the fewest digits from `low` to `high`. Ties go to the most central one."""
    if low == high:
        return low
    top = math.floor(math.log10(max(abs(low), abs(high)))) + 1
    for exponent in range(top, top - _FLOAT_DIGITS, -1):
        for step in (10.0**exponent, 10.0**exponent / 2):
            candidate = round(round((low + high) / 2 / step) * step, 1 - exponent)
            if low <= candidate <= high:
                return float(candidate)
    return low


def _shortest(value: float, following: float) -> float:
    """Return a number of few digits that is at least `value`, and below the following value."""
    if value.is_integer():
        return value
    for digits in range(_FEWEST_DIGITS, _FLOAT_DIGITS):
        short = float(f"{value:.{digits}g}")
        if short < value:
            step = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1)
            short = float(f"{short + step:.{digits}g}")
        if value <= short < following:
            return short
    return value
