"""The horizontal positions of the nodes and lanes, given their order within each row.

A *lane* is the place that an edge takes in a row of nodes that it passes through. Lanes are numbered like
nodes, but have no entry in `widths`.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .layers import Neighbours
from .plan import GENEROUS, TIGHT

# All tuned by eye.
_SWEEPS = 12
_LANE_PULL = 5.0  # Two lanes of one edge attract each other most, which keeps long edges straight.
_CENTRE_PULL = 0.1
_MOST_STRETCH = 2.6


class _Block(NamedTuple):
    """Neighbours in a row that press against each other, and so move as one."""

    weighted_sum: float
    weight: float
    size: int

    @property
    def mean(self) -> float:
        """The place that the block is pulled to."""
        return self.weighted_sum / self.weight


def spread_out(
    rows: Sequence[Sequence[int]], widths: Mapping[int, float], neighbours: Neighbours, room: float
) -> dict[int, float]:
    """Return each centre's distance from the middle of a picture that is `room` wide.

    Each node is pulled towards its neighbours, as far as the order and the gaps allow. Lanes have no width.
    """
    offsets = [_offsets(row, widths, room) for row in rows]
    x = {
        node: offset - row_offsets[-1] / 2
        for row, row_offsets in zip(rows, offsets)
        for node, offset in zip(row, row_offsets)
    }
    order = list(zip(rows, offsets))
    for _ in range(_SWEEPS):
        for row, row_offsets in order:
            least = (widths.get(row[0], 0) - room) / 2
            most = (room - widths.get(row[-1], 0)) / 2 - row_offsets[-1]
            pulls = [_pull(node, offset, x, widths, neighbours) for node, offset in zip(row, row_offsets)]
            for node, shift, offset in zip(row, _isotonic(pulls), row_offsets):
                x[node] = min(max(shift, least), most) + offset
        order.reverse()
    return _stretched(x, widths, room)


def _offsets(row: Sequence[int], widths: Mapping[int, float], room: float) -> list[float]:
    """Return the least distance of each centre from the row's first. Gaps are as generous as fits."""
    pairs = list(itertools.pairwise(row))
    both_nodes = [left in widths and right in widths for left, right in pairs]
    tight = [TIGHT.node if nodes else TIGHT.lane for nodes in both_nodes]
    extra = [GENEROUS.node - TIGHT.node if nodes else GENEROUS.lane - TIGHT.lane for nodes in both_nodes]
    spare = room - sum(widths.get(node, 0) for node in row) - sum(tight)
    share = min(max(spare / (sum(extra) or 1), 0), 1)
    steps = (
        (widths.get(left, 0) + widths.get(right, 0)) / 2 + least + share * more
        for (left, right), least, more in zip(pairs, tight, extra)
    )
    return list(itertools.accumulate(steps, initial=0.0))


def _pull(
    node: int, offset: float, x: Mapping[int, float], widths: Mapping[int, float], neighbours: Neighbours
) -> _Block:
    """Return the x at which a node's row would begin if the node stood where its neighbours pull it.

    The result is a block of this one node. `offset` is the node's least distance from the first of its row.
    """
    weighted_sum = -offset * _CENTRE_PULL
    total = _CENTRE_PULL
    for other in (*neighbours.above[node], *neighbours.below[node]):
        weight = 1.0 if node in widths or other in widths else _LANE_PULL
        weighted_sum += weight * (x[other] - offset)
        total += weight
    return _Block(weighted_sum, total, size=1)


def _isotonic(pulls: Sequence[_Block]) -> list[float]:
    """Return the weighted isotonic regression of the pulls, by pooling adjacent violators."""
    blocks: list[_Block] = []
    for block in pulls:
        while blocks and blocks[-1].mean > block.mean:
            last = blocks.pop()
            block = _Block(
                weighted_sum=last.weighted_sum + block.weighted_sum,
                weight=last.weight + block.weight,
                size=last.size + block.size,
            )
        blocks.append(block)
    return [block.mean for block in blocks for _ in range(block.size)]


def _stretched(x: Mapping[int, float], widths: Mapping[int, float], room: float) -> dict[int, float]:
    """Centre the picture, and widen it until a node touches the border."""
    left = min(centre - widths.get(node, 0) / 2 for node, centre in x.items())
    right = max(centre + widths.get(node, 0) / 2 for node, centre in x.items())
    centred = {node: centre - (left + right) / 2 for node, centre in x.items()}
    limits = [
        (room - widths.get(node, 0)) / 2 / abs(centre)
        for node, centre in centred.items()
        if abs(centre) > 1  # A node within a pixel of the middle hardly moves, and so sets no limit.
    ]
    factor = max(min([_MOST_STRETCH, *limits]), 1)
    return {node: centre * factor for node, centre in centred.items()}
