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
from .theme import BODY_SIZE, COLOURS, FONT, LABEL_SIZE, concrete

Point = tuple[float, float]

# These are multiples of the font size, tuned to Helvetica.
BASELINE_DROP = 0.35  # From the middle of a line of text down to its baseline.
_NARROW_WIDTH = 0.34
_LOWER_CASE_WIDTH = 0.58
_UPPER_CASE_WIDTH = 0.73
_WIDE_WIDTH = 1.0

_NARROW_LETTERS = "iIljtfr.,:;'|!()[]/- "
_WIDE_LETTERS = "mwMW%@…"
_ARROWHEAD = 6  # An arrowhead is this many pixels longer than its line is thick. Tuned by eye.


class Size(NamedTuple):
    """A width and a height."""

    width: float
    height: float


class Line(NamedTuple):
    """A line through some points. `dash` holds the lengths that are drawn and skipped in turn."""

    points: Sequence[Point]
    colour: str
    width: float = 1.0
    dash: tuple[float, ...] = ()
    arrow: bool = False


class Box(NamedTuple):
    """A rectangle, placed by its upper left corner. The `radius` rounds its corners."""

    x: float
    y: float
    width: float
    height: float
    fill: str | None
    stroke: str | None = None
    radius: float = 0.0


class Text(NamedTuple):
    """A line of text. `y` is its middle, and `x` is its "start", "middle" or "end", as the `anchor` says."""

    x: float
    y: float
    text: str
    size: float = BODY_SIZE
    colour: str = "ink"
    anchor: str = "start"
    bold: bool = False


class Group(NamedTuple):
    """Shapes that share a tooltip or answer a click. Static formats draw only the shapes."""

    shapes: Sequence[Shape]
    title: str = ""
    attributes: Mapping[str, Any] | None = None


Shape = Line | Box | Text | Group


class Scene(NamedTuple):
    """A picture: its size and its shapes.

    `description` is for screen readers. `top` is the y at which the visible part begins. It is not 0 for the
    body of a picture whose headings are a scene of their own.
    """

    width: float
    height: float
    shapes: Sequence[Shape]
    description: str = ""
    top: float = 0


def circle(x: float, y: float, *, radius: float, fill: str | None, stroke: str | None = None) -> Box:
    """Return a circle around a centre, as a box whose corners are fully rounded."""
    diameter = 2 * radius
    return Box(x - radius, y - radius, diameter, diameter, fill=fill, stroke=stroke, radius=radius)


def muted_label(x: float, y: float, words: str, anchor: str = "start") -> Text:
    """Return grey text of the size of a label, as for headings and remarks."""
    return Text(x, y, words, size=LABEL_SIZE, colour="muted", anchor=anchor)


@lru_cache(maxsize=4096)
def text_width(text: str, size: float) -> float:
    """Return a slight overestimate of a text's width in Helvetica, so that layouts need no font."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in _NARROW_LETTERS:
        return _NARROW_WIDTH
    if letter in _WIDE_LETTERS or unicodedata.east_asian_width(letter) in "WF":
        return _WIDE_WIDTH
    return _UPPER_CASE_WIDTH if letter.isupper() else _LOWER_CASE_WIDTH


def s_curve(start: Point, end: Point, steps: int = 8) -> list[Point]:
    """Return the points of a curve that leaves and arrives vertically.

    It is the cubic Bézier curve from (0, 0) to (1, 1) with the control points (0, 0.4) and (1, 0.6),
    stretched to reach from `start` to `end`. The two polynomials are that curve multiplied out.
    """
    width = end[0] - start[0]
    height = end[1] - start[1]
    points = []
    for step in range(steps + 1):
        t = step / steps
        across = t * t * (3 - 2 * t)
        down = t * (1.2 - 0.6 * t + 0.4 * t * t)
        points.append((start[0] + width * across, start[1] + height * down))
    return points


def shaft_and_head(line: Line) -> tuple[Sequence[Point], Sequence[Point]]:
    """Return the points of a line up to its arrowhead, and the corners of the head if it has one."""
    if not line.arrow:
        return line.points, ()
    (last_x, last_y), (tip_x, tip_y) = line.points[-2:]
    length = math.hypot(tip_x - last_x, tip_y - last_y)
    head_length = _ARROWHEAD + line.width
    dx = (tip_x - last_x) / length * head_length
    dy = (tip_y - last_y) / length * head_length
    base_x = tip_x - dx
    base_y = tip_y - dy
    shaft = [*line.points[:-1], (base_x, base_y)]
    head = [(tip_x, tip_y), (base_x - dy / 2, base_y + dx / 2), (base_x + dy / 2, base_y - dx / 2)]
    return shaft, head


def flattened(shapes: Sequence[Shape]) -> list[Line | Box | Text]:
    """Return the shapes in order, with each group replaced by what it holds."""
    parts: list[Line | Box | Text] = []
    for shape in shapes:
        if isinstance(shape, Group):
            parts += flattened(shape.shapes)
        else:
            parts.append(shape)
    return parts


def to_svg(scene: Scene, live: bool = False) -> Html:
    """Return a scene as SVG.

    A `live` picture takes its colours from the theme of the page. Any other has fixed colours and a white
    background, so that it can be saved as a file.
    """
    width = math.ceil(scene.width)
    height = math.ceil(scene.height - scene.top)
    background = None if live else _box_element(Box(0, 0, width, height, fill="paper"), live)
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


def _element(shape: Shape, live: bool) -> Html:
    """Return the SVG element of a shape.

    A scene can have thousands of texts, boxes and lines, and only a text's content needs escaping. So those
    three are written directly, which is quicker than `h`.
    """
    if isinstance(shape, Group):
        title = h("title", shape.title) if shape.title else None
        return h("g", title, (_element(part, live) for part in shape.shapes), **(shape.attributes or {}))
    if isinstance(shape, Text):
        return _text_element(shape, live)
    if isinstance(shape, Box):
        return _box_element(shape, live)
    return _line_element(shape, live)


def _text_element(label: Text, live: bool) -> Html:
    x, y, content, size, colour, anchor, bold = label
    baseline = y + BASELINE_DROP * size
    attributes = f'x="{x:.1f}" y="{baseline:.1f}" font-size="{size:g}" fill="{_paint(colour, live)}"'
    if anchor != "start":
        attributes += f' text-anchor="{anchor}"'
    if bold:
        attributes += ' font-weight="bold"'
    return Html(f"<text {attributes}>{text(content)}</text>")


def _box_element(box: Box, live: bool) -> Html:
    x, y, width, height, fill, stroke, radius = box
    return Html(
        f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" rx="{radius:g}" '
        f'fill="{_paint(fill, live)}" stroke="{_paint(stroke, live)}"/>'
    )


def _line_element(line: Line, live: bool) -> Html:
    shaft, head = shaft_and_head(line)
    colour = _paint(line.colour, live)
    stroke = f'stroke="{colour}" stroke-width="{line.width:g}"'
    if line.dash:
        stroke += f' stroke-dasharray="{" ".join(map(str, line.dash))}"'
    markup = f'<polyline points="{_point_list(shaft)}" fill="none" {stroke}/>'
    if head:
        markup += f'<polygon points="{_point_list(head)}" fill="{colour}"/>'
    return Html(markup)


@lru_cache(maxsize=256)
def _paint(colour: str | None, live: bool) -> str:
    if colour is None:
        return "none"
    return f"var(--aldag-{colour})" if live and colour in COLOURS else concrete(colour)


def _point_list(points: Sequence[Point]) -> str:
    return " ".join([f"{x:.1f},{y:.1f}" for x, y in points])
