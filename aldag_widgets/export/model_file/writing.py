"""Writing a tree or an exploration as JSON."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import Any

from ...analysis.bootstrap import Resamples
from ...analysis.outcome import Outcome
from ...common.arrays import whole_if_possible
from ...common.notes import as_record
from ...data.counts import Counts
from ...exploration.state import State
from ...model.record import Model
from ...model.staging import Staging
from ...search.moves import Move
from .version import FORMAT, VERSION, Json


def dumps(subject: Model | State) -> str:
    """Return the text of a saved file, with a line for each of its main entries."""
    lines = [
        f' "{key}": {json.dumps(value, ensure_ascii=False, allow_nan=False)}'
        for key, value in _write_document(subject).items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _write_document(subject: Model | State) -> Json:
    tree = subject if isinstance(subject, Model) else subject.tree
    return {
        "format": FORMAT,
        "version": VERSION,
        "variables": [{"name": name, "levels": levels} for name, levels in tree.levels.items()],
        "tree": _write_tree(tree),
        "exploration": None if isinstance(subject, Model) else _write_exploration(subject),
        "data": _write_data(tree.counts.merged()) if tree.counts else None,
        # A dependence subtree has the verdicts that its last variable has in the whole tree.
        "whole": _write_document(tree.whole) if tree.whole else None,
    }


def _write_data(counts: Counts) -> Json:
    return {
        "name": counts.name,
        "notes": [as_record(note) for note in counts.notes],
        "dropped": counts.dropped,
        **counts.codebook.as_record(),
        "people": None if counts.people is None else whole_if_possible(counts.people).tolist(),
        "rows": counts.n,
        "codes": {name: codes.tolist() for name, codes in counts.codes.items()},
        "counts": whole_if_possible(counts.weights).tolist(),
    }


def _write_tree(tree: Model) -> Json:
    return {
        "stagings": [_write_staging(tree.staging(name)) for name in tree.variables],
        "smoothing": tree.smoothing,
        "prior": tree.prior,
        "network": tree.scope,
        "origin": asdict(tree.origin) if tree.origin else None,
    }


def _write_staging(staging: Staging) -> Json:
    return {
        "variable": staging.variable,
        "parents": staging.parents,
        "stages": staging.names[staging.stages.ravel()].tolist(),
        "colours": staging.colours.tolist(),
        "sets": staging.sets,
    }


def _write_move(move: Move) -> Json:
    return {
        "kind": move.kind,
        "variable": move.variable,
        "parent": move.parent,
        "context": move.context,
        "others": move.others,
        "levels": move.levels,
        "staging": _write_staging(move.staging) if move.staging else None,
        "more": [_write_staging(staging) for staging in move.more],
    }


def _write_exploration(state: State) -> Json:
    """Return the search as its start and its moves, and all that the user has chosen in the views."""
    history = state.history
    search = history.begun
    forbidden = search.forbidden if search else ()
    return {
        "start": _write_tree(search.start if search else state.tree),
        "search": asdict(search.origin) if search else None,
        "moves": [_write_move(move) for move in history.moves],
        "position": history.position,
        "forbidden": [_write_move(move) for move in forbidden],
        "focus": search.focus if search else None,
        "edge": state.selection.edge,
        "variable": state.selection.variable,
        "column": state.selection.column,
        "outcome": _write_outcome(state.tree, state.chosen) if state.chosen else None,
        "given": state.scenario.given,
        "do": state.scenario.do,
        "pinned": {name: _write_tree(tree) for name, tree in state.pins.trees.items()},
        "resamples": _write_resamples(state.resamples) if state.resamples else None,
    }


def _write_outcome(tree: Model, outcome: Outcome) -> list[Any]:
    """Return the target, the levels that count as the outcome, and those that are left out."""
    levels = tree.levels[outcome.target]
    return [
        outcome.target,
        [levels[code] for code in outcome.event],
        [levels[code] for code in outcome.left_out],
    ]


def _write_resamples(resamples: Resamples) -> Json:
    """Return the resampled tree, and each staging that was learned with the number of times that it was."""
    stagings = [
        _write_staging(staging) | {"times": times}
        for tally in resamples.stagings.values()
        for staging, times in tally.items()
    ]
    return {
        "tree": _write_tree(resamples.tree),
        "seed": resamples.seed,
        "relearned_dag": resamples.relearned_dag,
        "stagings": stagings,
    }
