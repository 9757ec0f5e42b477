"""The leaves in the picture of a tree: each line ends with a stage, an observed share and a count of rows.

A *box* (`rules.Box`) is a set of contexts, given by the codes of the allowed levels of some variables, as in
{"Class": (0, 1)}. The class `Box` of scene.py is unrelated, and is a rectangle.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ..common.arrays import Floats
from ..common.text import number, percent, shorten
from ..model import rules, scores
from .html import action
from .scene import Box, Group, Shape, Size, Text, muted_label, text_width
from .stages import StagePainter, interval_text, stage_badge
from .theme import LABEL_SIZE

# All in pixels, and tuned by eye. The first three are shared by both ways to draw a tree.
RIGHT_MARGIN = 6
BOTTOM_MARGIN = 2
BRANCH_WIDTH = 0.8
HIGHLIGHT_LEFT = 13  # The highlight of a leaf begins so far before the centre of its badge.
_HIGHLIGHT_RIGHT = 4
_HIGHLIGHT_RADIUS = 3
_BADGE_TO_BAR = 16  # From the centre of the badge to the bar.
_BAR_HEIGHT = 10
_SHORTEST_BAR = 24
_LONGEST_BAR = 150
_PAGE_BAR = 90
_BAR_BESIDE_DETAILS = 70  # The details are shown only if they leave the bar this much room.
_SHARE_WIDTH = 38
_INTERVAL_GAP = 6
_INTERVAL_WIDTH = 52
_FITTED_GAP = 22
_FITTED_SHARE_WIDTH = 34
_ROWS_GAP = 10

_LONGEST_KEY = 60  # The key names the event, and the fitted levels, in at most this many letters.


class Marks(NamedTuple):
    """The parts of a subtree that are highlighted.

    `column` and `cell` hold the contexts of the column and the cell that are selected in the staging matrix.
    The leaves of the `stages` are highlighted too.
    """

    column: rules.Box | None = None
    cell: rules.Box | None = None
    stages: tuple[int, ...] = ()

    def has(self, box: rules.Box, stage: int | None = None) -> bool:
        """Return whether the vertex with this box and stage is marked."""
        return stage in self.stages or (self.column is not None and rules.overlap(box, self.column))


NO_MARKS = Marks()


def least_width(painter: StagePainter) -> float:
    """Return the room that the leaves need, from the centre of the badge."""
    if not painter.tree.fitted:
        return _BADGE_TO_BAR
    return _BADGE_TO_BAR + (_SHORTEST_BAR + _SHARE_WIDTH + _rows_width(painter))


def _rows_width(painter: StagePainter) -> float:
    return text_width(number(round(painter.tree.n)), LABEL_SIZE) + _ROWS_GAP


class Leaves:
    """The leaves of one picture, whose stage badges stand at `x`.

    `pane` is the size that a widget has for the picture, and the leaves fill the rest of its width. Without a
    pane they take the width that they need. The *details* are the interval and the fitted shares. They get
    columns of their own if there is room, and are always in the tooltip.
    """

    def __init__(
        self, painter: StagePainter, *, x: float, pane: Size | None, marks: Marks, line_height: float
    ) -> None:
        self._painter = painter
        self._x = x
        self._marks = marks
        self._line_height = line_height
        self._clickable = pane is not None and bool(painter.staging.parents)
        self.right = x + _BADGE_TO_BAR
        if not painter.tree.fitted:
            return
        details_width = _INTERVAL_WIDTH + _FITTED_GAP + _FITTED_SHARE_WIDTH * len(painter.fitted_levels)
        room: float = details_width + _PAGE_BAR  # The bar and the details share this.
        if pane is not None:
            room = pane.width - RIGHT_MARGIN - x - least_width(painter) + _SHORTEST_BAR
        self._has_details = room >= details_width + _BAR_BESIDE_DETAILS
        if not self._has_details:
            details_width = 0
        self._bar_width = min(max(room - details_width, _SHORTEST_BAR), _LONGEST_BAR)
        self._share_end = x + _BADGE_TO_BAR + self._bar_width + _SHARE_WIDTH
        self._fitted_end = self._share_end + details_width
        self.right = self._fitted_end + _rows_width(painter)

    def headings(self, y: float) -> list[Shape]:
        """Return the headings of the columns: the observed share, any fitted shares, and the rows."""
        painter = self._painter
        if not painter.tree.fitted:
            return []
        observed_title = f"Observed share where {painter.variable} is {painter.event_words}"
        rows = muted_label(self.right, y, "rows", anchor="end")
        if not self._has_details:
            observed = muted_label(self._share_end, y, "observed", anchor="end")
            return [Group([observed], observed_title), rows]
        observed = muted_label(self._share_end + _INTERVAL_WIDTH, y, "observed (95% interval)", anchor="end")
        fitted = muted_label(self._fitted_end, y, "fitted", anchor="end")
        fitted_title = f"The stage's fitted share of {' · '.join(painter.fitted_levels)}"
        return [Group([observed], observed_title), Group([fitted], fitted_title), rows]

    def key(self) -> list[str]:
        """Return the remarks that explain the columns in a static figure, which has no tooltips."""
        painter = self._painter
        if not painter.tree.fitted:
            return []
        outcome = shorten(f"{painter.variable} is {painter.event_words}", _LONGEST_KEY)
        fitted = shorten(" · ".join(painter.fitted_levels), _LONGEST_KEY)
        return [f"Observed: the share where {outcome}.", f"Fitted: the stage's share of {fitted}."]

    def leaf(
        self, y: float, *, box: rules.Box, title: str, stage: int, colour: str | None, observed: Floats | None
    ) -> Group:
        """Return the leaf at height `y`.

        `box` holds the leaf's contexts, and `title` puts them into words. `observed` is the count of each
        level of the variable in those contexts, or None if the tree has no data.
        """
        shapes = stage_badge(self._x, y, str(self._painter.name(stage)), colour)
        if observed is not None:
            shapes += self._figures(y, stage, observed)
        is_marked = self._marks.has(box, stage)
        is_chosen = self._marks.cell is not None and rules.overlap(box, self._marks.cell)
        if is_marked or self._clickable:
            shapes.insert(0, self._highlight(y, is_marked, is_chosen))

        attributes: dict[str, Any] = {"cls": "ag-vertex"}
        if is_marked:
            attributes["cls"] += " ag-marked"
        if is_chosen:
            attributes["cls"] += " ag-chosen"
        if self._clickable:
            attributes["data_act"] = action("vertex", box)
        return Group(shapes, f"{title}\n{self._painter.tooltip(stage, observed)}", attributes)

    def _highlight(self, y: float, is_marked: bool, is_chosen: bool) -> Box:
        """Return the rectangle behind a leaf. Even when it is invisible, it catches clicks."""
        return Box(
            x=self._x - HIGHLIGHT_LEFT,
            y=y - self._line_height / 2,
            width=self.right - self._x + (HIGHLIGHT_LEFT + _HIGHLIGHT_RIGHT),
            height=self._line_height,
            fill="wash" if is_marked else None,
            stroke="ink" if is_chosen else None,
            radius=_HIGHLIGHT_RADIUS,
        )

    def _figures(self, y: float, stage: int, observed: Floats) -> list[Shape]:
        """Return a leaf's rows, its observed share as a bar and a number, and any details."""
        hits, rows = self._painter.hits_and_rows(observed)
        shapes: list[Shape] = [muted_label(self.right, y, number(round(rows)), anchor="end")]
        if self._has_details:
            shapes.append(muted_label(self._fitted_end, y, self._painter.fitted_text(stage), anchor="end"))
        if not rows:
            return [*shapes, Text(self._share_end, y, "–", colour="muted", anchor="end")]
        bar = Box(
            x=self._x + _BADGE_TO_BAR,
            y=y - _BAR_HEIGHT / 2,
            width=self._bar_width * hits / rows,
            height=_BAR_HEIGHT,
            fill="bar",
        )
        shapes += [bar, Text(self._share_end, y, percent(hits / rows), anchor="end")]
        if self._has_details:
            interval = interval_text(*scores.interval(hits, rows))
            shapes.append(muted_label(self._share_end + _INTERVAL_GAP, y, interval))
        return shapes
