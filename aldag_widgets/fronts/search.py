"""The public class `Search`, which learns a tree one move at a time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..common.errors import AldagError
from ..common.text import counted
from ..data.arcs import Arc, arc_list
from ..model.scores import Score
from ..search.methods import check_takes_arcs, method_named, score_label
from ..search.moves import Move
from ..search.stepping import Stepping, run_steps, start_search
from .front import Front, front_of, inner
from .options import documented
from .tree import StagedTree


@documented
class Search(Front[Stepping]):
    """A search for stages that you can run one move at a time, steer, and take back.

    A *move* is one change to the stages of a variable, such as joining two of them. The search takes the
    variables in order, and makes the best move for each until no move lowers the score. `aw.learn` runs
    such a search in one go.

    Parameters
    ----------
    tree : StagedTree
        The tree to start from, which must be fitted to data. It is not changed.
    method : str, default "csbhc"
        The kind of search. It takes the same values as in `aw.learn`.
    {stepping options}

    Examples
    --------
    >>> search = aw.Search(aw.StagedTree.saturated(aw.datasets.titanic()))
    >>> print(search.step())
    Age does not depend on Class when Gender is Female and Survived is No
    >>> round(search.run().bic, 2)
    10484.11
    """

    def __init__(
        self,
        tree: StagedTree,
        method: str = "csbhc",
        *,
        score: Score = "bic",
        variables: Sequence[str] | None = None,
        pool_empty: bool = False,
        max_parents: int | None = None,
        required: Iterable[Arc] = (),
        forbidden: Iterable[Arc] = (),
        caution: float = 1.0,
        prior: float | None = None,
    ) -> None:
        if not isinstance(tree, StagedTree):
            raise AldagError("A Search starts from a StagedTree, such as aw.StagedTree.saturated(data).")
        required = tuple(arc_list(required))
        forbidden = tuple(arc_list(forbidden))
        # `learn` can also apply the arcs to a starting DAG that it learns. Here the start is given.
        if required or forbidden:
            check_takes_arcs(method_named(method))
        stepping = start_search(
            inner(tree),
            method=method,
            score=score,
            variables=variables,
            pool_empty=pool_empty,
            max_parents=max_parents,
            required=required,
            forbidden=forbidden,
            caution=caution,
            prior=prior,
        )
        super().__init__(stepping)

    @property
    def tree(self) -> StagedTree:
        """The current tree, after all the moves made so far."""
        return front_of(StagedTree, self._record.tree)

    @property
    def start(self) -> StagedTree:
        """The tree as it was before the first move."""
        return front_of(StagedTree, self._record.start)

    @property
    def method(self) -> str:
        """The name of the search method, such as "csbhc"."""
        return self._record.method.name

    @property
    def score(self) -> float:
        """The score of the current tree, which the search tries to lower."""
        return self._record.score

    @property
    def history(self) -> list[Move]:
        """The moves made so far, in the order in which they were made."""
        return list(self._record.history)

    @property
    def done(self) -> bool:
        """Whether the search has ended, because no move that it may make lowers the score."""
        return self._record.done

    @property
    def stop_reason(self) -> str | None:
        """A sentence that says why the search has ended, or None while it can go on."""
        return self._record.stop_reason

    @property
    def focus(self) -> str | None:
        """The variable that is searched first, or None if the variables are taken in order.

        Assign the name of a variable to this attribute to turn the search to that variable.
        """
        return self._record.focus

    @focus.setter
    def focus(self, variable: str | None) -> None:
        self._record.turn_to(variable)

    @property
    def forbidden(self) -> list[Move]:
        """The moves that have been ruled out with `forbid`."""
        return list(self._record.forbidden)

    def forbid(self, move: Move) -> None:
        """Keep the search from making a move, or any other move that would make its statement true.

        Use this when you know that an independence which the search proposes is false.

        Parameters
        ----------
        move : Move
            The move to rule out, such as one of `candidates()`.
        """
        self._record.forbid(move)

    def allow(self, move: Move) -> None:
        """Let the search make a move that was ruled out with `forbid`.

        Parameters
        ----------
        move : Move
            The move to allow again.
        """
        self._record.allow(move)

    @documented
    def candidates(self, limit: int | None = 10, variable: str | None = None) -> list[Move]:
        """Return the moves that would lower the score, with the best first.

        Parameters
        ----------
        {candidates}
        """
        return self._record.candidates(limit, variable)

    def evaluate(self, move: Move) -> tuple[Move, StagedTree]:
        """Work out what a move would do, without making it.

        Parameters
        ----------
        move : Move
            The move to try. It must change the current tree.

        Returns
        -------
        move : Move
            The same move with its `gain`, which is the amount by which it would lower the score.
        tree : StagedTree
            The tree that the move would give.
        """
        move, tree_after = self._record.evaluate(move)
        return move, front_of(StagedTree, tree_after)

    def step(self, move: Move | None = None) -> Move | None:
        """Make one move.

        Parameters
        ----------
        move : Move, optional
            The move to make, even if it raises the score. By default the best move is made.

        Returns
        -------
        Move or None
            The move that was made, with its `gain`, or None if the search has ended.
        """
        return self._record.step(move)

    def run(self) -> StagedTree:
        """Make moves until none lowers the score.

        If you interrupt the search, it keeps the moves that it has completed, and can be run again.

        Returns
        -------
        StagedTree
            The final tree.
        """
        run_steps(self._record.step)
        return self.tree

    def undo(self) -> Move | None:
        """Take back the last move.

        Returns
        -------
        Move or None
            The move that was taken back, or None if the search is at its start.
        """
        return self._record.undo()

    def __repr__(self) -> str:
        origin = self._record.origin
        moves = counted(len(self._record.history), "move")
        return f"<Search: {origin}, {moves}, {score_label(origin)} {self.score:,.2f}>"
