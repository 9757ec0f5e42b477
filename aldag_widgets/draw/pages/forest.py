"""The groups and the drivers of the findings as forest plots."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...analysis.effects import points_text
from ...analysis.findings import prose
from ...analysis.findings.finding import Finding
from ...common.text import counted, percent
from ..findings import highest_and_lowest, overall_share
from ..scene import Line, Scene, Shape, Text, circle
from ..stages import share_with_interval
from ..theme import LABEL_SIZE, SMALL_SIZE, TEXT_MARGIN
from .page import LINE_HEIGHT, PAGE_WIDTH, line_middle, page_scene, wrapped

# This many estimates fit on a page.
_MOST_GROUPS = 14
_MOST_DRIVERS = 16

_LONGEST_LABEL_LINE = 46  # This many letters fit to the left of the plot.

# All in pixels, and tuned by eye.
_PLOT_LEFT = 300
_PLOT_WIDTH = 150
_PLOT_TOP = 26
_FIRST_ESTIMATE_Y = 30.0
_ESTIMATE_GAP = 8
_FIGURES_X = _PLOT_LEFT + _PLOT_WIDTH + 10
_REMARK_END = PAGE_WIDTH - 4
_DOT_RADIUS = 3
_HOLLOW_DOT_RADIUS = 3.5
_TICK_DROP = 9
_AXIS_HEIGHT = 20
_REFERENCE_DASH = (2, 2)


class _Estimate(NamedTuple):
    """A line of a forest plot. Its `figures` and its `remark` stand to the right of the plot."""

    label: str
    value: float
    interval: tuple[float, float]
    figures: str
    remark: str
    raw_value: float | None = None  # It is drawn as a hollow dot.


class _Axis(NamedTuple):
    """The horizontal axis, which reaches from its least tick to its greatest."""

    ticks: Mapping[float, str]
    reference: float  # A dashed line stands at this value.

    def x(self, value: float) -> float:
        """Return where a value is drawn. One that lies beyond the axis is drawn at its end."""
        least = min(self.ticks)
        greatest = max(self.ticks)
        clipped = min(max(value, least), greatest)
        return _PLOT_LEFT + _PLOT_WIDTH * (clipped - least) / (greatest - least)


def groups_scene(finding: Finding) -> Scene:
    """Return a forest plot of the outcome's observed share in each group.

    If there are more than `_MOST_GROUPS` groups, it shows those with the highest and the lowest shares.
    """
    groups, omitted = highest_and_lowest(finding.groups, _MOST_GROUPS)
    estimates = [
        _Estimate(
            label=prose.rule_text(finding, group),
            value=group.hits / group.rows,
            interval=group.interval,
            figures=share_with_interval(group.share, *group.interval),
            remark=counted(round(group.rows), "row"),
        )
        for group in groups
    ]
    overall = overall_share(finding)
    remarks = [
        "Observed shares with 95% intervals, which allow for the search. "
        f"The dashed line is all rows, {percent(overall)}."
    ]
    if omitted:
        remarks.append(f"The plot leaves out {counted(omitted, 'group')} in between.")
    axis = _Axis(ticks={0: "0%", 0.5: "50%", 1: "100%"}, reference=overall)
    return _forest_plot(f"Share where {finding.subject}, by group", estimates, axis, remarks)


def drivers_scene(finding: Finding) -> Scene:
    """Return each driver's adjusted difference, with its raw difference beside it."""
    drivers = finding.drivers[:_MOST_DRIVERS]
    estimates = [
        _Estimate(
            label=f"{driver.name}: {' → '.join(finding.arm_words(driver.name, driver.arms))}",
            value=driver.adjusted.difference,
            interval=driver.adjusted.interval,
            figures=prose.with_interval(driver.adjusted),
            remark=f"raw {points_text(driver.raw.difference, 0)}",
            raw_value=driver.raw.difference,
        )
        for driver in drivers
    ]
    if drivers:
        remark = (
            "Points, with the other drivers held fixed, and 95% intervals. "
            "Hollow dots are raw differences. These are associations."
        )
    else:
        remark = "No variable clearly goes with it."
    differences = [
        value for driver in drivers for value in (driver.raw.difference, *driver.adjusted.interval)
    ]
    axis = _axis_around_zero(differences)
    return _forest_plot(f"What goes with “{finding.subject}”", estimates, axis, [remark])


def _axis_around_zero(differences: Sequence[float]) -> _Axis:
    """Return an axis that reaches, on both sides, to the next tenth beyond the largest difference."""
    largest = max((abs(value) for value in differences if not math.isnan(value)), default=0)
    tenths = int(10 * largest) + 1
    reach = min(1.0, tenths / 10)
    return _Axis(ticks={-reach: points_text(-reach, 0), 0: "0", reach: points_text(reach, 0)}, reference=0)


def _forest_plot(title: str, estimates: Sequence[_Estimate], axis: _Axis, remarks: Sequence[str]) -> Scene:
    """Return the estimates one below another, over a shared axis."""
    shapes: list[Shape] = []
    y = _FIRST_ESTIMATE_Y
    for estimate in estimates:
        label = wrapped(estimate.label, _LONGEST_LABEL_LINE)
        for number, line in enumerate(label):
            shapes.append(Text(TEXT_MARGIN, line_middle(y, number), line, size=LABEL_SIZE))
        height = LINE_HEIGHT * len(label)
        shapes += _estimate_shapes(estimate, axis, y + height / 2)
        y += height + _ESTIMATE_GAP
    shapes += _axis_shapes(axis, y)
    return page_scene(title, shapes, y + _AXIS_HEIGHT, remarks)


def _estimate_shapes(estimate: _Estimate, axis: _Axis, y: float) -> list[Shape]:
    """Return an estimate's dots, its interval and its figures."""
    shapes: list[Shape] = []
    if estimate.raw_value is not None:
        raw_x = axis.x(estimate.raw_value)
        shapes.append(circle(raw_x, y, radius=_HOLLOW_DOT_RADIUS, fill="paper", stroke="muted"))
    if not math.isnan(estimate.value):
        low, high = estimate.interval
        shapes.append(Line([(axis.x(low), y), (axis.x(high), y)], "ink"))
        shapes.append(circle(axis.x(estimate.value), y, radius=_DOT_RADIUS, fill="partial"))
    shapes.append(Text(_FIGURES_X, y, estimate.figures, size=LABEL_SIZE))
    shapes.append(Text(_REMARK_END, y, estimate.remark, size=SMALL_SIZE, colour="muted", anchor="end"))
    return shapes


def _axis_shapes(axis: _Axis, y: float) -> list[Shape]:
    reference_x = axis.x(axis.reference)
    reference = Line([(reference_x, _PLOT_TOP), (reference_x, y)], "muted", dash=_REFERENCE_DASH)
    base = Line([(_PLOT_LEFT, y), (_PLOT_LEFT + _PLOT_WIDTH, y)], "muted")
    ticks = [
        Text(axis.x(value), y + _TICK_DROP, label, size=SMALL_SIZE, colour="muted", anchor="middle")
        for value, label in axis.ticks.items()
    ]
    return [reference, base, *ticks]
