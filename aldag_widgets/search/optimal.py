"""`method="best"`: the exact staging of a two-level variable, and the best of several searches otherwise."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..common.arrays import Floats, Ints, first_appearance, group_sums
from ..common.progress import pulse
from .bhc import BHC
from .climber import TOTAL, Climber, Objective, Problem, Proposal
from .csbhc import CSBHC
from .hc import HC

_NO_DATA = -1  # It marks a context whose stage is still to be chosen.


class Optimal(Climber):
    """A climber that offers one move, which sets the whole new staging, its `result`."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._stages = problem.stages
        self.result = best_stages(problem)
        self._gain = self.objective.score(self._stages) - self.objective.score(self.result)

    def best(self) -> Proposal | None:
        return Proposal(self._gain, "restage", 0, 0) if self._gain > self.tie else None

    def ranked(self) -> Iterator[Proposal]:
        if best := self.best():
            yield best

    def apply(self, proposal: Proposal) -> None:
        self._stages = self.result
        self._gain = 0.0

    def stages(self) -> Ints:
        return self._stages


def is_exact(levels: int, smoothing: float) -> bool:
    """Return whether the best of all stagings can be found, which is then also fast."""
    return levels == 2 and not smoothing


def best_stages(problem: Problem) -> Ints:
    """Return the best stages if `is_exact` holds, and otherwise the best result of several searches."""
    objective = Objective(problem)
    levels = problem.table.shape[1]
    if is_exact(levels, problem.smoothing):
        return _best_of_two_levels(problem, objective)
    candidates = [climber(problem).run() for climber in (BHC, CSBHC, HC)]
    is_saturated = problem.stages.max() + 1 == problem.stages.size
    if not (problem.skip_empty or is_saturated):
        saturated = np.arange(problem.stages.size).reshape(problem.stages.shape)
        candidates.append(BHC(problem._replace(stages=saturated)).run())
    if levels == 2:
        candidates.append(_best_of_two_levels(problem, objective))
    polished = (_polished(problem, stages) for stages in candidates)
    return _with_empty_placed(problem, min(polished, key=objective.score))


def _renumbered(stages: Ints) -> Ints:
    """Return the stages numbered as they first appear, which is how a climber takes them."""
    return first_appearance(stages)[0]


def _polished(problem: Problem, stages: Ints) -> Ints:
    """Return the stages after moving contexts and joining stages in turn, until neither helps."""
    while True:
        moving = HC(problem._replace(stages=_renumbered(stages)))
        stages = _renumbered(moving.run())
        joining = BHC(problem._replace(stages=stages))
        if joining.best() is None:
            return stages
        stages = joining.run()


def _best_of_two_levels(problem: Problem, objective: Objective) -> Ints:
    """Return the best stages of a variable with two levels.

    The contexts are sorted by their share of the first level, and that list is cut into runs, one for each
    stage. Without smoothing, a best partition of the contexts always consists of such runs.
    """
    with_data = np.flatnonzero(objective.contexts[:, TOTAL])
    vectors = objective.contexts[with_data]
    # The contexts that have the same share form a block.
    shares, block_of_context = np.unique(vectors[:, 0] / vectors[:, TOTAL], return_inverse=True)
    run_of_block = _best_runs(group_sums(vectors, block_of_context, len(shares)), objective)
    stages = np.zeros(problem.stages.size, dtype=np.intp)
    stages[with_data] = run_of_block[block_of_context]
    return _with_empty_placed(problem, stages.reshape(problem.stages.shape))


def _best_runs(blocks: Floats, objective: Objective) -> Ints:
    """Return a label for the run of each block, from the blocks' vectors in their sorted order.

    This is dynamic programming. The least score of the first j blocks is the minimum, over i < j, of the
    least score of the first i blocks plus the score of the run from i to j.
    """
    n_blocks = len(blocks)
    cumulative = np.zeros((n_blocks + 1, blocks.shape[1]))
    np.cumsum(blocks, axis=0, out=cumulative[1:])
    least_score = np.zeros(n_blocks + 1)
    last_run_start = np.zeros(n_blocks + 1, dtype=np.intp)
    for end in range(1, n_blocks + 1):
        scores = least_score[:end] - objective.fit(cumulative[end] - cumulative[:end])
        start = scores.argmin()
        last_run_start[end] = start
        least_score[end] = scores[start] + objective.stage_cost
        pulse()

    labels = np.empty(n_blocks, dtype=np.intp)
    end = n_blocks
    while end:
        labels[last_run_start[end] : end] = end
        end = int(last_run_start[end])
    return labels


def _with_empty_placed(problem: Problem, stages: Ints) -> Ints:
    """Return the stages after choosing one for each context without data.

    Such a context leaves the likelihood the same in any stage. So it is placed where it does not keep an edge
    that the data do not need, and failing that in the largest stage. With `skip_empty`, all such contexts get
    one stage of their own instead.
    """
    rows = problem.table.sum(axis=1)
    placed = np.where(rows.reshape(stages.shape) > 0, stages, _NO_DATA)
    if not problem.skip_empty:
        for axis in reversed(range(stages.ndim)):
            common = placed.max(axis=axis, keepdims=True)
            if ((placed == common) | (placed == _NO_DATA)).all():  # The data do not need this parent.
                placed = common
        largest_stage = np.bincount(stages.ravel(), rows).argmax()
        placed = np.where(placed == _NO_DATA, largest_stage, placed)
    return _renumbered(np.broadcast_to(placed, stages.shape))
