"""The layout of a DAG in rows, from its variables and arcs to the coordinates of each node and edge.

An edge that skips rows gets a *lane* in each of them, which is a place of its own between the nodes.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...data.arcs import Arc
from ..scene import Point, Size, s_curve
from .handles import clearest_points
from .layers import Edge, Neighbours, order_layers
from .plan import COMFORTABLE, GENEROUS, MARGIN, PORTS_MARGIN, TIGHT, Plan, plan_for_page, plan_for_pane
from .positions import spread_out

# All in pixels, and tuned by eye.
_LEAST_PAGE_WIDTH = 320
_WIDEST_ROW_GAP = 130
_PORT_GAP = 16
_ARROW_STUB = 9  # The last piece of an edge is straight, and carries the arrowhead.

_PAGE_STRETCH = 1.2  # A figure is wider than comfortable gaps need, by this factor. Tuned by eye.
_DECIMALS = 3  # Points are rounded, so that those that coincide can be dropped.


class Node(NamedTuple):
    """A variable's box, by its centre, and the lines of its label."""

    x: float
    y: float
    width: float
    height: float
    lines: tuple[str, ...]


class Route(NamedTuple):
    """The course of an edge."""

    points: tuple[Point, ...]  # From the parent's border to the child's.
    handle: int  # The number of a point near the middle that lies clear of other edges.


class Layout(NamedTuple):
    """The size of a graph's picture, and the place of each node and edge in it."""

    width: float
    height: float
    nodes: Mapping[str, Node]
    routes: Mapping[Arc, Route]
    font_size: int


@lru_cache(maxsize=32)
def lay_out(variables: tuple[str, ...], arcs: tuple[Arc, ...], pane: Size | None = None) -> Layout:
    """Lay out a DAG whose `variables` are in a topological order.

    The layout fills the `pane`, and is larger only if even the smallest labels do not fit. Without a pane
    it takes the size that the graph needs.
    """
    edges = [(variables.index(parent), variables.index(child)) for parent, child in arcs]
    if pane is None:
        plan = plan_for_page(variables, edges)
        width = max(_PAGE_STRETCH * plan.size(COMFORTABLE).width, _LEAST_PAGE_WIDTH)
        size = Size(width, plan.size(GENEROUS).height)
    else:
        plan = plan_for_pane(variables, edges, pane)
        scale = min(plan.scale(TIGHT, pane), 1)
        size = Size(pane.width / scale, pane.height / scale)
    grid = _Grid(plan, edges, size)
    paths = [grid.path(chain) for chain in grid.chains]
    routes = [Route(path, handle) for path, handle in zip(paths, clearest_points(paths))]
    return Layout(
        width=size.width,
        height=size.height,
        nodes={name: grid.node(number) for number, name in enumerate(variables)},
        routes=dict(zip(arcs, routes)),
        font_size=plan.font_size,
    )


class _Grid:
    """The nodes and lanes at their places. Lanes are numbered after the nodes."""

    def __init__(self, plan: Plan, edges: Sequence[Edge], size: Size) -> None:
        self._plan = plan
        self._widths = dict(enumerate(plan.widths))
        self._row_of = {node: row for row, nodes in enumerate(plan.rows) for node in nodes}
        self._neighbours = Neighbours(above=defaultdict(list), below=defaultdict(list))
        rows = [list(nodes) for nodes in plan.rows]
        self.chains = [self._add_lanes(edge, rows) for edge in edges]
        rows = order_layers(rows, self._neighbours)
        from_middle = spread_out(rows, self._widths, self._neighbours, size.width - 2 * MARGIN)
        self._x = {node: size.width / 2 + x for node, x in from_middle.items()}

        heights = [plan.row_height(row) for row in range(len(rows))]
        spare = size.height - 2 * MARGIN - sum(heights)
        self._gap = min(spare / max(len(rows) - 1, 1), _WIDEST_ROW_GAP)
        first_top = MARGIN + (spare - self._gap * (len(rows) - 1)) / 2
        self._tops = list(itertools.accumulate((height + self._gap for height in heights), initial=first_top))

    def _add_lanes(self, edge: Edge, rows: list[list[int]]) -> list[int]:
        """Give an edge a lane in each row that it passes, and return its nodes and lanes from the top."""
        parent, child = edge
        chain = [parent]
        for row in range(self._row_of[parent] + 1, self._row_of[child]):
            lane = len(self._row_of)
            self._row_of[lane] = row
            rows[row].append(lane)
            chain.append(lane)
        chain.append(child)
        for upper, lower in itertools.pairwise(chain):
            self._neighbours.below[upper].append(lower)
            self._neighbours.above[lower].append(upper)
        return chain

    def _top(self, node: int) -> float:
        return self._tops[self._row_of[node]]

    def _bottom(self, node: int) -> float:
        return self._tops[self._row_of[node] + 1] - self._gap

    def node(self, node: int) -> Node:
        """Return a node's box, which is centred in the height of its row."""
        y = (self._top(node) + self._bottom(node)) / 2
        return Node(
            x=self._x[node],
            y=y,
            width=self._widths[node],
            height=self._plan.heights[node],
            lines=self._plan.lines[node],
        )

    def _port(self, node: int, others: Sequence[int], other: int) -> float:
        """Return the x at which the edge to `other` meets a node.

        `others` are the far ends of all the edges on that side of the node. These edges meet the node side by
        side, in an order in which they do not cross.
        """
        if node not in self._widths:
            return self._x[node]
        step = min(_PORT_GAP, (self._widths[node] - PORTS_MARGIN) / len(others))
        place = sorted(others, key=self._x.__getitem__).index(other)
        return self._x[node] + step * (place - (len(others) - 1) / 2)

    def path(self, chain: Sequence[int]) -> tuple[Point, ...]:
        """Return the points of an edge. It runs straight through each row, and bends between rows."""
        above, below = self._neighbours
        parent = self.node(chain[0])
        child = self.node(chain[-1])
        points = [(self._port(chain[0], below[chain[0]], chain[1]), parent.y + parent.height / 2)]
        for upper, lower in itertools.pairwise(chain):
            stub = min(_ARROW_STUB, self._gap / 2) if lower in self._widths else 0
            start = (self._port(upper, below[upper], lower), self._bottom(upper))
            end = (self._port(lower, above[lower], upper), self._top(lower) - stub)
            points += s_curve(start, end)
        points.append((points[-1][0], child.y - child.height / 2))
        rounded = ((round(x, _DECIMALS), round(y, _DECIMALS)) for x, y in points)
        return tuple(point for point, _ in itertools.groupby(rounded))
