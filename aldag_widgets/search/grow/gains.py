"""What any move gains by the score of growing, worked out from the tree alone."""

from __future__ import annotations

import math

import numpy as np

from ...common.arrays import Floats
from ...data.levels import shape_of
from ...model.origin import Origin
from ...model.record import Model
from ..moves import Move, branch_codes, changed_variables, only_stage
from .growing import minus_twice_log_evidence, prices_for, rows_for


def gain_of(move: Move, before: Model, after: Model, origin: Origin) -> float:
    """Return the gain of a move: 2 (rise in log evidence - price)."""
    if move.kind == "branch":
        return _gain_of_split(move, before, origin)
    return _gain_of_regrouping(move, before, after, origin)


def _gain_of_split(move: Move, tree: Model, origin: Origin) -> float:
    """Return the gain of a "branch", priced as the search would price it."""
    parent = str(move.parent)
    staging = tree.stagings[move.variable]
    required = [source for source, child in origin.required if child == move.variable]
    parents = {*staging.parents, *required}
    price = prices_for(tree, origin).split(
        is_parent=parent in parents,
        n_parents=len(parents),
        n_stages=staging.n_stages,
        n_cells=math.prod(shape_of(tree.levels, [*parents, parent, move.variable])),
    )
    table = _counts_in_stage(tree, move.variable, only_stage(tree, staging, move.context), parent)
    side = np.isin(np.arange(len(table)), branch_codes(move, tree))
    gain = rows_for(tree, origin).splitter.gain_of(table, tree.variables.index(parent), side)
    return 2 * (gain - float(price))


def _counts_in_stage(tree: Model, variable: str, stage: int, parent: str) -> Floats:
    """Return the counts of a stage by (level of the parent, level of the variable)."""
    counts = tree.data()
    staging = tree.stagings[variable]
    in_stage = staging.stages.ravel()[counts.index(staging.parents)] == stage
    codes = range(len(tree.levels[parent]))
    return np.array([counts.tally_of(variable, in_stage & (counts.codes[parent] == code)) for code in codes])


def _gain_of_regrouping(move: Move, before: Model, after: Model, origin: Origin) -> float:
    """Return the gain of a move that is not a "branch".

    The move pays the price of a split for each stage that it adds, and of a join for each that it removes.
    """
    prices = prices_for(before, origin)
    names = changed_variables(move)
    price = 0.0
    for name in names:
        old = before.stagings[name]
        new = after.stagings[name]
        if new.n_stages > old.n_stages:
            price += (new.n_stages - old.n_stages) * prices.same_parent(len(new.parents))
        else:
            price += (old.n_stages - new.n_stages) * prices.join(old.n_stages)
    fall = minus_twice_log_evidence(before, origin, names) - minus_twice_log_evidence(after, origin, names)
    return fall - 2 * price
