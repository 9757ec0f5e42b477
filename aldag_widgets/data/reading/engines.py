"""Reading Polars, Arrow, DuckDB, Dask and Spark frames.

Such a library is called an *engine* here. It counts the rows itself, and only the counts come back.

Nothing is decided here. Splits, filters and cuts are planned on a column's distinct values, by the code that
plans them for pandas, and the engine carries the plan out on the rows.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd

from ...common.arrays import Bools, Floats
from ...common.errors import AldagError
from ...common.notes import Note
from ..coding import cuts
from ..coding.columns import code_column
from ..coding.recoding import kept_values
from ..coding.several_answers import NO, YES, check_split_names, several_answers_note, split_column
from ..coding.table import filter_note
from ..coding.ticks import as_tick_box
from ..coding.unusable import NotCategorical, check_not_text, left_out
from ..levels import NOT_CHOSEN, as_level
from ..options import Options, as_list
from ..raw import (
    PlannedCut,
    RawColumn,
    RawTable,
    as_typed,
    changed_names,
    column_names,
    from_series,
    new_names,
    wanted_columns,
)
from . import profiles
from .profiles import LINES, VALUE, WEIGHT, first_row, has_rows

_HEAD_ROWS = 10_000  # This many rows tell whether a text column may be free text.
_HEAD_VALUES = 2000  # It may be if they hold more distinct values than this.


def from_engine(native: Any, options: Options) -> RawTable:
    """Return the count table of an engine's frame."""
    query = _Query(native, options)
    query.split_answers()
    names = wanted_columns(list(query.keys), options)
    query.weigh_rows()
    notes: list[Note] = []
    usable = []
    for name in names:
        try:
            query.plan(name, has_others=len(names) > 1, notes=notes)
            usable.append(name)
        except NotCategorical as reason:
            notes.append(left_out(name, reason, options))
    if not usable:
        return RawTable({}, notes=notes, weights=np.zeros(0))
    if options.sampling_weights is not None:
        usable.append(options.sampling_weights)
    if options.where:
        notes.append(filter_note(options))
    return replace(query.counted(usable), notes=notes)


class _Query:
    """A lazy frame on its way to being counted.

    Its columns are called c0, c1 and so on, so that no name needs quoting. `keys` maps the real names to
    these.
    """

    def __init__(self, native: Any, options: Options) -> None:
        self._options = options
        self._frame, schema = _by_position(native)
        names = new_names(dict.fromkeys(schema, ""), options)
        self._renames = changed_names(names)
        self.keys = {name: f"c{position}" for position, name in enumerate(names.values())}
        self._types = dict(zip(self.keys, schema.values()))
        self._sums = [nw.len().alias(WEIGHT)]
        self._cut: dict[str, RawColumn] = {}  # The value that each code of a cut column stands for.

    def split_answers(self) -> None:
        """Put yes/no columns in the place of each column in `split`."""
        check_split_names(list(self.keys), self._options)
        keys = []
        for name, key in self.keys.items():
            if name not in self._options.split:
                keys.append((name, key))
                continue
            values, column = self._distinct_values(name)
            for number, part in enumerate(split_column(column, self._options)):
                is_yes = self._among(name, values, part.codes == 1)
                is_no = self._among(name, values, part.codes == 0)
                answer = nw.when(is_yes).then(nw.lit(YES)).otherwise(nw.when(is_no).then(nw.lit(NO)))
                self._frame = self._frame.with_columns(answer.alias(f"{key}_{number}"))
                self._types[part.name] = nw.String()
                keys.append((part.name, f"{key}_{number}"))
        column_names(name for name, _ in keys)  # This refuses a part that has the name of another column.
        self.keys = dict(keys)

    def weigh_rows(self) -> None:
        """Give each row its count. A row that `where` drops counts 0, so that its values are still known."""
        options = self._options
        filters = [self._kept_rows(name) for name in options.where if name in self.keys]
        is_kept = filters[0] if filters else None
        for other in filters[1:]:
            is_kept &= other
        for name in (options.weights, options.sampling_weights):
            if name is not None:
                self._check_weights(str(name), is_kept)
        if options.weights is None and is_kept is None:
            return
        weight = nw.lit(1.0) if options.weights is None else self._number(str(options.weights))
        line = nw.lit(1.0)
        if is_kept is not None:
            weight = nw.when(is_kept).then(weight).otherwise(0.0)
            line = nw.when(is_kept).then(line).otherwise(0.0)
        self._frame = self._frame.with_columns(weight.alias(WEIGHT), line.alias(LINES))
        self._sums = [nw.col(WEIGHT).sum(), nw.col(LINES).sum()]

    def plan(self, name: str, has_others: bool, notes: list[Note]) -> None:
        """Prepare a column for counting, and cut it if it is a number that needs cutting.

        Raise `NotCategorical` for a column such as an identifier, whose counts would be as long as the data.
        """
        dtype = self._types[name]
        if dtype.is_nested():
            raise NotCategorical("it holds lists or records")
        may_be_unique = has_others and self._options.weights is not None
        if dtype.is_numeric():
            self._plan_numbers(name, may_be_unique)
        elif name not in self._options.levels and dtype not in (nw.Enum, nw.Boolean):
            self._check_text(name, may_be_unique, notes)

    def counted(self, names: list[str]) -> RawTable:
        """Run the query, and return the combinations of these columns that have any weight."""
        groups = self._frame.group_by(*(self.keys[name] for name in names)).agg(*self._sums).collect()
        weights, lines = _weights_and_lines(groups)
        has_weight = weights > 0
        columns = {}
        for name in names:
            series = groups[self.keys[name]]
            if name in self._cut:
                column = replace(self._cut[name], codes=series.to_numpy().astype(np.intp))
            else:
                column = _column(name, series, self._types[name])
            columns[name] = replace(column, codes=column.codes[has_weight])
        return RawTable(columns, weights=weights[has_weight], renames=self._renames, lines=lines[has_weight])

    def _number(self, name: str) -> Any:
        return nw.col(self.keys[name]).cast(nw.Float64)

    def _comparable(self, name: str) -> Any:
        """Return a column in a type that every engine can compare with Python's values."""
        dtype = self._types[name]
        if dtype.is_numeric():
            return self._number(name)
        return nw.col(self.keys[name]) if dtype == nw.Boolean else nw.col(self.keys[name]).cast(nw.String)

    def _distinct_values(self, name: str) -> tuple[list[Any], RawColumn]:
        """Return a column's distinct values twice: as a list, and as a raw column with a row for each.

        The last value is None, which stands for the missing values.
        """
        distinct = self._frame.select(self._comparable(name)).unique().drop_nulls().collect()
        # Only NaN differs from itself.
        values = sorted(value for value in distinct[self.keys[name]].to_list() if value == value)
        if self._types[name].is_numeric():
            series = pd.Series([*self._as_typed(name, np.array(values)), None], dtype=float)
        else:
            series = pd.Series([*values, None], dtype=object)
        return [*values, None], from_series(name, series)

    def _among(self, name: str, values: list[Any], chosen: Bools) -> Any:
        """Return the condition that a row holds one of the chosen values.

        `values` is the list from `_distinct_values`, and `chosen` is a mask over it.
        """
        value = self._comparable(name)
        is_blank = value.is_null()
        if self._types[name].is_numeric():
            is_blank |= value.is_nan().fill_null(False)
            # A range may hold millions of values, so each run of neighbours is named by its ends.
            edges = np.flatnonzero(np.diff(np.concatenate([[0], chosen[:-1], [0]]))).reshape(-1, 2)
            tests = [(value >= values[first]) & (value <= values[after - 1]) for first, after in edges]
        else:
            picked = list(itertools.compress(values[:-1], chosen))
            tests = [value.is_in(picked)] if picked else []
        never = is_blank & ~is_blank
        condition = is_blank if chosen[-1] else never
        for test in tests:
            condition |= ~is_blank & test.fill_null(False)
        return condition

    def _kept_rows(self, name: str) -> Any:
        """Return the condition that `where` puts on one column."""
        values, column = self._distinct_values(name)
        if NOT_CHOSEN in as_list(self._options.where[name]):
            column = as_tick_box(column, None, self._options) or column
        is_kept = column.by_row(kept_values(column, self._options), if_missing=False)
        return self._among(name, values, is_kept)

    def _check_weights(self, name: str, is_kept: Any) -> None:
        """Refuse a column of weights unless it holds a number of at least 0 in every row that is kept."""
        if self._types[name].is_numeric():
            weight = self._number(name)
            is_bad = weight.is_null() | ~weight.is_finite() | (weight < 0)
            if is_kept is not None:
                is_bad &= is_kept
            if not has_rows(self._frame.filter(is_bad)):
                return
        raise AldagError(f"The weights in {name!r} must be numbers of at least 0, and none may be missing.")

    def _groups(self, value: Any) -> Any:
        """Return a lazy frame with a row for each value of a column, and its weight."""
        return self._frame.with_columns(value.alias(VALUE)).group_by(VALUE).agg(*self._sums)

    def _check_text(self, name: str, may_be_unique: bool, notes: list[Note]) -> None:
        """Raise `NotCategorical` for a column of free text or identifiers, before it is grouped by."""
        key = self.keys[name]
        head = self._frame.head(_HEAD_ROWS).select(key).collect()[key]
        if head.n_unique() <= _HEAD_VALUES:
            return
        groups = self._groups(nw.col(key))
        fetched = groups.head(profiles.MOST_VALUES + 1).collect()
        column = _column(name, fetched[VALUE], self._types[name])
        weights, lines = _weights_and_lines(fetched)
        try:
            if len(fetched) > profiles.MOST_VALUES:
                sizes = first_row(groups.drop_nulls(VALUE), distinct=nw.len(), rows=nw.col(WEIGHT).sum())
                check_not_text(sizes["distinct"], sizes["rows"])
            is_unique = may_be_unique and lines.max() == 1
            code_column(column, column.totals(weights), self._options, is_unique, weights.sum())
        except NotCategorical:
            if advice := several_answers_note(column, self._options):
                notes.append(advice)
            raise

    def _plan_numbers(self, name: str, may_be_unique: bool) -> None:
        """Plan the cut of a numeric column on its profile and carry it out, if it is to be cut."""
        options = self._options
        bins, asked = cuts.requested_bins(name, options)
        if bins is None:
            return
        groups = self._groups(self._number(name))
        fetched = groups.head(profiles.MOST_VALUES + 1).collect()
        if len(fetched) <= cuts.MANY_VALUES and not asked:
            return
        values = np.array(fetched[VALUE].to_list(), dtype=float)
        weights, lines = _weights_and_lines(fetched)
        is_unique = may_be_unique and lines[~np.isnan(values)].max(initial=0) == 1
        named = {self._as_held(name, number): number for number in profiles.named_numbers(name, options)}
        if len(fetched) > profiles.MOST_VALUES:
            values, weights = profiles.summary(groups, name, named, is_unique, options)
            is_unique = False
        if not weights.any():
            return
        profile = from_series(name, pd.Series(self._as_typed(name, values)))
        coding = code_column(profile, profile.totals(weights), options, is_unique, weights.sum())
        if coding.is_cut and coding.breaks:
            present = {held: typed for held, typed in named.items() if held in values}
            self._carry_out(name, PlannedCut(coding.breaks, coding.notes), present)

    def _carry_out(self, name: str, cut: PlannedCut, named: dict[float, float]) -> None:
        """Replace each number of a column by the code of its interval.

        A number that `na_values` or `recode` names gets a code of its own. `named` maps such numbers, as the
        engine holds them, to the numbers as they were typed.
        """
        value = self._number(name)
        code = (value > self._threshold(name, cut.breaks[0])).cast(nw.Int32)
        for edge in cut.breaks[1:]:  # Dask cannot align the result of sum_horizontal.
            code += (value > self._threshold(name, edge)).cast(nw.Int32)
        stand_ins = [math.nextafter(edge, -math.inf) for edge in cut.breaks]
        stand_ins.append(math.nextafter(cut.breaks[-1], math.inf))
        for held, typed in named.items():
            code = nw.when(value == held).then(nw.lit(len(stand_ins), nw.Int32)).otherwise(code)
            stand_ins.append(typed)
        code = nw.when(~value.is_null() & ~value.is_nan()).then(code).otherwise(-1)
        self._frame = self._frame.with_columns(code.alias(self.keys[name]))
        self._cut[name] = RawColumn(name, np.zeros(0, dtype=np.intp), np.array(stand_ins), cut=cut)

    # In single precision, the number that was typed as 4.3 is held as 4.300000190734863.

    def _as_typed(self, name: str, held: Floats) -> Floats:
        return as_typed(held) if self._types[name] == nw.Float32 else held

    def _as_held(self, name: str, typed: float) -> float:
        return float(np.float32(typed)) if self._types[name] == nw.Float32 else typed

    def _threshold(self, name: str, edge: float) -> float:
        """Return the largest number, as the engine holds it, that does not lie above a break."""
        held = self._as_held(name, edge)
        if self._as_typed(name, np.array([held]))[0] > edge:
            return float(np.nextafter(np.float32(held), np.float32(-np.inf)))
        return held


def _weights_and_lines(groups: Any) -> tuple[Floats, Floats]:
    """Return the weight of each group, and the number of the table's lines in it."""
    weights = groups[WEIGHT].cast(nw.Float64).to_numpy().astype(float)
    if LINES not in groups.columns:
        return weights, weights
    return weights, groups[LINES].to_numpy().astype(float)


def _by_position(native: Any) -> tuple[Any, dict[str, Any]]:
    """Return a lazy frame with the columns c0, c1 and so on, and their types by their real names."""
    if hasattr(native, "unify_dictionaries"):  # Arrow groups only chunks that share a dictionary.
        native = native.unify_dictionaries()
    names = None
    if hasattr(native, "toDF"):  # Spark reads a dot in a name as a field of a record.
        names = list(native.columns)
        native = native.toDF(*(f"c{position}" for position in range(len(names))))
    try:
        frame = nw.from_native(native).lazy()
    except (TypeError, AttributeError):
        raise AldagError(
            "Expected a file path or a data frame (pandas, Polars, Arrow, DuckDB, Dask or Spark), "
            f"not {type(native).__name__}."
        ) from None
    schema = frame.collect_schema()
    frame = frame.rename({name: f"c{position}" for position, name in enumerate(schema.names())})
    return frame, dict(zip(column_names(names or schema.names()), schema.dtypes()))


def _column(name: str, series: Any, dtype: Any) -> RawColumn:
    """Return a column that the engine has handed over."""
    values = [None if isinstance(value, float) and math.isnan(value) else value for value in series.to_list()]
    if dtype == nw.Float32:
        values = [None if value is None else as_level(np.float32(value)) for value in values]
    # In Polars only an Enum has deliberate categories.
    is_polars = series.implementation.is_polars()
    ordered = dtype == nw.Enum if is_polars else bool(nw.is_ordered_categorical(series))
    if dtype == nw.Enum:
        order = list(dtype.categories)
    elif values and series.dtype == nw.Categorical and not is_polars:
        order = series.cat.get_categories().to_list()
    else:
        return from_series(name, pd.Series(values, dtype=float if dtype.is_float() else object))
    return from_series(name, pd.Series(pd.Categorical(values, categories=order, ordered=ordered)))
