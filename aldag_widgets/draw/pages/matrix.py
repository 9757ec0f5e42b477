"""A staging matrix as a figure for a page.

The columns are set in *bands* of four, one band below another, as a long table is broken in print.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...analysis.check.tree_check import verdict_on_edge
from ...common.text import counted, shorten
from ...model.matrix import Matrix
from ..matrix.columns import Columns, evidence_kinds
from ..matrix.table import KIND_WORDS
from ..scene import Box, Scene, Shape, Text
from ..stages import StagePainter, share_text, shown_event
from ..theme import LABEL_SIZE, ON_STAGE, SMALL_SIZE, TINY_SIZE, stage_colour
from .page import LINE_HEIGHT, PAGE_HEIGHT, line_middle, page_scene, wrapped

# This much of a matrix fits on a page.
_BAND_COLUMNS = 4
_MOST_ROWS = 12

# All in letters, and tuned by eye.
_LONGEST_PARENT = 16
_LONGEST_ROW_HEADING = 17
_LONGEST_HEADING_LINE = 21

# All in pixels, and tuned by eye.
_TOP = 28.0
_TITLE_AND_REMARKS_HEIGHT = 130
_ROW_HEADINGS_END = 110
_CELLS_LEFT = 118
_COLUMN_WIDTH = 125
_CELL_WIDTH = 120
_ROW_HEIGHT = 36
_CELL_HEIGHT = 33
_CELL_RADIUS = 4
_HEADING_GAP = 3
_PARENT_RISE = 9
_FOOTER_DROP = 5
_BAND_TEXT_HEIGHT = 4 * LINE_HEIGHT + _HEADING_GAP + _FOOTER_DROP  # Three lines of heading, and a footer.

# These are the pixels from the top of a cell to its only line, or to each of its two lines.
_ONLY_LINE_DROP = 16
_FIRST_LINE_DROP = 10
_SECOND_LINE_DROP = 24


def matrix_scene(matrix: Matrix, verdicts: bool = True, event: tuple[int, ...] | None = None) -> Scene:
    """Return a figure of the columns that are evidence for the edge's label, with others for contrast."""
    tree = matrix.tree
    painter = StagePainter(tree, matrix.child, event or shown_event(tree, matrix.child, matrix.parent))
    n_rows = min(matrix.shape[0], _MOST_ROWS)
    band_height = _BAND_TEXT_HEIGHT + _ROW_HEIGHT * n_rows
    most_bands = max((PAGE_HEIGHT - _TITLE_AND_REMARKS_HEIGHT) // band_height, 1)
    columns = Columns(matrix)
    listed = columns.listed(_BAND_COLUMNS)[: _BAND_COLUMNS * most_bands]

    shapes: list[Shape] = []
    y = _TOP
    for band in columns.in_pages(listed, _BAND_COLUMNS):
        band_shapes, y = _band(matrix, painter, band, n_rows=n_rows, y=y)
        shapes += band_shapes

    remarks = [
        f"{len(listed):,} of {counted(matrix.shape[1], 'column')}, "
        f"and {n_rows} of {counted(matrix.shape[0], 'level')}. "
        f"The cells of a stage share one distribution of {matrix.child}."
    ]
    if tree.fitted:
        remarks.append(f"Each cell gives the observed share where {matrix.child} is {painter.event_words}.")
    if tree.fitted and verdicts:
        remarks.append(str(verdict_on_edge(tree, (matrix.parent, matrix.child)).text))
    title = f"{matrix.parent} → {matrix.child}: {matrix.label or 'no edge'}"
    return page_scene(title, shapes, y, remarks)


def _band(
    matrix: Matrix, painter: StagePainter, columns: Sequence[int], *, n_rows: int, y: float
) -> tuple[list[Shape], float]:
    """Return the shapes of some columns that begin at `y`, and the y where they end."""
    headings = [_column_heading(matrix, column) for column in columns]
    cells_top = y + LINE_HEIGHT * max(map(len, headings)) + _HEADING_GAP
    cells_bottom = cells_top + _ROW_HEIGHT * n_rows
    footer_y = cells_bottom + _FOOTER_DROP
    shapes = _row_headings(matrix, n_rows, cells_top)
    for place, (column, heading) in enumerate(zip(columns, headings)):
        x = _CELLS_LEFT + place * _COLUMN_WIDTH
        middle = x + _CELL_WIDTH / 2
        for number, line in enumerate(heading):
            shapes.append(Text(middle, line_middle(y, number), line, size=SMALL_SIZE, anchor="middle"))
        for row in range(n_rows):
            shapes += _cell(matrix, painter, row, column, x=x, y=cells_top + _ROW_HEIGHT * row)
        for kind in evidence_kinds(matrix, column):
            words = KIND_WORDS[kind]
            shapes.append(
                Text(middle, footer_y, words, size=SMALL_SIZE, colour=kind, anchor="middle", bold=True)
            )
    return shapes, footer_y + LINE_HEIGHT


def _column_heading(matrix: Matrix, column: int) -> list[str]:
    conditions = ", ".join(f"{name} {words}" for name, words in matrix.heading(column).items())
    return wrapped(conditions or "all rows", _LONGEST_HEADING_LINE)


def _row_headings(matrix: Matrix, n_rows: int, cells_top: float) -> list[Shape]:
    """Return the parent's name, and below it the heading of each row."""
    parent = shorten(matrix.parent, _LONGEST_PARENT)
    shapes: list[Shape] = [
        Text(_ROW_HEADINGS_END, cells_top - _PARENT_RISE, parent, size=LABEL_SIZE, anchor="end", bold=True)
    ]
    for row in range(n_rows):
        y = cells_top + _ROW_HEIGHT * row + _ONLY_LINE_DROP
        heading = shorten(matrix.row_heading(row), _LONGEST_ROW_HEADING)
        shapes.append(Text(_ROW_HEADINGS_END, y, heading, size=LABEL_SIZE, anchor="end"))
    return shapes


def _cell(matrix: Matrix, painter: StagePainter, row: int, column: int, *, x: float, y: float) -> list[Shape]:
    """Return a cell with its stage's colour and name and, if the tree has data, its share and its rows."""
    stage = int(matrix.cells[row, column])
    colour = stage_colour(matrix.staging, stage)
    box = Box(
        x,
        y,
        width=_CELL_WIDTH,
        height=_CELL_HEIGHT,
        fill=colour or "panel",
        stroke=matrix.kind_of(row, column),
        radius=_CELL_RADIUS,
    )
    ink = ON_STAGE if colour else "ink"

    def centred(words: str, drop: float, size: float) -> Text:
        return Text(x + _CELL_WIDTH / 2, y + drop, words, size=size, colour=ink, anchor="middle")

    name = f"stage {painter.name(stage)}"
    if matrix.counts is None:
        return [box, centred(name, _ONLY_LINE_DROP, LABEL_SIZE)]
    hits, rows = painter.hits_and_rows(matrix.counts[row, column])
    return [
        box,
        centred(share_text(hits, rows), _FIRST_LINE_DROP, LABEL_SIZE),
        centred(f"{name}, {counted(round(rows), 'row')}", _SECOND_LINE_DROP, TINY_SIZE),
    ]
