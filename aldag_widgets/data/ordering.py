"""Levels that have an order, and words for sets of levels."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ..common.text import listing
from .coding.scales import scale_places
from .intervals import breaks_of, interval_labels
from .levels import Level, as_number

_PADDED_CODE = re.compile(r"0\d{2,}")  # Such as the postal code 00501. The month 05 is still a number.


def evident_order(levels: Sequence[Level]) -> int:
    """How many of the first levels are rising numbers or intervals, or a scale; 0 for fewer than two.

    Those after them, such as "(missing)", stand outside the order.
    """
    return _evident_order(tuple(map(str, levels)))


@lru_cache(maxsize=1024)
def _evident_order(levels: tuple[str, ...]) -> int:
    if any(map(_PADDED_CODE.fullmatch, levels)):
        return 0
    breaks = breaks_of(levels)
    intervals = interval_labels(breaks) if breaks else []
    places = [intervals.index(str(x)) if x in intervals else None if breaks else as_number(x) for x in levels]
    if not breaks and (scale := scale_places(levels)):
        first, second = [place for place in scale if place is not None][:2]
        places = [None if place is None else place if first < second else -place for place in scale]
    leading = [
        place for place in itertools.takewhile(lambda place: place is not None, places) if place is not None
    ]
    rising = all(a < b for a, b in itertools.pairwise(leading))
    return (
        len(leading)
        if rising and len(leading) > 1 and not any(p is not None for p in places[len(leading) :])
        else 0
    )


def levels_text(levels: Sequence[Level], codes: Iterable[int], ordered: int) -> str:
    """What follows "is": "a or b", "3 or more", "2 to 4", "not c"."""
    chosen = sorted(codes)
    runs = [
        [code for _, code in run]
        for _, run in itertools.groupby(enumerate(chosen), lambda x: (x[1] - x[0], x[1] < ordered))
    ]
    parts = [text for run in runs for text in _run_texts(levels, run, ordered)]
    others = [level for code, level in enumerate(levels) if code not in chosen]
    if len(parts) > 3 and 0 < len(others) < len(parts) - 1:
        return f"not {others[0]}" if len(others) == 1 else f"neither {listing(others, 'nor')}"
    return ", or ".join(parts) if len(parts) < len(chosen) and len(parts) > 1 else listing(parts, "or")


def _run_texts(levels: Sequence[Level], run: list[int], ordered: int) -> list[str]:
    first, last = str(levels[run[0]]), str(levels[run[-1]])
    if len(run) == 1 or run[0] >= ordered:
        return [str(levels[code]) for code in run]
    if len(run) < ordered and (breaks := breaks_of(levels)) and first in (labels := interval_labels(breaks)):
        low = labels.index(first)
        high = low + len(run) - 1
        if labels[low : high + 1] == [str(levels[code]) for code in run]:  # a user may have reordered them
            return [interval_labels(breaks[max(low - 1, 0) : low] + breaks[high : high + 1])[low > 0]]
    numbers = [number for level in levels[:ordered] if (number := as_number(str(level))) is not None]
    if (
        len(run) < ordered
        and None not in (as_number(first), as_number(last))
        and numbers == sorted(numbers)
        and (run[0] == 0 or run[-1] == ordered - 1)
    ):
        return [f"{last} or less" if run[0] == 0 else f"{first} or more"]
    return [f"{first} to {last}"] if len(run) > 2 else [first, last]
