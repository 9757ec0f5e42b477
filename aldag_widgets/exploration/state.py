"""The `State` of an exploration, which holds its parts and keeps them consistent with the current tree."""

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
from .scenario import Scenario
from .selection import Selection


class State:
    """Everything that the views of one exploration share.

    Change the history within `moving()` or `steering()`, and any other part within `changes.making()`, so
    that the observers hear of it.
    """

    def __init__(self, source: Model | Stepping | Grown) -> None:
        self.changes = Changes()
        self.pins = Pins()
        self.epoch = 0  # The calls of `begin` are counted, so that a view can tell when to start afresh.
        self.selection = Selection()
        self.chosen: Outcome | None = None  # The outcome that the user has chosen, if any.
        self.questions = 0  # The calls of `choose_outcome` are counted, so that each can open the findings.
        self.begin(source)

    def begin(self, source: Model | Stepping | Grown, keep_selection: bool = False) -> None:
        """Begin a new history, and clear what belonged to the old one.

        With `keep_selection`, the selected edge and variable and the chosen outcome stay.
        """
        with self.changes.making():
            self.history = History(source)
            if keep_selection:
                self.selection = Selection(edge=self.selection.edge, variable=self.selection.variable)
            else:
                self.selection = Selection()
                self.chosen = None
            # For some variables, these are the codes of the levels whose share the user has chosen to see.
            self.shown_levels: dict[str, tuple[int, ...]] = {}
            self.scenario = Scenario(given={}, do={})
            self.resamples: Resamples | None = None
            self.pins.keep_comparable(self.tree)
            self.epoch += 1

    @property
    def tree(self) -> Model:
        """The tree at the current position in the history."""
        return self.history.tree

    @property
    def outcome(self) -> Outcome:
        """The outcome to explain: the one that the user has chosen, or else the tree's default."""
        return self.chosen or outcome_of(self.tree)

    @property
    def target(self) -> str | None:
        """The variable that the user or the search has named as the target, or None if neither has."""
        if self.chosen:
            return self.chosen.target
        origin = self.tree.origin
        return origin.target if origin else None

    def choose_outcome(self, outcome: Outcome) -> None:
        """Make an outcome the one to explain. Its share replaces any other that was shown for its target."""
        self.chosen = outcome
        self.shown_levels.pop(outcome.target, None)
        self.questions += 1

    @property
    def explains(self) -> bool:
        """Whether the tree was grown for a target. The screen then judges that variable alone."""
        origin = self.tree.origin
        return origin is not None and origin.target is not None and was_grown(self.tree)

    def event_of(self, variable: str) -> tuple[int, ...] | None:
        """Return the codes of the levels whose share the user wants to see for a variable.

        A choice in `shown_levels` comes first, and then the outcome if the variable is the target. If there
        is neither, the result is None.
        """
        if variable in self.shown_levels:
            return self.shown_levels[variable]
        if variable == self.target and self.tree.fitted:
            return self.outcome.event
        return None

    def shown_event(self, variable: str) -> tuple[int, ...]:
        """Return the levels whose share the matrix and the subtree of a variable show."""
        edge = self.selection.edge
        parent = edge[0] if edge and edge[1] == variable else None
        return self.event_of(variable) or shown_event(self.tree, variable, parent)

    @property
    def focus(self) -> Focus | None:
        """The highlighted place in the selected edge's matrix, or None if no edge is selected."""
        edge = self.selection.edge
        return None if edge is None else focus_of(self.tree, edge, self.selection)

    @contextmanager
    def moving(self) -> Iterator[History]:
        """Yield the history for a change. If that gives another tree, adapt the selection to it."""
        with self.changes.making():
            tree_before = self.tree
            try:
                yield self.history
            finally:
                if self.tree is not tree_before:
                    self.selection.follow(self.tree)

    @contextmanager
    def steering(self) -> Iterator[Stepping]:
        """Yield the search, for a change to how it chooses its moves.

        Afterwards the moves that could be redone are dropped, since the search may now go another way.
        """
        with self.changes.making():
            yield self.history.search
            self.history.ahead.clear()
            self.selection.preview = None
