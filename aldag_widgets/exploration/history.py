"""The history of a search: its moves, the current position among them, and going back and forward."""

from __future__ import annotations

from ..common.errors import AldagError, check_whole
from ..common.progress import track
from ..common.text import counted
from ..model.record import Model
from ..search.moves import Move
from ..search.stepping import Grown, Stepping, run_steps, search_from


class History:
    """The moves of a search, along which the user can go back and forward.

    Work is put off until it is needed. A plain tree can be viewed even if it cannot be searched, so its
    search begins on first use. A `Grown` source shows its final tree at once, and the moves that lead to
    that tree are made when they are first asked for.
    """

    def __init__(self, source: Model | Stepping | Grown) -> None:
        # This is the final tree of a `Grown` source, for as long as its moves have not been made.
        self._grown_tree: Model | None = None
        if isinstance(source, Grown):
            self._grown_tree = source.tree
            source = source.search
        self._search = source if isinstance(source, Stepping) else None
        self.start = source.start if isinstance(source, Stepping) else source
        self.ahead: list[Move] = []  # The moves that were stepped back over. The next to make is the last.

    @property
    def begun(self) -> Stepping | None:
        """The search, or None if it has not begun. Any moves that were put off are made first."""
        if self._search and self._grown_tree:
            run_steps(self._search.step)
            self._grown_tree = None
        return self._search

    @property
    def search(self) -> Stepping:
        """The search, which begins now if it has not begun yet."""
        self._search = self.begun or search_from(self.start)
        return self._search

    @property
    def has_moved(self) -> bool:
        """Whether any move leads to the current tree. Unlike `position`, this never has to make the moves."""
        return self._grown_tree is not None or self.position > 0

    @property
    def tree(self) -> Model:
        """The tree at the current position."""
        if self._grown_tree:
            return self._grown_tree
        return self._search.tree if self._search else self.start

    @property
    def _moves_made(self) -> list[Move]:
        search = self.begun
        return search.history if search else []

    @property
    def position(self) -> int:
        """The number of moves that lead from the start to the current tree."""
        return len(self._moves_made)

    @property
    def length(self) -> int:
        """The number of moves in the whole history."""
        return self.position + len(self.ahead)

    @property
    def moves(self) -> list[Move]:
        """The moves of the whole history, in order."""
        return [*self._moves_made, *reversed(self.ahead)]

    @property
    def scores(self) -> list[float]:
        """The score at the start and after each of `moves`."""
        scores = [self.search.first_score]
        for move in self.moves:
            scores.append(scores[-1] - (move.gain or 0.0))
        return scores

    def step(self, move: Move | None = None) -> Move | None:
        """Make a move and return it, or return None at the end of the search.

        The default is to redo the next move in `ahead`, or to make the best move if `ahead` is empty. Making
        any other move empties `ahead`.
        """
        if move is None and self.ahead:
            move = self.ahead[-1]
        made = self.search.step(move)
        if self.ahead:
            expected = self.ahead.pop()
            if made != expected:
                self.ahead.clear()
        return made

    def go_to(self, position: int) -> None:
        """Go back or forward until `position` moves lead to the current tree."""
        if check_whole("position", position, 0) > self.length:
            raise AldagError(
                f"The history has {counted(self.length, 'move')}, so there is no step {position}."
            )
        if position < self.position:
            undone = self.search.history[position:]
            self.search.rewind(position)
            self.ahead += reversed(undone)
        with track("Replaying moves", position - self.position) as progress:
            while self.position < position:
                self.step()
                progress.advance()
