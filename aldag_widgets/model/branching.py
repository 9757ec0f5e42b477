"""An array of stages as a decision tree, which branches only where they differ."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from ..common.arrays import Ints
from .rules import Box, within_box
from .staging import as_matrix


def branches(labels: Ints, names: Sequence[str], box: Box) -> list[Box]:
    """The narrower boxes that `box` is best divided into, by one variable; none if it holds one label.

    Best is what scatters the fewest labels over several branches.
    """
    inside = within_box(labels, names, box)
    if (inside == inside.flat[0]).all():
        return []
    options = [
        (*_division(as_matrix(inside, axis)), axis)
        for axis in range(inside.ndim)
        if np.ptp(inside, axis=axis).any()
    ]
    _, groups, axis = min(options, key=lambda option: (option[0], option[2]))
    codes = box.get(names[axis], range(labels.shape[axis]))
    wider = [{**box, names[axis]: tuple(codes[row] for row in sorted(group))} for group in groups]
    return [{name: narrower[name] for name in names if name in narrower} for narrower in wider]


def _division(matrix: Ints) -> tuple[int, list[list[int]]]:
    """How many labels are scattered, and the rows in two or more groups that share as few as can be found."""
    alike: dict[bytes, list[int]] = {}
    for number, row in enumerate(matrix):
        alike.setdefault(row.tobytes(), []).append(number)
    groups = [(rows, set(np.unique(matrix[rows[0]]).tolist())) for rows in alike.values()]
    total = len(set().union(*(labels for _, labels in groups)))
    while len(groups) > 2 and sum(len(labels) for _, labels in groups) > total:
        i, j = max(
            itertools.combinations(range(len(groups)), 2),
            key=lambda p: len(groups[p[0]][1] & groups[p[1]][1]),
        )
        rows, labels = groups.pop(j)
        groups[i] = groups[i][0] + rows, groups[i][1] | labels
    return sum(len(labels) for _, labels in groups) - total, [rows for rows, _ in groups]


def leaves(labels: Ints, names: Sequence[str], box: Box | None = None) -> Iterator[Box]:
    """Boxes of one label each, which do not overlap and leave nothing out."""
    narrower = branches(labels, names, box or {})
    if not narrower:
        yield box or {}
    for branch in narrower:
        yield from leaves(labels, names, branch)
