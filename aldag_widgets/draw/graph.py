"""The picture of an ALDAG."""

from __future__ import annotations

import textwrap
from collections.abc import Collection, Mapping
from functools import cache

from ..analysis.check.tree_check import Verdict, check_of, summary_line
from ..common.text import counted, listing, when
from ..data.arcs import Arc
from ..model.graph import Graph
from ..model.labels import Label
from ..model.record import Model
from ..model.verdicts import CHANCE
from .html import Html
from .layout.layered import Layout, Node, lay_out
from .layout.plan import LINE_SPACING
from .scene import Box, Group, Line, Scene, Shape, Text, muted_label, text_width, to_svg
from .theme import (
    CHANCE_WIDTH,
    EDGE_WIDTH,
    LABEL_SIZE,
    LABEL_STYLES,
    REMARK_HEIGHT,
    TEXT_MARGIN,
    LabelStyle,
    faded,
)

NO_EDGES = "No edges: in this model all the variables are independent."

# All in pixels, and tuned by eye.
_HALO_WIDTH = 6
_NODE_RADIUS = 6
_LEGEND_DROP = 9  # From the top of a line of the legend to the middle of its text.
_LEGEND_SAMPLE_END = 40
_LEGEND_WORDS_X = 46
_LEGEND_BOTTOM = 6
_WIDTH_FOR_CHANCE = 170  # The legend's line on pale edges needs this width.
_CAPTION_LETTER_WIDTH = 5.6
_SAMPLE_LENGTH = 30
_SAMPLE_HEIGHT = 10
_SAMPLE_WIDTH = 2.2

_SHORTEST_CAPTION_LINE = 56  # A caption may have this many letters in a line, however narrow its figure is.
_MOST_CAPTION_EDGES = 4


def edge_verdicts(tree: Model | None) -> Mapping[Arc, Verdict]:
    """Return the verdict on each edge of a tree. Without a tree, or without data, there are none."""
    return check_of(tree).edges if tree and tree.fitted else {}


def graph_scene(
    aldag: Graph,
    layout: Layout | None = None,
    marked: Collection[Arc] = (),
    legend: bool = True,
    checked: Model | None = None,
) -> Scene:
    """Return the picture of an ALDAG.

    `checked` is the tree whose verdicts are shown: an edge that could be chance is pale, and the legend ends
    with a summary of the check. Each `marked` edge has a halo. Without a `layout`, the graph is laid out for
    a page.
    """
    edges = aldag.edges
    verdicts = edge_verdicts(checked)
    chance_edges = {edge for edge in edges if edge in verdicts and verdicts[edge].word == CHANCE}
    layout = layout or lay_out(aldag.variables, tuple(edges))

    shapes: list[Shape] = [Line(layout.routes[edge].points, "accent", width=_HALO_WIDTH) for edge in marked]
    for edge, label in edges.items():
        style = LABEL_STYLES[label]
        line = Line(layout.routes[edge].points, style.colour, width=EDGE_WIDTH, dash=style.dash, arrow=True)
        if edge in chance_edges:
            line = line._replace(colour=faded(style.colour), width=CHANCE_WIDTH)
        title = f"{' → '.join(edge)}: {style.name}"
        if legend and edge in verdicts:
            title += f". {verdicts[edge].text}"
        shapes.append(Group([line], title))
    shapes += [_node(name, node, layout.font_size) for name, node in layout.nodes.items()]

    scene = Scene(layout.width, layout.height, shapes, f"ALDAG with {counted(len(edges), 'edge')}")
    if not legend:
        return scene
    return _with_legend(scene, aldag, checked, has_chance_edges=bool(chance_edges))


def _node(name: str, node: Node, font_size: int) -> Group:
    """Return a variable's box, with the lines of its label centred in it."""
    box = Box(
        x=node.x - node.width / 2,
        y=node.y - node.height / 2,
        width=node.width,
        height=node.height,
        fill="panel",
        stroke="muted",
        radius=_NODE_RADIUS,
    )
    line_height = font_size * LINE_SPACING
    first_y = node.y - line_height * (len(node.lines) - 1) / 2
    label = [
        Text(node.x, first_y + line_height * number, line, size=font_size, anchor="middle")
        for number, line in enumerate(node.lines)
    ]
    return Group([box, *label], name)


def _with_legend(scene: Scene, aldag: Graph, checked: Model | None, has_chance_edges: bool) -> Scene:
    """Return the scene with a line below it for each kind of edge that it has, and for each remark."""
    shapes = list(scene.shapes)
    width = scene.width
    y = scene.height
    for label, style in LABEL_STYLES.items():
        if label in aldag.edges.values():
            shapes += _legend_line(y, style.name, colour=style.colour, width=EDGE_WIDTH, dash=style.dash)
            width = max(width, _LEGEND_WORDS_X + TEXT_MARGIN + text_width(style.name, LABEL_SIZE))
            y += REMARK_HEIGHT
    if has_chance_edges:
        shapes += _legend_line(y, f"pale: {CHANCE}", colour=faded("ink"), width=CHANCE_WIDTH)
        width = max(width, _WIDTH_FOR_CHANCE)
        y += REMARK_HEIGHT

    remarks = []
    if aldag.context:
        remarks.append(f"Only{when(aldag.context)}.")
    if not aldag.edges:
        remarks.append(NO_EDGES)
    if checked:
        remarks += caption(checked, width)
    for remark in remarks:
        shapes.append(muted_label(TEXT_MARGIN, y + _LEGEND_DROP, remark))
        width = max(width, 2 * TEXT_MARGIN + text_width(remark, LABEL_SIZE))
        y += REMARK_HEIGHT
    return Scene(width, y + _LEGEND_BOTTOM, shapes, scene.description)


def _legend_line(
    top: float, words: str, *, colour: str, width: float, dash: tuple[float, ...] = ()
) -> list[Shape]:
    y = top + _LEGEND_DROP
    sample = Line([(TEXT_MARGIN, y), (_LEGEND_SAMPLE_END, y)], colour, width=width, dash=dash)
    return [sample, Text(_LEGEND_WORDS_X, y, words, size=LABEL_SIZE)]


def caption(tree: Model, width: float) -> list[str]:
    """Return the lines under a figure of this width: the check's summary, and its worst failures."""
    sentences = [summary_line(tree)]
    if tree.fitted:
        check = check_of(tree)
        left_out = [" → ".join(verdict.edge) for verdict in check.missed]
        if left_out:
            sentences.append(f"Left out: {listing(left_out, limit=_MOST_CAPTION_EDGES)}.")
        contradicted = dict.fromkeys(" → ".join(verdict.edge) for verdict in check.contradicted)
        if contradicted:
            sentences.append(f"Contradicted on: {listing(contradicted, limit=_MOST_CAPTION_EDGES)}.")
    letters = max(int(width / _CAPTION_LETTER_WIDTH), _SHORTEST_CAPTION_LINE)
    return [line for sentence in sentences for line in textwrap.wrap(sentence, letters)]


def label_sample(label: Label) -> Html:
    """Return a short piece of an edge with this label, for legends and headings."""
    return line_sample(LABEL_STYLES[label])


@cache
def line_sample(style: LabelStyle) -> Html:
    """Return a short piece of a line in this style."""
    y = _SAMPLE_HEIGHT / 2
    line = Line([(0, y), (_SAMPLE_LENGTH, y)], style.colour, width=_SAMPLE_WIDTH, dash=style.dash)
    return to_svg(Scene(_SAMPLE_LENGTH, _SAMPLE_HEIGHT, [line]), live=True)
