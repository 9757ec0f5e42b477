"""From a raw column to levels. Everything here works on distinct values, not on rows."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common.arrays import Floats, Ints
from ..common.errors import AldagError, TooLargeError
from ..common.limits import MAX_LEVELS
from ..common.text import counted, listing
from . import cuts
from .levels import Level, as_level, declared_levels, find_level, natural_key
from .options import Options
from .raw import Note, RawColumn
from .spelling import commonest_spellings, loose_key, means_missing, tidy

_ID_NAME = re.compile(r"(?i:(^|[\W_])(id|index|key|no|nr|number|row|unnamed: 0)\W*$)|[a-z]I[dD]$")
_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}")
_MOSTLY_DISTINCT = 30  # values from which a column with few repeats is text, not categories
_NUMERIC_SHARE = 0.9


@dataclass
class Coding:
    """The levels of a column, and the level of each raw value (-1: missing)."""

    levels: tuple[Level, ...]
    of_value: Ints
    notes: list[Note] = field(default_factory=list)


class NotCategorical(AldagError):
    """A column that cannot be a variable; the message says why."""


def code_column(column: RawColumn, totals: Floats, options: Options) -> Coding:
    """Decide on the levels. `totals` is the weight of each raw value; values without weight are ignored."""
    name, live = column.name, totals > 0
    if codes := options.missing_codes(name):
        live &= ~_matches(column.values, codes)
    at = np.flatnonzero(live)
    values, totals = column.values[at], totals[at]
    if not len(at) and name not in options.levels:
        raise NotCategorical("it is empty")
    coding = _cut(column, values, totals, options) or _label(column, values, totals, options)
    if name in options.levels:
        coding = _to_declared(name, coding, declared_levels(name, options.levels[name]), options)
    of_value = np.full(len(column.values), -1, dtype=np.int16)
    of_value[at] = coding.of_value
    return Coding(coding.levels, of_value, coding.notes)


def left_out(name: str, reason: NotCategorical, options: Options) -> Note:
    """The note for a column that cannot be a variable; an error if the user asked for it."""
    if options.columns is not None:
        raise AldagError(
            f"{name!r} cannot be a variable: {reason}. "
            "Leave it out, or say how to use it with bins= or levels=."
        )
    return Note(None, f"Left out {name!r}: {reason}.")


def as_numbers(values: NDArray[Any]) -> Floats:
    """NaN where a value is no number."""
    if values.dtype == object:
        values = pd.to_numeric(pd.Series(values, dtype=object).map(str), errors="coerce").to_numpy(float)
    return values.astype(np.float64)


def _matches(values: NDArray[Any], codes: list[Any]) -> NDArray[np.bool_]:
    numbers = as_numbers(np.array(codes, dtype=object))
    found = np.isin(as_numbers(values), numbers[~np.isnan(numbers)])
    if values.dtype == object:
        texts = {tidy(str(code)) for code in codes}
        found |= np.array([tidy(str(value)) in texts for value in values], dtype=bool)
    return found


def check_not_identifier(name: str, distinct: int, rows: float, span: float | None) -> None:
    """Refuse whole numbers that count the rows off. `span` is their range; None if they have fractions."""
    if span is None or distinct <= cuts.MANY_VALUES:
        return
    if (distinct == rows and span < 1.1 * distinct) or (_ID_NAME.search(name) and distinct > rows / 2):
        raise NotCategorical("it looks like an identifier")


def check_not_text(distinct: int, rows: float) -> None:
    if distinct == rows > cuts.MANY_VALUES or (distinct >= _MOSTLY_DISTINCT and distinct > rows / 2):
        raise NotCategorical(f"it looks like an identifier or free text ({distinct:,} different values)")
    if distinct > MAX_LEVELS:
        raise NotCategorical(f"it has {distinct:,} different values, and the limit is {MAX_LEVELS} levels")


def cut_note(name: str, bins: object, breaks: list[float]) -> Note:
    how = "the median" if bins == 2 else "quantiles" if isinstance(bins, int) else "the given breaks"
    return Note(name, f"Cut {name!r} at {how}: {listing(cuts.interval_labels(breaks))}.", warn=False)


def _cut(column: RawColumn, values: NDArray[Any], totals: Floats, options: Options) -> Coding | None:
    """Intervals, if the column is numeric and has many values or the user asked for them."""
    name = column.name
    bins, asked = cuts.requested_bins(name, options)
    if bins is None or column.cut or not (asked or (len(values) > cuts.MANY_VALUES and not column.declared)):
        return None
    numbers = as_numbers(values)
    words = np.isnan(numbers)
    if words.any() and name in options.levels:
        return None  # cut already
    blank = np.zeros_like(words)
    if words.mean() < 0.5 or asked:
        blank[words] = [means_missing(tidy(str(value))) for value in values[words]]
    if totals[~words].sum() <= _NUMERIC_SHARE * totals[~blank].sum():
        if asked:
            example = values[words][0]
            raise AldagError(f"{name!r} cannot be cut into bins: it holds text such as {example!r}.")
        return None
    finite = np.isfinite(numbers)
    distinct, group = np.unique(numbers[finite], return_inverse=True)
    if not len(distinct) or (not asked and len(distinct) <= cuts.MANY_VALUES):
        return None
    if not asked:
        span = None if (distinct % 1).any() else distinct[-1] - distinct[0]
        check_not_identifier(name, len(distinct), totals[finite].sum(), span)
    if isinstance(bins, int):
        breaks = cuts.quantile_breaks(distinct, np.bincount(group, totals[finite]).astype(float), bins)
    else:
        breaks = list(bins)
    notes = [cut_note(name, bins, breaks)]
    if odd := [text for value in values[words] if (text := tidy(str(value)))]:
        notes.append(_gaps_note(name, odd))
    of_value = np.where(words, -1, np.searchsorted(breaks, numbers))
    return Coding(tuple(cuts.interval_labels(breaks)), of_value, notes)


def _label(column: RawColumn, values: NDArray[Any], totals: Floats, options: Options) -> Coding:
    """A level for each distinct answer."""
    name = column.name
    insisted = name in options.levels or cuts.requested_bins(name, options)[0] is None
    if len(values) > 10 * MAX_LEVELS:  # too many to tidy one by one
        check_not_text(len(values), totals.sum())
    labels: list[Level | None] = [as_level(value) for value in values]
    notes: list[Note] = []
    if not column.declared:
        labels = [(tidy(label) or None) if isinstance(label, str) else label for label in labels]
        if name not in options.levels:
            labels = _without_gaps(name, labels, notes)
            labels = _join_spellings(name, labels, totals, notes) if options.join_case else labels
    distinct = {str(label): label for label in labels if label is not None}
    levels = tuple(distinct.values() if column.declared else sorted(distinct.values(), key=natural_key))
    if not insisted:
        if not levels:
            raise NotCategorical("it is empty")
        check_not_text(len(levels), totals.sum())
        if not column.declared:
            notes += _doubts(name, levels)
    elif len(levels) > MAX_LEVELS:
        raise TooLargeError(f"{name!r} has {len(levels):,} levels; the limit is {MAX_LEVELS}. Group them.")
    position = {str(level): code for code, level in enumerate(levels)}
    of_value = np.array([-1 if label is None else position[str(label)] for label in labels], dtype=np.intp)
    return Coding(levels, of_value, notes)


def _gaps_note(name: str, words: list[str]) -> Note:
    return Note(name, f"Took {listing(map(repr, words), limit=3)} as missing in the numeric column {name!r}.")


def _without_gaps(name: str, labels: list[Level | None], notes: list[Note]) -> list[Level | None]:
    """Among numbers, "NA" and its kin can mean nothing but a missing value."""
    words = [label for label in labels if isinstance(label, str) and _number(label) is None]
    if not words or not all(map(means_missing, words)) or all(label in (None, *words) for label in labels):
        return labels
    notes.append(_gaps_note(name, words))
    return [None if label in words else label for label in labels]


def _join_spellings(
    name: str, labels: list[Level | None], totals: Floats, notes: list[Note]
) -> list[Level | None]:
    if joined := commonest_spellings(labels, totals.tolist()):
        pairs = listing((f"{rare!r} with {usual!r}" for rare, usual in joined.items()), limit=4)
        text = f"In {name!r}, joined spellings of one answer: {pairs}. join_case=False keeps them apart."
        notes.append(Note(name, text))
    return [joined.get(label, label) if isinstance(label, str) else label for label in labels]


def _doubts(name: str, levels: tuple[Level, ...]) -> list[Note]:
    """Levels that are kept as typed but may not be meant as levels."""
    texts = [level for level in levels if isinstance(level, str)]
    if len(texts) > cuts.MANY_VALUES and all(_DATE.match(text) for text in texts):
        raise NotCategorical(f"it holds {len(texts):,} different dates")
    notes = []
    if words := [text for text in texts if means_missing(text)]:
        shown = listing(map(repr, words))
        notes.append(Note(name, f"Kept {shown} as a level of {name!r}. If it means missing, set na_values=."))
    numbers = [_number(text) for text in texts]
    repeats = Counter(numbers)
    if twins := [repr(text) for text, n in zip(texts, numbers) if n is not None and repeats[n] > 1]:
        text = f"In {name!r}, {counted(len(twins), 'level')} spell the same number and stay apart"
        notes.append(Note(name, f"{text}: {listing(twins, limit=4)}.", warn=False))
    return notes


def _number(text: str) -> float | None:
    try:
        return None if means_missing(text) else float(text)
    except ValueError:
        return None


def _to_declared(name: str, coding: Coding, levels: tuple[Level, ...], options: Options) -> Coding:
    loose = [loose_key(str(level)) for level in levels]
    positions = []
    for code, level in enumerate(coding.levels):
        position = find_level(levels, level)
        if position is None and options.join_case and loose.count(loose_key(str(level))) == 1:
            position = loose.index(loose_key(str(level)))
        if position is None and (coding.of_value == code).any():
            raise AldagError(
                f"{name!r} holds {level!r}, which is not among its levels "
                f"({listing(map(repr, levels), limit=12)}). Add it to them, or name it in na_values=."
            )
        positions.append(-1 if position is None else position)
    return Coding(levels, np.array([*positions, -1])[coding.of_value], coding.notes)
