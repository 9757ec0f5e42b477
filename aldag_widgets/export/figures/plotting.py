"""A scene on matplotlib axes, and from there as a PNG or a PDF."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from typing import Any

from ...common.errors import require
from ...common.progress import Progress, track
from ...draw.scene import BASELINE_DROP, Box, Line, Scene, Text, flattened, shaft_and_head
from ...draw.theme import concrete

# CSS defines the first two. The third is tuned for print.
_PIXELS_PER_INCH = 96
_POINTS_PER_INCH = 72
_DOTS_PER_INCH = 200

_FONT_SCALE = 0.9  # matplotlib's own font is a tenth wider than Helvetica.
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}

# The lines lie lowest, the boxes over them, and the labels on top.
_LINE_LAYER = 1
_BOX_LAYER = 2
_LABEL_LAYER = 3


def plot(scene: Scene, ax: Any = None) -> Any:
    """Draw a scene on some axes, or on those of a new pyplot figure, and return the axes."""
    if ax is None:
        pyplot = require("matplotlib.pyplot", "plot", "Plotting")
        ax = _new_axes(pyplot.figure, scene)
    _draw(scene, ax)
    return ax


def image(scene: Scene, kind: str) -> bytes:
    """Return a PNG or a PDF. It is made without pyplot, and so needs no display."""
    figure_module = require("matplotlib.figure", "plot", f"Writing {kind.upper()}")
    ax = _new_axes(figure_module.Figure, scene)
    _draw(scene, ax)
    file = io.BytesIO()
    with track(f"Drawing the {kind.upper()}", len(ax.texts)) as progress:
        for label in ax.texts:  # The labels take nearly all the time.
            label.draw = _counting(label.draw, progress)
        ax.figure.savefig(file, format=kind, dpi=_DOTS_PER_INCH)
    return file.getvalue()


def _counting(draw: Callable[[Any], None], progress: Progress) -> Callable[[Any], None]:
    """Return an artist's `draw` method, made to advance the progress as well."""

    def draw_and_count(renderer: Any) -> None:
        draw(renderer)
        progress.advance()

    return draw_and_count


def _new_axes(new_figure: Any, scene: Scene) -> Any:
    """Return axes that fill a new figure of the scene's size."""
    inches = (scene.width / _PIXELS_PER_INCH, scene.height / _PIXELS_PER_INCH)
    return new_figure(figsize=inches).add_axes((0, 0, 1, 1))


def _draw(scene: Scene, ax: Any) -> None:
    """Draw a scene's shapes. Lines and boxes go into collections, which are far quicker than many artists."""
    ax.set(xlim=(0, scene.width), ylim=(scene.height, 0), aspect="equal")
    ax.set_axis_off()
    frame = ax.get_position().transformed(ax.figure.transSubfigure)
    scale = frame.width / ax.figure.dpi * _POINTS_PER_INCH / scene.width  # Points to a pixel.
    shapes = flattened(scene.shapes)
    _draw_lines(ax, [shape for shape in shapes if isinstance(shape, Line)], scale)
    _draw_boxes(ax, [shape for shape in shapes if isinstance(shape, Box)], scale)
    for shape in shapes:
        if isinstance(shape, Text):
            _draw_label(ax, shape, scale)


def _paint(colour: str | None) -> str:
    return "none" if colour is None else concrete(colour)


def _line_style(line: Line) -> Any:
    """Return a line's dashes as matplotlib takes them, in multiples of the line's width."""
    if not line.dash:
        return "solid"
    return (0, [dash / line.width for dash in line.dash])


def _draw_lines(ax: Any, lines: Sequence[Line], scale: float) -> None:
    """Draw all lines as one collection, and their arrowheads as another."""
    collections = require("matplotlib.collections", "plot", "Plotting")
    if not lines:
        return
    parts = [shaft_and_head(line) for line in lines]
    shafts = collections.LineCollection(
        [shaft for shaft, _ in parts],
        colors=[_paint(line.colour) for line in lines],
        linewidths=[line.width * scale for line in lines],
        linestyles=[_line_style(line) for line in lines],
        zorder=_LINE_LAYER,
    )
    heads = collections.PolyCollection(
        [head for _, head in parts if head],
        facecolors=[_paint(line.colour) for line in lines if line.arrow],
        linewidths=0,
        zorder=_LINE_LAYER,
    )
    ax.add_collection(shafts, autolim=False)
    ax.add_collection(heads, autolim=False)


def _draw_boxes(ax: Any, boxes: Sequence[Box], scale: float) -> None:
    """Draw all boxes as one collection."""
    collections = require("matplotlib.collections", "plot", "Plotting")
    styles = require("matplotlib.patches", "plot", "Plotting").BoxStyle
    outlines = []
    for box in boxes:
        style = styles.Round(pad=0, rounding_size=box.radius) if box.radius else styles.Square(pad=0)
        outlines.append(style(box.x, box.y, box.width, box.height, mutation_size=1))
    drawn = collections.PathCollection(
        outlines,
        facecolors=[_paint(box.fill) for box in boxes],
        edgecolors=[_paint(box.stroke) for box in boxes],
        linewidths=scale,
        zorder=_BOX_LAYER,
    )
    ax.add_collection(drawn, autolim=False)


def _draw_label(ax: Any, label: Text, scale: float) -> None:
    """Draw one text. matplotlib places it by its baseline."""
    ax.text(
        label.x,
        label.y + BASELINE_DROP * label.size,
        label.text,
        color=_paint(label.colour),
        ha=_ALIGNMENTS[label.anchor],
        fontsize=label.size * scale * _FONT_SCALE,
        weight="bold" if label.bold else "normal",
        parse_math=False,  # A name is never read as a formula.
        usetex=False,
        zorder=_LABEL_LAYER,
    )
