"""Any data to a count table, or to a frame of categoricals."""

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
from .coding.count_tables import count_doubts, drop_subtotals, holds_counts, weight_doubts
from .coding.cuts import requested_bins
from .coding.missing import settle_missing
from .coding.recoding import with_named_non_answers
from .coding.several_answers import with_split_answers
from .coding.table import Coded, code_table, drop_unused
from .coding.ticks import with_tick_boxes
from .counts import Counts, categorical, effective, tally, tally_weighted
from .levels import as_level, known_names
from .options import AUTO, DATA_OPTIONS, Options, as_list
from .raw import ATTRS_KEY, RawTable, from_pandas, renamed
from .reading.files import read_file, with_plain_numbers, within_memory


def count(data: Any, order: Any = None, **options: Any) -> Counts:
    """Count `data`, a path or a frame. `order` selects and orders the columns."""
    if order is not None:
        if options.get("columns") is not None:
            raise clash("A list as {} selects the columns, so leave {} out.", "order", "columns")
        options["columns"] = order
    chosen = Options.of(options)
    if isinstance(data, Counts):
        names = data.variables if chosen.columns is None else known_names(chosen.columns, data.levels)
        return data.select(names)
    with within_memory(data):
        return _counted(data, _with_series_counts(data, chosen))


def _counted(data: Any, chosen: Options) -> Counts:
    table, chosen = _load_again(data, chosen) if chosen.again else (load_table(data, chosen), chosen)
    coded = _coded(table, chosen)
    sizes, columns = [len(levels) + 1 for levels in coded.levels.values()], list(coded.codes.values())
    if coded.sampling is None:
        columns, coded.weights = tally(columns, sizes, coded.weights)
    else:
        columns, coded.weights, coded.sampling = tally_weighted(columns, sizes, coded.weights, coded.sampling)
        if not len(coded.weights):
            raise AldagError(f"All the sampling weights in {chosen.sampling_weights!r} are 0.")
    coded.codes, total = dict(zip(coded.codes, columns)), coded.weights.sum()
    settle_missing(coded, chosen)
    drop_unused(coded, chosen)
    people = weights = coded.weights
    if coded.sampling is not None:
        weights = effective(people, coded.sampling)
        coded.notes.append(_weighting_note(str(chosen.sampling_weights), people.sum(), weights.sum()))
    return Counts(
        levels=coded.levels,
        codes=coded.codes,
        weights=weights,
        name=table.name,
        notes=_report(coded.notes),
        dropped=float(total - people.sum()),
        codebook=_codebook(table, coded, chosen),
        people=None if coded.sampling is None else people,
    )


def _codebook(table: RawTable, coded: Coded, options: Options) -> Codebook:
    """Return the codebook. An exported count table brings one, to which the present options add."""
    inherited = table.codebook
    reading = _for_new_data(table, coded, options)
    if inherited.reading:
        reading.pop("sampling_weights", None)  # That is the count table's column, and not the raw data's.
    for option, earlier in inherited.reading.items():
        reading[option] = {**earlier, **reading.get(option, {})} if isinstance(earlier, Mapping) else earlier
    as_counted = {name for name in coded.levels if name not in options.recode}
    ordered = {name: size for name, size in inherited.ordered.items() if name in as_counted}
    return Codebook(
        reading=reading,
        ordered=ordered | coded.in_order(),
        titles=_titles(table, coded, options),
        skips={name: skip for name, skip in coded.skips.items() if {name, skip.gate} <= set(coded.levels)},
        fine=_finely_cut(coded, options) | inherited.fine.intersection(coded.levels),
    )


def _finely_cut(coded: Coded, options: Options) -> frozenset[str]:
    cut = {name for note in coded.notes if note.kind == "cut" for name in note.columns} & set(coded.levels)
    return frozenset(name for name in cut if requested_bins(name, options)[0] == AUTO)


def _with_series_counts(data: Any, options: Options) -> Options:
    of_counts = isinstance(data, pd.Series) and options.weights is None and _holds_counts(data)
    return replace(options, weights=_count_name(data)) if of_counts else options


def _load_again(data: Any, options: Options) -> tuple[RawTable, Options]:
    """New data is weighted as the tree's own was, if it has that column."""
    try:
        table = load_table(data, options)
        if options.sampling_weights is None or options.sampling_weights in table.columns:
            return table, options
    except AldagError as error:
        if error.note.columns != (options.sampling_weights,):
            raise
    options = replace(options, sampling_weights=None)
    return load_table(data, options), options


def _coded(table: RawTable, options: Options) -> Coded:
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


def _titles(table: RawTable, coded: Coded, options: Options) -> dict[str, str]:
    titles = {name: str(options.titles.get(name, table.columns[name].title)) for name in coded.levels}
    return {name: title for name, title in titles.items() if title and title != name}


def _for_new_data(table: RawTable, coded: Coded, options: Options) -> dict[str, Any]:
    """Of JSON's types only."""
    gaps = {
        name: replace(options, recode={}).missing_codes(name)
        for name in (*coded.levels, *options.where, *options.split)
    }
    reading = {
        "na_values": {name: list(map(as_level, codes)) for name, codes in gaps.items() if codes},
        "recode": {
            name: {str(as_level(old)): None if new is None else as_level(new) for old, new in changes.items()}
            for name, changes in options.recode.items()
        },
        "bins": coded.breaks,
        "where": {name: list(map(as_level, as_list(kept))) for name, kept in options.where.items()},
        "rename": dict(table.renames or {}),
        **{name: getattr(options, name) for name, declared in DATA_OPTIONS.items() if declared.is_saved},
    }
    return {name: value for name, value in reading.items() if value}


def tidy_frame(source: Any, options: Mapping[str, Any]) -> pd.DataFrame:
    """A frame of categoricals. Incomplete rows stay, unless `options` says what is to become of them."""
    chosen = _with_series_counts(source, Options.of(options))
    table = load_table(source, chosen)
    likely = [name for name, column in table.columns.items() if holds_counts(column)]
    unasked = chosen.weights is None and chosen.columns is None and table.weights is None
    if unasked and len(likely) == 1 < len(table.columns):
        chosen = replace(chosen, weights=likely[0])
    coded = _coded(table, chosen)
    if "missing" in options or "levels" in options:
        settle_missing(coded, chosen, keep_rows="missing" not in options)
    counts = free_name("count", coded.levels) if chosen.weights is None else str(chosen.weights)
    kept = {counts: coded.weights, str(chosen.sampling_weights): coded.sampling}
    frame = pd.DataFrame(
        {
            name: categorical(codes, coded.levels[name], name in coded.ordered)
            for name, codes in coded.pandas_codes().items()
        }
        | {name: whole_if_possible(values) for name, values in kept.items() if values is not None}
    )
    _report(coded.notes)
    frame.attrs[ATTRS_KEY] = _attrs(
        table.name, coded.notes, Codebook(titles=_titles(table, coded, chosen), skips=coded.skips)
    )
    return frame


def _attrs(name: str, notes: Iterable[Note], codebook: Codebook) -> dict[str, Any]:
    """Return what a frame remembers of its data, in JSON's types, since pandas writes it to Parquet."""
    parts = {"name": name, "notes": list(map(as_record, notes)), **codebook.as_record()}
    return {key: part for key, part in parts.items() if part or key == "name"}


def code_rows(data: Any, **options: Any) -> dict[str, Ints]:
    """Each row's codes among the given `levels`, -1 where a value is missing."""
    chosen = Options.of(options)
    coded = code_table(load_table(data, chosen), chosen)
    settle_missing(coded, chosen, keep_rows=True)
    return coded.pandas_codes()


def count_frame(counts: Counts) -> tuple[pd.DataFrame, dict[str, str]]:
    """A count table as a frame, and the options that name its weights."""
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


def _holds_counts(series: pd.Series[Any]) -> bool:
    """As `value_counts` and `groupby(...).size()` give it."""
    return series.dtype.kind in "iuf" and None not in series.index.names


def _count_name(series: pd.Series[Any]) -> str:
    return free_name("count" if series.name is None else str(series.name), series.index.names)


def free_name(name: str, taken: Any) -> str:
    while name in taken:
        name += "_"
    return name


def load_table(data: Any, options: Options) -> RawTable:
    """Return the columns of a path or a frame, as the options name and shape them."""
    table = _raw_table(data, options)
    if table.weights is None:  # An engine splits its columns before it counts.
        table = with_split_answers(with_named_non_answers(table, options), options)
    return with_tick_boxes(with_plain_numbers(table, options), options)


def _raw_table(data: Any, options: Options) -> RawTable:
    if isinstance(data, RawTable):
        return renamed(data, options)
    if isinstance(data, str | os.PathLike):
        return renamed(read_file(data, options), options)
    if isinstance(data, pd.Series):
        data = data.rename(_count_name(data)).reset_index() if _holds_counts(data) else data.to_frame()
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
