"""Recognising a numeric column, and cutting it."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...common.arrays import Floats
from ...common.errors import AldagError
from ...common.notes import Note
from ...common.text import listing
from ..options import Options
from ..raw import Coding, RawColumn
from . import cuts
from .spelling import means_missing, tidy
from .unusable import check_not_identifier

_NUMERIC_SHARE = 0.9
_BOUND = re.compile(r"(<=?|>=?|≤|≥)? ?(-?\d+(?:\.\d+)?) ?(\+)?")


def as_numbers(values: NDArray[Any]) -> Floats:
    """NaN where a value is no number."""
    if values.dtype == object:
        values = pd.to_numeric(pd.Series(values, dtype=object).map(str), errors="coerce").to_numpy(float)
    return values.astype(np.float64)


def cut_note(name: str, bins: object, breaks: list[float]) -> Note:
    how = "the median" if bins == 2 else "quantiles" if isinstance(bins, int) else "the given breaks"
    return Note(
        "cut", f"Cut {name!r} at {how}: {listing(cuts.interval_labels(breaks))}.", (name,), warn=False
    )


def cut_column(
    column: RawColumn, values: NDArray[Any], totals: Floats, rows: float, options: Options
) -> Coding | None:
    """Intervals, if the column is numeric and has many values or the user asked for them."""
    name = column.name
    bins, asked = cuts.requested_bins(name, options)
    if bins is None or column.cut or not (asked or (len(values) > cuts.MANY_VALUES and not column.declared)):
        return None
    numbers = as_numbers(values)
    words = np.isnan(numbers)
    if name in options.levels and not set(map(str, options.levels[name])).isdisjoint(map(str, values[words])):
        return None  # cut already
    notes = []
    if words.mean() < 0.5 and (bounds := _bounds(values[words])):
        numbers[words] = [bounds.get(value, np.nan) for value in values[words]]
        words = np.isnan(numbers)
        text = f"In {name!r}, placed {listing(map(repr, bounds), limit=3)} by the number in it."
        notes.append(Note("bounds", text, (name,), warn=False))
    blank = np.zeros_like(words)
    if words.mean() < 0.5 or asked:
        blank[words] = [means_missing(tidy(str(value))) for value in values[words]]
    if totals[~words].sum() < _NUMERIC_SHARE * totals[~blank].sum():
        if asked:
            example = values[words][0]
            raise AldagError(
                Note(
                    "cannot cut",
                    f"{name!r} cannot be cut into bins: it holds text such as {example!r}.",
                    (name,),
                )
            )
        return None
    finite = np.isfinite(numbers)
    distinct, group = np.unique(numbers[finite], return_inverse=True)
    if not len(distinct) or (not asked and len(distinct) <= cuts.MANY_VALUES):
        return None
    if not asked:
        span = None if (distinct % 1).any() else distinct[-1] - distinct[0]
        check_not_identifier(name, len(distinct), min(rows, totals[finite].sum()), span)
    if isinstance(bins, int):
        breaks = cuts.quantile_breaks(distinct, np.bincount(group, totals[finite]).astype(float), bins)
    else:
        breaks = list(bins)
    notes.append(cut_note(name, bins, breaks))
    if odd := [text for value in values[words] if (text := tidy(str(value)))]:
        notes.append(gaps_note(name, odd))
    of_value = np.where(words, -1, np.searchsorted(breaks, numbers))
    return Coding(tuple(cuts.interval_labels(breaks)), of_value, notes)


def _bounds(texts: NDArray[Any]) -> dict[str, float]:
    """Top- and bottom-coded values, such as "90+" and "<5", as the nearest number that they allow."""
    found = {}
    for text in texts:
        if (match := _BOUND.fullmatch(str(text).strip())) and (match[1] or match[3]):
            beyond = {">": math.inf, "<": -math.inf}.get(match[1], float(match[2]))
            found[text] = math.nextafter(float(match[2]), beyond)
    return found


def gaps_note(name: str, words: list[str]) -> Note:
    text = f"Took {listing(map(repr, words), limit=3)} as missing in the numeric column {name!r}."
    return Note("taken as missing", text, (name,))
