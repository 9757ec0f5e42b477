"""The levels of a column that is not cut: one for each distinct answer."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.limits import MAX_LEVELS
from ...common.notes import Note, Remedy
from ...common.text import counted, listing
from ..intervals import breaks_of
from ..levels import Level, as_level, find_level, natural_key
from ..options import Options
from ..raw import Coding, RawColumn
from . import cuts
from .numeric import gaps_note
from .scales import scale_places
from .spelling import commonest_spellings, loose_key, means_missing, tidy
from .unusable import NotCategorical, check_not_text, looks_like_comment

_Labels = list[Level | None]  # The label of each value, or None where it means missing.

UNKNOWN = -2  # The code of a value that is not among the levels that were given.
_MOST_TO_TIDY = 10 * MAX_LEVELS  # A column with more values is refused before they are tidied one by one.
_ROUNDING_ERROR = 1e-12  # Two sums of the same weights may differ by this share.
_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}")  # The year is first or last.
_WHOLE_WITH_DECIMAL = re.compile(r"-?\d{1,15}\.0")


def label_column(
    column: RawColumn, used: Ints, totals: Floats, options: Options, rows: float, all_rows: float
) -> Coding:
    """Return a level for each distinct answer among the `used` values, or raise `NotCategorical`.

    `totals` are the weights of those values. `rows` counts the rows that hold one, and `all_rows` all rows.
    """
    name = column.name
    is_insisted_on = (
        name in options.levels or name in options.recode or cuts.requested_bins(name, options)[0] is None
    )
    if len(used) > _MOST_TO_TIDY:
        check_not_text(len(used), rows)
    labels: _Labels = [as_level(value) for value in column.values[used]]
    notes: list[Note] = []
    if not column.declared:
        labels, notes = _cleaned(column, labels, totals, all_rows, options)
    by_text = {str(label): label for label in labels if label is not None}
    levels = tuple(by_text.values()) if column.declared else _in_order(by_text.values())

    if not is_insisted_on:
        if not levels:
            raise NotCategorical("it is empty")
        check_not_text(len(levels), rows)
        if not column.declared:
            texts = [level for level in levels if isinstance(level, str)]
            if any(map(_is_word, texts)) and looks_like_comment(name, len(levels), totals.sum(), all_rows):
                raise NotCategorical("it looks like optional free text")
            _check_not_dates(texts)
            notes += _doubts_about_levels(name, texts)

    code_of = {str(level): code for code, level in enumerate(levels)}
    of_value = np.array([-1 if label is None else code_of[str(label)] for label in labels], dtype=np.intp)
    return Coding(levels, of_value, notes, breaks=breaks_of(levels))


def _cleaned(
    column: RawColumn, labels: _Labels, totals: Floats, all_rows: float, options: Options
) -> tuple[_Labels, list[Note]]:
    """Return the labels without the accidents of typing, and notes on what was changed."""
    name = column.name
    labels = _tidied(labels, as_given=set(options.levels.get(name, ())))
    notes: list[Note] = []
    if name in options.levels:
        return labels, notes
    if not column.bare_codes and (words := _missing_words_among_numbers(labels)):
        labels = [None if label in words else label for label in labels]
        notes.append(gaps_note(name, words))
    if options.join_case and (joined := commonest_spellings(labels, totals.tolist())):
        labels = [joined.get(label, label) if isinstance(label, str) else label for label in labels]
        notes.append(_joined_spellings_note(name, joined))
    has_gaps = None in labels or totals.sum() < all_rows * (1 - _ROUNDING_ERROR)
    if has_gaps:
        labels = _whole_if_possible(labels)
    return labels, notes


def _tidied(labels: _Labels, as_given: set[Level]) -> _Labels:
    """Return the labels with their text tidied, except for those `as_given`. A blank one is missing."""
    tidied: _Labels = []
    for label in labels:
        if isinstance(label, str) and label not in as_given:
            tidied.append(tidy(label) or None)
        else:
            tidied.append(label)
    return tidied


def _missing_words_among_numbers(labels: _Labels) -> list[str]:
    """Return the words such as "NA" in a column whose other labels are all numbers.

    Among numbers, such words can only mean missing.
    """
    words = [label for label in labels if isinstance(label, str) and _is_word(label)]
    if not all(map(means_missing, words)):
        return []
    has_numbers = any(label is not None and label not in words for label in labels)
    return words if has_numbers else []


def _joined_spellings_note(name: str, joined: dict[str, str]) -> Note:
    pairs = listing((f"{rare!r} with {usual!r}" for rare, usual in joined.items()), limit=4)
    note = Note("joined spellings", f"In {name!r}, joined spellings of one answer: {pairs}.", (name,))
    return note.advising("{} keeps them apart.", Remedy("join_case", False))


def _whole_if_possible(labels: _Labels) -> _Labels:
    """Return the labels with 1 in place of 1.0, if all of them end in ".0".

    pandas holds and writes whole numbers as floats when their column has missing values.
    """
    if not all(label is None or _WHOLE_WITH_DECIMAL.fullmatch(str(label)) for label in labels):
        return labels
    return [None if label is None else _without_decimal(label) for label in labels]


def _without_decimal(label: Level) -> Level:
    return label.removesuffix(".0") if isinstance(label, str) else int(label)


def _in_order(levels: Iterable[Level]) -> tuple[Level, ...]:
    """Return the levels in the order of their scale if they make one, and otherwise in natural order."""
    natural = sorted(levels, key=natural_key)
    places = scale_places([str(level) for level in natural])
    if not places:
        return tuple(natural)
    on_scale = {place: level for level, place in zip(natural, places) if place is not None}
    outside = [level for level, place in zip(natural, places) if place is None]
    return (*(on_scale[place] for place in sorted(on_scale)), *outside)


def _check_not_dates(texts: list[str]) -> None:
    if len(texts) > cuts.MANY_VALUES and all(map(_DATE.match, texts)):
        raise NotCategorical(f"it holds {len(texts):,} different dates")


def _doubts_about_levels(name: str, texts: list[str]) -> list[Note]:
    """Return notes on levels that are kept as typed, but may not be meant as levels of their own."""
    notes = []
    if words := [text for text in texts if means_missing(text)]:
        note = Note("doubtful level", f"Kept {listing(map(repr, words))} as a level of {name!r}.", (name,))
        notes.append(note.advising("If it means missing, set {}.", Remedy("na_values")))
    numbers = {text: float(text) for text in texts if not _is_word(text)}
    spellings = Counter(numbers.values())
    if twins := [repr(text) for text, number in numbers.items() if spellings[number] > 1]:
        text = f"In {name!r}, {counted(len(twins), 'level')} spell the same number and stay apart"
        notes.append(Note("twin levels", f"{text}: {listing(twins, limit=4)}.", (name,), warn=False))
    return notes


def _is_word(text: str) -> bool:
    """Return whether a text spells no number. "NaN" is a word, although Python reads it as a float."""
    try:
        float(text)
    except ValueError:
        return True
    return means_missing(text)


def with_declared_levels(name: str, coding: Coding, levels: tuple[Level, ...], options: Options) -> Coding:
    """Return the coding with the levels that the user gave. A value that fits none has the code `UNKNOWN`."""
    keys = [loose_key(tidy(str(level))) for level in levels]
    notes = list(coding.notes)
    new_codes = []
    for level in coding.levels:
        code = find_level(levels, level)
        key = loose_key(tidy(str(level)))
        if code is not None:
            new_codes.append(code)
        elif options.join_case and keys.count(key) == 1:
            new_codes.append(keys.index(key))
        elif means_missing(str(level)):
            new_codes.append(-1)
            text = f"Took {level!r} as missing in {name!r}: it is not among the levels."
            notes.append(Note("taken as missing", text, (name,)))
        else:
            new_codes.append(UNKNOWN)
    return replace(coding, levels=levels, of_value=np.array([*new_codes, -1])[coding.of_value], notes=notes)
