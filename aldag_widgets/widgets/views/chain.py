"""The chain event graph, as a second form of the tree and subtree views."""

from __future__ import annotations

from ...common.errors import TooLargeError
from ...common.text import condition
from ...data.levels import context_ranges
from ...draw.chain import KEY, ChainPicture, position_words
from ...draw.html import Html, h, join
from ...draw.scene import Scene, to_svg
from ...exploration.state import State
from ...model.chain import Chain, Position
from ...model.record import Model
from ..base.controls import checkbox, row


def under_headings(headings: Scene, body: Scene) -> Html:
    """The headings stay in sight. It shrinks a little before it scrolls sideways."""
    top, rest = (to_svg(part, live=True) for part in (headings, body))
    return h("div", h("div.ag-sticky", top), rest, style=f"min-width:{0.8 * headings.width:.0f}px")


class ChainForm:
    _state: State
    _empty_paths = False
    _position: tuple[object, Position | None] = None, None  # it belongs to one graph

    def _chain(self, tree: Model) -> Html:
        self._shown_chain = tuple(tree.stagings.values()), self._empty_paths
        switch = tree.fitted and checkbox("Paths without rows", self._empty_paths, "empty_paths")
        try:
            chain = Chain(tree, self._empty_paths)
            picture = ChainPicture(chain, self._state.event_of(tree.variables[-1]))
        except TooLargeError as error:
            return join(row(switch), h("p.ag-muted", str(error)))
        scenario = {k: v for k, v in self._state.scenario.fixed.items() if k in tree.levels}
        marked = self._position[1] if self._position[0] == self._shown_chain else None
        parts = picture.parts(True, marked, context_ranges(tree.levels, scenario))
        return join(
            row(
                switch, bool(scenario) and h("span.ag-muted", f"Paths where {condition(scenario)} are blue.")
            ),
            h(
                "p.ag-hint",
                position_words(chain, marked) if marked else "Click a position for who gets there.",
            ),
            h("div.ag-scroll.ag-tree", under_headings(*parts), tabindex=0),
            h("div.ag-key", "A number is a stage. ", tree.fitted and KEY),
        )

    def _on_empty_paths(self, wanted: bool) -> None:
        self._empty_paths = wanted

    def _on_position(self, at: int, number: int) -> None:
        self._position = self._shown_chain, (at, number)
