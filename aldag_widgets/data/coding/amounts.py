"""Reading raw values as amounts: plain numbers, and durations such as "0:12:31"."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...common.arrays import Floats
from ..raw import RawColumn

# Hours, minutes and seconds after any days, or minutes and seconds.
_DURATION = re.compile(r"(?:(?:(\d+) days?,? )?(\d+):)?(\d+):([0-5]\d(?:\.\d+)?)")
_MINUTES_IN_EACH_PART = (24 * 60, 60, 1, 1 / 60)
_NEARLY_ALL = 0.8  # This share of the distinct values must be digits. The rest may be words.
_SAMPLE = 20  # This many values are enough to tell whether a column holds durations.


def as_numbers(values: NDArray[Any]) -> Floats:
    """Return the values as numbers, with NaN for any that is no number."""
    if values.dtype == object:
        values = pd.to_numeric(pd.Series(values, dtype=object).map(str), errors="coerce").to_numpy(float)
    return values.astype(np.float64)


def in_minutes(value: object) -> float:
    """Return a duration in minutes, or NaN if the value is none."""
    match = _DURATION.fullmatch(str(value).strip())
    if match is None:
        return math.nan
    parts = (float(part or 0) for part in match.groups())
    return sum(part * minutes for part, minutes in zip(parts, _MINUTES_IN_EACH_PART))


def first_duration(values: NDArray[Any]) -> str | None:
    """Return an example of a duration, if one stands among the first values."""
    if values.dtype != object:
        return None
    return next((str(value) for value in values[:_SAMPLE] if not math.isnan(in_minutes(value))), None)


def first_padded(values: NDArray[Any]) -> str | None:
    """Return an example of digits with a leading zero, if nearly all the values are digits."""
    if values.dtype != object:
        return None
    digits = [value for value in values if isinstance(value, str) and value.isdecimal()]
    if len(digits) < _NEARLY_ALL * len(values):
        return None
    return min((text for text in digits if len(text) > 1 and text[0] == "0"), default=None)


def amounts_of(column: RawColumn) -> Floats:
    """Return the amount that each value stands for: its number, its code, or its length in minutes."""
    if column.numbers is not None:
        return column.numbers
    numbers = as_numbers(column.values)
    if first_duration(column.values):
        others = np.isnan(numbers)
        numbers[others] = [in_minutes(value) for value in column.values[others]]
    return numbers
