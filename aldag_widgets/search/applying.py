"""What a move does to a tree's stagings, and whether the move holds in a tree already."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..common.arrays import Ints
from ..common.errors import AldagError
from ..common.limits import check_contexts
from ..data.levels import context_sets, shape_of
from ..model.construct import varying
from ..model.record import Model
from ..model.rules import box_cells
from ..model.staging import Staging, as_matrix, joined, reassigned, spread
from .moves import Move, branch_codes, new_stagings, only_stage, stages_at, touched_stages


def stagings_after(move: Move, tree: Model, skip_empty: bool = False) -> tuple[Staging, ...]:
    """Return the stagings that a move sets. If the move holds already, they equal the present ones.

    With `skip_empty`, an "independence" leaves the stages without data alone.
    """
    if move.staging is not None:
        return new_stagings(move)
    staging = tree.stagings[move.variable]
    if move.kind == "branch":
        return (_after_branch(move, tree, staging),)
    if move.kind == "transfer":
        return (_after_transfer(move, tree, staging),)
    if move.kind == "join":
        return (_after_join(move, tree, staging),)
    return (_after_independence(move, tree, staging, skip_empty),)


def holds(move: Move, tree: Model, skip_empty: bool) -> bool:
    """Return whether the tree has what the move would bring about.

    A "branch" holds if its parent makes any difference in its context, by whichever levels.
    """
    if move.kind == "branch":
        staging = tree.stagings[move.variable]
        inside = stages_at(tree, staging, move.context)
        if move.parent not in staging.parents:
            return False
        return bool(np.ptp(inside, axis=staging.parents.index(move.parent)).any())
    try:
        return all(
            staging == tree.stagings[staging.variable] for staging in stagings_after(move, tree, skip_empty)
        )
    except AldagError:  # The stage that it aims at has been split since.
        return False


def _after_join(move: Move, tree: Model, staging: Staging) -> Staging:
    stages = touched_stages(move, tree, staging)
    return joined(staging, stages) if len(stages) > 1 else staging


def _after_independence(move: Move, tree: Model, staging: Staging, skip_empty: bool) -> Staging:
    # A join renumbers the stages, so the spared ones are known by their names.
    spared = staging.names[~tree.has_data(move.variable)] if skip_empty else None
    while (stages := _column_to_join(move, tree, staging, spared)) is not None:
        staging = joined(staging, stages)
    return staging


def _column_to_join(move: Move, tree: Model, staging: Staging, spared: Ints | None) -> Ints | None:
    """Return the next stages that an "independence" has to join, or None if it is complete.

    They are those of the first column of the staging matrix, within the move's context, that holds several
    stages. Stages whose names are in `spared` do not count.
    """
    if move.parent not in staging.parents:
        return None
    matrix = as_matrix(stages_at(tree, staging, move.context), staging.parents.index(move.parent))
    for column in matrix.T:
        stages = np.array(sorted(set(column.tolist())))
        if spared is not None:
            stages = stages[~np.isin(staging.names[stages], spared)]
        if len(stages) > 1:
            return stages
    return None


def _after_transfer(move: Move, tree: Model, staging: Staging) -> Staging:
    axes, shape = _axes_with(tree, staging, move.context)
    target = only_stage(tree, staging, move.others[-1]) if move.others else None
    in_context = box_cells(context_sets(tree.levels, move.context), axes, shape)
    return reassigned(staging, axes, shape, in_context, target)


def _after_branch(move: Move, tree: Model, staging: Staging) -> Staging:
    stage = only_stage(tree, staging, move.context)
    parent = str(move.parent)
    axes, shape = _axes_with(tree, staging, [parent])
    in_stage = spread(staging, axes, shape) == stage
    at_levels = box_cells({parent: branch_codes(move, tree)}, axes, shape)
    return replace(reassigned(staging, axes, shape, in_stage & at_levels, stage=None), sets=True)


def _axes_with(
    tree: Model, staging: Staging, names: Iterable[str]
) -> tuple[tuple[str, ...], tuple[int, ...]]:
    """Return the parents together with `names`, and their sizes. Too many contexts raise an error."""
    wanted = {*names, *staging.parents}
    axes = varying(tree.levels, (name for name in tree.variables if name in wanted))
    shape = shape_of(tree.levels, axes)
    advice = "Name fewer variables in the context."
    check_contexts(staging.variable, shape, len(tree.levels[staging.variable]), advice)
    return axes, shape
