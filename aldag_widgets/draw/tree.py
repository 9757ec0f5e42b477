"""The picture of a staged tree or a dependence subtree, from left to right, with a line for each context."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..common.text import condition, counted, short_names, shorten
from ..data.levels import context_labels
from ..model.construct import varying
from ..model.record import Model
from .graph import caption
from .html import foldable
from .leaves import BOTTOM_MARGIN, BRANCH_WIDTH, NO_MARKS, RIGHT_MARGIN, Leaves, Marks, least_width
from .rule_tree import RulePicture, suits_rules
from .scene import Group, Line, Scene, Shape, Size, Text, circle, muted_label, text_width
from .stages import StagePainter, shown_event, stage_badge, with_remarks
from .theme import LABEL_SIZE, stage_colour
from .unfolding import Vertex, ends, unfold

# All in pixels, and tuned by eye.
LEAST_LINE_HEIGHT = 20
_PAGE_LINE_HEIGHT = 22
_MOST_LINE_HEIGHT = 36
_LEFT = 8
_FAN = 11  # The branches of a vertex part over this width, and then run level under their labels.
_WIDEST_FAN = 34
_BEND_TO_LABEL = 2
_LABEL_PADDING = 10
_LABEL_RISE = 7
_DOT_RADIUS = 4
_BADGE_ROOM = 6  # A leaf's badge needs this much more room than a dot.
_LEAST_BADGE_X = 9.5  # The root's badge would be cut off further left.
_FOLDED_REMARK_GAP = 12
_HEADING_LINE = 13
_HEADING_MARGIN = 8  # From the middle of a heading to the border of the headings.
_HEADING_GAP = 4
_PAGE_HEADING_GAP = 6
_LAST_HEADING_OVERHANG = 30  # The last heading may reach so far beyond the last vertices.
_FIRST_LINE_DROP = 6

# All tuned.
# Labels are shortened to each of these numbers of letters in turn, until the tree fits.
_LABEL_LENGTHS = (28, 18, 12, 8, 5)
_SHORTEST_HEADING = 4
_SPARE_SHARES_FOR_BARS = 2  # Of any spare width, each variable's fan takes one share, and the bars this many.
_CENTRED_UP_TO = 26  # In a tree with more lines a vertex stands beside its first child, and so stays in view.
_MOST_FIGURE_LINES = 256
_HUGE_COUNT = 10**9  # From here on, a count of contexts is given as a power of ten.


class TreePicture:
    """The tree over the variables `names`, as far as `root` is unfolded.

    `staged` says whether the stages of the earlier variables are shown. In a dependence subtree they mean
    nothing. `event` holds the codes of the last variable's levels whose share is shown. `pane` is the size
    that a widget has for the picture, which then fits itself to that size and answers clicks.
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
        self._labels, self._fan, self._x = self._columns()
        self._line_height: float = _PAGE_LINE_HEIGHT
        if pane:
            self._line_height = min(max(pane.height // len(self._ends), LEAST_LINE_HEIGHT), _MOST_LINE_HEIGHT)
        self._leaves = Leaves(
            self._painters[-1], x=self._x[-1], pane=pane, marks=marks, line_height=self._line_height
        )
        # These four grow while the tree is drawn.
        self._lines: list[Shape] = []
        self._shapes: list[Shape] = []
        self._right = self._leaves.right
        self._y = 0.0

    def _columns(self) -> tuple[list[list[str]], float, list[float]]:
        """Return the labels of each variable's levels, the width of a fan, and the x of each depth.

        A *fan* is the stretch after a vertex in which its branches spread apart.
        """
        names = self._names[: self._depth]
        room = math.inf
        if self._pane:
            room = self._pane.width - _LEFT - least_width(self._painters[-1]) - RIGHT_MARGIN
        for length in _LABEL_LENGTHS:
            labels = [short_names(self._level_words(name), length) for name in names]
            widths = [_column_width(level_labels) for level_labels in labels]
            if sum(widths) <= room:
                break
        if self._pane is None:  # A page has no tooltips, and room for the variables' names.
            widths = [max(width, _width_for_heading(name)) for width, name in zip(widths, names)]

        spare_share = max(room - sum(widths), 0) / (len(names) + _SPARE_SHARES_FOR_BARS)
        fan = _FAN + min(spare_share, _WIDEST_FAN - _FAN)
        xs = [float(_LEFT)]
        for width in widths:
            xs.append(xs[-1] + width + fan - _FAN)
        xs[-1] += _BADGE_ROOM
        return labels, fan, xs

    def _level_words(self, name: str) -> list[str]:
        return [self._tree.shown_words(name, (code,)) for code in range(len(self._tree.levels[name]))]

    @property
    def omission_note(self) -> str:
        """The words for what is folded away, which are empty if all is shown."""
        shown = sum(len(end.path) == len(self._names) - 1 for end in self._ends)
        if shown == self._root.contexts:
            return ""
        return f"{shown:,} of {_counted_contexts(self._root.contexts)} shown"

    def parts(self) -> tuple[Scene, Scene]:
        """Return the headings and the tree apart, so that a view can keep the headings in sight."""
        headings, top = self._headings()
        self._lines = []
        self._shapes = []
        self._y = top + _FIRST_LINE_DROP - self._line_height / 2
        self._draw_branch(self._root)
        width = self._right + RIGHT_MARGIN
        bottom = self._y + self._line_height / 2 + BOTTOM_MARGIN
        body = Scene(width, bottom, [*self._lines, *self._shapes], f"Tree of {self._names[-1]}", top=top)
        return Scene(width, top, headings), body

    def scene(self, verdicts: bool = False) -> Scene:
        """Return the whole picture, with a key, a count of what is folded and, if wanted, the verdicts."""
        headings, body = self.parts()
        remarks = self._leaves.key()
        if self.omission_note:
            remarks.append(f"{self.omission_note}; the rest is folded.")
        if verdicts:
            remarks += caption(self._tree, body.width)
        return with_remarks(headings, body, remarks)

    def _headings(self) -> tuple[list[Shape], float]:
        """Return the variables' names and their height. Crowded names alternate between two lines."""
        names = self._names[: self._depth]
        starts = [x + self._fan for x in self._x[:-1]]
        starts.append(self._x[-1] + _LAST_HEADING_OVERHANG)
        is_crowded = any(
            text_width(name, LABEL_SIZE) + _HEADING_GAP > end - start
            for name, start, end in zip(names, starts, starts[1:])
        )
        n_lines = 2 if is_crowded else 1
        lowest_y = _HEADING_MARGIN + _HEADING_LINE * (n_lines - 1)
        shapes: list[Shape] = []
        for depth, name in enumerate(names):
            # The last name is raised, clear of the leaves' headings.
            lines_up = (len(names) - depth) % n_lines
            next_in_line = depth + n_lines
            end = starts[next_in_line] if next_in_line < len(starts) else self._leaves.right
            words = _shortened_to_width(name, end - starts[depth] - _HEADING_GAP)
            heading = muted_label(starts[depth], lowest_y - _HEADING_LINE * lines_up, words)
            shapes.append(_with_full_text(heading, name))
        if self._depth == len(self._names) - 1:
            shapes += self._leaves.headings(lowest_y)
        return shapes, lowest_y + _HEADING_MARGIN

    def _draw_branch(self, vertex: Vertex) -> float:
        """Draw a vertex and all that follows it, and return its y."""
        depth = len(vertex.path)
        x = self._x[depth]
        if not vertex.children:
            self._y += self._line_height
            self._shapes.append(self._vertex(vertex, x, self._y))
            return self._y
        child_ys = [self._draw_branch(child) for child in vertex.children]
        y = (child_ys[0] + child_ys[-1]) / 2 if len(self._ends) <= _CENTRED_UP_TO else child_ys[0]
        levels = self._tree.levels[self._names[depth]]
        label_x = x + self._fan
        for child, child_y in zip(vertex.children, child_ys):
            points = [(x, y), (label_x - _BEND_TO_LABEL, child_y), (self._x[depth + 1], child_y)]
            self._lines.append(Line(points, "faint" if child.rows == 0 else "muted", width=BRANCH_WIDTH))
            code = child.path[-1]
            label = Text(label_x, child_y - _LABEL_RISE, self._labels[depth][code], size=LABEL_SIZE)
            self._shapes.append(_with_full_text(label, str(levels[code])))
        self._shapes.append(self._vertex(vertex, x, y))
        return y

    def _vertex(self, vertex: Vertex, x: float, y: float) -> Group:
        """Return the shapes of a vertex.

        A context of the last variable is drawn as a leaf. Any other vertex is a dot or a stage's badge, and a
        click on it folds or unfolds its branch.
        """
        codes = dict(zip(self._names, vertex.path))
        title = condition(context_labels(self._tree.levels, codes)) or "All rows"
        if len(codes) == len(self._names) - 1:
            stage, colour = self._stage_and_colour(codes)
            box = {name: (code,) for name, code in codes.items()}
            return self._leaves.leaf(
                y, box=box, title=title, stage=stage, colour=colour, observed=vertex.observed
            )

        is_open = bool(vertex.children)
        dot = circle(x, y, radius=_DOT_RADIUS, fill="paper" if is_open else "muted", stroke="muted")
        shapes: list[Shape] = [dot]
        if self._staged:
            painter = self._painters[len(codes)]
            stage, colour = self._stage_and_colour(codes)
            title += f"\n{painter.tooltip(stage)}"
            if colour:
                shapes = stage_badge(max(x, _LEAST_BADGE_X), y, str(painter.name(stage)), colour)
        if not is_open:
            remark = muted_label(x + _FOLDED_REMARK_GAP, y, _folded_words(vertex))
            self._right = max(self._right, remark.x + text_width(remark.text, LABEL_SIZE))
            shapes.append(remark)
        return Group(shapes, title, foldable(vertex.path, is_open=is_open, live=self._pane is not None))

    def _stage_and_colour(self, codes: dict[str, int]) -> tuple[int, str | None]:
        """Return the stage of the vertex that these levels lead to, and its colour."""
        staging = self._painters[len(codes)].staging
        stage = int(staging.stages[tuple(codes[name] for name in staging.parents)])
        repeated = len(varying(self._tree.levels, codes)) > len(staging.parents)
        return stage, stage_colour(staging, stage, repeated)


def _column_width(labels: Sequence[str]) -> float:
    """Return the width of a variable's branches, with the narrowest fan."""
    return max(text_width(label, LABEL_SIZE) for label in labels) + _FAN + _LABEL_PADDING


def _width_for_heading(name: str) -> float:
    """Return the column width that a variable's name needs on a page, where the widest fan adds to it."""
    heading = shorten(name, _LABEL_LENGTHS[0])
    return text_width(heading, LABEL_SIZE) + _PAGE_HEADING_GAP - (_WIDEST_FAN - _FAN)


def _shortened_to_width(name: str, width: float) -> str:
    letters = len(name)
    while letters > _SHORTEST_HEADING and text_width(shorten(name, letters), LABEL_SIZE) > width:
        letters -= 1
    return shorten(name, letters)


def _with_full_text(label: Text, full_text: str) -> Shape:
    """Return a label, with its full text as a tooltip if it was shortened."""
    return label if label.text == full_text else Group([label], full_text)


def _folded_words(vertex: Vertex) -> str:
    words = f"+ {_counted_contexts(vertex.contexts)}"
    if vertex.rows is not None:
        words += f", {counted(round(vertex.rows), 'row')}"
    return words


def _counted_contexts(contexts: int) -> str:
    if contexts < _HUGE_COUNT:
        return counted(contexts, "context")
    exponent = len(str(contexts - 1)) - 1
    return f"over 10^{exponent} contexts"


def tree_scene(
    tree: Model,
    most_lines: int = _MOST_FIGURE_LINES,
    verdicts: bool = True,
    event: tuple[int, ...] | None = None,
) -> Scene:
    """Return the figure of a tree, folded so that it takes about `most_lines` lines at most."""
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
