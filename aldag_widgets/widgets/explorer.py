"""All the views of one exploration, in one cell."""

from __future__ import annotations

from typing import Any

import ipywidgets

from ..common.errors import AldagError
from ..common.notes import Remedy
from ..data.prepare import count_frame
from ..draw import overview
from ..exploration.state import State
from ..fronts.exploration import Exploration
from ..fronts.front import front_of, inner
from ..model.record import Model
from ..search.stepping import Stepping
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
    `subtree_view` and `stepper`. Without a source it opens on the set-up panel."""

    def __init__(self, source: Source | None = None, *, _recipe: Recipe | None = None, **kwargs: Any) -> None:
        self._recipe = _recipe
        self._exploration: Exploration | None = None
        self._views: list[Any] = []
        self._setup: SetupPanel | None = None
        self._setting_up = source is None
        if source is not None:
            self._attach(exploration_of(source))
        super().__init__(self._shown(), _dom_classes=("aldag", "aldag-explorer"), **kwargs)

    @property
    def exploration(self) -> Exploration:  # type: ignore[override]
        """The state that the views share."""
        if self._exploration is None:
            raise _NoData("This Explorer has no model yet. Choose data in it, and press Learn.")
        return self._exploration

    def open_tab(self, name: str | None) -> Any:
        """Open one of the further views.

        Parameters
        ----------
        name : {"check", "what_if", "independence", "stability", "edit", "compare", "tree"} or None
            None closes the open one.

        Returns
        -------
        The view, or None.
        """
        with self._state.changes.lock:
            self._tabs.show(name)
        return self._tabs.view

    def _attach(self, exploration: Exploration) -> None:
        old, self._exploration = self._views, exploration
        self.graph = ALDAGView(exploration)
        self.matrix_view = StagingMatrixView(exploration, _beside_graph=True)
        self.subtree_view = SubtreeView(exploration, _beside_graph=True)
        self.stepper = CSBHCStepper(exploration)
        self._tabs = Tabs(exploration, self._arrange)
        header = Header(
            exploration,
            self._toggle_setup,
            lambda: self._recipe is not None,
            self._learn_with,
            self._tabs.show,
        )
        self._views = [
            header,
            self.graph,
            _Pane(self.matrix_view, self.subtree_view),
            self.stepper,
            self._tabs,
        ]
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
        if self._setting_up:
            return [self._setup]
        tab = [self._tabs.view] if self._views and self._tabs.view else []
        return [*self._views, *tab]

    def _arrange(self) -> None:
        self.children = self._shown()

    def _toggle_setup(self) -> None:
        self._setting_up = not self._setting_up
        self._arrange()
        if self._setting_up and self._setup:
            self._setup.back = self._toggle_setup
            self._setup.reopen(self._recipe or _recipe_of(self._model))

    def _show(self, result: Stepping | Model | State, recipe: Recipe | None) -> None:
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
            recipe = self._recipe.with_remedy(*remedy)
            self._show(recipe.search(), recipe)

    def _picture(self) -> str | None:
        return super()._picture() if self._exploration else None

    def __repr__(self) -> str:
        return super().__repr__() if self._exploration else "Explorer without data"

    def close(self) -> None:
        if self._exploration:
            worker_for(self._exploration).cancel()
        for view in filter(None, [*self._views, self._setup]):
            view.close()
        super().close()


class _Pane(Closing, ipywidgets.Box):
    """The matrix above the subtree, beside the graph."""

    def __init__(self, *views: Any) -> None:
        super().__init__(views, _dom_classes=("aldag", "ag-pane"))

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
    return Recipe(frame, options, code="counts")


def opened(exploration: Exploration) -> Exploration:
    """Select the edge with the best-supported statement, so that the first screen says something."""
    for statement, _ in overview.leading_statements(inner(exploration).tree)[:1]:
        exploration.select_edge(statement.parent, statement.variable)
    return exploration
