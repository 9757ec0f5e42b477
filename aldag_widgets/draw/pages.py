"""Groups, drivers and a staging matrix as figures that fit a page."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from ..analysis.check.audit import edge_ruling
from ..analysis.effects import signed
from ..analysis.findings.finding import Finding
from ..common.text import counted, percent, shorten
from ..model.matrix import Matrix
from ..model.scores import interval
from .findings import held_text
from .matrix import columns_to_show, painter_of
from .scene import Box, Line, Scene, Shape, Text
from .stages import BAR_KEY, share_text, stage_badge, with_key
from .theme import LABEL_STYLES, stage_colour

_WIDTH, _HEIGHT, _LINE = 620, 800, 13  # 16 by 21 cm
_LEFT, _PLOT = 300, 150
_MOST_GROUPS, _MOST_DRIVERS, _MOST_LEVELS, _CELL = 14, 16, 12, 125


class _Estimate(NamedTuple):
    label: str
    value: float
    interval: tuple[float, float]
    figures: str
    remark: str
    other: float | None = None  # drawn hollow


def _wrapped(text: str, letters: int, most: int) -> list[str]:
    return textwrap.wrap(text, letters, max_lines=most, placeholder=" …") or [""]


def _footed(
    shapes: list[Shape],
    y: float,
    remarks: Sequence[str],
    about: str,
    swatches: Sequence[tuple[str, str]] = (),
) -> Scene:
    lines = [line for remark in remarks if remark for line in _wrapped(remark, 96, 3)]
    return with_key(Scene(_WIDTH, 0, []), Scene(_WIDTH, y, shapes, about), swatches, lines)


def _forest(
    title: str, lines: Sequence[_Estimate], marks: dict[float, str], guide: float, remarks: Sequence[str]
) -> Scene:
    """`marks` label the two ends of the axis."""
    least, most = min(marks), max(marks)

    def x(value: float) -> float:
        return _LEFT + _PLOT * (min(max(value, least), most) - least) / (most - least)

    shapes: list[Shape] = [Text(8, 12, shorten(title, 80), 13, bold=True)]
    y = 30.0
    for line in lines:
        parts = _wrapped(line.label, 46, 3)
        middle = y + _LINE * len(parts) / 2
        shapes += [Text(8, y + _LINE * (at + 0.5), part, 11) for at, part in enumerate(parts)]
        if line.other is not None:
            shapes.append(Box(x(line.other) - 3.5, middle - 3.5, 7, 7, "paper", "muted", 3.5))
        if line.value == line.value:  # not NaN
            shapes.append(Line([(x(line.interval[0]), middle), (x(line.interval[1]), middle)], "ink"))
            shapes.append(Box(x(line.value) - 3, middle - 3, 6, 6, "partial", None, 3))
        shapes += [
            Text(_LEFT + _PLOT + 10, middle, line.figures, 11),
            Text(_WIDTH - 4, middle, line.remark, 10, "muted", "end"),
        ]
        y += _LINE * len(parts) + 8
    shapes += [
        Line([(x(guide), 26), (x(guide), y)], "muted", 1, (2, 2)),
        Line([(_LEFT, y), (_LEFT + _PLOT, y)], "muted"),
    ]
    shapes += [Text(x(value), y + 9, label, 10, "muted", "middle") for value, label in marks.items()]
    return _footed(shapes, y + 20, remarks, title)


def groups_scene(finding: Finding) -> Scene:
    groups, half = finding.groups, _MOST_GROUPS // 2
    more, usual = len(groups) - _MOST_GROUPS, finding.hits / (finding.rows or 1)
    lines = [
        _Estimate(
            finding.rule(g, 2),
            g.hits / g.rows,
            interval(g.hits, g.rows),
            share_text(g.hits, g.rows),
            counted(round(g.rows), "row"),
        )
        for g in (groups if more <= 0 else [*groups[:half], *groups[-half:]])
    ]
    remarks = [
        f"Observed shares with 95% intervals, which flatter groups that a search found. "
        f"The dashed line is all rows, {percent(usual)}.",
        f"{counted(more, 'group')} in between are not shown." * (more > 0),
    ]
    return _forest(
        f"Share where {finding.subject}, by group", lines, {0: "0%", 0.5: "50%", 1: "100%"}, usual, remarks
    )


def drivers_scene(finding: Finding) -> Scene:
    drivers = finding.drivers[:_MOST_DRIVERS]
    lines = [
        _Estimate(
            f"{d.name}: {' → '.join(finding.arm_words(d))}",
            d.held.difference,
            d.held.interval,
            held_text(d),
            f"raw {signed(d.raw.difference, 0)}",
            d.raw.difference,
        )
        for d in drivers
    ]
    ends = [abs(value) for d in drivers for value in (d.raw.difference, *d.held.interval) if value == value]
    reach = min(1.0, (int(10 * max(ends, default=0)) + 1) / 10)
    remarks = [
        "Points, with the other drivers held fixed, and 95% intervals. "
        "Hollow dots are raw differences. These are associations."
        if drivers
        else "No variable clearly goes with it."
    ]
    marks = {-reach: signed(-reach, 0), 0: "0", reach: signed(reach, 0)}
    return _forest(f"What goes with “{finding.subject}”", lines, marks, 0, remarks)


def matrix_scene(matrix: Matrix, verdicts: bool = True, event: tuple[int, ...] | None = None) -> Scene:
    """The matching columns, in bands of four."""
    tree, painter = matrix.tree, painter_of(matrix, event)
    levels = tree.levels[matrix.parent][:_MOST_LEVELS]
    band = 3 * _LINE + 8 + 36 * len(levels)
    room = 4 * max((_HEIGHT - 130) // band, 1)
    columns = columns_to_show(matrix, False, {}, room).tolist()[:room]
    title = (
        f"{matrix.parent} → {matrix.child}: {LABEL_STYLES[matrix.label].name if matrix.label else 'no edge'}"
    )
    shapes: list[Shape] = [Text(8, 12, shorten(title, 80), 13, bold=True)]
    y = 28.0
    for first in range(0, len(columns), 4):
        shown = columns[first : first + 4]
        heads = [
            _wrapped(", ".join(f"{k} {v}" for k, v in matrix.heading(c).items()) or "all rows", 21, 3)
            for c in shown
        ]
        top = y + _LINE * max(map(len, heads)) + 3
        shapes.append(Text(110, top - 9, shorten(matrix.parent, 16), 11, anchor="end", bold=True))
        shapes += [
            Text(110, top + 36 * row + 16, shorten(str(level), 17), 11, anchor="end")
            for row, level in enumerate(levels)
        ]
        for place, (column, head) in enumerate(zip(shown, heads)):
            x = 118 + place * _CELL
            shapes += [Text(x, y + _LINE * (at + 0.5), part, 10) for at, part in enumerate(head)]
            for row in range(len(levels)):
                stage, at = int(matrix.cells[row, column]), top + 36 * row
                kind = next((kind for kind, cells in matrix.evidence.items() if cells[row, column]), "faint")
                seen = None if matrix.counts is None else matrix.counts[row, column]
                shapes.append(Box(x, at, _CELL - 5, 33, None, kind, 4))
                shapes += stage_badge(
                    x + 15, at + 16, str(painter.staging.names[stage]), stage_colour(painter.staging, stage)
                )
                if seen is not None:
                    shapes += [
                        *painter.bar(stage, x + 32, at + 4, 80, seen),
                        Text(x + 32, at + 26, counted(round(seen.sum()), "row"), 10, "muted"),
                    ]
        y = top + 36 * len(levels) + 5
    remarks = [
        f"{len(columns):,} of {counted(matrix.shape[1], 'column')}, "
        f"and {len(levels)} of {counted(matrix.shape[0], 'level')}. "
        f"Cells with one number share a distribution of {matrix.child}.",
        BAR_KEY * tree.fitted,
        str(edge_ruling(tree, (matrix.parent, matrix.child)).verdict) if verdicts and tree.fitted else "",
    ]
    return _footed(shapes, y, remarks, title, painter.swatches() if tree.fitted else ())
