"""The table of a staging matrix. A cell has its stage's colour and name, and one observed share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...common.text import condition, percent
from ...model.matrix import Matrix
from ..html import Html, action, h, pressed
from ..scene import text_width
from ..stages import StagePainter
from ..theme import stage_colour
from .columns import Columns

# All in pixels, and tuned by eye.
_NARROWEST_CELL = 60
_WIDEST_CELL = 104
_WIDEST_HEADING = 110
_CELL_GAP = 5
_LOWEST_CELL = 20
_TALLEST_CELL = 54
_TWO_LINE_CELL = 33
_HEADING_HEIGHT = 18

_BOLD = 1.08  # Bold text is so much wider.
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
    return min(max((text_width(str(text), 12) for text in texts), default=0), _WIDEST_HEADING)


def _row_headings_width(matrix: Matrix) -> float:
    rows = map(matrix.row_heading, range(matrix.shape[0]))
    return _BOLD * _widest([*rows, f"{matrix.parent} ↓", *matrix.column_variables]) + 4


def columns_that_fit(matrix: Matrix, width: float) -> int:
    """Return how many columns have room side by side. Their headings may wrap between words."""
    levels = matrix.tree.levels
    words = (
        word for name in matrix.column_variables for level in levels[name] for word in str(level).split()
    )
    column_width = max(_BOLD * _widest(words), _NARROWEST_CELL) + _CELL_GAP
    return int(min(max((width - _row_headings_width(matrix)) // column_width, 1), _MOST_COLUMNS))


def cell_height(matrix: Matrix, height: float) -> int:
    """Return the height of a cell at which the table takes about `height`."""
    headings = _HEADING_HEIGHT * (len(matrix.column_variables) + 2)
    return int(min(max((height - headings) // matrix.shape[0] - _CELL_GAP, _LOWEST_CELL), _TALLEST_CELL))


class MatrixTable:
    """Some columns of a matrix. If it is `live`, a click on a cell or a heading sends "cell"."""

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
        body = (
            h("tr", h("th", matrix.row_heading(row), scope="row"), (self._cell(row, c) for c in self._shown))
            for row in range(matrix.shape[0])
        )
        return h(
            "table.ag-matrix",
            h("thead", self._headings()),
            h("tbody", body),
            h("tfoot", h("tr", h("th"), map(self._footer, self._shown))),
            cls="ag-low" if height < _TWO_LINE_CELL else None,
            style=f"--cell:{height}px;--first:{first_width:.0f}px;max-width:{width:.0f}px",
        )

    def _attributes(self, column: int, row: int | None = None) -> dict[str, Any]:
        return {
            "data_act": action("cell", column, row) if self._live else None,
            "data_marked": column == self._highlight.column,
        }

    def _headings(self) -> list[Html]:
        """Return a line for each column variable that limits a column, and one for the parent."""
        matrix = self._matrix
        names = [v for v in matrix.column_variables if any(v in words for words in self._contexts.values())]
        lines = []
        for name in names:
            cells = (
                h(
                    "th",
                    words.get(name, "any"),
                    cls=None if name in words else "ag-muted",
                    **self._attributes(c),
                )
                for c, words in self._contexts.items()
            )
            lines.append(h("tr", h("th.ag-muted", name), cells))
        rest = h("th", colspan=len(self._shown)) if names else h("th.ag-muted", "all rows")
        return [*lines, h("tr.ag-parent", h("th", f"{matrix.parent}\u00a0↓"), rest)]

    def _cell(self, row: int, column: int) -> Html:
        matrix = self._matrix
        stage = int(matrix.cells[row, column])
        observed = None if matrix.counts is None else matrix.counts[row, column]
        share = None
        if observed is not None:
            hits, rows = self._painter.hits_and_rows(observed)
            share = (
                h("b", percent(hits / rows), cls="ag-few" if rows < _FEW_ROWS else None)
                if rows
                else h("i", "no rows")
            )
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
            style=colour and f"background-color:{colour}",
            title=self._painter.tooltip(stage, observed),
            **self._attributes(column, row),
        )

    def _footer(self, column: int) -> Html:
        """Return the words under a column. They are also the column's stop for the keyboard."""
        kind = next((kind for kind, cells in self._matrix.evidence.items() if cells[:, column].any()), None)
        words: Any = KIND_WORDS.get(kind or "", "")
        if self._highlight.joining and column == self._highlight.column:
            kind = None
            words = "would join"
        elif self._columns.contradicted[column]:
            words = [h("span.ag-alarm", "⚠\u00a0", title="The data contradict this"), words]
        attributes = self._attributes(column)
        if self._live:
            attributes |= {
                "tabindex": 0,
                "role": "button",
                "aria_label": condition(self._contexts[column]) or "all rows",
                "aria_pressed": pressed(column == self._highlight.column),
            }
        return h("th", words, cls=kind and f"ag-{kind}", **attributes)
