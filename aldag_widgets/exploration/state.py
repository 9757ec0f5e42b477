"""The parts of an exploration, and what holds them in step."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..analysis.bootstrap import Resamples
from ..model.record import Model
from ..search.stepping import Stepping
from .changes import Changes
from .history import History
from .pins import Pins
from .scenario import Supposition
from .selection import Selection


class State:
    """Change a part within `changes.making()`, and the history within `moving()` or `steering()`."""

    def __init__(self, source: Model | Stepping) -> None:
        self.changes, self.pins = Changes(), Pins()
        self.epoch = 0  # counts the beginnings
        self.selection = Selection()
        self.begin(source)

    def begin(self, source: Model | Stepping, keep_selection: bool = False) -> None:
        with self.changes.making():
            self.history = History(source)
            self.selection = (
                Selection(self.selection.edge, self.selection.variable) if keep_selection else Selection()
            )
            self.scenario = Supposition({}, {})
            self.resamples: Resamples | None = None
            self.pins.keep_comparable(self.tree)
            self.epoch += 1

    @property
    def tree(self) -> Model:
        return self.history.tree

    @contextmanager
    def moving(self) -> Iterator[History]:
        """The selection follows the tree."""
        with self.changes.making():
            before = self.tree
            try:
                yield self.history
            finally:
                if self.tree is not before:
                    self.selection.follow(self.tree)

    @contextmanager
    def steering(self) -> Iterator[Stepping]:
        """The history ahead is dropped, since the search may now go another way."""
        with self.changes.making():
            yield self.history.search
            self.history.ahead.clear()
            self.selection.preview = None
