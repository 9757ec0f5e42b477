"""From a raw table to level codes: which rows and columns take part, and with what weights."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.errors import AldagError
from ...common.limits import MAX_VARIABLES, too_many_columns
from ...common.notes import Note, Remedy
from ...common.text import condition, listing
from ..levels import as_level
from ..options import Options, as_list
from ..raw import Coding, RawColumn, RawTable, wanted_columns
from .amounts import amounts_of, as_numbers
from .coded import CodedTable
from .columns import code_column
from .labels import UNKNOWN
from .missing_codes import with_joint_code_notes
from .recoding import kept_values, matches
from .several_answers import several_answers_note
from .spelling import is_non_answer
from .unusable import NotCategorical, check_not_row_labels, left_out

# These kinds of note say why rows or a column are gone, so they stay even when their column does not.
_NOTES_OF_LOSS = ("left out", "repeated persons", "dropped rows")


def code_table(table: RawTable, options: Options) -> CodedTable:
    """Return the wanted rows and columns as level codes. A column that cannot be a variable is left out."""
    if table.weights is None:
        names = wanted_columns(list(table.columns), options)
        table = _filtered(table, options)
        weights = None if options.weights is None else _row_weights(table.columns[str(options.weights)])
    else:  # An engine has chosen the columns, filtered the rows and counted them.
        names = tuple(name for name in table.columns if name != options.sampling_weights)
        weights = table.weights
    _check_size(table, names, weights)

    notes = [note for note in table.notes if _still_applies(note, names)]
    coded = CodedTable(weights=weights, notes=notes, skips=dict(table.codebook.skips))
    if options.sampling_weights is not None and names:
        coded.sampling = _row_weights(table.columns[str(options.sampling_weights)])
    _add_variables(coded, table, names, options)

    coded.notes = with_joint_code_notes(coded.notes)
    coded.notes += _unmatched_code_notes([table.columns[name] for name in names], options)
    if not coded.levels:
        reasons = " ".join(note.text for note in coded.notes[-3:])
        raise AldagError(f"No column is left to model. {reasons}".strip())
    return coded


def _check_size(table: RawTable, names: Sequence[str], weights: Floats | None) -> None:
    """Refuse a table with too many variables, or with no rows."""
    if len(names) > MAX_VARIABLES:
        raise too_many_columns(len(names))
    if not names:
        return
    has_rows = len(table.columns[names[0]].codes) > 0 if weights is None else weights.any()
    if not has_rows:
        raise AldagError("The table is empty: it has no rows. Check the file or filter it came from.")


def _still_applies(note: Note, names: Sequence[str]) -> bool:
    """Return whether a note on the raw table is worth keeping when only these columns are used."""
    return note.kind in _NOTES_OF_LOSS or not note.columns or any(name in names for name in note.columns)


def _filtered(table: RawTable, options: Options) -> RawTable:
    """Return the rows that `where` keeps. Cuts and levels then come from those alone."""
    filters = [table.columns[name] for name in options.where if name in table.columns]
    if not filters:
        return table
    kept_by_each = [column.by_row(kept_values(column, options), if_missing=False) for column in filters]
    rows = np.all(kept_by_each, axis=0)
    columns = {name: replace(column, codes=column.codes[rows]) for name, column in table.columns.items()}
    return replace(table, columns=columns, notes=[*table.notes, filter_note(options)])


def filter_note(options: Options) -> Note:
    """Return the note that says which rows `where` has kept."""
    where = condition({name: tuple(as_list(kept)) for name, kept in options.where.items()})
    return Note("filter", f"Kept the rows where {where}.", warn=False)


def _row_weights(column: RawColumn) -> Floats:
    """Return a column of counts or weights as numbers. Refuse any that is missing or negative."""
    weights = column.by_row(amounts_of(column), if_missing=np.nan)
    is_valid = np.isfinite(weights) & (weights >= 0)
    if is_valid.all():
        return weights
    row = is_valid.argmin()
    code = column.codes[row]
    held = "nothing" if code < 0 else repr(str(column.values[code]))
    text = f"The weights in {column.name!r} must be numbers of at least 0, but row {row + 1:,} holds {held}."
    advice = "Pass weights= to read_table too, so that it is not cut." if column.declared else ""
    raise AldagError(Note("bad weights", text, (column.name,), advice))


def _add_variables(coded: CodedTable, table: RawTable, names: Sequence[str], options: Options) -> None:
    """Add each of these columns as a variable. One that cannot be a variable gets a note that says why."""
    unknown_rows = {}
    for name in names:
        column = table.columns[name]
        if advice := several_answers_note(column, options):
            coded.notes.append(advice)
        try:
            coding = _coding_of(table, name, names, coded.weights, options)
        except NotCategorical as reason:
            coded.notes.append(left_out(name, reason, options))
            continue
        _add_variable(coded, column, coding, options)
        is_unknown = coding.of_value == UNKNOWN
        if is_unknown.any():
            unknown_rows[name] = column.by_row(is_unknown, if_missing=False)
    _check_unknown_levels(table, coded, unknown_rows, options)


def _coding_of(
    table: RawTable, name: str, names: Sequence[str], weights: Floats | None, options: Options
) -> Coding:
    """Return the coding of one of the columns in `names`, or raise `NotCategorical`."""
    column = table.columns[name]
    all_rows = len(column.codes) if weights is None else weights.sum()
    is_asked_for = options.columns is not None or name in options.named_columns() or column.declared
    is_first_of_several = name == names[0] and len(names) > 1
    if table.file and is_first_of_several and not is_asked_for and len(column.values) == all_rows:
        check_not_row_labels(as_numbers(column.values), all_rows)
    # In a count table of one variable each value has one line, which does not make it an identifier.
    may_be_unique = options.weights is not None and len(names) > 1
    is_unique = may_be_unique and bool(column.totals(table.lines).max(initial=0) == 1)
    return code_column(column, column.totals(weights), options, is_unique=is_unique, all_rows=all_rows)


def _add_variable(coded: CodedTable, column: RawColumn, coding: Coding, options: Options) -> None:
    """Add a column's levels, the code of each row, and what is known of its order and its breaks."""
    name = column.name
    missing_code = len(coding.levels)
    code_of_value = np.where(coding.of_value < 0, missing_code, coding.of_value)
    # The last entry is for the rows that have no value, whose raw code is -1.
    coded.codes[name] = np.append(code_of_value, missing_code).astype(np.int16).take(column.codes)
    coded.levels[name] = coding.levels
    coded.notes += coding.notes
    if name in options.ordered or (column.ordered and name not in options.recode):
        answers = itertools.takewhile(lambda level: not is_non_answer(str(level)), coding.levels)
        coded.ordered[name] = tuple(answers)
    elif coding.ordered:
        coded.ordered[name] = coding.levels[: coding.ordered]
    if coding.breaks and name in options.recode:
        coded.breaks[name] = coding.breaks


def _check_unknown_levels(
    table: RawTable, coded: CodedTable, unknown_rows: Mapping[str, Bools], options: Options
) -> None:
    """Refuse a value that is not among the levels that were given.

    The value is let pass if its row will be dropped anyway, for a missing value in another column.
    """
    for name, rows in unknown_rows.items():
        if options.missing == "drop":
            for other in coded.levels:
                # An unknown value has the code of a missing one, but is no reason to drop a row.
                rows = rows & (~coded.is_missing(other) | unknown_rows.get(other, False))
        if rows.any():
            column = table.columns[name]
            value = as_level(column.values[column.codes[rows.argmax()]])
            known = listing(map(repr, coded.levels[name]), limit=12)
            text = f"{name!r} holds {value!r}, which is not among its levels ({known})."
            note = Note("unknown level", text, (name,))
            raise AldagError(note.advising("Add it to them, or name it in {}.", Remedy("na_values")))


def _unmatched_code_notes(columns: Sequence[RawColumn], options: Options) -> list[Note]:
    """Return warnings of codes in `na_values` that occur nowhere, since they are most likely misspelt."""
    if not columns or options.is_new_data or any(column.name in options.levels for column in columns):
        return []
    if isinstance(options.na_values, Mapping):
        notes = [_unmatched_code_note([column], options.na_values.get(column.name, ())) for column in columns]
    else:
        notes = [_unmatched_code_note(columns, options.na_values)]
    return [note for note in notes if note is not None]


def _unmatched_code_note(columns: Sequence[RawColumn], codes: Any) -> Note | None:
    absent = [
        code
        for code in as_list(codes)
        if code != "" and not any(matches(column, [code]).any() for column in columns)
    ]
    if not absent:
        return None
    place = repr(columns[0].name) if len(columns) == 1 else "the data"
    note = Note("unmatched", f"Nothing in {place} is {listing(map(repr, absent), 'or')}.")
    return note.advising("Check {}.", Remedy("na_values"))


def drop_unused_levels(coded: CodedTable, options: Options) -> None:
    """Drop the levels that no row has, unless `levels` lists them. No value may be missing any more."""
    for name, levels in coded.levels.items():
        is_used = np.bincount(coded.codes[name], minlength=len(levels)) > 0
        if not is_used.all() and name not in options.levels:
            new_codes = (np.cumsum(is_used) - 1).astype(np.int16)
            coded.levels[name] = tuple(itertools.compress(levels, is_used))
            coded.codes[name] = new_codes[coded.codes[name]]
