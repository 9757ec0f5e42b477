"""The Hamming distance between two trees' stagings."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools, Ints
from ..common.errors import AldagError
from ..common.limits import check_contexts
from ..data.levels import shape_of
from ..model.record import Model
from ..model.staging import spread


class StagingDifference(NamedTuple):
    """The fewest contexts of one variable that must change stage, to turn one staging into another."""

    over: tuple[str, ...]  # The variables that are parents in either tree.
    moved: Bools  # For each context of the variables in `over`, whether it must change stage.
    contexts: int  # The number of contexts that must change, counted over all the earlier variables.


def comparable(first: Model, second: Model) -> bool:
    """Return whether two trees have the same variables and levels, in the same order."""
    return list(first.levels.items()) == list(second.levels.items())


def differences(first: Model, second: Model) -> dict[str, StagingDifference]:
    """Return the difference of each variable whose staging is not the same in both trees."""
    if not comparable(first, second):
        raise AldagError(
            "The trees must have the same variables, order and levels. Learn one with order=other.variables."
        )
    return {
        name: _difference(first, second, name)
        for name in first.variables
        if first.stagings[name] != second.stagings[name]
    }


def _difference(first: Model, second: Model, name: str) -> StagingDifference:
    """Return the contexts whose stages in the two trees are not matched with each other."""
    first_staging = first.stagings[name]
    second_staging = second.stagings[name]
    earlier = first.earlier(name)
    parents = tuple(other for other in earlier if other in (*first_staging.parents, *second_staging.parents))
    shape = shape_of(first.levels, parents)
    check_contexts(name, shape, 1, "The two trees give it too many parents between them.")
    first_stages = spread(first_staging, parents, shape).astype(np.int64)
    second_stages = spread(second_staging, parents, shape).astype(np.int64)
    matches = _best_matching(first_stages, second_stages, first_staging.n_stages, second_staging.n_stages)
    moved = np.asarray(matches[first_stages] != second_stages)
    all_contexts = math.prod(shape_of(first.levels, earlier))
    return StagingDifference(
        over=parents, moved=moved, contexts=int(moved.sum()) * all_contexts // moved.size
    )


def _best_matching(first: Ints, second: Ints, n_first: int, n_second: int) -> Ints:
    """Match the stages of two stagings one to one, so that matched stages share the most contexts.

    Both arrays give the stage of each context. The result has the match of each stage of `first`. A stage
    that stays unmatched gets a number from `n_second` up.
    """
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    pairs, shared_contexts = np.unique(first * n_second + second, return_counts=True)
    first_of_pair, second_of_pair = np.divmod(pairs, n_second)
    # Each stage also gets a spare partner that it shares nothing with, so that a full matching exists. All
    # the weights are raised by 1, since a sparse matrix takes a weight of 0 for no edge.
    stages = np.arange(n_first)
    rows = np.append(first_of_pair, stages).astype(np.int32)
    columns = np.append(second_of_pair, n_second + stages).astype(np.int32)
    weights = np.append(shared_contexts + 1.0, np.ones(n_first))
    graph = coo_matrix((weights, (rows, columns))).tocsr()
    _, matches = min_weight_full_bipartite_matching(graph, maximize=True)
    return np.asarray(matches)
