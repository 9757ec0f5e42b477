"""The list of the next moves, to preview, apply or forbid."""

from __future__ import annotations

from ...common.errors import AldagError
from ...draw.html import Html, h, join, pressed
from ...draw.moves import lead_in, offered_move
from ...model.construct import varying
from ...search.methods import score_label
from ...search.moves import Move
from ..base.controls import button, position_of, row, select
from ..base.panel import View
from ..base.worker import Cancelled
from .preview import PreviewActions, move_doubts, preview_box, preview_details, score_change

_FIRST_MOVES = 5
_MORE_MOVES = 8


class MoveList(PreviewActions, View):
    """A view that lists the moves of a search. It is the third pane, or the lower part of the stepper."""

    def _reset(self) -> None:
        self._offered: list[Move] = []
        self._most = _FIRST_MOVES

    def _watched(self) -> object:
        history = self._state.history
        steering = history.begun and (list(history.begun.forbidden), history.begun.focus)
        return history.position, history.length, self.exploration.previewed, steering

    def _move_list(self) -> Html:
        try:
            self._offered = self.exploration.candidates(self._most + 1)
        except Cancelled:
            self._offered = []
            return row("The next moves were not worked out.", button("Find them", "more", 0))
        previewed = self.exploration.previewed
        unlisted = previewed is not None and previewed not in self._offered[: self._most]
        forbidden = (
            h("p.ag-muted", f"Forbidden: {move}. ", button("Allow", "allow", number, cls="ag-link"))
            for number, move in enumerate(self._state.history.search.forbidden)
        )
        return join(
            self._heading() if self._offered else self._stopped(),
            h(
                "div.ag-scroll.ag-offers",
                unlisted and preview_box(self._state, can_forbid=False),
                (self._offer(number, move) for number, move in enumerate(self._offered[: self._most])),
                len(self._offered) > self._most and button("More moves", "more", _MORE_MOVES, cls="ag-link"),
                self._replay(),
                forbidden,
                data_reveal=repr((self.exploration.position, previewed)),
            ),
        )

    def _heading(self) -> Html:
        best = self._offered[0]
        focus = self._state.history.search.focus
        names = self._variables()
        chooser = select("Search next", names, position_of(names, focus), "focus", prompt="Variable…")
        exhausted = focus not in (None, best.variable) and f"No move helps {focus}. "
        return join(
            h("div.ag-heading", h("h4", f"Next moves for {best.variable}"), chooser),
            h("p.ag-muted", exhausted, lead_in(best)),
        )

    def _stopped(self) -> Html:
        search = self._state.history.search
        hint = ""
        if self.exploration.position:
            hint = "Step back to see the moves and their alternatives."
        elif not self.exploration.moves and search.method.is_narrow:
            hint = "Another method, such as Grow, may find more."
        return join(
            h("div.ag-heading", h("h4", "The search has stopped")),
            h("p", search.stop_reason, " ", h("span.ag-muted", hint)),
        )

    def _offer(self, number: int, move: Move) -> Html:
        headline, conditions = offered_move(self._model, move)
        change = score_change(move.gain or 0.0, score_label(self._state.history.search.origin))
        previewed = move == self.exploration.previewed
        card = button(
            [
                h("span.ag-headline", h("span", headline), change),
                h(
                    "span.ag-headline",
                    h("span", conditions),
                    not previewed and move_doubts(self._model, move),
                ),
            ],
            "preview",
            self.exploration.position,
            number,
            cls="ag-move",
            title=f"{move}. Click for a preview.",
            aria_pressed=pressed(previewed),
        )
        details = previewed and preview_details(self._state, can_forbid=True)
        return h("div.ag-offer", card, details, cls="ag-chosen" if previewed else None)

    def _replay(self) -> Html:
        ahead = self._state.history.ahead
        if not ahead or ahead[-1:] == self._offered[:1]:
            return Html()
        return h("p.ag-muted", f"A step forward repeats your move: {ahead[-1]}.")

    def _variables(self) -> tuple[str, ...]:
        return varying(self._model.levels, self._model.variables)[1:]

    def _on_preview(self, position: int, number: int) -> None:
        if position == self.exploration.position and number < len(self._offered):  # Or else it came late.
            move = self._offered[number]
            self.exploration.preview(None if move == self.exploration.previewed else move)

    def _on_more(self, number: int) -> None:
        self._most += number

    def _on_focus(self, number: int) -> None:
        self.exploration.focus(self._variables()[number] if number >= 0 else None)

    def _on_allow(self, number: int) -> None:
        forbidden = self._state.history.search.forbidden
        if number < len(forbidden):
            self.exploration.allow(forbidden[number])


class MovesView(MoveList):
    """The Explorer's pane of the next moves."""

    _css_class = "aldag-moves"

    def _draw(self) -> Html:
        try:
            return self._move_list()
        except AldagError as error:
            return h("p.ag-muted", f"There is nothing to step. {error}")
