"""The methods that climb: each makes the best move among fixed contexts until none lowers the score."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ..common.limits import check_contexts, too_large
from ..common.progress import track
from ..data.counts import Counts
from ..data.levels import Context, context_at, shape_of
from ..model import scores
from ..model.construct import varying
from ..model.origin import Origin
from ..model.record import Model
from ..model.staging import Staging, make_staging, reassigned, spread
from .climber import NEW_STAGE, Climber, Problem, Proposal
from .method import Method, VariableSearch, searched_variables
from .moves import Move, in_rules
from .optimal import Optimal
from .order import OrderSearch
from .tiers import Tiers


@dataclass(frozen=True)
class Climbing(Method):
    """A method that hands each variable's table of counts to a climber."""

    name: str
    label: str
    climber: Callable[[Problem], Climber]
    most_contexts: int  # The limit for one variable. The time grows with the square of its contexts.
    can_split: bool = False
    takes_prior: bool = False
    is_narrow: bool = False
    # Given a variable's number of levels and the smoothing, this says whether `most_contexts` is waived.
    is_unlimited: Callable[[int, float], bool] | None = None

    def reach(self, tree: Model, variable: str) -> tuple[str, ...]:
        parents = tree.stagings[variable].parents
        if not self.can_split:
            return parents
        earlier = varying(tree.levels, tree.earlier(variable))
        allowed = earlier if tree.scope is None else tree.scope[variable]
        return tuple(name for name in earlier if name in allowed or name in parents)

    def _check_size(self, variable: str, shape: Sequence[int], levels: int, smoothing: float) -> None:
        """Refuse a variable that has more contexts than this method can search."""
        check_contexts(variable, shape, levels)
        if self.is_unlimited is not None and self.is_unlimited(levels, smoothing):
            return
        if math.prod(shape) > self.most_contexts:
            raise too_large(
                f"The tree is too large to search: {variable!r} has {math.prod(shape):,} contexts, and "
                f"the method {self.name!r} takes at most {self.most_contexts:,}.",
                variable,
            )

    def prepared(self, tree: Model, origin: Origin) -> Model:
        names = searched_variables(tree, origin)
        for name in reversed(names):
            shape = shape_of(tree.levels, self.reach(tree, name))
            self._check_size(name, shape, len(tree.levels[name]), tree.smoothing)
        return self._with_empty_contexts_pooled(tree, names) if origin.pool_empty else tree

    def _with_empty_contexts_pooled(self, tree: Model, searched_names: Sequence[str]) -> Model:
        """Return the tree with each variable's contexts without data in one stage."""
        pooled = []
        for name in varying(tree.levels, tree.variables):
            parents = self.reach(tree, name) if name in searched_names else tree.stagings[name].parents
            is_empty = tree.table((*parents, name)).sum(axis=-1) == 0
            staging = reassigned(tree.stagings[name], parents, is_empty.shape, is_empty, None)
            if staging != tree.stagings[name]:
                pooled.append(staging)
        return tree.with_stagings(*pooled)

    def search_of(self, tree: Model, variable: str, origin: Origin) -> ClimberSearch:
        """Return the climber on a variable's table, over all the parents that it can reach."""
        parents = self.reach(tree, variable)
        self._check_size(variable, shape_of(tree.levels, parents), len(tree.levels[variable]), tree.smoothing)
        table = tree.table((*parents, variable))
        is_bayesian = origin.score == "bayes"
        problem = Problem(
            table.reshape(-1, table.shape[-1]),
            spread(tree.stagings[variable], parents, table.shape[:-1]),
            penalty=0.0 if is_bayesian else scores.penalty(origin.score, tree.n),
            smoothing=tree.smoothing,
            skip_empty=origin.pool_empty,
            prior=tree.prior_size(origin.prior) if is_bayesian else 0.0,
        )
        return ClimberSearch(self.climber(problem), variable, parents)

    def run(self, tree: Model, origin: Origin) -> list[Staging]:
        names = [name for name in searched_variables(tree, origin) if self.reach(tree, name)]
        stagings = []
        with track("Searching stages", len(names)) as progress:
            for name in names:
                search = self.search_of(tree, name, origin)
                staging = make_staging(name, search.parents, search.proposer.run())
                stagings.append(replace(staging, sets=tree.stagings[name].sets))
                progress.advance()
        return stagings

    def order_search(
        self, counts: Counts, origin: Origin, tiers: Tiers, smoothing: float
    ) -> Callable[[], tuple[str, ...]]:
        search = OrderSearch(self.climber, counts, origin, tiers, smoothing)
        for axis, name in enumerate(search.names):
            others = search.shape[:axis] + search.shape[axis + 1 :]
            self._check_size(name, others, search.shape[axis], smoothing)
        return search.run

    def move_name(self) -> str:
        return f"{self.name.upper()} move"

    def score_name(self, origin: Origin) -> str:
        return scores.score_name(origin.score)

    def score(self, start: Model, tree: Model, moves: Sequence[Move], origin: Origin) -> float:
        return tree.score(origin.score, origin.prior)

    def gain(self, move: Move, before: Model, after: Model, origin: Origin) -> float:
        return before.score(origin.score, origin.prior) - after.score(origin.score, origin.prior)


class ClimberSearch(VariableSearch):
    """A climber on one variable. `parents` are the variables along the axes of its contexts."""

    proposer: Climber

    def __init__(self, climber: Climber, variable: str, parents: tuple[str, ...]) -> None:
        self.proposer = climber
        self.variable = variable
        self.parents = parents

    def move(self, tree: Model, proposal: Proposal) -> Move:
        """Return a proposal as a move.

        Where a context only serves to identify a stage, it names just the variable's present parents.
        """
        gain, kind, first, second = proposal
        if isinstance(self.proposer, Optimal):
            staging = make_staging(self.variable, self.parents, self.proposer.result)
            return Move(kind, self.variable, staging=staging, gain=gain)
        present_parents = tree.stagings[self.variable].parents
        if kind == "independence":
            parent = self.parents[second]
            other_parents = [name for name in present_parents if name != parent]
            return Move(kind, self.variable, parent, self._context(tree, first, other_parents), gain=gain)
        context = self._context(tree, first, self.parents if kind == "transfer" else present_parents)
        others = () if second == NEW_STAGE else (self._context(tree, second, present_parents),)
        return in_rules(Move(kind, self.variable, context=context, others=others, gain=gain), tree)

    def _context(self, tree: Model, cell: int, names: Sequence[str]) -> Context:
        """Return the levels that these variables have in one of the climber's contexts."""
        context = context_at(tree.levels, self.parents, cell)
        return {name: level for name, level in context.items() if name in names}
