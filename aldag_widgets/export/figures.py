"""Scenes as SVG, as TikZ and on matplotlib axes."""

from __future__ import annotations

import io
import unicodedata
from collections.abc import Sequence
from typing import Any

from ..common.errors import require
from ..draw.scene import Box, Line, Point, Scene, Text, arrow_parts, flattened, to_svg
from ..draw.theme import concrete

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
    """PNG or PDF, without pyplot and so without a display."""
    file = io.BytesIO()
    ax = _axes(require("matplotlib.figure", "plot", f"Writing {kind.upper()}").Figure, scene)
    _draw(scene, ax).figure.savefig(file, format=kind, dpi=200)
    return file.getvalue()


def _axes(new_figure: Any, scene: Scene) -> Any:
    return new_figure(figsize=(scene.width / 96, scene.height / 96)).add_axes((0, 0, 1, 1))


def _draw(scene: Scene, ax: Any) -> Any:
    patches = require("matplotlib.patches", "plot", "Plotting")
    ax.set(xlim=(0, scene.width), ylim=(scene.height, 0), aspect="equal")
    ax.set_axis_off()
    box = ax.get_position().transformed(ax.figure.transSubfigure)
    scale = box.width / ax.figure.dpi * 72 / scene.width  # points to a unit of the scene

    def paint(name: str | None) -> str:
        return "none" if name is None else concrete(name)

    for order, shape in enumerate(flattened(scene.shapes)):
        if isinstance(shape, Text):
            align = {"start": "left", "middle": "center", "end": "right"}[shape.anchor]
            weight = "bold" if shape.bold else "normal"
            # matplotlib's own font is a tenth wider than Helvetica. A name is never read as a formula.
            font = {
                "fontsize": shape.size * scale * 0.9,
                "weight": weight,
                "parse_math": False,
                "usetex": False,
            }
            y = shape.y + 0.35 * shape.size
            ax.text(shape.x, y, shape.text, color=paint(shape.colour), ha=align, zorder=order, **font)
        elif isinstance(shape, Box):
            outline = f"round,pad=0,rounding_size={shape.radius}" if shape.radius else "square,pad=0"
            look = {"facecolor": paint(shape.fill), "edgecolor": paint(shape.stroke), "linewidth": scale}
            ax.add_artist(
                patches.FancyBboxPatch(shape[:2], shape.width, shape.height, outline, zorder=order, **look)
            )
        else:
            _draw_line(ax, patches, shape, scale, order)
    return ax


def _draw_line(ax: Any, patches: Any, line: Line, scale: float, order: int) -> None:
    shaft, head = arrow_parts(line) if line.arrow else (list(line.points), [])
    dashes = (0, [length / line.width for length in line.dash]) if line.dash else "solid"
    colour = concrete(line.colour)
    ax.plot(*zip(*shaft), color=colour, linewidth=line.width * scale, linestyle=dashes, zorder=order)
    if head:
        ax.add_artist(patches.Polygon(head, color=colour, linewidth=0, zorder=order))
