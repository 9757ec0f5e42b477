"""The Hamming distance between two trees' stagings."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools
from ..common.errors import AldagError
from ..common.limits import check_contexts
from ..data.levels import shape_of
from ..model.record import Model
from ..model.staging import spread


class Difference(NamedTuple):
    over: tuple[str, ...]  # the parents in either tree
    moved: Bools  # their contexts that must change stage
    contexts: int  # as many, over all earlier variables


def comparable(first: Model, second: Model) -> bool:
    return list(first.levels.items()) == list(second.levels.items())


def differences(first: Model, second: Model) -> dict[str, Difference]:
    """Of the variables whose stagings differ."""
    if not comparable(first, second):
        raise AldagError(
            "The trees must have the same variables, order and levels. Learn one with order=other.variables."
        )
    return {
        name: _difference(first, second, name)
        for name in first.variables
        if first.stagings[name] != second.stagings[name]
    }


def _difference(first: Model, second: Model, name: str) -> Difference:
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    one, other, earlier = first.stagings[name], second.stagings[name], first.earlier(name)
    over = tuple(v for v in earlier if v in one.parents or v in other.parents)
    shape = shape_of(first.levels, over)
    check_contexts(name, shape, 1, "The two trees give it too many parents between them.")
    left, right = (spread(staging, over, shape).astype(np.int64) for staging in (one, other))
    pairs, overlaps = np.unique(left * other.n_stages + right, return_counts=True)
    # Each stage also gets a partner that it shares nothing with, so that a full matching exists.
    rows, columns, spare = *np.divmod(pairs, other.n_stages), np.arange(one.n_stages)
    weights = np.append(overlaps + 1.0, np.ones(len(spare)))
    ends = (
        np.append(rows, spare).astype(np.int32),
        np.append(columns, other.n_stages + spare).astype(np.int32),
    )
    partner = min_weight_full_bipartite_matching(coo_matrix((weights, ends)).tocsr(), maximize=True)[1]
    moved = np.asarray(partner[left] != right)
    return Difference(
        over, moved, int(moved.sum()) * math.prod(shape_of(first.levels, earlier)) // moved.size
    )
