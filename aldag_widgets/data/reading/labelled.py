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
from ...common.text import listing
from ..coding.amounts import as_numbers
from ..coding.cuts import MANY_VALUES
from ..intervals import number_text
from ..options import Options
from ..raw import RawColumn, RawTable, as_typed, column_names, from_series, objects
from .encoding import decode

STATISTICAL = {
    ".dta": "dta",
    ".sav": "sav",
    ".zsav": "sav",
    ".por": "por",
    ".xpt": "xport",
    ".sas7bdat": "sas7bdat",
}
_DECLARE_MISSING = ("sav", "dta", "sas7bdat")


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
    settings: dict[str, Any] = {"encoding": options.encoding} if options.encoding and kind != "por" else {}
    if kind in _DECLARE_MISSING:
        settings["user_missing"] = True
    frame, meta = getattr(module, f"read_{kind}")(str(path), **settings)
    columns = {name: _column(name, frame[name], meta) for name in column_names(frame.columns)}
    notes = []
    for name, column in columns.items():
        if column.non_answers is not None:
            shown = listing(map(repr, column.non_answers.values), limit=3)
            note = Note(
                "declared missing", f"The file declares {shown} missing in {name!r}.", (name,), warn=False
            )
            notes.append(
                note.advising(
                    "To keep such an answer, name it in {} or {}.", Remedy("recode"), Remedy("levels")
                )
            )
    texts = (str(text) for column in columns.values() for text in (column.title, *column.values[:50]))
    garbled = (
        None if options.encoding else next((text for text in texts if re.search("[À-ÿ]{3}", text)), None)
    )
    note = Note("encoding", f"{garbled!r} looks misread, since the file does not state its encoding.")
    return RawTable(
        columns, path.stem, [note.advising("Set {}.", Remedy("encoding")), *notes] if garbled else notes
    )


def _column(name: str, series: pd.Series[Any], meta: Any) -> RawColumn:
    """Return a column with its labels, its question, and the answers that the file declares missing."""
    labels = meta.variable_value_labels.get(name, {})
    storage = meta.readstat_variable_types.get(name)
    is_declared = series.isin(meta.missing_user_values.get(name, []))  # Stata's .a to .z
    for bounds in meta.missing_ranges.get(name, []):  # SPSS's codes and ranges
        is_declared |= series.between(bounds["lo"], bounds["hi"])
    answers = series.mask(is_declared)
    if is_declared.any() and storage != "string":
        answers = answers.astype(float)
    if storage == "float":
        answers = pd.Series(as_typed(answers.to_numpy()))
    column = _labelled(name, answers, labels)
    return replace(
        column,
        title=meta.column_names_to_labels.get(name) or "",
        ordered=column.ordered or (column.declared and meta.variable_measure.get(name) == "ordinal"),
        non_answers=_non_answers(name, series.where(is_declared), labels, storage)
        if is_declared.any()
        else None,
    )


def _non_answers(name: str, series: pd.Series[Any], labels: Mapping[Any, str], storage: str) -> RawColumn:
    codes, found = pd.factorize(series, sort=True)
    bare = [code if isinstance(code, str) else number_text(float(code)) for code in found]
    if storage != "string":
        bare = [f".{text.lower()}" if text.isalpha() else text for text in bare]
    texts = [labels.get(code) or text for code, text in zip(found, bare)]
    return RawColumn(
        name, codes.astype(np.int16), objects(texts), numbers=as_numbers(objects(bare)), bare_codes=bare
    )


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
