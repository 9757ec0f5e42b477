"""The picture of an ALDAG."""

from __future__ import annotations

import textwrap
from collections.abc import Collection
from functools import cache

from ..analysis.check.tree_check import check_of, summary_line
from ..common.text import counted, listing, when
from ..data.arcs import Arc
from ..model.graph import Graph
from ..model.labels import Label
from ..model.record import Model
from ..model.verdicts import CHANCE
from .html import Html
from .layout.layered import Layout, lay_out
from .layout.plan import LINE_SPACING
from .scene import Box, Group, Line, Scene, Shape, Text, text_width, to_svg
from .theme import CHANCE_WIDTH, LABEL_STYLES, LabelStyle, faded

NO_EDGES = "No edges: in this model all the variables are independent."


def graph_scene(
    aldag: Graph,
    layout: Layout | None = None,
    marked: Collection[Arc] = (),
    legend: bool = True,
    checked: Model | None = None,
) -> Scene:
    """A `marked` edge gets a halo.

    `checked` is the tree whose verdicts to show.
    """
    edges = aldag.edges
    verdicts = check_of(checked).edges if checked and checked.fitted else {}
    chance = {edge for edge in edges if edge in verdicts and verdicts[edge].word == CHANCE}
    layout = layout or lay_out(aldag.variables, tuple(edges))
    shapes: list[Shape] = [Line(layout.routes[edge].points, "accent", 6) for edge in marked]
    for (parent, child), label in edges.items():
        style = LABEL_STYLES[label]
        line = Line(layout.routes[parent, child].points, style.colour, 1.8, style.dash, arrow=True)
        if (parent, child) in chance:
            line = line._replace(colour=faded(style.colour), width=CHANCE_WIDTH)
        verdict = f". {verdicts[parent, child].text}" if (parent, child) in verdicts and legend else ""
        shapes.append(Group([line], f"{parent} → {child}: {style.name}{verdict}"))
    line_height = layout.font_size * LINE_SPACING
    for name, (x, y, width, height, lines) in layout.nodes.items():
        first = y - line_height * (len(lines) - 1) / 2
        words = [
            Text(x, first + line_height * i, line, layout.font_size, anchor="middle")
            for i, line in enumerate(lines)
        ]
        shapes.append(
            Group([Box(x - width / 2, y - height / 2, width, height, "panel", "muted", 6), *words], name)
        )
    width, y = layout.width, layout.height
    if legend:
        used = [style for label, style in LABEL_STYLES.items() if label in edges.values()]
        remarks = [f"Only{when(aldag.context)}."] * bool(aldag.context) + [NO_EDGES] * (not edges)
        for style in used:
            shapes.append(Line([(8, y + 9), (40, y + 9)], style.colour, 1.8, style.dash))
            shapes.append(Text(46, y + 9, style.name, 11))
            width, y = max(width, 54 + text_width(style.name, 11)), y + 16
        if chance:
            shapes.append(Line([(8, y + 9), (40, y + 9)], faded("ink"), CHANCE_WIDTH))
            shapes.append(Text(46, y + 9, f"pale: {CHANCE}", 11))
            width, y = max(width, 170), y + 16
        for remark in (*remarks, *(caption(checked, width) if checked else ())):
            shapes.append(Text(8, y + 9, remark, 11, "muted"))
            width, y = max(width, 16 + text_width(remark, 11)), y + 16
        y += 6
    return Scene(width, y, shapes, f"ALDAG with {counted(len(edges), 'edge')}")


def caption(tree: Model, width: float) -> list[str]:
    """The verdict under a figure, with the worst of what the figure does not show."""
    lines = [summary_line(tree)]
    if tree.fitted and (missed := check_of(tree).missed):
        lines.append(f"Left out: {listing((' → '.join(verdict.edge) for verdict in missed), limit=4)}.")
    if tree.fitted and (wrong := dict.fromkeys(" → ".join(r.edge) for r in check_of(tree).contradicted)):
        lines.append(f"Contradicted on: {listing(wrong, limit=4)}.")
    return [part for line in lines for part in textwrap.wrap(line, max(int(width / 5.6), 56))]


def label_sample(label: Label) -> Html:
    """A short piece of an edge, for legends and headings."""
    return line_sample(LABEL_STYLES[label])


@cache
def line_sample(style: LabelStyle) -> Html:
    return to_svg(Scene(30, 10, [Line([(0, 5), (30, 5)], style.colour, 2.2, style.dash)]), live=True)
