"""The tabs beside the graph. Each view is made when it is first opened."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from ...common.errors import check_choice
from ...draw.html import Html, h, join, pressed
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

TABS: dict[str, tuple[str, type[View]]] = {
    "findings": ("Findings", FindingsView),
    "edge": ("Edge", StagingMatrixView),
    "variable": ("Variable", SubtreeView),
    "check": ("Check", CheckView),
    "what_if": ("What if", WhatIfView),
    "independence": ("Independence", IndependenceView),
    "stability": ("Stability", StabilityView),
    "edit": ("Edit stages", StageEditor),
    "compare": ("Compare", CompareView),
    "tree": ("Whole tree", TreeView),
}
_BUTTONS, _MORE = list(TABS)[:5], list(TABS)[5:]


class Tabs(Panel):
    """The bar of tabs. Its views stay on the page, and the stylesheet shows those that the bar names."""

    def __init__(
        self,
        exploration: Exploration,
        arrangement: Arrangement,
        on_new_view: Callable[[], None],
        explain: Callable[[str], None],
    ) -> None:
        self._exploration = exploration
        self._arrangement = arrangement
        self._on_new_view = on_new_view
        self._explain_target = explain
        self.views: dict[str, View] = {}
        super().__init__("aldag-tabs", worker_for(exploration))
        self._make_views(*arrangement.views, "edge", "variable")
        exploration.observe(self._refresh)

    def _make_views(self, *names: str) -> bool:
        """Make those of the named views that do not exist yet, and return whether there were any."""
        missing = [name for name in dict.fromkeys(names) if name not in self.views]
        for name in missing:
            kind = MovesView if name == "moves" else TABS[name][1]
            extra: dict[str, Any] = {"_explain": self._explain_target} if kind is FindingsView else {}
            self.views[name] = kind(self._exploration, _place=(self._arrangement, name), **extra)
        return bool(missing)

    def _key(self) -> object:
        return self._arrangement.views, self._arrangement.tab, self._arrangement.wide

    def _refresh(self) -> None:
        if self._make_views(*self._arrangement.views):
            self._on_new_view()
        super()._refresh()

    def _acting(self) -> AbstractContextManager[Any]:
        return inner(self._exploration).changes.making()  # So the views hear of a new arrangement.

    def _draw(self) -> Html:
        tab = self._arrangement.tab
        views = self._arrangement.views
        buttons = [
            button(TABS[name][0], "tab", name, aria_expanded=pressed(name == views[0])) for name in _BUTTONS
        ]
        titles = (TABS[name][0] for name in _MORE)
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
        if name is not None:
            check_choice("tab", name, TABS)
        with self._acting():
            self._arrangement.open(name)

    def _on_tab(self, name: str) -> None:
        self.show(name)

    def _on_more(self, number: int) -> None:
        self.show(_MORE[number] if number >= 0 else None)

    def _on_size(self, width: int, height: int) -> None:
        self._arrangement.size = Size(width, height)

    def close(self) -> None:
        if hasattr(self, "views"):
            self._exploration.unobserve(self._refresh)
            for view in self.views.values():
                view.close()
        super().close()
