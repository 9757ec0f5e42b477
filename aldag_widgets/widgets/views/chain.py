"""The chain event graph, which the tree and subtree views can show in place of a tree."""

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

_LEAST_SCALE = 0.8  # A picture shrinks to this share of its width before it scrolls sideways. It is tuned.


def under_headings(headings: Scene, body: Scene) -> Html:
    """Return a picture whose headings stay in sight while its body scrolls."""
    sticky = h("div.ag-sticky", to_svg(headings, live=True))
    style = f"min-width:{_LEAST_SCALE * headings.width:.0f}px"
    return h("div", sticky, to_svg(body, live=True), style=style)


class ChainForm:
    """A mixin that draws a chain event graph, and answers the clicks in it."""

    _state: State
    _empty_paths = False  # Whether the paths that no row takes are drawn.
    _position: Position | None = None  # The vertex of the graph that the user has clicked.
    # A position has a meaning in one graph only, so these tell whether the graph is still the same.
    _shown_chain: object = None
    _clicked_chain: object = None

    def _chain(self, tree: Model) -> Html:
        """Return the chain event graph of a tree, with the clicked position and the scenario marked."""
        self._shown_chain = tuple(tree.stagings.values()), self._empty_paths
        switch = checkbox("Paths without rows", self._empty_paths, "empty_paths") if tree.fitted else None
        try:
            chain = Chain(tree, self._empty_paths)
            picture = ChainPicture(chain, self._state.event_of(tree.variables[-1]))
        except TooLargeError as error:
            return join(row(switch), h("p.ag-muted", str(error)))
        scenario = {name: level for name, level in self._state.scenario.fixed.items() if name in tree.levels}
        marked = self._position if self._clicked_chain == self._shown_chain else None
        headings, body = picture.parts(
            live=True, marked=marked, scenario=context_ranges(tree.levels, scenario)
        )
        remark = h("span.ag-muted", f"Paths where {condition(scenario)} are blue.") if scenario else None
        hint = position_words(chain, marked) if marked else "Click a position for who gets there."
        return join(
            row(switch, remark),
            h("p.ag-hint", hint),
            h("div.ag-scroll.ag-tree", under_headings(headings, body), tabindex=0),
            h("div.ag-key", "A number is a stage. ", KEY if tree.fitted else None),
        )

    def _on_empty_paths(self, wanted: bool) -> None:
        self._empty_paths = wanted

    def _on_position(self, depth: int, number: int) -> None:
        """Mark the clicked position, which is vertex `number` in the layer of the variable at `depth`."""
        self._position = depth, number
        self._clicked_chain = self._shown_chain
