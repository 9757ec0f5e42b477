"""A picture as a list of shapes, and its SVG. TikZ and matplotlib draw the same shapes.

Units are pixels, and y runs down. Colours are hex codes or names from the theme.
"""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from .html import Html, h, text
from .theme import COLOURS, FONT, concrete

Point = tuple[float, float]


class Size(NamedTuple):
    width: float
    height: float


class Line(NamedTuple):
    points: Sequence[Point]
    colour: str
    width: float = 1.0
    dash: tuple[float, ...] = ()
    arrow: bool = False


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str | None
    stroke: str | None = None
    radius: float = 0.0


class Text(NamedTuple):
    x: float
    y: float  # of its middle
    text: str
    size: float = 12
    colour: str = "ink"
    anchor: str = "start"  # or "middle", "end"
    bold: bool = False


class Group(NamedTuple):
    """Shapes that share a tooltip or answer a click. Static formats draw only the shapes."""

    shapes: Sequence[Shape]
    title: str = ""
    attributes: Mapping[str, Any] | None = None


Shape = Line | Box | Text | Group


class Scene(NamedTuple):
    width: float
    height: float
    shapes: Sequence[Shape]
    description: str = ""
    top: float = 0  # where the picture begins, if it is the lower part of another


@lru_cache(maxsize=4096)
def text_width(text: str, size: float) -> float:
    """A slight overestimate for Helvetica, so that layouts need no font."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in "iIljtfr.,:;'|!()[]/- ":
        return 0.34
    if letter in "mwMW%@…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.73 if letter.isupper() else 0.58


def s_curve(start: Point, end: Point, steps: int = 8) -> list[Point]:
    """Points of a curve that leaves and arrives vertically."""
    points = []
    for step in range(steps + 1):
        t = step / steps
        x, y = t * t * (3 - 2 * t), t * (1.2 - 0.6 * t + 0.4 * t * t)
        points.append((start[0] + (end[0] - start[0]) * x, start[1] + (end[1] - start[1]) * y))
    return points


def arrow_parts(line: Line) -> tuple[list[Point], list[Point]]:
    """The shaft and the head of an arrow."""
    (x0, y0), (x1, y1) = line.points[-2:]
    length, size = math.hypot(x1 - x0, y1 - y0), 6 + line.width
    dx, dy = (x1 - x0) / length * size, (y1 - y0) / length * size
    x, y = x1 - dx, y1 - dy
    return [*line.points[:-1], (x, y)], [(x1, y1), (x - dy / 2, y + dx / 2), (x + dy / 2, y - dx / 2)]


def flattened(shapes: Sequence[Shape]) -> list[Line | Box | Text]:
    return [part for s in shapes for part in (flattened(s.shapes) if isinstance(s, Group) else [s])]


def to_svg(scene: Scene, live: bool = False) -> Html:
    """With `live`, colours follow the page's theme; without, the picture stands alone on white."""
    width, height = math.ceil(scene.width), math.ceil(scene.height - scene.top)
    background = None if live else _element(Box(0, 0, width, height, "paper"), live)
    return h(
        "svg",
        background,
        (_element(shape, live) for shape in scene.shapes),
        xmlns=None if live else "http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 {scene.top:g} {width} {height}",
        font_family=FONT,
        role="group" if scene.description else None,
        aria_label=scene.description or None,
    )


@lru_cache(maxsize=256)
def _paint(colour: str | None, live: bool) -> str:
    if colour is None:
        return "none"
    return f"var(--aldag-{colour})" if live and colour in COLOURS else concrete(colour)


def _path(points: Sequence[Point]) -> str:
    return " ".join([f"{x:.1f},{y:.1f}" for x, y in points])


def _element(shape: Shape, live: bool) -> Html:
    if isinstance(shape, Group):
        title = h("title", shape.title) if shape.title else None
        return h("g", title, (_element(part, live) for part in shape.shapes), **(shape.attributes or {}))
    # There can be thousands of the rest, and only a text's content needs escaping.
    if isinstance(shape, Text):
        x, y, content, size, colour, anchor, bold = shape
        extra = f' text-anchor="{anchor}"' * (anchor != "start") + ' font-weight="bold"' * bold
        place = f'x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:g}"'
        return Html(f'<text {place} fill="{_paint(colour, live)}"{extra}>{text(content)}</text>')
    if isinstance(shape, Box):
        x, y, width, height, fill, stroke, radius = shape
        return Html(
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" rx="{radius:g}" '
            f'fill="{_paint(fill, live)}" stroke="{_paint(stroke, live)}"/>'
        )
    shaft, head = arrow_parts(shape) if shape.arrow else (list(shape.points), [])
    dash = f' stroke-dasharray="{" ".join(map(str, shape.dash))}"' if shape.dash else ""
    colour = _paint(shape.colour, live)
    return Html(
        f'<polyline points="{_path(shaft)}" fill="none" stroke="{colour}" '
        f'stroke-width="{shape.width:g}"{dash}/>'
        + (f'<polygon points="{_path(head)}" fill="{colour}"/>' if head else "")
    )
