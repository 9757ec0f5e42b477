"""From a raw column to levels. Everything here works on distinct values, not on rows."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Floats
from ...common.errors import TooLargeError
from ...common.limits import MAX_LEVELS
from ...common.notes import Note, Remedy
from ...common.text import counted, listing
from ..levels import Level, as_level, declared_levels, find_level, natural_key
from ..options import Options
from ..raw import Coding, RawColumn
from . import cuts
from .numeric import as_numbers, cut_column, gaps_note
from .spelling import commonest_spellings, loose_key, means_missing, tidy
from .unusable import NotCategorical, check_not_text

_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}")


UNKNOWN = -2  # the code of a value that is not among the levels that were given


def code_column(column: RawColumn, totals: Floats, options: Options, unique: bool = False) -> Coding:
    """Decide on the levels. `totals` is the weight of each raw value; values without weight are ignored.

    `unique`: no value stands on two lines, though weights may hide that.
    """
    name, live = column.name, totals > 0
    if codes := options.missing_codes(name):
        live &= ~_matches(column.values, codes)
    at = np.flatnonzero(live)
    values, totals = column.values[at], totals[at]
    if not len(at) and name not in options.levels:
        raise NotCategorical("it is empty")
    rows = len(at) if unique else totals.sum()
    coding = cut_column(column, values, totals, rows, options) or _label(
        column, values, totals, rows, options
    )
    if name in options.levels:
        coding = _to_declared(name, coding, declared_levels(name, options.levels[name]), options)
    of_value = np.full(len(column.values), -1, dtype=np.int16)
    of_value[at] = coding.of_value
    return Coding(coding.levels, of_value, coding.notes)


def _matches(values: NDArray[Any], codes: list[Any]) -> NDArray[np.bool_]:
    numbers = as_numbers(np.array(codes, dtype=object))
    found = np.isin(as_numbers(values), numbers[~np.isnan(numbers)])
    if values.dtype == object:
        texts = {tidy(str(code)) for code in codes}
        found |= np.array([tidy(str(value)) in texts for value in values], dtype=bool)
    return found


def _label(column: RawColumn, values: NDArray[Any], totals: Floats, rows: float, options: Options) -> Coding:
    """A level for each distinct answer."""
    name = column.name
    insisted = name in options.levels or cuts.requested_bins(name, options)[0] is None
    if len(values) > 10 * MAX_LEVELS:  # too many to tidy one by one
        check_not_text(len(values), rows)
    labels: list[Level | None] = [as_level(value) for value in values]
    notes: list[Note] = []
    if not column.declared:
        exact = set(options.levels.get(name, ()))
        labels = [(tidy(x) or None) if isinstance(x, str) and x not in exact else x for x in labels]
        if name not in options.levels:
            labels = _without_gaps(name, labels, notes)
            labels = _join_spellings(name, labels, totals, notes) if options.join_case else labels
    distinct = {str(label): label for label in labels if label is not None}
    levels = tuple(distinct.values() if column.declared else sorted(distinct.values(), key=natural_key))
    if not insisted:
        if not levels:
            raise NotCategorical("it is empty")
        check_not_text(len(levels), rows)
        if not column.declared:
            notes += _doubts(name, levels)
    elif len(levels) > MAX_LEVELS:
        raise TooLargeError(f"{name!r} has {len(levels):,} levels; the limit is {MAX_LEVELS}. Group them.")
    position = {str(level): code for code, level in enumerate(levels)}
    of_value = np.array([-1 if label is None else position[str(label)] for label in labels], dtype=np.intp)
    return Coding(levels, of_value, notes)


def _without_gaps(name: str, labels: list[Level | None], notes: list[Note]) -> list[Level | None]:
    """Among numbers, "NA" and its kin can mean nothing but a missing value."""
    words = [label for label in labels if isinstance(label, str) and _number(label) is None]
    if not words or not all(map(means_missing, words)) or all(label in (None, *words) for label in labels):
        return labels
    notes.append(gaps_note(name, words))
    return [None if label in words else label for label in labels]


def _join_spellings(
    name: str, labels: list[Level | None], totals: Floats, notes: list[Note]
) -> list[Level | None]:
    if joined := commonest_spellings(labels, totals.tolist()):
        pairs = listing((f"{rare!r} with {usual!r}" for rare, usual in joined.items()), limit=4)
        note = Note("joined spellings", f"In {name!r}, joined spellings of one answer: {pairs}.", (name,))
        notes.append(note.advising("{} keeps them apart.", Remedy("join_case", False)))
    return [joined.get(label, label) if isinstance(label, str) else label for label in labels]


def _doubts(name: str, levels: tuple[Level, ...]) -> list[Note]:
    """Levels that are kept as typed but may not be meant as levels."""
    texts = [level for level in levels if isinstance(level, str)]
    if len(texts) > cuts.MANY_VALUES and all(_DATE.match(text) for text in texts):
        raise NotCategorical(f"it holds {len(texts):,} different dates")
    notes = []
    if words := [text for text in texts if means_missing(text)]:
        shown = listing(map(repr, words))
        note = Note("doubtful level", f"Kept {shown} as a level of {name!r}.", (name,))
        notes.append(note.advising("If it means missing, set {}.", Remedy("na_values")))
    numbers = [_number(text) for text in texts]
    repeats = Counter(numbers)
    if twins := [repr(text) for text, n in zip(texts, numbers) if n is not None and repeats[n] > 1]:
        text = f"In {name!r}, {counted(len(twins), 'level')} spell the same number and stay apart"
        notes.append(Note("twin levels", f"{text}: {listing(twins, limit=4)}.", (name,), warn=False))
    return notes


def _number(text: str) -> float | None:
    try:
        return None if means_missing(text) else float(text)
    except ValueError:
        return None


def _to_declared(name: str, coding: Coding, levels: tuple[Level, ...], options: Options) -> Coding:
    loose = [loose_key(tidy(str(level))) for level in levels]
    positions, notes = [], list(coding.notes)
    for level in coding.levels:
        position, key = find_level(levels, level), loose_key(tidy(str(level)))
        if position is None and options.join_case and loose.count(key) == 1:
            position = loose.index(key)
        if position is None and means_missing(str(level)):
            position = -1
            text = f"Took {level!r} as missing in {name!r}: it is not among the levels."
            notes.append(Note("taken as missing", text, (name,)))
        positions.append(UNKNOWN if position is None else position)
    return Coding(levels, np.array([*positions, -1])[coding.of_value], notes)
