"""Finding a table's heading: the row of names, and the rows under it that complete or explain them."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from ...common.notes import Note, Remedy
from .cells import Grid
from .numbers import NUMBER

_HEAD_ROWS = 30
_MACHINE = re.compile(r'\{".+":.*\}')  # an exporter's own names, as JSON
_FILLER = re.compile(r"(?i)(open-ended )?response")


class Heading(NamedTuple):
    names: list[str]
    titles: list[str]  # the question behind each name, or ""
    last: int  # its last row
    ticks: tuple[int, ...] = ()  # the columns of single options, which are blank where not chosen


def heading_at(grid: Grid, header: int, notes: list[Note]) -> Heading:
    names = grid.cells(header)
    if _spans(grid, header):
        # Two names under one heading are hardly a row of data. A single one could be.
        completed = [below for above, below in zip(names, grid.cells(header + 1)) if below and below != above]
        text = f"Completed the names with row {header + 2:,}."
        notes.append(Note("header", text, warn=len(completed) < 2))
        return _completed(grid, header)
    below = range(header + 1, min(header + 3, len(grid.filled)))
    machine = next(
        (
            row
            for row in below
            if grid.filled[row] and all(map(_MACHINE.fullmatch, filter(None, grid.cells(row))))
        ),
        None,
    )
    if machine == header + 2 or (machine is None and below and _are_questions(grid, header + 1)):
        text = f"Took row {header + 2:,} as the questions, and kept them as titles."
        # A row of the exporter's own names under it proves that it belongs to the heading.
        notes.append(Note("header", text, warn=machine is None))
        titles = ["" if title == name else title for name, title in zip(names, grid.cells(header + 1))]
        return Heading(names, titles, machine or header + 1)
    return Heading(names, [""] * len(names), machine or header)


def _are_questions(grid: Grid, row: int) -> bool:
    cells = [cell for cell in grid.cells(row) if cell]
    if (
        not cells
        or grid.is_refusal(row)
        or any(grid.recurs(row, position) for position in range(len(grid.columns)))
    ):
        return False
    asking = sum(cell.endswith("?") for cell in cells)
    wordy = sum(cell.count(" ") > 1 for cell in cells) * 2 >= len(cells) > len(grid.columns) / 2
    return (grid.large and grid.telling() > 1 and (wordy or asking > 0)) or (
        asking > 1 and grid.telling() > 0
    )


def _is_tick(grid: Grid, row: int, position: int) -> bool:
    """A column that holds nothing but its own heading, and blanks."""
    codes = grid.columns[position].codes[row:]
    return bool(codes[0] >= 0 and np.isin(codes, (codes[0], -1)).all() and (codes < 0).any())


def _spans(grid: Grid, row: int) -> bool:
    """Whether names in this row stretch over several columns, which the next row tells apart."""
    if row + 2 >= len(grid.filled) or not grid.filled[row] or grid.is_title(row) or grid.is_refusal(row + 1):
        return False
    upper, lower = grid.cells(row), grid.cells(row + 1)
    first = next(position for position, name in enumerate(upper) if name)
    if not any(below and not above for above, below in zip(upper[first:], lower[first:])):
        return False
    if any(grid.recurs(row + 1, at) and not _is_tick(grid, row + 1, at) for at in range(len(upper))):
        return False
    return any(
        above and (below in ("", above) or _FILLER.fullmatch(below)) for above, below in zip(upper, lower)
    )


def _completed(grid: Grid, row: int) -> Heading:
    upper, lower = grid.cells(row), grid.cells(row + 1)
    groups: list[str] = list(itertools.accumulate(upper, lambda before, name: name or before, initial=""))[1:]
    repeats, names, titles = Counter(lower), [], []
    ticks = tuple(
        at for at in range(len(upper)) if _is_tick(grid, row + 1, at) and not _FILLER.fullmatch(lower[at])
    )
    for position, (above, group, below) in enumerate(zip(upper, groups, lower)):
        whole = f"{group}: {below}" if group else below
        if below in ("", above) or _FILLER.fullmatch(below):
            name = whole = above
        else:
            name = whole if position in ticks or repeats[below] > 1 else below
        names.append(name)
        titles.append("" if whole == name else whole)
    return Heading(names, titles, row + 1, ticks)


def find_header(grid: Grid, notes: list[Note]) -> int:
    """The fullest of the leading rows that do not look like data."""
    rows = [int(row) for row in np.flatnonzero(grid.filled)[:_HEAD_ROWS]]
    width = len(grid.columns)

    def is_data(row: int) -> bool:
        return bool(np.mean(grid.usual(row)) > 0.5 and grid.filled[row] > width / 2)

    def merit(row: int) -> tuple[int, bool, bool]:
        """The first name is blank above an index. Of equally full rows, take one after a gap, or of words."""
        cells = grid.cells(row)
        after_gap = row > rows[0] and not grid.filled[row - 1]
        return sum(map(bool, cells[1:] or cells)), after_gap, not any(map(NUMBER.fullmatch, cells))

    leading = list(itertools.takewhile(lambda row: not is_data(row), rows))
    header = next((row for row in rows if not grid.is_title(row)), rows[0])
    is_large = grid.large and grid.telling()
    # In a small table any row is unusual, so the heading has to stand out from every row below it.
    below = rows[len(leading) :]
    is_clear = (
        0 < len(leading) <= len(below) and all(map(is_data, below)) and not any(grid.usual(leading[-1]))
    )
    if header in leading and (is_large or is_clear):
        header = max(leading, key=merit)
    header -= header > 0 and _spans(grid, header - 1)
    if header > rows[0]:
        notes.append(Note("header", f"Took {grid.quote(header)} as the header and skipped what is above it."))
    if is_data(header) and all(grid.usual(header)) and not only_in_copies(grid, header):
        note = Note("header", f"Took {grid.quote(header)} as the header, though it looks like data.")
        notes.append(note.advising("If it is, set {}.", Remedy("header", 0)))
    return header


def only_in_copies(grid: Grid, row: int) -> bool:
    """Whether a row repeats, and its cells stand nowhere else: a header, where files were pasted together."""
    copies = int(grid.copies(row).sum())
    return len(grid.columns) > 1 and 1 < copies <= len(grid.filled) / 4 and not any(grid.usual(row, copies))
