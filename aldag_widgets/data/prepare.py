"""Turning the user's data into what the rest of the package works on.

- `count` gives the count table that a model is learned from.
- `tidy_frame` gives the frame of categoricals that `read_table` returns.
- `code_rows` gives the level codes of new rows, for predictions.
- `count_frame` goes the other way, from a count table to a frame.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from ..common.arrays import Ints, whole_if_possible
from ..common.errors import AldagError, clash, warn
from ..common.notes import Note, as_record
from ..common.text import counted
from .codebook import Codebook
from .coding.coded import CodedTable
from .coding.count_tables import count_doubts, drop_subtotals, holds_counts, weight_doubts
from .coding.cuts import requested_bins
from .coding.missing import settle_missing
from .coding.recoding import with_named_non_answers
from .coding.several_answers import with_split_answers
from .coding.table import code_table, drop_unused_levels
from .coding.ticks import with_tick_boxes
from .counts import Counts, categorical, effective, tally, tally_weighted
from .levels import Level, as_level, known_names
from .options import AUTO, DATA_OPTIONS, Options, as_list
from .raw import ATTRS_KEY, RawTable, from_pandas, renamed
from .reading.files import read_file, with_plain_numbers, within_memory


def count(data: Any, order: Any = None, **given: Any) -> Counts:
    """Return the count table of a path or a frame. `order` selects and orders the columns."""
    if order is not None:
        if given.get("columns") is not None:
            raise clash("A list as {} selects the columns, so leave {} out.", "order", "columns")
        given["columns"] = order
    options = Options.of(given)
    if isinstance(data, Counts):
        names = data.variables if options.columns is None else known_names(options.columns, data.levels)
        return data.select(names)
    with within_memory(data):
        options = _with_series_counts(data, options)
        if options.is_new_data:
            table, options = _load_new_data(data, options)
        else:
            table = load_table(data, options)
        return _count_table(table, options)


def _count_table(table: RawTable, options: Options) -> Counts:
    """Code a raw table, count its combinations, and then drop or label its missing values."""
    coded = _coded(table, options)
    _merge_equal_rows(coded, options)
    people_before = coded.row_counts().sum()
    settle_missing(coded, options)
    drop_unused_levels(coded, options)
    people = coded.row_counts()
    # These are the counts that scores and tests use. With sampling weights they sum to the effective size.
    weights = people
    if coded.sampling is not None:
        weights = effective(people, coded.sampling)
        coded.notes.append(_weighting_note(str(options.sampling_weights), people.sum(), weights.sum()))
    _issue_warnings(coded.notes)
    return Counts(
        levels=coded.levels,
        codes=coded.codes,
        weights=weights,
        name=table.name,
        notes=tuple(coded.notes),
        dropped=float(people_before - people.sum()),
        codebook=_codebook(table, coded, options),
        people=None if coded.sampling is None else people,
    )


def _merge_equal_rows(coded: CodedTable, options: Options) -> None:
    """Leave one row for each combination of codes, and for each sampling weight."""
    sizes = coded.sizes_with_missing()
    columns = list(coded.codes.values())
    if coded.sampling is None:
        columns, coded.weights = tally(columns, sizes, coded.weights)
    else:
        columns, coded.weights, coded.sampling = tally_weighted(columns, sizes, coded.weights, coded.sampling)
        if not len(coded.weights):
            raise AldagError(f"All the sampling weights in {options.sampling_weights!r} are 0.")
    coded.codes = dict(zip(coded.codes, columns))


def _codebook(table: RawTable, coded: CodedTable, options: Options) -> Codebook:
    """Return the codebook, which says how to read new rows as these were read.

    A count table from an exported notebook carries the codebook of its raw data. That one is kept, since
    new rows will look like the raw data. The present options only add to its entries for single columns.
    """
    inherited = table.codebook
    reading = _options_for_new_data(table, coded, options)
    if inherited.reading:
        reading.pop("sampling_weights", None)  # The raw data do not have the count table's column.
    for option, earlier in inherited.reading.items():
        if isinstance(earlier, Mapping):
            reading[option] = {**earlier, **reading.get(option, {})}
        else:
            reading[option] = earlier
    not_recoded = {name for name in coded.levels if name not in options.recode}
    ordered = {name: size for name, size in inherited.ordered.items() if name in not_recoded}
    return Codebook(
        reading=reading,
        ordered=ordered | coded.in_order(),
        titles=_titles(table, coded, options),
        skips={name: skip for name, skip in coded.skips.items() if {name, skip.gate} <= set(coded.levels)},
        fine=_finely_cut(coded, options) | inherited.fine.intersection(coded.levels),
    )


def _finely_cut(coded: CodedTable, options: Options) -> frozenset[str]:
    """Return the variables that were cut by bins="auto"."""
    cut = {name for note in coded.notes if note.kind == "cut" for name in note.columns} & set(coded.levels)
    return frozenset(name for name in cut if requested_bins(name, options)[0] == AUTO)


def _with_series_counts(data: Any, options: Options) -> Options:
    """Return the options with `weights` set, if the data are a series such as `value_counts` returns."""
    if isinstance(data, pd.Series) and options.weights is None and _is_series_of_counts(data):
        return replace(options, weights=_count_name(data))
    return options


def _load_new_data(data: Any, options: Options) -> tuple[RawTable, Options]:
    """Return new data and its options. If it lacks the column of sampling weights, it is read unweighted."""
    try:
        table = load_table(data, options)
        if options.sampling_weights is None or options.sampling_weights in table.columns:
            return table, options
    except AldagError as error:
        is_about_weights = error.note.columns == (options.sampling_weights,)
        if not is_about_weights:
            raise
    options = replace(options, sampling_weights=None)
    return load_table(data, options), options


def _coded(table: RawTable, options: Options) -> CodedTable:
    """Return the table as level codes, with a warning if its counts or weights seem to be mistaken."""
    coded = code_table(table, options)
    if options.weights is not None:
        drop_subtotals(coded)
        coded.notes += weight_doubts(table, coded, options)
    elif options.columns is None:
        coded.notes += count_doubts(table, coded)
    return coded


def _weighting_note(name: str, people: float, size: float) -> Note:
    text = (
        f"Weighted by {name!r}: the {counted(people, 'respondent')} count as {size:,.0f} in scores, tests "
        "and intervals, and in the rows of statements and cells. Clusters and strata are not allowed for."
    )
    return Note("weighted", text, warn=False)


def _titles(table: RawTable, coded: CodedTable, options: Options) -> dict[str, str]:
    """Return the question behind each variable, where it says more than the name."""
    titles = {name: str(options.titles.get(name, table.columns[name].title)) for name in coded.levels}
    return {name: title for name, title in titles.items() if title and title != name}


def _options_for_new_data(table: RawTable, coded: CodedTable, options: Options) -> dict[str, Any]:
    """Return the options that read new rows as these were read, in JSON's types."""
    without_recode = replace(options, recode={})
    na_values = {}
    for name in (*coded.levels, *options.where, *options.split):
        if codes := without_recode.missing_codes(name):
            na_values[name] = _as_levels(codes)
    reading = {
        "na_values": na_values,
        "recode": {name: _changes_as_levels(changes) for name, changes in options.recode.items()},
        "bins": coded.breaks,
        "where": {name: _as_levels(kept) for name, kept in options.where.items()},
        "rename": dict(table.renames or {}),
        **{name: getattr(options, name) for name, declared in DATA_OPTIONS.items() if declared.is_saved},
    }
    return {name: value for name, value in reading.items() if value}


def _as_levels(values: Any) -> list[Level]:
    return [as_level(value) for value in as_list(values)]


def _changes_as_levels(changes: Mapping[Any, Any]) -> dict[str, Level | None]:
    return {str(as_level(old)): None if new is None else as_level(new) for old, new in changes.items()}


def tidy_frame(source: Any, given: Mapping[str, Any]) -> pd.DataFrame:
    """Return a frame of categoricals. Incomplete rows stay, unless the option `missing` is given."""
    options = _with_series_counts(source, Options.of(given))
    table = load_table(source, options)
    options = _with_evident_counts(table, options)
    coded = _coded(table, options)
    # Given `levels` may include "(missing)", and the missing values then get that level.
    if "missing" in given or "levels" in given:
        settle_missing(coded, options, keep_rows="missing" not in given)
    frame = pd.DataFrame(_frame_columns(coded, options))
    _issue_warnings(coded.notes)
    codebook = Codebook(titles=_titles(table, coded, options), skips=coded.skips)
    frame.attrs[ATTRS_KEY] = _attrs(table.name, coded.notes, codebook)
    return frame


def _with_evident_counts(table: RawTable, options: Options) -> Options:
    """Return the options with `weights` set, if exactly one column looks like a count column.

    Nothing changes if the user has given `weights` or `columns`, or if the rows have been counted already.
    """
    if options.weights is not None or options.columns is not None or table.weights is not None:
        return options
    count_columns = [name for name, column in table.columns.items() if holds_counts(column)]
    if len(count_columns) == 1 and len(table.columns) > 1:
        return replace(options, weights=count_columns[0])
    return options


def _frame_columns(coded: CodedTable, options: Options) -> dict[str, Any]:
    """Return a categorical for each variable, and then any counts and sampling weights."""
    columns: dict[str, Any] = {
        name: categorical(codes, coded.levels[name], ordered=name in coded.ordered)
        for name, codes in coded.pandas_codes().items()
    }
    if coded.weights is not None:
        count_name = free_name("count", coded.levels) if options.weights is None else str(options.weights)
        columns[count_name] = whole_if_possible(coded.weights)
    if coded.sampling is not None:
        columns[str(options.sampling_weights)] = whole_if_possible(coded.sampling)
    return columns


def _attrs(name: str, notes: Iterable[Note], codebook: Codebook) -> dict[str, Any]:
    """Return what a frame remembers of its data, in JSON's types, since pandas writes it to Parquet."""
    parts = {"name": name, "notes": list(map(as_record, notes)), **codebook.as_record()}
    return {key: part for key, part in parts.items() if part or key == "name"}


def code_rows(data: Any, **given: Any) -> dict[str, Ints]:
    """Return each row's codes among the given `levels`, with -1 where a value is missing."""
    options = Options.of(given)
    coded = code_table(load_table(data, options), options)
    settle_missing(coded, options, keep_rows=True)
    return coded.pandas_codes()


def count_frame(counts: Counts) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return a count table as a frame, and the options that name its columns of counts and weights."""
    frame = pd.DataFrame(
        {
            name: categorical(counts.codes[name], counts.levels[name], name in counts.codebook.ordered)
            for name in counts.levels
        }
    )
    options = {"weights": free_name("count", counts.levels)}
    frame[options["weights"]] = counts.unweighted().weights
    if counts.people is not None:
        options["sampling_weights"] = free_name("weight", counts.levels)
        frame[options["sampling_weights"]] = counts.weights / counts.people
    frame.attrs[ATTRS_KEY] = _attrs(counts.name, (), counts.codebook)
    return frame, options


def _is_series_of_counts(series: pd.Series[Any]) -> bool:
    """Return whether a series holds numbers under a named index, as one from `value_counts` does."""
    return series.dtype.kind in "iuf" and None not in series.index.names


def _count_name(series: pd.Series[Any]) -> str:
    return free_name("count" if series.name is None else str(series.name), series.index.names)


def free_name(name: str, taken: Any) -> str:
    """Return the name with as many underscores after it as make it differ from those that are taken."""
    while name in taken:
        name += "_"
    return name


def load_table(data: Any, options: Options) -> RawTable:
    """Return the columns of a path or a frame, as the options name and shape them."""
    table = _raw_table(data, options)
    # A library such as Polars hands over rows that it has counted, with the option `split` applied already.
    is_counted = table.weights is not None
    if not is_counted:
        table = with_named_non_answers(table, options)
        table = with_split_answers(table, options)
    table = with_plain_numbers(table, options)
    return with_tick_boxes(table, options)


def _raw_table(data: Any, options: Options) -> RawTable:
    """Return the renamed columns of any kind of data."""
    if isinstance(data, RawTable):
        return renamed(data, options)
    if isinstance(data, str | os.PathLike):
        return renamed(read_file(data, options), options)
    if isinstance(data, pd.Series):
        data = data.rename(_count_name(data)).reset_index() if _is_series_of_counts(data) else data.to_frame()
    if isinstance(data, Mapping):
        data = pd.DataFrame(dict(data))
    if isinstance(data, pd.DataFrame):
        return from_pandas(data, options)
    from .reading.engines import from_engine  # It imports narwhals, which is slow.

    return from_engine(data, options)


def _issue_warnings(notes: list[Note]) -> None:
    for note in notes:
        if note.warn:
            warn(note)
