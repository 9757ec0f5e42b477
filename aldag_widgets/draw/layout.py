"""A layered layout of a DAG. An edge that skips layers has a lane of its own in each, clear of the nodes."""

from __future__ import annotations

import itertools
import math
import re
import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..common.text import shorten
from ..data.arcs import Arc
from .layers import assign_layers, order_layers
from .scene import Point, s_curve, text_width

FONT_SIZE, LINE_HEIGHT = 13, 15
_LEAST_WIDTH = 320
_MARGIN, _NODE_GAP, _LANE_GAP, _STUB = 8, 16, 13, 9


class Node(NamedTuple):
    x: float  # of its centre
    y: float
    width: float
    height: float
    lines: tuple[str, ...]


class Route(NamedTuple):
    points: tuple[Point, ...]  # from the parent's border to the child's
    handle: int  # the point, near the middle, that lies clear of other edges


class Layout(NamedTuple):
    width: float
    height: float
    nodes: Mapping[str, Node]
    routes: Mapping[Arc, Route]


def wrap_name(name: str) -> tuple[str, ...]:
    """At most three short lines, broken at spaces and punctuation where there are any."""
    name = shorten(name, 54)
    words = [
        piece
        for word in re.findall(r"[^ \-_./]*[ \-_./]*", name)
        for piece in textwrap.wrap(word, 18, drop_whitespace=False)
    ]
    for limit in range(13, 56):
        lines = [""]
        for word in words:
            if lines[-1] and len((lines[-1] + word).rstrip()) > limit:
                lines.append("")
            lines[-1] += word
        if len(lines) <= 3:
            break
    return tuple(line.strip() for line in lines)


@lru_cache(maxsize=32)
def lay_out(variables: tuple[str, ...], arcs: tuple[Arc, ...]) -> Layout:
    """`variables` are in a topological order. Those without edges stand in rows at the bottom."""
    lines = [wrap_name(name) for name in variables]
    edges = [(variables.index(parent), variables.index(child)) for parent, child in arcs]
    degree = [
        max(sum(edge[end] == node for edge in edges) for end in (0, 1)) for node in range(len(variables))
    ]
    width = {
        node: max(max(text_width(line, FONT_SIZE) for line in lines[node]) + 14, 38, 9 * degree[node] + 8)
        for node in range(len(variables))
    }
    height = [len(parts) * LINE_HEIGHT + 9 for parts in lines]
    room = max(360, 9 * math.sqrt(sum(width.values()) + _NODE_GAP * len(width)))
    linked = {node: width[node] + _NODE_GAP for node in width if degree[node]}
    layer = assign_layers(linked, edges, room)

    up: dict[int, list[int]] = defaultdict(list)
    down: dict[int, list[int]] = defaultdict(list)
    lanes, chains = itertools.count(len(variables)), []
    for parent, child in edges:
        between = {next(lanes): row for row in range(layer[parent] + 1, layer[child])}
        layer.update(between)
        chains.append([parent, *between, child])
        for upper, lower in itertools.pairwise(chains[-1]):
            down[upper].append(lower)
            up[lower].append(upper)
    rows: list[list[int]] = [[] for _ in set(layer.values())]
    for node, row in layer.items():
        rows[row].append(node)
    rows = order_layers(rows, up, down)
    x = _place(rows, width, up, down)
    span = max((x[node] + width.get(node, 0) / 2 for node in x), default=0.0)
    loose = _loose_rows([node for node in width if node not in linked], width, max(span, 360), x)

    top, bottom, y = {}, {}, float(_MARGIN)
    for number, nodes in enumerate([*rows, *loose]):
        tallest = max(height[node] for node in nodes if node in width)
        top.update(dict.fromkeys(nodes, y))
        bottom.update(dict.fromkeys(nodes, y + tallest))
        shift = max((abs(x[node] - x[other]) for node in nodes for other in down[node]), default=0)
        gap = min(56, (44 if len(rows) <= 6 else 25) + shift / 14) if number < len(rows) - 1 else 16
        y += tallest + gap
    placed = {
        name: Node(x[node] + _MARGIN, (top[node] + bottom[node]) / 2, width[node], height[node], lines[node])
        for node, name in enumerate(variables)
    }

    def port(node: int, near: Sequence[int], other: int) -> float:
        """Edges meet a node side by side, in the order in which they arrive."""
        if node not in width:
            return x[node] + _MARGIN
        step = min(16, (width[node] - 8) / len(near))
        return x[node] + _MARGIN + step * (sorted(near, key=x.__getitem__).index(other) - (len(near) - 1) / 2)

    paths = []
    for chain in chains:
        first, last = placed[variables[chain[0]]], placed[variables[chain[-1]]]
        points = [(port(chain[0], down[chain[0]], chain[1]), first.y + first.height / 2)]
        for upper, lower in itertools.pairwise(chain):
            end = top[lower] - (_STUB if lower in width else 0)
            start = port(upper, down[upper], lower), bottom[upper]
            points += s_curve(start, (port(lower, up[lower], upper), end))
        points.append((points[-1][0], last.y - last.height / 2))
        paths.append(tuple(point for point, _ in itertools.groupby(points)))
    routes = {arc: Route(path, handle) for arc, path, handle in zip(arcs, paths, _handles(paths))}
    right = max(x[node] + width.get(node, 0) / 2 for node in x)
    return Layout(right + 2 * _MARGIN, max(bottom.values()) + _MARGIN, placed, routes)


def _gap(left: int, right: int, width: Mapping[int, float]) -> float:
    space = _NODE_GAP if left in width and right in width else _LANE_GAP
    return (width.get(left, 0) + width.get(right, 0)) / 2 + space


def _place(
    rows: Sequence[Sequence[int]],
    width: Mapping[int, float],
    up: Mapping[int, list[int]],
    down: Mapping[int, list[int]],
) -> dict[int, float]:
    """Pull each node towards its neighbours, keeping the order and the gaps. The left border is 0."""
    offsets = [
        [0.0, *itertools.accumulate(_gap(a, b, width) for a, b in itertools.pairwise(row))] for row in rows
    ]
    x = {node: at - least[-1] / 2 for row, least in zip(rows, offsets) for node, at in zip(row, least)}
    for sweep in range(16):
        for row, least in list(zip(rows, offsets))[:: -1 if sweep % 2 else 1]:
            pools: list[tuple[float, float, int]] = []  # isotonic regression: weighted sum, weight, size
            for node, at in zip(row, least):
                pulls = [
                    (x[m], 1.0 if node in width or m in width else 5.0) for m in (*up[node], *down[node])
                ]
                pulls.append((0.0, 0.25))  # a slight pull to the middle keeps the picture narrow
                total, weight, size = sum((p - at) * w for p, w in pulls), sum(w for _, w in pulls), 1
                while pools and pools[-1][0] / pools[-1][1] > total / weight:
                    more = pools.pop()
                    total, weight, size = total + more[0], weight + more[1], size + more[2]
                pools.append((total, weight, size))
            means = [total / weight for total, weight, size in pools for _ in range(size)]
            x.update((node, mean + at) for node, mean, at in zip(row, means, least))
    stretch = min(max(_LEAST_WIDTH / (max(x.values(), default=0) - min(x.values(), default=0) + 80), 1), 1.8)
    x = {node: value * stretch for node, value in x.items()}  # a narrow graph has room to breathe
    left = min((x[node] - width.get(node, 0) / 2 for node in x), default=0.0)
    return {node: value - left for node, value in x.items()}


def _loose_rows(
    nodes: Sequence[int], width: Mapping[int, float], room: float, x: dict[int, float]
) -> list[list[int]]:
    rows: list[list[int]] = []
    edge = math.inf
    for node in nodes:
        if edge + width[node] > room:
            rows.append([])
            edge = 0.0
        rows[-1].append(node)
        x[node] = edge + width[node] / 2
        edge += width[node] + _NODE_GAP
    return rows


def _handles(paths: Sequence[Sequence[Point]]) -> list[int]:
    """For each path, the point that is farthest from all other paths, preferring the middle."""
    if len(paths) < 2:
        return [len(path) // 2 for path in paths]
    starts = np.array([complex(*point) for path in paths for point in path[:-1]])
    steps = np.array([complex(*point) for path in paths for point in path[1:]]) - starts
    owner = np.repeat(np.arange(len(paths)), [len(path) - 1 for path in paths])
    handles = []
    for number, path in enumerate(paths):
        inner = sorted(range(3, len(path) - 3), key=lambda at: abs(2 * at - len(path) + 1))[:18]
        points = np.array([complex(*path[at]) for at in inner])[:, None]
        near = (
            (owner != number)
            & (starts.imag < points.imag.max() + 12)
            & ((starts + steps).imag > points.imag.min() - 12)
        )
        offsets = points - starts[near]
        distances = np.abs(offsets - np.clip((offsets / steps[near]).real, 0, 1) * steps[near])
        handles.append(inner[int(distances.min(axis=1, initial=10).argmax())])
    return handles
