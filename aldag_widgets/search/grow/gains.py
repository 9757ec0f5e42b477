"""What any move gains by the score of growing, worked out from the tree alone."""

from __future__ import annotations

import math

import numpy as np

from ...data.levels import shape_of
from ...model.origin import Origin
from ...model.record import Model
from ..moves import Move, branch_codes, changed_variables, only_stage
from .growing import minus_twice_log_evidence, prices_for, rows_for


def gain_of(move: Move, before: Model, after: Model, origin: Origin) -> float:
    prices, staging = prices_for(before, origin), before.stagings[move.variable]
    if move.kind != "branch":
        names, price = changed_variables(move), 0.0
        for name in names:
            old, new = before.stagings[name], after.stagings[name]
            added = new.n_stages - old.n_stages
            price += (
                added * prices.same_parent(len(new.parents))
                if added > 0
                else -added * prices.join(old.n_stages)
            )
        return (
            minus_twice_log_evidence(before, origin, names)
            - minus_twice_log_evidence(after, origin, names)
            - 2 * price
        )
    parent, counts = str(move.parent), before.data()
    rows = staging.stages.ravel()[counts.index(staging.parents)] == only_stage(before, staging, move.context)
    table = np.array(
        [
            counts.tally_of(move.variable, rows & (counts.codes[parent] == code))
            for code in range(len(before.levels[parent]))
        ]
    )
    side = np.isin(np.arange(len(table)), branch_codes(move, before))
    held = {*staging.parents, *(source for source, child in origin.required if child == move.variable)}
    cells = math.prod(shape_of(before.levels, [*held, parent, move.variable]))
    price = (
        prices.same_parent(len(held)) if parent in held else float(prices.new_parent(staging.n_stages, cells))
    )
    return 2 * (
        rows_for(before, origin).splitter.gain_of(table, before.variables.index(parent), side) - price
    )
