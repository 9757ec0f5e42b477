"""From a raw column to levels. Everything here works on distinct values, not on rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import TooLargeError
from ...common.limits import MAX_LEVELS
from ...common.notes import Note, Remedy
from ...common.text import counted, listing
from ..intervals import breaks_of
from ..levels import Level, as_level, declared_levels, find_level, natural_key
from ..options import Options
from ..raw import Coding, RawColumn
from . import cuts
from .amounts import amounts_of, as_numbers, first_padded
from .missing_codes import codes_note, suspected_codes
from .numeric import cut_column, gaps_note
from .recoding import matches, recoded
from .scales import leading_number, scale_places
from .spelling import commonest_spellings, loose_key, means_missing, tidy
from .unusable import UNCOMPUTED, NotCategorical, check_not_text, looks_like_comment, persons_notes

_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}")


_LONGEST_PADDED_AMOUNT = 3  # An age may be written 007, so short codes get a warning.
UNKNOWN = -2  # the code of a value that is not among the levels that were given


def code_column(column: RawColumn, totals: Floats, options: Options, unique: bool, total: float) -> Coding:
    """Decide on the levels. `totals` is the weight of each raw value; values without weight are ignored.

    `unique`: no value stands on two lines, though weights may hide that. `total`: the rows, with blanks.
    """
    name, live = column.name, totals > 0
    if codes := options.missing_codes(name):
        live &= ~matches(column, codes)
    at = np.flatnonzero(live)
    if not len(at) and name not in options.levels:
        raise NotCategorical("it is empty")
    if column.values.dtype == object and (column.values[at] == UNCOMPUTED).any():
        raise NotCategorical(
            "its formulas have no values yet; open the workbook in a spreadsheet and save it"
        )
    rows = len(at) if unique else totals[at].sum()
    notes = [] if column.cut else _doubts_about_values(column, at, totals[at], rows, options)
    code_note = None if column.cut else _code_note(column, at, options)
    coding = None if code_note else cut_column(column, at, totals[at], rows, options)
    if coding is None:
        coding = _label(column, at, totals[at], rows, total, options)
        coding.breaks = breaks_of(coding.levels)
    coding.notes = (
        list(column.cut.notes) if column.cut else [*notes, *filter(None, [code_note]), *coding.notes]
    )
    if changes := options.recode.get(name):
        coding = recoded(column, at, coding, changes, options)
    if len(coding.levels) > MAX_LEVELS:
        raise TooLargeError(
            f"{name!r} has {len(coding.levels):,} levels; the limit is {MAX_LEVELS}. Group them."
        )
    if name in options.levels:
        coding = _to_declared(name, coding, declared_levels(name, options.levels[name]), options)
    of_value = np.full(len(column.values), -1, dtype=np.int16)
    of_value[at] = coding.of_value
    return replace(coding, of_value=of_value)


def _doubts_about_values(
    column: RawColumn, at: Ints, totals: Floats, rows: float, options: Options
) -> list[Note]:
    """Return warnings of numbers that stand for persons, or for missing answers."""
    name = column.name
    if options.again or name in options.levels:
        return []
    notes = persons_notes(name, column.values[at], rows, options)
    if column.declared and column.numbers is None:
        return notes
    numbers = amounts_of(column)[at]
    if np.isnan(numbers).any() and len(at) <= cuts.MANY_VALUES:
        numbers = np.array([leading_number(str(value)) for value in column.values[at]], dtype=float)
    codes = set(suspected_codes(numbers, totals))
    if codes:  # One that has a label, or that the user has recoded, is known for what it is.
        is_labelled = np.isnan(as_numbers(column.values[at]))
        is_recoded = matches(column, list(options.recode.get(name, ())))[at]
        codes -= set(numbers[is_labelled | is_recoded])
    return [*notes, codes_note([name], sorted(codes))] if codes else notes


def _code_note(column: RawColumn, at: Ints, options: Options) -> Note | None:
    """Return a note if a column that would be cut holds codes, such as postal codes, and no amounts."""
    name = column.name
    bins, asked = cuts.requested_bins(name, options)
    if bins is None or asked or column.declared or len(at) <= cuts.MANY_VALUES:
        return None
    values = column.values[at]
    padded = first_padded(values)
    if padded is None:
        return None
    text = f"Kept the values of {name!r} as labels, since codes such as {padded!r} begin with a zero."
    note = Note("codes", text, (name,), warn=len(padded) <= _LONGEST_PADDED_AMOUNT)
    return note.advising("If they are amounts, name the column in {}.", Remedy("bins"))


def _label(
    column: RawColumn, at: Ints, totals: Floats, rows: float, total: float, options: Options
) -> Coding:
    """A level for each distinct answer."""
    name, values = column.name, column.values[at]
    insisted = (
        name in options.levels or name in options.recode or cuts.requested_bins(name, options)[0] is None
    )
    if len(values) > 10 * MAX_LEVELS:  # too many to tidy one by one
        check_not_text(len(values), rows)
    labels: list[Level | None] = [as_level(value) for value in values]
    notes: list[Note] = []
    if not column.declared:
        exact = set(options.levels.get(name, ()))
        labels = [(tidy(x) or None) if isinstance(x, str) and x not in exact else x for x in labels]
        if name not in options.levels:
            labels = labels if column.bare_codes else _without_gaps(name, labels, notes)
            labels = _join_spellings(name, labels, totals, notes) if options.join_case else labels
            labels = _whole(labels) if None in labels or totals.sum() < total * (1 - 1e-12) else labels
    distinct = {str(label): label for label in labels if label is not None}
    levels = tuple(distinct.values()) if column.declared else _in_order(distinct.values())
    if not insisted:
        if not levels:
            raise NotCategorical("it is empty")
        check_not_text(len(levels), rows)
        if not column.declared:
            has_words = any(isinstance(level, str) and _number(level) is None for level in levels)
            if has_words and looks_like_comment(name, len(levels), totals.sum(), total):
                raise NotCategorical("it looks like optional free text")
            notes += _doubts(name, levels)
    position = {str(level): code for code, level in enumerate(levels)}
    of_value = np.array([-1 if label is None else position[str(label)] for label in labels], dtype=np.intp)
    return Coding(levels, of_value, notes)


def _whole(labels: list[Level | None]) -> list[Level | None]:
    """Gaps make pandas hold, and write, whole numbers as 1.0."""
    if not all(label is None or re.fullmatch(r"-?\d{1,15}\.0", str(label)) for label in labels):
        return labels
    return [x if x is None else x.removesuffix(".0") if isinstance(x, str) else int(x) for x in labels]


def _in_order(levels: Iterable[Level]) -> tuple[Level, ...]:
    found = sorted(levels, key=natural_key)
    if places := scale_places([str(level) for level in found]):
        ranks = sorted(range(len(found)), key=lambda i: (places[i] is None, places[i] or 0))
        return tuple(found[rank] for rank in ranks)
    return tuple(found)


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
    return replace(coding, levels=levels, of_value=np.array([*positions, -1])[coding.of_value], notes=notes)
