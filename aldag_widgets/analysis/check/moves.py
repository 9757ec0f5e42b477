"""Whether the data contradict a move, before it is made."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...data.levels import context_sets, single_levels
from ...model.record import Model
from ...model.rules import within_box
from ...model.staging import Staging, as_matrix
from ...model.verdicts import CONTRADICTED, VerdictText
from ...search.moves import Move, stages_at, touched_stages
from ..evidence.p_values import p_values
from . import words
from .family import family_of
from .table_test import TableTest, Wording
from .verdicts import check_for


class _Claim(NamedTuple):
    """A table whose groups a move calls alike."""

    table: Floats
    wording: Wording


def objection(tree: Model, move: Move, shown: Model | None = None) -> VerdictText | None:
    """Return the largest difference that a move would deny, or None if the data do not contradict the move.

    The cutoff is that of the check of the tree that is `shown`, which by default is the one before the move.
    """
    staging = tree.stagings[move.variable]
    key = ("move", staging, move, staging.names.tobytes())
    tests = tree.remembered(key, partial(_move_tests, tree, move))
    cutoff = check_for(shown or tree, move.variable).cutoffs(move.variable).alarm
    contradicting = [test for test in tests if test.p_value <= cutoff and not test.slight]
    if not contradicting:
        return None
    worst = max(contradicting, key=lambda test: test.difference)
    return VerdictText(CONTRADICTED, worst.p_value, worst.size)


def _move_tests(tree: Model, move: Move) -> list[TableTest]:
    """Return the tests of what a move claims."""
    if move.kind == "restage" and move.staging is not None and not move.more:
        return _restaging_tests(tree, move.variable, move.staging)
    claims = _claims(tree, move)
    bonferroni_p_values = p_values([claim.table for claim in claims]) * len(claims)
    ordered = tree.ordered(move.variable)
    return [
        TableTest(claim.table, p_value, ordered, wording=partial(_wording_of, claim))
        for claim, p_value in zip(claims, bonferroni_p_values.tolist())
    ]


def _wording_of(claim: _Claim) -> Wording:
    return claim.wording


def _restaging_tests(tree: Model, child: str, staging: Staging) -> list[TableTest]:
    """Return the tests of the edges that a new staging drops, and of all its statements."""
    family = family_of(tree.with_stagings(staging), child)
    tests = [test for name, test in family.absent.items() if name in tree.stagings[child].parents]
    for statements in family.statements.values():
        tests += [test for _, test in statements]
    return tests


def _claims(tree: Model, move: Move) -> list[_Claim]:
    """Return the tables whose groups a move calls alike. A branch has none, since it only splits."""
    if move.kind == "independence":
        return _independence_claims(tree, move)
    if move.kind == "branch" or not move.others:
        return []
    if move.kind == "join":
        return [_joined_stages(tree, move)]
    return [_context_and_new_stage(tree, move)]


def _independence_claims(tree: Model, move: Move) -> list[_Claim]:
    """Return the claims of an "independence" move.

    The first is that the cells of one column of the staging matrix are alike. If their stages also hold rows
    outside that column, the second is that those whole stages are alike.
    """
    if move.parent not in tree.stagings[move.variable].parents:
        return []
    column = _column(tree, move)
    stages = _joined_stages(tree, move)
    have_same_rows = np.array_equal(column.table.sum(axis=(0, 1)), stages.table.sum(axis=(0, 1)))
    return [column] if have_same_rows else [column, stages]


def _column(tree: Model, move: Move) -> _Claim:
    """Return the cells that the move's own sentence calls alike. The groups are the parent's levels."""
    parents = tree.stagings[move.variable].parents
    parent = str(move.parent)
    box = context_sets(tree.levels, move.context)
    fixed = single_levels(box)
    free = [name for name in parents if name not in fixed]
    counts = within_box(tree.family_table(move.variable), parents, box)
    counts = counts.squeeze(tuple(axis for axis, name in enumerate(parents) if name in fixed))
    by_parent = as_matrix(counts, free.index(parent)).reshape(len(tree.levels[parent]), -1, counts.shape[-1])
    others = [name for name in free if name != parent]
    return _Claim(by_parent.swapaxes(0, 1), words.of_edge(tree, parent, move.variable, others, box))


def _joined_stages(tree: Model, move: Move) -> _Claim:
    """Return one stratum whose groups are the whole stages that the move joins."""
    staging = tree.stagings[move.variable]
    stages = touched_stages(move, tree, staging)
    table = tree.stage_counts(move.variable)[stages][None]
    groups = partial(words.from_to, "the stage", staging.names[stages].tolist())
    return _Claim(table, words.of_one_stratum(tree, move.variable, groups))


def _context_and_new_stage(tree: Model, move: Move) -> _Claim:
    """Return one stratum whose two groups are a context, and the stage that it moves to."""
    counts = tree.data()
    staging = tree.stagings[move.variable]
    in_context = counts.matching(context_sets(tree.levels, move.context))
    new_stage = stages_at(tree, staging, move.others[0]).flat[0]
    stage_of_row = staging.stages.ravel()[counts.index(staging.parents)]
    in_new_stage = (stage_of_row == new_stage) & ~in_context
    table = np.array([[counts.tally_of(move.variable, rows) for rows in (in_context, in_new_stage)]])
    groups = partial(words.from_to, "one", ["this context", "that stage"])
    return _Claim(table, words.of_one_stratum(tree, move.variable, groups))
