"""Excel workbooks."""

from __future__ import annotations

import datetime
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.errors import AldagError, require, unknown
from ...common.notes import Note, Remedy
from ...common.text import listing
from ..coding.cuts import number_text
from ..options import Options
from ..raw import RawTable
from .grid import grid_table

_COVER_ROWS = 12  # a first sheet this short, before a much longer one, is a cover page


def read_workbook(path: Path, options: Options) -> RawTable:
    openpyxl = require("openpyxl", "excel", "Reading Excel workbooks")
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        if options.sheet is not None:
            if options.sheet not in book.sheetnames:
                raise unknown("sheet", options.sheet, book.sheetnames)
            sheets = {options.sheet: _cells(book[options.sheet])}
        else:
            sheets = {
                sheet.title: _cells(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"
            }
    sizes = {title: size for title, rows in sheets.items() if (size := sum(map(any, rows)))}
    if not sizes:
        raise AldagError("The workbook is empty.")
    title = next(t for t, size in sizes.items() if size > min(_COVER_ROWS, max(sizes.values()) / 3))
    others = listing((repr(other) for other in sizes if other != title), "or", limit=4)
    note = Note("sheet", f"Read the sheet {title!r}, not {others}.", warn=False)
    notes = [note.advising("Choose with {}.", Remedy("sheet"))] if others else []
    grid = pd.DataFrame(sheets[title], dtype=object)
    return grid_table(grid, path.stem, notes, options, separator="")


def _cells(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs store a wrong size
    return [[_text(cell) for cell in row] for row in sheet.iter_rows(values_only=True)]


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
