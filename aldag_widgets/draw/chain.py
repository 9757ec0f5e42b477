"""The picture of a chain event graph, from left to right, with a layer for each variable.

A *position* is a vertex of the graph. A *bundle* is all the edges from one position to another, drawn as one
line. A *lane* is the horizontal strip that a bundle has to itself within a layer. The bundle's label stands
in the lane, and the line bends only after the label, so no label meets another label or a line.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from ..analysis.outcome import usual_event
from ..common.errors import TooLargeError
from ..common.text import counted, shorten
from ..model.chain import Bundle, Chain, Position
from ..model.positions import WAY_OUT
from ..model.rules import rule_words
from .graph import caption
from .html import clickable
from .scene import Group, Line, Point, Scene, Shape, Text, circle, s_curve, text_width
from .stages import BADGE_RADIUS, share_text, stage_badge, with_remarks
from .theme import LABEL_SIZE, SMALL_SIZE, stage_colour

MOST_DRAWN = 160  # A graph with more positions than this is refused. It is tuned.
KEY = "Widths show rows. Shares are observed, with 95% intervals."

# All in pixels, and tuned by eye.
_LEFT = 16.0
_RIGHT = 12
_TOP = 34
_BOTTOM = 2
_HEADINGS_HEIGHT = 16
_HEADING_GAP = 6
_LANE_HEIGHT = 26
_TALLEST_LANE = 65.0
_FAN = 30  # The bundles of a position part over this width, and then run level under their labels.
_GUTTER = 46  # After the labels, the bundles bend to the next layer over this width.
_LABEL_GAP = 4  # A bundle runs level for this much before and after its label.
_LABEL_RISE = 7
_WIDEST_EDGE = 11
_HALO_RADIUS = 13
_SINK_RADIUS = 7
_NO_ROWS_DASH = (2, 3)

# All in letters, and tuned by eye.
_LONGEST_NAME = 20
_LONGEST_EVENT = 36
_LONGEST_LABEL = 46

_MOST_CASES = 4  # The words for a position spell out this many cases of its rule.


def position_words(chain: Chain, position: Position) -> str:
    """Return a position's variable and stage, the contexts that lead to it, and its rows."""
    tree = chain.tree
    name = chain.variable(position)
    boxes, is_exact = chain.rule(position)
    where = rule_words(tree, boxes, _MOST_CASES)
    if where == "always":
        where = "all rows"
    elif not is_exact:
        where = f"for instance, {where}"
    rows = f" ({counted(chain.seen(position).sum(), 'row')})" if tree.fitted else ""
    return f"{name}, stage {tree.stagings[name].names[chain.stage(position)]}: {where}{rows}"


def _layer_of(position: Position) -> int:
    return position[0]


def _bend(start: Point, end: Point) -> list[Point]:
    """Return the points of a curve that leaves and arrives horizontally."""
    return [(x, y) for y, x in s_curve(start[::-1], end[::-1])]


class ChainPicture:
    """A chain event graph, laid out.

    `event` holds the codes of some levels of the last variable. If the tree has data, that variable's
    positions are labelled with the observed share of those levels, and sorted by it.
    """

    def __init__(self, chain: Chain, event: tuple[int, ...] | None = None) -> None:
        if len(chain.positions) > MOST_DRAWN:
            raise TooLargeError(
                f"The chain event graph has {len(chain.positions):,} positions, "
                f"and a picture takes {MOST_DRAWN}. {WAY_OUT}"
            )
        tree = chain.tree
        layers = range(len(chain.names))
        self._chain = chain
        self._last_layer = layers[-1]
        self._event = list(event or usual_event(tree, chain.names[-1])) if tree.fitted else []
        self._labels = {bundle: self._label(bundle) for bundle in chain.bundles}

        self._x = [_LEFT]  # There is one for each layer, and one for the sink.
        for layer in layers:
            self._x.append(self._x[-1] + _FAN + self._labels_width(layer) + _GUTTER)

        self._height = _LANE_HEIGHT * max(len(self._crossing(layer)) for layer in layers)
        self._y: dict[Position, float] = {chain.sink: _TOP + self._height / 2}
        self._lane_y: dict[tuple[Bundle, int], float] = {}  # The key is a bundle and a layer that it crosses.
        for layer in reversed(layers):
            self._place(layer)

    def _shows_shares(self, layer: int) -> bool:
        """Return whether a layer is labelled with the share of the event, rather than with levels."""
        return layer == self._last_layer and bool(self._event)

    def _heading(self, layer: int) -> str:
        name = self._chain.names[layer]
        if self._shows_shares(layer):
            return shorten(f"{name} is {self._chain.tree.level_words(name, self._event)}", _LONGEST_EVENT)
        return shorten(name, _LONGEST_NAME)

    def _label(self, bundle: Bundle) -> str:
        """Return the words above a bundle: its levels, or in the last layer the observed share."""
        chain = self._chain
        if self._shows_shares(_layer_of(bundle.source)):
            observed = chain.seen(bundle.source)
            if not observed.any():
                return "no rows"
            rows = observed.sum()
            return f"{share_text(observed[self._event].sum(), rows)} of {round(rows):,}"
        name = chain.variable(bundle.source)
        if len(bundle.codes) == len(chain.tree.levels[name]) > 1:
            return "any"
        return shorten(chain.tree.level_words(name, bundle.codes), _LONGEST_LABEL)

    def _labels_width(self, layer: int) -> float:
        """Return the width between a layer's fan and its gutter. The heading may reach over both."""
        labels = [label for bundle, label in self._labels.items() if _layer_of(bundle.source) == layer]
        widths = [text_width(label, SMALL_SIZE) for label in labels]
        heading_width = text_width(self._heading(layer), LABEL_SIZE) + _HEADING_GAP - _FAN - _GUTTER
        return max([*widths, heading_width])

    def _crossing(self, layer: int) -> list[Bundle]:
        """Return the bundles that leave a layer or pass through it."""
        return [
            bundle
            for bundle in self._chain.bundles
            if _layer_of(bundle.source) <= layer < _layer_of(bundle.target)
        ]

    def _next_y(self, bundle: Bundle, layer: int) -> float:
        """Return the y to which a bundle goes after a layer: that of its next lane, or of its target."""
        return self._lane_y.get((bundle, layer + 1)) or self._y[bundle.target]

    def _place(self, layer: int) -> None:
        """Give a y to the positions and lanes of a layer. The later layers must have been placed."""
        crossing = self._crossing(layer)
        leaving: dict[Position, list[Bundle]] = defaultdict(list)
        passing = []
        for bundle in crossing:
            if _layer_of(bundle.source) == layer:
                leaving[bundle.source].append(bundle)
            else:
                passing.append([bundle])
        # The bundles of one position stay together, and a passing bundle is a group by itself.
        groups = sorted([*leaving.values(), *passing], key=lambda group: self._rank(group, layer))

        step = min(self._height / len(crossing), _TALLEST_LANE)
        y = _TOP + (self._height - step * (len(crossing) - 1)) / 2
        for group in groups:
            source = group[0].source
            if _layer_of(source) == layer:
                self._y[source] = y + step * (len(group) - 1) / 2
            for bundle in sorted(group, key=lambda bundle: self._next_y(bundle, layer)):
                self._lane_y[bundle, layer] = y
                y += step

    def _rank(self, group: list[Bundle], layer: int) -> float:
        """Return the key that sorts the groups of a layer from the top down.

        In a layer that shows shares, the highest share comes first. In the others, groups follow the height
        that their bundles lead to.
        """
        if not self._shows_shares(layer):
            return sum(self._next_y(bundle, layer) for bundle in group) / len(group)
        source = group[0].source
        observed = self._chain.seen(source)
        if _layer_of(source) == layer and observed.any():
            return -float(observed[self._event].sum() / observed.sum())
        return 1.0  # What has no share comes last.

    def _route(self, bundle: Bundle) -> list[Point]:
        """Return the points of a bundle, from its source along each of its lanes to its target."""
        first = _layer_of(bundle.source)
        source = (self._x[first], self._y[bundle.source])
        lane_start = (self._x[first] + _FAN - _LABEL_GAP, self._lane_y[bundle, first])
        points = _bend(source, lane_start)
        for layer in range(first, _layer_of(bundle.target)):
            next_x = self._x[layer + 1]
            lane_end = (next_x - _GUTTER + _LABEL_GAP, self._lane_y[bundle, layer])
            points += _bend(lane_end, (next_x, self._next_y(bundle, layer)))
        return points

    def _edge(self, bundle: Bundle, colour: str, label_colour: str) -> tuple[Shape, Shape]:
        """Return a bundle's line, whose width shows its rows, and its label."""
        tree = self._chain.tree
        name = self._chain.variable(bundle.source)
        rows = self._chain.flow(bundle)
        width = 1 + (_WIDEST_EDGE - 1) * rows / (tree.n or 1)
        dash = _NO_ROWS_DASH if tree.fitted and not rows else ()
        line = Line(self._route(bundle), colour, width=width, dash=dash)
        title = f"{name} is {tree.level_words(name, bundle.codes)}"
        if tree.fitted:
            title += f": {counted(rows, 'row')}"

        layer = _layer_of(bundle.source)
        label_y = self._lane_y[bundle, layer] - width / 2 - _LABEL_RISE
        label = Text(
            self._x[layer] + _FAN, label_y, self._labels[bundle], size=SMALL_SIZE, colour=label_colour
        )
        return Group([line], title), label

    def _edges(self, scenario: Mapping[str, tuple[int, ...]] | None) -> list[Shape]:
        """Return all lines, and then all labels. Those that a scenario rules out are pale and lie below."""
        bundles = self._chain.bundles
        if scenario:
            remaining = self._chain.remaining(scenario)
            edges = [self._edge(bundle, "faint", "muted") for bundle in bundles if bundle not in remaining]
            edges += [self._edge(bundle, "partial", "ink") for bundle in bundles if bundle in remaining]
        else:
            edges = [self._edge(bundle, "muted", "ink") for bundle in bundles]
        return [line for line, _ in edges] + [label for _, label in edges]

    def _vertex(self, position: Position, live: bool, is_marked: bool) -> Shape:
        """Return a position's badge, with a halo if it is marked."""
        chain = self._chain
        x = self._x[_layer_of(position)]
        y = self._y[position]
        staging = chain.tree.stagings[chain.variable(position)]
        stage = chain.stage(position)
        name = ""
        title = staging.variable
        # A dependence subtree stages its last variable alone.
        if chain.tree.whole is None or _layer_of(position) == self._last_layer:
            name = str(staging.names[stage])
            title += f", stage {name}"
        shapes = stage_badge(x, y, name, stage_colour(staging, stage))
        if is_marked:
            shapes.insert(0, circle(x, y, radius=_HALO_RADIUS, fill="accent"))
        return Group(shapes, title, clickable("position", *position, live=live))

    def parts(
        self,
        live: bool = False,
        marked: Position | None = None,
        scenario: Mapping[str, tuple[int, ...]] | None = None,
    ) -> tuple[Scene, Scene]:
        """Return the headings and the graph apart, so that a view can keep the headings in sight.

        If the picture is `live`, a click on a position sends the action "position". The `marked` position has
        a halo. `scenario` gives the codes of the levels that the what-if view has fixed, and the paths that
        disagree with it are pale.
        """
        chain = self._chain
        headings = [
            Text(x - BADGE_RADIUS, _HEADINGS_HEIGHT / 2, self._heading(layer), size=LABEL_SIZE, bold=True)
            for layer, x in enumerate(self._x[:-1])
        ]
        shapes = self._edges(scenario)
        shapes += [self._vertex(position, live, position == marked) for position in chain.positions]
        sink = circle(self._x[-1], self._y[chain.sink], radius=_SINK_RADIUS, fill="ink")
        shapes.append(Group([sink], "The end"))

        width = self._x[-1] + _RIGHT
        height = _TOP + self._height + _BOTTOM
        body = Scene(width, height, shapes, description="Chain event graph", top=_HEADINGS_HEIGHT)
        return Scene(width, _HEADINGS_HEIGHT, headings), body

    def scene(self, verdicts: bool = True) -> Scene:
        """Return the whole picture, with a key and, if wanted, the verdicts."""
        tree = self._chain.tree
        remarks = [KEY] if tree.fitted else []
        if verdicts:
            remarks += caption(tree, self._x[-1])
        return with_remarks(*self.parts(), remarks)
