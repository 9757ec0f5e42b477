"""A dependence subtree drawn by its rules: an outline that branches only where the stages differ."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from ..common.arrays import Floats
from ..common.text import counted, number, shorten
from ..model import rules
from ..model.branching import branches
from ..model.record import Model
from ..model.staging import Staging
from .graph import caption
from .scene import Box, Group, Line, Scene, Shape, Text, text_width
from .stages import StagePainter, stage_badge, with_key
from .theme import stage_colour

_LINE, _INDENT, _BAR, _TOP = 20, 14, 80, 16
_FEW_CONTEXTS, _MOST_LEAVES = 24, 80


def suits_rules(staging: Staging) -> bool:
    """Whether the paper's form, with a line for each context, would be long and repeat itself."""
    few = 8 if staging.sets else _FEW_CONTEXTS
    return staging.stages.size > few and staging.n_stages <= staging.stages.size / 2


@dataclass
class _Node:
    box: rules.Box
    label: str
    seen: Floats  # the count of each level; zeros without data
    stage: int | None  # None while it holds several
    children: list[_Node] = field(default_factory=list)

    def walk(self, depth: int = 0) -> Iterator[tuple[_Node, int]]:
        for child in self.children:
            yield child, depth
            yield from child.walk(depth + 1)


def _outline(tree: Model, variable: str, only: rules.Box) -> _Node:
    """The branches with the most rows are opened first."""
    staging, names = tree.stagings[variable], tree.stagings[variable].parents

    def node(box: rules.Box, label: str) -> _Node:
        stages, seen = rules.within_box(staging.stages, names, box), np.zeros(len(tree.levels[variable]))
        if tree.fitted:
            seen = (
                rules.within_box(tree.family_table(variable), names, box).reshape(-1, len(seen)).sum(axis=0)
            )
        return _Node(box, label, seen, None if np.ptp(stages) else int(stages.flat[0]))

    root, ticket, ends = node(only, "all rows"), itertools.count(), 1
    queue = [(0.0, next(ticket), root)]
    while queue and ends < _MOST_LEAVES:
        parent = heapq.heappop(queue)[2]
        for box in branches(staging.stages, names, parent.box):
            own = {name: codes for name, codes in box.items() if codes != parent.box.get(name)}
            parent.children.append(child := node(box, rules.box_words(tree, own)))
            if child.stage is None:
                heapq.heappush(queue, (-float(child.seen.sum()), next(ticket), child))
        ends += len(parent.children) - 1
    return root if root.children else _Node(only, "", root.seen, None, [root])


class RulePicture:
    """Leaves are marked if they meet the box `marked`, or are in the stage `marked_stage`."""

    def __init__(
        self,
        tree: Model,
        variable: str,
        only: Mapping[str, int] | None = None,
        marked: rules.Box | None = None,
        event: tuple[int, ...] | None = None,
        marked_stage: int | None = None,
    ) -> None:
        self._tree, self._variable, self._marked, self._marked_stage = tree, variable, marked, marked_stage
        self._painter, box = StagePainter(tree, variable, event), {k: (v,) for k, v in (only or {}).items()}
        key = ("outline", tree.stagings[variable], tuple(box.items()))
        self._lines = list(tree.remembered(key, lambda: _outline(tree, variable, box)).walk())
        self._x = max(_left(depth) + text_width(_short(node), 11) for node, depth in self._lines) + 20
        self._figures = self._painter.figures_width() + 6
        self._width = self._x + (_BAR + self._figures + max(self._figures, 80) + 74 if tree.fitted else 16)

    @property
    def left_out(self) -> str:
        folded = sum(node.stage is None and not node.children for node, _ in self._lines)
        return f"{counted(folded, 'smaller branch', 'smaller branches')} folded." if folded else ""

    def parts(self) -> tuple[Scene, Scene]:
        """The headings and the tree apart, so that a view can keep the headings in sight."""
        x = self._x + _BAR + 24
        heads: list[Shape] = [Text(self._x + 18, 8, shorten(self._variable, 14), 11, bold=True)]
        if self._tree.fitted:
            heads += [Text(x, 8, "stage", 11, "muted"), Text(x + self._figures, 8, "seen", 11, "muted")]
            heads.append(Text(self._width - 6, 8, "rows", 11, "muted", "end"))
        shapes: list[Shape] = []
        tops = {0: _TOP + _LINE / 2 + 2.0}  # where the trunk of each depth begins
        for line, (node, depth) in enumerate(self._lines):
            y, left = _TOP + (line + 0.5) * _LINE + 2, _left(depth)
            shapes.append(Line([(left - 11, tops[depth]), (left - 11, y), (left - 3, y)], "muted"))
            tops[depth], tops[depth + 1] = y, y + 8
            shapes.append(self._line(node, left, y))
        width = max(self._width, self._x + 24 + text_width(shorten(self._variable, 14), 12))
        height, about = _TOP + len(self._lines) * _LINE + 4, f"Rules of {self._variable}"
        return Scene(width, _TOP, heads), Scene(width, height, shapes, about, _TOP)

    def scene(self, verdict: bool = False) -> Scene:
        remarks = [self.left_out, *(caption(self._tree, self._width) if verdict else ())]
        return with_key(*self.parts(), self._painter.swatches() if self._tree.fitted else [], remarks)

    def _line(self, node: _Node, left: float, y: float) -> Group:
        painter, stage, title = self._painter, node.stage, rules.box_words(self._tree, node.box)
        shapes: list[Shape] = [Text(left, y, _short(node), 11)]
        if self._tree.fitted and not node.children:
            shapes.append(Text(self._width - 6, y, number(node.seen.sum()), 11, "muted", "end"))
        if stage is None:
            return Group(
                shapes if node.children else [*shapes, Text(self._x - 6, y, "several stages", 11, "muted")],
                title,
            )
        shapes.append(
            Line([(left + text_width(_short(node), 11), y + 3), (self._x - 10, y + 3)], "faint", 1, (1, 3))
        )
        shapes += stage_badge(
            self._x, y, str(painter.staging.names[stage]), stage_colour(painter.staging, stage)
        )
        x = self._x + _BAR + 24
        if self._tree.fitted:
            shapes += [
                *painter.bar(stage, self._x + 18, y - 6, _BAR, node.seen),
                Text(x, y, painter.figures(stage), 11),
            ]
        if node.seen.any():
            far = painter.far_off(stage, node.seen)
            shapes.append(
                Text(
                    x + self._figures,
                    y,
                    painter.seen_interval(node.seen),
                    11,
                    "alarm" if far else "muted",
                    bold=far,
                )
            )
        title += f"\n{painter.tooltip(stage, node.seen)}"
        if stage == self._marked_stage or (
            self._marked is not None and rules.overlap(node.box, self._marked)
        ):
            band = Box(left - 3, y - 9.5, self._width - left + 2, 19, "accent", None, 9)
            return Group([band, *shapes], title, {"cls": "ag-marked"})
        return Group(shapes, title)


def _left(depth: int) -> float:
    return 14 + _INDENT * depth


def _short(node: _Node) -> str:
    return shorten(node.label, 46)
