"""Describing a set of contexts briefly: those that cover all levels of a variable fold into one."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..common.arrays import Bools
from .staging import index_of

_MOST_SUBSETS = 4096  # past this many ways to fold, the description is right but may not be the shortest


def fold(chosen: Bools, names: Sequence[str]) -> list[dict[str, int]]:
    """Contexts over some of `names` that together cover exactly the chosen cells, widest first.

    They may overlap: "when A is 0" and "when B is 0" read better than a split of one of them.
    """
    chosen = np.asarray(chosen)
    found: list[tuple[tuple[int, ...], Bools]] = [((), chosen)]
    for free, full in found:  # grows while it is read
        for axis in range(free[-1] + 1 if free else 0, chosen.ndim):
            if len(found) < _MOST_SUBSETS and (wider := full.all(axis=axis, keepdims=True)).any():
                found.append(((*free, axis), np.asarray(wider)))
    found.sort(key=lambda item: (-math.prod(chosen.shape[axis] for axis in item[0]), -len(item[0])))
    left, contexts = chosen.copy(), []
    for free, full in found:
        for cell in np.argwhere(full & left.any(axis=free, keepdims=True)).tolist():
            codes = {name: code for axis, (name, code) in enumerate(zip(names, cell)) if axis not in free}
            left[index_of(names, codes)] = False
            contexts.append(codes)
        if not left.any():
            break
    return contexts
