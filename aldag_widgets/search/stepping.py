"""A search that goes one move at a time, and back."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..common.errors import AldagError, check_whole
from ..common.progress import track
from ..common.text import counted
from ..data.levels import Context, context_at
from ..model import scores
from ..model.origin import Origin
from ..model.staging import make_staging
from ..model.tree import StagedTree
from .climber import Climber, Proposal
from .methods import SPLITTING, checked_origin, climber_for, prepared, searched, with_start
from .moves import Move, applied, checked
from .optimal import Optimal

_KEEP_EVERY = 16  # trees; those in between are replayed


class Search:
    """Steps `method` from a fitted tree, variable by variable, until no move lowers the score."""

    def __init__(
        self,
        tree: StagedTree,
        method: str = "csbhc",
        *,
        score: scores.Score = "bic",
        variables: Sequence[str] | None = None,
        pool_empty: bool = False,
    ) -> None:
        if not isinstance(tree, StagedTree):
            raise AldagError("A Search starts from a StagedTree, such as aw.StagedTree.saturated(data).")
        options = checked_origin(Origin(method, "tree", score, pool_empty, variables), tree.variables)  # type: ignore[arg-type]
        self._origin = with_start(options, tree)
        self._tree = prepared(tree, self._origin)
        self._kept = [self._tree]
        self._history: list[Move] = []
        self._climbers: dict[str, tuple[Climber, tuple[str, ...]]] = {}
        self._finished: set[str] = set()
        self._forbidden: list[Move] = []
        self._focus: str | None = None

    @property
    def tree(self) -> StagedTree:
        return self._tree

    @property
    def start(self) -> StagedTree:
        return self._kept[0]

    @property
    def method(self) -> str:
        return self._origin.method

    @property
    def score(self) -> float:
        """The current tree's value of the score that is being lowered."""
        return self._tree._score(self._origin.score)

    @property
    def history(self) -> list[Move]:
        return list(self._history)

    @property
    def done(self) -> bool:
        return self._next() is None

    @property
    def focus(self) -> str | None:
        """The variable to search first; None takes them in order."""
        return self._focus

    @focus.setter
    def focus(self, variable: str | None) -> None:
        self._focus = None if variable is None else self._tree.staging(variable).variable

    @property
    def forbidden(self) -> list[Move]:
        return list(self._forbidden)

    def forbid(self, move: Move) -> None:
        """Keep the search from this move, and from any other that would make its statement true."""
        if (move := checked(move, self._tree)) not in self._forbidden:
            self._forbidden.append(move)

    def allow(self, move: Move) -> None:
        """Take back `forbid`."""
        move = checked(move, self._tree)
        self._forbidden = [other for other in self._forbidden if other != move]
        self._finished.clear()

    def candidates(self, limit: int | None = 10, variable: str | None = None) -> list[Move]:
        """The moves that lower the score, best first, for `variable` or for the one whose turn it is."""
        limit = None if limit is None else check_whole("limit", limit, 0)
        if variable is None:
            if (following := self._next()) is None:
                return []
            variable = following[0].variable
        moves = self._improving(self._tree.staging(variable).variable)
        return [move for move, _ in itertools.islice(moves, limit)]

    def evaluate(self, move: Move) -> tuple[Move, StagedTree]:
        """The move with its gain, and the tree that it would give. Changes nothing."""
        move = checked(move, self._tree)
        after = self._after(move, self._tree)
        if after._stagings[move.variable] == self._tree._stagings[move.variable]:
            raise AldagError(f"That move changes nothing; it holds already: {move}.")
        return replace(move, gain=self.score - after._score(self._origin.score)), after

    def step(self, move: Move | None = None) -> Move | None:
        """Make `move`, or the best one. Returns the move made, or None at the end."""
        if move is not None:
            move, after = self.evaluate(move)
            self._advance(move, after)
            return move
        if (following := self._next()) is None:
            return None
        move, proposal = following
        climber, over = self._climbers[move.variable]
        # The climber is out of the dict while it changes, so an interrupt leaves nothing half done.
        self._advance(move, self._after(move, self._tree))
        climber.apply(proposal)
        self._climbers[move.variable] = climber, over
        return move

    def run(self) -> StagedTree:
        """Step to the end. If interrupted, the search stands at the last whole move."""
        with track("Searching: moves") as progress:
            while self.step():
                progress.advance()
        return self._tree

    def undo(self) -> Move | None:
        """Take back the last move and return it; None at the start."""
        if not self._history:
            return None
        move = self._history[-1]
        self._rewind(len(self._history) - 1)
        return move

    @property
    def stop_reason(self) -> str | None:
        """Why the search has ended; None while it can go on."""
        if not self.done:
            return None
        name, tree = scores.score_name(self._origin.score), self._tree
        rest = [(p.gain, v, p) for v in self._turns() for p in itertools.islice(self._climber(v).ranked(), 1)]
        if not rest:
            if self.method in SPLITTING:
                return f"No other grouping was found that lowers the {name}."
            return "No stages are left to join." + (
                "" if self._history or tree.aldag().edges else ' Only method="hc" and "best" split stages.'
            )
        gain, variable, proposal = max(rest, key=lambda item: item[0])
        if gain > self._climber(variable).tie:
            return f"Every move that would lower the {name} is forbidden."
        change = f"raise it by {-gain:.3g}" if gain < -1e-6 else "leave it as it is"
        move = self._move(variable, proposal)
        return (
            f"No {self.method.upper()} move lowers the {name}. The best one left, “{move}”, would {change}."
        )

    def __repr__(self) -> str:
        name = scores.score_name(self._origin.score)
        return f"<Search: {self._origin}, {counted(len(self._history), 'move')}, {name} {self.score:,.2f}>"

    def _after(self, move: Move, tree: StagedTree) -> StagedTree:
        return tree._with(applied(move, tree, self._origin.pool_empty), origin=self._origin)

    def _advance(self, move: Move, tree: StagedTree) -> None:
        self._climbers.pop(move.variable, None)
        self._finished.discard(move.variable)
        position = len(self._history) + 1
        if position % _KEEP_EVERY == 0:
            self._kept[position // _KEEP_EVERY :] = [tree]
        self._tree = tree
        self._history += [move]  # no call comes between the two, so no interrupt can

    def _rewind(self, position: int) -> None:
        tree = self._kept[position // _KEEP_EVERY]
        for move in self._history[position - position % _KEEP_EVERY : position]:
            tree = self._after(move, tree)
        for variable in {move.variable for move in self._history[position:]}:
            self._climbers.pop(variable, None)
            self._finished.discard(variable)
        self._tree = tree
        del self._history[position:]

    def _turns(self) -> list[str]:
        names = searched(self._tree, self._origin)
        return (
            names if self._focus is None else [self._focus, *(name for name in names if name != self._focus)]
        )

    def _climber(self, variable: str) -> Climber:
        if variable not in self._climbers:
            self._climbers[variable] = climber_for(self._tree, variable, self._origin)
        return self._climbers[variable][0]

    def _next(self) -> tuple[Move, Proposal] | None:
        with track("Finding the next move"):
            for variable in self._turns():
                if variable not in self._finished:
                    if found := next(self._improving(variable), None):
                        return found
                    self._finished.add(variable)
        return None

    def _improving(self, variable: str) -> Iterator[tuple[Move, Proposal]]:
        climber = self._climber(variable)
        if (best := climber.best()) is None:
            return
        banned = [
            move
            for move in self._forbidden
            if move.variable == variable and not self._holds(move, self._tree)
        ]
        for proposal in itertools.chain([best], climber.others(best)):
            if proposal.gain <= climber.tie:
                return
            move = self._move(variable, proposal)
            if not any(self._holds(other, self._after(move, self._tree)) for other in banned):
                yield move, proposal

    def _holds(self, move: Move, tree: StagedTree) -> bool:
        staging = tree._stagings[move.variable]
        try:
            return applied(move, tree, self._origin.pool_empty) == staging
        except AldagError:  # its target has been split since
            return False

    def _move(self, variable: str, proposal: Proposal) -> Move:
        """A climber's proposal in terms of levels."""
        climber, over = self._climbers[variable]
        gain, kind, first, second = proposal
        if isinstance(climber, Optimal):
            return Move(kind, variable, staging=make_staging(variable, over, climber.result), gain=gain)
        levels, parents = self._tree._levels, self._tree._stagings[variable].parents
        parent = over[second] if kind == "independence" else None

        def context(cell: int, names: Sequence[str]) -> Context:
            return {k: v for k, v in context_at(levels, over, cell).items() if k in names and k != parent}

        others = (context(second, parents),) if parent is None and second >= 0 else ()
        return Move(
            kind, variable, parent, context(first, over if kind == "transfer" else parents), others, gain=gain
        )
