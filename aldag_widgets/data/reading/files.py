"""Files to raw tables, by their extension."""

from __future__ import annotations

import os
from pathlib import Path

from ...common.errors import AldagError, TooLargeError
from ...common.limits import MAX_FILE_BYTES
from ..options import Options
from ..raw import RawTable, from_pandas
from . import labelled
from .delimited import read_delimited
from .workbook import read_workbook

_FRAME_READERS = {
    ".parquet": labelled.read_parquet,
    ".pq": labelled.read_parquet,
    ".dta": labelled.read_stata,
    ".sav": labelled.read_spss,
    ".zsav": labelled.read_spss,
}
_UNREAD = (".xls", ".ods", ".numbers", ".rds", ".rdata", ".pdf", ".docx", ".zip", ".gz", ".ipynb")


def existing_file(source: str | os.PathLike[str]) -> Path:
    path = Path(source).expanduser()
    if path.is_dir():
        raise AldagError(f"{str(path)!r} is a folder. Name a file in it.")
    if not path.exists():
        raise FileNotFoundError(f"There is no file {str(path)!r}.")
    return path


def read_file(source: str | os.PathLike[str], options: Options) -> RawTable:
    path = existing_file(source)
    suffix = path.suffix.lower()
    if path.stat().st_size > MAX_FILE_BYTES:
        raise TooLargeError(
            f"{path.name} is larger than the limit of {MAX_FILE_BYTES >> 30} GB. Pass a DuckDB or Polars "
            "frame instead, such as duckdb.read_csv(path): it is counted without being loaded."
        )
    if suffix == ".json":
        raise AldagError(f"{path.name} is not a table. If it is a saved model, open it with aw.load.")
    if suffix in _UNREAD:
        raise AldagError(f"{path.name}: {suffix} files cannot be read as data. Save it as CSV or xlsx.")
    try:
        if suffix in _FRAME_READERS:
            return from_pandas(_FRAME_READERS[suffix](path), options, path.stem)
        if suffix in (".xlsx", ".xlsm"):
            return read_workbook(path, options)
        return read_delimited(path, options)
    except AldagError as error:
        raise type(error)(f"{path.name}: {error}") from None
    except (ImportError, PermissionError, MemoryError):
        raise
    except Exception as error:  # each reader has errors of its own for a damaged file
        raise AldagError(f"{path.name} is damaged, or is not a {suffix or 'text'} file: {error}") from error
