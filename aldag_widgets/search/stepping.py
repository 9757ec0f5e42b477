"""A search that goes one move at a time, and back."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from ..common.errors import AldagError, check_whole, unknown
from ..common.progress import track
from ..common.text import listing
from ..model.origin import SEARCH_OPTIONS, Origin, search_options
from ..model.record import Model
from .applying import holds, stagings_after
from .climber import Proposal
from .method import Method, VariableSearch, searched_variables
from .methods import METHODS, checked_origin, method_of, score_label, starting_tree, with_start
from .moves import Move, changed_variables, checked_move, in_rules

_MOST_CELLS_TO_STEP = 200_000  # With no more rows times variables, stepping adds under a second.
_KEEP_EVERY = 16  # Tuned. A tree is kept at this interval of moves, and the others are replayed.
_NEGLIGIBLE_LOSS = 1e-6  # A move that raises the score by no more is said to leave it as it is.


class Stepping:
    """A search from a fitted tree that is stepped variable by variable. `origin` must have been checked."""

    def __init__(self, tree: Model, origin: Origin) -> None:
        self.origin = origin
        self.tree = starting_tree(tree, self.origin)
        self._kept = [self.tree]  # The trees after 0, _KEEP_EVERY, 2 * _KEEP_EVERY, ... moves.
        self._recent = (0, [self.tree])  # A kept tree's position, and the trees replayed from there.
        self.history: list[Move] = []  # The moves made so far. A position is a number of these moves.
        self._searches: dict[str, VariableSearch] = {}  # Each variable's search, while it is up to date.
        self._finished: set[str] = set()  # The variables that have no move left.
        self.forbidden: list[Move] = []  # The moves that the user has ruled out with `forbid`.
        self.focus: str | None = None  # The variable to search first.

    @property
    def start(self) -> Model:
        """The tree before the first move."""
        return self._kept[0]

    @property
    def method(self) -> Method:
        """The method that is stepped."""
        return method_of(self.origin)

    @cached_property
    def first_score(self) -> float:
        """The score before the first move."""
        return self.method.score(self.start, self.start, (), self.origin)

    @property
    def score(self) -> float:
        """The score of the present tree."""
        return self.method.score(self.start, self.tree, self.history, self.origin)

    @property
    def done(self) -> bool:
        """Whether no move is left that lowers the score."""
        return self._next() is None

    def turn_to(self, variable: str | None) -> None:
        """Search this variable first from now on or, with None, go back to the tree's order."""
        self.focus = None if variable is None else self.tree.staging(variable).variable

    def forbid(self, move: Move) -> None:
        """Keep the search from this move, and from any other that would make its statement true."""
        move = checked_move(move, self.tree)
        if move not in self.forbidden:
            self.forbidden.append(in_rules(move, self.tree))

    def allow(self, move: Move) -> None:
        """Take back `forbid`."""
        move = checked_move(move, self.tree)
        self.forbidden = [other for other in self.forbidden if other != move]
        self._finished.clear()

    def candidates(self, limit: int | None = 10, variable: str | None = None) -> list[Move]:
        """Return the moves that lower the score, best first, for `variable` or the one whose turn it is."""
        limit = None if limit is None else check_whole("limit", limit, 0)
        if variable is None:
            following = self._next()
            if following is None:
                return []
            next_move, _ = following
            variable = next_move.variable
        moves = self._improving(self.tree.staging(variable).variable)
        return [move for move, _ in itertools.islice(moves, limit)]

    def evaluate(self, move: Move) -> tuple[Move, Model]:
        """Return the move with its gain, and the tree that it would give, without making it."""
        move = checked_move(move, self.tree)
        after = self.after(move, self.tree)
        if all(after.stagings[name] == self.tree.stagings[name] for name in changed_variables(move)):
            raise AldagError(f"That move changes nothing; it holds already: {move}.")
        gain = self.method.gain(move, self.tree, after, self.origin)
        return replace(in_rules(move, self.tree), gain=gain), after

    def step(self, move: Move | None = None) -> Move | None:
        """Make `move`, or the best one. Return the move made, or None at the end."""
        if move is not None:
            move, after = self.evaluate(move)
            self._advance(move, after)
            return move
        following = self._next()
        if following is None:
            return None
        move, proposal = following
        search = self._searches[move.variable]
        # `_advance` drops the variable's search, which is put back once it has made the move too.
        # So an interrupt in between cannot leave a search that is out of step with the tree.
        self._advance(move, self.after(move, self.tree))
        search.proposer.apply(proposal)
        self._searches[move.variable] = search
        return move

    def undo(self) -> Move | None:
        """Take back the last move and return it, or return None at the start."""
        if not self.history:
            return None
        move = self.history[-1]
        self.rewind(len(self.history) - 1)
        return move

    @property
    def stop_reason(self) -> str | None:
        """The reason why the search has ended, or None while it can go on."""
        if not self.done:
            return None
        nearest = self._nearest()
        if nearest is None:
            return self._reason_without_moves()
        search, proposal = nearest
        score = score_label(self.origin)
        if proposal.gain > search.proposer.tie:
            return f"Every move that would lower the {score} is forbidden."
        loss = -proposal.gain
        change = f"raise it by {loss:.3g}" if loss > _NEGLIGIBLE_LOSS else "leave it as it is"
        move = search.move(self.tree, proposal)
        return (
            f"No {self.method.move_name()} lowers the {score}. The best one left, “{move}”, would {change}."
        )

    def _nearest(self) -> tuple[VariableSearch, Proposal] | None:
        """Return the proposal with the greatest gain of any variable, and the search that makes it."""
        proposals = []
        for variable in self._turns():
            search = self._search_of(variable)
            if proposal := search.proposer.nearest():
                proposals.append((search, proposal))
        return max(proposals, key=lambda pair: pair[1].gain, default=None)

    def _reason_without_moves(self) -> str:
        """Return why the search has ended if it has no move at all, not even one that loses."""
        if self.method.can_split:
            return f"No other grouping was found that lowers the {score_label(self.origin)}."
        reason = "No stages are left to join."
        if not self.history and not self.tree.aldag().edges:
            reason += f" Only the methods {_splitting_methods()} split stages."
        return reason

    def after(self, move: Move, tree: Model) -> Model:
        """Return the tree that a move makes of `tree`. The search stays as it is."""
        repaired = move.kind == "repair" or bool(tree.origin and tree.origin.repaired)
        origin = replace(self.origin, repaired=True) if repaired else self.origin
        return tree.with_stagings(*stagings_after(move, tree, self.origin.pool_empty), origin=origin)

    def _forget(self, move: Move) -> None:
        """Drop what is known of the next moves of the variables that a move changes."""
        for variable in changed_variables(move):
            self._searches.pop(variable, None)
            self._finished.discard(variable)

    def _advance(self, move: Move, tree: Model) -> None:
        """Record a move, and the tree that it gives."""
        self._forget(move)
        position = len(self.history) + 1
        if position % _KEEP_EVERY == 0:
            self._kept[position // _KEEP_EVERY :] = [tree]
        # The next two lines make no call, so an interrupt cannot come between them.
        self.tree = tree
        self.history += [move]

    @property
    def before_last(self) -> Model:
        """The tree that the last move was made in."""
        return self._tree_at(max(len(self.history) - 1, 0))

    def _tree_at(self, position: int) -> Model:
        """Return the tree after the given number of moves, replayed from the last kept tree before it."""
        n_kept, n_replayed = divmod(position, _KEEP_EVERY)
        kept_position = position - n_replayed
        if self._recent[0] != kept_position:
            self._recent = (kept_position, [self._kept[n_kept]])
        _, trees = self._recent
        while len(trees) <= n_replayed:
            move = self.history[kept_position + len(trees) - 1]
            trees.append(self.after(move, trees[-1]))
        return trees[n_replayed]

    def rewind(self, position: int) -> None:
        """Take back all the moves after the first `position`."""
        tree = self._tree_at(position)
        for move in self.history[position:]:
            self._forget(move)
        _, replayed = self._recent
        del replayed[position % _KEEP_EVERY + 1 :]
        self.tree = tree
        del self.history[position:]

    def _turns(self) -> list[str]:
        """Return the variables in the order in which they are searched."""
        names = searched_variables(self.tree, self.origin)
        if self.focus is not None:
            names = [self.focus, *(name for name in names if name != self.focus)]
        return [name for name in names if name != self.tree.variables[0]]

    def _search_of(self, variable: str) -> VariableSearch:
        if variable not in self._searches:
            self._searches[variable] = self.method.search_of(self.tree, variable, self.origin)
        return self._searches[variable]

    def _next(self) -> tuple[Move, Proposal] | None:
        """Return the best move of the first variable that has one, and its proposal."""
        with track("Finding the next move"):
            for variable in self._turns():
                if variable in self._finished:
                    continue
                best = next(self._improving(variable), None)
                if best is not None:
                    return best
                self._finished.add(variable)
        return None

    def _improving(self, variable: str) -> Iterator[tuple[Move, Proposal]]:
        """Yield a variable's moves that lower the score and make no forbidden move true, the best first."""
        if variable == self.tree.variables[0]:
            return
        search = self._search_of(variable)
        skip_empty = self.origin.pool_empty
        to_avoid = [
            move
            for move in self.forbidden
            if move.variable == variable and not holds(move, self.tree, skip_empty)
        ]
        for proposal in search.proposer.improving():
            move = search.move(self.tree, proposal)
            if not any(holds(other, self.after(move, self.tree), skip_empty) for other in to_avoid):
                yield move, proposal


def _splitting_methods() -> str:
    return listing(f'"{name}"' for name, method in METHODS.items() if method.can_split)


def start_search(tree: Model, **options: Any) -> Stepping:
    """Return a search from a tree, with options that are among `SEARCH_OPTIONS`."""
    for name in options:
        if name not in SEARCH_OPTIONS:
            raise unknown("search option", name, SEARCH_OPTIONS)
    origin = Origin(**{"method": "csbhc", "start": "tree", **options})
    return Stepping(tree, with_start(checked_origin(origin, tree.variables), tree))


def search_from(tree: Model, **options: Any) -> Stepping:
    """Return a search with the options that `tree` was learned with, unless others are given."""
    inherited = search_options(tree.origin) if tree.origin else {}
    return start_search(tree, **(inherited | options))


def run_steps(step: Callable[[], Move | None]) -> None:
    """Step to the end. An interrupt leaves the last whole move."""
    with track("Searching: moves") as progress:
        while step():
            progress.advance()


class Grown(NamedTuple):
    """A search that has not been stepped yet, and the tree in which it will end."""

    search: Stepping
    tree: Model


def run_to_end(search: Stepping) -> Stepping | Grown:
    """Run a search to its end, and return it.

    Growing for a target in large data takes a shortcut, and returns a `Grown` instead: the final tree, with
    the search still at its start. Only the target is grown move by move then, so that its stages have the
    names that stepping gives them.
    """
    start = search.start
    origin = search.origin
    is_large = len(start.data().weights) * len(start.variables) > _MOST_CELLS_TO_STEP
    if not (search.method.chooses_parents and origin.target and origin.variables is None and is_large):
        run_steps(search.step)
        return search
    others = tuple(name for name in searched_variables(start, origin) if name != origin.target)
    stagings = search.method.run(start, replace(origin, variables=others))
    target_search = Stepping(start.with_stagings(*stagings), replace(origin, variables=(origin.target,)))
    run_steps(target_search.step)
    return Grown(search, target_search.tree.with_stagings(origin=origin))
