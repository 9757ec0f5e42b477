"""The first half of a layered layout: a layer for each node, and an order within each layer.

A layer is a row of the picture. An edge that skips layers has a *lane* in each of them, which is ordered like
a node. A *link* is the piece of an edge between two adjacent layers.
"""

from __future__ import annotations

import bisect
import itertools
import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

Edge = tuple[int, int]

# All tuned.
_MOST_WORK = 30_000  # Starts times sweeps times links stay below this, except that one start is always made.
_MOST_STARTS = 12
_SWEEPS = 6
_SWAP_PASSES = 3


class Neighbours(NamedTuple):
    """The links of each node or lane: those that lead up from it, and those that lead down."""

    above: dict[int, list[int]]
    below: dict[int, list[int]]


def assign_layers(widths: Mapping[int, float], edges: Sequence[Edge], room: float) -> dict[int, int]:
    """Return a layer for each node, such that edges are short and layers are no wider than `room`.

    The nodes must be numbered in a topological order.
    """
    parents: dict[int, list[int]] = {node: [] for node in widths}
    children: dict[int, list[int]] = {node: [] for node in widths}
    for parent, child in edges:
        parents[child].append(parent)
        children[parent].append(child)
    longest_path: dict[int, int] = {}
    for node in sorted(widths, reverse=True):
        longest_path[node] = 1 + max((longest_path[child] for child in children[node]), default=0)

    layer_of: dict[int, int] = {}
    taken: dict[int, float] = defaultdict(float)

    def place(node: int, choices: range) -> None:
        """Put a node into the first of these layers that is empty or has room. Failing that, use the last."""
        with_room = (layer for layer in choices if not taken[layer] or taken[layer] + widths[node] <= room)
        layer_of[node] = next(with_room, choices[-1])
        taken[layer_of[node]] += widths[node]

    # Each node goes as high as it can. Those that begin the longest paths choose first.
    for node in sorted(widths, key=lambda node: (-longest_path[node], node)):
        highest = 1 + max((layer_of[parent] for parent in parents[node]), default=-1)
        place(node, range(highest, highest + len(widths)))
    # A node with more children than parents then moves down, which shortens its edges in all.
    for node in sorted(widths, key=lambda node: -layer_of[node]):
        if len(children[node]) > len(parents[node]):
            taken[layer_of[node]] -= widths[node]
            lowest = min(layer_of[child] for child in children[node]) - 1
            place(node, range(lowest, layer_of[node] - 1, -1))

    without_gaps = {layer: number for number, layer in enumerate(sorted(set(layer_of.values())))}
    return {node: without_gaps[layer_of[node]] for node in widths}


def order_layers(rows: list[list[int]], neighbours: Neighbours) -> list[list[int]]:
    """Return the rows, each in an order that leaves few crossings.

    It sweeps down and up with the barycentre heuristic, from the given order and from seeded shuffles.
    """
    links = sum(map(len, neighbours.above.values()))
    starts = max(1, min(_MOST_STARTS, _MOST_WORK // (_SWEEPS * links + 1)))
    shuffle = random.Random(0).shuffle
    best = rows
    fewest = _count_crossings(rows, neighbours.below)
    for start in range(starts):
        rows = [list(row) for row in rows]
        if start > 0:
            for row in rows:
                shuffle(row)
        place = {node: position for row in rows for position, node in enumerate(row)}
        for sweep in range(_SWEEPS):
            if fewest == 0:
                return best
            if sweep % 2 == 0:
                _sort_by_barycentres(rows, place, neighbours.above)
            else:
                _sort_by_barycentres(rows[::-1], place, neighbours.below)
            for _ in range(_SWAP_PASSES):
                _swap_adjacent(rows, place, neighbours)
            crossings = _count_crossings(rows, neighbours.below)
            if crossings < fewest:
                best = [list(row) for row in rows]
                fewest = crossings
    return best


def _sort_by_barycentres(
    rows: list[list[int]], place: dict[int, int], links: Mapping[int, list[int]]
) -> None:
    """Sort each row in turn by the mean place of what its nodes are linked to, and update `place`.

    A node without links stays where it is.
    """
    for row in rows:
        barycentres = {
            node: sum(place[other] for other in links[node]) / len(links[node]) for node in row if links[node]
        }
        in_order = iter(sorted(barycentres, key=barycentres.__getitem__))
        row[:] = [next(in_order) if node in barycentres else node for node in row]
        place.update((node, position) for position, node in enumerate(row))


def _swap_adjacent(rows: list[list[int]], place: dict[int, int], neighbours: Neighbours) -> None:
    """Swap each two adjacent nodes whose links would then cross less, and update `place`."""
    for row in rows:
        for position in range(len(row) - 1):
            left = row[position]
            right = row[position + 1]
            crossings_saved = 0
            for links in neighbours:
                for left_end, right_end in itertools.product(links[left], links[right]):
                    if place[left_end] > place[right_end]:
                        crossings_saved += 1
                    elif place[left_end] < place[right_end]:
                        crossings_saved -= 1
            if crossings_saved > 0:
                row[position] = right
                row[position + 1] = left
                place[right] = position
                place[left] = position + 1


def _count_crossings(rows: Sequence[Sequence[int]], below: Mapping[int, list[int]]) -> int:
    """Return how many pairs of links cross. A link crosses each earlier one that ends further right."""
    total = 0
    for upper, lower in itertools.pairwise(rows):
        place = {node: position for position, node in enumerate(lower)}
        earlier_ends: list[int] = []
        for node in upper:
            for end in sorted(place[child] for child in below[node]):
                total += len(earlier_ends) - bisect.bisect_right(earlier_ends, end)
                bisect.insort(earlier_ends, end)
    return total
