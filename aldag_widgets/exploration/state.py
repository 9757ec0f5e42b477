"""The parts of an exploration, and what holds them in step."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..analysis.bootstrap import Resamples
from ..analysis.outcome import Outcome, outcome_of
from ..draw.stages import shown_event
from ..model.record import Model
from ..search.methods import was_grown
from ..search.stepping import Grown, Stepping
from .changes import Changes
from .focus import Focus, focus_of
from .history import History
from .pins import Pins
from .scenario import Supposition
from .selection import Selection


class State:
    """Change a part within `changes.making()`, and the history within `moving()` or `steering()`."""

    def __init__(self, source: Model | Stepping | Grown) -> None:
        self.changes, self.pins = Changes(), Pins()
        self.epoch = 0  # counts the beginnings
        self.selection = Selection()
        self.chosen: Outcome | None = None  # by the user
        self.questions = 0  # counts those choices
        self.begin(source)

    def begin(self, source: Model | Stepping | Grown, keep_selection: bool = False) -> None:
        with self.changes.making():
            self.history = History(source)
            self.selection = (
                Selection(self.selection.edge, self.selection.variable) if keep_selection else Selection()
            )
            self.chosen = self.chosen if keep_selection else None
            self.shown_levels: dict[str, tuple[int, ...]] = {}  # Whose share the user chose to see.
            self.scenario = Supposition({}, {})
            self.resamples: Resamples | None = None
            self.pins.keep_comparable(self.tree)
            self.epoch += 1

    @property
    def tree(self) -> Model:
        return self.history.tree

    @property
    def outcome(self) -> Outcome:
        return self.chosen or outcome_of(self.tree)

    @property
    def target(self) -> str | None:
        """Unless nobody has named one."""
        return self.chosen.target if self.chosen else self.tree.origin.target if self.tree.origin else None

    @property
    def explains(self) -> bool:
        """Whether the tree was grown for a target. The screen then judges that variable alone."""
        origin = self.tree.origin
        return origin is not None and origin.target is not None and was_grown(self.tree)

    def event_of(self, variable: str) -> tuple[int, ...] | None:
        """Return the levels of a variable that the user has chosen to see, or to explain."""
        if variable in self.shown_levels:
            return self.shown_levels[variable]
        return self.outcome.event if variable == self.target and self.tree.fitted else None

    def shown_event(self, variable: str) -> tuple[int, ...]:
        """Return the levels whose share the matrix and the subtree of a variable show."""
        edge = self.selection.edge
        parent = edge[0] if edge and edge[1] == variable else None
        return self.event_of(variable) or shown_event(self.tree, variable, parent)

    @property
    def focus(self) -> Focus | None:
        """The highlighted place in the selected edge's matrix."""
        edge = self.selection.edge
        return None if edge is None else focus_of(self.tree, edge, self.selection)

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
