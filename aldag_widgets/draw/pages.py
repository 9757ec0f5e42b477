"""Groups, drivers and a staging matrix as figures that fit a page."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from ..analysis.check.tree_check import verdict_on_edge
from ..analysis.effects import signed
from ..analysis.findings import prose
from ..analysis.findings.finding import Finding
from ..common.text import counted, percent, shorten
from ..model.matrix import Matrix
from .matrix.columns import Columns
from .matrix.table import KIND_WORDS
from .scene import Box, Line, Scene, Shape, Text
from .stages import StagePainter, share_text, shown_event, with_remarks
from .theme import ON_STAGE, stage_colour

_WIDTH, _HEIGHT, _LINE = 620, 800, 13  # 16 by 21 cm
_LEFT, _PLOT = 300, 150
_MOST_GROUPS, _MOST_DRIVERS, _MOST_LEVELS, _CELL = 14, 16, 12, 125
_CELL_HEIGHT = 36
_BAND = 4  # The columns of a matrix that fit across a page.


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
) -> Scene:
    lines = [line for remark in remarks if remark for line in _wrapped(remark, 96, 3)]
    return with_remarks(Scene(_WIDTH, 0, []), Scene(_WIDTH, y, shapes, about), lines)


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
            prose.rule_text(finding, g),
            g.hits / g.rows,
            g.interval,
            f"{percent(g.share)} ({100 * g.interval[0]:.0f}–{100 * g.interval[1]:.0f})",
            counted(round(g.rows), "row"),
        )
        for g in (groups if more <= 0 else [*groups[:half], *groups[-half:]])
    ]
    remarks = [
        f"Observed shares with 95% intervals, which allow for the search. "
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
            f"{d.name}: {' → '.join(finding.arm_words(d.name, d.arms))}",
            d.adjusted.difference,
            d.adjusted.interval,
            prose.with_interval(d.adjusted),
            f"raw {signed(d.raw.difference, 0)}",
            d.raw.difference,
        )
        for d in drivers
    ]
    ends = [
        abs(value) for d in drivers for value in (d.raw.difference, *d.adjusted.interval) if value == value
    ]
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
    """Return the matching columns as a figure, in bands of four, with others beside them for contrast."""
    tree = matrix.tree
    painter = StagePainter(tree, matrix.child, event or shown_event(tree, matrix.child, matrix.parent))
    rows = min(matrix.shape[0], _MOST_LEVELS)
    band_height = 4 * _LINE + 8 + _CELL_HEIGHT * rows
    bands = max((_HEIGHT - 130) // band_height, 1)
    columns = Columns(matrix)
    listed = columns.listed(_BAND)[: _BAND * bands]
    title = f"{matrix.parent} → {matrix.child}: {matrix.label or 'no edge'}"
    shapes: list[Shape] = [Text(8, 12, shorten(title, 80), 13, bold=True)]
    y = 28.0
    for first in range(0, len(listed), _BAND):
        band, y = _band(matrix, painter, columns.side_by_side(listed[first : first + _BAND]), rows, y)
        shapes += band
    remarks = [
        f"{len(listed):,} of {counted(matrix.shape[1], 'column')}, "
        f"and {rows} of {counted(matrix.shape[0], 'level')}. "
        f"The cells of a stage share one distribution of {matrix.child}."
    ]
    if tree.fitted:
        remarks.append(f"Each cell gives the observed share where {matrix.child} is {painter.event_words}.")
    if tree.fitted and verdicts:
        remarks.append(str(verdict_on_edge(tree, (matrix.parent, matrix.child)).text))
    return _footed(shapes, y, remarks, title)


def _band(
    matrix: Matrix, painter: StagePainter, columns: Sequence[int], rows: int, y: float
) -> tuple[list[Shape], float]:
    """Return the shapes of some columns that begin at `y`, and the y where they end."""
    conditions = (", ".join(f"{name} {words}" for name, words in matrix.heading(c).items()) for c in columns)
    headings = [_wrapped(words or "all rows", 21, 3) for words in conditions]
    top = y + _LINE * max(map(len, headings)) + 3
    bottom = top + _CELL_HEIGHT * rows
    shapes: list[Shape] = [Text(110, top - 9, shorten(matrix.parent, 16), 11, anchor="end", bold=True)]
    for row in range(rows):
        shapes.append(
            Text(110, top + _CELL_HEIGHT * row + 16, shorten(matrix.row_heading(row), 17), 11, anchor="end")
        )
    for place, (column, heading) in enumerate(zip(columns, headings)):
        x = 118 + place * _CELL
        middle = x + (_CELL - 5) / 2
        shapes += [
            Text(middle, y + _LINE * (at + 0.5), line, 10, anchor="middle") for at, line in enumerate(heading)
        ]
        for row in range(rows):
            shapes += _cell(matrix, painter, row, column, x, top + _CELL_HEIGHT * row)
        for kind, cells in matrix.evidence.items():
            if cells[:, column].any():
                shapes.append(Text(middle, bottom + 5, KIND_WORDS[kind], 10, kind, "middle", bold=True))
    return shapes, bottom + _LINE + 5


def _cell(matrix: Matrix, painter: StagePainter, row: int, column: int, x: float, y: float) -> list[Shape]:
    stage = int(matrix.cells[row, column])
    colour = stage_colour(matrix.staging, stage)
    ink = ON_STAGE if colour else "ink"
    middle = x + (_CELL - 5) / 2
    shapes: list[Shape] = [
        Box(x, y, _CELL - 5, _CELL_HEIGHT - 3, colour or "panel", matrix.kind_of(row, column), 4)
    ]
    name = f"stage {painter.name(stage)}"
    if matrix.counts is None:
        return [*shapes, Text(middle, y + 16, name, 11, ink, "middle")]
    hits, rows = painter.hits_and_rows(matrix.counts[row, column])
    shapes.append(Text(middle, y + 10, share_text(hits, rows), 11, ink, "middle"))
    return [*shapes, Text(middle, y + 24, f"{name}, {counted(round(rows), 'row')}", 9, ink, "middle")]
