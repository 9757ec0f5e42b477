"""Describing a set of contexts briefly, by leaving out the variables that make no difference.

If B has two levels, the contexts (A = 0, B = 0) and (A = 0, B = 1) *fold* into the one context (A = 0).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools
from .staging import index_of

_MOST_FOLDS = 4096  # Past this many, the description is still right, but may not be the shortest.


class _Fold(NamedTuple):
    """Some axes that are left free, and the contexts of the other axes in which every cell is chosen."""

    free_axes: tuple[int, ...]
    is_full: Bools  # It has length 1 along the free axes.


def fold(chosen: Bools, names: Sequence[str]) -> list[dict[str, int]]:
    """Return contexts over some of `names` that together cover exactly the chosen cells, the widest first.

    They may overlap: "when A is 0" and "when B is 0" read better than a split of one of them.
    """
    chosen = np.asarray(chosen)
    uncovered = chosen.copy()
    contexts = []
    for free_axes, is_full in _folds_widest_first(chosen):
        covers_more = is_full & uncovered.any(axis=free_axes, keepdims=True)
        for cell in np.argwhere(covers_more).tolist():
            codes = {name: cell[axis] for axis, name in enumerate(names) if axis not in free_axes}
            uncovered[index_of(names, codes)] = False
            contexts.append(codes)
        if not uncovered.any():
            break
    return contexts


def _folds_widest_first(chosen: Bools) -> list[_Fold]:
    """Return the sets of axes along which some of the chosen cells fold."""
    folds = [_Fold((), chosen)]
    for free_axes, is_full in folds:  # The list grows while it is read, as in a breadth-first search.
        next_axis = free_axes[-1] + 1 if free_axes else 0
        for axis in range(next_axis, chosen.ndim):
            if len(folds) >= _MOST_FOLDS:
                break
            still_full = np.asarray(is_full.all(axis=axis, keepdims=True))
            if still_full.any():
                folds.append(_Fold((*free_axes, axis), still_full))

    def width(candidate: _Fold) -> tuple[int, int]:
        n_cells = math.prod(chosen.shape[axis] for axis in candidate.free_axes)
        return n_cells, len(candidate.free_axes)

    return sorted(folds, key=width, reverse=True)
