"""Formats that carry their own types, and those of Stata, SPSS and SAS, which label codes and columns."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...common.errors import require
from ...common.notes import Note, Remedy
from ..coding.cuts import MANY_VALUES
from ..intervals import number_text
from ..options import Options
from ..raw import RawColumn, RawTable, column_names, from_series, objects
from .encoding import decode

STATISTICAL = {
    ".dta": "dta",
    ".sav": "sav",
    ".zsav": "sav",
    ".por": "por",
    ".xpt": "xport",
    ".sas7bdat": "sas7bdat",
}


def read_parquet(path: Path) -> pd.DataFrame:
    require("pyarrow", "parquet", "Reading Parquet")
    return pd.read_parquet(path)


def read_feather(path: Path) -> pd.DataFrame:
    require("pyarrow", "parquet", "Reading Feather")
    return pd.read_feather(path)


def read_arff(data: bytes, encoding: str | None) -> pd.DataFrame:
    from scipy.io import arff

    # SciPy reads ASCII only, so other letters travel as escapes.
    text = re.sub(r"[^\0-\x7f]|~", lambda found: f"~{ord(found[0])}~", decode(data, encoding)[0])

    def restored(value: str) -> str:
        return re.sub(r"~(\d+)~", lambda found: chr(int(found[1])), value).strip("'\"")

    rows, meta = arff.loadarff(io.StringIO(text))
    frame = pd.DataFrame()
    for name in meta.names():
        kind, levels = meta[name]
        values: Any = rows[name]
        if kind == "nominal":
            cells = [None if value == b"?" else restored(value.decode()) for value in values]
            values = pd.Categorical(cells, [restored(level) for level in levels or () if level != "?"])
        frame[restored(name)] = values
    return frame


def read_statistical(path: Path, options: Options) -> RawTable:
    module = require("pyreadstat", "stats", "Reading Stata, SPSS and SAS files")
    kind = STATISTICAL[path.suffix.lower()]
    frame, meta = getattr(module, f"read_{kind}")(
        str(path), **{"encoding": options.encoding} if options.encoding and kind != "por" else {}
    )
    columns = {}
    for name in column_names(frame.columns):
        series = frame[name]
        if (
            meta.readstat_variable_types.get(name) == "float"
        ):  # single precision, in which 0.1 is 0.10000000149
            series = series.astype(np.float32).astype(str).astype(float)
        column = _labelled(name, series, meta.variable_value_labels.get(name, {}))
        columns[name] = replace(column, title=meta.column_names_to_labels.get(name) or "")
    texts = (str(text) for column in columns.values() for text in (column.title, *column.values[:50]))
    garbled = (
        None if options.encoding else next((text for text in texts if re.search("[À-ÿ]{3}", text)), None)
    )
    note = Note("encoding", f"{garbled!r} looks misread, since the file does not state its encoding.")
    return RawTable(columns, path.stem, [note.advising("Set {}.", Remedy("encoding"))] if garbled else [])


def _labelled(name: str, series: pd.Series[Any], labels: Mapping[Any, str]) -> RawColumn:
    """Labels in the order of their codes. A code without one stands for itself."""
    codes = sorted(code for code in series.dropna().unique() if code != "")
    if not any(code in labels for code in codes):
        whole = series.dtype.kind == "f" and bool(
            (series.dropna() % 1 == 0).all()
        )  # all numbers are floats here
        return from_series(name, series.astype("Int64") if whole else series)
    texts = [labels.get(c) or (c if isinstance(c, str) else number_text(float(c))) for c in codes]
    numbers = None if any(isinstance(code, str) for code in codes) else np.array(codes, dtype=float)
    declared = numbers is None or sum(code not in labels for code in codes) <= MANY_VALUES
    # A scale with only its ends labelled is in order.
    inner_bare = len(codes) > 3 and not any(code in labels for code in codes[1:-1])
    return RawColumn(
        name,
        pd.Index(codes).get_indexer(series),
        objects(texts),
        declared,
        inner_bare and declared,
        numbers=numbers,
    )
