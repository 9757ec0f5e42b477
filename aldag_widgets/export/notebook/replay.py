"""Writing the notebook's code that makes an exploration's moves again, and restores its settings."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from ...common.errors import TooLargeError
from ...exploration.state import State
from ...model.origin import search_options
from ...model.record import Model
from ...model.staging import Staging
from ...search.methods import start_kind
from ...search.moves import Move, new_stagings
from ...search.stepping import Stepping, start_search


def moves_code(search: Stepping) -> Iterator[str]:
    """Yield a loop for each run of best moves, and a line for each other move."""
    judged = zip(search.history, _are_best(search))
    for is_best, run in itertools.groupby(judged, key=lambda pair: pair[1]):
        moves = [move for move, _ in run]
        if not is_best:
            yield from map(_step_code, moves)
        elif len(moves) == 1:
            yield "exploration.step()  # the best move"
        else:
            yield f"for _ in range({len(moves)}):  # the best moves\n    exploration.step()"


def _are_best(search: Stepping) -> list[bool]:
    """Return, for each move of a search, whether the notebook's own search would choose it."""
    start = search.start
    # The notebook's tree has a DAG to stay within only if it is built from one, or has an origin.
    scope = start.scope if start.origin or start_kind(start) == "given dag" else None
    rebuilt = Model(start.levels, start.stagings, counts=start.counts, smoothing=start.smoothing, scope=scope)
    try:
        replay = start_search(rebuilt, **search_options(search.origin))
    except TooLargeError:
        return [False for _ in search.history]
    are_best = []
    for move in search.history:
        is_best = replay.candidates(1) == [move]
        are_best.append(is_best)
        replay.step(None if is_best else move)
    return are_best


def _step_code(move: Move) -> str:
    if move.kind == "repair":
        return "exploration.repair()"
    return f"exploration.step({_move_code(move)})"


def _move_code(move: Move) -> str:
    """Return the expression that makes a move with one of the constructors of `aw.Move`."""
    if move.staging is not None:
        return f"aw.Move.restage({', '.join(map(_staging_code, new_stagings(move)))})"
    constructor = "split" if move.kind == "transfer" and not move.others else move.kind
    arguments: list[object] = [move.variable]
    if move.parent:
        arguments.append(move.parent)
    if move.kind == "branch":
        arguments.append(list(move.levels))
    arguments += [dict(context) for context in (move.context, *move.others)]
    return f"aw.Move.{constructor}({', '.join(map(repr, arguments))})"


def _staging_code(staging: Staging) -> str:
    """Return the expression for a staging, by way of a tree in which no other variable has parents."""
    name = staging.variable
    stages = {name: staging.stages.ravel().tolist()}
    parents = {name: list(staging.parents)}
    arguments = ["levels", repr(stages), f"dict.fromkeys(levels, ()) | {parents!r}"]
    if staging.sets:
        arguments.append("sets=True")
    return f"aw.StagedTree.from_stages({', '.join(arguments)}).staging({name!r})"


def settings_code(state: State) -> Iterator[str]:
    """Yield a line for each forbidden move, the focus, the resamples, the selection and the outcome."""
    if search := state.history.begun:
        for move in search.forbidden:
            yield f"exploration.forbid({_move_code(move)})"
        if search.focus:
            yield f"exploration.focus({search.focus!r})"
    resamples = state.resamples
    if resamples and resamples.seed is not None:
        options = f"seed={resamples.seed}, relearn_dag={resamples.relearned_dag}"
        yield f"exploration.bootstrap({resamples.n}, {options})"
    if state.selection.edge:
        parent, child = state.selection.edge
        yield f"exploration.select_edge({parent!r}, {child!r})"
    if state.selection.variable:
        yield f"exploration.select_variable({state.selection.variable!r})"
    if state.target and state.tree.fitted:
        yield _outcome_code(state)


def _outcome_code(state: State) -> str:
    target, event, left_out = state.outcome
    levels = state.tree.levels[target]
    arguments = f"{target!r}, {[levels[code] for code in event]!r}"
    if left_out:
        arguments += f", leave_out={[levels[code] for code in left_out]!r}"
    return f"exploration.select_outcome({arguments})"
