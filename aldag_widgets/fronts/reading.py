"""The public functions that read files: `read_table` for data, and `load` for saved models."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ..data.options import Bins
from ..data.prepare import tidy_frame
from ..export import model_file
from ..export.files import PathLike
from ..model.record import Model
from .exploration import Exploration
from .front import front_of
from .options import documented, options_of_call
from .tree import StagedTree


@documented
def read_table(
    source: Any,
    *,
    weights: str | None = None,
    missing: str | None = None,
    columns: Sequence[str] | None = None,
    na_values: Iterable[Any] | Mapping[str, Iterable[Any]] | None = None,
    levels: Mapping[str, Iterable[Any]] | None = None,
    ordered: Sequence[str] | None = None,
    bins: int | str | Mapping[str, Bins] = 2,
    sampling_weights: str | None = None,
    recode: Mapping[str, Mapping[Any, Any]] | None = None,
    where: Mapping[str, Any] | None = None,
    rename: Mapping[str, str] | str | None = None,
    titles: Mapping[str, str] | None = None,
    split: Mapping[str, str] | None = None,
    join_case: bool = True,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Read a file, or tidy a data frame, into a data frame of categorical columns.

    `learn` and the other functions that take data accept the same options, so you need not call this
    first. Use it to see the levels that a model would get, and how numeric columns are cut into ranges.

    Parameters
    ----------
    source : path or data frame
        A CSV, TSV, Excel, Parquet, Stata or SPSS file, or a pandas, Polars, Arrow, DuckDB, Dask or Spark
        frame.
    weights : str, optional
        The column that says how many observations each row stands for, if the data are a table of counts.
        That column stays numeric.
    missing : {"drop", "level", "auto"}, optional
        What to do with missing values, as in `learn`. By default incomplete rows are kept, because which
        of them must be dropped depends on the columns that a model uses.
    {table options}

    Returns
    -------
    pandas.DataFrame
        The tidied data. A frame from a library other than pandas comes back as a table of counts, with a
        row for each combination of levels and a column named `count`.

    Examples
    --------
    >>> frame = aw.read_table({"age": range(20, 80), "smoker": ["yes", "no"] * 30}, bins={"age": [39, 64]})
    >>> list(frame["age"].cat.categories)
    ['≤39', '(39, 64]', '>64']
    """
    return tidy_frame(source, options_of_call(locals(), besides=["source"]))


def load(path: PathLike) -> Any:
    """Load a tree or an exploration that was saved to a file.

    Parameters
    ----------
    path : str or Path
        A JSON file that `StagedTree.save` or `Exploration.save` wrote, in this release or any earlier one.

    Returns
    -------
    StagedTree or Exploration
        The object that was saved. Pass it to `aw.explore` to open it in the Explorer.
    """
    saved = model_file.read(path)
    if isinstance(saved, Model):
        return front_of(StagedTree, saved)
    return front_of(Exploration, saved)
