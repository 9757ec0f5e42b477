"""The picture of a staged tree or a dependence subtree, from left to right, with a line for each context."""

from __future__ import annotations

from collections.abc import Sequence

from ..common.text import condition, counted, short_names, shorten
from ..data.levels import context_labels
from ..model.construct import varying
from ..model.record import Model
from .graph import caption
from .html import action, pressed
from .leaves import NO_MARKS, Leaves, Marks, least_width
from .rule_tree import RulePicture, suits_rules
from .scene import Box, Group, Line, Scene, Shape, Size, Text, text_width
from .stages import StagePainter, shown_event, stage_badge, with_remarks
from .theme import stage_colour
from .unfolding import Vertex, ends, unfold

# All in pixels, and tuned by eye.
LEAST_LINE_HEIGHT = 20
_PAGE_LINE_HEIGHT = 22
_MOST_LINE_HEIGHT = 36
_LEFT = 8
_FAN = 11  # The branches of a vertex part over this width, and then run level under their labels.
_WIDEST_FAN = 34
_HEADING_LINE = 13

_LABEL_LENGTHS = (28, 18, 12, 8, 5)  # Letters. Labels are shortened by these steps until the tree fits.
_CENTRED_UP_TO = 26  # Lines. In a taller tree a vertex stands beside its first child, and so stays in view.
_MOST_FIGURE_LINES = 256


class TreePicture:
    """The tree over `names`, as far as `root` is unfolded.

    `staged` says whether the earlier variables' stages are shown; in a dependence subtree they mean nothing.
    With a `pane`, the picture fits itself into it and answers clicks.
    """

    def __init__(
        self,
        tree: Model,
        names: Sequence[str],
        root: Vertex,
        *,
        staged: bool,
        event: tuple[int, ...] | None = None,
        marks: Marks = NO_MARKS,
        pane: Size | None = None,
    ) -> None:
        self._tree = tree
        self._names = names
        self._root = root
        self._staged = staged
        self._pane = pane
        self._ends = ends(root)
        self._depth = max(len(end.path) for end in self._ends)
        self._painters = [StagePainter(tree, name, event if name == names[-1] else None) for name in names]
        self._labels, self._x = self._columns()
        self._line_height: float = _PAGE_LINE_HEIGHT
        if pane:
            self._line_height = min(max(pane.height // len(self._ends), LEAST_LINE_HEIGHT), _MOST_LINE_HEIGHT)
        right = pane.width - 6 if pane else None
        self._leaves = Leaves(self._painters[-1], self._x[-1], right, marks, self._line_height)
        self._lines: list[Shape] = []
        self._shapes: list[Shape] = []
        self._right = self._leaves.right
        self._y = 0.0

    def _columns(self) -> tuple[list[list[str]], list[float]]:
        """Return the labels of each variable's levels, and the x of each variable's vertices."""
        room = self._pane.width - _LEFT - least_width(self._painters[-1]) - 6 if self._pane else float("inf")
        names = self._names[: self._depth]
        for length in _LABEL_LENGTHS:
            labels = [short_names(self._level_words(name), length) for name in names]
            widths = [max(text_width(label, 11) for label in own) + _FAN + 10 for own in labels]
            if sum(widths) <= room:
                break
        if self._pane is None:  # A page has no tooltips, and room for the variables' names.
            headings = (text_width(shorten(name, _LABEL_LENGTHS[0]), 11) + 6 for name in names)
            widths = [max(width, heading - (_WIDEST_FAN - _FAN)) for width, heading in zip(widths, headings)]
        # The branches take a share of what is left, and the bars get the rest.
        spare = max(room - sum(widths), 0) / (len(names) + 2)
        self._fan = _FAN + min(spare, _WIDEST_FAN - _FAN)
        x = [float(_LEFT)]
        for width in widths:
            x.append(x[-1] + width + self._fan - _FAN)
        x[-1] += 6  # The badge is wider than a dot.
        return labels, x

    def _level_words(self, name: str) -> list[str]:
        return [self._tree.shown_words(name, (code,)) for code in range(len(self._tree.levels[name]))]

    @property
    def left_out(self) -> str:
        """What is folded away, or nothing."""
        shown = sum(len(end.path) == len(self._names) - 1 for end in self._ends)
        if shown == self._root.contexts:
            return ""
        return f"{shown:,} of {_many(self._root.contexts)} shown"

    def parts(self) -> tuple[Scene, Scene]:
        """Return the headings and the tree apart, so that a view can keep the headings in sight."""
        headings, top = self._headings()
        self._lines = []
        self._shapes = []
        self._y = top + 6 - self._line_height / 2
        self._draw_branch(self._root)
        width = self._right + 6
        bottom = self._y + self._line_height / 2 + 2
        body = Scene(width, bottom, [*self._lines, *self._shapes], f"Tree of {self._names[-1]}", top)
        return Scene(width, top, headings), body

    def scene(self, verdict: bool = False) -> Scene:
        """Return the whole picture, with a key, a count of what is folded and, if wanted, the verdict."""
        headings, body = self.parts()
        remarks = [*self._leaves.key(), self.left_out and f"{self.left_out}; the rest is folded."]
        if verdict:
            remarks += caption(self._tree, body.width)
        return with_remarks(headings, body, remarks)

    def _headings(self) -> tuple[list[Shape], float]:
        """Return the variables' names and their height. Crowded names alternate between two lines."""
        names = self._names[: self._depth]
        starts = [x + self._fan for x in self._x[:-1]] + [self._x[-1] + 30]
        crowded = any(
            text_width(name, 11) + 4 > end - start for name, start, end in zip(names, starts, starts[1:])
        )
        base = 8 + (_HEADING_LINE if crowded else 0)
        shapes: list[Shape] = []
        for depth, name in enumerate(names):
            raised = crowded and (len(names) - depth) % 2 == 1
            reach = depth + (2 if crowded else 1)
            end = starts[reach] if reach < len(starts) else self._leaves.right
            words = _fitted_into(name, end - starts[depth] - 4)
            text = Text(starts[depth], base - (_HEADING_LINE if raised else 0), words, 11, "muted")
            shapes.append(text if words == name else Group([text], name))
        if self._depth == len(self._names) - 1:
            shapes += self._leaves.headings(base)
        return shapes, base + 8

    def _draw_branch(self, vertex: Vertex) -> float:
        """Draw a vertex and all that follows it, and return its y."""
        depth = len(vertex.path)
        x = self._x[depth]
        if not vertex.children:
            self._y += self._line_height
            self._shapes.append(self._vertex(vertex, x, self._y))
            return self._y
        ys = [self._draw_branch(child) for child in vertex.children]
        y = (ys[0] + ys[-1]) / 2 if len(self._ends) <= _CENTRED_UP_TO else ys[0]
        for child, child_y in zip(vertex.children, ys):
            points = [(x, y), (x + self._fan - 2, child_y), (self._x[depth + 1], child_y)]
            self._lines.append(Line(points, "faint" if child.rows == 0 else "muted", 0.8))
            level = str(self._tree.levels[self._names[depth]][child.path[-1]])
            label = Text(x + self._fan, child_y - 7, self._labels[depth][child.path[-1]], 11)
            self._shapes.append(label if label.text == level else Group([label], level))
        self._shapes.append(self._vertex(vertex, x, y))
        return y

    def _vertex(self, vertex: Vertex, x: float, y: float) -> Group:
        codes = dict(zip(self._names, vertex.path))
        title = condition(context_labels(self._tree.levels, codes)) or "All rows"
        is_leaf = len(codes) == len(self._names) - 1
        shapes: list[Shape] = [Box(x - 4, y - 4, 8, 8, "paper" if vertex.children else "muted", "muted", 4)]
        if is_leaf or self._staged:
            painter = self._painters[len(codes)]
            staging = painter.staging
            stage = int(staging.stages[tuple(codes[name] for name in staging.parents)])
            repeated = len(varying(self._tree.levels, codes)) > len(staging.parents)
            colour = stage_colour(staging, stage, repeated)
            if is_leaf:
                box = {name: (code,) for name, code in codes.items()}
                return self._leaves.leaf(y, box, title, stage, colour, vertex.seen)
            title += f"\n{painter.tooltip(stage)}"
            if colour:
                shapes = stage_badge(max(x, 9.5), y, str(painter.name(stage)), colour)
        if not vertex.children:
            rows = "" if vertex.rows is None else f", {counted(round(vertex.rows), 'row')}"
            remark = Text(x + 12, y, f"+ {_many(vertex.contexts)}{rows}", 11, "muted")
            self._right = max(self._right, remark.x + text_width(remark.text, 11))
            shapes.append(remark)
        if self._pane is None:
            return Group(shapes, title)
        attributes = {
            "data_act": action("fold", vertex.path, not vertex.children),
            "tabindex": 0,
            "role": "button",
            "aria_expanded": pressed(bool(vertex.children)),
        }
        return Group(shapes, title, attributes)


def _fitted_into(name: str, width: float) -> str:
    letters = len(name)
    while letters > 4 and text_width(shorten(name, letters), 11) > width:
        letters -= 1
    return shorten(name, letters)


def _many(contexts: int) -> str:
    if contexts < 10**9:
        return counted(contexts, "context")
    return f"over 10^{len(str(contexts - 1)) - 1} contexts"


def tree_scene(
    tree: Model,
    most_lines: int = _MOST_FIGURE_LINES,
    verdicts: bool = True,
    event: tuple[int, ...] | None = None,
) -> Scene:
    """Return the figure of a tree. What exceeds about `most_lines` is folded."""
    staging = tree.stagings[tree.variables[-1]]
    if event is None and verdicts:
        event = shown_event(tree, staging.variable)
    if tree.whole and staging.sets and suits_rules(tree, staging.variable):
        return RulePicture(tree, staging.variable, event=event).scene(verdicts)
    root = unfold(tree, tree.variables, most_lines)
    return TreePicture(tree, tree.variables, root, staged=True, event=event).scene(verdicts)


def family(tree: Model, variable: str) -> tuple[str, ...]:
    """Return the variables of a dependence subtree: the parents, and then the variable itself."""
    return (*tree.staging(variable).parents, variable)
