"""A raw table to level codes: which columns take part, and their weights."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...common.errors import AldagError
from ...common.limits import MAX_VARIABLES, too_many_columns
from ...common.notes import Note, Remedy
from ...common.text import condition, listing
from ..levels import Level, as_level
from ..options import Options, Skip, as_list
from ..raw import RawColumn, RawTable, wanted_columns
from .amounts import amounts_of, as_numbers
from .columns import UNKNOWN, code_column
from .missing_codes import with_joint_code_notes
from .recoding import kept_values, matches
from .several_answers import several_answers_note
from .spelling import is_non_answer
from .unusable import NotCategorical, check_not_row_labels, left_out


@dataclass
class Coded:
    """Rows as level codes. A missing value has the code after the last level."""

    levels: dict[str, tuple[Level, ...]]
    codes: dict[str, Ints]
    weights: Floats | None  # how many people each row stands for
    notes: list[Note]
    sampling: Floats | None = None  # the sampling weight of each of them
    ordered: dict[str, tuple[Level, ...]] = field(default_factory=dict)  # the levels that are in order
    breaks: dict[str, list[float]] = field(default_factory=dict)  # of cut columns that were recoded
    skips: dict[str, Skip] = field(default_factory=dict)

    def keep(self, rows: Bools) -> None:
        self.codes = {name: codes[rows] for name, codes in self.codes.items()}
        self.weights, self.sampling = (None if x is None else x[rows] for x in (self.weights, self.sampling))

    def in_order(self) -> dict[str, int]:
        """How many of each variable's first levels are."""
        sizes = {
            name: len(list(itertools.takewhile(set(found).__contains__, self.levels[name])))
            for name, found in self.ordered.items()
        }
        return {name: size for name, size in sizes.items() if size > 1}

    def pandas_codes(self) -> dict[str, Ints]:
        """The codes with -1 for a missing value."""
        return {
            name: np.where(codes == len(self.levels[name]), -1, codes) for name, codes in self.codes.items()
        }


def code_table(table: RawTable, options: Options) -> Coded:
    if table.weights is None:
        names = wanted_columns(list(table.columns), options)
        table = filtered(table, options)
        weights = None if options.weights is None else row_weights(table.columns[str(options.weights)])
    else:
        names, weights = (
            tuple(name for name in table.columns if name != options.sampling_weights),
            table.weights,
        )
    if len(names) > MAX_VARIABLES:
        raise too_many_columns(len(names))
    if names and not (len(table.columns[names[0]].codes) if weights is None else weights.any()):
        raise AldagError("The table is empty: it has no rows. Check the file or filter it came from.")
    coded = Coded(
        {},
        {},
        weights,
        [note for note in table.notes if _concerns(note, names)],
        skips=dict(table.codebook.skips),
    )
    if options.sampling_weights is not None and names:
        coded.sampling = row_weights(table.columns[str(options.sampling_weights)])
    strangers = {
        name: rows for name in names if (rows := _add_column(coded, table, name, names, options)) is not None
    }
    _check_strangers(table, coded, strangers, options)
    coded.notes = with_joint_code_notes(coded.notes)
    coded.notes += _unmatched([table.columns[name] for name in names], options)
    if not coded.levels:
        reasons = " ".join(note.text for note in coded.notes[-3:])
        raise AldagError(f"No column is left to model. {reasons}".strip())
    return coded


def filtered(table: RawTable, options: Options) -> RawTable:
    """The rows that `where` keeps. Cuts and levels then come from those alone."""
    columns = [table.columns[name] for name in options.where if name in table.columns]
    if not columns:
        return table
    rows = np.all(
        [np.append(kept_values(column, options), False).take(column.codes) for column in columns], axis=0
    )
    kept = {name: replace(column, codes=column.codes[rows]) for name, column in table.columns.items()}
    return replace(table, columns=kept, notes=[*table.notes, filter_note(options)])


def filter_note(options: Options) -> Note:
    where = condition({name: tuple(as_list(kept)) for name, kept in options.where.items()})
    return Note("filter", f"Kept the rows where {where}.", warn=False)


def _add_column(
    coded: Coded, table: RawTable, name: str, names: Sequence[str], options: Options
) -> Bools | None:
    """Returns the rows whose value is not among the levels that were given, if there are any."""
    column, weights = table.columns[name], coded.weights
    advice = several_answers_note(column, options)
    coded.notes += [advice] if advice else []
    try:
        totals = column.totals(weights)
        # In a count table of one variable each value has one line, and is no identifier for that.
        unique = options.weights is not None and len(names) > 1
        unique = unique and bool(column.totals(table.lines).max(initial=0) == 1)
        total = len(column.codes) if weights is None else weights.sum()
        unasked = options.columns is None and name not in options.named_columns() and not column.declared
        if unasked and name == names[0] != names[-1] and len(column.values) == total and table.file:
            check_not_row_labels(as_numbers(column.values), total)
        coding = code_column(column, totals, options, unique, total)
    except NotCategorical as reason:
        coded.notes.append(left_out(name, reason, options))
        return None
    size = len(coding.levels)
    of_value = np.append(np.where(coding.of_value < 0, size, coding.of_value), size).astype(np.int16)
    coded.levels[name], coded.codes[name] = coding.levels, of_value.take(column.codes)
    coded.notes += coding.notes
    if name in options.ordered or (column.ordered and name not in options.recode):
        coded.ordered[name] = tuple(itertools.takewhile(lambda x: not is_non_answer(str(x)), coding.levels))
    elif coding.ordered:
        coded.ordered[name] = coding.levels[: coding.ordered]
    if coding.breaks and name in options.recode:
        coded.breaks[name] = coding.breaks
    return (
        np.append(coding.of_value == UNKNOWN, False).take(column.codes)
        if (coding.of_value == UNKNOWN).any()
        else None
    )


def _unmatched(columns: Sequence[RawColumn], options: Options) -> list[Note]:
    """A code for missing values that occurs nowhere is most likely misspelt."""
    if options.again or any(name in options.levels for name in (column.name for column in columns)):
        return []
    groups = [[column] for column in columns] if isinstance(options.na_values, Mapping) else [list(columns)]
    notes = []
    for group in filter(None, groups):
        given = (
            options.na_values.get(group[0].name, ())
            if isinstance(options.na_values, Mapping)
            else options.na_values
        )
        absent = [
            code for code in as_list(given) if code != "" and not any(matches(c, [code]).any() for c in group)
        ]
        if absent:
            place = repr(group[0].name) if len(group) == 1 else "the data"
            note = Note("unmatched", f"Nothing in {place} is {listing(map(repr, absent), 'or')}.")
            notes.append(note.advising("Check {}.", Remedy("na_values")))
    return notes


def _concerns(note: Note, names: Sequence[str]) -> bool:
    """A note on a column goes with that column, unless it says why rows or the column itself are gone."""
    return (
        note.kind in ("left out", "repeated persons", "dropped rows")
        or not note.columns
        or any(c in names for c in note.columns)
    )


def _check_strangers(table: RawTable, coded: Coded, strangers: Mapping[str, Bools], options: Options) -> None:
    """A value outside the given levels is an error, unless its row goes anyway for a missing value."""
    for name, rows in strangers.items():
        for other, codes in coded.codes.items() if options.missing == "drop" else ():
            rows = rows & ((codes < len(coded.levels[other])) | strangers.get(other, False))
        if rows.any():
            column, known = table.columns[name], listing(map(repr, coded.levels[name]), limit=12)
            value = as_level(column.values[column.codes[rows.argmax()]])
            note = Note(
                "unknown level",
                f"{name!r} holds {value!r}, which is not among its levels ({known}).",
                (name,),
            )
            raise AldagError(note.advising("Add it to them, or name it in {}.", Remedy("na_values")))


def row_weights(column: RawColumn) -> Floats:
    weights = np.append(amounts_of(column), np.nan).take(column.codes)
    bad = ~(np.isfinite(weights) & (weights >= 0))
    if bad.any():
        code = column.codes[bad.argmax()]
        found = "nothing" if code < 0 else repr(str(column.values[code]))
        text = f"The weights in {column.name!r} must be numbers of at least 0, "
        text += f"but row {bad.argmax() + 1:,} holds {found}."
        hint = "Pass weights= to read_table too, so that it is not cut." * column.declared
        raise AldagError(Note("bad weights", text, (column.name,), hint))
    return weights


def drop_unused(coded: Coded, options: Options) -> None:
    for name, levels in coded.levels.items():
        used = np.bincount(coded.codes[name], minlength=len(levels)) > 0
        if not used.all() and name not in options.levels:
            coded.levels[name] = tuple(level for level, keep in zip(levels, used) if keep)
            coded.codes[name] = (np.cumsum(used) - 1).astype(np.int16)[coded.codes[name]]
