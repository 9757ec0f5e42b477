"""Cutting a numeric column into intervals.

A label states its breaks exactly, so a model can cut new data from its levels alone.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import AldagError, TooLargeError, check_whole
from ...common.limits import MAX_LEVELS
from ..levels import Level
from ..options import Bins, Options

MANY_VALUES = 12  # a 0-10 scale and the months stay as they are


def requested_bins(column: str, options: Options) -> tuple[Bins, bool]:
    """The bins for a column, and whether the user asked for them by its name."""
    if column in options.levels and not (column in options.recode and column in _by_column(options)):
        breaks = breaks_of(list(options.levels[column]))
        return breaks, breaks is not None
    if not isinstance(options.bins, Mapping):
        return check_whole("bins", options.bins, 2), False
    if column not in options.bins:
        return 2, False
    bins = options.bins[column]
    if not isinstance(bins, Iterable):
        return (None, False) if bins is None else (check_whole(f"bins for {column!r}", bins, 2), True)
    try:
        breaks = [float(value) for value in bins]
    except (TypeError, ValueError):
        breaks = [math.nan]
    finite = [value for value in breaks if math.isfinite(value)]
    if isinstance(bins, str) or not finite or not all(a < b for a, b in itertools.pairwise(breaks)):
        raise AldagError(f"The breaks for {column!r} must be rising numbers, not {bins!r}.")
    return finite, True


def _by_column(options: Options) -> Mapping[str, Bins]:
    return options.bins if isinstance(options.bins, Mapping) else {}


def quantile_positions(totals: Floats, bins: int) -> Ints:
    """Which of the sorted values, with these weights, each quantile falls on."""
    running = np.cumsum(totals)
    return np.unique(np.searchsorted(running, running[-1] * np.arange(1, bins) / bins * (1 - 1e-12)))


def quantile_breaks(values: Floats, totals: Floats, bins: int) -> list[float]:
    """Breaks from sorted finite values, each written with few digits."""
    if len(values) < 2:
        return [float(value) for value in values]
    # The largest value is no break: nothing would lie above it.
    positions = np.minimum(quantile_positions(totals, bins), len(values) - 2)
    return sorted({_shortest(float(values[i]), float(values[i + 1])) for i in positions})


def _shortest(value: float, following: float) -> float:
    """A number of few digits that separates `value` from the next one."""
    if value.is_integer():
        return value
    for digits in range(6, 17):
        short = float(f"{value:.{digits}g}")
        if short < value:
            step = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1)
            short = float(f"{short + step:.{digits}g}")
        if value <= short < following:
            return short
    return value


def number_text(value: float) -> str:
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)


def interval_labels(breaks: Sequence[float]) -> list[str]:
    if len(breaks) >= MAX_LEVELS:
        raise TooLargeError(f"That makes {len(breaks) + 1:,} bins; the limit is {MAX_LEVELS}. Ask for fewer.")
    texts = [number_text(value) for value in breaks]
    return [f"≤{texts[0]}", *(f"({a}, {b}]" for a, b in itertools.pairwise(texts)), f">{texts[-1]}"]


def breaks_of(levels: Sequence[Level]) -> list[float] | None:
    """The breaks behind labels from `interval_labels`, or None for other levels."""
    found: set[float] = set()
    for level in map(str, levels):
        if level[:1] in ("≤", ">"):
            parts = [level[1:]]
        elif level[:1] + level[-1:] == "(]":
            parts = level[1:-1].split(", ")
        else:
            continue
        try:
            found.update(map(float, parts))
        except ValueError:
            return None
    breaks = sorted(found)
    return breaks if breaks and set(interval_labels(breaks)) & set(map(str, levels)) else None
