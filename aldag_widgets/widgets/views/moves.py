"""The list of the next moves, to preview, apply or forbid."""

from __future__ import annotations

from ...common.errors import AldagError
from ...draw.html import Html, aria_state, h, join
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
    """The base of the views that list the next moves of a search.

    These are the Explorer's pane of moves, and the stepper, which lists them when it stands alone.
    """

    def _reset(self) -> None:
        self._offered: list[Move] = []  # The best next moves, as they were at the last drawing.
        self._n_listed = _FIRST_MOVES  # At most this many of them are shown.

    def _watched(self) -> object:
        history = self._state.history
        steering = history.begun and (list(history.begun.forbidden), history.begun.focus)
        return history.position, history.length, self.exploration.previewed, steering

    def _move_list(self) -> Html:
        """Return the best next moves, and after them those that the user has forbidden."""
        try:
            # One extra move is asked for, to tell whether there are more than those listed.
            self._offered = self.exploration.candidates(self._n_listed + 1)
        except Cancelled:
            self._offered = []
            return row("The next moves were not worked out.", button("Find them", "more", 0))
        listed = self._offered[: self._n_listed]
        previewed = self.exploration.previewed
        preview_is_unlisted = previewed is not None and previewed not in listed
        forbidden = (
            h("p.ag-muted", f"Forbidden: {move}. ", button("Allow", "allow", number, cls="ag-link"))
            for number, move in enumerate(self._state.history.search.forbidden)
        )
        heading = self._heading() if self._offered else self._stopped()
        offers = h(
            "div.ag-scroll.ag-offers",
            preview_box(self._state, can_forbid=False) if preview_is_unlisted else None,
            (self._offer(number, move) for number, move in enumerate(listed)),
            button("More moves", "more", _MORE_MOVES, cls="ag-link")
            if len(self._offered) > len(listed)
            else None,
            self._replay(),
            forbidden,
            data_reveal=repr((self.exploration.position, previewed)),
        )
        return join(heading, offers)

    def _heading(self) -> Html:
        """Return the heading of the moves, with the list that chooses the variable to search next."""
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
        """Return why the search has stopped, and what the user can try."""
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
        """Return a move's card. A click previews it, and the previewed move shows its details."""
        headline, conditions = offered_move(self._model, move)
        change = score_change(move.gain or 0.0, score_label(self._state.history.search.origin))
        previewed = move == self.exploration.previewed
        doubts = not previewed and move_doubts(self._model, move)
        first_line = h("span.ag-headline", h("span", headline), change)
        second_line = h("span.ag-headline", h("span", conditions), doubts)
        card = button(
            [first_line, second_line],
            "preview",
            self.exploration.position,
            number,
            cls="ag-move",
            title=f"{move}. Click for a preview.",
            aria_pressed=aria_state(previewed),
        )
        details = previewed and preview_details(self._state, can_forbid=True)
        return h("div.ag-offer", card, details, cls="ag-chosen" if previewed else None)

    def _replay(self) -> Html:
        """Return a remark if a step forward would repeat a move of the user's, and not make the best one."""
        ahead = self._state.history.ahead
        if not ahead or ahead[-1:] == self._offered[:1]:
            return Html()
        return h("p.ag-muted", f"A step forward repeats your move: {ahead[-1]}.")

    def _variables(self) -> tuple[str, ...]:
        """Return the variables that can have a move: those after the first that has several levels."""
        return varying(self._model.levels, self._model.variables)[1:]

    def _on_preview(self, position: int, number: int) -> None:
        """Preview the move at index `number` of the list. A second click closes the preview.

        `position` is the step of the search at which the list was drawn. A click on the list of another step
        has come too late, and is ignored.
        """
        if position == self.exploration.position and number < len(self._offered):
            move = self._offered[number]
            self.exploration.preview(None if move == self.exploration.previewed else move)

    def _on_more(self, number: int) -> None:
        """List `number` more moves."""
        self._n_listed += number

    def _on_focus(self, number: int) -> None:
        """Search next for the variable at position `number` of `_variables()`, or with -1 for any."""
        self.exploration.focus(self._variables()[number] if number >= 0 else None)

    def _on_allow(self, number: int) -> None:
        """Allow the move at position `number` among the forbidden ones."""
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
            return nothing_to_step(error)


def nothing_to_step(error: AldagError) -> Html:
    """Return what stands in place of the moves when a tree cannot be searched."""
    return h("p.ag-muted", f"There is nothing to step. {error}")
