"""The picture of a staged tree or a dependence subtree, left to right, a line for each last context."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..common.text import condition, counted, number, shorten
from ..data.levels import context_labels
from ..model.construct import varying
from ..model.tree import StagedTree
from .html import action, pressed
from .scene import Box, Group, Line, Scene, Shape, Text, s_curve, text_width
from .stages import StagePainter
from .theme import ON_STAGE, level_colour, stage_colour
from .unfolding import Vertex, ends, unfold

_LINE, _BEND, _BAR, _LEFT = 22, 20, 84, 12
_CENTRED_UP_TO = 24  # lines; in a taller tree a parent stands beside its first child, and so in view


class TreePicture:
    """`staged` says whether the earlier variables' stages are shown; in a subtree they mean nothing."""

    def __init__(
        self,
        tree: StagedTree,
        names: Sequence[str],
        root: Vertex,
        staged: bool,
        marked: Mapping[str, int] | None = None,
        clickable: bool = False,
    ) -> None:
        self._tree, self._names, self._root = tree, names, root
        self._staged, self._marked, self._clickable = staged, marked, clickable
        self._ends = ends(root)
        self._depth = max(len(end.path) for end in self._ends)
        self._painters = [StagePainter(tree, name) for name in names[: self._depth + 1]]
        self._labels = [[shorten(str(level), 24) for level in tree._levels[name]] for name in names]
        self._x = [float(_LEFT)]
        for depth in range(self._depth):
            widest = max(text_width(label, 11) for label in self._labels[depth]) + _BEND + 22
            self._x.append(self._x[-1] + max(widest, text_width(self._heading(depth), 12) * 1.08 + 10))
        self._shapes: list[Shape] = []
        self._right = self._y = 0.0

    @property
    def left_out(self) -> str:
        """What is folded away, if anything."""
        shown = sum(len(end.path) == len(self._names) - 1 for end in self._ends)
        if shown == self._root.contexts:
            return ""
        order = ", best supported first" if self._tree.fitted else ""
        return f"{shown:,} of {counted(self._root.contexts, 'context')} shown{order}; the rest is folded."

    def scene(self, remarks: bool = True) -> Scene:
        """With `remarks`, the key to the bars and the count of what is folded are part of the picture."""
        self._shapes, self._right, self._y = [], 0.0, 14.0
        for depth in range(self._depth + 1):
            x = self._x[depth] + (6 if depth < self._depth else 18)
            self._write(Text(x, 10, self._heading(depth), 12, bold=True), self._names[depth])
        self._branch(self._root)
        y = self._y + _LINE
        if remarks and self._tree.fitted and self._depth == len(self._names) - 1:
            x, room = float(_LEFT), max(self._right, 300)
            for code, label in enumerate(self._labels[-1]):
                if x + 14 + text_width(label, 11) > room:
                    x, y = _LEFT, y + 16
                self._shapes.append(Box(x, y - 4, 9, 9, level_colour(code)))
                x = self._write(Text(x + 13, y, label, 11, "muted")) + 12
            y += 16
        if remarks and self.left_out:
            self._write(Text(_LEFT, y, self.left_out, 11, "muted"))
            y += 16
        return Scene(self._right + 6, y - 6, self._shapes, f"Tree of {self._names[-1]}")

    def _heading(self, depth: int) -> str:
        return shorten(self._names[depth], 22 if depth < self._depth else 40)

    def _write(self, text: Text, title: str = "") -> float:
        self._shapes.append(Group([text], title) if title and title != text.text else text)
        right = text.x + text_width(text.text, text.size) * (1.08 if text.bold else 1)
        self._right = max(self._right, right)
        return right

    def _branch(self, vertex: Vertex) -> float:
        """Draw a vertex and all below it; returns its y."""
        depth, x = len(vertex.path), self._x[len(vertex.path)]
        codes = dict(zip(self._names, vertex.path))
        if vertex.children:
            ys = [self._branch(child) for child in vertex.children]
            y = (ys[0] + ys[-1]) / 2 if len(self._ends) <= _CENTRED_UP_TO else ys[0]
            for child, child_y in zip(vertex.children, ys):
                points = [
                    *s_curve((x + 6, y), (x + 6 + _BEND, child_y), False, 6),
                    (self._x[depth + 1] - 7, child_y),
                ]
                self._shapes.insert(0, Line(points, "muted" if child.rows != 0 else "faint"))
                label = Text(x + 8 + _BEND, child_y - 7, self._labels[depth][child.path[-1]], 11)
                self._write(label, str(self._tree._levels[self._names[depth]][child.path[-1]]))
        else:
            y = self._y = self._y + _LINE
        painter, last = self._painters[depth], depth == len(self._names) - 1
        shapes: list[Shape] = [Box(x - 5, y - 5, 10, 10, "paper" if vertex.children else "muted", "muted", 5)]
        title = condition(context_labels(self._tree._levels, codes)) or "All rows"
        if last or self._staged:
            stage = int(painter.staging.stages[tuple(codes[name] for name in painter.staging.parents)])
            repeated = len(varying(self._tree._levels, codes)) > len(painter.staging.parents)
            colour = stage_colour(painter.staging, stage, repeated)
            title += f"\n{painter.tooltip(stage)}"
            if last or colour:
                shapes = _badge(x, y, str(painter.staging.names[stage]), colour)
        attributes: dict[str, Any] = {}
        if last:
            shapes += self._outcome(painter, stage, vertex, x + 20, y)
            if self._marked is not None and all(codes.get(name, c) == c for name, c in self._marked.items()):
                self._shapes.insert(0, Box(x - 16, y - 10.5, self._right - x + 18, 21, "accent", None, 10))
                attributes["cls"] = "ag-marked"
        else:
            if not vertex.children:
                rows = "" if vertex.rows is None else f", {counted(vertex.rows, 'row')}"
                shapes.append(Text(x + 14, y, f"+ {_many(vertex.contexts)}{rows}", 11, "muted"))
                self._right = max(self._right, x + 14 + text_width(shapes[-1].text, 11))  # type: ignore[union-attr]
            if self._clickable:
                attributes = {"data_act": action("fold", vertex.path, not vertex.children), "tabindex": 0}
                attributes |= {"role": "button", "aria_expanded": pressed(bool(vertex.children))}
        self._shapes.append(Group(shapes, title, attributes))
        return y

    def _outcome(self, painter: StagePainter, stage: int, vertex: Vertex, x: float, y: float) -> list[Shape]:
        """A context's probabilities and rows."""
        self._right = max(self._right, x)
        if vertex.rows is None:
            return []
        room = 43 * len(painter.levels) - 14 if len(painter.levels) <= 4 else 124
        figures = Text(x + _BAR + 6, y, painter.figures(stage), 11)
        rows = Text(figures.x + max(room, 46), y, counted(vertex.rows, "row"), 11, "muted")
        self._right = max(self._right, rows.x + text_width(f"{number(self._root.rows or 0)} rows", 11))
        return [*painter.bar(stage, x, y - 5, _BAR), figures, rows]


def _many(contexts: int) -> str:
    return (
        counted(contexts, "context") if contexts < 10**9 else f"over 10^{len(str(contexts - 1)) - 1} contexts"
    )


def _badge(x: float, y: float, name: str, colour: str | None) -> list[Shape]:
    width = max(18, text_width(name, 10) + 6)
    return [
        Box(x - width / 2, y - 9, width, 18, colour or "paper", "muted", 9),
        Text(x, y, name, 10, ON_STAGE if colour else "ink", "middle"),
    ]


def tree_scene(tree: StagedTree, most_lines: int) -> Scene:
    return TreePicture(tree, tree.variables, unfold(tree, tree.variables, most_lines), staged=True).scene()


def family(tree: StagedTree, variable: str) -> tuple[str, ...]:
    """The variables of a dependence subtree."""
    return (*tree.staging(variable).parents, variable)
