"""A search, a position in its moves, and the moves that were stepped back over."""

from __future__ import annotations

import itertools

from ..common.errors import AldagError, check_whole
from ..common.progress import track
from ..common.text import counted
from ..model.record import Model
from ..search.moves import Move
from ..search.stepping import Grown, Stepping, run_steps, search_from


class History:
    """A `Grown` source shows its last tree at once. Its moves are made when they are first needed."""

    def __init__(self, source: Model | Stepping | Grown) -> None:
        self._ahead_of_search = source.tree if isinstance(source, Grown) else None
        source = source.search if isinstance(source, Grown) else source
        # A tree can be viewed without being searchable, so its search begins on first use.
        self._search = source if isinstance(source, Stepping) else None
        self.start = source.start if isinstance(source, Stepping) else source
        self.ahead: list[Move] = []  # The next one is the last.

    @property
    def begun(self) -> Stepping | None:
        """The search, if there is one yet."""
        if self._search and self._ahead_of_search:
            run_steps(self._search.step)
            self._ahead_of_search = None
        return self._search

    @property
    def has_moved(self) -> bool:
        """Whether any move lies behind the tree. Unlike `position`, it never has to make them."""
        return self._ahead_of_search is not None or self.position > 0

    @property
    def tree(self) -> Model:
        return self._ahead_of_search or (self._search.tree if self._search else self.start)

    @property
    def search(self) -> Stepping:
        self._search = self.begun or search_from(self.start)
        return self._search

    @property
    def position(self) -> int:
        return len(self.begun.history) if self.begun else 0

    @property
    def length(self) -> int:
        return self.position + len(self.ahead)

    @property
    def moves(self) -> list[Move]:
        return [*(self.begun.history if self.begun else ()), *reversed(self.ahead)]

    @property
    def scores(self) -> list[float]:
        first = self.search.first_score
        return list(itertools.accumulate((-(move.gain or 0.0) for move in self.moves), initial=first))

    def step(self, move: Move | None = None) -> Move | None:
        if move is None and self.ahead:
            move = self.ahead[-1]
        made = self.search.step(move)
        if self.ahead and self.ahead.pop() != made:
            self.ahead.clear()
        return made

    def go_to(self, position: int) -> None:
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
