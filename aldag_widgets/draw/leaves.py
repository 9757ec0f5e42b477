"""The right end of each line of a tree: the stage, the observed share, and the rows."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..common.arrays import Floats
from ..common.text import number, percent, shorten
from ..model import rules, scores
from .html import action
from .scene import Box, Group, Shape, Text, text_width
from .stages import StagePainter, stage_badge

# All in pixels.
_BADGE = 16  # From the centre of the badge to the bar.
_SHARE = 38
_INTERVAL = 52
_SHORTEST_BAR = 24
_LONGEST_BAR = 150
_PAGE_BAR = 90
_BAR_BESIDE_DETAILS = 70


class Marks(NamedTuple):
    """What is highlighted in a subtree. Each box holds contexts of the variable's parents."""

    column: rules.Box | None = None
    cell: rules.Box | None = None
    stages: tuple[int, ...] = ()

    def has(self, box: rules.Box, stage: int | None = None) -> bool:
        """Return whether the vertex with this box and stage is marked."""
        return stage in self.stages or (self.column is not None and rules.overlap(box, self.column))


NO_MARKS = Marks()


def least_width(painter: StagePainter) -> float:
    """Return the room that the leaves need, from the centre of the badge."""
    return _BADGE + (_SHORTEST_BAR + _SHARE + _rows_width(painter) if painter.tree.fitted else 0)


def _rows_width(painter: StagePainter) -> float:
    return text_width(number(round(painter.tree.n)), 11) + 10


class Leaves:
    """Draws the leaves of one picture, whose badges stand at `x`. Without `right`, it takes what it needs.

    The interval and the fitted shares get columns if there is room. They are always in the tooltip.
    """

    def __init__(
        self, painter: StagePainter, x: float, right: float | None, marks: Marks, line_height: float
    ) -> None:
        self._painter = painter
        self._x = x
        self._marks = marks
        self._line_height = line_height
        self._clickable = right is not None and bool(painter.staging.parents)
        self.right = x + _BADGE
        if not painter.tree.fitted:
            return
        details = _INTERVAL + 22 + 34 * len(painter.fitted_levels)
        spare = details + _PAGE_BAR if right is None else right - x - least_width(painter) + _SHORTEST_BAR
        self._has_details = spare >= details + _BAR_BESIDE_DETAILS
        if not self._has_details:
            details = 0
        bar = min(max(spare - details, _SHORTEST_BAR), _LONGEST_BAR)
        self._bar = bar
        self._share_x = x + _BADGE + bar + _SHARE
        self._fitted_x = self._share_x + details
        self.right = self._fitted_x + _rows_width(painter)

    def headings(self, y: float) -> list[Shape]:
        """Return the heading of each column. They name what is observed, and what is fitted."""
        painter = self._painter
        if not painter.tree.fitted:
            return []
        full = f"Observed share where {painter.variable} is {painter.event_words}"
        words = "observed (95% interval)" if self._has_details else "observed"
        end = self._share_x + (_INTERVAL if self._has_details else 0)
        shapes: list[Shape] = [Group([Text(end, y, words, 11, "muted", "end")], full)]
        if self._has_details:
            title = f"The stage's fitted share of {' · '.join(painter.fitted_levels)}"
            shapes.append(Group([Text(self._fitted_x, y, "fitted", 11, "muted", "end")], title))
        return [*shapes, Text(self.right, y, "rows", 11, "muted", "end")]

    def key(self) -> list[str]:
        """Return the remarks under a figure, which has no tooltips."""
        painter = self._painter
        if not painter.tree.fitted:
            return []
        outcome = shorten(f"{painter.variable} is {painter.event_words}", 60)
        fitted = shorten(" · ".join(painter.fitted_levels), 60)
        return [f"Observed: the share where {outcome}.", f"Fitted: the stage's share of {fitted}."]

    def leaf(
        self, y: float, box: rules.Box, title: str, stage: int, colour: str | None, observed: Floats | None
    ) -> Group:
        """Return one line's end. `box` holds its contexts, which `title` puts into words."""
        shapes = stage_badge(self._x, y, str(self._painter.name(stage)), colour)
        if observed is not None:
            shapes += self._figures(y, stage, observed)
        classes = ["ag-vertex"]
        fill = None
        if self._marks.has(box, stage):
            classes.append("ag-marked")
            fill = "wash"
        chosen = self._marks.cell is not None and rules.overlap(box, self._marks.cell)
        if chosen:
            classes.append("ag-chosen")
        if fill or self._clickable:
            top = y - self._line_height / 2
            width = self.right - self._x + 17
            shapes.insert(
                0, Box(self._x - 13, top, width, self._line_height, fill, "ink" if chosen else None, 3)
            )
        attributes: dict[str, Any] = {"cls": " ".join(classes)}
        if self._clickable:
            attributes["data_act"] = action("vertex", box)
        return Group(shapes, f"{title}\n{self._painter.tooltip(stage, observed)}", attributes)

    def _figures(self, y: float, stage: int, observed: Floats) -> list[Shape]:
        hits, rows = self._painter.hits_and_rows(observed)
        shapes: list[Shape] = [Text(self.right, y, number(round(rows)), 11, "muted", "end")]
        if self._has_details:
            shapes.append(Text(self._fitted_x, y, self._painter.fitted_text(stage), 11, "muted", "end"))
        if not rows:
            return [*shapes, Text(self._share_x, y, "–", 12, "muted", "end")]
        shapes.append(Box(self._x + _BADGE, y - 5, self._bar * hits / rows, 10, "bar"))
        shapes.append(Text(self._share_x, y, percent(hits / rows), 12, anchor="end"))
        if self._has_details:
            low, high = scores.interval(hits, rows)
            shapes.append(Text(self._share_x + 6, y, f"({100 * low:.0f}–{100 * high:.0f})", 11, "muted"))
        return shapes
