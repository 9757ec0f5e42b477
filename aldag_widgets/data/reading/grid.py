"""Finding the table in a grid of text cells: its header, its rows and its columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Bools, Ints
from ...common.errors import AldagError, check_whole
from ...common.notes import Note, Remedy
from ...common.text import counted, listing
from ..levels import NOT_CHOSEN
from ..options import Options
from ..raw import RawColumn, RawTable, objects
from .cells import Grid
from .headings import Heading, find_header, heading_at, is_repeated_header

_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|totale|totaal)\b")
_MOST_FOOTER_ROWS = 5  # Totals and footnotes are sought in this many rows at the end.


def grid_table(
    frame: pd.DataFrame,
    name: str,
    notes: list[Note],
    options: Options,
    separator: str,
    widths: Sequence[int] = (),
) -> RawTable:
    """Return the table in a frame of text cells whose row i is the file's row i + 1.

    `widths` is the number of fields in each of the first rows of a text file.
    """
    grid = Grid(frame)
    if not grid.columns:
        raise AldagError("The file is empty.")
    header = _header_row(grid, options, notes)
    keep = _candidate_rows(grid)
    if header is None:
        no_names = [""] * grid.width
        heading = Heading(names=no_names, titles=no_names, last_row=-1)
        _skip_title(grid, keep, notes)
    else:
        heading = heading_at(grid, header, notes)
        keep[: heading.last_row + 1] = False
        _skip_odd_rows(grid, header, keep, notes)
    if not keep.any():
        raise AldagError("The table is empty: it has a header and no rows.")
    if header is not None and _has_row_names(grid, heading, keep, widths[header:]):
        heading = Heading(["", *heading.names[:-1]], ["", *heading.titles[:-1]], heading.last_row)
    return RawTable(_named_columns(grid, heading, keep, notes), name, notes, separator=separator)


def _header_row(grid: Grid, options: Options, notes: list[Note]) -> int | None:
    """Return the header's row, counting from 0, or None if the user says that there is none."""
    if options.header is None:
        return find_header(grid, notes)
    number = check_whole("header", options.header, 0)
    if number > grid.height:
        raise AldagError(
            f"The header is to be row {options.header}, but the file has {counted(grid.height, 'row')}."
        )
    return number - 1 if number else None


def _candidate_rows(grid: Grid) -> Bools:
    """Return whether each row may be data.

    Blank rows are not. But in a table of one column, a blank row between others is a missing value.
    """
    keep: Bools = grid.filled > 0
    if grid.width == 1:
        filled = np.flatnonzero(keep)
        keep[filled[0] : filled[-1]] = True
    return keep


def _has_row_names(grid: Grid, heading: Heading, keep: Bools, widths: Sequence[int]) -> bool:
    """Return whether the first column names the rows and has no field in the header, as R writes it.

    `widths` is the number of fields in each row from the header on.
    """
    is_a_field_short = len(widths) > 1 and widths[0] + 1 == widths[1]
    if not is_a_field_short or heading.names[-1]:
        return False
    codes = grid.columns[0].codes[keep]
    return len(np.unique(codes)) == len(codes)


def _skip_title(grid: Grid, keep: Bools, notes: list[Note]) -> None:
    """Leave out a title above a table that has no header."""
    row = int(keep.argmax())
    is_regular = grid.is_large and grid.regular_columns() == grid.width
    if is_regular and grid.is_title(row) and not any(grid.usual(row)):
        keep[row] = False
        notes.append(Note("skipped rows", f"Skipped {grid.quote(row)}: it looks like a title."))


def _skip_odd_rows(grid: Grid, header: int, keep: Bools, notes: list[Note]) -> None:
    """Leave out repeated headers, a row of units, totals and footnotes."""
    if is_repeated_header(grid, header):
        keep &= ~grid.copies(header)
        notes.append(Note("skipped rows", "Skipped the rows that repeat the header."))
    rows = np.flatnonzero(keep & (grid.filled > 0))
    if not len(rows):
        return
    odd_rows = set(_footer_rows(grid, rows))
    first = int(rows[0])
    if _is_unlike_data(grid, first):
        if grid.regular_columns() > 1:
            odd_rows.add(first)
        else:  # One unusual cell may be a rare answer.
            note = Note("header", f"Kept {grid.quote(first)} as data.")
            notes.append(note.advising("If it is the header, set {}.", Remedy("header", first + 1)))
    if odd_rows:
        keep[list(odd_rows)] = False
        shown = listing(grid.quote(row) for row in sorted(odd_rows))
        text = f"Skipped {shown}: it looks like a heading, units, a total or a remark."
        notes.append(Note("skipped rows", text))


def _is_unlike_data(grid: Grid, row: int) -> bool:
    """Return whether a row has no usual cell, in a table large and regular enough for that to be odd."""
    is_regular = grid.is_large and grid.regular_columns() > 0
    return is_regular and not any(grid.usual(row)) and not grid.is_refusal(row)


def _footer_rows(grid: Grid, rows: Ints) -> list[int]:
    """Return the totals and footnotes at the end of these rows."""
    if grid.width == 1:
        return []
    footer = []
    for row in reversed(rows[-_MOST_FOOTER_ROWS:].tolist()):
        is_total = _TOTAL.match(grid.filled_cells(row)[0]) and not grid.usual(row)[0]
        is_footnote = grid.filled[row] <= grid.width / 2 and _is_unlike_data(grid, row)
        if not (is_total or is_footnote):
            break
        footer.append(row)
    return footer


def _named_columns(grid: Grid, heading: Heading, keep: Bools, notes: list[Note]) -> dict[str, RawColumn]:
    """Return the kept rows of each column under its name.

    A column that the header leaves nameless is dropped if it is mostly empty, or if it comes first and only
    labels the rows.
    """
    has_header = heading.last_row >= 0
    columns: dict[str, RawColumn] = {}
    for position, whole_column in enumerate(grid.columns):
        column = replace(whole_column, codes=whole_column.codes[keep])
        used = np.flatnonzero(column.totals(None))
        if has_header and not heading.names[position]:
            if (column.codes >= 0).mean() < 0.5:
                if len(used):
                    text = f"Left out {column.name}: it has no name and is mostly empty."
                    notes.append(Note("left out", text, (column.name,)))
                continue
            if position == 0 and len(used) == len(column.codes) > 1:
                text = f"Left out {column.name!r}: it has no name, and numbers or names the rows."
                notes.append(Note("left out", text, (column.name,)))
                continue
        name = heading.names[position] or column.name
        if name in columns:
            numbered = _numbered_name(name, taken=[*columns, *heading.names])
            text = f"Two columns are called {name!r}; named the later one {numbered!r}."
            notes.append(Note("renamed", text, (numbered,)))
            name = numbered
        column = _with_used_values(column, used, is_tick_box=position in heading.ticks)
        columns[name] = replace(column, name=name, title=heading.titles[position])
    return columns


def _numbered_name(name: str, taken: list[str]) -> str:
    """Return the first of "name (2)", "name (3)" and so on that is not taken."""
    number = 2
    while f"{name} ({number})" in taken:
        number += 1
    return f"{name} ({number})"


def _with_used_values(column: RawColumn, used: Ints, is_tick_box: bool) -> RawColumn:
    """Return the column with only the `used` values. The blanks of a tick box become a last value."""
    new_codes = np.full(len(column.values) + 1, -1, dtype=column.codes.dtype)
    new_codes[used] = np.arange(len(used))
    values = column.values[used]
    if is_tick_box:
        new_codes[-1] = len(used)
        values = objects([*values, NOT_CHOSEN])
    return replace(column, codes=new_codes.take(column.codes), values=values)
