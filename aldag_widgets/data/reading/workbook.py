"""Excel workbooks."""

from __future__ import annotations

import datetime
import re
import threading
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.errors import AldagError, require, unknown
from ...common.notes import Note, Remedy
from ...common.text import listing
from ..coding.unusable import UNCOMPUTED
from ..intervals import number_text
from ..options import Options
from ..raw import RawTable
from .grid import grid_table

_HEADING_ROWS = 5
_COVER_ROWS = 12  # a first sheet this short, before a much longer one, is a cover page


@contextmanager
def _without_style_warnings() -> Iterator[None]:
    """Filters are global, so a widget's thread leaves them alone: it would undo a cell's."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        yield


def read_workbook(path: Path, options: Options) -> RawTable:
    openpyxl = require("openpyxl", "excel", "Reading Excel workbooks")
    marks = _marks(path)
    with path.open("rb") as file, _without_style_warnings():
        # Only the slower mode knows of merged cells.
        book = openpyxl.load_workbook(file, read_only=b"mergeCell" not in marks, data_only=True)
        if options.sheet is not None and options.sheet not in book.sheetnames:
            raise unknown("sheet", options.sheet, book.sheetnames)
        visible = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
        sheets = {title: _cells(book[title]) for title in ([options.sheet] if options.sheet else visible)}
        if b"f" in marks:
            formulas = openpyxl.load_workbook(file, read_only=True)
            for title, rows in sheets.items():
                _mark_uncomputed(rows, book[title], formulas[title])
    sizes = {title: size for title, rows in sheets.items() if (size := sum(map(any, rows)))}
    if not sizes:
        raise AldagError("The workbook is empty.")
    title = next(t for t, size in sizes.items() if size > min(_COVER_ROWS, max(sizes.values()) / 3))
    others = listing((repr(other) for other in sizes if other != title), "or", limit=4)
    note = Note("sheet", f"Read the sheet {title!r}, not {others}.", warn=False)
    notes = [note.advising("Choose with {}.", Remedy("sheet"))] if others else []
    grid = pd.DataFrame(sheets[title], dtype=object)
    return grid_table(grid, path.stem, notes, options, separator="")


def _marks(path: Path) -> set[bytes]:
    """Whether any sheet has merged cells, and formulas."""
    with zipfile.ZipFile(path) as archive:
        sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        return {found for sheet in sheets for found in re.findall(rb"<(?:\w+:)?(mergeCell|f)[ >]", sheet)}


def _cells(sheet: Any) -> list[list[str]]:
    if hasattr(sheet, "reset_dimensions"):
        sheet.reset_dimensions()  # some programs store a wrong size
    rows = [[_text(cell) for cell in row] for row in sheet.iter_rows(values_only=True)]
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    for merged in sheet.merged_cells.ranges if hasattr(sheet, "merged_cells") else ():
        left, top, right, bottom = merged.bounds
        # A title, a heading or a footnote that stretches sideways is written once.
        sideways = top > _HEADING_ROWS and right - left + 1 < width and top < len(rows)
        for row in rows[top - 1 : bottom]:
            end = right if sideways else left
            row[left - 1 : end] = [rows[top - 1][left - 1]] * (end - left + 1)
    return rows


def _mark_uncomputed(rows: list[list[str]], values: Any, formulas: Any) -> None:
    """A program that writes formulas often leaves their values to the spreadsheet."""
    formulas.reset_dimensions()
    for row, computed, written in zip(rows, values.iter_rows(), formulas.iter_rows()):
        for position, (value, formula) in enumerate(zip(computed, written)):
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                row[position] = UNCOMPUTED


def _text(cell: Any) -> str:
    """What the cell would be in a CSV file."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return number_text(float(f"{cell:.15g}"))
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell)
