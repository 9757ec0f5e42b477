"""An array of labels, such as stages, as a decision tree that branches only where they differ.

The array has an axis for each variable. Each node of the decision tree is a box, which is a set of levels for
some of the variables (see `rules`).
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..common.arrays import Ints
from .rules import Box, within_box
from .staging import as_matrix


class _Group(NamedTuple):
    """The rows of a matrix that go into one branch, and the labels that they hold."""

    rows: list[int]
    labels: set[int]


def branches(labels: Ints, names: Sequence[str], box: Box) -> list[Box]:
    """Return the narrower boxes into which the best variable divides `box`.

    The best variable scatters the fewest labels over several branches, and ties go to the first variable. The
    list is empty if the box holds only one label.
    """
    inside = within_box(labels, names, box)
    if (inside == inside.flat[0]).all():
        return []
    divisions = {
        axis: _divide_rows(as_matrix(inside, axis))
        for axis in range(inside.ndim)
        if np.ptp(inside, axis=axis).any()
    }
    axis = min(divisions, key=lambda axis: _n_scattered(divisions[axis]))
    codes = box.get(names[axis], range(labels.shape[axis]))
    boxes: list[Box] = []
    for group in divisions[axis]:
        narrower = {**box, names[axis]: tuple(codes[row] for row in sorted(group.rows))}
        boxes.append({name: narrower[name] for name in names if name in narrower})
    return boxes


def _divide_rows(matrix: Ints) -> list[_Group]:
    """Return the rows in two or more groups that share few labels.

    Equal rows start in one group. Then the two groups that share the most labels are joined, repeatedly.
    """
    equal_rows: dict[bytes, list[int]] = {}
    for number, row in enumerate(matrix):
        equal_rows.setdefault(row.tobytes(), []).append(number)
    groups = [_Group(rows, set(np.unique(matrix[rows[0]]).tolist())) for rows in equal_rows.values()]

    def n_shared(pair: tuple[int, int]) -> int:
        return len(groups[pair[0]].labels & groups[pair[1]].labels)

    while len(groups) > 2 and _n_scattered(groups) > 0:
        first, second = max(itertools.combinations(range(len(groups)), 2), key=n_shared)
        kept = groups[first]
        absorbed = groups.pop(second)
        groups[first] = _Group(kept.rows + absorbed.rows, kept.labels | absorbed.labels)
    return groups


def _n_scattered(groups: Sequence[_Group]) -> int:
    """Return Σ (g - 1) over the labels, where g is the number of groups that hold a label."""
    label_sets = [group.labels for group in groups]
    return sum(map(len, label_sets)) - len(set().union(*label_sets))


def leaves(labels: Ints, names: Sequence[str], box: Box | None = None) -> Iterator[Box]:
    """Yield boxes of one label each, which do not overlap and leave nothing out."""
    narrower = branches(labels, names, box or {})
    if not narrower:
        yield box or {}
    for branch in narrower:
        yield from leaves(labels, names, branch)
