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
_LONG_NUMBER = re.compile(r"(?:(?<=[≤>(])|(?<=, ))-?\d+\.\d+(?![\de])")
_SHOWN_DIGITS = 3


def number_text(value: float) -> str:
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)


def interval_labels(breaks: Sequence[float]) -> list[str]:
    if len(breaks) >= MAX_LEVELS:
        raise TooLargeError(f"That makes {len(breaks) + 1:,} bins; the limit is {MAX_LEVELS}. Ask for fewer.")
    texts = [number_text(value) for value in breaks]
    return [f"≤{texts[0]}", *(f"({a}, {b}]" for a, b in itertools.pairwise(texts)), f">{texts[-1]}"]


def breaks_of(levels: Sequence[object]) -> list[float] | None:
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


def bounds_of(label: object) -> tuple[float, float] | None:
    """Return the ends of an interval from its label, or None if it is no such label."""
    match = _INTERVAL.fullmatch(str(label))
    if match is None:
        return None
    at_most, above, low, high = match.groups()
    return float(above or low or -math.inf), float(at_most or high or math.inf)


def covered_codes(levels: Sequence[object], label: object) -> tuple[int, ...]:
    """Return the codes of the intervals that make up a wider one. There are none if it cuts through any."""
    wanted = bounds_of(label)
    if wanted is None:
        return ()
    ends = {code: bounds for code, level in enumerate(levels) if (bounds := bounds_of(level))}
    overlapping = {
        code: (low, high) for code, (low, high) in ends.items() if low < wanted[1] and wanted[0] < high
    }
    is_whole = all(wanted[0] <= low and high <= wanted[1] for low, high in overlapping.values())
    return tuple(overlapping) if is_whole else ()


def covering_label(levels: Sequence[object], codes: Sequence[int]) -> str:
    """Return the label of the interval that some neighbouring intervals make up."""
    ends = [end for code in codes for end in bounds_of(levels[code]) or ()]
    breaks = [end for end in (min(ends), max(ends)) if math.isfinite(end)]
    return interval_labels(breaks)[int(math.isfinite(min(ends)))]


def with_few_digits(words: str, levels: Sequence[object]) -> str:
    """Return words about a cut column with its breaks rounded for the screen, if they stay distinct."""
    breaks = breaks_of(levels) if _LONG_NUMBER.search(words) else None
    if not breaks or len(set(map(_rounded, breaks))) < len(breaks):
        return words
    shown = {number_text(value): _rounded(value) for value in breaks}
    return _LONG_NUMBER.sub(lambda match: shown.get(match[0], match[0]), words)


def _rounded(value: float) -> str:
    whole_digits = len(str(int(abs(value))))
    return number_text(float(f"{value:.{max(_SHOWN_DIGITS, whole_digits + 1)}g}"))
