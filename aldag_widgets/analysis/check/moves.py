"""Whether the data contradict a move, before it is made."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...common.arrays import Floats
from ...data.levels import context_sets, single_levels
from ...model.record import Model
from ...model.rules import within_box
from ...model.staging import as_matrix
from ...model.verdicts import CONTRADICTED, VerdictText
from ...search.moves import Move, stages_at, touched_stages
from ..evidence.p_values import p_values
from . import words
from .family import family_of
from .table_test import TableTest, Wording
from .tree_check import check_for


def objection(tree: Model, move: Move, shown: Model | None = None) -> VerdictText | None:
    """The largest difference that the move would deny, if it passes the bar of the check.

    That is the check of the tree that is `shown`; by default, of the one before the move.
    """
    staging = tree.stagings[move.variable]
    tests = tree.remembered(("move", staging, move, staging.names.tobytes()), lambda: _tests(tree, move))
    limit = check_for(shown or tree, move.variable).cutoffs(move.variable).alarm
    against = [test for test in tests if test.p_value <= limit and not test.slight]
    worst = max(against, key=lambda test: test.difference, default=None)
    return None if worst is None else VerdictText(CONTRADICTED, worst.p_value, worst.size)


def _tests(tree: Model, move: Move) -> list[TableTest]:
    if move.kind == "restage" and move.staging is not None and not move.more:
        after = family_of(tree.with_stagings(move.staging), move.variable)
        lost = [test for name, test in after.absent.items() if name in tree.stagings[move.variable].parents]
        return [*lost, *(test for found in after.statements.values() for _, test in found)]
    if move.kind == "branch":  # it denies nothing
        return []
    if move.kind == "independence":
        cases = (
            [_column(tree, move), _stages(tree, move)]
            if move.parent in tree.stagings[move.variable].parents
            else []
        )
    else:
        cases = [_stages(tree, move) if move.kind == "join" else _arrival(tree, move)] if move.others else []
    if len(cases) == 2 and np.array_equal(cases[0][0].sum(axis=(0, 1)), cases[1][0].sum(axis=(0, 1))):
        cases.pop()  # the stages are the column's cells and no more
    found = p_values([table for table, _ in cases]) * len(cases)
    ordered = tree.ordered(move.variable)
    return [
        TableTest(table, p, ordered, partial(_same, wording))
        for (table, wording), p in zip(cases, found.tolist())
    ]


def _same(wording: Wording) -> Wording:
    return wording


def _column(tree: Model, move: Move) -> tuple[Floats, Wording]:
    """The cells that the move's own sentence calls alike."""
    parents, parent = tree.stagings[move.variable].parents, str(move.parent)
    box = context_sets(tree.levels, move.context)
    free = [name for name in parents if name not in single_levels(box)]
    inside = within_box(tree.family_table(move.variable), parents, box)
    inside = inside.squeeze(tuple(axis for axis, name in enumerate(parents) if name not in free))
    table = as_matrix(inside, free.index(parent)).reshape(len(tree.levels[parent]), -1, inside.shape[-1])
    free.remove(parent)
    return table.swapaxes(0, 1), words.within(tree, parent, move.variable, free, box)


def _stages(tree: Model, move: Move) -> tuple[Floats, Wording]:
    """The whole stages that are joined."""
    staging = tree.stagings[move.variable]
    stages = touched_stages(move, tree, staging)
    groups = partial(words.from_to, "the stage", staging.names[stages].tolist())
    return tree.stage_counts(move.variable)[stages][None], words.unstratified(tree, move.variable, groups)


def _arrival(tree: Model, move: Move) -> tuple[Floats, Wording]:
    """A context, and the stage that it moves to."""
    counts, staging = tree.data(), tree.stagings[move.variable]
    rows = counts.matching(context_sets(tree.levels, move.context))
    stage = stages_at(tree, staging, move.others[0]).flat[0]
    there = (staging.stages.ravel()[counts.index(staging.parents)] == stage) & ~rows
    table = np.array([[counts.tally_of(move.variable, chosen) for chosen in (rows, there)]])
    groups = partial(words.from_to, "one", ["this context", "that stage"])
    return table, words.unstratified(tree, move.variable, groups)
