"""`Search`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..common.errors import AldagError
from ..common.text import counted
from ..data.arcs import Arc, arc_list
from ..model.scores import Score
from ..search.methods import method_named, score_label
from ..search.moves import Move
from ..search.stepping import Stepping, run_steps, start_search
from .front import Front, front_of, inner
from .options import documented
from .tree import StagedTree


class Search(Front[Stepping]):
    """Steps a method from a fitted tree, variable by variable, until no move lowers the score.

    Parameters
    ----------
    tree : StagedTree
        Where to start.
    method, score, variables, pool_empty, max_parents, required, forbidden, caution, prior
        As in `learn`.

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
        required, forbidden = tuple(arc_list(required)), tuple(arc_list(forbidden))
        if (required or forbidden) and not method_named(method).chooses_parents:
            raise AldagError(
                'Required and forbidden arcs steer a search that chooses parents. Use method="grow".'
            )
        super().__init__(
            start_search(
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
        )

    @property
    def tree(self) -> StagedTree:
        """The tree after the moves so far."""
        return front_of(StagedTree, self._record.tree)

    @property
    def start(self) -> StagedTree:
        """The tree before the first move."""
        return front_of(StagedTree, self._record.start)

    @property
    def method(self) -> str:
        """The method's name."""
        return self._record.method.name

    @property
    def score(self) -> float:
        """The current tree's value of the score that is being lowered."""
        return self._record.score

    @property
    def history(self) -> list[Move]:
        """The moves so far."""
        return list(self._record.history)

    @property
    def done(self) -> bool:
        """Whether no move is left."""
        return self._record.done

    @property
    def stop_reason(self) -> str | None:
        """Why the search has ended; None while it can go on."""
        return self._record.stop_reason

    @property
    def focus(self) -> str | None:
        """The variable to search first; None takes them in order. It can be set."""
        return self._record.focus

    @focus.setter
    def focus(self, variable: str | None) -> None:
        self._record.turn_to(variable)

    @property
    def forbidden(self) -> list[Move]:
        """The moves that `forbid` was given."""
        return list(self._record.forbidden)

    def forbid(self, move: Move) -> None:
        """Keep the search from a move, and from any other that would make its statement true.

        Parameters
        ----------
        move : Move
        """
        self._record.forbid(move)

    def allow(self, move: Move) -> None:
        """Take back `forbid`.

        Parameters
        ----------
        move : Move
        """
        self._record.allow(move)

    @documented
    def candidates(self, limit: int | None = 10, variable: str | None = None) -> list[Move]:
        """The moves that lower the score, best first.

        Parameters
        ----------
        {candidates}
        """
        return self._record.candidates(limit, variable)

    def evaluate(self, move: Move) -> tuple[Move, StagedTree]:
        """Work a move out without making it.

        Parameters
        ----------
        move : Move

        Returns
        -------
        (Move, StagedTree)
            The move with its gain, and the tree that it would give.
        """
        move, after = self._record.evaluate(move)
        return move, front_of(StagedTree, after)

    def step(self, move: Move | None = None) -> Move | None:
        """Make one move.

        Parameters
        ----------
        move : Move, optional
            Any move, also a bad one. By default the best.

        Returns
        -------
        Move or None
            The move made; None at the end.
        """
        return self._record.step(move)

    def run(self) -> StagedTree:
        """Step to the end. If interrupted, the search stands at the last whole move.

        Returns
        -------
        StagedTree
        """
        run_steps(self._record.step)
        return self.tree

    def undo(self) -> Move | None:
        """Take back the last move.

        Returns
        -------
        Move or None
            That move; None at the start.
        """
        return self._record.undo()

    def __repr__(self) -> str:
        origin, moves = self._record.origin, counted(len(self._record.history), "move")
        return f"<Search: {origin}, {moves}, {score_label(origin)} {self.score:,.2f}>"
