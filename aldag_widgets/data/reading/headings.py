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

_HEAD_ROWS = 30  # The header is sought among this many filled rows.
_ROWS_A_PASTED_FILE = 4  # Files that were pasted together have at least this many rows each.
_EXPORTERS_NAME = re.compile(r'\{".+":.*\}')  # A survey tool's own name for a column, as JSON.
_FILLER = re.compile(r"(?i)(open-ended )?response")  # It stands under a question that has no parts.


class Heading(NamedTuple):
    """The names of a table's columns, and what else the rows above its data say."""

    names: list[str]
    titles: list[str]  # The question behind each name, or "".
    last_row: int  # This is -1 if the table has no heading.
    ticks: tuple[int, ...] = ()  # The positions of tick-box columns, which are blank where not chosen.


def find_header(grid: Grid, notes: list[Note]) -> int:
    """Return the row of the names, and add a note if the choice may surprise."""
    rows = [int(row) for row in np.flatnonzero(grid.filled)[:_HEAD_ROWS]]
    header = next((row for row in rows if not grid.is_title(row)), rows[0])
    above_data = list(itertools.takewhile(lambda row: not _is_data(grid, row), rows))
    if header in above_data and _stand_out(grid, above_data, rows[len(above_data) :]):
        header = max(above_data, key=lambda row: _header_merit(grid, row, first_row=rows[0]))
    if header > 0 and _spans_columns(grid, header - 1):
        header -= 1
    if header > rows[0]:
        notes.append(Note("header", f"Took {grid.quote(header)} as the header and skipped what is above it."))
    if _is_data(grid, header) and all(grid.usual(header)) and not is_repeated_header(grid, header):
        note = Note("header", f"Took {grid.quote(header)} as the header, though it looks like data.")
        notes.append(note.advising("If it is, set {}.", Remedy("header", 0)))
    return header


def _is_data(grid: Grid, row: int) -> bool:
    """Return whether most cells of a row are filled, and most of those are usual for their columns."""
    return bool(np.mean(grid.usual(row)) > 0.5 and grid.filled[row] > grid.width / 2)


def _stand_out(grid: Grid, leading: list[int], below: list[int]) -> bool:
    """Return whether the `leading` rows differ clearly enough from the data to belong to the heading."""
    if grid.is_large and grid.regular_columns():
        return True
    # In a small table any row is unusual, so the heading has to stand out from every row below it.
    is_all_data_below = len(leading) <= len(below) and all(_is_data(grid, row) for row in below)
    return is_all_data_below and not any(grid.usual(leading[-1]))


def _header_merit(grid: Grid, row: int, first_row: int) -> tuple[int, bool, bool]:
    """Return a key by which the likeliest header row is the greatest.

    The fullest row wins. Ties go to a row that follows a blank row, and then to a row without numbers.
    """
    cells = grid.cells(row)
    names = cells[1:] or cells  # The first name is blank above an index, so it does not count.
    is_after_gap = row > first_row and not grid.filled[row - 1]
    return sum(map(bool, names)), is_after_gap, not any(map(NUMBER.fullmatch, cells))


def is_repeated_header(grid: Grid, row: int) -> bool:
    """Return whether a row repeats and its cells stand nowhere else, as where files were pasted together."""
    copies = int(grid.copies(row).sum())
    if grid.width == 1 or not 1 < copies <= grid.height / _ROWS_A_PASTED_FILE:
        return False
    return not any(grid.usual(row, repeats=copies))


def heading_at(grid: Grid, header: int, notes: list[Note]) -> Heading:
    """Return the heading that begins in the row `header`, and add a note if it takes in the next row."""
    names = grid.cells(header)
    next_row = header + 1
    if _spans_columns(grid, header):
        # Two names under one heading are hardly a row of data. A single one could be.
        completed = [below for above, below in zip(names, grid.cells(next_row)) if below and below != above]
        text = f"Completed the names with row {next_row + 1:,}."
        notes.append(Note("header", text, warn=len(completed) < 2))
        return _two_row_heading(grid, header)
    no_titles = [""] * len(names)
    if _holds_exporters_names(grid, next_row):
        return Heading(names, no_titles, last_row=next_row)
    # A row of the exporter's own names under the next row proves that both belong to the heading.
    is_proved = _holds_exporters_names(grid, next_row + 1)
    if not (is_proved or _holds_questions(grid, next_row)):
        return Heading(names, no_titles, last_row=header)
    text = f"Took row {next_row + 1:,} as the questions, and kept them as titles."
    notes.append(Note("header", text, warn=not is_proved))
    titles = ["" if title == name else title for name, title in zip(names, grid.cells(next_row))]
    return Heading(names, titles, last_row=next_row + 1 if is_proved else next_row)


def _holds_exporters_names(grid: Grid, row: int) -> bool:
    if row >= grid.height or not grid.filled[row]:
        return False
    return all(map(_EXPORTERS_NAME.fullmatch, grid.filled_cells(row)))


def _holds_questions(grid: Grid, row: int) -> bool:
    """Return whether a row holds the wording of questions, and nothing that could be data."""
    if row >= grid.height or not grid.filled[row] or grid.is_refusal(row):
        return False
    if any(grid.could_be_data(row, position) for position in range(grid.width)):
        return False
    cells = grid.filled_cells(row)
    questions = sum(cell.endswith("?") for cell in cells)
    if questions > 1 and grid.regular_columns() > 0:
        return True
    phrases = sum(cell.count(" ") > 1 for cell in cells)
    is_wordy = phrases >= len(cells) / 2 and len(cells) > grid.width / 2
    return grid.is_large and grid.regular_columns() > 1 and (is_wordy or questions > 0)


def _is_tick_box(grid: Grid, row: int, position: int) -> bool:
    """Return whether a column holds nothing but the text in this row, and blanks."""
    codes = grid.columns[position].codes[row:]
    return bool(codes[0] >= 0 and np.isin(codes, (codes[0], -1)).all() and (codes < 0).any())


def _adds_nothing(above: str, below: str) -> bool:
    """Return whether the cell under a name leaves that name as it is."""
    return below in ("", above) or bool(_FILLER.fullmatch(below))


def _spans_columns(grid: Grid, row: int) -> bool:
    """Return whether names in this row stretch over several columns, which the next row tells apart."""
    if row + 2 >= grid.height or not grid.filled[row] or grid.is_title(row) or grid.is_refusal(row + 1):
        return False
    pairs = list(zip(grid.cells(row), grid.cells(row + 1)))
    first_name = next(position for position, (above, _) in enumerate(pairs) if above)
    if not any(below and not above for above, below in pairs[first_name:]):
        return False
    for position in range(grid.width):
        if grid.could_be_data(row + 1, position) and not _is_tick_box(grid, row + 1, position):
            return False
    return any(above and _adds_nothing(above, below) for above, below in pairs)


def _two_row_heading(grid: Grid, row: int) -> Heading:
    """Return the heading whose groups stand in this row, and whose parts stand in the next."""
    upper = grid.cells(row)
    lower = grid.cells(row + 1)
    ticks = tuple(
        position
        for position, below in enumerate(lower)
        if _is_tick_box(grid, row + 1, position) and not _FILLER.fullmatch(below)
    )
    uses = Counter(lower)
    names = []
    titles = []
    group = ""
    for position, (above, below) in enumerate(zip(upper, lower)):
        group = above or group  # A group stretches to the right until the next begins.
        if _adds_nothing(above, below):
            names.append(above)
            titles.append("")
            continue
        full_name = f"{group}: {below}" if group else below
        name = full_name if position in ticks or uses[below] > 1 else below
        names.append(name)
        titles.append("" if name == full_name else full_name)
    return Heading(names, titles, last_row=row + 1, ticks=ticks)
