"""A search, a position in its moves, and the moves that were stepped back over."""

from __future__ import annotations

import itertools

from ..common.errors import AldagError, check_whole
from ..common.progress import track
from ..common.text import counted
from ..model.record import Model
from ..search.moves import Move
from ..search.stepping import Stepping, search_from


class History:
    def __init__(self, source: Model | Stepping) -> None:
        # A tree can be viewed without being searchable, so its search begins on first use.
        self.begun = source if isinstance(source, Stepping) else None
        self.start = source.start if isinstance(source, Stepping) else source
        self.ahead: list[Move] = []  # the next one last

    @property
    def tree(self) -> Model:
        return self.begun.tree if self.begun else self.start

    @property
    def search(self) -> Stepping:
        if self.begun is None:
            self.begun = search_from(self.start)
        return self.begun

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
