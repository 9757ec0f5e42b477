"""The score along a search."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .html import action
from .scene import Box, Group, Line, Scene, Shape, Text, text_width

_MOST_POINTS = 80


def curve_scene(scores: Sequence[float], position: int, name: str, small: bool = False) -> Scene:
    """Each point answers a click over the full height. A long history is thinned out."""
    width, height = (110, 30) if small else (400, 56)
    last, low, high = len(scores) - 1, min(scores), max(scores)
    steps = sorted(
        {*np.linspace(0, last, min(last + 1, _MOST_POINTS)).round().astype(int).tolist(), position}
    )
    left = 8 if small else text_width(f"{high:,.0f}", 10) + 14
    xs = [left + (width - left - 8) * step / max(last, 1) for step in steps]
    ys = [8 + (height - 16) * (high - scores[step]) / (high - low or 1) for step in steps]
    shapes: list[Shape] = [Text(left - 10, 8, f"{high:,.0f}", 10, "muted", "end")]
    shapes.append(Text(left - 10, height / 2, name, 10, "ink", "end", bold=True))
    if high > low:
        shapes.append(Text(left - 10, height - 8, f"{low:,.0f}", 10, "muted", "end"))
    shapes = [] if small else shapes
    points, at = list(zip(xs, ys)), steps.index(position)
    shapes += [Line(points[at:], "faint", 1.5), Line(points[: at + 1], "partial", 1.5)]
    borders = [xs[0] - 8, *((a + b) / 2 for a, b in pairwise(xs)), xs[-1] + 8]
    for number, (step, (x, y)) in enumerate(zip(steps, points)):
        radius = 4 if step == position else 2 if len(steps) <= width / 16 else 0
        fill = "partial" if step <= position else "faint"
        strip = Box(borders[number], 0, borders[number + 1] - borders[number], height, None)
        dot = Box(x - radius, y - radius, 2 * radius, 2 * radius, fill, None, radius)
        shapes.append(
            Group([strip, dot], f"Step {step}: {name} {scores[step]:,.2f}", {"data_act": action("go", step)})
        )
    return Scene(width, height, shapes, f"{name} at each step")
