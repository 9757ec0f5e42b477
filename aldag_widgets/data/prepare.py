"""Any data to a count table, or to a frame of categoricals."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import pandas as pd

from ..common.arrays import Ints, whole_if_possible
from ..common.errors import clash, warn
from ..common.notes import Note, as_record
from .coding.missing import settle_missing
from .coding.table import code_table, drop_unused, holds_counts, row_weights
from .counts import Counts, categorical, tally
from .levels import as_level, known_names
from .options import DataOptions, Options
from .raw import ATTRS_KEY, RawTable, from_pandas
from .reading.files import read_file, with_plain_numbers


def count(data: Any, order: Any = None, **options: Unpack[DataOptions]) -> Counts:
    """Count `data`, a path or a frame. `order` selects and orders the columns."""
    if order is not None:
        if options.get("columns") is not None:
            raise clash("A list as {} selects the columns, so leave {} out.", "order", "columns")
        options["columns"] = order
    chosen = Options.of(options)
    if isinstance(data, Counts):
        names = data.variables if chosen.columns is None else known_names(chosen.columns, data.levels)
        return data.select(names)
    table = load_table(data, chosen)
    coded = code_table(table, chosen)
    sizes = [len(levels) + 1 for levels in coded.levels.values()]
    columns, weights = tally(list(coded.codes.values()), sizes, coded.weights)
    coded.codes, coded.weights = dict(zip(coded.codes, columns)), weights
    total = weights.sum()
    settle_missing(coded, chosen)
    drop_unused(coded, chosen)
    dropped = float(total - coded.weights.sum())
    codes = {
        name: tuple(map(as_level, found)) for name in coded.levels if (found := chosen.missing_codes(name))
    }
    return Counts(
        coded.levels,
        coded.codes,
        coded.weights,
        table.name,
        _report(coded.notes),
        dropped,
        codes,
        coded.in_order(),
    )


def tidy_frame(source: Any, options: Mapping[str, Any]) -> pd.DataFrame:
    """A frame of categoricals. Incomplete rows stay, unless `options` says what is to become of them."""
    chosen = Options.of(options)
    table = load_table(source, chosen)
    likely = [name for name, column in table.columns.items() if holds_counts(column)]
    unasked = chosen.weights is None and chosen.columns is None and table.weights is None
    if unasked and len(likely) == 1 < len(table.columns):
        kept = {likely[0]: row_weights(table.columns[likely[0]])}
        others = {name: column for name, column in table.columns.items() if name not in kept}
        table = replace(table, columns=others)
    else:
        kept = {}
    coded = code_table(table, chosen)
    if "missing" in options or "levels" in options:
        rows = settle_missing(coded, chosen, keep_rows="missing" not in options)
        kept = {name: values[rows] for name, values in kept.items()}
    if coded.weights is not None:
        kept[free_name("count", coded.levels) if chosen.weights is None else str(chosen.weights)] = (
            coded.weights
        )
    frame = pd.DataFrame(
        {
            name: categorical(codes, coded.levels[name], name in coded.ordered)
            for name, codes in coded.pandas_codes().items()
        }
        | {name: whole_if_possible(values) for name, values in kept.items()}
    )
    _report(coded.notes)
    frame.attrs[ATTRS_KEY] = {"name": table.name, "notes": list(map(as_record, coded.notes))}
    return frame


def code_rows(data: Any, **options: Unpack[DataOptions]) -> dict[str, Ints]:
    """Each row's codes among the given `levels`, -1 where a value is missing."""
    chosen = Options.of(options)
    coded = code_table(load_table(data, chosen), chosen)
    settle_missing(coded, chosen, keep_rows=True)
    return coded.pandas_codes()


def count_frame(counts: Counts) -> tuple[pd.DataFrame, str]:
    """A count table as a frame, and the name of its count column."""
    weights = free_name("count", counts.levels)
    frame = pd.DataFrame(
        {
            name: categorical(counts.codes[name], counts.levels[name], name in counts.ordered)
            for name in counts.levels
        }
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
        return with_plain_numbers(data, options)
    if isinstance(data, str | os.PathLike):
        return with_plain_numbers(read_file(data, options), options)
    if isinstance(data, Mapping):
        data = pd.DataFrame(dict(data))
    if isinstance(data, pd.DataFrame):
        return from_pandas(data, options)
    from .reading.engines import from_engine  # narwhals is slow to import

    return from_engine(data, options)


def _report(notes: list[Note]) -> tuple[Note, ...]:
    for note in notes:
        if note.warn:
            warn(note)
    return tuple(notes)
