"""`read_table` and `load`."""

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
from .options import documented, given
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
    """Read a file, or tidy a frame, into a frame of categoricals.

    Parameters
    ----------
    source : path or frame
        A CSV, TSV, Excel, Parquet, Stata or SPSS file, or a frame.
    weights : str, optional
        The count column of a count table. It stays numeric.
    missing : {"drop", "level", "auto"}, optional
        By default incomplete rows stay, because which must go depends on the columns that a model uses.
    {table options}

    Returns
    -------
    pandas.DataFrame
        From a frame of another engine than pandas, a count table with a `count` column.

    Examples
    --------
    >>> frame = aw.read_table({"age": range(20, 80), "smoker": ["yes", "no"] * 30}, bins={"age": [39, 64]})
    >>> list(frame["age"].cat.categories)
    ['≤39', '(39, 64]', '>64']
    """
    return tidy_frame(source, given(locals(), "source"))


def load(path: PathLike) -> Any:
    """Open a saved model or exploration.

    Parameters
    ----------
    path : path
        A file from `tree.save` or `exploration.save`, of this release or any earlier one.

    Returns
    -------
    StagedTree or Exploration
        Whichever was saved.
    """
    saved = model_file.read(path)
    return front_of(StagedTree, saved) if isinstance(saved, Model) else front_of(Exploration, saved)
