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
_SHORT_LIST = 3  # A longer list of levels may be worded by the levels that it leaves out.


def evident_order(levels: Sequence[Level]) -> int:
    """Return how many of the first levels are rising numbers, intervals or a scale; 0 for fewer than two.

    Those after them, such as "(missing)", stand outside the order.
    """
    return _evident_order(tuple(map(str, levels)))


@lru_cache(maxsize=1024)
def _evident_order(levels: tuple[str, ...]) -> int:
    if any(map(_PADDED_CODE.fullmatch, levels)):
        return 0
    places = _places(levels)
    known = [place for place in places if place is not None]
    come_first = None not in places[: len(known)]
    are_rising = all(earlier < later for earlier, later in itertools.pairwise(known))
    return len(known) if len(known) > 1 and come_first and are_rising else 0


def _places(levels: Sequence[str]) -> list[float | None]:
    """Return each level's place among intervals, on a scale or among numbers, or None if it has none."""
    if breaks := breaks_of(levels):
        intervals = interval_labels(breaks)
        return [intervals.index(level) if level in intervals else None for level in levels]
    if scale := scale_places(levels):
        # A scale may be listed from either end.
        first, second = [place for place in scale if place is not None][:2]
        direction = 1 if first < second else -1
        return [None if place is None else direction * place for place in scale]
    return [as_number(level) for level in levels]


def levels_text(levels: Sequence[Level], codes: Iterable[int], ordered: int) -> str:
    """Return some levels as the words that follow "X is", such as "a or b", "3 or more" or "not c".

    The first `ordered` levels stand in an order.
    """
    chosen = sorted(codes)
    parts = [text for run in _runs(chosen, ordered) for text in _run_texts(levels, run, ordered)]
    others = [level for code, level in enumerate(levels) if code not in chosen]
    if len(parts) > _SHORT_LIST and 0 < len(others) < len(parts) - 1:
        return f"not {others[0]}" if len(others) == 1 else f"neither {listing(others, 'nor')}"
    if 1 < len(parts) < len(chosen):  # A part is a range, which may hold an "or" of its own.
        return ", or ".join(parts)
    return listing(parts, "or")


def _runs(codes: list[int], ordered: int) -> list[list[int]]:
    """Return sorted codes as runs of neighbours. No run goes on past the last ordered level."""
    runs: list[list[int]] = []
    for code in codes:
        if runs and code == runs[-1][-1] + 1 and code != ordered:
            runs[-1].append(code)
        else:
            runs.append([code])
    return runs


def _run_texts(levels: Sequence[Level], run: list[int], ordered: int) -> list[str]:
    """Return one text for a run that can be worded as a range, and otherwise a text for each level."""
    labels = [str(levels[code]) for code in run]
    if len(run) == 1 or run[0] >= ordered:
        return labels
    if len(run) < ordered:
        if interval := _joined_interval(levels, labels):
            return [interval]
        if _are_rising_numbers(labels, levels[:ordered]):
            if run[0] == 0:
                return [f"{labels[-1]} or less"]
            if run[-1] == ordered - 1:
                return [f"{labels[0]} or more"]
    return [f"{labels[0]} to {labels[-1]}"] if len(run) > 2 else labels


def _joined_interval(levels: Sequence[Level], labels: list[str]) -> str | None:
    """Return the interval that some labels make up, or None if they are no neighbouring intervals."""
    breaks = breaks_of(levels)
    intervals = interval_labels(breaks) if breaks else []
    if not breaks or labels[0] not in intervals:
        return None
    first = intervals.index(labels[0])
    last = first + len(labels) - 1
    if intervals[first : last + 1] != labels:  # A user may have reordered them.
        return None
    upper_break = breaks[last : last + 1]  # The highest interval has none.
    if first == 0:
        return interval_labels(upper_break)[0]
    return interval_labels([breaks[first - 1], *upper_break])[1]


def _are_rising_numbers(labels: list[str], ordered_levels: Sequence[Level]) -> bool:
    """Return whether a run begins and ends with a number, and the numbers among all the levels rise."""
    if as_number(labels[0]) is None or as_number(labels[-1]) is None:
        return False
    numbers = [number for number in map(as_number, ordered_levels) if number is not None]
    return numbers == sorted(numbers)
