"""Reading a sheet of an Excel workbook into a raw table."""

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

# These thresholds are rules of thumb.
_HEADING_ROWS = 5  # A merged cell in this many rows at the top belongs to the heading.
_COVER_ROWS = 12  # A sheet with no more rows is a cover page, if another is `_MUCH_LONGER` times as long.
_MUCH_LONGER = 3

# The XML tags of a merged cell and of a formula.
_MERGED = b"mergeCell"
_FORMULA = b"f"
_SPECIAL_TAG = re.compile(rb"<(?:\w+:)?(mergeCell|f)[ >]")


@contextmanager
def _without_style_warnings() -> Iterator[None]:
    """Silence openpyxl's warnings, but only on the main thread.

    Warning filters are global, so a widget's thread would undo those that a notebook's cell has set.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        yield


def read_workbook(path: Path, options: Options) -> RawTable:
    """Return the table on one sheet of a workbook.

    Without the option `sheet`, it is the first visible sheet that is neither empty nor a short cover page.
    """
    sheets = _read_sheets(path, options.sheet)
    lengths = {title: sum(map(any, rows)) for title, rows in sheets.items()}
    filled = [title for title, length in lengths.items() if length]
    if not filled:
        raise AldagError("The workbook is empty.")
    longest_cover = min(_COVER_ROWS, max(lengths.values()) / _MUCH_LONGER)
    chosen = next(title for title in filled if lengths[title] > longest_cover)
    notes = []
    if len(filled) > 1:
        others = listing((repr(title) for title in filled if title != chosen), "or", limit=4)
        note = Note("sheet", f"Read the sheet {chosen!r}, not {others}.", warn=False)
        notes.append(note.advising("Choose with {}.", Remedy("sheet")))
    grid = pd.DataFrame(sheets[chosen], dtype=object)
    return grid_table(grid, path.stem, notes, options, separator="")


def _read_sheets(path: Path, wanted: str | None) -> dict[str, list[list[str]]]:
    """Return the cells of each sheet by its title. If no sheet is `wanted`, all visible ones are read."""
    openpyxl = require("openpyxl", "excel", "Reading Excel workbooks")
    tags = _special_tags(path)
    with path.open("rb") as file, _without_style_warnings():
        # Only the slower mode knows of merged cells.
        book = openpyxl.load_workbook(file, read_only=_MERGED not in tags, data_only=True)
        if wanted is not None and wanted not in book.sheetnames:
            raise unknown("sheet", wanted, book.sheetnames)
        visible = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
        titles = [wanted] if wanted else visible
        sheets = {title: _cells(book[title]) for title in titles}
        if _FORMULA in tags:
            formulas = openpyxl.load_workbook(file, read_only=True)
            for title, rows in sheets.items():
                _mark_uncomputed(rows, book[title], formulas[title])
    return sheets


def _special_tags(path: Path) -> set[bytes]:
    """Return which of the tags for merged cells and for formulas occur in any sheet."""
    with zipfile.ZipFile(path) as archive:
        sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        return {tag for sheet in sheets for tag in _SPECIAL_TAG.findall(sheet)}


def _cells(sheet: Any) -> list[list[str]]:
    """Return the cells of a sheet as text, in rows of equal length."""
    if hasattr(sheet, "reset_dimensions"):
        sheet.reset_dimensions()  # Some programs store a wrong size.
    rows = [[_text(cell) for cell in row] for row in sheet.iter_rows(values_only=True)]
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    if hasattr(sheet, "merged_cells"):
        for merged in sheet.merged_cells.ranges:
            _fill_merged(rows, merged.bounds, width)
    return rows


def _fill_merged(rows: list[list[str]], bounds: tuple[int, int, int, int], width: int) -> None:
    """Copy the text of a merged cell into the cells that it covers. Its bounds count from 1."""
    left, top, right, bottom = bounds
    # A title, a heading or a footnote that stretches sideways is written once.
    is_data = _HEADING_ROWS < top < len(rows) and right - left + 1 < width
    end = right if is_data else left
    for row in rows[top - 1 : bottom]:
        row[left - 1 : end] = [rows[top - 1][left - 1]] * (end - left + 1)


def _mark_uncomputed(rows: list[list[str]], values: Any, formulas: Any) -> None:
    """Put `UNCOMPUTED` into the cells whose formula has no stored value.

    A program that writes a formula often leaves it to Excel to work the value out.
    """
    formulas.reset_dimensions()
    for row, computed, written in zip(rows, values.iter_rows(), formulas.iter_rows()):
        for position, (value, formula) in enumerate(zip(computed, written)):
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                row[position] = UNCOMPUTED


def _text(cell: Any) -> str:
    """Return what the cell would be in a CSV file."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return number_text(float(f"{cell:.15g}"))  # Excel keeps 15 significant digits.
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell)
