"""The view that steps a search forwards and back, and lets the user steer it."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...analysis.check.moves import objection
from ...analysis.check.tree_check import check_of
from ...common.errors import AldagError
from ...draw.curve import curve_scene
from ...draw.html import Html, action, aria_state, h, join
from ...draw.moves import made_move
from ...draw.scene import to_svg
from ...draw.verdicts import badge
from ...exploration.selection import Step
from ...search.methods import score_label
from ...search.moves import Move
from ..base.arrangement import Arrangement
from ..base.controls import METHOD_NAMES, button, disclosure, icon, icon_button, quiet_select
from ..base.panel import Source
from ..base.worker import Cancelled
from .moves import MoveList, nothing_to_step
from .preview import score_change

_TICK_MS = 900  # Play waits this long between steps: the highlight lasts 700 ms.


class CSBHCStepper(MoveList):
    """The controls, score curve and next moves of a search.

    Despite its name, it steps every search method, and not only CSBHC.
    """

    _css_class = "aldag-stepper"

    def __init__(self, source: Source, *, _arrangement: Arrangement | None = None, **kwargs: Any) -> None:
        # Only an Explorer gives an arrangement. There the stepper is one line, and the moves have a pane.
        self._arrangement = _arrangement
        super().__init__(source, **kwargs)

    def _reset(self) -> None:
        super()._reset()
        in_explorer = self._arrangement is not None
        # For a model that was grown for a target, the controls are hidden until the user asks for them.
        self._folded = in_explorer and self._state.explains and self._state.history.has_moved
        self._playing = False

    def _moves_open(self) -> bool:
        return self._arrangement is not None and self._arrangement.moves_open

    def _is_folded(self) -> bool:
        """Return whether the controls are folded away, as for a grown model until the user steps."""
        in_use = self._playing or self._state.history.ahead or self._moves_open()
        return self._folded and not in_use

    @property
    def playing(self) -> bool:
        """Whether the search steps by itself.

        The browser keeps the time, so the stepper plays only while it is displayed.
        """
        return self._playing

    @playing.setter
    def playing(self, playing: bool) -> None:
        self._playing = bool(playing)
        self._redraw()

    def _watched(self) -> object:
        if self._is_folded():
            return "folded"
        selection = self._state.selection
        return super()._watched(), selection.step, selection.step and selection.by_user, self._moves_open()

    def _draw(self) -> Html:
        """Return the bar of controls and, outside an Explorer, the list of the next moves."""
        if self._is_folded():
            unfold = disclosure("Step through the search that grew this model", False, "unfold")
            return h("div.ag-transport", unfold, h("span.ag-last"), self._moves_button())
        try:
            search = self._state.history.search
        except AldagError as error:
            return nothing_to_step(error)
        score_name = score_label(search.origin)
        at_end = self._at_end()
        if at_end or self.exploration.previewed:
            self._playing = False
        alone = self._arrangement is None
        bar = h(
            "div.ag-transport",
            self._buttons(at_end),
            self._position_box(),
            h("div.ag-curve", self._curve(score_name)),
            h("span.ag-score", f"{score_name} {search.score:,.2f}") if alone else None,
            h("div.ag-last", self._latest_step(score_name, at_end)),
            self._moves_button(),
        )
        return join(bar, self._move_list() if alone else None, self._timer() if self._playing else None)

    def _curve(self, score_name: str) -> Html:
        scores = self.exploration.scores
        if len(scores) < 2:
            return Html()
        scene = curve_scene(
            scores, self.exploration.position, score_name, small=self._arrangement is not None
        )
        return to_svg(scene, live=True)

    def _timer(self) -> Html:
        """Return the hidden element that has the browser ask for the next step after a while."""
        return h(
            "span", hidden=True, data_tick=action("tick", self.exploration.position), data_delay=_TICK_MS
        )

    def _at_end(self) -> bool:
        """Return whether no step is left.

        Finding out can take long. If the user cancels that, playing stops and the answer is False.
        """
        try:
            return not self._state.history.ahead and not self.exploration.candidates(1)
        except Cancelled:
            self._playing = False
            return False

    def _buttons(self, at_end: bool) -> Html:
        at_start = not self.exploration.position
        play = "pause" if self._playing else "play"
        return h(
            "span.ag-buttons",
            icon_button(icon("first"), "First step", "go", 0, disabled=at_start),
            icon_button(icon("back"), "Step back", "back", disabled=at_start),
            button(play.capitalize(), "play", not self._playing, disabled=at_start and at_end, cls="ag-play"),
            icon_button(icon("forward"), "Step forward", "forward", disabled=at_end),
            icon_button(icon("last"), "Last step", "last", disabled=at_end),
        )

    def _position_box(self) -> Html:
        """Return the list of methods, and the field with the number of the step."""
        history = self._state.history
        method = list(METHOD_NAMES).index(history.search.method.name)
        box = h(
            "input",
            type="number",
            min=0,
            max=history.length,
            value=history.position,
            aria_label="Step",
            data_change=action("go"),
        )
        chooser = quiet_select("Search method", METHOD_NAMES.values(), method, "method")
        return h("span.ag-position", chooser, h("label", "step ", box, f" of {history.length:,}"))

    def _moves_button(self) -> Html:
        if self._arrangement is None:
            return Html()
        return button("Next moves", "moves", cls="ag-toggle", aria_expanded=aria_state(self._moves_open()))

    def _step_shown(self) -> Step | None:
        """Return the step that the user has just taken, or failing that the move that led to this tree."""
        if step := self._state.selection.step:
            return step
        move = self._last_move()
        return None if move is None else Step(move, taken_back=False)

    def _last_move(self) -> Move | None:
        made = self._state.history.search.history
        return made[-1] if made else None

    def _latest_step(self, score_name: str, at_end: bool) -> Html:
        """Return the latest step in words, as a button that brings it into view."""
        search = self._state.history.search
        step = self._step_shown()
        if step is None:
            words = search.stop_reason if at_end else f"At the start. Each move lowers the {score_name}."
            return h("span.ag-muted", words)
        move = made_move(self._model, step.move)
        parts: list[str]
        if step.taken_back:
            parts = [h("span.ag-muted", "Took back: "), move]
        else:
            parts = [move, " ", score_change(step.move.gain or 0.0, score_name)]
            if verdict := objection(search.before_last, step.move, self._model):
                parts += [" ", badge(verdict.word, title=verdict.detail)]
        selection = self._state.selection
        if selection.step is not None and selection.by_user:
            parts.append(h("span.ag-offer-link", " Show"))
        return button(parts, "reveal", title=f"{step.move}. Click to see it.")

    def _follow(self, move: Move | None, taken_back: bool = False) -> None:
        """Bring a step's column and edge into view, unless the user is looking at their own choice."""
        if move is None:
            return
        selection = self._state.selection
        selection.note_step(move, taken_back)
        if not selection.by_user and (self._arrangement is None or self._arrangement.follows_steps):
            selection.show_move(self._model, move)

    def _on_reveal(self) -> None:
        """Select what the latest step has changed, so that the other views show it."""
        if step := self._step_shown():
            self._state.selection.note_step(*step)
            self._state.selection.show_move(self._model, step.move)

    def _on_go(self, position: int | None) -> None:
        """Go to a step of the search. `position` is None if the user has emptied the field."""
        self._playing = False
        if position is not None:
            self.exploration.go_to(min(max(round(position), 0), self._state.history.length))
            self._follow(self._last_move())

    def _on_back(self) -> None:
        self._playing = False
        self._follow(self.exploration.undo(), taken_back=True)
        before = self._state.history.search.before_last
        self._worker.in_a_moment(lambda: check_of(before).failures)

    def _on_forward(self) -> None:
        self._follow(self.exploration.step())
        # Checking a tree takes most of a step, and the next click is likely to be the same.
        if ahead := self._state.history.ahead:
            following = partial(self._state.history.search.after, ahead[-1], self._model)
            self._worker.in_a_moment(lambda: check_of(following()).failures)

    def _on_last(self) -> None:
        self._playing = False
        self.exploration.run()
        self._follow(self._last_move())

    def _on_play(self, playing: bool) -> None:
        self._playing = playing
        self._folded = False
        if not playing:
            return
        self.exploration.preview(None)
        if self._at_end():
            self.exploration.go_to(0)

    def _on_tick(self, position: int) -> None:
        """Take the next step while playing. `position` is the step at which the browser's timer was set."""
        if self._playing and position == self.exploration.position:  # A late or doubled tick does nothing.
            self._on_forward()

    def _on_method(self, number: int) -> None:
        """Learn again with the method at position `number` of `METHOD_NAMES`."""
        self.exploration.switch(list(METHOD_NAMES)[number])

    def _on_unfold(self) -> None:
        self._folded = False

    def _on_moves(self) -> None:
        self._folded = False
        if self._arrangement is not None:
            self._arrangement.toggle_moves()
            self.exploration.preview(None)
