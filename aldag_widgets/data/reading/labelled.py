"""Reading the formats that store their columns' types: Parquet, Feather, ARFF, Stata, SPSS and SAS.

The last three also store labels for the codes, such as 1 = "Agree", and the question behind each column.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping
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

# The name that pyreadstat has for the format behind each suffix.
STATISTICAL = {
    ".dta": "dta",
    ".sav": "sav",
    ".zsav": "sav",
    ".por": "por",
    ".xpt": "xport",
    ".sas7bdat": "sas7bdat",
}
_DECLARE_MISSING = ("sav", "dta", "sas7bdat")  # These formats can declare some answers missing.
_GARBLED = re.compile("[À-ÿ]{3}")  # Another script that is read as Latin-1 gives runs of accented letters.
_SAMPLE_VALUES = 50  # This many values of each column are searched for such runs.


def read_parquet(path: Path) -> pd.DataFrame:
    """Return the frame in a Parquet file."""
    require("pyarrow", "parquet", "Reading Parquet")
    return pd.read_parquet(path)


def read_feather(path: Path) -> pd.DataFrame:
    """Return the frame in a Feather file."""
    require("pyarrow", "parquet", "Reading Feather")
    return pd.read_feather(path)


def read_arff(data: bytes, encoding: str | None) -> pd.DataFrame:
    """Return the frame in the bytes of an ARFF file. Its nominal attributes become categoricals."""
    from scipy.io import arff

    text, _ = decode(data, encoding)
    rows, meta = arff.loadarff(io.StringIO(_as_ascii(text)))
    frame = pd.DataFrame()
    for name in meta.names():
        kind, levels = meta[name]
        values: Any = rows[name]
        if kind == "nominal":
            cells = [None if value == b"?" else _from_ascii(value.decode()) for value in values]
            values = pd.Categorical(cells, [_from_ascii(level) for level in levels or () if level != "?"])
        frame[_from_ascii(name)] = values
    return frame


def _as_ascii(text: str) -> str:
    """Return the text with escapes such as ~233~ for other letters, since SciPy reads ASCII only."""
    return re.sub(r"[^\0-\x7f]|~", lambda letter: f"~{ord(letter[0])}~", text)


def _from_ascii(text: str) -> str:
    """Return a name or a value without the escapes of `_as_ascii`, and without its quotation marks."""
    return re.sub(r"~(\d+)~", lambda escape: chr(int(escape[1])), text).strip("'\"")


def read_statistical(path: Path, options: Options) -> RawTable:
    """Return the table in a Stata, SPSS or SAS file, with its labels and questions."""
    pyreadstat = require("pyreadstat", "stats", "Reading Stata, SPSS and SAS files")
    kind = STATISTICAL[path.suffix.lower()]
    settings: dict[str, Any] = {}
    if options.encoding and kind != "por":
        settings["encoding"] = options.encoding
    if kind in _DECLARE_MISSING:
        settings["user_missing"] = True
    frame, meta = getattr(pyreadstat, f"read_{kind}")(str(path), **settings)
    columns = {name: _column(name, frame[name], meta) for name in column_names(frame.columns)}
    notes = [] if options.encoding else _encoding_doubts(columns.values())
    notes += [_non_answers_note(column.non_answers) for column in columns.values() if column.non_answers]
    return RawTable(columns, path.stem, notes)


def _encoding_doubts(columns: Iterable[RawColumn]) -> list[Note]:
    """Return a warning on the first question or label that looks misread, if any does."""
    for column in columns:
        for text in map(str, (column.title, *column.values[:_SAMPLE_VALUES])):
            if _GARBLED.search(text):
                note = Note(
                    "encoding", f"{text!r} looks misread, since the file does not state its encoding."
                )
                return [note.advising("Set {}.", Remedy("encoding"))]
    return []


def _non_answers_note(non_answers: RawColumn) -> Note:
    name = non_answers.name
    shown = listing(map(repr, non_answers.values), limit=3)
    note = Note("declared missing", f"The file declares {shown} missing in {name!r}.", (name,), warn=False)
    return note.advising("To keep such an answer, name it in {} or {}.", Remedy("recode"), Remedy("levels"))


def _column(name: str, series: pd.Series[Any], meta: Any) -> RawColumn:
    """Return a column with its labels, its question, and the answers that the file declares missing."""
    labels = meta.variable_value_labels.get(name, {})
    storage = meta.readstat_variable_types.get(name)
    is_non_answer = series.isin(meta.missing_user_values.get(name, []))  # Stata's .a to .z
    for bounds in meta.missing_ranges.get(name, []):  # SPSS's codes and ranges
        is_non_answer |= series.between(bounds["lo"], bounds["hi"])
    answers = series.mask(is_non_answer)
    if is_non_answer.any() and storage != "string":
        answers = answers.astype(float)
    if storage == "float":
        answers = pd.Series(as_typed(answers.to_numpy()))
    column = _labelled(name, answers, labels)
    if is_non_answer.any():
        column = replace(column, non_answers=_non_answers(name, series.where(is_non_answer), labels, storage))
    return replace(
        column,
        title=meta.column_names_to_labels.get(name) or "",
        ordered=column.ordered or (column.declared and meta.variable_measure.get(name) == "ordinal"),
    )


def _code_text(code: Any) -> str:
    return code if isinstance(code, str) else number_text(float(code))


def _non_answers(name: str, series: pd.Series[Any], labels: Mapping[Any, str], storage: str) -> RawColumn:
    """Return the answers that a file declares missing as a column. `series` must hold no others."""
    row_codes, file_codes = pd.factorize(series, sort=True)
    bare_codes = [_code_text(code) for code in file_codes]
    if storage != "string":  # A letter among numbers is a missing value, which Stata writes as ".a".
        bare_codes = [f".{text.lower()}" if text.isalpha() else text for text in bare_codes]
    texts = [labels.get(code) or bare for code, bare in zip(file_codes, bare_codes)]
    return RawColumn(
        name,
        codes=row_codes.astype(np.int16),
        values=objects(texts),
        numbers=as_numbers(objects(bare_codes)),
        bare_codes=bare_codes,
    )


def _labelled(name: str, series: pd.Series[Any], labels: Mapping[Any, str]) -> RawColumn:
    """Return a column of labels in the order of their codes. A code without a label stands for itself."""
    codes = sorted(code for code in series.dropna().unique() if code != "")
    has_label = [code in labels for code in codes]
    if not any(has_label):
        # These formats hand over whole numbers as floats.
        is_whole = series.dtype.kind == "f" and (series.dropna() % 1 == 0).all()
        return from_series(name, series.astype("Int64") if is_whole else series)
    are_texts = any(isinstance(code, str) for code in codes)
    # Many numbers without a label are amounts, among which a few special codes have one.
    is_categorical = are_texts or has_label.count(False) <= MANY_VALUES
    is_scale_with_labelled_ends = len(codes) > 3 and not any(has_label[1:-1])
    return RawColumn(
        name,
        codes=pd.Index(codes).get_indexer(series),
        values=objects(labels.get(code) or _code_text(code) for code in codes),
        declared=is_categorical,
        ordered=is_categorical and is_scale_with_labelled_ends,
        numbers=None if are_texts else np.array(codes, dtype=float),
    )
