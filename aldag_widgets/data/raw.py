"""A table as it arrives: for each column its distinct values, and a code a row."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common.arrays import Floats, Ints
from ..common.errors import AldagError
from ..common.notes import Note, from_record
from .levels import Level, known_name, known_names
from .options import Options

COUNT_NAMES = frozenset({"count", "counts", "freq", "frequency", "n"})
ATTRS_KEY = "aldag_widgets"  # where a frame from `read_table` keeps its name and notes


@dataclass(frozen=True)
class RawColumn:
    name: str
    codes: Ints  # into `values`; -1 is missing
    values: NDArray[Any]
    declared: bool = False  # a categorical: its values and their order are deliberate
    ordered: bool = False  # its values stand in an order
    cut: bool = False  # an engine has made the intervals already

    def totals(self, weights: Floats | None) -> Floats:
        """The weight of each value."""
        totals = np.zeros(len(self.values) + 1)  # the last is for missing values
        np.add.at(totals, self.codes, 1.0 if weights is None else weights)
        return totals[:-1]


@dataclass(frozen=True)
class RawTable:
    columns: Mapping[str, RawColumn]
    name: str = ""
    notes: list[Note] = field(default_factory=list)
    weights: Floats | None = None  # when an engine has counted already
    separator: str | None = None  # of a table of typed text, whose numbers are yet to be respelled
    file: str = ""


@dataclass
class Coding:
    """The levels of a column, and the level of each raw value (-1: missing)."""

    levels: tuple[Level, ...]
    of_value: Ints
    notes: list[Note] = field(default_factory=list)


def objects(values: Iterable[Any]) -> NDArray[Any]:
    return np.fromiter(values, dtype=object)


def column_names(names: Iterable[object]) -> list[str]:
    texts = [str(name) for name in names]
    for position, text in enumerate(texts):
        if text in texts[:position]:
            raise AldagError(f"Two columns are called {text!r}. Rename or drop one of them.")
    return texts


def wanted_columns(available: Sequence[str], options: Options) -> tuple[tuple[str, ...], str | None]:
    """The columns to model, and the one with the counts."""
    for name in options.named_columns():
        known_name(name, available, "column")
    weights = None if options.weights is None else known_name(options.weights, available, "column")
    if options.columns is None:
        return tuple(name for name in available if name != weights), weights
    names = known_names(options.columns, available, "column")
    if weights in names:
        raise AldagError(f"{weights!r} holds the counts, so it cannot be a variable too.")
    return names, weights


def from_series(name: str, series: pd.Series[Any]) -> RawColumn:
    if isinstance(series.dtype, pd.ArrowDtype) and hasattr(series.dtype.pyarrow_dtype, "ordered"):
        series = series.array.__arrow_array__().to_pandas()
    values = series.array
    if isinstance(values, pd.Categorical):
        return RawColumn(
            name, values.codes, objects(values.categories.to_numpy(object)), True, bool(values.ordered)
        )
    if series.dtype == object and pd.api.types.infer_dtype(series).startswith("mixed"):
        series = series.map(str, na_action="ignore")  # or 1, 1.0 and True would hash alike
    codes, distinct = pd.factorize(series)
    array = distinct.to_numpy()
    return RawColumn(name, codes, array if array.dtype.kind in "iuf" else objects(distinct.to_numpy(object)))


def from_pandas(frame: pd.DataFrame, options: Options, name: str = "") -> RawTable:
    # A group-by leaves its keys in the index. A single index is otherwise a row's name, and no variable.
    keys = [key for key in frame.index.names if key is not None and key not in frame.columns]
    if keys and (frame.index.nlevels > 1 or options.weights is not None or frame.index.has_duplicates):
        frame = frame.reset_index(keys)
    available = column_names(frame.columns)
    if not available:
        raise AldagError("The table is empty: it has no columns. Check the file or filter it came from.")
    names, weights = wanted_columns(available, options)
    needed = {*names, weights, *options.named_columns()}
    columns = {
        text: from_series(text, series)
        for text, (_, series) in zip(available, frame.items())
        if text in needed
    }
    kept = frame.attrs.get(ATTRS_KEY, {})
    return RawTable(columns, kept.get("name", name), [_inherited(note) for note in kept.get("notes", ())])


def _inherited(record: Any) -> Note:
    """A note that has been voiced already. Parquet files of release 0.1 hold a column and a text."""
    if isinstance(record, dict):
        return replace(from_record(record), warn=False)
    column, text = record
    return Note("earlier", text, () if column is None else (column,), warn=False)
