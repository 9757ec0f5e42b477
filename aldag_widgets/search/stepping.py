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
from .climber import Proposal
from .grow.growing import grown
from .method import Method, VariableSearch, searched
from .methods import METHODS, checked_origin, method_of, prepared, score_label, with_start
from .moves import Move, applied, changed_variables, checked, holds, in_rules

_CELLS_WORTH_STEPPING = 200_000  # Of the count table. Below it, stepping adds under a second.
_KEEP_EVERY = 16  # trees; those in between are replayed


class Stepping:
    """Steps a method from a fitted tree, variable by variable. `origin` holds checked options."""

    def __init__(self, tree: Model, origin: Origin) -> None:
        self.origin = origin
        self.tree = prepared(tree, self.origin)
        self._kept = [self.tree]
        self._recent = 0, [self.tree]  # a kept tree's position, and the trees replayed from there
        self.history: list[Move] = []
        self._proposals: dict[str, VariableSearch] = {}
        self._finished: set[str] = set()
        self.forbidden: list[Move] = []
        self.focus: str | None = None  # the variable to search first

    @property
    def start(self) -> Model:
        return self._kept[0]

    @property
    def method(self) -> Method:
        return method_of(self.origin)

    @cached_property
    def first_score(self) -> float:
        return self.method.score(self.start, self.start, (), self.origin)

    @property
    def score(self) -> float:
        return self.method.score(self.start, self.tree, self.history, self.origin)

    @property
    def done(self) -> bool:
        return self._next() is None

    def turn_to(self, variable: str | None) -> None:
        self.focus = None if variable is None else self.tree.staging(variable).variable

    def forbid(self, move: Move) -> None:
        """Keep the search from this move, and from any other that would make its statement true."""
        if (move := checked(move, self.tree)) not in self.forbidden:
            self.forbidden.append(in_rules(move, self.tree))

    def allow(self, move: Move) -> None:
        """Take back `forbid`."""
        move = checked(move, self.tree)
        self.forbidden = [other for other in self.forbidden if other != move]
        self._finished.clear()

    def candidates(self, limit: int | None = 10, variable: str | None = None) -> list[Move]:
        """The moves that lower the score, best first, for `variable` or for the one whose turn it is."""
        limit = None if limit is None else check_whole("limit", limit, 0)
        if variable is None:
            if (following := self._next()) is None:
                return []
            variable = following[0].variable
        moves = self._improving(self.tree.staging(variable).variable)
        return [move for move, _ in itertools.islice(moves, limit)]

    def evaluate(self, move: Move) -> tuple[Move, Model]:
        """The move with its gain, and the tree that it would give. Changes nothing."""
        move = checked(move, self.tree)
        after = self.after(move, self.tree)
        if all(after.stagings[name] == self.tree.stagings[name] for name in changed_variables(move)):
            raise AldagError(f"That move changes nothing; it holds already: {move}.")
        gain = self.method.gain(move, self.tree, after, self.origin)
        return replace(in_rules(move, self.tree), gain=gain), after

    def step(self, move: Move | None = None) -> Move | None:
        """Make `move`, or the best one. Returns the move made, or None at the end."""
        if move is not None:
            move, after = self.evaluate(move)
            self._advance(move, after)
            return move
        if (following := self._next()) is None:
            return None
        move, proposal = following
        proposals = self._proposals[move.variable]
        # They are out of the dict while they change, so an interrupt leaves nothing half done.
        self._advance(move, self.after(move, self.tree))
        proposals.proposer.apply(proposal)
        self._proposals[move.variable] = proposals
        return move

    def undo(self) -> Move | None:
        """Take back the last move and return it; None at the start."""
        if not self.history:
            return None
        move = self.history[-1]
        self.rewind(len(self.history) - 1)
        return move

    @property
    def stop_reason(self) -> str | None:
        """Why the search has ended; None while it can go on."""
        if not self.done:
            return None
        name, tree = score_label(self.origin), self.tree
        rest = [(p.gain, v, p) for v in self._turns() if (p := self._for(v).proposer.nearest())]
        if not rest:
            if self.method.can_split:
                return f"No other grouping was found that lowers the {name}."
            return "No stages are left to join." + (
                ""
                if self.history or tree.aldag().edges
                else f" Only the methods {_splitting_methods()} split stages."
            )
        gain, variable, proposal = max(rest, key=lambda item: item[0])
        if gain > self._for(variable).proposer.tie:
            return f"Every move that would lower the {name} is forbidden."
        change = f"raise it by {-gain:.3g}" if gain < -1e-6 else "leave it as it is"
        move, kind = (
            self._for(variable).move(tree, proposal),
            "" if self.method.chooses_parents else f"{self.method.name.upper()} ",
        )
        return f"No {kind}move lowers the {name}. The best one left, “{move}”, would {change}."

    def after(self, move: Move, tree: Model) -> Model:
        """Changes nothing."""
        repaired = move.kind == "repair" or bool(tree.origin and tree.origin.repaired)
        origin = replace(self.origin, repaired=True) if repaired else self.origin
        return tree.with_stagings(*applied(move, tree, self.origin.pool_empty), origin=origin)

    def _forget(self, move: Move) -> None:
        for variable in changed_variables(move):
            self._proposals.pop(variable, None)
            self._finished.discard(variable)

    def _advance(self, move: Move, tree: Model) -> None:
        self._forget(move)
        position = len(self.history) + 1
        if position % _KEEP_EVERY == 0:
            self._kept[position // _KEEP_EVERY :] = [tree]
        self.tree = tree
        self.history += [move]  # no call comes between the two, so no interrupt can

    @property
    def before_last(self) -> Model:
        """The tree that the last move was made in."""
        return self._tree_at(max(len(self.history) - 1, 0))

    def _tree_at(self, position: int) -> Model:
        base = position - position % _KEEP_EVERY
        if self._recent[0] != base:
            self._recent = base, [self._kept[base // _KEEP_EVERY]]
        trees = self._recent[1]
        while len(trees) <= position - base:
            trees.append(self.after(self.history[base + len(trees) - 1], trees[-1]))
        return trees[position - base]

    def rewind(self, position: int) -> None:
        tree = self._tree_at(position)
        for move in self.history[position:]:
            self._forget(move)
        del self._recent[1][position % _KEEP_EVERY + 1 :]
        self.tree = tree
        del self.history[position:]

    def _turns(self) -> list[str]:
        names = searched(self.tree, self.origin)
        names = names if self.focus is None else [self.focus, *(name for name in names if name != self.focus)]
        return [name for name in names if name != self.tree.variables[0]]

    def _for(self, variable: str) -> VariableSearch:
        if variable not in self._proposals:
            self._proposals[variable] = self.method.search_of(self.tree, variable, self.origin)
        return self._proposals[variable]

    def _next(self) -> tuple[Move, Proposal] | None:
        with track("Finding the next move"):
            for variable in self._turns():
                if variable not in self._finished:
                    if found := next(self._improving(variable), None):
                        return found
                    self._finished.add(variable)
        return None

    def _improving(self, variable: str) -> Iterator[tuple[Move, Proposal]]:
        if variable == self.tree.variables[0]:
            return
        proposals, spare = self._for(variable), self.origin.pool_empty
        banned = [
            move for move in self.forbidden if move.variable == variable and not holds(move, self.tree, spare)
        ]
        for proposal in proposals.proposer.improving():
            move = proposals.move(self.tree, proposal)
            if not any(holds(other, self.after(move, self.tree), spare) for other in banned):
                yield move, proposal


def _splitting_methods() -> str:
    return listing(f'"{name}"' for name, method in METHODS.items() if method.can_split)


def start_search(tree: Model, **options: Any) -> Stepping:
    """`options` are among `SEARCH_OPTIONS`."""
    for name in options.keys() - set(SEARCH_OPTIONS):
        raise unknown("search option", name, SEARCH_OPTIONS)
    origin = Origin(**{"method": "csbhc", "start": "tree", **options})
    return Stepping(tree, with_start(checked_origin(origin, tree.variables), tree))


def search_from(tree: Model, **options: Any) -> Stepping:
    """A search with the options that `tree` was learned with, unless others are given."""
    return start_search(tree, **(search_options(tree.origin) if tree.origin else {}) | options)


def run_steps(step: Callable[[], Move | None]) -> None:
    """Step to the end. An interrupt leaves the last whole move."""
    with track("Searching: moves") as progress:
        while step():
            progress.advance()


class Grown(NamedTuple):
    """A search that has not been stepped yet, and the tree in which it will end."""

    search: Stepping
    tree: Model


def finished(search: Stepping) -> Stepping | Grown:
    """Run a search to its end. Growing for a target in much data leaves the single moves for later.

    Only the target is stepped then, so that its stages have the names that stepping gives them.
    """
    start = search.start
    origin = search.origin
    is_large = len(start.data().weights) * len(start.variables) > _CELLS_WORTH_STEPPING
    if not (search.method.chooses_parents and origin.target and origin.variables is None and is_large):
        run_steps(search.step)
        return search
    others = [name for name in searched(start, origin) if name != origin.target]
    last = Stepping(
        start.with_stagings(*grown(start, others, origin)), replace(origin, variables=(origin.target,))
    )
    run_steps(last.step)
    return Grown(search, last.tree.with_stagings(origin=origin))
