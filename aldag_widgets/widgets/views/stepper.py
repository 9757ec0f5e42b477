"""Step a search forwards and back, and steer it."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...analysis.check.audit import audit
from ...analysis.check.moves import objection
from ...common.errors import AldagError
from ...draw.curve import curve_scene
from ...draw.html import Html, action, h, join, pressed
from ...draw.scene import to_svg
from ...draw.verdicts import verdict_text
from ...model.construct import varying
from ...model.origin import score_label
from ...search.moves import Move
from ..base.controls import METHOD_NAMES, button, icon, icon_button, position_of, row, select
from ..base.panel import Source, View
from ..base.worker import Cancelled
from .preview import PreviewActions, joined_stages, preview_box, score_change

_MOVES, _TICK_MS = 4, 600


class CSBHCStepper(PreviewActions, View):
    """The controls, score curve and next moves of a search. It runs every method."""

    _css_class = "aldag-stepper"

    def __init__(self, source: Source, *, _folding: bool = False, **kwargs: Any) -> None:
        self._folding = _folding  # one line, with the next moves behind a button
        super().__init__(source, **kwargs)

    def _reset(self) -> None:
        history = self._state.history
        self._unfolded = not self._folding or (
            history.begun is not None and not history.length and not history.search.done
        )
        self._playing = False
        self._offered: list[Move] = []
        self._shown = _MOVES

    @property
    def playing(self) -> bool:
        """Whether it steps by itself. The browser keeps the time, so it plays only while it is on screen."""
        return self._playing

    @playing.setter
    def playing(self, playing: bool) -> None:
        self._playing = bool(playing)
        self._redraw()

    def _watched(self) -> object:
        history, search = self._state.history, self._state.history.begun
        return history.length, self.exploration.previewed, search and (list(search.forbidden), search.focus)

    def _draw(self) -> Html:
        exploration = self.exploration
        try:
            search = self._state.history.search
        except AldagError as error:
            return h("p.ag-muted", f"There is nothing to step. {error}")
        position, length = exploration.position, self._state.history.length
        name = score_label(search.origin)
        try:
            unfolded = self._unfolded or exploration.previewed is not None
            self._offered = exploration.candidates(self._shown + 1) if unfolded or position == length else []
            at_end, following = (
                position == length and not self._offered,
                self._following(name) if unfolded else Html(),
            )
        except Cancelled:
            self._offered, self._playing, at_end = [], False, False
            following = row("The next moves were not worked out.", button("Find them", "more", 0))
        self._playing &= not at_end
        step = h(
            "input",
            type="number",
            min=0,
            max=length,
            value=position,
            aria_label="Step",
            data_change=action("go"),
        )
        play = "pause" if self._playing else "play"
        controls = h(
            "div",
            row(
                icon_button(icon("first"), "First step", "go", 0, disabled=not position),
                icon_button(icon("back"), "Step back", "back", disabled=not position),
                button(
                    join(icon(play), " ", play.capitalize()),
                    "play",
                    not self._playing,
                    disabled=at_end and not length,
                    cls="ag-play",
                ),
                icon_button(icon("forward"), "Step forward", "forward", disabled=at_end),
                icon_button(icon("last"), "Last step", "last", disabled=at_end),
            ),
            row(
                h("label", "Step ", step, f" of {length:,}"),
                select(
                    "Search method", METHOD_NAMES.values(), list(METHOD_NAMES).index(search.method), "method"
                ),
                h("span.ag-score", f"{name} {search.score:,.2f}"),
            ),
        )
        last = search.history[-1] if position else None
        start = f"At the start. Each move lowers the {name}; lower is better."
        said = self._last_move(last, name) if last else search.stop_reason if at_end else start
        curve = length > 0 and to_svg(
            curve_scene(exploration.scores, position, name, self._folding), live=True
        )
        unfold = self._folding and button("Next moves", "unfold", aria_expanded=pressed(self._unfolded))
        below = join(
            following,
            exploration.previewed in self._offered and preview_box(self._state, can_forbid=True),
            [
                row(f"Forbidden: {move}.", button("Allow", "allow", i))
                for i, move in enumerate(search.forbidden)
            ],
        )
        return join(
            h("div.ag-transport", controls, h("div.ag-curve", curve), h("p.ag-last", said), unfold),
            h("div.ag-following", below),
            self._playing and h("span", hidden=True, data_tick=action("tick", position), data_delay=_TICK_MS),
        )

    def _last_move(self, move: Move, name: str) -> Html:
        against = objection(self._state.history.search.before_last, move, self._model)
        said = f"the search assumed that {move}. " if against else f"{move}. "
        return join(
            h("b", "Last move: "),
            said,
            score_change(move.gain or 0.0, name),
            against and join(" ", verdict_text(against)),
        )

    def _following(self, name: str) -> Html:
        exploration, search = self.exploration, self.exploration.search
        ahead = self._state.history.ahead[-1] if self._state.history.ahead else None
        replay = (
            ahead
            and [ahead] != self._offered[:1]
            and h("p", h("b", "Forward repeats your move: "), f"{ahead}.")
        )
        if not self._offered:
            hint = " Step back to see the moves and their alternatives." if exploration.position else ""
            if not exploration.moves and search.method == "csbhc":
                hint = " Another method, such as Grow, may find more."
            return join(
                replay,
                h(
                    "p",
                    h("b", "The search has stopped. "),
                    search.stop_reason,
                    h("span.ag-muted", hint),
                ),
            )
        names = self._variables()
        chooser = select("Search next", names, position_of(names, search.focus), "focus", prompt="in order")
        moves = [
            button(
                [
                    h("span", str(move)),
                    joined_stages(self._model, move),
                    score_change(move.gain or 0.0, name),
                ],
                "preview",
                exploration.position,
                number,
                cls="ag-move",
                aria_pressed=pressed(move == exploration.previewed),
            )
            for number, move in enumerate(self._offered[: self._shown])
        ]
        done = search.focus not in (None, self._offered[0].variable) and h(
            "span.ag-muted", f"No move helps {search.focus}."
        )
        more = len(self._offered) > self._shown and button("More moves", "more", 2 * _MOVES)
        title = join(
            h("b", f"Next moves for {self._offered[0].variable}"), ", best first. Select one to preview it."
        )
        return join(
            replay,
            row(h("span.ag-grow", title), done, more, h("label", "Search next: ", chooser)),
            h("div.ag-moves", moves),
        )

    def _variables(self) -> tuple[str, ...]:
        return varying(self._model.levels, self._model.variables)[1:]

    def _on_go(self, position: int | None) -> None:
        self._playing = False
        if position is not None:
            self.exploration.go_to(min(max(round(position), 0), self._state.history.length))

    def _on_back(self) -> None:
        self._playing = False
        self.exploration.undo()
        before = self._state.history.search.before_last
        self._worker.in_a_moment(lambda: audit(before).failures)

    def _on_forward(self) -> None:
        self.exploration.step()
        # Checking a tree takes most of a step, and the next click is likely to be the same.
        if ahead := self._state.history.ahead:
            following = partial(self._state.history.search.after, ahead[-1], self._model)
            self._worker.in_a_moment(lambda: audit(following()).failures)

    def _on_last(self) -> None:
        self._playing = False
        self.exploration.run()

    def _on_play(self, playing: bool) -> None:
        exploration = self.exploration
        self._playing = playing
        if playing and not self._state.history.ahead and exploration.search.done:
            exploration.go_to(0)

    def _on_tick(self, position: int) -> None:
        if self._playing and position == self.exploration.position:  # a late or doubled tick does nothing
            self._on_forward()

    def _on_preview(self, position: int, number: int) -> None:
        self._playing = False
        if position == self.exploration.position and number < len(self._offered):
            move = self._offered[number]
            self.exploration.preview(None if move == self.exploration.previewed else move)

    def _on_method(self, number: int) -> None:
        self.exploration.switch(list(METHOD_NAMES)[number])

    def _on_unfold(self) -> None:
        self._unfolded = not self._unfolded

    def _on_more(self, number: int) -> None:
        self._shown += number

    def _on_focus(self, number: int) -> None:
        self.exploration.focus(self._variables()[number] if number >= 0 else None)

    def _on_allow(self, number: int) -> None:
        for move in self.exploration.search.forbidden[number : number + 1]:
            self.exploration.allow(move)
