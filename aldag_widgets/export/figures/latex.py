"""A scene as a LaTeX document that holds one TikZ picture."""

from __future__ import annotations

import itertools
import unicodedata
from collections.abc import Sequence

from ...draw.scene import Box, Line, Point, Scene, Text, flattened, shaft_and_head
from ...draw.theme import concrete

_POINTS_PER_PIXEL = 0.75  # CSS has 96 pixels and 72 points to the inch.
_LONGEST_SIDE = 16_000  # TeX's largest length is 16,384 pt.
_ANCHORS = {"start": "west", "middle": "center", "end": "east"}
_TEX_FOR_SIGN = {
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


def tikz(scene: Scene) -> str:
    """Return a LaTeX document that draws a scene. A scene that is too large for TeX is scaled down."""
    pen = _Pen(scale=min(_POINTS_PER_PIXEL, _LONGEST_SIDE / max(scene.width, scene.height)))
    commands = []
    for shape in flattened(scene.shapes):
        if isinstance(shape, Text):
            commands.append(pen.text(shape))
        elif isinstance(shape, Box):
            commands.append(pen.box(shape))
        else:
            commands += pen.line(shape)
    picture = [
        r"\begin{tikzpicture}[x=1pt, y=1pt]",
        *pen.colour_definitions(),
        *commands,
        r"\end{tikzpicture}",
    ]
    return "\n".join([_PREAMBLE, *picture, r"\end{document}", ""])


def _escaped(text: str) -> str:
    """Return TeX that prints a text as it is. A control character becomes a space."""
    return "".join(
        " " if unicodedata.category(letter) == "Cc" else _TEX_FOR_SIGN.get(letter, letter) for letter in text
    )


class _Pen:
    """A writer of TikZ commands, with `scale` points to a pixel. It names each colour at its first use."""

    def __init__(self, scale: float) -> None:
        self._scale = scale
        self._colour_names: dict[str, str] = {}

    def text(self, label: Text) -> str:
        """Return the command that sets a text."""
        size = self._length(label.size)
        font = rf"\fontsize{{{size}}}{{{size}}}\sffamily"
        if label.bold:
            font += r"\bfseries"
        style = (
            f"anchor={_ANCHORS[label.anchor]}, inner sep=0, text={self._colour(label.colour)}, font={font}"
        )
        return rf"\node[{style}] at {self._point(label.x, label.y)} {{\strut {_escaped(label.text)}}};"

    def box(self, box: Box) -> str:
        """Return the command that draws a box."""
        colours = f"fill={self._colour(box.fill)}, draw={self._colour(box.stroke)}"
        upper_left = self._point(box.x, box.y)
        lower_right = self._point(box.x + box.width, box.y + box.height)
        style = f"{colours}, rounded corners={self._length(box.radius)}"
        return rf"\path[{style}] {upper_left} rectangle {lower_right};"

    def line(self, line: Line) -> list[str]:
        """Return the commands that draw a line, and its arrowhead if it has one."""
        colour = self._colour(line.colour)
        style = f"{colour}, line width={line.width * self._scale:.2f}pt"
        if line.dash:
            turns = itertools.cycle(["on", "off"])
            pattern = " ".join(f"{turn} {self._length(dash)}pt" for turn, dash in zip(turns, line.dash))
            style += f", dash pattern={pattern}"
        shaft, head = shaft_and_head(line)
        commands = [rf"\draw[{style}] {self._path(shaft)};"]
        if head:
            commands.append(rf"\fill[{colour}] {self._path(head)} -- cycle;")
        return commands

    def colour_definitions(self) -> list[str]:
        """Return the definition of each colour that has been used so far."""
        return [
            rf"\definecolor{{{name}}}{{HTML}}{{{code.removeprefix('#').upper()}}}"
            for code, name in self._colour_names.items()
        ]

    def _colour(self, colour: str | None) -> str:
        if colour is None:
            return "none"
        return self._colour_names.setdefault(concrete(colour), f"aldag{len(self._colour_names)}")

    def _length(self, pixels: float) -> str:
        return f"{pixels * self._scale:.1f}"

    def _point(self, x: float, y: float) -> str:
        """Return a point as TikZ writes it, whose y runs up."""
        return f"({x * self._scale:.1f},{-y * self._scale:.1f})"

    def _path(self, points: Sequence[Point]) -> str:
        return " -- ".join(self._point(x, y) for x, y in points)
