"""Any data to a count table, or to a frame of categoricals."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.errors import AldagError, TooLargeError, warn
from ..common.limits import MAX_VARIABLES
from ..common.text import counted, listing, number
from .columns import NotCategorical, as_numbers, code_column, left_out
from .counts import Counts, categorical, tally
from .files import read_file
from .levels import Level, known_names
from .options import DataOptions, Options
from .raw import ATTRS_KEY, Note, RawColumn, RawTable, from_pandas, wanted_columns

_COUNT_NAMES = frozenset({"count", "counts", "freq", "frequency", "n"})
_MISSING_LABEL = re.compile(r"\(+missing\)+")


@dataclass
class _Coded:
    """Rows as level codes. A missing value has the code after the last level."""

    levels: dict[str, tuple[Level, ...]]
    codes: dict[str, Ints]
    weights: Floats | None
    notes: list[Note]


def count(data: Any, order: Any = None, **options: Unpack[DataOptions]) -> Counts:
    """Count `data`, a path or a frame. `order` selects and orders the columns."""
    if order is not None:
        if options.get("columns") is not None:
            raise AldagError("A list as order= selects the columns, so leave columns= out.")
        options["columns"] = order
    chosen = Options.of(options)
    if isinstance(data, Counts):
        names = data.variables if chosen.columns is None else known_names(chosen.columns, data.levels)
        return data.select(names)
    table = load_table(data, chosen)
    coded = _code(table, chosen)
    if chosen.weights is None and chosen.columns is None:
        coded.notes += [
            Note(name, f"{name!r} was taken as a variable. If it counts rows, pass weights={name!r}.")
            for name in coded.levels
            if _holds_counts(table.columns[name])
        ]
    sizes = [len(levels) + 1 for levels in coded.levels.values()]
    columns, weights = tally(list(coded.codes.values()), sizes, coded.weights)
    coded.codes, coded.weights = dict(zip(coded.codes, columns)), weights
    total = weights.sum()
    _settle_missing(coded, chosen)
    _drop_unused(coded, chosen)
    dropped = float(total - coded.weights.sum())
    return Counts(coded.levels, coded.codes, coded.weights, table.name, _report(coded.notes), dropped)


def read_table(source: Any, **options: Unpack[DataOptions]) -> pd.DataFrame:
    """Read a file, or tidy a pandas frame, into a frame of categoricals.

    Reads CSV, TSV, xlsx, Parquet, Stata and SPSS. Rows with missing values stay unless `missing=` is
    given, because which rows must go depends on the columns that a model uses. A count column stays
    numeric. A frame of another engine comes back as a count table, with a `count` column.
    """
    chosen = Options.of(options)
    table = load_table(source, chosen)
    likely = [name for name, column in table.columns.items() if _holds_counts(column)]
    if chosen.weights is None and chosen.columns is None and len(likely) == 1 < len(table.columns):
        kept = {likely[0]: _weights(table.columns[likely[0]])}
        others = {name: column for name, column in table.columns.items() if name not in kept}
        table = replace(table, columns=others)
    else:
        kept = {}
    coded = _code(table, chosen)
    if "missing" in options or "levels" in options:
        rows = _settle_missing(coded, chosen, keep_rows="missing" not in options)
        kept = {name: values[rows] for name, values in kept.items()}
    if coded.weights is not None:
        kept[chosen.weights or free_name("count", coded.levels)] = coded.weights
    frame = pd.DataFrame(
        {
            name: categorical(np.where(codes == len(coded.levels[name]), -1, codes), coded.levels[name])
            for name, codes in coded.codes.items()
        }
        | {name: values if (values % 1).any() else values.astype(np.int64) for name, values in kept.items()}
    )
    _report(coded.notes)
    frame.attrs[ATTRS_KEY] = {"name": table.name, "notes": [list(note[:2]) for note in coded.notes]}
    return frame


def code_rows(data: Any, **options: Unpack[DataOptions]) -> dict[str, Ints]:
    """Each row's codes among the given `levels`, -1 where a value is missing."""
    chosen = Options.of(options)
    coded = _code(load_table(data, chosen), chosen)
    _settle_missing(coded, chosen, keep_rows=True)
    return {
        name: np.where(codes == len(coded.levels[name]), -1, codes) for name, codes in coded.codes.items()
    }


def count_frame(counts: Counts) -> tuple[pd.DataFrame, str]:
    """A count table as a frame, and the name of its count column."""
    weights = free_name("count", counts.levels)
    frame = pd.DataFrame(
        {name: categorical(counts.codes[name], counts.levels[name]) for name in counts.levels}
    )
    frame[weights] = counts.weights
    frame.attrs[ATTRS_KEY] = {"name": counts.name}
    return frame, weights


def free_name(name: str, taken: Any) -> str:
    while name in taken:
        name += "_"
    return name


def load_table(data: Any, options: Options) -> RawTable:
    if isinstance(data, RawTable):
        return data
    if isinstance(data, str | os.PathLike):
        return read_file(data, options)
    if isinstance(data, Mapping):
        data = pd.DataFrame(dict(data))
    if isinstance(data, pd.DataFrame):
        return from_pandas(data, options)
    from .engines import from_engine  # narwhals is slow to import

    return from_engine(data, options)


def _code(table: RawTable, options: Options) -> _Coded:
    if table.weights is None:
        names, weights_name = wanted_columns(list(table.columns), options)
        weights = None if weights_name is None else _weights(table.columns[weights_name])
    else:
        names, weights = tuple(table.columns), table.weights
    if len(names) > MAX_VARIABLES:
        raise TooLargeError(
            f"The table has {len(names):,} columns, and the limit is {MAX_VARIABLES} variables. "
            "Choose some with columns=[...]."
        )
    if names and not (len(table.columns[names[0]].codes) if weights is None else weights.any()):
        raise AldagError("The table is empty: it has no rows. Check the file or filter it came from.")
    inherited = [note for note in table.notes if note.column is None or note.column in names]
    coded = _Coded({}, {}, weights, inherited)
    for name in names:
        column = table.columns[name]
        try:
            coding = code_column(column, column.totals(weights), options)
        except NotCategorical as reason:
            coded.notes.append(left_out(name, reason, options))
            continue
        size = len(coding.levels)
        of_value = np.append(np.where(coding.of_value < 0, size, coding.of_value), size).astype(np.int16)
        coded.levels[name], coded.codes[name] = coding.levels, of_value.take(column.codes)
        coded.notes += coding.notes
    if not coded.levels:
        reasons = " ".join(note.text for note in coded.notes[-3:])
        raise AldagError(f"No column is left to model. {reasons}".strip())
    return coded


def _holds_counts(column: RawColumn) -> bool:
    if column.name.casefold() not in _COUNT_NAMES or column.declared or (column.codes < 0).any():
        return False
    numbers = as_numbers(column.values)[column.totals(None) > 0]
    return bool(np.isfinite(numbers).all() and ((numbers >= 0) & (numbers % 1 == 0)).all())


def _weights(column: RawColumn) -> Floats:
    weights = np.append(as_numbers(column.values), np.nan).take(column.codes)
    bad = ~(np.isfinite(weights) & (weights >= 0))
    if bad.any():
        code = column.codes[bad.argmax()]
        found = "nothing" if code < 0 else repr(str(column.values[code]))
        hint = " Pass weights= to read_table too, so that it is not cut." if column.declared else ""
        raise AldagError(
            f"The weights in {column.name!r} must be numbers of at least 0, "
            f"but row {bad.argmax() + 1:,} holds {found}.{hint}"
        )
    return weights


def _settle_missing(coded: _Coded, options: Options, keep_rows: bool = False) -> Any:
    """Give missing values a level or drop their rows, and say so. Returns an index of the rows kept."""
    length = len(next(iter(coded.codes.values())))
    weights = np.ones(length) if coded.weights is None else coded.weights
    lost, causes, levelled = np.zeros(length, dtype=bool), {}, {}
    for name, levels in coded.levels.items():
        missing = coded.codes[name] == len(levels)
        if not missing.any():
            continue
        marks = [level for level in map(str, levels) if _MISSING_LABEL.fullmatch(level)]
        if name in options.levels and marks:  # a model that was learned with missing="level"
            coded.codes[name] = np.where(missing, levels.index(max(marks, key=len)), coded.codes[name])
        elif options.missing == "level":
            label = f"({max(marks, key=len, default='missing')})"
            coded.levels[name] = (*levels, label)
            levelled[name] = weights[missing].sum()
        elif not keep_rows:
            lost |= missing
            causes[name] = weights[missing].sum()
    if levelled:
        coded.notes.append(Note(None, f"Made missing values a level in {_by_column(levelled)}.", warn=False))
    if not causes:
        return slice(None)
    if not weights[~lost].any():
        raise AldagError(
            f"Every row has a missing value, in {_by_column(causes)}. "
            'Use missing="level", or leave those columns out.'
        )
    share = f"{number(weights[lost].sum())} of {counted(weights.sum(), 'row')}"
    text = f'Dropped {share} for missing values in {_by_column(causes)}. missing="level" keeps them.'
    coded.notes.append(Note(None, text))
    coded.codes = {name: codes[~lost] for name, codes in coded.codes.items()}
    if coded.weights is not None:
        coded.weights = coded.weights[~lost]
    return ~lost


def _by_column(rows: Mapping[str, float]) -> str:
    ranked = sorted(rows.items(), key=lambda item: -item[1])
    return listing(f"{name!r} ({number(total)})" for name, total in ranked)


def _drop_unused(coded: _Coded, options: Options) -> None:
    for name, levels in coded.levels.items():
        used = np.bincount(coded.codes[name], minlength=len(levels)) > 0
        if not used.all() and name not in options.levels:
            coded.levels[name] = tuple(level for level, keep in zip(levels, used) if keep)
            coded.codes[name] = (np.cumsum(used) - 1).astype(np.int16)[coded.codes[name]]


def _report(notes: list[Note]) -> tuple[str, ...]:
    for note in notes:
        if note.warn:
            warn(note.text)
    return tuple(note.text for note in notes)
