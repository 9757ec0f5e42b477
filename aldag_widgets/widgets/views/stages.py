"""The base class of the matrix and tree views, with the controls that they share."""

from __future__ import annotations

from ...analysis.outcome import events
from ...draw.html import Html, join
from ..base.controls import quiet_select
from ..base.panel import View
from .preview import PreviewActions, preview_details


class StagesView(PreviewActions, View):
    """A view that shows the stages of one variable, with the observed share of some of its levels."""

    def _events(self, variable: str) -> list[tuple[int, ...]]:
        """Return the sets of a variable's levels whose share can be shown, the present one among them."""
        return list(dict.fromkeys([*events(self._model, variable), self._state.shown_event(variable)]))

    def _share_chooser(self, variable: str) -> Html:
        """Return the list that chooses the levels whose observed share is shown. It needs data."""
        if not self._model.fitted:
            return Html()
        offered = self._events(variable)
        words = (f"{variable} is {self._model.level_words(variable, event)}" for event in offered)
        chosen = offered.index(self._state.shown_event(variable))
        return join("Observed share where ", quiet_select("Level shown", words, chosen, "event", variable))

    def _preview_here(self) -> Html:
        """Return the previewed move's buttons, in an Explorer that has no room for the list of moves."""
        if self._alone or self._in_sight("moves"):
            return Html()
        return preview_details(self._state, can_forbid=True)

    def _on_event(self, variable: str, number: int) -> None:
        """Show the share of the levels at position `number` of `_events(variable)`."""
        self._state.shown_levels[variable] = self._events(variable)[number]
