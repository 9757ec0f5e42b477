"""How a stage is shown wherever it appears: its colour, its name, and its shares.

An *event* is a set of levels of a variable, given by their codes, such as (1,) for "Survived is Yes". Its
*hits* are the rows that have one of those levels, and its *share* is hits / rows.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from ..analysis.check.tree_check import telling_event
from ..analysis.outcome import usual_event
from ..common.arrays import Floats
from ..common.text import counted, percent
from ..model import scores
from ..model.record import Model
from .html import Html, h
from .scene import Box, Scene, Shape, Text, muted_label, text_width
from .theme import LABEL_SIZE, ON_STAGE, REMARK_HEIGHT, TEXT_MARGIN, stage_colour

FEW_LEVELS = 4  # The fitted shares of this many levels still fit on one line.
_TOOLTIP_LEVELS = 8  # A tooltip names this many levels, and counts the rest.

# All in pixels, and tuned by eye.
BADGE_RADIUS = 9
_BADGE_PADDING = 5
_REMARK_MARGINS = 14  # A figure is this much wider than its longest remark.


def shown_event(tree: Model, variable: str, parent: str | None = None) -> tuple[int, ...]:
    """Return the codes of the levels whose share is shown by default.

    For a variable with more than two levels, they are those about which the check has most to say. If the
    check singles out none, or there are only two levels, they are those of `usual_event`.
    """
    if not tree.fitted:
        return (0,)
    if len(tree.levels[variable]) <= 2:
        return usual_event(tree, variable)
    return telling_event(tree, variable, parent) or usual_event(tree, variable)


def interval_text(low: float, high: float) -> str:
    """Return an interval of shares in percent, as in "(35–43)"."""
    return f"({100 * low:.0f}–{100 * high:.0f})"


def share_with_interval(share: float, low: float, high: float) -> str:
    """Return a share with an interval, as in "39% (35–43)"."""
    return f"{percent(share)} {interval_text(low, high)}"


def share_text(hits: float, rows: float) -> str:
    """Return an observed share with its 95% interval, or "no rows"."""
    if not rows:
        return "no rows"
    return share_with_interval(hits / rows, *scores.interval(hits, rows))


class StagePainter:
    """A source of words and marks for one variable's stages. Shares are those of the levels in `event`."""

    def __init__(self, tree: Model, variable: str, event: tuple[int, ...] | None = None) -> None:
        self.tree = tree
        self.variable = variable
        self.staging = tree.stagings[variable]
        self.event = event or (usual_event(tree, variable) if tree.fitted else (0,))
        # Every redraw needs the same tooltips, and their intervals are slow to work out.
        key = ("fitted", self.staging, self.staging.names.tobytes(), tree.smoothing, tree.prior)
        self._fitted_lines: dict[int, str] = tree.remembered(key, dict)

    @cached_property
    def event_words(self) -> str:
        """The levels of the event, in words."""
        return self.tree.level_words(self.variable, self.event)

    @cached_property
    def _probabilities(self) -> Floats:
        return self.tree.probabilities(self.variable)

    @cached_property
    def _intervals(self) -> tuple[Floats, Floats]:
        return self.tree.stage_intervals(self.variable)

    def name(self, stage: int) -> int:
        """Return the number by which users know a stage."""
        return int(self.staging.names[stage])

    def rows(self, stage: int) -> float:
        """Return the rows in a stage, which are 0 if the tree has no data."""
        return float(self.tree.stage_counts(self.variable)[stage].sum()) if self.tree.fitted else 0.0

    def hits_and_rows(self, observed: Floats) -> tuple[float, float]:
        """Return the rows in the event and all rows, from the count of each level."""
        counts = observed.tolist()
        return sum(counts[code] for code in self.event), sum(counts)

    def fitted_share(self, stage: int) -> float:
        """Return the fitted probability of the event in a stage."""
        return float(self._probabilities[stage, list(self.event)].sum())

    @property
    def fitted_levels(self) -> list[str]:
        """The levels of which `fitted_text` gives the shares."""
        levels = self.tree.levels[self.variable]
        return list(map(str, levels)) if 2 < len(levels) <= FEW_LEVELS else [self.event_words]

    def fitted_text(self, stage: int) -> str:
        """Return a stage's fitted shares as text.

        A variable with three or four levels gives the share of each, as in "20% · 30% · 50%". Any other
        variable gives only the share of the event.
        """
        if not self.rows(stage):
            return "no rows"
        if len(self.fitted_levels) == 1:
            return percent(self.fitted_share(stage))
        return " · ".join(map(percent, self._probabilities[stage].tolist()))

    def tooltip(self, stage: int, observed: Floats | None = None) -> str:
        """Return the tooltip of a context: its observed share, and then its stage's fitted shares.

        `observed` is the count of each level in the context. Without it, only the fitted shares are given.
        All shares have 95% intervals.
        """
        if stage not in self._fitted_lines:
            self._fitted_lines[stage] = self._describe_fit(stage)
        if observed is None:
            return self._fitted_lines[stage]
        hits, rows = self.hits_and_rows(observed)
        if not rows:
            return f"No rows here\n{self._fitted_lines[stage]}"
        share = f"{self.variable} is {self.event_words} in {share_text(hits, rows)}"
        return f"Observed in {counted(rows, 'row')}: {share}\n{self._fitted_lines[stage]}"

    def _describe_fit(self, stage: int) -> str:
        """Return a stage's rows, and the fitted share of each of its commonest levels."""
        if not self.tree.fitted:
            return f"Stage {self.name(stage)}"
        if not self.rows(stage):
            return f"Stage {self.name(stage)} has no rows"
        levels = self.tree.levels[self.variable]
        shares = self._probabilities[stage].tolist()
        low, high = (bounds[stage].tolist() for bounds in self._intervals)
        commonest = sorted(range(len(levels)), key=shares.__getitem__)[-_TOOLTIP_LEVELS:]
        parts = [
            f"{levels[code]} {share_with_interval(shares[code], low[code], high[code])}"
            for code in sorted(commonest)
        ]
        if len(levels) > _TOOLTIP_LEVELS:
            parts.append(counted(len(levels) - _TOOLTIP_LEVELS, "rarer level"))
        return f"Fitted for stage {self.name(stage)} ({counted(self.rows(stage), 'row')}): {', '.join(parts)}"

    def chip(self, stage: int) -> Html:
        """Return the stage's name on its colour, as HTML."""
        colour = stage_colour(self.staging, stage)
        if colour is None:
            return h("span.ag-chip", self.name(stage))
        return h("span.ag-chip.ag-shared", self.name(stage), style=f"background:{colour}")


def share_bar(share: float, *marks: Html | None) -> Html:
    """Return a bar on a scale from 0% to 100%, with any marks on top of it."""
    return h("span.ag-share", h("i", style=f"width:{share:.1%}"), marks)


def interval_mark(low: float, high: float) -> Html:
    """Return the mark of an interval on a bar. `low` and `high` are fractions of the bar's full width."""
    return h("i.ag-range", style=f"left:{low:.1%};width:{high - low:.1%}")


def stage_badge(x: float, y: float, name: str, colour: str | None) -> list[Shape]:
    """Return the stage's name on its colour, as shapes around a centre."""
    height = 2 * BADGE_RADIUS
    width = max(height, text_width(name, LABEL_SIZE) + _BADGE_PADDING)
    pill = Box(
        x=x - width / 2,
        y=y - BADGE_RADIUS,
        width=width,
        height=height,
        fill=colour or "panel",
        stroke="muted",
        radius=BADGE_RADIUS,
    )
    ink = ON_STAGE if colour else "ink"
    return [pill, Text(x, y, name, size=LABEL_SIZE, colour=ink, anchor="middle")]


def with_remarks(headings: Scene, body: Scene, remarks: Iterable[str]) -> Scene:
    """Return the two parts of a picture as one, with a line for each remark below."""
    shapes = [*headings.shapes, *body.shapes]
    width = body.width
    height = body.height
    for remark in filter(None, remarks):
        shapes.append(muted_label(TEXT_MARGIN, height + REMARK_HEIGHT / 2, remark))
        width = max(width, _REMARK_MARGINS + text_width(remark, LABEL_SIZE))
        height += REMARK_HEIGHT
    return Scene(width, height, shapes, body.description)
