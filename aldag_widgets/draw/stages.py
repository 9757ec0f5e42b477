"""How a stage is shown, wherever it appears: its chip, its bar, its tooltip, and what was seen beside it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate
from statistics import NormalDist

import numpy as np

from ..analysis.check.audit import telling_event
from ..analysis.outcome import usual_event
from ..common.arrays import Floats
from ..common.text import counted, percent, shorten
from ..data.levels import is_gap_label
from ..model import scores
from ..model.record import Model
from .html import Html, h, join
from .scene import Box, Line, Scene, Shape, Text, text_width, to_svg
from .theme import LEVEL_COLOURS, ON_STAGE, OTHER_LEVELS, SEQUENTIAL_COLOURS, stage_colour

FEW_LEVELS = 4  # with more, bars and figures show the share of some levels against the rest
BAR_KEY = "A bar is the model. The dots under it are the rows seen there, with 95% intervals."
_FAR_OFF = NormalDist().inv_cdf(0.9995)  # the reach of a 99.9% interval


def shown_event(tree: Model, variable: str, parent: str | None = None) -> tuple[int, ...] | None:
    """For a variable of many levels: those that the check has most to say about."""
    return telling_event(tree, variable, parent) if len(tree.levels[variable]) > FEW_LEVELS else None


def share_text(hits: float, rows: float) -> str:
    """ "39% (35–43)"."""
    if not rows:
        return "no rows"
    low, high = scores.interval(hits, rows)
    return f"{percent(hits / rows)} ({100 * low:.0f}–{100 * high:.0f})"


def far_off(share: float, hits: float, rows: float) -> bool:
    """Whether a model's share lies well outside what the rows allow."""
    low, high = scores.interval(hits, rows, _FAR_OFF)
    return not low - 0.01 <= share <= high + 0.01


def _rest_name(tree: Model, variable: str, event: tuple[int, ...]) -> str:
    """Findings count only those who answered, so the key says where a bar does not."""
    rest = [level for code, level in enumerate(tree.levels[variable]) if code not in event]
    if len(rest) == 1:
        return str(rest[0])
    return "other, or no answer" if any(map(is_gap_label, rest)) else "other"


class StagePainter:
    """The stages of one variable of a tree. `event` is the levels to show, if there are many."""

    def __init__(self, tree: Model, variable: str, event: tuple[int, ...] | None = None) -> None:
        self.staging, self.levels = tree.staging(variable), tree.levels[variable]
        self.fitted, self._smoothed = tree.fitted, bool(tree.smoothing or tree.prior)
        self._tree = tree
        if not tree.fitted:
            return
        self._counts, self._shares = tree.stage_counts(variable), tree.probabilities(variable)
        self._rows: list[float] = self._counts.sum(axis=1).tolist()
        size = len(self.levels)
        self._parts = np.eye(size)  # (levels, parts of a bar)
        self._names = [str(level) for level in self.levels]
        self._colours = (
            SEQUENTIAL_COLOURS[size] if tree.ordered(variable) == size <= FEW_LEVELS else LEVEL_COLOURS
        )
        # Of two levels the figures would be of the first, while the text speaks of the second.
        singled = size > FEW_LEVELS or (size == 2 and event == (1,))
        if singled:
            event = event or usual_event(tree, variable)
            inside = np.isin(np.arange(size), event)
            self._parts = np.column_stack([inside, ~inside]).astype(float)
            self._names = [shorten(tree.level_words(variable, event), 40), _rest_name(tree, variable, event)]
            self._colours = LEVEL_COLOURS[0], OTHER_LEVELS
        self._told = 1 if singled else size  # the parts that get a figure

    @cached_property
    def _intervals(self) -> tuple[Floats, Floats]:
        return self._tree.stage_intervals(self.staging.variable)

    def has_data(self, stage: int) -> bool:
        return self.fitted and self._rows[stage] > 0

    def rows(self, stage: int) -> float:
        return self._rows[stage]

    def _figures(self, shares: Floats) -> str:
        return " · ".join(map(percent, (shares @ self._parts).tolist()[: self._told]))

    def figures(self, stage: int) -> str:
        """The probabilities in a few letters."""
        return self._figures(self._shares[stage]) if self.has_data(stage) else "no data" * self.fitted

    def figures_width(self) -> float:
        """What `figures` takes at most, in pixels."""
        return max(31 * self._told + 6, 42) if self.fitted else 0

    def differs(self, stage: int, seen: Floats) -> bool:
        """Whether a context's own counts say anything that its stage's bar does not."""
        counts = seen.tolist()
        return any(counts) and (self._smoothed or counts != self._counts[stage].tolist())

    def seen_figures(self, seen: Floats) -> str:
        return self._figures(seen / seen.sum())

    def seen_interval(self, seen: Floats) -> str:
        """Where one share says it all, with its 95% interval."""
        if self._told > 2:
            return self.seen_figures(seen)
        return share_text(float(seen @ self._parts[:, 0]), float(seen.sum()))

    def far_off(self, stage: int, seen: Floats) -> bool:
        """Whether the stage's shares lie well outside what a context's own rows allow."""
        counts, shares = (seen @ self._parts).tolist(), (self._shares[stage] @ self._parts).tolist()
        return any(far_off(share, count, sum(counts)) for share, count in zip(shares, counts))

    def tooltip(self, stage: int, seen: Floats | None = None) -> str:
        head = f"Stage {self.staging.names[stage]} of {self.staging.variable}"
        if not self.has_data(stage):
            return f"{head}: no data" if self.fitted else head
        shares, low, high = (values[stage].tolist() for values in (self._shares, *self._intervals))
        own = (seen / seen.sum()).tolist() if seen is not None and self.differs(stage, seen) else None
        likeliest = sorted(sorted(range(len(shares)), key=shares.__getitem__)[-12:])
        lines = [
            f"{self.levels[i]}: {shares[i]:.1%} ({low[i]:.1%} to {high[i]:.1%})"
            + ("" if own is None else f"; seen here {own[i]:.1%}")
            for i in likeliest
        ]
        lines += [f"and {len(self.levels) - 12} rarer levels"] * (len(self.levels) > 12)
        return "\n".join([f"{head}, {counted(self.rows(stage), 'row')}; 95% intervals in brackets", *lines])

    def bar(self, stage: int, x: float, y: float, width: float, seen: Floats | None = None) -> list[Shape]:
        """Of height 15: the stage as a bar, and the rows `seen` as dots with 95% intervals."""
        if not self.has_data(stage):
            return [Box(x, y, width, 8, None, "faint")] if self.fitted else []
        shares = (self._shares[stage] @ self._parts).tolist()
        lefts = accumulate(shares, initial=0.0)
        shapes: list[Shape] = [
            Box(x + left * width, y, share * width, 8, colour)
            for left, share, colour in zip(lefts, shares, self._colours)
            if share
        ]
        counts = (self._counts[stage] if seen is None else seen) @ self._parts
        if counts.any():
            # Each dot stands where a part would end.
            running = np.cumsum(counts)[:-1]
            shapes += dots(running, float(counts.sum()), x, y + 11.5, width)
        return shapes

    def bar_html(self, stage: int, width: int = 66, seen: Floats | None = None) -> Html:
        return to_svg(Scene(width + 5, 16, self.bar(stage, 2.5, 0.5, width, seen)), live=True)

    def chip(self, stage: int) -> Html:
        colour = stage_colour(self.staging, stage)
        style = colour and f"background:{colour}"
        return h("span.ag-chip", int(self.staging.names[stage]), cls=colour and "ag-shared", style=style)

    def swatches(self) -> list[tuple[str, str]]:
        """Which colour is which level."""
        return list(zip(self._colours, self._names))

    def key(self) -> Html:
        if not self.fitted:
            return Html()
        swatches = (h("span.ag-swatch", h("i", style=f"background:{c}"), name) for c, name in self.swatches())
        return join(f"{self.staging.variable}: ", swatches)


def dots(hits: Floats, rows: float, x: float, y: float, width: float) -> list[Shape]:
    """Observed shares: a dot for each, on a line that spans its 95% interval."""
    shapes: list[Shape] = []
    for number, count in enumerate(hits.tolist()):
        low, high = scores.interval(count, rows)
        at = y + 1.5 * (number % 2)
        shapes.append(Line([(x + low * width, at), (x + high * width, at)], "ink", 1))
        shapes.append(Box(x + count / rows * width - 2, at - 2, 4, 4, "ink", None, 2))
    return shapes


def stage_badge(x: float, y: float, name: str, colour: str | None) -> list[Shape]:
    width = max(18, text_width(name, 10) + 6)
    return [
        Box(x - width / 2, y - 9, width, 18, colour or "paper", "muted", 9),
        Text(x, y, name, 10, ON_STAGE if colour else "ink", "middle"),
    ]


def with_key(
    headings: Scene, body: Scene, swatches: Sequence[tuple[str, str]], remarks: Iterable[str]
) -> Scene:
    """The two parts of a tree's picture in one, with the key to its bars and some remarks below."""
    shapes, width, x, y = [*headings.shapes, *body.shapes], body.width, 8.0, body.height + 8
    for colour, label in swatches:
        if x + 14 + text_width(label, 11) > max(body.width, 300):
            x, y = 8, y + 16
        shapes += [Box(x, y - 4, 9, 9, colour), Text(x + 13, y, label, 11, "muted")]
        x += 25 + text_width(label, 11)
        width = max(width, x)
    y += 16 * bool(swatches)
    for remark in filter(None, remarks):
        shapes.append(Text(8, y, remark, 11, "muted"))
        width, y = max(width, 14 + text_width(remark, 11)), y + 16
    return Scene(width, y - 8, shapes, body.description)
