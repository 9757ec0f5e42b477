"""Reading a file into a raw table, with the reader that its extension calls for."""

from __future__ import annotations

import bz2
import gzip
import lzma
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...common.errors import AldagError, TooLargeError
from ...common.limits import MAX_FILE_BYTES
from ...common.memory import memory_limit
from ...common.notes import Note
from ..options import Options
from ..raw import RawTable, from_pandas
from . import labelled
from .delimited import read_delimited
from .numbers import respell_numbers
from .workbook import read_workbook

_PACKED: dict[str, Callable[[Path], Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_ARROW = {
    ".parquet": labelled.read_parquet,
    ".pq": labelled.read_parquet,
    ".feather": labelled.read_feather,
    ".arrow": labelled.read_feather,
}
_WORKBOOKS = (".xlsx", ".xlsm")
# These are refused by name, since reading them as text would give a less helpful error.
_UNSUPPORTED = (
    ".xls", ".xlsb", ".ods", ".numbers", ".rds", ".rda", ".rdata", ".pdf", ".docx", ".zip", ".7z", ".tar",
    ".zst", ".ipynb", ".pkl", ".pickle", ".h5", ".mat", ".sqlite", ".db", ".html", ".xml", ".jsonl", ".bif",
)  # fmt: skip
_SIZE_LIMIT = f"the limit of {MAX_FILE_BYTES // 2**30} GB"
_LEAST_MEMORY_A_BYTE = 3.5  # Reading a file takes about this many times its size. This is an estimate.
_USE_AN_ENGINE = (
    "Pass a DuckDB or Polars frame instead, such as duckdb.read_csv(path): "
    "it is counted without being loaded."
)
EXTENSIONS = (".csv", ".tsv", ".txt", ".dat", ".arff", *_WORKBOOKS, *_ARROW, *labelled.STATISTICAL, *_PACKED)


def unpacked(path: Path) -> Path:
    """Return the path without a last suffix such as .gz."""
    return path.with_suffix("") if path.suffix.lower() in _PACKED else path


def file_bytes(path: Path) -> bytes:
    """Return the contents of a file, which are unpacked if it is compressed."""
    if path.suffix.lower() not in _PACKED:
        return path.read_bytes()
    with _PACKED[path.suffix.lower()](path) as file:
        data: bytes = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise TooLargeError(f"Unpacked, it is larger than {_SIZE_LIMIT}.")
    return data


def existing_file(source: str | os.PathLike[str]) -> Path:
    """Return the path of a file. Refuse a folder, and a path at which there is nothing."""
    path = Path(source).expanduser()
    if path.is_dir():
        raise AldagError(f"{str(path)!r} is a folder. Name a file in it.")
    if not path.exists():
        raise FileNotFoundError(f"There is no file {str(path)!r}.")
    return path


def too_large_for_memory(path: Path) -> TooLargeError:
    """Return the error for a file that this process cannot hold."""
    return TooLargeError(f"{path.name} is too large for the memory that is available here. {_USE_AN_ENGINE}")


@contextmanager
def within_memory(source: object) -> Iterator[None]:
    """Turn running out of memory on a file into an error that says what to do."""
    try:
        yield
    except MemoryError:
        if isinstance(source, str | os.PathLike):
            raise too_large_for_memory(Path(source)) from None
        raise


def read_file(source: str | os.PathLike[str], options: Options) -> RawTable:
    """Return the table in a file, whose extension says how it is read."""
    path = existing_file(source)
    suffix = unpacked(path).suffix.lower()
    _check_size(path, suffix)
    _check_format(path, suffix)
    with within_memory(path), _errors_naming(path.name):
        return replace(_read(path, suffix, options), file=path.name)


def _check_size(path: Path, suffix: str) -> None:
    size = path.stat().st_size
    if size > MAX_FILE_BYTES:
        raise TooLargeError(f"{path.name} is larger than {_SIZE_LIMIT}. {_USE_AN_ENGINE}")
    if suffix not in _ARROW and _LEAST_MEMORY_A_BYTE * size > memory_limit():
        raise too_large_for_memory(path)  # A container would end the process without a word.


def _check_format(path: Path, suffix: str) -> None:
    if suffix == ".json":
        raise AldagError(f"{path.name} is not a table. If it is a saved model, open it with aw.load.")
    if path != unpacked(path) and suffix in (*_ARROW, *labelled.STATISTICAL, *_WORKBOOKS):
        raise AldagError(f"{path.name}: unpack the {suffix} file first.")
    if suffix in _UNSUPPORTED:
        raise AldagError(f"{path.name}: {suffix} files cannot be read as data. Save it as CSV or xlsx.")


def _read(path: Path, suffix: str, options: Options) -> RawTable:
    """Return the table from the reader for this suffix. Any other file is read as delimited text."""
    try:
        if suffix in _ARROW:
            return from_pandas(_ARROW[suffix](path), options, path.stem)
        if suffix in labelled.STATISTICAL:
            return labelled.read_statistical(path, options)
        if suffix in _WORKBOOKS:
            return read_workbook(path, options)
        if suffix == ".arff":
            frame = labelled.read_arff(file_bytes(path), options.encoding)
            return from_pandas(frame, options, unpacked(path).stem)
        return read_delimited(file_bytes(path), unpacked(path), options)
    except (AldagError, ImportError, PermissionError, MemoryError):
        raise
    except Exception as error:  # Each reader has errors of its own for a damaged file.
        text = f"{path.name} is damaged, or is not a {suffix or 'text'} file: {error}"
        raise AldagError(Note("damaged", text)) from error


def with_plain_numbers(table: RawTable, options: Options) -> RawTable:
    """Return the table with numbers such as "1.200,50" rewritten as Python reads them.

    Only a table from a text file or a workbook changes. This step is kept apart from reading, since it
    depends on options that a user can change without reading the file again.
    """
    if table.separator is None:
        return table
    notes = list(table.notes)
    with _errors_naming(table.file):
        columns = respell_numbers(dict(table.columns), options, table.separator, notes)
    return replace(table, columns=columns, notes=notes, separator=None)


@contextmanager
def _errors_naming(file: str) -> Iterator[None]:
    """Put the name of the file before the text of an error that is raised in this block."""
    try:
        yield
    except AldagError as error:
        if error.note.kind == "damaged":
            raise
        raise type(error)(replace(error.note, text=f"{file}: {error.note.text}")) from None
