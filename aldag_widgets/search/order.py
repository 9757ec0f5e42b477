"""The best order of the variables, by dynamic programming over sets of predecessors."""

from __future__ import annotations

import itertools
import math

import numpy as np

from ..common.arrays import Floats, Ints, first_appearance
from ..common.errors import TooLargeError
from ..common.notes import Note, Remedy
from ..common.progress import track
from ..data.counts import Counts
from ..data.levels import shape_of
from ..model import scores
from ..model.construct import varying
from ..model.origin import Origin
from .climber import TIE, Objective, Problem
from .climbing import Climbing
from .methods import method_of
from .tiers import Tiers, gates_first, sorted_by_tier, tier_of

MOST_CONTEXTS = 3_000_000  # over all the searches


def _climbing(origin: Origin) -> Climbing:
    method = method_of(origin)
    assert isinstance(method, Climbing), "A method that chooses parents chooses its own order."
    return method


def _free(counts: Counts, target: str | None) -> list[str]:
    return [name for name in varying(counts.levels, counts.variables) if name != target]


def checked_work(counts: Counts, origin: Origin, target: str | None, smoothing: float) -> int:
    """The contexts over all the searches; refused if they are too many."""
    names = _free(counts, target)
    shape = shape_of(counts.levels, names)
    work = sum(math.prod(size + 1 for size in shape) // (own + 1) for own in shape)
    if work > MOST_CONTEXTS:
        text = f"The best order of these {len(names)} variables takes a search of {work:,} contexts, "
        note = Note("too large", f"{text}and the limit is {MOST_CONTEXTS:,}.")
        advice = "Use {}, which finds an order with the network, or fewer columns."
        raise TooLargeError(note.advising(advice, Remedy("start", "dag")))
    for axis, name in enumerate(names):
        _climbing(origin).check_size(name, shape[:axis] + shape[axis + 1 :], shape[axis], smoothing)
    return work


def best_order(
    counts: Counts, origin: Origin, target: str | None, smoothing: float, tiers: Tiers
) -> tuple[str, ...]:
    """Needs one search for each variable and each set of the others."""
    work, names = checked_work(counts, origin, target, smoothing), _free(counts, target)
    last = [] if target is None else [target]
    constants = [name for name in counts.variables if name not in names and name != target]
    shape, joint = shape_of(counts.levels, names), counts.table(names)
    penalty, rank = scores.penalty(origin.score, counts.n), [tier_of(name, tiers) for name in names]
    gates = [
        (names.index(a), names.index(b))
        for a, b in gates_first(counts, target, tiers)
        if {a, b} <= set(names)
    ]
    best: dict[tuple[int, ...], tuple[float, tuple[int, ...]]] = {(): (0.0, ())}
    with track("Searching orders", work) as progress:
        for size in range(1, len(names) + 1):
            for subset in itertools.combinations(range(len(names)), size):
                latest = max(rank[axis] for axis in subset)
                if any(rank[axis] < latest for axis in range(len(names)) if axis not in subset):
                    continue  # no order within the tiers begins with these
                if any(b in subset and a not in subset for a, b in gates):
                    continue
                table = joint.sum(axis=tuple(set(range(len(names))) - set(subset)))
                options = []
                for position in reversed(range(size)):  # on a tie the columns keep their order
                    if rank[axis := subset[position]] < latest or any(
                        a == axis and b in subset for a, b in gates
                    ):
                        continue
                    score, order = best[subset[:position] + subset[position + 1 :]]
                    search = origin.variables is None or names[axis] in origin.variables
                    score += _score(np.moveaxis(table, position, -1), origin, penalty, smoothing, search)
                    options.append((score, (*order, axis)))
                    progress.advance(table.size // shape[axis])
                least = min(score for score, _ in options)
                best[subset] = next(option for option in options if option[0] <= least + 100 * TIE)
    found = [*constants, *(names[axis] for axis in best[tuple(range(len(names)))][1])]
    return (*sorted_by_tier(found, tiers), *last)


def _score(table: Floats, origin: Origin, penalty: float, smoothing: float, search: bool) -> float:
    """The score that the method reaches for the variable on the last axis."""
    shape = table.shape[:-1]
    stages: Ints = np.arange(math.prod(shape)).reshape(shape) * (origin.start == "saturated")
    if origin.pool_empty:
        stages = first_appearance(np.where(table.any(axis=-1), stages, -1))[0]
    problem = Problem(table.reshape(-1, table.shape[-1]), stages, penalty, smoothing, origin.pool_empty)
    if search and shape:
        stages = first_appearance(_climbing(origin).climber(problem).run())[0]
    return Objective(problem).score(stages)
