"""The state that views share: a search, a position in its history, and what is selected."""

from __future__ import annotations

import functools
import itertools
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Concatenate, ParamSpec, TypeVar

from .common.errors import AldagError, check_whole, unknown
from .common.progress import track
from .common.text import counted
from .data.arcs import Arc
from .data.levels import Context, Level, context_codes, context_labels
from .model.comparison import same_data
from .model.origin import search_options
from .model.outputs import PathLike, output, text_output
from .model.queries import Scenario
from .model.tree import StagedTree
from .search.bootstrap import Stability, measure_stability
from .search.moves import Move
from .search.stepping import Search

P = ParamSpec("P")
R = TypeVar("R")


def _changes(method: Callable[Concatenate[Exploration, P], R]) -> Callable[Concatenate[Exploration, P], R]:
    @functools.wraps(method)
    def locked(self: Exploration, /, *args: P.args, **kwargs: P.kwargs) -> R:
        with self._changing():
            return method(self, *args, **kwargs)

    return locked


class Exploration:
    """What the mouse does in a view, these methods do from Python, and the properties read it back.

    `source` is a tree or a `Search`. `options` are those of `Search`; by default the tree's own.
    """

    def __init__(self, source: StagedTree | Search, **options: Any) -> None:
        self._lock = threading.RLock()  # clicks arrive on another thread than cells
        self._depth = 0
        self._observers: list[Callable[[], None]] = []
        self._pinned: dict[str, StagedTree] = {}
        self._epoch = 0  # counts restarts
        self._begin(source, options)

    def _begin(self, source: StagedTree | Search, options: dict[str, Any]) -> None:
        if not isinstance(source, StagedTree | Search):
            raise AldagError(
                f"Expected a StagedTree or an Exploration, not {type(source).__name__}. "
                "For data, call aw.explore(data) or aw.learn(data)."
            )
        search = source if isinstance(source, Search) else search_from(source, **options) if options else None
        self._search = search  # made on first use: a tree can be viewed without being searchable
        self._first = source.start if isinstance(source, Search) else source
        self._ahead: list[Move] = []  # undone moves, the next one last
        self._edge: Arc | None = None
        self._variable: str | None = None
        self._column: dict[str, Level] | None = None
        self._preview: tuple[Move, StagedTree] | None = None
        self._given: dict[str, Level] = {}
        self._do: dict[str, Level] = {}
        self._stability: Stability | None = None

    # Observing

    def observe(self, callback: Callable[[], None]) -> None:
        """Call `callback()` after every change."""
        self._observers.append(callback)

    def unobserve(self, callback: Callable[[], None]) -> None:
        self._observers = [other for other in self._observers if other != callback]

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """Observers hear of a change once, when it is whole or has been interrupted."""
        with self._lock:
            self._depth += 1
            try:
                yield
            finally:
                self._depth -= 1
                if not self._depth:
                    for callback in list(self._observers):
                        callback()

    # The search

    @property
    def tree(self) -> StagedTree:
        return self._search.tree if self._search else self._first

    @property
    def search(self) -> Search:
        """For reading. Change it through the exploration, or the views will not follow."""
        if self._search is None:
            self._search = search_from(self._first)
        return self._search

    @property
    def position(self) -> int:
        """The number of moves behind the current tree."""
        return len(self._search._history) if self._search else 0

    @property
    def moves(self) -> list[Move]:
        """The whole history, with the moves after `position` that were stepped back over."""
        return [*(self._search._history if self._search else ()), *reversed(self._ahead)]

    @property
    def scores(self) -> list[float]:
        """The score at the start and after each of `moves`."""
        first = self.search.start._score(self.search._origin.score)
        return list(itertools.accumulate((-(move.gain or 0.0) for move in self.moves), initial=first))

    def candidates(self, limit: int | None = 10, variable: str | None = None) -> list[Move]:
        with self._lock:
            return self.search.candidates(limit, variable)

    @_changes
    def step(self, move: Move | None = None) -> Move | None:
        """Go forward: along the history if there is more of it, else by the best move.

        A different `move` replaces the history from here on.
        """
        if move is None and self._ahead:
            move = self._ahead[-1]
        made = self.search.step(move)
        if made is not None:
            self._ahead = self._ahead[:-1] if self._ahead[-1:] == [made] else []
            self._moved()
        return made

    @_changes
    def undo(self) -> Move | None:
        """Go back one move. It stays in `moves`, so `step` makes it again."""
        if not self.position:
            return None
        self.go_to(self.position - 1)
        return self._ahead[-1]

    @_changes
    def go_to(self, position: int) -> None:
        if check_whole("position", position, 0) > len(self.moves):
            raise AldagError(
                f"The history has {counted(len(self.moves), 'move')}, so there is no step {position}."
            )
        if undone := self.moves[position : self.position]:
            self.search._rewind(position)
            self._ahead += reversed(undone)
            self._moved()
        with track("Replaying moves", position - self.position) as progress:
            while self.position < position:
                self.step()
                progress.advance()

    @_changes
    def run(self) -> StagedTree:
        """Go to the end of the history, and search on until no move helps."""
        with track("Searching: moves") as progress:
            while self.step():
                progress.advance()
        return self.tree

    @_changes
    def forbid(self, move: Move) -> None:
        """As `Search.forbid`. The history ahead is dropped, since the search may now go another way."""
        self.search.forbid(move)
        self._ahead, self._preview = [], None

    @_changes
    def allow(self, move: Move) -> None:
        self.search.allow(move)

    @_changes
    def focus(self, variable: str | None) -> None:
        """Search this variable next; None goes back to their order. The history ahead is dropped."""
        self.search.focus = variable
        self._ahead, self._preview = [], None

    @_changes
    def restart(self, /, source: StagedTree | Search, **options: Any) -> None:
        """Begin again, with the same views. Pinned trees stay if the data is the same."""
        self._begin(source, options)
        self._epoch += 1
        self._pinned = {k: t for k, t in self._pinned.items() if self.tree.fitted and same_data(t, self.tree)}

    def _moved(self) -> None:
        self._preview = None
        if self._edge and self._column:  # a parent may have come or gone
            names = [name for name in self.tree.staging(self._edge[1]).parents if name != self._edge[0]]
            whole = all(name in self._column for name in names)
            self._column = {name: self._column[name] for name in names} if whole else None

    # Selection

    @property
    def selected_edge(self) -> Arc | None:
        return self._edge

    @property
    def selected_variable(self) -> str | None:
        """The variable whose dependence subtree is open."""
        return self._variable

    @property
    def selected_column(self) -> dict[str, Level] | None:
        """The marked column of the selected edge's matrix, as a context."""
        return None if self._column is None else dict(self._column)

    @property
    def subtree(self) -> StagedTree | None:
        return None if self._variable is None else self.tree.dependence_subtree(self._variable)

    @property
    def previewed(self) -> Move | None:
        return self._preview[0] if self._preview else None

    @_changes
    def select_edge(self, parent: str, child: str) -> None:
        """Show an edge's staging matrix. An open subtree stays only if it is the child's."""
        matrix = self.tree.staging_matrix(parent, child)
        self._edge, self._column, self._preview = (matrix.parent, matrix.child), None, None
        if self._variable != matrix.child:
            self._variable = None

    @_changes
    def select_variable(self, variable: str | None) -> None:
        """Open a dependence subtree; None closes it. The matrix stays only if it is this variable's."""
        self._variable = None if variable is None else self.tree.staging(variable).variable
        if self._edge and self._variable not in (None, self._edge[1]):
            self._edge = self._column = self._preview = None

    @_changes
    def select_column(self, context: Context | None) -> None:
        """Mark a column of the selected edge's matrix, and its vertices in the subtree."""
        if context is None:
            self._column = None
            return
        if self._edge is None:
            raise AldagError("A column belongs to an edge's matrix. Call select_edge first.")
        codes = context_codes(self.tree._levels, context)
        names = self.tree.staging_matrix(*self._edge).column_variables
        if set(codes) != set(names):
            raise AldagError(
                f"A column of this matrix has a level for each of {list(names)}, and nothing else."
            )
        self._column = context_labels(self.tree._levels, {name: codes[name] for name in names})
        self._variable = self._edge[1]

    @_changes
    def clear_selection(self) -> None:
        self._edge = self._variable = self._column = self._preview = None

    @_changes
    def preview(self, move: Move | None) -> StagedTree | None:
        """Show what a move would do, without making it. Returns the tree that it would give."""
        if move is None:
            self._preview = None
            return None
        move, after = self.search.evaluate(move)
        if move.parent is not None:
            self.select_edge(move.parent, move.variable)
            self._column = dict(move.context) or None
            self._moved()
        else:
            self._edge, self._column, self._variable = None, None, move.variable
        self._preview = move, after
        return after

    # Questions

    @property
    def given(self) -> dict[str, Level]:
        return dict(self._given)

    @property
    def interventions(self) -> dict[str, Level]:
        return dict(self._do)

    @_changes
    def suppose(self, given: Context | None = None, do: Context | None = None) -> None:
        """The what-if scenario: levels that are observed, and levels that are set. No arguments clear it."""
        if given or do:
            Scenario(self.tree, given, do).answer(())  # refuses what cannot happen
        self._set_scenario(given, do)

    def _set_scenario(self, given: Context | None, do: Context | None) -> None:
        levels = self.tree._levels
        self._given, self._do = (context_labels(levels, context_codes(levels, c)) for c in (given, do))

    @property
    def stability(self) -> Stability | None:
        return self._stability

    @_changes
    def bootstrap(
        self, n: int = 200, *, seed: int = 0, n_jobs: int | None = None, relearn_dag: bool | None = None
    ) -> Stability:
        """As `aw.bootstrap`, with this search's start and options. The views then show the frequencies."""
        search = self.search
        self._stability = measure_stability(
            self.tree, search._origin, search.start, n, seed, n_jobs, relearn_dag
        )
        return self._stability

    # Comparing

    @property
    def pinned(self) -> dict[str, StagedTree]:
        return dict(self._pinned)

    @_changes
    def pin(self, name: str | None = None, tree: StagedTree | None = None) -> str:
        """Keep the current tree, or another on the same data, to compare with. Returns its name."""
        tree = tree or self.tree
        if not same_data(tree, self.tree):
            raise AldagError("Only a tree with the same variables and data can be pinned.")
        if name is None:
            base = (
                f"{self.search._origin}, step {self.position}"
                if tree is self.tree
                else str(tree.origin or "tree")
            )
            names = itertools.chain([base], (f"{base} ({i})" for i in itertools.count(2)))
            name = next(n for n in names if self._pinned.get(n, tree) == tree)
        self._pinned[str(name)] = tree
        return str(name)

    @_changes
    def unpin(self, name: str) -> None:
        if self._pinned.pop(name, None) is None:
            raise unknown("pinned tree", name, self._pinned)

    # Files

    def save(self, path: PathLike) -> None:
        """Write the tree, its count table, the history and the selection. `aw.load` resumes from it."""
        output("json", self, path)

    def to_notebook(self, path: PathLike | None = None) -> str | None:
        """A notebook that replays the moves up to the current tree."""
        return text_output("ipynb", self, path)

    def to_html(self, path: PathLike | None = None) -> str | None:
        return text_output("html", self, path)

    def __repr__(self) -> str:
        return f"Exploration at step {self.position} of {len(self.moves)}\n{self.tree!r}"


def search_from(tree: StagedTree, **options: Any) -> Search:
    """A search with the options that `tree` was learned with, unless others are given."""
    if tree.origin is not None:
        options = search_options(tree.origin) | options
    return Search(tree, **options)
