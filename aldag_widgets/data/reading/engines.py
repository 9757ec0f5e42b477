"""Polars, Arrow, DuckDB, Dask and Spark frames. The engine counts; only counts come back."""

from __future__ import annotations

import math
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd

from ...common.errors import AldagError
from ..coding import cuts
from ..coding.numeric import cut_note
from ..coding.recoding import kept_values
from ..coding.table import filter_note
from ..coding.unusable import NotCategorical, check_not_identifier, check_not_text, left_out
from ..intervals import interval_labels
from ..levels import as_level
from ..options import Options
from ..raw import RawColumn, RawTable, column_names, from_series, new_names, objects, wanted_columns

_BUCKETS = 1024
_COUNT, _EACH = "count", "each"
_PROFILE_ROWS = 10_000


def from_engine(native: Any, options: Options) -> RawTable:
    frame, schema = _by_position(native)
    titles = new_names(dict.fromkeys(schema, ""), options)
    keys = {name: f"c{position}" for position, name in enumerate(titles.values())}
    schema, names = dict(zip(keys, schema.values())), wanted_columns(list(keys), options)
    for name in options.where.keys() & keys.keys():
        frame = _filtered(frame, name, keys[name], schema[name], options)
    weights, sampling = (
        None if name is None else str(name) for name in (options.weights, options.sampling_weights)
    )
    extra = {keys[name]: alias for name, alias in ((weights, _COUNT), (sampling, _EACH)) if name is not None}
    keys = {name: keys[name] for name in names}
    frame = frame.rename(extra).select(*keys.values(), *extra.values())
    for given, alias in ((weights, _COUNT), (sampling, _EACH)):
        frame = frame if given is None else _weighted(frame, given, alias, schema[given].is_numeric())
    total = nw.len().alias(_COUNT) if weights is None else nw.col(_COUNT).sum()

    notes, labels = [], {}
    for name, key in list(keys.items()):
        try:
            if schema[name].is_nested():
                raise NotCategorical("it holds lists or records")
            if schema[name].is_numeric():
                breaks = _breaks(frame, name, key, total, options, len(names) > 1)
                if breaks is not None:
                    frame = frame.with_columns(_interval(name, key, breaks, options).alias(key))
                    labels[name] = interval_labels(breaks)
                    notes.append(cut_note(name, cuts.requested_bins(name, options)[0], breaks))
            elif name not in options.levels and schema[name] not in (nw.Enum, nw.Boolean):
                _check_text(frame, key, total)
        except NotCategorical as reason:
            notes.append(left_out(name, reason, options))
            del keys[name]
    if not keys:
        return RawTable({}, notes=notes, weights=np.zeros(0))
    keys |= {} if sampling is None else {sampling: _EACH}
    lines_key = _COUNT if weights is None else "lines"  # Dask refuses the same aggregate twice
    sums = [total] if weights is None else [total, nw.len().alias(lines_key)]
    counted = frame.group_by(*keys.values()).agg(*sums).collect()
    columns = {
        name: _column(name, counted[key], schema[name], labels.get(name)) for name, key in keys.items()
    }
    counts, lines = (counted[key].cast(nw.Float64).to_numpy().astype(float) for key in (_COUNT, lines_key))
    notes += [filter_note(options)] if options.where else []
    return RawTable(
        columns, "", notes, counts, renames={k: v for k, v in titles.items() if k != v}, lines=lines
    )


def _by_position(native: Any) -> tuple[Any, dict[str, Any]]:
    """A lazy frame with columns c0, c1, ..., so that no name needs quoting, and their types by name."""
    if hasattr(native, "unify_dictionaries"):  # Arrow groups only chunks that share a dictionary
        native = native.unify_dictionaries()
    names = None
    if hasattr(native, "toDF"):  # Spark reads a dot in a name as a field of a record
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


def _filtered(frame: Any, name: str, key: str, dtype: Any, options: Options) -> Any:
    value = nw.col(key) if dtype.is_numeric() or dtype == nw.Boolean else nw.col(key).cast(nw.String)
    values = frame.select(value).unique().drop_nulls().collect()[key].to_list()
    kept = kept_values(RawColumn(name, np.arange(len(values)), objects(values)), options)
    return frame.filter(
        value.is_in([x for x, keep in zip(values, kept) if keep] or values[:1]) & nw.lit(bool(kept.any()))
    )


def _weighted(frame: Any, name: str, key: str, numeric: bool) -> Any:
    weight = nw.col(key)
    frame = frame.with_columns(weight.cast(nw.Float64)) if numeric else frame
    if (
        not numeric
        or _one_row(frame.filter(weight.is_null() | ~weight.is_finite() | (weight < 0)), n=nw.len())["n"]
    ):
        raise AldagError(f"The weights in {name!r} must be numbers of at least 0, and none may be missing.")
    return frame.filter(weight > 0)


def _one_row(frame: Any, **expressions: Any) -> dict[str, Any]:
    return dict(frame.select(**expressions).collect().rows(named=True)[0])


def _check_text(frame: Any, key: str, total: Any) -> None:
    """Keep free text out of the group-by, which would otherwise return every row."""
    head = frame.head(_PROFILE_ROWS).select(key).collect()[key]
    if head.n_unique() > _PROFILE_ROWS / 5:
        groups = frame.select(key, *({_COUNT} & set(frame.collect_schema()))).group_by(key).agg(total)
        found = _one_row(groups.drop_nulls(key), distinct=nw.len(), rows=nw.col(_COUNT).sum())
        check_not_text(found["distinct"], found["rows"])


def _present(name: str, key: str, options: Options) -> Any:
    """True where a numeric column holds a value."""
    value = nw.col(key).cast(nw.Float64)
    codes = pd.to_numeric(pd.Series(options.missing_codes(name), dtype=object), errors="coerce").dropna()
    present = ~value.is_null() & ~value.is_nan()
    for code in codes:
        present &= value != float(code)
    return present


def _breaks(
    frame: Any, name: str, key: str, total: Any, options: Options, several: bool
) -> list[float] | None:
    """The breaks that the same column would get in pandas; None if it is not to be cut."""
    bins, asked = cuts.requested_bins(name, options)
    if not isinstance(bins, int | str):
        return None if bins is None else list(bins)
    value = nw.col(key)
    frame = frame.filter(_present(name, key, options)).with_columns(value.cast(nw.Float64))
    groups = frame.filter(value.is_finite()).group_by(key).agg(total)
    found = _one_row(groups, distinct=nw.len(), rows=nw.col(_COUNT).sum(), low=value.min(), high=value.max())
    if found["distinct"] <= (0 if asked else cuts.MANY_VALUES):
        return None
    if not asked:
        fractions = _one_row(groups.filter(value != value.round(0)), n=nw.len())["n"]
        span = None if fractions else found["high"] - found["low"]
        lines = _one_row(frame, n=nw.len())["n"] if several and options.weights is not None else None
        rows = found["distinct"] if found["distinct"] == lines else float(found["rows"])
        check_not_identifier(name, found["distinct"], rows, span)
    buckets = _histogram(groups, key, found["low"], found["high"])
    while True:  # zoom in until each quantile and its neighbours are single values
        at = cuts.needed_positions(np.array([bucket[2] for bucket in buckets]), bins)
        wide = [
            i
            for i in sorted({*at, *np.maximum(at - 1, 0), *np.minimum(at + 1, len(buckets) - 1)})
            if buckets[i][0] < buckets[i][1]
        ]
        if not wide:
            break
        for i in reversed(wide):
            buckets[i : i + 1] = _histogram(groups, key, *buckets[i][:2])
    lows, highs, totals = map(np.array, zip(*buckets))
    lows[-1] = highs[-1]  # No break may reach the largest value.
    return cuts.breaks_for(lows, totals, bins)


def _histogram(groups: Any, key: str, low: float, high: float) -> list[tuple[float, float, float]]:
    """The least value, greatest value and weight in each occupied bucket between two bounds."""
    value = nw.col(key)
    bucket = ((value - low) / ((high - low) or 1.0) * _BUCKETS).round(0).alias("bucket")
    inside = groups.filter((value >= low) & (value <= high)).with_columns(bucket)
    found = inside.group_by("bucket").agg(low=value.min(), high=value.max(), total=nw.col(_COUNT).sum())
    return sorted(tuple(map(float, row)) for row in found.select("low", "high", "total").collect().rows())  # type: ignore[misc]


def _interval(name: str, key: str, breaks: list[float], options: Options) -> Any:
    value = nw.col(key).cast(nw.Float64)
    code = (value > breaks[0]).cast(nw.Int32)
    for edge in breaks[1:]:  # Dask cannot align the result of sum_horizontal
        code += (value > edge).cast(nw.Int32)
    return nw.when(_present(name, key, options)).then(code).otherwise(-1)


def _column(name: str, series: Any, dtype: Any, intervals: list[str] | None) -> RawColumn:
    if intervals is not None:
        return RawColumn(name, series.to_numpy().astype(np.intp), objects(intervals), declared=True, cut=True)
    values = [None if isinstance(v, float) and math.isnan(v) else v for v in series.to_list()]
    if dtype == nw.Float32:
        values = [None if value is None else as_level(np.float32(value)) for value in values]
    ordered = (
        dtype == nw.Enum if series.implementation.is_polars() else bool(nw.is_ordered_categorical(series))
    )
    if dtype == nw.Enum:
        order = list(dtype.categories)
    elif values and series.dtype == nw.Categorical and not series.implementation.is_polars():
        order = series.cat.get_categories().to_list()
    else:
        return from_series(name, pd.Series(values, dtype=float if dtype.is_float() else object))
    return from_series(name, pd.Series(pd.Categorical(values, categories=order, ordered=ordered)))
