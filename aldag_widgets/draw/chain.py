"""A chain event graph, from left to right.

Each bundle leaves its position on a line of its own, where its label stands, and bends only after that.
So no label meets another, or an edge.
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
from .html import action
from .scene import Box, Group, Line, Point, Scene, Shape, Text, s_curve, text_width
from .stages import share_text, stage_badge, with_remarks
from .theme import stage_colour

MOST_DRAWN = 160
KEY = "Widths show rows. Shares are observed, with 95% intervals."
_LINE, _FAN, _GUTTER, _TOP, _WIDEST = 26, 30, 46, 34, 11


def position_words(chain: Chain, position: Position) -> str:
    (boxes, exact), tree, name = chain.rule(position), chain.tree, chain.variable(position)
    words = rule_words(tree, boxes, 4)
    where = "all rows" if words == "always" else words if exact else f"for instance, {words}"
    rows = f" ({counted(chain.seen(position).sum(), 'row')})" if tree.fitted else ""
    return f"{name}, stage {tree.stagings[name].names[chain.stage(position)]}: {where}{rows}"


def _bend(start: Point, end: Point) -> list[Point]:
    return [(x, y) for y, x in s_curve(start[::-1], end[::-1])]


class ChainPicture:
    """`event` is the levels of the last variable by whose share its positions are sorted."""

    def __init__(self, chain: Chain, event: tuple[int, ...] | None = None) -> None:
        if len(chain.positions) > MOST_DRAWN:
            raise TooLargeError(
                f"The chain event graph has {len(chain.positions):,} positions, "
                f"and a picture takes {MOST_DRAWN}. {WAY_OUT}"
            )
        self._chain, tree = chain, chain.tree
        self._last = len(chain.names) - 1
        self._event = list(event or usual_event(tree, chain.names[-1])) if tree.fitted else []
        self._out: dict[Position, list[Bundle]] = defaultdict(list)
        for bundle in chain.bundles:
            self._out[bundle.source].append(bundle)
        self._labels = {bundle: self._label(bundle) for bundle in chain.bundles}
        self._x = [16.0]
        for at in range(len(chain.names)):
            widths = [text_width(text, 10) for bundle, text in self._labels.items() if bundle.source[0] == at]
            label = max([*widths, text_width(self._heading(at), 11) + 6 - _FAN - _GUTTER])
            self._x.append(self._x[-1] + _FAN + label + _GUTTER)
        self._y: dict[Position, float] = {}
        self._lanes: dict[tuple[Bundle, int], float] = {}  # in each layer that a bundle leaves or passes
        self._height = _LINE * max(len(self._crossing(at)) for at in range(len(chain.names)))
        self._y[chain.sink] = _TOP + self._height / 2
        for at in reversed(range(len(chain.names))):
            self._place(at)

    def _heading(self, at: int) -> str:
        name = self._chain.names[at]
        shown = (
            f" is {self._chain.tree.level_words(name, self._event)}"
            if at == self._last and self._event
            else ""
        )
        return shorten(name + shown, 36 if shown else 20)

    def _label(self, bundle: Bundle) -> str:
        chain = self._chain
        if bundle.source[0] == self._last and self._event:
            seen = chain.seen(bundle.source)
            return (
                f"{share_text(seen[self._event].sum(), seen.sum())} of {round(seen.sum()):,}"
                if seen.any()
                else "no rows"
            )
        name = chain.variable(bundle.source)
        whole = len(bundle.codes) == len(chain.tree.levels[name]) > 1
        return "any" if whole else shorten(chain.tree.level_words(name, bundle.codes), 46)

    def _crossing(self, at: int) -> list[Bundle]:
        return [bundle for bundle in self._chain.bundles if bundle.source[0] <= at < bundle.target[0]]

    def _next_y(self, bundle: Bundle, at: int) -> float:
        return self._lanes.get((bundle, at + 1)) or self._y[bundle.target]

    def _place(self, at: int) -> None:
        """The last layer by its shares, and each other one by where its bundles go."""
        crossing, chain = self._crossing(at), self._chain
        sources = dict.fromkeys(bundle.source for bundle in crossing if bundle.source[0] == at)
        groups = [*(self._out[source] for source in sources), *([b] for b in crossing if b.source[0] < at)]

        def rank(group: list[Bundle]) -> float:
            if at < self._last or not self._event:
                return sum(self._next_y(bundle, at) for bundle in group) / len(group)
            seen = chain.seen(group[0].source)
            return (
                -float(seen[self._event].sum() / seen.sum())
                if group[0].source[0] == at and seen.any()
                else 1.0
            )

        step = min(self._height / len(crossing), 2.5 * _LINE)
        y = _TOP + (self._height - step * (len(crossing) - 1)) / 2
        for group in sorted(groups, key=rank):
            if group[0].source[0] == at:
                self._y[group[0].source] = y + step * (len(group) - 1) / 2
            for bundle in sorted(group, key=lambda bundle: self._next_y(bundle, at)):
                self._lanes[bundle, at], y = y, y + step

    def _edge(self, bundle: Bundle, lit: bool | None) -> tuple[Shape, Shape]:
        chain, first = self._chain, bundle.source[0]
        points = _bend(
            (self._x[first], self._y[bundle.source]), (self._x[first] + _FAN - 4, self._lanes[bundle, first])
        )
        for at in range(first, bundle.target[0]):
            points += _bend(
                (self._x[at + 1] - _GUTTER + 4, self._lanes[bundle, at]),
                (self._x[at + 1], self._next_y(bundle, at)),
            )
        flow, name = chain.flow(bundle), chain.variable(bundle.source)
        width = 1 + (_WIDEST - 1) * flow / (chain.tree.n or 1)
        colour = "muted" if lit is None else "partial" if lit else "faint"
        title = (
            f"{name} is {chain.tree.level_words(name, bundle.codes)}"
            + f": {counted(flow, 'row')}" * chain.tree.fitted
        )
        label = Text(
            self._x[first] + _FAN,
            self._lanes[bundle, first] - width / 2 - 7,
            self._labels[bundle],
            10,
            "muted" if lit is False else "ink",
        )
        return Group(
            [Line(points, colour, width, (2, 3) if chain.tree.fitted and not flow else ())], title
        ), label

    def _vertex(self, position: Position, live: bool, marked: bool) -> Shape:
        chain, (x, y) = self._chain, (self._x[position[0]], self._y[position])
        staging, stage = chain.tree.stagings[chain.variable(position)], chain.stage(position)
        named = (
            chain.tree.whole is None or position[0] == self._last
        )  # a subtree stages its last variable alone
        shapes = stage_badge(x, y, str(staging.names[stage]) if named else "", stage_colour(staging, stage))
        title = f"{staging.variable}, stage {staging.names[stage]}" if named else staging.variable
        click = {"data_act": action("position", *position), "role": "button", "tabindex": 0} if live else None
        return Group(
            [Box(x - 13, y - 13, 26, 26, "accent", None, 13), *shapes] if marked else shapes, title, click
        )

    def parts(
        self,
        live: bool = False,
        marked: Position | None = None,
        scenario: Mapping[str, tuple[int, ...]] | None = None,
    ) -> tuple[Scene, Scene]:
        """The headings and the graph apart, so that a view can keep the headings in sight."""
        chain, width = self._chain, self._x[-1] + 12
        lit = chain.remaining(scenario) if scenario else None
        heads: list[Shape] = [
            Text(x - 9, 8, self._heading(at), 11, bold=True) for at, x in enumerate(self._x[:-1])
        ]
        bundles = sorted(chain.bundles, key=lambda bundle: bool(lit and bundle in lit))
        edges = [self._edge(bundle, None if lit is None else bundle in lit) for bundle in bundles]
        shapes = [*(line for line, _ in edges), *(label for _, label in edges)]
        shapes += [self._vertex(position, live, position == marked) for position in chain.positions]
        shapes.append(
            Group([Box(self._x[-1] - 7, self._y[chain.sink] - 7, 14, 14, "ink", None, 7)], "The end")
        )
        return Scene(width, 16, heads), Scene(width, _TOP + self._height + 2, shapes, "Chain event graph", 16)

    def scene(self, verdicts: bool = True) -> Scene:
        tree = self._chain.tree
        remarks = [KEY * tree.fitted, *(caption(tree, self._x[-1]) if verdicts else ())]
        return with_remarks(*self.parts(), remarks)
