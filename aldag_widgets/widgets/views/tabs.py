"""The tabs beside the graph. They follow the selection, and each view is made when it is first opened."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ...common.errors import check_choice
from ...draw.html import Html, h, pressed
from ...fronts.exploration import Exploration
from ...fronts.front import inner
from ..base.controls import button, position_of, select
from ..base.panel import Panel, View
from ..base.worker import worker_for
from .check import CheckView
from .compare import CompareView
from .editor import StageEditor
from .findings import FindingsView
from .independence import IndependenceView
from .matrix import StagingMatrixView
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
    """Its views stay on the page, and the stylesheet shows one: a click then makes no widget."""

    def __init__(
        self, exploration: Exploration, changed: Callable[[], None], explain: Callable[[str], None]
    ) -> None:
        self._exploration, self._state, self._changed = exploration, inner(exploration), changed
        self._extras: dict[str, dict[str, Any]] = {
            "findings": {"_explain": explain},
            "edge": {"_beside_graph": True},
            "variable": {"_beside_graph": True, "_alone": lambda: self.current == "variable"},
        }
        self.views: dict[str, View] = {}
        self._epoch, self._choice = self._state.epoch, self._last_choice()
        self._current, self._questions = self._home(), self._state.questions
        super().__init__("aldag-tabs", worker_for(exploration))
        for name in (self._current, "edge", "variable"):
            self._make(name)
        exploration.observe(self._refresh)

    def _home(self) -> str:
        selection = self._state.selection
        if self._state.target and self._state.tree.fitted:
            return "findings"
        return "variable" if selection.variable and not selection.edge else "edge"

    def _last_choice(self) -> object:
        return id(self._state.selection), self._state.selection.choices

    @property
    def current(self) -> str:
        """Worked out when asked, so that it does not matter which view hears of a change first."""
        selection, choice = self._state.selection, self._last_choice()
        if self._questions != self._state.questions:
            self._questions, self._epoch, self._choice = self._state.questions, self._state.epoch, choice
            self._current = self._home()
        elif self._epoch != self._state.epoch:
            self._epoch, self._choice = self._state.epoch, choice
            self._current = (
                self._current
                if selection.choices == 0 and (selection.edge or selection.variable)
                else self._home()
            )
        elif choice != self._choice:
            self._choice = choice
            editing = self._current == "edit" and (selection.preview or not selection.edge)
            if selection.choices and not editing and (selection.edge or selection.variable):
                beneath = selection.edge_last or self._current == "edge"  # the subtree opens in place
                self._current = "edge" if selection.edge and beneath else "variable"
        return self._current

    def _shows(self, name: str) -> bool:
        beneath = name == "variable" and self.current == "edge" and self._state.selection.variable is not None
        return self.current == name or beneath

    def _make(self, name: str) -> None:
        if name not in self.views:
            self.views[name] = TABS[name][1](
                self._exploration, _in_sight=partial(self._shows, name), **self._extras.get(name, {})
            )

    def _key(self) -> object:
        return self.current, self._shows("variable")

    def _refresh(self) -> None:
        if self.current not in self.views:
            self._make(self.current)
            self._changed()
        super()._refresh()

    def _draw(self) -> Html:
        tabs = [
            button(TABS[name][0], "tab", name, aria_expanded=pressed(name == self.current))
            for name in _BUTTONS
        ]
        more = select(
            "More views",
            (TABS[name][0] for name in _MORE),
            position_of(_MORE, self.current),
            "more",
            prompt="More",
        )
        return h(
            "div.ag-tabs",
            tabs,
            more,
            data_tab=self.current,
            data_subtree=self._shows("variable") and "true",
            cls="ag-further" if self.current in _MORE else None,
        )

    def show(self, name: str | None) -> None:
        check_choice("tab", name or self.current, TABS)
        self._epoch, self._choice = self._state.epoch, self._last_choice()
        self._current = name or self._home()
        self._redraw()
        self._state.changes.announce()  # its view has missed the changes since it was last in sight

    def _on_tab(self, name: str) -> None:
        self.show(name)

    def _on_more(self, number: int) -> None:
        self.show(_MORE[number] if number >= 0 else None)

    def close(self) -> None:
        if hasattr(self, "views"):
            self._exploration.unobserve(self._refresh)
            for view in self.views.values():
                view.close()
        super().close()
