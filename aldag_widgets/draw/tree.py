"""The picture of a staged tree or a dependence subtree, left to right, a line for each last context."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ..common.arrays import Floats
from ..common.text import condition, counted, number, short_names
from ..data.levels import context_labels
from ..model import rules
from ..model.construct import varying
from ..model.record import Model
from .graph import caption
from .html import action, pressed
from .layout.plan import wrap_name
from .rule_tree import RulePicture, suits_rules
from .scene import Box, Group, Line, Point, Scene, Shape, Text, text_width
from .stages import StagePainter, shown_event, stage_badge, with_key
from .theme import stage_colour
from .unfolding import Vertex, ends, unfold

_LINE, _LEFT, _TRUNK = 22, 8, 13
_LONGEST_BAR, _SHORTEST_BAR = 90, 48
_BOLD = 1.08
_CENTRED_UP_TO = 24  # lines; in a taller tree a parent stands beside its first child, and so in view


class TreePicture:
    """`staged` says whether the earlier variables' stages are shown; in a subtree they mean nothing.

    To fit into `room`, the bars shrink first; then their figures go, and remain in the tooltips.
    """

    def __init__(
        self,
        tree: Model,
        names: Sequence[str],
        root: Vertex,
        staged: bool,
        marked: rules.Box | None = None,
        room: float = math.inf,
        clickable: bool = False,
        event: tuple[int, ...] | None = None,
    ) -> None:
        self._tree, self._names, self._root = tree, names, root
        self._staged, self._marked, self._clickable = staged, marked, clickable
        self._ends = ends(root)
        self._depth = max(len(end.path) for end in self._ends)
        self._has_bars = tree.fitted and self._depth == len(names) - 1
        shown = names[: self._depth + 1]
        self._painters = [StagePainter(tree, name, event if name == names[-1] else None) for name in shown]
        self._labels = [short_names(tree.levels[name], 28) for name in shown]
        self._headings = [wrap_name(name) for name in shown]
        self._x = [float(_LEFT)]
        for labels, heading in zip(self._labels, self._headings[:-1]):
            widest = max(text_width(label, 11) for label in labels) + _TRUNK + 16
            self._x.append(
                self._x[-1] + max(widest, max(text_width(line, 11) for line in heading) * _BOLD + 8)
            )
        rows = max(text_width(number(max(end.rows or 0 for end in self._ends)), 11), 26)
        left = room - self._x[-1] - rows - 36
        self._figures = self._painters[-1].figures_width() + 6  # the stage's
        self._seen = self._figures * any(self._own(end) is not None for end in self._ends)
        if left + room / 8 < _SHORTEST_BAR + self._figures + self._seen:
            self._figures = 0
        if left + room / 8 < _SHORTEST_BAR + self._seen:
            self._seen = 0
        figures = self._figures + self._seen
        self._bar = min(max(left - figures, _SHORTEST_BAR), _LONGEST_BAR)
        self._end = self._x[-1] + 18 + (self._bar + figures + rows + 6 if tree.fitted else 0)
        self._shapes: list[Shape] = []
        self._right = self._y = 0.0

    def _stage(self, vertex: Vertex) -> int:
        codes, staging = dict(zip(self._names, vertex.path)), self._painters[len(vertex.path)].staging
        return int(staging.stages[tuple(codes[name] for name in staging.parents)])

    def _own(self, vertex: Vertex) -> Floats | None:
        """A last context's counts, where they are not its stage's."""
        differs = vertex.seen is not None and self._painters[-1].differs(self._stage(vertex), vertex.seen)
        return vertex.seen if differs else None

    @property
    def left_out(self) -> str:
        """What is folded away, if anything."""
        shown = sum(len(end.path) == len(self._names) - 1 for end in self._ends)
        if shown == self._root.contexts:
            return ""
        order = ", best supported first" if self._tree.fitted else ""
        return f"{shown:,} of {_many(self._root.contexts)} shown{order}; the rest is folded."

    def parts(self) -> tuple[Scene, Scene]:
        """The headings and the tree apart, so that a view can keep the headings in sight."""
        self._shapes, self._right = [], 0.0
        base = 13 * max(map(len, self._headings)) - 5
        for depth, heading in enumerate(self._headings):
            x = self._x[depth] + (_TRUNK - 3 if depth < self._depth else 18)
            for above, line in enumerate(reversed(heading)):
                right = self._write(Text(x, base - 13 * above, line, 11, bold=True), self._names[depth])
            self._end = max(self._end, right + 30) if depth == self._depth else self._end
        if self._has_bars:
            self._shapes.append(Text(self._end, base, "rows", 11, "muted", "end"))
            x = self._x[-1] + self._bar + 24
            if self._seen:
                self._shapes += [Text(x, base, "stage", 11, "muted")] * bool(self._figures)
                self._shapes.append(Text(x + self._figures, base, "seen", 11, "muted"))
        headings, self._shapes, self._y = self._shapes, [], base + 2
        self._branch(self._root)
        width, about = self._right + 6, f"Tree of {self._names[-1]}"
        return Scene(width, base + 8, headings), Scene(width, self._y + 14, self._shapes, about, base + 8)

    def scene(self, verdict: bool = False) -> Scene:
        """The whole picture, with the key to the bars, the count of what is folded, and the `verdict`."""
        remarks = [self.left_out, *(caption(self._tree, self.parts()[1].width) if verdict else ())]
        return with_key(*self.parts(), self._painters[-1].swatches() if self._has_bars else [], remarks)

    def _write(self, text: Text, title: str = "") -> float:
        """`title` is the whole of a text that was shortened."""
        self._shapes.append(Group([text], title) if title and title != text.text else text)
        right = text.x + text_width(text.text, text.size) * (_BOLD if text.bold else 1)
        self._right = max(self._right, right)
        return right

    def _branch(self, vertex: Vertex) -> float:
        """Draw a vertex and all below it; returns its y."""
        depth, x = len(vertex.path), self._x[len(vertex.path)]
        if vertex.children:
            ys = [self._branch(child) for child in vertex.children]
            y = (ys[0] + ys[-1]) / 2 if len(self._ends) <= _CENTRED_UP_TO else ys[0]
            for child, child_y in zip(vertex.children, ys):
                points = _elbow((x, y), (self._x[depth + 1], child_y))
                self._shapes.insert(0, Line(points, "muted" if child.rows != 0 else "faint"))
                label = Text(x + _TRUNK + 4, child_y - 7, self._labels[depth][child.path[-1]], 11)
                self._write(label, str(self._tree.levels[self._names[depth]][child.path[-1]]))
        else:
            y = self._y = self._y + _LINE
        self._shapes.append(self._vertex(vertex, x, y))
        return y

    def _vertex(self, vertex: Vertex, x: float, y: float) -> Group:
        codes = dict(zip(self._names, vertex.path))
        painter, last = self._painters[len(codes)], len(codes) == len(self._names) - 1
        shapes: list[Shape] = [Box(x - 5, y - 5, 10, 10, "paper" if vertex.children else "muted", "muted", 5)]
        title = condition(context_labels(self._tree.levels, codes)) or "All rows"
        if last or self._staged:
            stage = self._stage(vertex)
            repeated = len(varying(self._tree.levels, codes)) > len(painter.staging.parents)
            colour = stage_colour(painter.staging, stage, repeated)
            title += f"\n{painter.tooltip(stage, vertex.seen)}"
            if last or colour:
                shapes = stage_badge(max(x, 9.5), y, str(painter.staging.names[stage]), colour)
        if last:
            self._right = max(self._right, self._end)
            marked = self._marked is not None and all(
                codes[k] in v for k, v in self._marked.items() if k in codes
            )
            if vertex.rows is not None:
                shapes += painter.bar(stage, x + 18, y - 6, self._bar, vertex.seen)
                shapes.append(
                    Text(
                        self._end,
                        y,
                        number(vertex.rows),
                        11,
                        "ink" if marked else "muted" if vertex.rows else "context",
                        "end",
                    )
                )
                shapes += [Text(x + self._bar + 24, y, painter.figures(stage), 11)] if self._figures else []
                own = self._own(vertex)
                if self._seen and vertex.seen is not None and vertex.rows:
                    far = own is not None and painter.far_off(stage, own)
                    at, figures = x + self._bar + 24 + self._figures, painter.seen_figures(vertex.seen)
                    shapes.append(Text(at, y, figures, 11, "alarm" if far else "muted", bold=far))
            if not marked:
                return Group(shapes, title)
            band = Box(x - 13, y - 10.5, self._end - x + 18, 21, "accent", None, 10)
            return Group([band, *shapes], title, {"cls": "ag-marked"})
        if not vertex.children:
            rows = "" if vertex.rows is None else f", {counted(vertex.rows, 'row')}"
            remark = Text(x + 14, y, f"+ {_many(vertex.contexts)}{rows}", 11, "muted")
            self._right = max(self._right, remark.x + text_width(remark.text, 11))
            shapes.append(remark)
        attributes: dict[str, Any] = {
            "data_act": action("fold", vertex.path, not vertex.children),
            "tabindex": 0,
        }
        attributes |= {"role": "button", "aria_expanded": pressed(bool(vertex.children))}
        return Group(shapes, title, attributes if self._clickable else None)


def _elbow(start: Point, end: Point) -> list[Point]:
    """Along a trunk that siblings share, then round a corner."""
    (x, y), (_, to) = start, end
    trunk, bend = x + _TRUNK - 1, math.copysign(min(abs(to - y), 4), to - y)
    return [start, (trunk, y), (trunk, to - bend), (trunk + 1.2, to - 0.3 * bend), (trunk + 4, to), end]


def _many(contexts: int) -> str:
    return (
        counted(contexts, "context") if contexts < 10**9 else f"over 10^{len(str(contexts - 1)) - 1} contexts"
    )


def tree_scene(
    tree: Model, most_lines: int = 256, verdicts: bool = True, event: tuple[int, ...] | None = None
) -> Scene:
    """What exceeds about `most_lines` is folded."""
    event = event or (shown_event(tree, tree.variables[-1]) if verdicts else None)
    if tree.whole and (staging := tree.stagings[tree.variables[-1]]).sets and suits_rules(staging):
        return RulePicture(tree, staging.variable, event=event).scene(verdicts)
    root = unfold(tree, tree.variables, most_lines)
    return TreePicture(tree, tree.variables, root, staged=True, event=event).scene(verdicts)


def family(tree: Model, variable: str) -> tuple[str, ...]:
    """The variables of a dependence subtree."""
    return (*tree.staging(variable).parents, variable)
