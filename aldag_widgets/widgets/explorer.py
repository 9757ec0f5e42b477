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
from .views.graph import ALDAGView
from .views.header import Header
from .views.matrix import StagingMatrixView
from .views.stepper import CSBHCStepper
from .views.tabs import Tabs
from .views.trees import SubtreeView


class Explorer(Linked, Closing, ipywidgets.Box):
    """Links the graph, matrix, subtree and stepper, which are its attributes `graph`, `matrix_view`,
    `subtree_view` and `stepper`. Without a source it opens on the set-up panel. `height` is in pixels."""

    def __init__(
        self, source: Source | None = None, *, height: int = 600, _recipe: Recipe | None = None, **kwargs: Any
    ) -> None:
        self._height = check_whole("height", height, 300)
        self._recipe = _recipe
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
        old, self._exploration = self._views, exploration
        self.graph = ALDAGView(exploration, _narrow=True)
        arrangement = Arrangement(inner(exploration), self._height)
        self._tabs = Tabs(exploration, arrangement, self._arrange_pane, self._explain)
        self._pane = _Pane(self._tabs)
        self.matrix_view = cast(StagingMatrixView, self._tabs.views["edge"])
        self.subtree_view = cast(SubtreeView, self._tabs.views["variable"])
        self.stepper = CSBHCStepper(exploration, _arrangement=arrangement)
        header = Header(
            exploration,
            self._toggle_setup,
            lambda: self._recipe is not None,
            self._learn_with,
            self._tabs.show,
        )
        self._views = [header, self.graph, self._pane, self.stepper]
        if self._setup:
            self._setup.share(worker_for(exploration))
        if old:
            self._arrange()
        for view in old:
            view.close()

    def _shown(self) -> list[Any]:
        if self._setting_up and self._setup is None:
            self._setup = SetupPanel(
                worker_for(self._exploration) if self._exploration else Worker(), self._show
            )
        return [self._setup] if self._setting_up else self._views

    def _arrange(self) -> None:
        self.children = self._shown()
        if self._views or self.layout.height:
            self.layout.height = None if self._setting_up else f"{self._height}px"

    def _arrange_pane(self) -> None:
        self._pane.children = self._tabs, *self._tabs.views.values()

    def _explain(self, target: str) -> None:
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
        self._recipe, self._setting_up = recipe, False
        if isinstance(result, State):
            self._attach(front_of(Exploration, result))
        elif self._exploration is None:
            self._attach(opened(front_of(Exploration, State(result))))
        else:
            with self._state.changes.making():
                self._state.begin(result)
                opened(self._exploration)
        self._arrange()

    def _learn_with(self, remedy: Remedy) -> None:
        if self._recipe is not None:
            recipe = self._recipe.with_remedy(remedy)
            self._show(recipe.search(), recipe)

    def _picture(self) -> str | None:
        if self._exploration is None:
            return None
        if not self._state.explains:
            return super()._picture()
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
    """Also an AttributeError, since traitlets and IPython probe a widget's attributes."""


def _recipe_of(tree: Model) -> Recipe | None:
    """A tree that came without its rows can still be learned again, from its counts."""
    if not tree.fitted:
        return None
    frame, options = count_frame(tree.data())
    return Recipe.of(frame, options, code="counts")


def opened(exploration: Exploration) -> Exploration:
    """Select an edge with a well-supported statement, the target's if it has one."""
    state = inner(exploration)
    if state.explains:
        return exploration  # it opens on the findings
    leading = [statement for statement, _ in overview.leading_statements(state.tree)]
    for statement in sorted(leading, key=lambda statement: statement.variable != state.target)[:1]:
        exploration.select_edge(statement.parent, statement.variable)
    state.selection.by_user = False  # So stepping may move on from it.
    return exploration
