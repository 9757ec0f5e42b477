"""The tabs beside the graph. Each view is made when it is first opened."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from ...common.errors import check_choice
from ...draw.html import Html, aria_state, h, join
from ...draw.scene import Size
from ...fronts.exploration import Exploration
from ...fronts.front import inner
from ..base.arrangement import Arrangement
from ..base.controls import button, gauge, position_of, select
from ..base.panel import Panel, View
from ..base.worker import worker_for
from .check import CheckView
from .compare import CompareView
from .editor import StageEditor
from .findings import FindingsView
from .independence import IndependenceView
from .matrix import StagingMatrixView
from .moves import MovesView
from .stability import StabilityView
from .trees import SubtreeView, TreeView
from .what_if import WhatIfView


class Tab(NamedTuple):
    """The title of a tab, and the class of its view."""

    title: str
    view: type[View]


TABS = {
    "findings": Tab("Findings", FindingsView),
    "edge": Tab("Edge", StagingMatrixView),
    "variable": Tab("Variable", SubtreeView),
    "check": Tab("Check", CheckView),
    "what_if": Tab("What if", WhatIfView),
    "independence": Tab("Independence", IndependenceView),
    "stability": Tab("Stability", StabilityView),
    "edit": Tab("Edit stages", StageEditor),
    "compare": Tab("Compare", CompareView),
    "tree": Tab("Whole tree", TreeView),
}
_N_BUTTONS = 5  # The first tabs have buttons, and the others stand in the list "More".
_BUTTONS = list(TABS)[:_N_BUTTONS]
_MORE = list(TABS)[_N_BUTTONS:]


class Tabs(Panel):
    """The bar of tabs.

    A view stays on the page once it is made, and the stylesheet shows only those that the bar names.
    `on_new_view` is called when a view has been made, to put it on the page. `grow_for` learns again for a
    target, and is passed on to the findings.
    """

    def __init__(
        self,
        exploration: Exploration,
        arrangement: Arrangement,
        on_new_view: Callable[[], None],
        grow_for: Callable[[str], None],
    ) -> None:
        self._exploration = exploration
        self._arrangement = arrangement
        self._on_new_view = on_new_view
        self._grow_for = grow_for
        self.views: dict[str, View] = {}
        super().__init__("aldag-tabs", worker_for(exploration))
        self._make_views(*arrangement.views, "edge", "variable")
        exploration.observe(self._refresh)

    def _make_views(self, *names: str) -> bool:
        """Make those of the named views that do not exist yet, and return whether there were any."""
        missing = [name for name in dict.fromkeys(names) if name not in self.views]
        for name in missing:
            self.views[name] = self._new_view(name)
        return bool(missing)

    def _new_view(self, name: str) -> View:
        place = self._arrangement, name
        if name == "moves":
            return MovesView(self._exploration, _place=place)
        if name == "findings":
            return FindingsView(self._exploration, _place=place, _grow_for=self._grow_for)
        return TABS[name].view(self._exploration, _place=place)

    def _key(self) -> object:
        return self._arrangement.views, self._arrangement.tab, self._arrangement.wide

    def _refresh(self) -> None:
        if self._make_views(*self._arrangement.views):
            self._on_new_view()
        super()._refresh()

    def _acting(self) -> AbstractContextManager[Any]:
        return inner(self._exploration).changes.making()  # So the views hear of a new arrangement.

    def _draw(self) -> Html:
        """Return the bar. Its `data-shows` tells the stylesheet which views to show."""
        tab = self._arrangement.tab
        views = self._arrangement.views
        buttons = [
            button(TABS[name].title, "tab", name, aria_expanded=aria_state(name == views[0]))
            for name in _BUTTONS
        ]
        titles = (TABS[name].title for name in _MORE)
        more = select("More views", titles, position_of(_MORE, tab), "more", prompt="More")
        bar = h(
            "div.ag-tabs",
            buttons,
            more,
            data_shows=" ".join(views),
            data_halves=self._arrangement.wide,
            cls="ag-further" if tab in _MORE else None,
        )
        return join(bar, gauge())

    def show(self, name: str | None) -> None:
        """Open the named tab, or with None the first."""
        if name is not None:
            check_choice("tab", name, TABS)
        with self._acting():
            self._arrangement.open(name)

    def _on_tab(self, name: str) -> None:
        self.show(name)

    def _on_more(self, number: int) -> None:
        """Open the tab at position `number` of the list "More", or with -1 the default tab."""
        self.show(_MORE[number] if number >= 0 else None)

    def _on_size(self, width: int, height: int) -> None:
        self._arrangement.size = Size(width, height)

    def close(self) -> None:
        if hasattr(self, "views"):
            self._exploration.unobserve(self._refresh)
            for view in self.views.values():
                view.close()
        super().close()
