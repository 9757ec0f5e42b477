"""The Explorer's further views, each made when it is first opened."""

from __future__ import annotations

from collections.abc import Callable

from ...common.errors import check_choice
from ...draw.html import Html, h, pressed
from ...fronts.exploration import Exploration
from ...fronts.front import inner
from ..base.controls import button
from ..base.panel import Panel, View
from ..base.worker import worker_for
from .check import CheckView
from .compare import CompareView
from .editor import StageEditor
from .independence import IndependenceView
from .stability import StabilityView
from .trees import TreeView
from .what_if import WhatIfView

TABS: dict[str, tuple[str, type[View]]] = {
    "check": ("Check", CheckView),
    "what_if": ("What if", WhatIfView),
    "independence": ("Independence", IndependenceView),
    "stability": ("Stability", StabilityView),
    "edit": ("Edit stages", StageEditor),
    "compare": ("Compare", CompareView),
    "tree": ("Whole tree", TreeView),
}


class Tabs(Panel):
    def __init__(self, exploration: Exploration, changed: Callable[[], None]) -> None:
        self._exploration, self._changed = exploration, changed
        self._views: dict[str, View] = {}
        self.current: str | None = None
        super().__init__("aldag-tabs", worker_for(exploration))

    @property
    def view(self) -> View | None:
        return None if self.current is None else self._views[self.current]

    def _draw(self) -> Html:
        tabs = [
            button(title, "tab", name, aria_expanded=pressed(name == self.current))
            for name, (title, _) in TABS.items()
        ]
        return h("div.ag-row", tabs)

    def show(self, name: str | None) -> None:
        if name is not None:
            check_choice("tab", name, TABS)
            if name not in self._views:
                self._views[name] = TABS[name][1](self._exploration, _in_sight=lambda: self.current == name)
        self.current = name
        self._redraw()
        self._changed()
        if self.view:  # it has missed the changes since it was last in sight
            inner(self._exploration).changes.announce()

    def _on_tab(self, name: str) -> None:
        self.show(None if name == self.current else name)

    def close(self) -> None:
        for view in getattr(self, "_views", {}).values():
            view.close()
        super().close()
