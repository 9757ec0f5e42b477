"""The table of a staging matrix. A cell has its stage's colour and name, and one observed share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...common.arrays import Floats
from ...common.text import condition, percent
from ...model.matrix import Matrix
from ..html import Html, action, aria_state, h
from ..scene import text_width
from ..stages import StagePainter
from ..theme import BODY_SIZE, stage_colour
from .columns import Columns, evidence_kinds

# All in pixels, and tuned by eye.
_NARROWEST_CELL = 60
_WIDEST_CELL = 104
_WIDEST_HEADING = 110
_CELL_GAP = 5
_LOWEST_CELL = 20
_TALLEST_CELL = 54
_TWO_LINE_CELL = 33
_HEADING_HEIGHT = 18
_HEADING_PADDING = 4

# All tuned.
_BOLD = 1.08  # Bold text is wider by this factor.
_MOST_COLUMNS = 12
_FEW_ROWS = 10  # The share of a cell with fewer rows is greyed, since it says little.

KIND_WORDS = {"context": "one stage", "partial": "some alike", "local": "stage recurs"}


class Highlight(NamedTuple):
    """The selected column, a selected cell in it, and the stages that a previewed move would join."""

    column: int | None = None
    row: int | None = None
    joining: tuple[int, ...] = ()


NO_HIGHLIGHT = Highlight()


def _widest(texts: Iterable[object]) -> float:
    """Return the width of the widest text, but no more than a heading may take."""
    widest = max((text_width(str(text), BODY_SIZE) for text in texts), default=0)
    return min(widest, _WIDEST_HEADING)


def _row_headings_width(matrix: Matrix) -> float:
    rows = map(matrix.row_heading, range(matrix.shape[0]))
    return _BOLD * _widest([*rows, f"{matrix.parent} ↓", *matrix.column_variables]) + _HEADING_PADDING


def columns_that_fit(matrix: Matrix, width: float) -> int:
    """Return how many columns have room side by side. Their headings may wrap between words."""
    levels = [level for name in matrix.column_variables for level in matrix.tree.levels[name]]
    words = [word for level in levels for word in str(level).split()]
    column_width = max(_BOLD * _widest(words), _NARROWEST_CELL) + _CELL_GAP
    fitting = (width - _row_headings_width(matrix)) // column_width
    return int(min(max(fitting, 1), _MOST_COLUMNS))


def cell_height(matrix: Matrix, height: float) -> int:
    """Return the height of a cell at which the table takes about `height`."""
    text_lines = len(matrix.column_variables) + 2  # The parent's name and the footer take a line each.
    fitting = (height - _HEADING_HEIGHT * text_lines) // matrix.shape[0] - _CELL_GAP
    return int(min(max(fitting, _LOWEST_CELL), _TALLEST_CELL))


class MatrixTable:
    """The table of the columns `shown` of a staging matrix.

    If the table is `live`, a click on a cell sends the action "cell" with its column and row. A click on a
    column's heading or footer sends None for the row.
    """

    def __init__(
        self,
        columns: Columns,
        painter: StagePainter,
        shown: Sequence[int],
        highlight: Highlight = NO_HIGHLIGHT,
        live: bool = False,
    ) -> None:
        self._columns = columns
        self._matrix = columns.matrix
        self._painter = painter
        self._shown = shown
        self._highlight = highlight
        self._live = live
        self._contexts = {column: self._matrix.heading(column) for column in shown}

    def markup(self, height: int = _TALLEST_CELL) -> Html:
        """Return the table, with cells that are `height` pixels tall."""
        matrix = self._matrix
        first_width = _row_headings_width(matrix)
        width = first_width + len(self._shown) * (_WIDEST_CELL + _CELL_GAP)
        return h(
            "table.ag-matrix",
            h("thead", self._headings()),
            h("tbody", map(self._row, range(matrix.shape[0]))),
            h("tfoot", h("tr", h("th"), map(self._footer, self._shown))),
            cls="ag-low" if height < _TWO_LINE_CELL else None,
            style=f"--cell:{height}px;--first:{first_width:.0f}px;max-width:{width:.0f}px",
        )

    def _attributes(self, column: int, row: int | None = None) -> dict[str, Any]:
        """Return the attributes by which a part of a column answers the mouse, and shows its selection."""
        return {
            "data_act": action("cell", column, row) if self._live else None,
            "data_marked": column == self._highlight.column,
        }

    def _headings(self) -> list[Html]:
        """Return a line for each column variable that limits a column, and one for the parent."""
        matrix = self._matrix
        contexts = self._contexts.values()
        names = [name for name in matrix.column_variables if any(name in context for context in contexts)]
        lines = []
        for name in names:
            cells = [self._column_heading(column, name) for column in self._contexts]
            lines.append(h("tr", h("th.ag-muted", name), cells))
        rest = h("th", colspan=len(self._shown)) if names else h("th.ag-muted", "all rows")
        return [*lines, h("tr.ag-parent", h("th", f"{matrix.parent}\u00a0↓"), rest)]

    def _column_heading(self, column: int, name: str) -> Html:
        context = self._contexts[column]
        if name in context:
            return h("th", context[name], **self._attributes(column))
        return h("th.ag-muted", "any", **self._attributes(column))

    def _row(self, row: int) -> Html:
        heading = h("th", self._matrix.row_heading(row), scope="row")
        return h("tr", heading, (self._cell(row, column) for column in self._shown))

    def _share(self, observed: Floats) -> Html:
        hits, rows = self._painter.hits_and_rows(observed)
        if not rows:
            return h("i", "no rows")
        return h("b", percent(hits / rows), cls="ag-few" if rows < _FEW_ROWS else None)

    def _cell(self, row: int, column: int) -> Html:
        """Return a cell, whose classes say what it is evidence for and how it is highlighted."""
        matrix = self._matrix
        stage = int(matrix.cells[row, column])
        observed = None if matrix.counts is None else matrix.counts[row, column]
        share = None if observed is None else self._share(observed)
        colour = stage_colour(matrix.staging, stage)
        kind = matrix.kind_of(row, column)
        classes = {
            "ag-shared": bool(colour),
            f"ag-{kind}": bool(kind),
            "ag-joining": stage in self._highlight.joining,
            "ag-chosen": (column, row) == (self._highlight.column, self._highlight.row),
        }
        return h(
            "td.aldag-cell",
            share,
            h("small", h("span", "stage "), self._painter.name(stage)),
            cls=" ".join(name for name, applies in classes.items() if applies),
            style=f"background-color:{colour}" if colour else None,
            title=self._painter.tooltip(stage, observed),
            **self._attributes(column, row),
        )

    def _footer(self, column: int) -> Html:
        """Return the words under a column. In a live table, the Tab key reaches the column through them."""
        kinds = evidence_kinds(self._matrix, column)
        words = KIND_WORDS[kinds[0]] if kinds else ""
        css_class = f"ag-{kinds[0]}" if kinds else None
        warning = None
        if self._highlight.joining and column == self._highlight.column:
            words = "would join"
            css_class = None
        elif self._columns.contradicted[column]:
            warning = h("span.ag-alarm", "⚠\u00a0", title="The data contradict this")
        attributes = self._attributes(column)
        if self._live:
            attributes |= {
                "tabindex": 0,
                "role": "button",
                "aria_label": condition(self._contexts[column]) or "all rows",
                "aria_pressed": aria_state(column == self._highlight.column),
            }
        return h("th", warning, words, cls=css_class, **attributes)
