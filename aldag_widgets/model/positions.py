"""The positions of a chain event graph, found from the stagings without the full tree.

Once the first few variables have their levels, a part of each later staging remains: its *remainder*. Two
contexts share a position exactly if all their remainders are the same. So a context is described by a row
with the number of each remainder, and the positions of a layer are the distinct rows.
"""

from __future__ import annotations

import numpy as np

from ..common.arrays import Bools, Ints
from ..common.errors import TooLargeError
from ..common.limits import MAX_CELLS
from .record import Model
from .staging import Staging

MOST_POSITIONS = 20_000  # This bounds the time and memory that a graph takes.
WAY_OUT = "Take a dependence subtree, or fewer variables."
NOWHERE = -1  # The target of a level that has no edge.


def positions(tree: Model, has_edge: dict[str, Bools]) -> tuple[list[Ints], list[Ints]]:
    """Return the stages and the targets of the positions, each as a list with an array for each layer.

    The targets are a (positions, levels) array of the position in the next layer that a level leads to.
    The sink has the number 0. `has_edge` holds a (stages, levels) array for each variable.
    """
    names = tree.variables
    transitions = [_remainder_transitions(tree.stagings[name]) for name in names]
    remainders: Ints = np.zeros((1, len(names)), dtype=np.intp)  # (positions, variables from this layer on)
    stages: list[Ints] = []
    targets: list[Ints] = []
    for layer, name in enumerate(names):
        # All the parents of this variable have their levels, so its remainder is a stage.
        stages.append(remainders[:, 0])
        sources, codes = np.nonzero(has_edge[name][stages[layer]])
        _check_size(name, n_positions=sum(map(len, stages)), n_cells=len(sources) * remainders.shape[1])

        # There is a row for each edge. A column of zeros keeps the last layer's rows from being empty.
        after_edges = np.column_stack([remainders[sources, 1:], np.zeros(len(sources), dtype=np.intp)])
        for column, by_parent in enumerate(transitions[layer + 1 :]):
            if name in by_parent:
                after_edges[:, column] = by_parent[name][after_edges[:, column], codes]
        distinct, target_of_edge = _distinct_rows(after_edges)

        targets.append(np.full((len(remainders), len(tree.levels[name])), NOWHERE))
        targets[layer][sources, codes] = target_of_edge
        remainders = distinct[:, :-1]
    return _merged(stages, targets)


def _check_size(variable: str, n_positions: int, n_cells: int) -> None:
    if n_positions > MOST_POSITIONS or n_cells > MAX_CELLS:
        raise TooLargeError(
            f"The chain event graph is too large: it has {n_positions:,} positions by {variable!r}. {WAY_OUT}"
        )


def _distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """Return the distinct rows, and the number of each given row among them."""
    distinct, numbers = np.unique(rows, axis=0, return_inverse=True)
    return distinct, numbers.ravel()


def _remainder_transitions(staging: Staging) -> dict[str, Ints]:
    """Return for each parent how fixing its level changes the remainder of a staging.

    Entry [r, level] of a parent's array is the number of the remainder that follows remainder r. After the
    last parent, that number is a stage.
    """
    transitions = {}
    remainders = staging.stages.ravel()
    for parent, size in reversed(list(zip(staging.parents, staging.stages.shape))):
        transitions[parent], remainders = _distinct_rows(remainders.reshape(-1, size))
    return transitions


def _merged(stages: list[Ints], targets: list[Ints]) -> tuple[list[Ints], list[Ints]]:
    """Merge, from the sink backwards, the positions that differed only on paths that are left out."""
    new_numbers: Ints = np.zeros(1, dtype=np.intp)
    for layer in reversed(range(len(stages))):
        # NOWHERE is -1, so it picks the appended entry and stays as it is.
        new_targets = np.append(new_numbers, NOWHERE)[targets[layer]]
        distinct, new_numbers = _distinct_rows(np.column_stack([stages[layer], new_targets]))
        stages[layer] = distinct[:, 0]
        targets[layer] = distinct[:, 1:]
    return stages, targets
