"""The profile of a column: its distinct values and their weights, as an engine counts them.

An engine is a library such as Polars or DuckDB (see `engines`). The coding of a column is planned on its
profile, by the same code that plans it for pandas.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import narwhals.stable.v2 as nw
import numpy as np

from ...common.arrays import Floats
from ..coding import cuts
from ..coding.amounts import as_numbers
from ..coding.unusable import check_not_identifier
from ..levels import as_number
from ..options import Options
from ..raw import objects

MOST_VALUES = 100_000  # A column with more is summarised in the engine, so that its values stay there.
# The names of the columns in which the engine returns a value, its weight, and its number of lines.
VALUE = "value"
WEIGHT = "weight"
LINES = "lines"
_BUCKETS = 1024  # Each histogram narrows the search for a quantile by this factor.


class Bucket(NamedTuple):
    """Neighbouring values of a numeric column: the least, the greatest, and their total weight."""

    low: float
    high: float
    weight: float


def first_row(frame: Any, **expressions: Any) -> dict[str, Any]:
    """Return the values of some aggregates."""
    return dict(frame.select(**expressions).collect().rows(named=True)[0])


def has_rows(frame: Any) -> bool:
    """Return whether a lazy frame has any row."""
    return bool(first_row(frame, n=nw.len())["n"])


def named_numbers(name: str, options: Options) -> list[float]:
    """Return the numbers that `na_values` or `recode` name in a column."""
    numbers = as_numbers(objects([*options.missing_codes(name), *options.recode.get(name, ())]))
    return sorted(set(numbers[np.isfinite(numbers)].tolist()))


def summary(
    groups: Any, name: str, named: dict[float, float], is_unique: bool, options: Options
) -> tuple[Floats, Floats]:
    """Return a few values and weights that lead to the same plan as all those of a numeric column.

    `groups` has a row for each value. `named` maps the numbers that options name, as the engine holds
    them, to the numbers as they were typed.
    """
    value = nw.col(VALUE)
    # Not every engine takes an empty list. No finite value differs from itself.
    is_named = value.is_in(list(named)) if named else value != value
    exact = groups.filter(is_named).select(VALUE, WEIGHT).collect().rows()
    rest = groups.filter(value.is_finite() & ~is_named & (nw.col(WEIGHT) > 0))
    overall = first_row(rest, distinct=nw.len(), rows=nw.col(WEIGHT).sum(), low=value.min(), high=value.max())
    bins, asked = cuts.requested_bins(name, options)
    if not asked:
        has_fractions = has_rows(rest.filter(value != value.round(0)))
        span = None if has_fractions else overall["high"] - overall["low"]
        rows = overall["distinct"] if is_unique else overall["rows"]
        check_not_identifier(name, overall["distinct"], rows, span)
    buckets = _histogram(rest, overall["low"], overall["high"]) if overall["distinct"] else []
    if buckets and isinstance(bins, int | str):
        moved = _recoded_buckets(exact, named, options.recode.get(name, {}))
        buckets = _zoomed(rest, buckets, moved, bins)
    points = [*((bucket.low, bucket.weight) for bucket in buckets), *exact]
    values, weights = np.array(points, dtype=float).reshape(-1, 2).T
    return values, weights


def _recoded_buckets(
    exact: Sequence[tuple[float, float]], named: dict[float, float], changes: Mapping[Any, Any]
) -> list[Bucket]:
    """Return a bucket for each value and weight that `recode` moves to another number."""
    new_numbers = {as_number(old): as_number(new) for old, new in changes.items()}
    buckets = []
    for held, weight in exact:
        new = new_numbers.get(named.get(held))
        if new is not None:
            buckets.append(Bucket(new, new, weight))
    return buckets


def _zoomed(groups: Any, buckets: list[Bucket], moved: Sequence[Bucket], bins: int | str) -> list[Bucket]:
    """Split buckets until both ends, each quantile and their neighbours are single values."""
    while True:
        everything = sorted([*buckets, *moved])
        quantiles = cuts.needed_positions(np.array([bucket.weight for bucket in everything]), bins)
        last = len(everything) - 1
        places = np.clip([0, last, *quantiles, *(quantiles - 1), *(quantiles + 1)], 0, last)
        wide = {everything[place] for place in places if everything[place].low < everything[place].high}
        if not wide:
            return buckets
        parts = [part for bucket in wide for part in _histogram(groups, bucket.low, bucket.high)]
        buckets = sorted([*(bucket for bucket in buckets if bucket not in wide), *parts])


def _histogram(groups: Any, low: float, high: float) -> list[Bucket]:
    """Return the occupied buckets between two bounds, in rising order."""
    value = nw.col(VALUE)
    number = ((value - low) / ((high - low) or 1.0) * _BUCKETS).round(0)
    inside = groups.filter((value >= low) & (value <= high)).with_columns(bucket=number)
    buckets = inside.group_by("bucket").agg(low=value.min(), high=value.max(), total=nw.col(WEIGHT).sum())
    rows = buckets.select("low", "high", "total").collect().rows()
    return sorted(Bucket(*map(float, row)) for row in rows)
