"""A table as it arrives: for each column its distinct values, and a code a row."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common.arrays import Floats, Ints
from ..common.errors import AldagError
from ..common.notes import Note, from_record
from .codebook import Codebook
from .levels import Level, known_name, known_names
from .options import Options, as_list

COUNT_NAMES = frozenset({"count", "counts", "freq", "frequency", "n"})
_FEW_VALUES = 12
ATTRS_KEY = "aldag_widgets"  # where a frame from `read_table` keeps its name and notes


class PlannedCut(NamedTuple):
    """A cut that was planned on a column's values, and that an engine has carried out on its rows."""

    breaks: list[float]
    notes: list[Note]


@dataclass(frozen=True)
class RawColumn:
    name: str
    codes: Ints  # into `values`; -1 is missing
    values: NDArray[Any]
    declared: bool = False  # a categorical: its values and their order are deliberate
    ordered: bool = False  # its values stand in an order
    cut: PlannedCut | None = None  # With one, a single value stands for all those of its interval.
    title: str = ""  # the question
    numbers: Floats | None = None  # the code behind each value, where a file labels its codes
    bare_codes: Sequence[str] = ()  # The same as text, where some are no numbers, such as Stata's ".a".
    # The answers that the file declares missing, such as "Refused". They are -1 in `codes`.
    non_answers: RawColumn | None = None

    def totals(self, weights: Floats | None) -> Floats:
        """The weight of each value."""
        if weights is None and len(self.values) <= _FEW_VALUES:  # comparing narrow codes beats adding up
            return np.array([np.count_nonzero(self.codes == code) for code in range(len(self.values))], float)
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
    renames: Mapping[str, str] | None = None  # once `rename` has been applied
    codebook: Codebook = field(default_factory=Codebook)  # Of a frame that this package made.
    lines: Floats | None = None  # how many lines of its table an engine counted for each row


@dataclass
class Coding:
    """The levels of a column, and the level of each raw value (-1: missing)."""

    levels: tuple[Level, ...]
    of_value: Ints
    notes: list[Note] = field(default_factory=list)
    breaks: list[float] | None = None  # where it was cut, whatever its levels are called now
    ordered: int = 0  # how many first levels were in order, if recoding hides that
    is_cut: bool = False  # Whether its numbers were cut here, and not before they came.


def objects(values: Iterable[Any]) -> NDArray[Any]:
    return np.fromiter(values, dtype=object)


def column_names(names: Iterable[object]) -> list[str]:
    texts = [str(name) for name in names]
    for position, text in enumerate(texts):
        if text in texts[:position]:
            raise AldagError(f"Two columns are called {text!r}. Rename or drop one of them.")
    return texts


def wanted_columns(available: Sequence[str], options: Options) -> tuple[str, ...]:
    """The columns to model. Those with weights are none, nor one that `where` holds at one level."""
    for name in options.named_columns():
        known_name(name, available, "column")
    weights = [
        known_name(name, available, "column")
        for name in (options.weights, options.sampling_weights)
        if name is not None
    ]
    if options.columns is None:
        fixed = [
            name
            for name, kept in options.where.items()
            if len(as_list(kept)) == 1 and not is_range(as_list(kept)[0])
        ]
        return tuple(name for name in available if name not in (*weights, *fixed))
    chosen = as_list(options.columns)
    if options.split:  # A column that was split stands for its parts.
        chosen = [
            part
            for name in chosen
            for part in (parts_of(name, available) if name in options.split else [name])
        ]
    names = known_names(chosen, available, "column")
    for name in set(weights) & set(names):
        raise AldagError(f"{name!r} holds the counts or weights, so it cannot be a variable too.")
    return names


def part_name(column: str, answer: str) -> str:
    """Return the name of the yes/no column that `split` makes for one answer."""
    return f"{column}: {answer}"


def parts_of(column: str, names: Iterable[str]) -> list[str]:
    """Return those names that `split` would make of a column."""
    return [name for name in names if name.startswith(part_name(column, ""))]


def is_range(value: Any) -> bool:
    number = r"-?(\d+\.?\d*|\.\d+)"
    return isinstance(value, str) and bool(
        re.fullmatch(rf"(<=?|>=?|≤|≥) ?{number}|\({number}, {number}\]", value)
    )


def new_names(titles: Mapping[str, str], options: Options) -> dict[str, str]:
    """What `rename` makes of each column. A title that two columns share is no name."""
    wanted = options.rename
    if isinstance(wanted, str):
        taken = Counter([*titles, *titles.values()])
        return {name: title if title and taken[title] == 1 else name for name, title in titles.items()}
    for name in () if options.again else wanted:
        known_name(name, titles, "column")
    return dict(zip(titles, column_names(wanted.get(name, name) for name in titles)))


def renamed(table: RawTable, options: Options) -> RawTable:
    if not options.rename or table.renames:
        return table
    names = new_names({name: column.title for name, column in table.columns.items()}, options)
    columns = {
        new: replace(column, name=new, title=old if column.title == new else column.title)
        for (old, new), column in zip(names.items(), table.columns.values())
    }
    return replace(table, columns=columns, renames={old: new for old, new in names.items() if old != new})


def as_typed(values: NDArray[Any]) -> Floats:
    """Return single-precision numbers as they were typed: 4.3, and not 4.300000190734863."""
    return values.astype(np.float32).astype(str).astype(np.float64)


def _in_double_precision(values: pd.Index[Any]) -> pd.Index[Any]:
    dtype = getattr(values.dtype, "numpy_dtype", values.dtype)
    return pd.Index(as_typed(values.to_numpy(np.float32))) if dtype == np.float32 else values


def from_series(name: str, series: pd.Series[Any]) -> RawColumn:
    if isinstance(series.dtype, pd.ArrowDtype) and hasattr(series.dtype.pyarrow_dtype, "ordered"):
        series = series.array.__arrow_array__().to_pandas()
    values = series.array
    if isinstance(values, pd.Categorical):
        categories = objects(_in_double_precision(values.categories).to_numpy(object))
        return RawColumn(name, values.codes, categories, declared=True, ordered=bool(values.ordered))
    if series.dtype == object and pd.api.types.infer_dtype(series).startswith("mixed"):
        series = series.map(str, na_action="ignore")  # or 1, 1.0 and True would hash alike
    codes, distinct = pd.factorize(series)
    codes = codes.astype(np.min_scalar_type(-len(distinct) - 1))
    distinct = _in_double_precision(distinct)
    array = distinct.to_numpy()
    return RawColumn(name, codes, array if array.dtype.kind in "iuf" else objects(distinct.to_numpy(object)))


def from_pandas(frame: pd.DataFrame, options: Options, name: str = "") -> RawTable:
    # A group-by leaves its keys in the index. A single index is otherwise a row's name, and no variable.
    keys = [key for key in frame.index.names if key is not None and key not in frame.columns]
    if keys and (frame.index.nlevels > 1 or options.weights is not None or frame.index.has_duplicates):
        frame = frame.reset_index(keys)
    kept = frame.attrs.get(ATTRS_KEY, {})
    titles = {name: kept.get("titles", {}).get(name, "") for name in column_names(frame.columns)}
    if not titles:
        raise AldagError("The table is empty: it has no columns. Check the file or filter it came from.")
    names = new_names(titles, options)
    needed = _needed_columns(list(names.values()), options)
    columns = {
        new: replace(from_series(new, series), title=old if titles[old] == new else titles[old])
        for (old, new), (_, series) in zip(names.items(), frame.items())
        if new in needed
    }
    notes = [_inherited(note) for note in kept.get("notes", ())]
    return RawTable(
        columns,
        kept.get("name", name),
        notes,
        renames={old: new for old, new in names.items() if old != new},
        codebook=Codebook.from_record(kept),
    )


def _needed_columns(available: list[str], options: Options) -> set[str]:
    """Return the columns that have to be read, whether as variables, weights, filters or gates."""
    if options.split:  # The other options may name parts that do not exist yet.
        return set(available)
    return {
        *wanted_columns(available, options),
        *options.named_columns(),
        *options.where,
        *(skip.gate for skip in options.skips.values()),
        str(options.weights),
        str(options.sampling_weights),
    }


def _inherited(record: Any) -> Note:
    """A note that has been voiced already. Parquet files of release 0.1 hold a column and a text."""
    if isinstance(record, dict):
        return replace(from_record(record), warn=False)
    column, text = record
    return Note("earlier", text, () if column is None else (column,), warn=False)
