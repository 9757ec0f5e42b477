"""Which vertices of a tree to show. Nothing here grows with the size of the whole tree."""

from __future__ import annotations

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..model.record import Model
from ..model.rules import Box

Path = tuple[int, ...]


@dataclass
class Vertex:
    path: Path
    rows: float | None
    contexts: int  # of the last variable, at or below this vertex
    seen: Floats | None = None  # at a context of the last variable: the count of each of its levels
    children: list[Vertex] = field(default_factory=list)


def unfold(
    tree: Model,
    names: Sequence[str],
    most_lines: int,
    only: Mapping[str, int] | None = None,
    opened: Mapping[Path, bool] | None = None,
    marked: Box | None = None,
) -> Vertex:
    """The tree over `names`, opened at its best-supported contexts to about `most_lines` lines.

    `only` fixes some levels. `opened` overrides the choice for single vertices. The way to the vertices
    that agree with `marked`, or else the most travelled way, is always open.
    """
    only, opened = only or {}, opened or {}
    choices = [[only[name]] if name in only else list(range(len(tree.levels[name]))) for name in names[:-1]]
    below = [math.prod(map(len, choices[depth:])) for depth in range(len(names))]
    counts = tree.counts
    members: Ints = np.flatnonzero(counts.matching(only) if counts else [])

    def vertex(path: Path, rows: Ints) -> Vertex:
        if counts is None:
            return Vertex(path, None, below[len(path)])
        seen = counts.tally_of(names[-1], rows) if len(path) == len(choices) else None
        return Vertex(path, float(counts.weights[rows].sum()), below[len(path)], seen)

    root, lines = vertex((), members), 1
    queue = [((False, 0.0, 0, root.path), root, members)]
    asked: list[Any] = []  # opened by the user: on top of the budget, so that nothing else closes
    while queue or asked:
        forced = not queue
        (unmarked, *_), parent, rows = asked.pop() if forced else heapq.heappop(queue)
        depth = len(parent.path)
        if depth == len(choices):
            continue
        room = depth == 0 or lines + len(choices[depth]) - 1 <= most_lines or not unmarked
        if not forced and not room:
            if opened.get(parent.path):
                asked.append(((unmarked, 0.0, depth, parent.path), parent, rows))
            continue
        lines += len(choices[depth]) - 1
        codes = counts.codes[names[depth]][rows] if counts else rows
        parts = [rows[codes == code] for code in choices[depth]]
        parent.children = [vertex((*parent.path, code), part) for code, part in zip(choices[depth], parts)]
        busiest = max(parent.children, key=lambda child: child.rows or 0)
        for code, child, inside in zip(choices[depth], parent.children, parts):
            astray = unmarked or (
                code not in marked.get(names[depth], (code,)) if marked is not None else child is not busiest
            )
            heapq.heappush(
                queue,
                (
                    (astray, -(child.rows or 0) / min(child.contexts, 1e300), -depth, child.path),
                    child,
                    inside,
                ),
            )
    _close(root, opened)
    return root


def _close(vertex: Vertex, opened: Mapping[Path, bool]) -> None:
    if opened.get(vertex.path) is False:
        vertex.children = []
    for child in vertex.children:
        _close(child, opened)


def ends(vertex: Vertex) -> list[Vertex]:
    """The vertices that take a line each: contexts of the last variable, and folded branches."""
    return [end for child in vertex.children for end in ends(child)] if vertex.children else [vertex]
