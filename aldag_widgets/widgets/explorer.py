"""All the views of one exploration, in one cell."""

from __future__ import annotations

from typing import Any, cast

import ipywidgets

from ..analysis.findings.finding import finding_of
from ..common.errors import AldagError, check_whole
from ..common.notes import Remedy
from ..data.prepare import count_frame
from ..draw import overview
from ..draw.pages import drivers_scene
from ..exploration.state import State
from ..export import figures
from ..fronts.exploration import Exploration
from ..fronts.front import front_of, inner
from ..model.record import Model
from ..search.stepping import Grown, Stepping
from .base.arrangement import Arrangement
from .base.panel import Closing, Linked, Source, exploration_of
from .base.worker import Worker, worker_for
from .setup.panel import SetupPanel
from .setup.recipe import Recipe
from .views.graph.view import ALDAGView
from .views.header import Header
from .views.matrix import StagingMatrixView
from .views.stepper import CSBHCStepper
from .views.tabs import Tabs
from .views.trees import SubtreeView

# In pixels.
DEFAULT_HEIGHT = 600
_LEAST_HEIGHT = 300


class Explorer(Linked, Closing, ipywidgets.Box):
    """All the views of one exploration, linked in one widget.

    The graph, matrix, subtree and stepper are its attributes `graph`, `matrix_view`, `subtree_view` and
    `stepper`. Without a source it opens on the set-up panel. `height` is in pixels.
    """

    def __init__(
        self,
        source: Source | None = None,
        *,
        height: int = DEFAULT_HEIGHT,
        _recipe: Recipe | None = None,
        **kwargs: Any,
    ) -> None:
        self._height = check_whole("height", height, _LEAST_HEIGHT)
        self._recipe = _recipe  # The data and options that gave the model, if they are known.
        self._exploration: Exploration | None = None
        self._views: list[Any] = []
        self._setup: SetupPanel | None = None
        self._setting_up = source is None
        if source is not None:
            self._attach(exploration_of(source))
        super().__init__(self._shown(), _dom_classes=("aldag", "aldag-explorer"), **kwargs)
        self._arrange()

    @property
    def exploration(self) -> Exploration:  # type: ignore[override]
        """The state that the views share."""
        if self._exploration is None:
            raise _NoData("This Explorer has no model yet. Choose data in it, and press Learn.")
        return self._exploration

    def open_tab(self, name: str | None) -> Any:
        """Show a view beside the graph.

        Parameters
        ----------
        name : str or None
            "findings", "edge", "variable", "check", "what_if", "independence", "stability", "edit",
            "compare" or "tree". None goes back to the first.

        Returns
        -------
        The view, or None.
        """
        with self._state.changes.lock:
            self._tabs.show(name)
        return None if name is None else self._tabs.views[name]

    def _attach(self, exploration: Exploration) -> None:
        """Make the views of an exploration, and close those of the one before."""
        old_views = self._views
        self._exploration = exploration
        self.graph = ALDAGView(exploration, _in_explorer=True)
        arrangement = Arrangement(inner(exploration), self._height)
        self._tabs = Tabs(exploration, arrangement, on_new_view=self._arrange_pane, grow_for=self._grow_for)
        self._pane = _Pane(self._tabs)
        self.matrix_view = cast(StagingMatrixView, self._tabs.views["edge"])
        self.subtree_view = cast(SubtreeView, self._tabs.views["variable"])
        self.stepper = CSBHCStepper(exploration, _arrangement=arrangement)
        header = Header(
            exploration,
            toggle_setup=self._toggle_setup,
            has_recipe=lambda: self._recipe is not None,
            learn_with=self._learn_with,
            open_tab=self._tabs.show,
        )
        self._views = [header, self.graph, self._pane, self.stepper]
        if self._setup:
            self._setup.share(worker_for(exploration))
        if old_views:
            self._arrange()
        for view in old_views:
            view.close()

    def _shown(self) -> list[Any]:
        """Return the children to show, which are either the views or the set-up panel.

        The set-up panel is made when it is first needed.
        """
        if not self._setting_up:
            return self._views
        if self._setup is None:
            worker = worker_for(self._exploration) if self._exploration else Worker()
            self._setup = SetupPanel(worker, self._show)
        return [self._setup]

    def _arrange(self) -> None:
        """Put the children on the page. Only the views have a fixed height."""
        self.children = self._shown()
        if self._views or self.layout.height:
            self.layout.height = None if self._setting_up else f"{self._height}px"

    def _arrange_pane(self) -> None:
        self._pane.children = self._tabs, *self._tabs.views.values()

    def _grow_for(self, target: str) -> None:
        """Learn again, with a model that is grown for the target."""
        if recipe := self._recipe or _recipe_of(self._model):
            recipe = recipe.explaining(target)
            self._show(recipe.search(), recipe)

    def _toggle_setup(self) -> None:
        self._setting_up = not self._setting_up
        self._arrange()
        if self._setting_up and self._setup:
            self._setup.back = self._toggle_setup
            self._setup.reopen(self._recipe or _recipe_of(self._model))

    def _show(self, result: Stepping | Grown | Model | State, recipe: Recipe | None) -> None:
        """Leave the set-up panel, and show what was learned or loaded."""
        self._recipe = recipe
        self._setting_up = False
        if isinstance(result, State):
            self._attach(front_of(Exploration, result))
        elif self._exploration is None:
            exploration = front_of(Exploration, State(result))
            select_opening_edge(exploration)
            self._attach(exploration)
        else:
            with self._state.changes.making():
                self._state.begin(result)
                select_opening_edge(self._exploration)
        self._arrange()

    def _learn_with(self, remedy: Remedy) -> None:
        """Learn again, with a note's remedy applied."""
        if self._recipe is not None:
            recipe = self._recipe.with_remedy(remedy)
            self._show(recipe.search(), recipe)

    def _static_picture(self) -> str | None:
        if self._exploration is None:
            return None
        if not self._state.explains:
            return super()._static_picture()
        return figures.svg(drivers_scene(finding_of(self._model, self._state.outcome)))

    def __repr__(self) -> str:
        return super().__repr__() if self._exploration else "Explorer without data"

    def close(self) -> None:
        if self._exploration:
            worker_for(self._exploration).cancel()
        for view in filter(None, [*self._views, self._setup]):
            view.close()
        super().close()


class _Pane(Closing, ipywidgets.Box):
    """The tabs and their views, beside the graph."""

    def __init__(self, tabs: Tabs) -> None:
        super().__init__([tabs, *tabs.views.values()], _dom_classes=("aldag", "ag-pane"))

    def close(self) -> None:
        for view in self.children:
            view.close()
        super().close()


class _NoData(AldagError, AttributeError):
    """The error for asking an Explorer without data for its model.

    It is an AttributeError too, because traitlets and IPython probe a widget's attributes and expect no other
    error.
    """


def _recipe_of(tree: Model) -> Recipe | None:
    """Return a recipe that learns from a tree's counts, or None if the tree has no data."""
    if not tree.fitted:
        return None
    frame, options = count_frame(tree.data())
    return Recipe.of(frame, options, code="counts")


def select_opening_edge(exploration: Exploration) -> None:
    """Select the edge that a new Explorer opens on.

    This is an edge with a well-supported statement, and one into the target if possible. Nothing is selected
    if the model was grown for a target.
    """
    state = inner(exploration)
    if state.explains:  # The Explorer opens on the findings instead.
        return
    leading = [statement for statement, _ in overview.leading_statements(state.tree)]
    if leading:
        about_target = [statement for statement in leading if statement.variable == state.target]
        statement = (about_target or leading)[0]
        exploration.select_edge(statement.parent, statement.variable)
    state.selection.by_user = False  # A step of the search may then select something else.
