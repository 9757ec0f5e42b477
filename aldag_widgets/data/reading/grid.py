"""Finding the table in a grid of text cells: its header, its rows and its columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Bools
from ...common.errors import AldagError, check_whole
from ...common.notes import Note, Remedy
from ...common.text import counted, listing
from ..levels import NOT_CHOSEN
from ..options import Options
from ..raw import RawColumn, RawTable, objects
from .cells import Grid
from .headings import Heading, find_header, heading_at, only_in_copies

_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|totale|totaal)\b")


def grid_table(
    frame: pd.DataFrame,
    name: str,
    notes: list[Note],
    options: Options,
    separator: str,
    widths: Sequence[int] = (),
) -> RawTable:
    """The table in a frame of text cells whose row i is the file's row i + 1.

    `widths` is the number of fields in each of the first rows of a text file.
    """
    grid = Grid(frame)
    if not grid.columns:
        raise AldagError("The file is empty.")
    keep = grid.filled > 0
    if options.header is None:
        header = find_header(grid, notes)
    else:
        header = check_whole("header", options.header, 0) - 1
        if header >= len(keep):
            raise AldagError(
                f"The header is to be row {options.header}, but the file has {counted(len(keep), 'row')}."
            )
    if len(grid.columns) == 1:  # there an empty row is a missing answer
        keep[: np.flatnonzero(keep)[-1]] = True
        keep[: np.flatnonzero(grid.filled)[0]] = False
    blank = [""] * len(grid.columns)
    heading = heading_at(grid, header, notes) if header >= 0 else Heading(blank, blank, -1)
    keep[: heading.last + 1] = False
    if header < 0:
        _skip_titles(grid, keep, notes)
    if header >= 0:
        _skip_odd_rows(grid, header, keep, notes)
    if not keep.any():
        raise AldagError("The table is empty: it has a header and no rows.")
    if (
        header + 1 < len(widths)
        and header >= 0
        and _names_rows(grid, heading, keep, widths[header : header + 2])
    ):
        heading = Heading(["", *heading.names[:-1]], ["", *heading.titles[:-1]], heading.last)
    return RawTable(_named_columns(grid, heading, keep, notes), name, notes, separator=separator)


def _names_rows(grid: Grid, heading: Heading, keep: Bools, widths: Sequence[int]) -> bool:
    """R writes no field above its row names, so its header is a field short. A blank name is no sign."""
    first = grid.columns[0].codes[keep]
    return widths[0] + 1 == widths[1] and not heading.names[-1] and len(np.unique(first)) == len(first)


def _skip_titles(grid: Grid, keep: Bools, notes: list[Note]) -> None:
    """Leave out a title above a table that has no header."""
    for row in np.flatnonzero(keep)[:1].tolist():
        if (
            grid.large
            and grid.is_title(row)
            and not any(grid.usual(row))
            and grid.telling() == len(grid.columns)
        ):
            keep[row] = False
            notes.append(Note("skipped rows", f"Skipped {grid.quote(row)}: it looks like a title."))


def _skip_odd_rows(grid: Grid, header: int, keep: Bools, notes: list[Note]) -> None:
    """Leave out repeated headers, a row of units, totals and footnotes."""
    if only_in_copies(grid, header):
        keep &= ~grid.copies(header)
        notes.append(Note("skipped rows", "Skipped the rows that repeat the header."))
    filled = np.flatnonzero(keep & (grid.filled > 0))
    width, odd = len(grid.columns), []

    def strange(row: int) -> bool:
        return bool(grid.large and grid.telling() and not any(grid.usual(row)) and not grid.is_refusal(row))

    for row in filled[:1].tolist():
        if strange(row) and grid.telling() > 1:
            odd.append(row)
        elif strange(row):  # one cell alone may be a rare answer
            note = Note("header", f"Kept {grid.quote(row)} as data.")
            notes.append(note.advising("If it is the header, set {}.", Remedy("header", row + 1)))
    for row in filled[:-6:-1].tolist() if width > 1 else ():
        total = _TOTAL.match(next(filter(None, grid.cells(row)))) and not grid.usual(row)[0]
        if not (total or (strange(row) and grid.filled[row] <= width / 2)):
            break
        odd.append(row)
    if odd:
        keep[odd] = False
        shown = listing(grid.quote(row) for row in sorted(set(odd)))
        notes.append(
            Note("skipped rows", f"Skipped {shown}: it looks like a heading, units, a total or a remark.")
        )


def _named_columns(grid: Grid, heading: Heading, keep: Bools, notes: list[Note]) -> dict[str, RawColumn]:
    names, has_header = heading.names, heading.last >= 0
    columns: dict[str, RawColumn] = {}
    for position, (given, column) in enumerate(zip(names, grid.columns)):
        codes = column.codes[keep]
        used = np.flatnonzero(replace(column, codes=codes).totals(None))
        if has_header and not given and (codes >= 0).mean() < 0.5:
            if len(used):
                notes.append(
                    Note(
                        "left out",
                        f"Left out {column.name}: it has no name and is mostly empty.",
                        (column.name,),
                    )
                )
            continue
        if has_header and not given and column is grid.columns[0] and len(used) == len(codes) > 1:
            notes.append(
                Note(
                    "left out",
                    f"Left out {column.name!r}: it has no name, and numbers or names the rows.",
                    (column.name,),
                )
            )
            continue
        name = unique = given or column.name
        for repeat in range(2, len(names) + 2):
            if unique not in columns and (unique == name or unique not in names):
                break
            unique = f"{name} ({repeat})"
        if unique != name:
            notes.append(
                Note(
                    "renamed", f"Two columns are called {name!r}; named the later one {unique!r}.", (unique,)
                )
            )
        renumbered = np.full(len(column.values) + 1, -1, dtype=codes.dtype)
        renumbered[used] = np.arange(len(used))
        values = column.values[used]
        if position in heading.ticks:
            renumbered[-1], values = len(used), objects([*values, NOT_CHOSEN])
        columns[unique] = RawColumn(unique, renumbered.take(codes), values, title=heading.titles[position])
    return columns
