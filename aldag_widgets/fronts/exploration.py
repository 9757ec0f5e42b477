"""`Exploration`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..analysis.bootstrap import measure_stability
from ..analysis.marginals import QUICK_CELLS
from ..analysis.outcome import outcome_of
from ..analysis.queries import Scenario
from ..analysis.repair import regrown
from ..common.errors import AldagError, TooLargeError
from ..data.arcs import Arc
from ..data.levels import Context, Level
from ..exploration.scenario import supposition
from ..exploration.selection import Selection
from ..exploration.state import State
from ..export import model_file, notebook, report
from ..export.files import PathLike, deliver, write
from ..model.record import Model
from ..model.rules import Where
from ..search.learning import relearned
from ..search.moves import Move
from ..search.stepping import Stepping, run_steps, search_from
from .front import Front, front_of, inner
from .options import documented
from .search import Search
from .stability import Stability
from .tree import StagedTree


def _beginning(source: StagedTree | Search, options: dict[str, Any]) -> Model | Stepping:
    if isinstance(source, Search):
        return inner(source)
    if not isinstance(source, StagedTree):
        raise AldagError(
            f"Expected a StagedTree or an Exploration, not {type(source).__name__}. "
            "For data, call aw.explore(data) or aw.learn(data)."
        )
    return search_from(inner(source), **options) if options else inner(source)


def _from_saved_text(text: str) -> Exploration:
    return front_of(Exploration, model_file.loads(text))


class Exploration(Front[State]):
    """The state that views share. What the mouse does in a view, these methods do from Python.

    Parameters
    ----------
    source : StagedTree or Search
    **options
        With a tree: those of `Search`. By default the tree's own.

    Examples
    --------
    >>> exploration = aw.Exploration(aw.StagedTree.saturated(aw.datasets.titanic()))
    >>> tree = exploration.run()
    >>> exploration.go_to(3)
    >>> exploration.position, len(exploration.moves)
    (3, 9)
    """

    def __init__(self, source: StagedTree | Search, **options: Any) -> None:
        super().__init__(State(_beginning(source, options)))

    def __reduce__(self) -> tuple[Callable[[str], Exploration], tuple[str]]:
        """Pickle and copy as `save` would. The views and other observers stay with the original."""
        with self._record.changes.lock:
            return _from_saved_text, (model_file.dumps(self._record),)

    def restart(self, /, source: StagedTree | Search, **options: Any) -> None:
        """Begin again, with the same views. Pinned trees stay if the data is the same.

        Parameters
        ----------
        source : StagedTree or Search
        **options
            With a tree: those of `Search`.
        """
        self._record.begin(_beginning(source, options))

    def observe(self, callback: Callable[[], None]) -> None:
        """Hear of every change.

        Parameters
        ----------
        callback : callable
            Called without arguments, once a change is whole.
        """
        self._record.changes.observers.append(callback)

    def unobserve(self, callback: Callable[[], None]) -> None:
        """Take back `observe`.

        Parameters
        ----------
        callback : callable
        """
        changes = self._record.changes
        changes.observers = [other for other in changes.observers if other != callback]

    # The history

    @property
    def tree(self) -> StagedTree:
        """The tree at the current step."""
        return front_of(StagedTree, self._record.tree)

    @property
    def search(self) -> Search:
        """For reading. Change it through the exploration, or the views will not follow."""
        return front_of(Search, self._record.history.search)

    @property
    def position(self) -> int:
        """The number of moves behind the current tree."""
        return self._record.history.position

    @property
    def moves(self) -> list[Move]:
        """The whole history, with the moves after `position` that were stepped back over."""
        return self._record.history.moves

    @property
    def scores(self) -> list[float]:
        """The score at the start and after each of `moves`."""
        return self._record.history.scores

    @documented
    def candidates(self, limit: int | None = 10, variable: str | None = None) -> list[Move]:
        """The moves that lower the score, best first.

        Parameters
        ----------
        {candidates}
        """
        with self._record.changes.lock:
            return self._record.history.search.candidates(limit, variable)

    def step(self, move: Move | None = None) -> Move | None:
        """Go forward: along the history if there is more of it, else by the best move.

        Parameters
        ----------
        move : Move, optional
            A different move replaces the history from here on.

        Returns
        -------
        Move or None
            The move made; None at the end.
        """
        with self._record.moving() as history:
            return history.step(move)

    def undo(self) -> Move | None:
        """Go back one move. It stays in `moves`, so `step` makes it again.

        Returns
        -------
        Move or None
            That move; None at the start.
        """
        with self._record.moving() as history:
            if not history.position:
                return None
            history.go_to(history.position - 1)
            return history.ahead[-1]

    def go_to(self, position: int) -> None:
        """Go to any step of the history.

        Parameters
        ----------
        position : int
            From 0, the start, to `len(moves)`.
        """
        with self._record.moving() as history:
            history.go_to(position)

    def run(self) -> StagedTree:
        """Go to the end of the history, and search on until no move helps.

        Returns
        -------
        StagedTree
        """
        with self._record.moving() as history:
            run_steps(history.step)
        return self.tree

    def repair(self) -> Move | None:
        """As `tree.repair`, in one move of the history.

        Returns
        -------
        Move or None
            None if growing changes nothing.
        """
        with self._record.moving() as history:
            stagings = regrown(history.tree)
            return history.step(replace(Move.restage(*stagings), kind="repair")) if stagings else None

    def switch(self, method: str) -> None:
        """Learn again by another method, in the same order. The present tree is pinned first.

        Parameters
        ----------
        method : str
            As in `learn`.
        """
        state = self._record
        with state.changes.making():
            search = search_from(relearned(state.tree, state.history.search.origin, method))
            run_steps(search.step)
            self._keep_current()
            state.begin(search, keep_selection=True)

    def adopt(self, name: str) -> None:
        """Make a pinned tree the current one.

        In the same order of variables that is one move. Otherwise the history begins again, and the
        present tree is pinned.

        Parameters
        ----------
        name : str
        """
        state = self._record
        with state.moving() as history:
            other, tree = state.pins.get(name), state.tree
            if other.variables != tree.variables:
                self._keep_current()
                state.begin(other)
            elif changed := [s for variable, s in other.stagings.items() if s != tree.stagings[variable]]:
                history.step(Move.restage(*changed))

    def _keep_current(self) -> None:
        if self._record.tree not in self._record.pins.trees.values():
            self.pin()

    def forbid(self, move: Move) -> None:
        """As `Search.forbid`. The history ahead is dropped, since the search may now go another way.

        Parameters
        ----------
        move : Move
        """
        with self._record.steering() as search:
            search.forbid(move)

    def allow(self, move: Move) -> None:
        """Take back `forbid`.

        Parameters
        ----------
        move : Move
        """
        with self._record.moving() as history:
            history.search.allow(move)

    def focus(self, variable: str | None) -> None:
        """Search a variable next. The history ahead is dropped.

        Parameters
        ----------
        variable : str or None
            None goes back to their order.
        """
        with self._record.steering() as search:
            search.turn_to(variable)

    # The selection

    @property
    def selected_edge(self) -> Arc | None:
        """The (parent, child) whose staging matrix is shown."""
        return self._record.selection.edge

    @property
    def selected_variable(self) -> str | None:
        """The variable whose dependence subtree is open."""
        return self._record.selection.variable

    @property
    def selected_column(self) -> dict[str, Any] | None:
        """The marked column of the selected edge's matrix, as a context."""
        column = self._record.selection.column
        return None if column is None else dict(column)

    @property
    def subtree(self) -> StagedTree | None:
        """The dependence subtree of the selected variable."""
        variable = self.selected_variable
        return None if variable is None else self.tree.dependence_subtree(variable)

    @property
    def previewed(self) -> Move | None:
        """The move that `preview` shows."""
        preview = self._record.selection.preview
        return preview[0] if preview else None

    def select_edge(self, parent: str, child: str) -> None:
        """Show an edge's staging matrix. An open subtree stays only if it is the child's.

        Parameters
        ----------
        parent, child : str
        """
        with self._record.changes.making():
            self._record.selection.choose_edge(self._record.tree, parent, child)

    def select_variable(self, variable: str | None) -> None:
        """Open a dependence subtree. The matrix stays only if it is this variable's.

        Parameters
        ----------
        variable : str or None
            None closes the subtree.
        """
        with self._record.changes.making():
            self._record.selection.choose_variable(self._record.tree, variable)

    def select_column(self, context: Where | None) -> None:
        """Mark a column of the selected edge's matrix, and its vertices in the subtree.

        Parameters
        ----------
        context : dict or None
            A level for each of the child's other parents, or a list of levels. None takes the mark away.
        """
        with self._record.changes.making():
            self._record.selection.choose_column(self._record.tree, context)

    def select_outcome(self, target: str, level: Any = None, *, leave_out: Any = None) -> None:
        """Choose what the findings are about.

        Parameters
        ----------
        target : str
        level, leave_out : optional
            As in `tree.findings`.
        """
        with self._record.changes.making():
            self._record.chosen = outcome_of(self._record.tree, target, level, leave_out)
            self._record.shown_levels.pop(self._record.chosen.target, None)
            self._record.questions += 1

    def clear_selection(self) -> None:
        """Select nothing."""
        with self._record.changes.making():
            self._record.selection = Selection()

    def preview(self, move: Move | None) -> StagedTree | None:
        """Show what a move would do, without making it.

        Parameters
        ----------
        move : Move or None
            None closes the preview.

        Returns
        -------
        StagedTree or None
            The tree that the move would give.
        """
        state = self._record
        with state.changes.making():
            if move is None:
                state.selection.preview = None
                return None
            move, after = state.history.search.evaluate(move)
            state.selection.show_preview(state.tree, move, after)
            return front_of(StagedTree, after)

    # Questions

    @property
    def given(self) -> dict[str, Level]:
        """The levels that the what-if scenario observes."""
        return dict(self._record.scenario.given)

    @property
    def interventions(self) -> dict[str, Level]:
        """The levels that the what-if scenario sets."""
        return dict(self._record.scenario.do)

    @documented
    def suppose(self, given: Context | None = None, do: Context | None = None) -> None:
        """Set the what-if scenario. No arguments clear it.

        Parameters
        ----------
        {given and do}
        """
        state = self._record
        with state.changes.making():
            if given or do:
                with suppress(TooLargeError):
                    Scenario(state.tree, given, do, QUICK_CELLS).answer(())  # refuses what cannot happen
            state.scenario = supposition(state.tree.levels, given, do)

    @property
    def stability(self) -> Stability | None:
        """The result of the last `bootstrap`."""
        resamples = self._record.resamples
        return None if resamples is None else front_of(Stability, resamples)

    @documented
    def bootstrap(
        self, n: int = 200, *, seed: int = 0, n_jobs: int | None = None, relearn_dag: bool | None = None
    ) -> Stability:
        """As `aw.bootstrap`, with this search's start and options. The views then show the frequencies.

        Parameters
        ----------
        {resampling}

        Returns
        -------
        Stability
        """
        state = self._record
        with state.changes.making():
            search = state.history.search
            state.resamples = measure_stability(
                state.tree, search.origin, search.start, n, seed, n_jobs, relearn_dag
            )
            return front_of(Stability, state.resamples)

    # Comparing

    @property
    def pinned(self) -> dict[str, StagedTree]:
        """The pinned trees by name."""
        return {name: front_of(StagedTree, tree) for name, tree in self._record.pins.trees.items()}

    def pin(self, name: str | None = None, tree: StagedTree | None = None) -> str:
        """Keep a tree to compare with.

        Parameters
        ----------
        name : str, optional
            By default its method and step.
        tree : StagedTree, optional
            One of the same data. By default the current one.

        Returns
        -------
        str
            The name.
        """
        if not isinstance(tree, StagedTree | None):
            raise AldagError(f"Only a StagedTree can be pinned, not {type(tree).__name__}.")
        state = self._record
        with state.changes.making():
            model = state.tree if tree is None else inner(tree)
            if name is None and model is state.tree:
                name = state.pins.free_name(f"{state.history.search.origin}, step {self.position}", model)
            elif name is None:
                name = state.pins.free_name(str(model.origin or "tree"), model)
            state.pins.add(str(name), model, state.tree)
            return str(name)

    def unpin(self, name: str) -> None:
        """Take back `pin`.

        Parameters
        ----------
        name : str
        """
        with self._record.changes.making():
            self._record.pins.remove(name)

    # Files

    def save(self, path: PathLike) -> None:
        """Write the tree, its count table, the history and the selection. `aw.load` resumes from it.

        Parameters
        ----------
        path : path
        """
        write(path, model_file.dumps(self._record))

    @documented
    def to_notebook(self, path: PathLike | None = None) -> str | None:
        """A notebook that replays the moves up to the current tree.

        Parameters
        ----------
        {path}
        """
        return deliver(notebook.render(self._record), path)

    @documented
    def to_html(self, path: PathLike | None = None) -> str | None:
        """An interactive report on the current tree, in one file that works offline.

        Parameters
        ----------
        {path}
        """
        return deliver(report.render(self._record), path)

    def __repr__(self) -> str:
        return f"Exploration at step {self.position} of {self._record.history.length}\n{self.tree!r}"
