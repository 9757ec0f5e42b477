"""Growing as a search method."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ...data.counts import Counts
from ...model.origin import Origin
from ...model.record import Model
from ...model.rules import Where, as_where, stage_rule
from ...model.staging import Staging
from ..climber import Proposal
from ..method import Method, VariableSearch, searched_variables
from ..moves import Move, in_rules
from ..tiers import Tiers
from .gains import gain_of
from .grower import Grower
from .growing import check_growable, grower_for, grown, minus_twice_log_evidence
from .order import order_to_grow


class Growing(Method):
    """A method that chooses each variable's parents and stages together, by splitting one stage at a time."""

    name = "grow"
    label = "Grow"
    can_split = True
    chooses_parents = True
    options = ("caution", "max_parents", "required", "forbidden")
    takes_score = False

    def reach(self, tree: Model, variable: str) -> tuple[str, ...]:
        return tree.earlier(variable)

    def prepared(self, tree: Model, origin: Origin) -> Model:
        check_growable(tree, origin, searched_variables(tree, origin))
        return tree

    def search_of(self, tree: Model, variable: str, origin: Origin) -> VariableSearch:
        return _GrowerSearch(grower_for(tree, variable, origin), variable)

    def run(self, tree: Model, origin: Origin) -> list[Staging]:
        return grown(tree, searched_variables(tree, origin), origin)

    def order_search(
        self, counts: Counts, origin: Origin, tiers: Tiers, smoothing: float
    ) -> Callable[[], tuple[str, ...]]:
        return partial(order_to_grow, counts, origin, tiers)

    def move_name(self) -> str:
        return "move"

    def score_name(self, origin: Origin) -> str:
        return "score"

    def score(self, start: Model, tree: Model, moves: Sequence[Move], origin: Origin) -> float:
        # Growing pays a price for each move, so its score is no function of the tree alone.
        first = minus_twice_log_evidence(start, origin, start.variables)
        return first - math.fsum(move.gain or 0.0 for move in moves)

    def gain(self, move: Move, before: Model, after: Model, origin: Origin) -> float:
        return gain_of(move, before, after, origin)


class _GrowerSearch(VariableSearch):
    """A grower on one variable."""

    proposer: Grower

    def __init__(self, grower: Grower, variable: str) -> None:
        self.proposer = grower
        self._variable = variable

    def move(self, tree: Model, proposal: Proposal) -> Move:
        gain, kind, first, second = proposal
        context = self._context_of(tree, first)
        if kind == "join":
            others = (self._context_of(tree, second),)
            return in_rules(Move(kind, self._variable, context=context, others=others, gain=gain), tree)
        parent = tree.variables[second]
        levels = tuple(tree.levels[parent][code] for code in np.flatnonzero(self.proposer.side(proposal)))
        return in_rules(Move(kind, self._variable, parent, context, gain=gain, levels=levels), tree)

    def _context_of(self, tree: Model, stage: int) -> Where:
        """Return the widest box of a stage's rule, as a context that identifies the stage.

        `stage` is the grower's number for it, which may differ from the tree's.
        """
        cell = (self.proposer.cells == stage).argmax()
        stage_in_tree = int(tree.stagings[self._variable].stages.flat[cell])
        return as_where(tree, stage_rule(tree, self._variable, stage_in_tree)[0])
