"""Scenes as SVG, as TikZ and on matplotlib axes."""

from __future__ import annotations

import io
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

from ..common.errors import require
from ..common.progress import Progress, track
from ..draw.scene import Box, Line, Point, Scene, Text, arrow_parts, flattened, to_svg
from ..draw.theme import concrete

_DOTS_PER_INCH = 200
_POINT = 0.75  # of a pixel
_TEX = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': r"\textquotedbl{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "-": "-{}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "…": r"\ldots{}",
    "·": r"$\cdot$",
    "→": r"$\to$",
}
_PREAMBLE = r"""\documentclass[tikz, border=3pt]{standalone}
% Scripts other than Latin need LuaLaTeX or XeLaTeX, with a font that has them.
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\usepackage{helvet}\fi
\begin{document}"""


def svg(scene: Scene) -> str:
    return str(to_svg(scene))


def tex_text(text: str) -> str:
    return "".join(" " if unicodedata.category(c) == "Cc" else _TEX.get(c, c) for c in text)


def tikz(scene: Scene) -> str:
    colours: dict[str, str] = {}
    scale = min(_POINT, 16_000 / max(scene.width, scene.height))  # TeX's largest length is 16,384 pt

    def colour(name: str | None) -> str:
        return "none" if name is None else colours.setdefault(concrete(name), f"aldag{len(colours)}")

    def path(points: Sequence[Point], link: str = " -- ") -> str:
        return link.join(f"({x * scale:.1f},{-y * scale:.1f})" for x, y in points)

    lines = []
    for shape in flattened(scene.shapes):
        if isinstance(shape, Text):
            anchor = {"start": "west", "middle": "center", "end": "east"}[shape.anchor]
            size = shape.size * scale
            font = rf"\fontsize{{{size:.1f}}}{{{size:.1f}}}\sffamily" + r"\bfseries" * shape.bold
            style = f"anchor={anchor}, inner sep=0, text={colour(shape.colour)}, font={font}"
            lines.append(rf"\node[{style}] at {path([shape[:2]])} {{\strut {tex_text(shape.text)}}};")
        elif isinstance(shape, Box):
            corners = path([shape[:2], (shape.x + shape.width, shape.y + shape.height)], " rectangle ")
            style = f"fill={colour(shape.fill)}, draw={colour(shape.stroke)}"
            style += f", rounded corners={shape.radius * scale:.1f}"
            lines.append(rf"\path[{style}] {corners};")
        else:
            shaft, head = arrow_parts(shape) if shape.arrow else (list(shape.points), [])
            dashes = " ".join(
                f"{'off' if i % 2 else 'on'} {d * scale:.1f}pt" for i, d in enumerate(shape.dash)
            )
            style = f"{colour(shape.colour)}, line width={shape.width * scale:.2f}pt"
            lines.append(rf"\draw[{style}{f', dash pattern={dashes}' if dashes else ''}] {path(shaft)};")
            if head:
                lines.append(rf"\fill[{colour(shape.colour)}] {path(head)} -- cycle;")
    defined = [rf"\definecolor{{{name}}}{{HTML}}{{{code[1:].upper()}}}" for code, name in colours.items()]
    picture = [r"\begin{tikzpicture}[x=1pt, y=1pt]", *defined, *lines, r"\end{tikzpicture}"]
    return "\n".join([_PREAMBLE, *picture, r"\end{document}", ""])


def plot(scene: Scene, ax: Any = None) -> Any:
    if ax is None:
        ax = _axes(require("matplotlib.pyplot", "plot", "Plotting").figure, scene)
    return _draw(scene, ax)


def image(scene: Scene, kind: str) -> bytes:
    """Return a PNG or a PDF. It is made without pyplot, and so needs no display."""
    file = io.BytesIO()
    ax = _draw(scene, _axes(require("matplotlib.figure", "plot", f"Writing {kind.upper()}").Figure, scene))
    with track(f"Drawing the {kind.upper()}", len(ax.texts)) as progress:
        for label in ax.texts:  # The labels take nearly all the time.
            label.draw = _counting(label.draw, progress)
        ax.figure.savefig(file, format=kind, dpi=_DOTS_PER_INCH)
    return file.getvalue()


def _counting(draw: Callable[[Any], None], progress: Progress) -> Callable[[Any], None]:
    def draw_and_count(renderer: Any) -> None:
        draw(renderer)
        progress.advance()

    return draw_and_count


def _axes(new_figure: Any, scene: Scene) -> Any:
    return new_figure(figsize=(scene.width / 96, scene.height / 96)).add_axes((0, 0, 1, 1))


def _draw(scene: Scene, ax: Any) -> Any:
    """Draw the lines, the boxes over them, and the labels on top. One collection is far quicker than many."""
    ax.set(xlim=(0, scene.width), ylim=(scene.height, 0), aspect="equal")
    ax.set_axis_off()
    frame = ax.get_position().transformed(ax.figure.transSubfigure)
    scale = frame.width / ax.figure.dpi * 72 / scene.width  # Points to a unit of the scene.
    shapes = flattened(scene.shapes)
    _draw_lines(ax, [shape for shape in shapes if isinstance(shape, Line)], scale)
    _draw_boxes(ax, [shape for shape in shapes if isinstance(shape, Box)], scale)
    for shape in shapes:
        if isinstance(shape, Text):
            _draw_label(ax, shape, scale)
    return ax


def _paint(colour: str | None) -> str:
    return "none" if colour is None else concrete(colour)


def _draw_lines(ax: Any, lines: Sequence[Line], scale: float) -> None:
    collections = require("matplotlib.collections", "plot", "Plotting")
    if not lines:
        return
    shafts = collections.LineCollection(
        [arrow_parts(line)[0] if line.arrow else line.points for line in lines],
        colors=[_paint(line.colour) for line in lines],
        linewidths=[line.width * scale for line in lines],
        linestyles=[
            (0, [dash / line.width for dash in line.dash]) if line.dash else "solid" for line in lines
        ],
        zorder=1,
    )
    arrows = [line for line in lines if line.arrow]
    heads = collections.PolyCollection(
        [arrow_parts(line)[1] for line in arrows],
        facecolors=[_paint(line.colour) for line in arrows],
        linewidths=0,
        zorder=1,
    )
    ax.add_collection(shafts, autolim=False)
    ax.add_collection(heads, autolim=False)


def _draw_boxes(ax: Any, boxes: Sequence[Box], scale: float) -> None:
    collections = require("matplotlib.collections", "plot", "Plotting")
    styles = require("matplotlib.patches", "plot", "Plotting").BoxStyle
    outlines = [
        (styles.Round(0, box.radius) if box.radius else styles.Square(0))(
            box.x, box.y, box.width, box.height, 1
        )
        for box in boxes
    ]
    drawn = collections.PathCollection(
        outlines,
        facecolors=[_paint(box.fill) for box in boxes],
        edgecolors=[_paint(box.stroke) for box in boxes],
        linewidths=scale,
        zorder=2,
    )
    ax.add_collection(drawn, autolim=False)


def _draw_label(ax: Any, label: Text, scale: float) -> None:
    ax.text(
        label.x,
        label.y + 0.35 * label.size,
        label.text,
        color=_paint(label.colour),
        ha={"start": "left", "middle": "center", "end": "right"}[label.anchor],
        fontsize=label.size * scale * 0.9,  # matplotlib's own font is a tenth wider than Helvetica.
        weight="bold" if label.bold else "normal",
        parse_math=False,  # A name is never read as a formula.
        usetex=False,
        zorder=3,
    )
