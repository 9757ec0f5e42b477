"""The labels of a cut column, such as "≤42", "(42, 60]" and ">60".

A label states its breaks exactly, so a model can cut new data from its levels alone.
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Sequence

from ..common.errors import TooLargeError
from ..common.limits import MAX_LEVELS

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_INTERVAL = re.compile(rf"≤({_NUMBER})|>({_NUMBER})|\(({_NUMBER}), ({_NUMBER})\]")
# A break with decimals and no exponent, where it stands within a label.
_DECIMAL_BREAK = re.compile(r"(?:(?<=[≤>(])|(?<=, ))-?\d+\.\d+(?![\de])")
_SHOWN_DIGITS = 3  # The significant digits of a break on the screen.
_EXACT_INTEGERS = 1e15  # A float holds every whole number below this exactly.


def number_text(value: float) -> str:
    """Return a number exactly, and without ".0" if it is whole."""
    return str(int(value)) if value.is_integer() and abs(value) < _EXACT_INTEGERS else repr(value)


def interval_labels(breaks: Sequence[float]) -> list[str]:
    """Return the labels of the intervals that one or more rising breaks make."""
    if len(breaks) >= MAX_LEVELS:
        raise TooLargeError(f"That makes {len(breaks) + 1:,} bins; the limit is {MAX_LEVELS}. Ask for fewer.")
    texts = [number_text(value) for value in breaks]
    inner = [f"({low}, {high}]" for low, high in itertools.pairwise(texts)]
    return [f"≤{texts[0]}", *inner, f">{texts[-1]}"]


def breaks_of(levels: Sequence[object]) -> list[float] | None:
    """Return the breaks behind labels from `interval_labels`, or None for other levels."""
    labels = [str(level) for level in levels]
    ends: list[str] = []
    for label in labels:
        if label.startswith(("≤", ">")):
            ends.append(label[1:])
        elif label.startswith("(") and label.endswith("]"):
            ends += label[1:-1].split(", ")
    try:
        breaks = sorted(set(map(float, ends)))
    except ValueError:
        return None
    if not breaks or set(labels).isdisjoint(interval_labels(breaks)):
        return None
    return breaks


def bounds_of(label: object) -> tuple[float, float] | None:
    """Return the ends of an interval from its label, or None if it is no such label."""
    match = _INTERVAL.fullmatch(str(label))
    if match is None:
        return None
    at_most, above, low, high = match.groups()
    return float(above or low or -math.inf), float(at_most or high or math.inf)


def covered_codes(levels: Sequence[object], label: object) -> tuple[int, ...]:
    """Return the codes of the intervals that make up a wider interval, such as "≤60".

    The result is empty if `label` is not an interval, or if one of its ends falls inside a level.
    """
    wanted = bounds_of(label)
    if wanted is None:
        return ()
    wanted_low, wanted_high = wanted
    codes = []
    for code, level in enumerate(levels):
        bounds = bounds_of(level)
        if bounds is None:
            continue
        low, high = bounds
        if high <= wanted_low or wanted_high <= low:
            continue
        if low < wanted_low or wanted_high < high:
            return ()
        codes.append(code)
    return tuple(codes)


def covering_label(levels: Sequence[object], codes: Sequence[int]) -> str:
    """Return the label of the interval that some neighbouring intervals make up."""
    ends = [end for code in codes for end in bounds_of(levels[code]) or ()]
    breaks = [end for end in (min(ends), max(ends)) if math.isfinite(end)]
    labels = interval_labels(breaks)
    return labels[1] if math.isfinite(min(ends)) else labels[0]


def with_few_digits(words: str, levels: Sequence[object]) -> str:
    """Return words about a cut column with its breaks rounded for the screen, if they stay distinct."""
    breaks = breaks_of(levels) if _DECIMAL_BREAK.search(words) else None
    if not breaks or len(set(map(_rounded, breaks))) < len(breaks):
        return words
    shown = {number_text(value): _rounded(value) for value in breaks}
    return _DECIMAL_BREAK.sub(lambda match: shown.get(match[0], match[0]), words)


def _rounded(value: float) -> str:
    whole_digits = len(str(int(abs(value))))
    return number_text(float(f"{value:.{max(_SHOWN_DIGITS, whole_digits + 1)}g}"))
