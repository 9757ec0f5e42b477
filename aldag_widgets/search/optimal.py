"""`method="best"`: the exact staging of a two-level variable, and the best of several searches otherwise."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..common.arrays import Floats, Ints, first_appearance, group_sums
from ..common.progress import pulse
from .bhc import BHC
from .climber import Climber, Objective, Problem, Proposal
from .csbhc import CSBHC
from .hc import HC


class Optimal(Climber):
    """Offers one move: the whole new staging."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._stages, self.result = problem.stages, best_stages(problem)
        self._gain = self.objective.score(self._stages) - self.objective.score(self.result)

    def best(self) -> Proposal | None:
        return Proposal(self._gain, "restage", 0, 0) if self._gain > self.tie else None

    def ranked(self) -> Iterator[Proposal]:
        return filter(None, [self.best()])

    def apply(self, proposal: Proposal) -> None:
        self._stages, self._gain = self.result, 0.0

    def stages(self) -> Ints:
        return self._stages


def is_exact(levels: int, smoothing: float) -> bool:
    return levels == 2 and not smoothing


def best_stages(problem: Problem) -> Ints:
    objective, levels = Objective(problem), problem.table.shape[1]
    if is_exact(levels, problem.smoothing):
        return _place_empty(problem, _best_runs(problem, objective))
    starts = [search(problem).run() for search in (BHC, CSBHC, HC)]
    if not problem.spare_empty and problem.stages.max() + 1 < problem.stages.size:
        saturated = np.arange(problem.stages.size).reshape(problem.stages.shape)
        starts.append(BHC(problem._replace(stages=saturated)).run())
    if levels == 2:
        starts.append(_place_empty(problem, _best_runs(problem, objective)))
    return _place_empty(problem, min((_polish(problem, stages) for stages in starts), key=objective.score))


def _polish(problem: Problem, stages: Ints) -> Ints:
    """Move contexts and join stages in turn, until neither helps."""
    while True:
        stages = first_appearance(HC(problem._replace(stages=first_appearance(stages)[0])).run())[0]
        joining = BHC(problem._replace(stages=stages))
        if joining.best() is None:
            return stages
        stages = joining.run()


def _best_runs(problem: Problem, objective: Objective) -> Ints:
    """A best partition consists of runs of the contexts sorted by proportion; find the best runs.

    Contexts without data get stage 0, for `_place_empty` to settle.
    """
    seen = np.flatnonzero(objective.contexts[:, -1])
    vectors = objective.contexts[seen]
    shares, block = np.unique(vectors[:, 0] / vectors[:, -1], return_inverse=True)
    run = _cheapest_runs(group_sums(vectors, block, len(shares)), objective)
    stages = np.zeros(problem.stages.size, dtype=np.intp)
    stages[seen] = run[block]
    return stages.reshape(problem.stages.shape)


def _cheapest_runs(blocks: Floats, objective: Objective) -> Ints:
    """A label for each of the sorted (blocks, 3) vectors.

    The least score of the first j is the minimum, over i < j, of that of the first i plus the run i..j's.
    """
    running = np.zeros((len(blocks) + 1, 3))
    np.cumsum(blocks, axis=0, out=running[1:])
    least, begins = np.zeros(len(running)), np.zeros(len(running), dtype=np.intp)
    for end in range(1, len(running)):
        scores = least[:end] - objective.fit(running[end] - running[:end])
        begins[end] = scores.argmin()
        least[end] = scores[begins[end]] + objective.stage_cost
        pulse()
    run, end = np.empty(len(blocks), dtype=np.intp), len(blocks)
    while end:
        run[begins[end] : end] = end
        end = int(begins[end])
    return run


def _place_empty(problem: Problem, stages: Ints) -> Ints:
    """Contexts without data cost nothing anywhere, so put them where they keep no needless edge alive."""
    rows = problem.table.sum(axis=1)
    known = np.where(rows.reshape(stages.shape) > 0, stages, -1)
    if not problem.spare_empty:
        largest = np.bincount(stages.ravel(), rows).argmax()
        for axis in reversed(range(stages.ndim)):
            common = known.max(axis=axis, keepdims=True)
            if ((known == common) | (known < 0)).all():
                known = common
        known = np.where(known < 0, largest, known)
    return first_appearance(np.broadcast_to(known, stages.shape))[0]
