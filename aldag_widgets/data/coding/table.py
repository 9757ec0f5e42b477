"""A raw table to level codes: which columns take part, and their weights."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...common.errors import AldagError, TooLargeError
from ...common.limits import MAX_VARIABLES
from ...common.notes import Note, Remedy
from ...common.text import listing
from ..levels import Level, as_level, is_gap_label
from ..options import Options
from ..raw import COUNT_NAMES, RawColumn, RawTable, wanted_columns
from .columns import UNKNOWN, code_column
from .numeric import as_numbers
from .unusable import NotCategorical, left_out


@dataclass
class Coded:
    """Rows as level codes. A missing value has the code after the last level."""

    levels: dict[str, tuple[Level, ...]]
    codes: dict[str, Ints]
    weights: Floats | None
    notes: list[Note]
    ordered: dict[str, tuple[Level, ...]] = field(default_factory=dict)  # the levels that are in order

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
        names, weights_name = wanted_columns(list(table.columns), options)
        weights = None if weights_name is None else row_weights(table.columns[weights_name])
    else:
        names, weights = tuple(table.columns), table.weights
    if len(names) > MAX_VARIABLES:
        raise TooLargeError(
            Note(
                "too large",
                f"The table has {len(names):,} columns, and the limit is {MAX_VARIABLES} variables.",
            ).advising("Choose some with {}.", Remedy("columns"))
        )
    if names and not (len(table.columns[names[0]].codes) if weights is None else weights.any()):
        raise AldagError("The table is empty: it has no rows. Check the file or filter it came from.")
    inherited = [note for note in table.notes if _concerns(note, names)]
    coded = Coded({}, {}, weights, inherited)
    strangers: dict[str, Bools] = {}
    for name in names:
        column = table.columns[name]
        try:
            totals = column.totals(weights)
            # In a count table of one variable each value has one line, and is no identifier for that.
            unique = options.weights is not None and table.weights is None and len(names) > 1
            coding = code_column(
                column, totals, options, unique and bool(column.totals(None).max(initial=0) == 1)
            )
        except NotCategorical as reason:
            coded.notes.append(left_out(name, reason, options))
            continue
        size = len(coding.levels)
        of_value = np.append(np.where(coding.of_value < 0, size, coding.of_value), size).astype(np.int16)
        coded.levels[name], coded.codes[name] = coding.levels, of_value.take(column.codes)
        coded.notes += coding.notes
        if column.ordered or name in options.ordered:
            coded.ordered[name] = tuple(level for level in coding.levels if not is_gap_label(level))
        if (coding.of_value == UNKNOWN).any():
            strangers[name] = np.append(coding.of_value == UNKNOWN, False).take(column.codes)
    _check_strangers(table, coded, strangers, options)
    if options.weights is None and options.columns is None:
        coded.notes += [
            Note("count column", f"{name!r} was taken as a variable.", (name,)).advising(
                "If it counts rows, pass {}.", Remedy("weights", name)
            )
            for name in coded.levels
            if holds_counts(table.columns[name])
        ]
    if not coded.levels:
        reasons = " ".join(note.text for note in coded.notes[-3:])
        raise AldagError(f"No column is left to model. {reasons}".strip())
    return coded


def _concerns(note: Note, names: Sequence[str]) -> bool:
    """A note on a column goes with that column, unless it says why rows or the column itself are gone."""
    return (
        note.kind in ("left out", "dropped rows") or not note.columns or any(c in names for c in note.columns)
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


def holds_counts(column: RawColumn) -> bool:
    if column.name.casefold() not in COUNT_NAMES or column.declared or (column.codes < 0).any():
        return False
    numbers = as_numbers(column.values)[column.totals(None) > 0]
    return bool(np.isfinite(numbers).all() and ((numbers >= 0) & (numbers % 1 == 0)).all())


def row_weights(column: RawColumn) -> Floats:
    weights = np.append(as_numbers(column.values), np.nan).take(column.codes)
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
