"""The picture of the score along a search."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .html import action
from .scene import Box, Group, Line, Scene, Shape, Size, Text, circle, text_width
from .theme import SMALL_SIZE

_MOST_POINTS = 80  # With more, the strip that answers a click would be too narrow to hit.

# All in pixels, and tuned by eye.
_FULL = Size(width=400, height=56)
_SMALL = Size(width=110, height=30)
_MARGIN = 8
_AXIS_MARGIN = 4
_AXIS_GAP = 10  # From the labels of the axis to the first point.
_LINE_WIDTH = 1.5
_CURRENT_RADIUS = 4
_DOT_RADIUS = 2
_ROOM_FOR_DOT = 16  # Points that have less room each are drawn without dots.


def curve_scene(scores: Sequence[float], position: int, name: str, small: bool = False) -> Scene:
    """Return the curve of the score called `name`, coloured as far as the step at `position`.

    A click on a point, or anywhere above or below it, sends the action "go" with the number of its step. A
    `small` curve has no axis.
    """
    width, height = _SMALL if small else _FULL
    last_step = len(scores) - 1
    low = min(scores)
    high = max(scores)
    shapes: list[Shape] = []
    left: float = _MARGIN
    if not small:
        left = text_width(f"{high:,.0f}", SMALL_SIZE) + (_AXIS_MARGIN + _AXIS_GAP)
        shapes += _axis(name, low, high, right=left - _AXIS_GAP, height=height)

    steps = _shown_steps(last_step, position)
    xs = [left + (width - left - _MARGIN) * step / max(last_step, 1) for step in steps]
    ys = [_MARGIN + (height - 2 * _MARGIN) * (high - scores[step]) / (high - low or 1) for step in steps]
    points = list(zip(xs, ys))
    current = steps.index(position)
    shapes.append(Line(points[current:], "faint", width=_LINE_WIDTH))
    shapes.append(Line(points[: current + 1], "partial", width=_LINE_WIDTH))

    midpoints = [(before + after) / 2 for before, after in pairwise(xs)]
    borders = [xs[0] - _MARGIN, *midpoints, xs[-1] + _MARGIN]
    usual_radius = _DOT_RADIUS if len(steps) <= width / _ROOM_FOR_DOT else 0
    for step, (x, y), (start, end) in zip(steps, points, pairwise(borders)):
        strip = Box(start, 0, width=end - start, height=height, fill=None)
        radius = _CURRENT_RADIUS if step == position else usual_radius
        dot = circle(x, y, radius=radius, fill="partial" if step <= position else "faint")
        title = f"Step {step}: {name} {scores[step]:,.2f}"
        shapes.append(Group([strip, dot], title, {"data_act": action("go", step)}))
    return Scene(width, height, shapes, description=f"{name} at each step")


def _shown_steps(last_step: int, position: int) -> list[int]:
    """Return evenly spaced steps and the current one. A short history is shown whole."""
    spaced = np.linspace(0, last_step, min(last_step + 1, _MOST_POINTS)).round().astype(int)
    return sorted({*spaced.tolist(), position})


def _axis(name: str, low: float, high: float, *, right: float, height: float) -> list[Shape]:
    """Return the name of the score, between its highest and its lowest value."""

    def tick(y: float, score: float) -> Text:
        return Text(right, y, f"{score:,.0f}", size=SMALL_SIZE, colour="muted", anchor="end")

    shapes: list[Shape] = [
        tick(_MARGIN, high),
        Text(right, height / 2, name, size=SMALL_SIZE, anchor="end", bold=True),
    ]
    if high > low:
        shapes.append(tick(height - _MARGIN, low))
    return shapes
