"""From a raw column to levels. Everything here works on distinct values, not on rows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import TooLargeError
from ...common.limits import MAX_LEVELS
from ...common.notes import Note, Remedy
from ..levels import declared_levels
from ..options import Options
from ..raw import Coding, RawColumn
from . import cuts
from .amounts import amounts_of, as_numbers, first_padded
from .labels import label_column, with_declared_levels
from .missing_codes import codes_note, suspected_codes
from .numeric import cut_column
from .recoding import matches, recoded
from .scales import leading_number
from .unusable import UNCOMPUTED, NotCategorical, persons_notes

_LONGEST_PADDED_AMOUNT = 3  # An age may be written 007, so short codes get a warning.


def code_column(
    column: RawColumn, totals: Floats, options: Options, is_unique: bool, all_rows: float
) -> Coding:
    """Return the levels of a column and the level of each value, or raise `NotCategorical`.

    `totals` is the weight of each raw value, and a value without weight is ignored. `is_unique` says that
    each value stands on only one line of a count table. That is a sign of an identifier, which `totals`
    cannot show. `all_rows` is the total weight, including the rows without a value.
    """
    used = _used_values(column, totals, options)
    totals = totals[used]
    rows = len(used) if is_unique else totals.sum()

    notes = []
    coding = None
    padded_note = None
    if not column.cut:
        notes = _doubts_about_values(column, used, totals, rows, options)
        padded_note = _padded_codes_note(column, used, options)
    if padded_note:
        notes.append(padded_note)
    else:
        coding = cut_column(column, used, totals, rows, options)
    if coding is None:
        coding = label_column(column, used, totals, options, rows=rows, all_rows=all_rows)
    # The notes of an engine's cut were made when it was planned, on the real values.
    coding.notes = list(column.cut.notes) if column.cut else notes + coding.notes

    coding = _with_options_applied(column, used, coding, options)
    of_value = np.full(len(column.values), -1, dtype=np.int16)
    of_value[used] = coding.of_value
    return replace(coding, of_value=of_value)


def _used_values(column: RawColumn, totals: Floats, options: Options) -> Ints:
    """Return the positions of the values that occur and do not mean missing. Refuse an empty column."""
    is_used = totals > 0
    if codes := options.missing_codes(column.name):
        is_used &= ~matches(column, codes)
    used = np.flatnonzero(is_used)
    if not len(used) and column.name not in options.levels:
        raise NotCategorical("it is empty")
    if column.values.dtype == object and (column.values[used] == UNCOMPUTED).any():
        raise NotCategorical(
            "its formulas have no values yet; open the workbook in a spreadsheet and save it"
        )
    return used


def _with_options_applied(column: RawColumn, used: Ints, coding: Coding, options: Options) -> Coding:
    """Return the coding after `recode`, and then with the levels that `levels` lists."""
    name = column.name
    if options.recode.get(name):
        coding = recoded(column, used, coding, options)
    if len(coding.levels) > MAX_LEVELS:
        raise TooLargeError(
            f"{name!r} has {len(coding.levels):,} levels; the limit is {MAX_LEVELS}. Group them."
        )
    if name in options.levels:
        coding = with_declared_levels(name, coding, declared_levels(name, options.levels[name]), options)
    return coding


def _doubts_about_values(
    column: RawColumn, used: Ints, totals: Floats, rows: float, options: Options
) -> list[Note]:
    """Return warnings of numbers that seem to identify persons, or to be missing codes such as 99."""
    name = column.name
    if options.is_new_data or name in options.levels:
        return []
    values = column.values[used]
    notes = persons_notes(name, values, rows, options)
    if column.declared and column.numbers is None:
        return notes
    numbers = amounts_of(column)[used]
    if np.isnan(numbers).any() and len(used) <= cuts.MANY_VALUES:
        numbers = np.array([leading_number(str(value)) for value in values], dtype=float)
    codes = set(suspected_codes(numbers, totals))
    if codes:  # One that has a label, or that the user has recoded, is known for what it is.
        is_labelled = np.isnan(as_numbers(values))
        is_recoded = matches(column, list(options.recode.get(name, ())))[used]
        codes -= set(numbers[is_labelled | is_recoded])
    return [*notes, codes_note([name], sorted(codes))] if codes else notes


def _padded_codes_note(column: RawColumn, used: Ints, options: Options) -> Note | None:
    """Return a note if a column that would be cut holds codes, such as postal codes, and no amounts."""
    name = column.name
    bins, asked = cuts.requested_bins(name, options)
    if bins is None or asked or column.declared or len(used) <= cuts.MANY_VALUES:
        return None
    padded = first_padded(column.values[used])
    if padded is None:
        return None
    text = f"Kept the values of {name!r} as labels, since codes such as {padded!r} begin with a zero."
    note = Note("codes", text, (name,), warn=len(padded) <= _LONGEST_PADDED_AMOUNT)
    return note.advising("If they are amounts, name the column in {}.", Remedy("bins"))
