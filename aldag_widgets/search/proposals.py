"""A search on one variable of a tree, with its proposals stated as moves."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..data.levels import Context, context_at
from ..model.origin import Origin
from ..model.record import Model
from ..model.rules import Where, as_where, stage_rule
from ..model.staging import make_staging
from .climber import Proposal, Proposer
from .grow.grower import Grower
from .grow.growing import grower_for
from .methods import climber_for
from .moves import Move, in_rules
from .optimal import Optimal


class Proposals:
    def __init__(self, tree: Model, variable: str, origin: Origin) -> None:
        self._variable = variable
        self.proposer: Proposer
        if origin.method == "grow":
            self.proposer, self._over = grower_for(tree, variable, origin), tuple[str, ...]()
        else:
            self.proposer, self._over = climber_for(tree, variable, origin)

    def move(self, tree: Model, proposal: Proposal) -> Move:
        """`tree` has the stages that the search has reached."""
        gain, kind, first, second = proposal
        if isinstance(self.proposer, Grower):
            return in_rules(self._grown(tree, self.proposer, proposal), tree)
        if isinstance(self.proposer, Optimal):
            staging = make_staging(self._variable, self._over, self.proposer.result)
            return Move(kind, self._variable, staging=staging, gain=gain)
        parents, over = tree.stagings[self._variable].parents, self._over
        parent = over[second] if kind == "independence" else None

        def context(cell: int, names: Sequence[str]) -> Context:
            return {
                k: v for k, v in context_at(tree.levels, over, cell).items() if k in names and k != parent
            }

        others = (context(second, parents),) if parent is None and second >= 0 else ()
        own = context(first, over if kind == "transfer" else parents)
        return in_rules(Move(kind, self._variable, parent, own, others, gain=gain), tree)

    def _grown(self, tree: Model, grower: Grower, proposal: Proposal) -> Move:
        gain, kind, first, second = proposal

        def where(stage: int) -> Where:
            """The widest part of its rule. The grower numbers the stages its own way."""
            same = tree.stagings[self._variable].stages.flat[(grower.cells == stage).argmax()]
            return as_where(tree, stage_rule(tree, self._variable, int(same))[0])

        if kind == "join":
            return Move(kind, self._variable, None, where(first), (where(second),), gain=gain)
        parent = tree.variables[second]
        levels = tuple(tree.levels[parent][code] for code in np.flatnonzero(grower.side(proposal)))
        return Move(kind, self._variable, parent, where(first), gain=gain, levels=levels)
