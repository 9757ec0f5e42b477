"""The public class `Exploration`, which does from Python what the mouse does in the views."""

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
from ..exploration.scenario import checked_scenario
from ..exploration.selection import Selection
from ..exploration.state import State
from ..export import model_file, notebook, report
from ..export.files import PathLike, deliver, write
from ..model.record import Model
from ..model.rules import Where
from ..search.learning import learn_again
from ..search.moves import Move
from ..search.stepping import Stepping, run_steps, search_from
from .front import Front, front_of, inner
from .options import documented
from .search import Search
from .stability import Stability
from .tree import StagedTree


def _starting_point(source: StagedTree | Search, options: dict[str, Any]) -> Model | Stepping:
    """Return the record that an exploration begins with. A tree with options begins a search at once."""
    if isinstance(source, Search):
        return inner(source)
    if not isinstance(source, StagedTree):
        raise AldagError(
            f"Expected a StagedTree or an Exploration, not {type(source).__name__}. "
            "For data, call aw.explore(data) or aw.learn(data)."
        )
    if options:
        return search_from(inner(source), **options)
    return inner(source)


def _from_saved_text(text: str) -> Exploration:
    """Return the exploration that a pickle holds. Pickles refer to this function by its name."""
    return front_of(Exploration, model_file.loads(text))


class Exploration(Front[State]):
    """A session of work on a tree: the moves made so far, what is selected, and the trees kept to compare.

    Every widget has one as its `exploration`, and widgets that share one stay in step. Its methods do from
    Python what the mouse does in a view, and its attributes tell you what was done with the mouse. It also
    works without any widget.

    Parameters
    ----------
    source : StagedTree or Search
        The tree to start from, or a search to go on with.
    **options
        Options for the search, such as `method` and `score`, if `source` is a tree. See `aw.Search` for all
        of them. By default they are the options that the tree was learned with.

    Examples
    --------
    >>> exploration = aw.Exploration(aw.StagedTree.saturated(aw.datasets.titanic()))
    >>> tree = exploration.run()
    >>> exploration.go_to(3)
    >>> exploration.position, len(exploration.moves)
    (3, 9)
    """

    def __init__(self, source: StagedTree | Search, **options: Any) -> None:
        super().__init__(State(_starting_point(source, options)))

    def __reduce__(self) -> tuple[Callable[[str], Exploration], tuple[str]]:
        """Pickle and copy as `save` would. The views and other observers stay with the original."""
        with self._record.changes.lock:
            return _from_saved_text, (model_file.dumps(self._record),)

    def restart(self, /, source: StagedTree | Search, **options: Any) -> None:
        """Begin again from another tree or search, in the same views.

        The history and the selection are cleared. Pinned trees are kept if the data are the same.

        Parameters
        ----------
        source : StagedTree or Search
            The tree to start from, or a search to go on with.
        **options
            Options for the search, if `source` is a tree. See `aw.Search`.
        """
        self._record.begin(_starting_point(source, options))

    def observe(self, callback: Callable[[], None]) -> None:
        """Have a function called after every change to the exploration.

        Parameters
        ----------
        callback : callable
            A function without arguments. It is called once for each change, when the change is complete.
        """
        self._record.changes.observers.append(callback)

    def unobserve(self, callback: Callable[[], None]) -> None:
        """Stop calling a function that was passed to `observe`.

        Parameters
        ----------
        callback : callable
            The function that is no longer to be called.
        """
        changes = self._record.changes
        changes.observers = [other for other in changes.observers if other != callback]

    # The history

    @property
    def tree(self) -> StagedTree:
        """The tree at the current position in the history."""
        return front_of(StagedTree, self._record.tree)

    @property
    def search(self) -> Search:
        """The search behind the history.

        Use it for reading only. Make changes through the exploration, or the views will not follow them.
        """
        return front_of(Search, self._record.history.search)

    @property
    def position(self) -> int:
        """The number of moves that lead from the start to the current tree."""
        return self._record.history.position

    @property
    def moves(self) -> list[Move]:
        """All the moves of the history, including those after `position` that you have gone back over."""
        return self._record.history.moves

    @property
    def scores(self) -> list[float]:
        """The score of the starting tree, followed by the score after each of `moves`."""
        return self._record.history.scores

    @documented
    def candidates(self, limit: int | None = 10, variable: str | None = None) -> list[Move]:
        """Return the moves that would lower the score of the current tree, with the best first.

        Parameters
        ----------
        {candidates}
        """
        with self._record.changes.lock:
            return self._record.history.search.candidates(limit, variable)

    def step(self, move: Move | None = None) -> Move | None:
        """Go forward by one move.

        Parameters
        ----------
        move : Move, optional
            The move to make. By default it is the next move of the history or, at the end of the history,
            the best move. Any other move replaces the rest of the history.

        Returns
        -------
        Move or None
            The move that was made, or None if the search has ended.
        """
        with self._record.moving() as history:
            return history.step(move)

    def undo(self) -> Move | None:
        """Go back by one move. The move stays in `moves`, so `step` makes it again.

        Returns
        -------
        Move or None
            The move that was taken back, or None if the exploration is at its start.
        """
        with self._record.moving() as history:
            if not history.position:
                return None
            history.go_to(history.position - 1)
            return history.ahead[-1]

    def go_to(self, position: int) -> None:
        """Go back or forward to any position in the history.

        Parameters
        ----------
        position : int
            The number of moves after the start, from 0 to ``len(moves)``.
        """
        with self._record.moving() as history:
            history.go_to(position)

    def run(self) -> StagedTree:
        """Go to the end of the history, and then search on until no move lowers the score.

        Returns
        -------
        StagedTree
            The final tree.
        """
        with self._record.moving() as history:
            run_steps(history.step)
        return self.tree

    def repair(self) -> Move | None:
        """Learn the stages of the variables that fail the check again, as `StagedTree.repair` does.

        The repair counts as one move of the history, so `undo` takes it back.

        Returns
        -------
        Move or None
            The move that was made, or None if the repair would change nothing.
        """
        with self._record.moving() as history:
            stagings = regrown(history.tree)
            if not stagings:
                return None
            move = replace(Move.restage(*stagings), kind="repair")
            return history.step(move)

    def switch(self, method: str) -> None:
        """Learn the tree again with another method, keeping the order of the variables.

        The history begins again. The current tree is pinned first, so that you can compare the two.

        Parameters
        ----------
        method : str
            The method to learn with, such as "bhc" or "grow". It takes the same values as in `aw.learn`.
        """
        state = self._record
        with state.changes.making():
            start = learn_again(state.tree, state.history.search.origin, method)
            search = search_from(start)
            run_steps(search.step)
            self._pin_current_once()
            state.begin(search, keep_selection=True)

    def adopt(self, name: str) -> None:
        """Make a pinned tree the current one.

        If both trees have the same order of variables, this counts as one move, which `undo` takes back.
        Otherwise the current tree is pinned, and the history begins again.

        Parameters
        ----------
        name : str
            The name of the tree in `pinned`.
        """
        state = self._record
        with state.moving() as history:
            adopted = state.pins.get(name)
            current = state.tree
            if adopted.variables != current.variables:
                self._pin_current_once()
                state.begin(adopted)
                return
            changed = [
                staging
                for variable, staging in adopted.stagings.items()
                if staging != current.stagings[variable]
            ]
            if changed:
                history.step(Move.restage(*changed))

    def _pin_current_once(self) -> None:
        """Pin the current tree, unless an equal one is pinned already."""
        if self._record.tree not in self._record.pins.trees.values():
            self.pin()

    def forbid(self, move: Move) -> None:
        """Keep the search from making a move, or any other move that would make its statement true.

        The moves after `position` are dropped from the history, because the search may now go another way.

        Parameters
        ----------
        move : Move
            The move to rule out, such as one of `candidates()`.
        """
        with self._record.steering() as search:
            search.forbid(move)

    def allow(self, move: Move) -> None:
        """Let the search make a move that was ruled out with `forbid`.

        Parameters
        ----------
        move : Move
            The move to allow again.
        """
        with self._record.moving() as history:
            history.search.allow(move)

    def focus(self, variable: str | None) -> None:
        """Have the search work on one variable before the others.

        The moves after `position` are dropped from the history, because the search may now go another way.

        Parameters
        ----------
        variable : str or None
            The variable to search next. With None, the variables are taken in their order again.
        """
        with self._record.steering() as search:
            search.turn_to(variable)

    # The selection

    @property
    def selected_edge(self) -> Arc | None:
        """The pair (parent, child) whose staging matrix is shown, or None if no edge is selected."""
        return self._record.selection.edge

    @property
    def selected_variable(self) -> str | None:
        """The variable whose dependence subtree is open, or None if no variable is selected."""
        return self._record.selection.variable

    @property
    def selected_column(self) -> dict[str, Any] | None:
        """The selected column of the staging matrix as a dict of variables and levels, or None."""
        column = self._record.selection.column
        return None if column is None else dict(column)

    @property
    def subtree(self) -> StagedTree | None:
        """The dependence subtree of the selected variable, or None if no variable is selected."""
        variable = self.selected_variable
        return None if variable is None else self.tree.dependence_subtree(variable)

    @property
    def previewed(self) -> Move | None:
        """The move that is being shown by `preview`, or None if there is no preview."""
        preview = self._record.selection.preview
        return preview.move if preview else None

    def select_edge(self, parent: str, child: str) -> None:
        """Select an edge, so that the views show its staging matrix.

        An open dependence subtree is closed, unless it is the child's.

        Parameters
        ----------
        parent, child : str
            The variables at which the edge starts and ends. The parent must come first in the tree.
        """
        with self._record.changes.making():
            self._record.selection.choose_edge(self._record.tree, parent, child)

    def select_variable(self, variable: str | None) -> None:
        """Select a variable, so that the views show its dependence subtree.

        The selected edge is deselected, unless it leads into this variable.

        Parameters
        ----------
        variable : str or None
            The name of the variable. None closes the subtree.
        """
        with self._record.changes.making():
            self._record.selection.choose_variable(self._record.tree, variable)

    def select_column(self, context: Where | None) -> None:
        """Mark a column of the selected edge's staging matrix, and its vertices in the subtree.

        Call `select_edge` first.

        Parameters
        ----------
        context : dict or None
            A level, or a list of levels, for each of the child's other parents. None removes the mark.
        """
        with self._record.changes.making():
            self._record.selection.choose_column(self._record.tree, context)

    def select_outcome(self, target: str, level: Any = None, *, leave_out: Any = None) -> None:
        """Choose the outcome that the findings explain.

        Parameters
        ----------
        target : str
            The variable to explain.
        level : level, list of levels or str, optional
            The levels of the target that count as the outcome, or a range such as "8 or more". By default
            they are chosen as in `StagedTree.findings`.
        leave_out : level or list of levels, optional
            Levels of the target whose rows are excluded.
        """
        state = self._record
        with state.changes.making():
            state.choose_outcome(outcome_of(state.tree, target, level, leave_out))

    def clear_selection(self) -> None:
        """Deselect the edge, the column and the variable, and close any preview."""
        with self._record.changes.making():
            self._record.selection = Selection()

    def preview(self, move: Move | None) -> StagedTree | None:
        """Show in the views what a move would do, without making it.

        Parameters
        ----------
        move : Move or None
            The move to show. None closes the preview.

        Returns
        -------
        StagedTree or None
            The tree that the move would give, or None if the preview was closed.
        """
        state = self._record
        with state.changes.making():
            if move is None:
                state.selection.preview = None
                return None
            move, tree_after = state.history.search.evaluate(move)
            state.selection.show_preview(state.tree, move, tree_after)
            return front_of(StagedTree, tree_after)

    # Questions

    @property
    def given(self) -> dict[str, Level]:
        """The variables that the what-if scenario conditions on, each with its level. See `suppose`."""
        return dict(self._record.scenario.given)

    @property
    def interventions(self) -> dict[str, Level]:
        """The variables that the what-if scenario intervenes on, each with its level. See `suppose`."""
        return dict(self._record.scenario.do)

    @documented
    def suppose(self, given: Context | None = None, do: Context | None = None) -> None:
        """Set the scenario under which the *What if* view shows the distributions of the variables.

        Call it without arguments to clear the scenario. A scenario with probability 0 is refused.

        Parameters
        ----------
        {given and do}
        """
        state = self._record
        with state.changes.making():
            if given or do:
                # Answering raises an error if the scenario has probability 0. A scenario that is too large
                # to answer quickly is accepted untested.
                with suppress(TooLargeError):
                    Scenario(state.tree, given, do, QUICK_CELLS).answer(())
            state.scenario = checked_scenario(state.tree.levels, given, do)

    @property
    def stability(self) -> Stability | None:
        """The result of the last call of `bootstrap`, or None if there has been none."""
        resamples = self._record.resamples
        return None if resamples is None else front_of(Stability, resamples)

    @documented
    def bootstrap(
        self, n: int = 200, *, seed: int = 0, n_jobs: int | None = None, relearn_dag: bool | None = None
    ) -> Stability:
        """Measure how stable the tree is, by repeating the search on resamples of the rows.

        This is `aw.bootstrap` with the start and the options of this exploration's search. Afterwards the
        views show how often each edge and statement came back.

        Parameters
        ----------
        {resampling}

        Returns
        -------
        Stability
            The frequencies. They are also kept as `stability`.
        """
        state = self._record
        with state.changes.making():
            search = state.history.search
            state.resamples = measure_stability(
                state.tree,
                search.origin,
                search.start,
                n=n,
                seed=seed,
                n_jobs=n_jobs,
                relearn_dag=relearn_dag,
            )
            return front_of(Stability, state.resamples)

    # Comparing

    @property
    def pinned(self) -> dict[str, StagedTree]:
        """A dict of the trees that were kept with `pin`, by name."""
        return {name: front_of(StagedTree, tree) for name, tree in self._record.pins.trees.items()}

    def pin(self, name: str | None = None, tree: StagedTree | None = None) -> str:
        """Keep a tree under a name, so that you can compare with it or go back to it later.

        Parameters
        ----------
        name : str, optional
            The name to keep the tree under. By default it is made from the tree's method and position.
        tree : StagedTree, optional
            The tree to keep, which must have the same variables and data. By default it is the current one.

        Returns
        -------
        str
            The name of the tree in `pinned`.
        """
        if not isinstance(tree, StagedTree | None):
            raise AldagError(f"Only a StagedTree can be pinned, not {type(tree).__name__}.")
        state = self._record
        with state.changes.making():
            model = state.tree if tree is None else inner(tree)
            name = self._default_pin_name(model) if name is None else str(name)
            state.pins.add(name, model, current=state.tree)
            return name

    def _default_pin_name(self, tree: Model) -> str:
        """Return a name that says how a tree was learned, and that no other pinned tree has."""
        state = self._record
        if tree is state.tree:
            description = f"{state.history.search.origin}, step {self.position}"
        else:
            description = str(tree.origin or "tree")
        return state.pins.free_name(description, tree)

    def unpin(self, name: str) -> None:
        """Remove a tree from the pinned trees.

        Parameters
        ----------
        name : str
            The name of the tree in `pinned`.
        """
        with self._record.changes.making():
            self._record.pins.remove(name)

    # Files

    def save(self, path: PathLike) -> None:
        """Save the exploration to a JSON file, from which `aw.load` resumes it.

        The file holds the tree, the history, the selection and the pinned trees. It also holds the data, as
        a table of counts, so share it only with those who may see the data.

        Parameters
        ----------
        path : str or Path
            The file to write. An existing file is replaced.
        """
        write(path, model_file.dumps(self._record))

    @documented
    def to_notebook(self, path: PathLike | None = None) -> str | None:
        """Export a Jupyter notebook that replays the moves up to the current tree.

        The notebook holds the data as a table of counts, so it runs without the original file.

        Parameters
        ----------
        {path}
        """
        return deliver(notebook.render(self._record), path)

    @documented
    def to_html(self, path: PathLike | None = None) -> str | None:
        """Export an interactive report on the current tree, as one HTML file that works offline.

        Parameters
        ----------
        {path}
        """
        return deliver(report.render(self._record), path)

    def __repr__(self) -> str:
        return f"Exploration at step {self.position} of {self._record.history.length}\n{self.tree!r}"
