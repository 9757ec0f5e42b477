"""The bar chart of one variable in the what-if view."""

from __future__ import annotations

from typing import NamedTuple

from ...common.arrays import Floats
from ...common.text import percent
from ...data.levels import context_ranges
from ...draw.html import Html, aria_state, h, join
from ...draw.scene import text_width
from ...draw.stages import share_text
from ...exploration.scenario import Scenario
from ...model.record import Model
from ...model.scores import interval, wilson
from ..base.controls import button

_FAR_OFF = 3.29  # Standard errors, for a 99.9% interval: a screen compares many shares.
_ONE_POINT = 0.01

# These are in pixels. The column of the levels' names has a width between the two limits, which are tuned.
_FONT_SIZE = 13
_LEAST_NAME_WIDTH = 70
_MOST_NAME_WIDTH = 135


class _Bar(NamedTuple):
    """The numbers behind the bar of one level."""

    fitted: float  # The model's share under the scenario.
    usual: float  # The model's share without it.
    hits: float  # Of the rows that match the scenario, this many have the level.
    rows: float
    low: float  # The ends of Wilson's 95% interval for hits / rows.
    high: float


def card(
    tree: Model, scenario: Scenario, name: str, *, fitted: Floats, usual: Floats, counts: Floats
) -> Html:
    """Return the bar chart of a variable, with a bar for each level.

    `fitted` and `usual` are the model's shares with and without the scenario. `counts` gives the count of
    each level among the rows that match the scenario. A click on a bar sends the action "level" with the
    variable's name and the level's code.
    """
    fixed = scenario.fixed
    is_free = name not in fixed
    chosen = context_ranges(tree.levels, fixed).get(name, ())
    rows = float(counts.sum())
    low, high = wilson(counts)
    lines = []
    for code, level in enumerate(tree.levels[name]):
        bar = _Bar(
            fitted=fitted[code],
            usual=usual[code],
            hits=counts[code],
            rows=rows,
            low=low[code],
            high=high[code],
        )
        cells = join(
            h("span", str(level)),
            _marks(bar, with_tick=bool(fixed), with_dot=is_free and bool(rows)),
            h("span", percent(bar.fitted)),
            _observed_share(bar, is_free, is_comparable=not scenario.do),
        )
        title = f"{name} is {level}: {bar.fitted:.1%}"
        if fixed:
            title += f" (otherwise {bar.usual:.1%})"
        lines.append(button(cells, "level", name, code, title=title, aria_pressed=aria_state(code in chosen)))
    widest = max(text_width(str(level), _FONT_SIZE) for level in tree.levels[name])
    name_width = min(max(widest, _LEAST_NAME_WIDTH), _MOST_NAME_WIDTH)
    return h("div.ag-card", _head(tree, scenario, name), lines, style=f"--names:{name_width:.0f}px")


def _head(tree: Model, scenario: Scenario, name: str) -> Html:
    role = ""
    if name in scenario.do:
        role = " (set)"
    elif name in scenario.given:
        role = " (given)"
    variable = h("span", h("b", name, title=tree.title(name) or None), h("span.ag-muted", role))
    return h("div.ag-card-head", variable, h("span", "fitted"), h("span", "observed"))


def _marks(bar: _Bar, with_tick: bool, with_dot: bool) -> Html:
    """Return the fitted share as a bar, the usual one as a tick, and the observed one as a dot."""
    marks = [h("i", style=f"width:{bar.fitted:.1%}")]
    if with_tick:
        marks.append(h("i.ag-tick", style=f"left:{bar.usual:.1%}"))
    if with_dot:
        marks.append(h("i.ag-interval", style=f"left:{bar.low:.1%};width:{bar.high - bar.low:.1%}"))
        marks.append(h("i.ag-dot", style=f"left:{bar.hits / bar.rows:.1%}"))
    return h("span.ag-bar", marks)


def _observed_share(bar: _Bar, is_free: bool, is_comparable: bool) -> Html:
    """Return the observed share, with a warning if it is comparable with the model's and far from it.

    It is blank for a variable that the scenario fixes.
    """
    title = f"Observed: {share_text(bar.hits, bar.rows)}"
    if not is_free:
        return h("span.ag-muted", title=title)
    share = percent(bar.hits / bar.rows) if bar.rows else "–"
    if is_comparable and _is_far_off(bar):
        return h("span.ag-doubt.ag-badge", share, title=f"{title}, far from the model")
    return h("span.ag-muted", share, title=title)


def _is_far_off(bar: _Bar) -> bool:
    """Return whether the fitted share lies over a percentage point outside the observed 99.9% interval."""
    low, high = interval(bar.hits, bar.rows, _FAR_OFF)
    return not low - _ONE_POINT <= bar.fitted <= high + _ONE_POINT
