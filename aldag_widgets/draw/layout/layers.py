"""The first half of a layered layout: a layer for each node, and an order within each layer."""

from __future__ import annotations

import bisect
import itertools
import random
from collections.abc import Mapping, Sequence
from typing import NamedTuple

Edge = tuple[int, int]
_WORK = 30_000  # links times sweeps that ordering may spend


class Neighbours(NamedTuple):
    """For each node or lane, those that it is linked to in the row above and in the row below."""

    above: dict[int, list[int]]
    below: dict[int, list[int]]


def assign_layers(widths: Mapping[int, float], edges: Sequence[Edge], room: float) -> dict[int, int]:
    """Short edges, and no layer wider than `room`. Nodes are numbered in topological order."""
    above: dict[int, list[int]] = {node: [] for node in widths}
    below: dict[int, list[int]] = {node: [] for node in widths}
    for parent, child in edges:
        above[child].append(parent)
        below[parent].append(child)
    height: dict[int, int] = {}
    for node in sorted(widths, reverse=True):
        height[node] = 1 + max((height[child] for child in below[node]), default=0)
    layer: dict[int, int] = {}
    used: dict[int, float] = {}

    def place(node: int, choices: Sequence[int]) -> None:
        layer[node] = next(
            c for c in choices if not used.get(c) or used[c] + widths[node] <= room or c == choices[-1]
        )
        used[layer[node]] = used.get(layer[node], 0) + widths[node]

    for node in sorted(widths, key=lambda node: (-height[node], node)):  # the longest paths choose first
        first = 1 + max((layer[parent] for parent in above[node]), default=-1)
        place(node, range(first, first + len(widths)))
    for node in sorted(widths, key=lambda node: -layer[node]):
        if len(below[node]) > len(above[node]):  # nearer to its children is shorter in all
            used[layer[node]] -= widths[node]
            place(node, range(min(layer[child] for child in below[node]) - 1, layer[node] - 1, -1))
    rank = {value: position for position, value in enumerate(sorted(set(layer.values())))}
    return {node: rank[layer[node]] for node in widths}


def order_layers(
    rows: list[list[int]], up: Mapping[int, list[int]], down: Mapping[int, list[int]]
) -> list[list[int]]:
    """Few crossings, by sweeps of barycentres and swaps from several seeded starts."""
    links = sum(map(len, up.values()))
    shuffle = random.Random(0).shuffle
    best, fewest = rows, crossings(rows, down)
    for attempt in range(max(1, min(12, _WORK // (6 * links + 1)))):
        rows = [list(row) for row in rows]
        for row in rows if attempt else ():
            shuffle(row)
        place = {node: position for row in rows for position, node in enumerate(row)}
        for sweep in range(6):
            if not fewest:
                return best
            near = down if sweep % 2 else up
            for row in reversed(rows) if sweep % 2 else rows:
                centre = {n: sum(place[m] for m in near[n]) / len(near[n]) for n in row if near[n]}
                movable = iter(sorted(centre, key=centre.__getitem__))
                row[:] = [next(movable) if node in centre else node for node in row]
                place.update((node, position) for position, node in enumerate(row))
            _swap_neighbours(rows, place, up, down)
            if (found := crossings(rows, down)) < fewest:
                best, fewest = [list(row) for row in rows], found
    return best


def _swap_neighbours(
    rows: list[list[int]], place: dict[int, int], up: Mapping[int, list[int]], down: Mapping[int, list[int]]
) -> None:
    for _ in range(3):
        for row in rows:
            for position in range(len(row) - 1):
                left, right = row[position], row[position + 1]
                saved = 0
                for near in (up, down):
                    for a, b in itertools.product(near[left], near[right]):
                        saved += (place[a] > place[b]) - (place[a] < place[b])
                if saved > 0:
                    row[position : position + 2] = right, left
                    place[left], place[right] = position + 1, position


def crossings(rows: Sequence[Sequence[int]], down: Mapping[int, list[int]]) -> int:
    total = 0
    for upper, lower in itertools.pairwise(rows):
        place = {node: position for position, node in enumerate(lower)}
        ends: list[int] = []
        for node in upper:
            for end in sorted(place[child] for child in down[node]):
                total += len(ends) - bisect.bisect_right(ends, end)
                bisect.insort(ends, end)
    return total
