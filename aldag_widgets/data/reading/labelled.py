"""Formats that carry their own types and value labels."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.errors import require
from ..coding.cuts import MANY_VALUES, number_text


def read_parquet(path: Path) -> pd.DataFrame:
    require("pyarrow", "parquet", "Reading Parquet")
    return pd.read_parquet(path)


def read_stata(path: Path) -> pd.DataFrame:
    return _with_labels(*require("pyreadstat", "stats", "Reading Stata files").read_dta(str(path)))


def read_spss(path: Path) -> pd.DataFrame:
    return _with_labels(*require("pyreadstat", "stats", "Reading SPSS files").read_sav(str(path)))


def _with_labels(frame: pd.DataFrame, meta: Any) -> pd.DataFrame:
    for name in frame:
        frame[name] = _labelled(frame[name], meta.variable_value_labels.get(name, {}))
    return frame


def _labelled(column: pd.Series[Any], labels: Mapping[Any, str]) -> pd.Series[Any]:
    """Labels in the order of their codes. A code without one stands for itself."""
    codes = sorted(code for code in column.dropna().unique() if code != "")
    if not labels or sum(code not in labels for code in codes) > MANY_VALUES:
        # These formats store every number as a float.
        whole = column.dtype.kind == "f" and bool((column.dropna() % 1 == 0).all())
        return column.astype("Int64") if whole else column
    names = {c: labels.get(c) or (c if isinstance(c, str) else number_text(float(c))) for c in codes}
    return column.map(names).astype(pd.CategoricalDtype(list(dict.fromkeys(names.values()))))
