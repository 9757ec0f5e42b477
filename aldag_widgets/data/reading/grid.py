"""Finding the table in a grid of text cells: its header, its rows and its columns."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Bools
from ...common.errors import AldagError, check_whole
from ...common.notes import Note, Remedy
from ...common.text import counted, listing
from ..coding.spelling import tidy
from ..options import Options
from ..raw import RawColumn, RawTable, objects
from .numbers import NUMBER

_HEAD_ROWS = 30
_ENOUGH_ROWS = 20  # to tell that a value is unusual for its column
_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|totale|totaal)\b")


class _Grid:
    """Cells as codes into each column's distinct texts; -1 is blank."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.columns = []
        for position, (_, series) in enumerate(frame.items()):
            raw, distinct = pd.factorize(series)
            of_text, texts = pd.factorize(objects(tidy(text) or None for text in distinct))
            if len(texts):
                codes = np.append(of_text, -1).astype(np.min_scalar_type(-len(texts) - 1)).take(raw)
                self.columns.append(RawColumn(f"column {position + 1}", codes, objects(texts)))
        self.totals = [column.totals(None) for column in self.columns]
        self.numeric = [_mostly_numbers(c.values[:2000], t[:2000]) for c, t in zip(self.columns, self.totals)]
        self.filled: Any = sum(column.codes >= 0 for column in self.columns)

    @property
    def large(self) -> bool:
        return bool(np.count_nonzero(self.filled) >= _ENOUGH_ROWS)

    def telling(self) -> int:
        """The number of columns in which an unusual cell stands out: most are numbers, or recur."""
        return sum(n or t[t > 1].sum() > 0.9 * t.sum() for n, t in zip(self.numeric, self.totals))

    def cells(self, row: int) -> list[str]:
        return [str(c.values[c.codes[row]]) if c.codes[row] >= 0 else "" for c in self.columns]

    def usual(self, row: int, repeats: int = 1) -> list[bool]:
        """For each filled cell: does it recur in its column, or is it a number among numbers?"""
        return [
            bool(totals[column.codes[row]] > repeats or (numeric and NUMBER.fullmatch(cell)))
            for cell, column, totals, numeric in zip(self.cells(row), self.columns, self.totals, self.numeric)
            if cell
        ]

    def copies(self, row: int) -> Bools:
        return np.logical_and.reduce([column.codes == column.codes[row] for column in self.columns])  # type: ignore[no-any-return]

    def quote(self, row: int) -> str:
        return f"row {row + 1:,} ({next(filter(None, self.cells(row)))[:40]!r})"


def _mostly_numbers(texts: Any, totals: Any) -> bool:
    return bool(sum(total for text, total in zip(texts, totals) if NUMBER.fullmatch(text)) > totals.sum() / 2)


def grid_table(
    frame: pd.DataFrame, name: str, notes: list[Note], options: Options, separator: str
) -> RawTable:
    """The table in a frame of text cells whose row i is the file's row i + 1."""
    grid = _Grid(frame)
    if not grid.columns:
        raise AldagError("The file is empty.")
    keep = grid.filled > 0
    if options.header is None:
        header = _find_header(grid, notes)
    else:
        header = check_whole("header", options.header, 0) - 1
        if header >= len(keep):
            raise AldagError(
                f"The header is to be row {options.header}, but the file has {counted(len(keep), 'row')}."
            )
    if len(grid.columns) == 1:  # there an empty row is a missing answer
        keep[: np.flatnonzero(keep)[-1]] = True
        keep[: np.flatnonzero(grid.filled)[0]] = False
    keep[: header + 1] = False
    names = grid.cells(header) if header >= 0 else [""] * len(grid.columns)
    if header >= 0:
        _skip_odd_rows(grid, header, keep, notes)
    if not keep.any():
        raise AldagError("The table is empty: it has a header and no rows.")
    columns = _named_columns(grid, names, keep, notes, has_header=header >= 0)
    return RawTable(columns, name, notes, separator=separator)


def _find_header(grid: _Grid, notes: list[Note]) -> int:
    """The fullest of the leading rows that do not look like data."""
    rows = [int(row) for row in np.flatnonzero(grid.filled)[:_HEAD_ROWS]]
    width = len(grid.columns)

    def is_title(row: int) -> bool:
        """One cell, at the left of a table that it cannot be the header of."""
        gap = row + 1 < len(grid.filled) and not grid.filled[row + 1]
        return grid.filled[row] == 1 < width and bool(grid.cells(row)[0]) and (width > 2 or gap)

    def is_data(row: int) -> bool:
        return bool(np.mean(grid.usual(row)) > 0.5 and grid.filled[row] > width / 2)

    def merit(row: int) -> tuple[int, bool, bool]:
        """The first name is blank above an index. Of equally full rows, take one after a gap, or of words."""
        cells = grid.cells(row)
        after_gap = row > rows[0] and not grid.filled[row - 1]
        return sum(map(bool, cells[1:] or cells)), after_gap, not any(map(NUMBER.fullmatch, cells))

    leading = list(itertools.takewhile(lambda row: not is_data(row), rows))
    header = next((row for row in rows if not is_title(row)), rows[0])
    if grid.large and grid.telling() and header in leading:  # in a small table every row is unusual
        header = max(leading, key=merit)
    if header > rows[0]:
        notes.append(Note("header", f"Took {grid.quote(header)} as the header and skipped what is above it."))
    if is_data(header) and all(grid.usual(header)) and not _only_in_copies(grid, header):
        note = Note("header", f"Took {grid.quote(header)} as the header, though it looks like data.")
        notes.append(note.advising("If it is, set {}.", Remedy("header", 0)))
    return header


def _only_in_copies(grid: _Grid, row: int) -> bool:
    """Whether a row repeats, and its cells stand nowhere else: a header, where files were pasted together."""
    copies = int(grid.copies(row).sum())
    return len(grid.columns) > 1 and 1 < copies <= len(grid.filled) / 4 and not any(grid.usual(row, copies))


def _skip_odd_rows(grid: _Grid, header: int, keep: Bools, notes: list[Note]) -> None:
    """Leave out repeated headers, a row of units, totals and footnotes."""
    if _only_in_copies(grid, header):
        keep &= ~grid.copies(header)
        notes.append(Note("skipped rows", "Skipped the rows that repeat the header."))
    filled = np.flatnonzero(keep & (grid.filled > 0))
    width, odd = len(grid.columns), []

    def strange(row: int) -> bool:
        return bool(grid.large and grid.telling() and not any(grid.usual(row)))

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


def _named_columns(
    grid: _Grid, names: list[str], keep: Bools, notes: list[Note], has_header: bool
) -> dict[str, RawColumn]:
    last = grid.columns[-1].codes[keep] >= 0
    if has_header and not names[-1] and last.any():
        first = grid.columns[0].codes[keep]
        if all(names[:-1]) and len(np.unique(first)) == len(first) and last.mean() > 0.5:
            names = ["", *names[:-1]]  # R writes no name above its row names
    columns: dict[str, RawColumn] = {}
    for given, column in zip(names, grid.columns):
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
        columns[unique] = RawColumn(unique, renumbered.take(codes), column.values[used])
    return columns
