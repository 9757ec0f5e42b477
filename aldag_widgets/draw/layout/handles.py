"""Finding the *handle* of each edge: a point on it where a click can mean no other edge."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..scene import Point

# All tuned.
_CLEAR = 10  # A point that is this many pixels from every other edge is as good as any.
_CANDIDATES = 18  # The points nearest the middle of an edge that are tried.
_END_POINTS = 3  # This many points at each end are too near a node.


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
        candidates = _middle_points(len(path))
        points = np.array([complex(*path[index]) for index in candidates])[:, None]
        # Paths run downwards, so only the segments at about the same height can be near.
        is_beside = (starts.imag < points.imag.max() + _CLEAR) & (ends.imag > points.imag.min() - _CLEAR)
        is_near = is_beside & (owner != number)
        # Each point is projected onto each segment. `along` is 0 at the segment's start and 1 at its end.
        offsets = points - starts[is_near]
        along = np.clip((offsets / steps[is_near]).real, 0, 1)
        distances = np.abs(offsets - along * steps[is_near]).min(axis=1, initial=_CLEAR)
        clearest.append(candidates[int(distances.argmax())])
    return clearest


def _middle_points(length: int) -> list[int]:
    """Return the numbers of the points to try in a path of this length, from its middle outwards."""
    middle = (length - 1) / 2
    inner = range(_END_POINTS, length - _END_POINTS)
    return sorted(inner, key=lambda index: abs(index - middle))[:_CANDIDATES]
