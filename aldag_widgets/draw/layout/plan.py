"""Choosing the size of the labels and the rows of the nodes, so that a graph suits the shape of its pane.

A *row* is a row of nodes in the picture, and the *pane* is the size that a widget has for the graph.
"""

from __future__ import annotations

import math
import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...common.text import shorten
from ..scene import Size, text_width
from .layers import Edge, assign_layers

LINE_SPACING = 1.15  # The height of a line of a label, as a multiple of the font size.
MARGIN = 6  # Pixels around the whole graph.

_FONT_SIZES = (14, 13, 12, 11)  # Pixels, in order of preference. Smaller labels are hard to read.
_PAGE_FONT_SIZE = 13  # For figures, which have no pane to fit into.
_ROW_FILLS = (1.0, 0.8, 0.65, 0.5, 0.35)  # The shares of the width that a row's nodes may take.
_LINE_LENGTHS = (13, 7)  # Letters in a line of a label, in order of preference.
_LONGEST_WORD = 18
_MOST_LINES = 3
_LONGEST_NAME = _LONGEST_WORD * _MOST_LINES

# A word runs up to a space, hyphen, underscore, full stop or slash, and keeps those that follow it.
_WORD = re.compile(r"[^ \-_./]*[ \-_./]*")

# All in pixels, and tuned by eye.
PORTS_MARGIN = 8  # The edges that meet a node leave this much of its width free.
_LEAST_PORT_GAP = 5
_UNPADDED_FONT_SIZE = 7  # A label gets a pixel of padding on each side for each pixel that it is larger.
_FLATTENING = 2  # A node has this much less padding in its height than in its width.
_PAGE_ROOM_BESIDE_NAME = 30
_LEAST_PAGE_ROW = 360

# Both are factors, and tuned by eye.
_LEAST_NODE_WIDTH = 2.5  # It multiplies the font size.
_PAGE_ROW_GROWTH = 9  # It multiplies the square root of the width of all names.


class Gaps(NamedTuple):
    """The pixels between two nodes of a row, beside an edge that passes a row, and between two rows."""

    node: float
    lane: float
    row: float


# All tuned by eye.
TIGHT = Gaps(node=5, lane=2.5, row=11)
COMFORTABLE = Gaps(node=12, lane=8, row=26)
GENEROUS = Gaps(node=34, lane=24, row=44)


class Plan(NamedTuple):
    """The size and the row of each node. Nodes are numbered in a topological order."""

    font_size: int
    lines: list[tuple[str, ...]]
    widths: list[float]
    heights: list[float]
    rows: list[list[int]]  # The nodes without edges fill the last rows.
    lanes: list[int]  # For each row, the number of edges that pass it.

    def row_width(self, row: int, gaps: Gaps) -> float:
        """Return the width of a row's nodes and lanes, with the gaps between them."""
        nodes = self.rows[row]
        boxes = sum(self.widths[node] for node in nodes)
        return boxes + gaps.node * (len(nodes) - 1) + gaps.lane * self.lanes[row]

    def row_height(self, row: int) -> float:
        """Return the height of a row's tallest node."""
        return max(self.heights[node] for node in self.rows[row])

    def size(self, gaps: Gaps) -> Size:
        """Return the size of the whole graph when it is drawn with these gaps."""
        rows = range(len(self.rows))
        width = max(self.row_width(row, gaps) for row in rows)
        height = sum(map(self.row_height, rows)) + gaps.row * (len(rows) - 1)
        return Size(width + 2 * MARGIN, height + 2 * MARGIN)

    def scale(self, gaps: Gaps, pane: Size) -> float:
        """Return the factor by which the graph could be enlarged within the pane. Below 1 it does not fit."""
        size = self.size(gaps)
        return min(pane.width / size.width, pane.height / size.height)


def wrap_name(name: str, line_length: int = _LINE_LENGTHS[0]) -> tuple[str, ...]:
    """Break a name into at most three short lines, at spaces and punctuation where there are any."""
    name = shorten(name, _LONGEST_NAME)
    words = [
        piece
        for word in _WORD.findall(name)
        for piece in textwrap.wrap(word, _LONGEST_WORD, drop_whitespace=False)
    ]
    lines = _fill_lines(words, line_length)
    while len(lines) > _MOST_LINES:
        line_length += 1
        lines = _fill_lines(words, line_length)
    return tuple(line.strip() for line in lines)


def _fill_lines(words: Sequence[str], line_length: int) -> list[str]:
    lines = [""]
    for word in words:
        if lines[-1] and len((lines[-1] + word).rstrip()) > line_length:
            lines.append("")
        lines[-1] += word
    return lines


def plan_for_page(names: Sequence[str], edges: Sequence[Edge]) -> Plan:
    """Return the plan of a figure, whose rows widen with the square root of the width of all names."""
    names_width = sum(text_width(name, _PAGE_FONT_SIZE) + _PAGE_ROOM_BESIDE_NAME for name in names)
    row_width = max(_LEAST_PAGE_ROW, _PAGE_ROW_GROWTH * math.sqrt(names_width))
    return _plan(names, edges, font_size=_PAGE_FONT_SIZE, line_length=_LINE_LENGTHS[0], row_width=row_width)


def plan_for_pane(names: Sequence[str], edges: Sequence[Edge], pane: Size) -> Plan:
    """Return the plan with the largest labels that leaves comfortable gaps in the pane.

    If no plan does, return the least crowded of those with the smallest labels.
    """
    plans: list[Plan] = []
    for font_size in _FONT_SIZES:
        plans = list(_plans(names, edges, font_size, pane.width))
        roomiest = max(plans, key=lambda plan: plan.scale(COMFORTABLE, pane))
        if roomiest.scale(COMFORTABLE, pane) >= 1:
            return roomiest
    return max(plans, key=lambda plan: (min(plan.scale(TIGHT, pane), 1), plan.scale(COMFORTABLE, pane)))


def _plans(names: Sequence[str], edges: Sequence[Edge], font_size: int, width: float) -> Iterator[Plan]:
    """Yield a plan for each length of the labels' lines, and each share of the width that rows may fill."""
    for line_length in _LINE_LENGTHS:
        for fill in _ROW_FILLS:
            row_width = fill * (width - 2 * MARGIN)
            yield _plan(names, edges, font_size=font_size, line_length=line_length, row_width=row_width)


def _plan(
    names: Sequence[str], edges: Sequence[Edge], *, font_size: int, line_length: int, row_width: float
) -> Plan:
    """Return the plan that has these labels, and rows whose nodes take at most `row_width`."""
    labels = [wrap_name(name, line_length) for name in names]
    arriving = Counter(child for _, child in edges)
    leaving = Counter(parent for parent, _ in edges)
    padding = 2 * (font_size - _UNPADDED_FONT_SIZE)
    widths = []
    for node, label in enumerate(labels):
        label_width = max(text_width(line, font_size) for line in label)
        ports_width = _LEAST_PORT_GAP * max(arriving[node], leaving[node]) + PORTS_MARGIN
        widths.append(max(label_width + padding, ports_width, _LEAST_NODE_WIDTH * font_size))
    heights = [len(label) * font_size * LINE_SPACING + padding - _FLATTENING for label in labels]

    linked_widths = {node: widths[node] + TIGHT.node for node in arriving.keys() | leaving.keys()}
    row_of = assign_layers(linked_widths, edges, row_width)
    rows: list[list[int]] = [[] for _ in set(row_of.values())]
    for node in sorted(row_of):
        rows[row_of[node]].append(node)
    isolated = [node for node in range(len(names)) if node not in row_of]
    rows += _rows_of(isolated, widths, row_width)

    passing = Counter(row for parent, child in edges for row in range(row_of[parent] + 1, row_of[child]))
    lanes = [passing[row] for row in range(len(rows))]
    return Plan(font_size=font_size, lines=labels, widths=widths, heights=heights, rows=rows, lanes=lanes)


def _rows_of(nodes: Sequence[int], widths: Sequence[float], row_width: float) -> list[list[int]]:
    """Fill rows with nodes, from left to right."""
    rows: list[list[int]] = []
    taken = math.inf
    for node in nodes:
        if taken + widths[node] > row_width:
            rows.append([])
            taken = 0.0
        rows[-1].append(node)
        taken += widths[node] + COMFORTABLE.node
    return rows
