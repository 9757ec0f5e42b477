"""Which variables the graph shows: all, a few around the selection, or an outcome and its drivers."""

from __future__ import annotations

from ....analysis.check.tree_check import TreeCheck, check_of
from ....analysis.findings.finding import finding_of
from ....analysis.neighbourhood import neighbourhood
from ....data.arcs import Arc
from ....exploration.state import State

# These limits are tuned to what can be read in the Explorer's narrow pane.
_MOST_READABLE_VARIABLES = 15
_MOST_READABLE_EDGES = 40
FEW_VARIABLES = 10  # A graph beyond those limits opens on this many.
MOST_LEFT_OUT = 15  # No more left-out edges are drawn.


class Scope:
    """The part of the graph that is shown. Only an Explorer's graph starts with less than the whole.

    With `drivers_only`, that part is the outcome's variable and its drivers, which are the variables that go
    with it in the findings. Otherwise it is about `size` variables, or all of them while `size` is None.
    """

    def __init__(self, state: State, in_explorer: bool) -> None:
        self._state = state
        self._in_explorer = in_explorer
        self.drivers_only = in_explorer and state.explains and state.history.has_moved
        self.size: int | None = None  # The number of variables to show, once that is settled.
        self._neighbourhood: set[str] = set()  # The variables that `_few_variables` last chose.
        self._neighbourhood_key: tuple[int, str | None] | None = None  # The size and target it was made for.

    def update(self) -> set[str]:
        """Bring the scope up to date, and return its variables.

        A step of the search does not by itself change which few variables are shown. They are chosen again
        when the selection lies outside them, or when the size or the target changes.
        """
        state = self._state
        if state.history.ahead:  # Stepping goes through all the variables.
            self.drivers_only = False
        if self.drivers_only:
            return self._selected() | {state.outcome.target, *self._drivers()}
        if self.size is None and self._is_crowded():
            self.size = FEW_VARIABLES
        if self.size is None or self.size >= len(state.tree.variables):
            return set(state.tree.variables)
        return self._few_variables(self.size)

    def _few_variables(self, size: int) -> set[str]:
        """Return about `size` variables around the target, or around the selection if that lies outside."""
        tree = self._state.tree
        target = self._state.target
        selected = self._selected()
        if (size, target) == self._neighbourhood_key and selected <= self._neighbourhood:
            return self._neighbourhood
        names = neighbourhood(tree, target, size)
        if not selected <= names:
            last_selected = max(selected, key=tree.variables.index)
            names = selected | neighbourhood(tree, last_selected, size)
        self._neighbourhood = names
        self._neighbourhood_key = size, target
        return names

    def _selected(self) -> set[str]:
        """Return the selected variable and the ends of the selected edge."""
        selection = self._state.selection
        names = set(selection.edge or ())
        if selection.variable:
            names.add(selection.variable)
        return names

    def _drivers(self) -> list[str]:
        """Return the outcome's drivers, and the other parents that shape its groups."""
        tree = self._state.tree
        outcome = self._state.outcome
        drivers = finding_of(tree, outcome).regression.variables
        return [*drivers, *tree.stagings[outcome.target].parents]

    def _is_crowded(self) -> bool:
        """Return whether the whole graph would be too small to read."""
        if not self._in_explorer:
            return False
        tree = self._state.tree
        return (
            len(tree.variables) > _MOST_READABLE_VARIABLES or len(tree.aldag().edges) > _MOST_READABLE_EDGES
        )

    @property
    def can_show_drivers_only(self) -> bool:
        """Whether the scope could be narrowed to the outcome and its drivers."""
        state = self._state
        return self._in_explorer and state.explains and state.tree.fitted and not self.drivers_only

    @property
    def can_show_fewer(self) -> bool:
        """Whether the user has widened a crowded graph."""
        return self.size is not None and self.size > FEW_VARIABLES and self._is_crowded()

    def check(self) -> TreeCheck | None:
        """Return the check of the tree against its data, or None if it has no data.

        While only the drivers are shown, the check covers only the outcome's variable.
        """
        if not self._state.tree.fitted:
            return None
        target = self._state.outcome.target if self.drivers_only else None
        return check_of(self._state.tree, target)

    def left_out_edges(self, with_largest: bool) -> list[Arc]:
        """Return the edges to draw although the model lacks them.

        With `with_largest`, they include the largest dependences that the check finds left out. While only
        the drivers are shown, they include each absent edge between a driver and the outcome's variable.
        """
        tree = self._state.tree
        edges = []
        if with_largest and (check := self.check()):
            edges = [verdict.edge for verdict in check.missed[:MOST_LEFT_OUT]]
        if self.drivers_only:
            target = self._state.outcome.target
            for driver in self._drivers():
                parent, child = sorted((driver, target), key=tree.variables.index)
                if parent not in tree.stagings[child].parents and (parent, child) not in edges:
                    edges.append((parent, child))
        return edges

    def is_aside(self, edge: Arc) -> bool:
        """Return whether an edge joins two drivers, and so is drawn grey until it is selected."""
        if not self.drivers_only:
            return False
        return self._state.outcome.target not in edge and edge != self._state.selection.edge
