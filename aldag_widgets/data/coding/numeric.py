"""Recognising a numeric column, and cutting it into intervals.

Such a column may hold words too. A value is an *amount* if it can be placed on the number line, as 42 and
"90+" can. A word such as "Refused" is kept *apart*, as a level after the intervals. Other words are missing.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Bools, Floats, Ints
from ...common.errors import AldagError
from ...common.notes import Note, Remedy
from ...common.text import listing
from ..intervals import breaks_of, interval_labels
from ..levels import Level, as_number
from ..options import Options
from ..raw import Coding, RawColumn
from . import cuts
from .amounts import amounts_of, as_numbers, first_duration, in_minutes
from .recoding import recoded_values
from .spelling import is_non_answer, means_missing, tidy
from .unusable import check_not_identifier

_NUMERIC_SHARE = 0.9  # A column is numeric if at least this share of its answers are numbers. Tuned.
_RANGE_PARTS = 10  # A code is far from the amounts if it lies beyond them by a tenth of their range.
_BOUND = re.compile(r"(<=?|>=?|≤|≥)? ?(-?\d+(?:\.\d+)?) ?(\+)?")  # Such as "<5" or "90+".


@dataclass
class _Reading:
    """The values of a column, sorted into amounts, words with a level of their own, and other words."""

    values: NDArray[Any]  # The distinct values that are in use.
    numbers: Floats  # The amount of each value, or NaN if it is not an amount.
    apart: dict[int, Level] = field(default_factory=dict)  # The level of a value, by its position.
    notes: list[Note] = field(default_factory=list)

    @property
    def is_word(self) -> Bools:
        """Whether each value is neither an amount nor a level of its own."""
        words = np.isnan(self.numbers)
        words[list(self.apart)] = False
        return words

    @property
    def is_mostly_numbers(self) -> bool:
        """Whether most of the values that have no level of their own are amounts."""
        return bool(self.is_word.sum() < (len(self.values) - len(self.apart)) / 2)


def cut_column(column: RawColumn, used: Ints, totals: Floats, rows: float, options: Options) -> Coding | None:
    """Return intervals, if the column is numeric and has many values or the user asked for them.

    `used` says which of its values are in use. Answers such as "Refused", and numbers that `recode` gives
    a name, become levels after the intervals.
    """
    name = column.name
    bins, asked = (column.cut.breaks, True) if column.cut else cuts.requested_bins(name, options)
    may_be_amounts = len(used) > cuts.MANY_VALUES and not column.declared
    if bins is None or not (asked or may_be_amounts):
        return None
    reading = _read(column, used, totals, asked, options)
    if reading is None:
        return None
    finite = np.isfinite(reading.numbers)
    distinct, group = np.unique(reading.numbers[finite], return_inverse=True)
    needs_values = isinstance(bins, int | str) or not reading.apart
    if needs_values and not len(distinct):
        return None
    if not asked:
        if len(distinct) <= cuts.MANY_VALUES:
            return None
        span = None if (distinct % 1).any() else distinct[-1] - distinct[0]
        check_not_identifier(name, len(distinct), min(rows, totals[finite].sum()), span)
    if isinstance(bins, int | str):
        breaks = cuts.breaks_for(distinct, np.bincount(group, totals[finite]).astype(float), bins)
    else:
        breaks = list(bins)
    return _coding(name, reading, breaks, _cut_note(name, bins, breaks))


def _coding(name: str, reading: _Reading, breaks: list[float], cut_note: Note) -> Coding:
    """Return the intervals as levels, followed by the answers that stand apart. Other words are missing."""
    notes = [cut_note, *reading.notes]
    texts = [tidy(str(value)) for value in reading.values[reading.is_word]]
    if words := [text for text in texts if text]:
        notes.append(gaps_note(name, words))
    levels: list[Level] = [*interval_labels(breaks)]
    levels += sorted(set(reading.apart.values()) - set(levels), key=str)
    of_value = np.where(np.isnan(reading.numbers), -1, np.searchsorted(breaks, reading.numbers))
    for position, level in reading.apart.items():
        of_value[position] = levels.index(level)
    return Coding(tuple(levels), of_value, notes, breaks=breaks, is_cut=True)


def _read(column: RawColumn, used: Ints, totals: Floats, asked: bool, options: Options) -> _Reading | None:
    """Return the amounts in a column, or None if it is not a column of amounts."""
    name = column.name
    reading = _Reading(column.values[used], amounts_of(column)[used])
    declared = set(map(str, options.levels.get(name, ())))
    if declared and breaks_of([word for word in reading.values[reading.is_word] if str(word) in declared]):
        return None  # It was cut before it came here.
    if column.numbers is not None:
        _set_aside_special_codes(name, reading)
    elif example := first_duration(reading.values):
        text = f"In {name!r}, read times as amounts, so that {example!r} is {in_minutes(example):.4g}."
        reading.notes.append(Note("durations", text, (name,), warn=False))
    new_values = recoded_values(column, used, options)
    if len(new_values) == len(used) and not asked:
        return None
    _apply_recode(reading, new_values)
    if reading.is_mostly_numbers:
        _place_bounds(name, reading)
    if reading.is_mostly_numbers or asked:
        _keep_answers_apart(column, reading, totals, declared)
        words = np.flatnonzero(reading.is_word)
        words = words[[not means_missing(tidy(str(value))) for value in reading.values[words]]]
    else:
        words = np.flatnonzero(reading.is_word)
    numeric_rows = totals[~np.isnan(reading.numbers)].sum()
    if numeric_rows >= _NUMERIC_SHARE * (numeric_rows + totals[words].sum()):
        return reading
    if asked:
        text = f"{name!r} cannot be cut into bins: it holds text such as {reading.values[words[0]]!r}."
        raise AldagError(Note("cannot cut", text, (name,)))
    return None


def _apply_recode(reading: _Reading, new_values: dict[int, Level]) -> None:
    """Give recoded values their new amounts. One that is recoded to a word gets a level of its own."""
    for position, new in new_values.items():
        number = as_number(new)
        if number is None:
            reading.numbers[position] = math.nan
            reading.apart[position] = new
        else:
            reading.numbers[position] = number


def _keep_answers_apart(column: RawColumn, reading: _Reading, totals: Floats, declared: set[str]) -> None:
    """Give a level to each word among the numbers that is a refusal, is labelled, or is common."""
    if np.isnan(reading.numbers).all():
        return
    texts = {int(place): tidy(str(reading.values[place])) for place in np.flatnonzero(reading.is_word)}
    blanks = [place for place, text in texts.items() if means_missing(text)]
    common = (1 - _NUMERIC_SHARE) * (totals.sum() - totals[blanks].sum())
    is_labelled = column.numbers is not None

    def is_answer(place: int, text: str) -> bool:
        if means_missing(text):
            return False
        if declared:
            return text in declared
        return is_labelled or is_non_answer(text) or bool(totals[place] >= common)

    answers = {place: text for place, text in texts.items() if is_answer(place, text)}
    if answers:
        reading.apart.update(answers)
        shown = listing(map(repr, sorted(set(answers.values()))))
        text = f"In {column.name!r}, kept {shown} apart from the numbers."
        note = Note("own level", text, (column.name,), warn=is_labelled)
        reading.notes.append(note.advising("If that means missing, set {}.", Remedy("na_values")))


def _set_aside_special_codes(name: str, reading: _Reading) -> None:
    """Take out those codes of a labelled column that are no amount, such as 999 for "Not stated"."""
    values = reading.values
    codes = reading.numbers
    labelled = np.isnan(as_numbers(values))
    special = labelled & np.array([is_non_answer(str(text)) for text in values], dtype=bool)
    if (~labelled).sum() > 1:
        low = codes[~labelled].min()
        high = codes[~labelled].max()
        is_far = np.maximum(low - codes, codes - high) > max(1, (high - low) / _RANGE_PARTS)
        is_odd_negative = (codes < 0) & (low >= 0)
        names_no_number = np.array([not re.search(r"\d", str(text)) for text in values], dtype=bool)
        special |= labelled & (is_far | is_odd_negative) & names_no_number
    placed = labelled & ~special & ~np.isnan(codes)
    if placed.any():
        text = f"In {name!r}, placed {listing(map(repr, values[placed]), limit=3)} by the code."
        reading.notes.append(Note("bounds", text, (name,), warn=False))
    reading.numbers = np.where(special, np.nan, codes)


def _place_bounds(name: str, reading: _Reading) -> None:
    """Read top- and bottom-coded values, such as "90+" and "<5", as the nearest number that they allow."""
    placed = []
    for position in np.flatnonzero(reading.is_word):
        match = _BOUND.fullmatch(str(reading.values[position]).strip())
        if match is None:
            continue
        comparison, digits, plus = match.groups()
        if comparison or plus:
            number = float(digits)
            # A strict bound excludes its number, so the value lies just beyond it.
            direction = {">": math.inf, "<": -math.inf}.get(comparison, number)
            reading.numbers[position] = math.nextafter(number, direction)
            placed.append(reading.values[position])
    if placed:
        text = f"In {name!r}, placed {listing(map(repr, placed), limit=3)} by the number in it."
        reading.notes.append(Note("bounds", text, (name,), warn=False))


def _cut_note(name: str, bins: object, breaks: list[float]) -> Note:
    how = "the given breaks"
    if isinstance(bins, int):
        how = "the median" if bins == cuts.MEDIAN else "quantiles"
    elif isinstance(bins, str):
        how = "the median and at round values"
    return Note("cut", f"Cut {name!r} at {how}: {listing(interval_labels(breaks))}.", (name,), warn=False)


def gaps_note(name: str, words: list[str]) -> Note:
    """Return the note that some words in a numeric column were taken as missing."""
    text = f"Took {listing(map(repr, words), limit=3)} as missing in the numeric column {name!r}."
    return Note("taken as missing", text, (name,))
