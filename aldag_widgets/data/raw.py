"""A table as it arrives, before its values become levels.

Each column is held as its distinct values and a code for each row: ["b", "a", "b"] has the values ["b", "a"]
and the codes [0, 1, 0]. An *engine* is a library such as Polars or DuckDB, which counts the rows itself and
hands over only the counts (see `reading.engines`).
"""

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

COUNT_NAMES = frozenset({"count", "counts", "freq", "frequency", "n"})  # The usual names of a count column.
ATTRS_KEY = "aldag_widgets"  # A frame from `read_table` keeps its name and notes under this key of `attrs`.
_FEW_VALUES = 12  # Up to here, a pass over the codes for each value is faster than adding up.
_NUMBER = r"-?(\d+\.?\d*|\.\d+)"
_RANGE = re.compile(rf"(<=?|>=?|≤|≥) ?{_NUMBER}|\({_NUMBER}, {_NUMBER}\]")  # Such as ">30" or "(30, 60]".


class PlannedCut(NamedTuple):
    """A cut that was planned on a column's values, and that an engine has carried out on its rows."""

    breaks: list[float]
    notes: list[Note]


@dataclass(frozen=True)
class RawColumn:
    """A column before it has levels: its distinct values, and which of them each row holds."""

    name: str
    # The position of each row's value in `values`, or -1 if it is missing.
    codes: Ints
    values: NDArray[Any]
    # Whether the values and their order are deliberate, as those of a categorical are.
    declared: bool = False
    # Whether the values stand in an order.
    ordered: bool = False
    # The cut that an engine has made. A single value then stands for all those of its interval.
    cut: PlannedCut | None = None
    # The question behind the column.
    title: str = ""
    # The code behind each value, where a file labels its codes.
    numbers: Floats | None = None
    # Those codes as text, where some are no numbers, such as Stata's ".a".
    bare_codes: Sequence[str] = ()
    # The answers that the file declares missing, such as "Refused". They are -1 in `codes`.
    non_answers: RawColumn | None = None

    def totals(self, weights: Floats | None) -> Floats:
        """Return the total weight of each value. Without weights, each row counts as 1."""
        if weights is None and len(self.values) <= _FEW_VALUES:
            return np.array([np.count_nonzero(self.codes == code) for code in range(len(self.values))], float)
        totals = np.zeros(len(self.values) + 1)  # The code -1 adds to the last entry.
        np.add.at(totals, self.codes, 1.0 if weights is None else weights)
        return totals[:-1]

    def by_row(self, by_value: NDArray[Any], if_missing: float) -> NDArray[Any]:
        """Return for each row the entry of its value in `by_value`, or `if_missing` if it has no value."""
        return np.append(by_value, if_missing).take(self.codes)


@dataclass(frozen=True)
class RawTable:
    """A table of raw columns, with what is known of where it came from."""

    columns: Mapping[str, RawColumn]
    name: str = ""
    notes: list[Note] = field(default_factory=list)
    # The count of each row, if an engine has counted already. Otherwise it is None.
    weights: Floats | None = None
    # The field separator of a text file, or "" for a workbook. It is None for other sources, and once
    # `with_plain_numbers` has rewritten numbers such as "1,5".
    separator: str | None = None
    # The name of its file.
    file: str = ""
    # The new name of each column that has one, once `rename` has been applied.
    renames: Mapping[str, str] | None = None
    # The codebook of a frame that this package made.
    codebook: Codebook = field(default_factory=Codebook)
    # If an engine has counted: how many of its rows went into each row here, whatever their weights.
    lines: Floats | None = None


@dataclass
class Coding:
    """The levels of a column, and the level of each of its raw values."""

    levels: tuple[Level, ...]
    # The code of each value's level, or -1 if the value means missing.
    of_value: Ints
    notes: list[Note] = field(default_factory=list)
    # The breaks at which the column was cut, even if its levels have been renamed since.
    breaks: list[float] | None = None
    # How many of the first levels are in order, if recoding hides that.
    ordered: int = 0
    # Whether this package cut the numbers. It is false for a column that arrived as intervals.
    is_cut: bool = False


def objects(values: Iterable[Any]) -> NDArray[Any]:
    """Return the values as an array of Python objects, so that NumPy converts none of them."""
    return np.fromiter(values, dtype=object)


def code_type(n_values: int) -> np.dtype[Any]:
    """Return the narrowest integer type that holds the codes of this many values, and -1."""
    return np.min_scalar_type(-n_values - 1)


def column_names(names: Iterable[object]) -> list[str]:
    """Return the names as text. Refuse any that is repeated."""
    texts = [str(name) for name in names]
    for position, text in enumerate(texts):
        if text in texts[:position]:
            raise AldagError(f"Two columns are called {text!r}. Rename or drop one of them.")
    return texts


def wanted_columns(available: Sequence[str], options: Options) -> tuple[str, ...]:
    """Return the columns to model. By default these are all but the weights and those that `where` fixes."""
    for name in options.named_columns():
        known_name(name, available, "column")
    weight_columns = [
        known_name(name, available, "column")
        for name in (options.weights, options.sampling_weights)
        if name is not None
    ]
    if options.columns is None:
        fixed = [name for name, kept in options.where.items() if _is_one_level(kept)]
        return tuple(name for name in available if name not in weight_columns and name not in fixed)
    chosen: list[Any] = []
    for name in as_list(options.columns):
        is_split = bool(options.split) and name in options.split
        chosen += parts_of(name, available) if is_split else [name]
    names = known_names(chosen, available, "column")
    for name in weight_columns:
        if name in names:
            raise AldagError(f"{name!r} holds the counts or weights, so it cannot be a variable too.")
    return names


def _is_one_level(kept: Any) -> bool:
    """Return whether an entry of `where` keeps a single level, so that its column cannot vary."""
    levels = as_list(kept)
    return len(levels) == 1 and not is_range(levels[0])


def part_name(column: str, answer: str) -> str:
    """Return the name of the yes/no column that `split` makes for one answer."""
    return f"{column}: {answer}"


def parts_of(column: str, names: Iterable[str]) -> list[str]:
    """Return those names that `split` would make of a column."""
    return [name for name in names if name.startswith(part_name(column, ""))]


def is_range(value: Any) -> bool:
    """Return whether a value spells a range of numbers, such as ">30" or "(30, 60]"."""
    return isinstance(value, str) and bool(_RANGE.fullmatch(value))


def new_names(titles: Mapping[str, str], options: Options) -> dict[str, str]:
    """Return the name that each column has after `rename`, given the title of each."""
    rename = options.rename
    if isinstance(rename, str):
        # A title cannot be a name if another column has it as its title or name.
        uses = Counter([*titles, *titles.values()])
        return {name: title if title and uses[title] == 1 else name for name, title in titles.items()}
    if not options.is_new_data:
        for name in rename:
            known_name(name, titles, "column")
    return dict(zip(titles, column_names(rename.get(name, name) for name in titles)))


def changed_names(names: Mapping[str, str]) -> dict[str, str]:
    """Return those entries of `new_names` that change a name."""
    return {old: new for old, new in names.items() if old != new}


def _title_after_rename(title: str, old_name: str, new_name: str) -> str:
    """Return a column's title after renaming. If the title became the name, the old name is the title."""
    return old_name if title == new_name else title


def renamed(table: RawTable, options: Options) -> RawTable:
    """Return the table with `rename` applied, unless it has been already."""
    if not options.rename or table.renames:
        return table
    names = new_names({name: column.title for name, column in table.columns.items()}, options)
    columns = {}
    for old, column in table.columns.items():
        new = names[old]
        columns[new] = replace(column, name=new, title=_title_after_rename(column.title, old, new))
    return replace(table, columns=columns, renames=changed_names(names))


def as_typed(values: NDArray[Any]) -> Floats:
    """Return single-precision numbers as they were typed: 4.3, and not 4.300000190734863."""
    return values.astype(np.float32).astype(str).astype(np.float64)


def _in_double_precision(values: pd.Index[Any]) -> pd.Index[Any]:
    dtype = getattr(values.dtype, "numpy_dtype", values.dtype)
    return pd.Index(as_typed(values.to_numpy(np.float32))) if dtype == np.float32 else values


def from_series(name: str, series: pd.Series[Any]) -> RawColumn:
    """Return a pandas series as a raw column. A categorical keeps its categories and their order."""
    # Of Arrow's types only the dictionary, which is its categorical, says whether it is ordered.
    if isinstance(series.dtype, pd.ArrowDtype) and hasattr(series.dtype.pyarrow_dtype, "ordered"):
        series = series.array.__arrow_array__().to_pandas()
    array = series.array
    if isinstance(array, pd.Categorical):
        categories = objects(_in_double_precision(array.categories).to_numpy(object))
        return RawColumn(name, array.codes, categories, declared=True, ordered=bool(array.ordered))
    if series.dtype == object and pd.api.types.infer_dtype(series).startswith("mixed"):
        series = series.map(str, na_action="ignore")  # Otherwise 1, 1.0 and True would be one value.
    codes, distinct = pd.factorize(series)
    distinct = _in_double_precision(distinct)
    values = distinct.to_numpy()
    if values.dtype.kind not in "iuf":
        values = objects(distinct.to_numpy(object))
    return RawColumn(name, codes.astype(code_type(len(values))), values)


def from_pandas(frame: pd.DataFrame, options: Options, name: str = "") -> RawTable:
    """Return the columns of a frame that the options need, with all that its `attrs` remember."""
    frame = _with_keys_as_columns(frame, options)
    remembered = frame.attrs.get(ATTRS_KEY, {})
    titles = {column: remembered.get("titles", {}).get(column, "") for column in column_names(frame.columns)}
    if not titles:
        raise AldagError("The table is empty: it has no columns. Check the file or filter it came from.")
    names = new_names(titles, options)
    needed = _needed_columns(list(names.values()), options)
    columns = {}
    for (old, new), (_, series) in zip(names.items(), frame.items()):
        if new in needed:
            columns[new] = replace(from_series(new, series), title=_title_after_rename(titles[old], old, new))
    return RawTable(
        columns,
        name=remembered.get("name", name),
        notes=[_inherited_note(record) for record in remembered.get("notes", ())],
        renames=changed_names(names),
        codebook=Codebook.from_record(remembered),
    )


def _with_keys_as_columns(frame: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Return the frame with the keys that a group-by left in its index as columns.

    Any other index names the rows, and is no variable.
    """
    index = frame.index
    keys = [key for key in index.names if key is not None and key not in frame.columns]
    if keys and (index.nlevels > 1 or options.weights is not None or index.has_duplicates):
        return frame.reset_index(keys)
    return frame


def _needed_columns(available: list[str], options: Options) -> set[str]:
    """Return the columns that have to be read.

    These are the variables, the weights, the columns that options name, and the questions that decide whether
    another was asked.
    """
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


def _inherited_note(record: Any) -> Note:
    """Return a note that a frame remembers. It gave its warning when the frame was made."""
    if isinstance(record, dict):
        return replace(from_record(record), warn=False)
    column, text = record  # Parquet files of release 0.1 hold notes in this form.
    return Note("earlier", text, () if column is None else (column,), warn=False)
