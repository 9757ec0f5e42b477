"""For each edge, a point where a click can mean no other edge."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..scene import Point

_CLEAR = 10  # Pixels. A point that is this far from every other edge is as good as any.
_CANDIDATES = 18  # The points nearest the middle of an edge that are tried.
_END_POINTS = 3  # So many points at each end are too near a node.


def clearest_points(paths: Sequence[Sequence[Point]]) -> list[int]:
    """Return, for each path, the number of its point that is farthest from all other paths.

    Among points that are clear, the one nearest the middle is taken. Points are held as complex numbers.
    """
    if len(paths) < 2:
        return [len(path) // 2 for path in paths]
    starts = np.array([complex(*point) for path in paths for point in path[:-1]])
    ends = np.array([complex(*point) for path in paths for point in path[1:]])
    steps = ends - starts
    owner = np.repeat(np.arange(len(paths)), [len(path) - 1 for path in paths])
    clearest = []
    for number, path in enumerate(paths):
        middle = (len(path) - 1) / 2
        inner = range(_END_POINTS, len(path) - _END_POINTS)
        candidates = sorted(inner, key=lambda at: abs(at - middle))[:_CANDIDATES]
        points = np.array([complex(*path[at]) for at in candidates])[:, None]
        level = (starts.imag < points.imag.max() + _CLEAR) & (ends.imag > points.imag.min() - _CLEAR)
        near = level & (owner != number)
        offsets = points - starts[near]
        along = np.clip((offsets / steps[near]).real, 0, 1)
        distances = np.abs(offsets - along * steps[near]).min(axis=1, initial=_CLEAR)
        clearest.append(candidates[int(distances.argmax())])
    return clearest
