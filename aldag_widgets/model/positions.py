"""Positions from stagings, without the full tree.

Two contexts share a position exactly if, for every later variable, what remains of its staging is the same.
So a vertex is a number for each of those remainders, and the vertices of a layer are the distinct rows.
"""

from __future__ import annotations

import numpy as np

from ..common.arrays import Bools, Ints
from ..common.errors import TooLargeError
from ..common.limits import MAX_CELLS
from .record import Model
from .staging import Staging

MOST_POSITIONS = 20_000
WAY_OUT = "Take a dependence subtree, or fewer variables."


def _distinct(rows: Ints) -> tuple[Ints, Ints]:
    found, which = np.unique(rows, axis=0, return_inverse=True)
    return found, which.ravel()


def _remainders(staging: Staging) -> dict[str, Ints]:
    """For each parent, (remainders, levels): the remainder that a level leaves. The last are the stages."""
    steps, numbers = {}, staging.stages.ravel()
    for parent, size in reversed(list(zip(staging.parents, staging.stages.shape))):
        steps[parent], numbers = _distinct(numbers.reshape(-1, size))
    return steps


def positions(tree: Model, taken: dict[str, Bools]) -> tuple[list[Ints], list[Ints]]:
    """For each variable, the stage of each position, and (positions, levels): where each level leads.

    `taken` is (stages, levels). A level that is not taken leads to -1; those of the last variable, to 0.
    """
    names = tree.variables
    steps = [_remainders(tree.stagings[name]) for name in names]
    state: Ints = np.zeros((1, len(names)), dtype=np.intp)
    stages, leads = list[Ints](), list[Ints]()
    for at, name in enumerate(names):
        stages.append(state[:, 0])
        source, level = np.nonzero(taken[name][state[:, 0]])
        if sum(map(len, stages)) > MOST_POSITIONS or len(source) * state.shape[1] > MAX_CELLS:
            raise TooLargeError(
                f"The chain event graph is too large: "
                f"it has {sum(map(len, stages)):,} positions by {name!r}. {WAY_OUT}"
            )
        leads.append(np.full((len(state), len(tree.levels[name])), -1))
        state = np.column_stack(
            [state[source, 1:], np.zeros(len(source), dtype=np.intp)]
        )  # never of no width
        for column, step in enumerate(steps[at + 1 :]):
            if name in step:
                state[:, column] = step[name][state[:, column], level]
        state, leads[-1][source, level] = _distinct(state)
        state = state[:, :-1]
    return _merged(stages, leads)


def _merged(stages: list[Ints], leads: list[Ints]) -> tuple[list[Ints], list[Ints]]:
    """Positions that differed only on paths that are left out become one."""
    numbers: Ints = np.zeros(1, dtype=np.intp)
    for at in reversed(range(len(stages))):
        found, numbers = _distinct(np.column_stack([stages[at], np.append(numbers, -1)[leads[at]]]))
        stages[at], leads[at] = found[:, 0], found[:, 1:]
    return stages, leads
