"""A dependence subtree drawn by its rules: an outline that branches only where the stages differ.

The other way to draw it is the paper's, with a line for each context (see tree.py).

A *box* is a set of contexts, given by the codes of the allowed levels of some variables, as in {"Class": (0,
1)}. Each line of the outline is a box, and the lines indented under it divide that box.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..common.arrays import Floats
from ..common.text import counted, shorten
from ..model import rules
from ..model.branching import branches
from ..model.record import Model
from .graph import caption
from .html import foldable
from .leaves import (
    BOTTOM_MARGIN,
    BRANCH_WIDTH,
    HIGHLIGHT_LEFT,
    NO_MARKS,
    RIGHT_MARGIN,
    Leaves,
    Marks,
    least_width,
)
from .scene import Group, Line, Scene, Shape, Size, Text, muted_label, text_width
from .stages import BADGE_RADIUS, StagePainter, with_remarks
from .theme import LABEL_SIZE, stage_colour
from .unfolding import Path

# All in pixels, and tuned by eye.
_LINE_HEIGHT = 20
_MOST_LINE_HEIGHT = 28
_INDENT = 12
_HEADINGS_HEIGHT = 16
_LABEL_TO_BADGE = 18  # From the end of the longest label to the centre of the badges.
_LEAST_LABEL_TO_BADGE = 14
_TRUNK_GAP = 9  # A trunk runs down so far to the left of its branches' labels.
_TWIG_GAP = 3  # The twig from a trunk ends so far before its label.
_TRUNK_DROP = 8  # A trunk begins so far below the middle of its parent's label.
_LEADER_DROP = 3
_LEADER_DASH = (1, 3)

# All in letters, and tuned by eye.
_LONGEST_LABEL = 46
_SHORTEST_LABEL = 8
_SHORTENING_STEP = 2

# All tuned.
_MOST_FIGURE_LINES = 160
_FEW_CONTEXTS = 24  # This many are still read at a glance when each has a line.
_FEW_GROWN_CONTEXTS = 8  # A grown staging was found as rules, and so is drawn as rules sooner.


def suits_rules(tree: Model, variable: str) -> bool:
    """Return whether a variable's subtree is better drawn by its rules than with a line for each context.

    That is so when a line for each context would make a long picture that repeats the same stages.
    """
    staging = tree.stagings[variable]
    if staging.sets and tree.fine.intersection(staging.parents):  # Rules show a run of ranges as one.
        return staging.n_stages < staging.stages.size
    few = _FEW_GROWN_CONTEXTS if staging.sets else _FEW_CONTEXTS
    return staging.stages.size > few and staging.n_stages <= staging.stages.size / 2


@dataclass(eq=False)
class _Branch:
    """A box of contexts. Its children are worked out when they are first needed."""

    tree: Model = field(repr=False)
    variable: str
    box: rules.Box
    label: str
    path: Path

    @cached_property
    def stages(self) -> set[int]:
        """The stages that occur in the box."""
        staging = self.tree.stagings[self.variable]
        return set(np.unique(rules.within_box(staging.stages, staging.parents, self.box)).tolist())

    @cached_property
    def observed(self) -> Floats | None:
        """The count of each level of the variable, if the tree has data."""
        if not self.tree.fitted:
            return None
        parents = self.tree.stagings[self.variable].parents
        inside = rules.within_box(self.tree.family_table(self.variable), parents, self.box)
        return np.asarray(inside.reshape(-1, inside.shape[-1]).sum(axis=0))

    @cached_property
    def rows(self) -> float:
        """The rows in the box, which are 0 if the tree has no data."""
        return 0.0 if self.observed is None else float(self.observed.sum())

    @cached_property
    def words(self) -> str:
        """All conditions of the box in words. The `label` has only those that the branch above lacks."""
        return rules.box_words(self.tree, self.box) or "All rows"

    @cached_property
    def children(self) -> list[_Branch]:
        """The branches into which the box divides."""
        staging = self.tree.stagings[self.variable]
        children = []
        for number, box in enumerate(branches(staging.stages, staging.parents, self.box)):
            new_conditions = [
                f"{name} is {self.tree.shown_words(name, codes)}"
                for name, codes in box.items()
                if codes != self.box.get(name)
            ]
            label = " and ".join(new_conditions)
            children.append(_Branch(self.tree, self.variable, box, label=label, path=(*self.path, number)))
        return children

    @property
    def is_leaf(self) -> bool:
        """Whether the whole box lies in one stage."""
        return len(self.stages) == 1

    @property
    def left(self) -> float:
        """The x at which the label begins."""
        return _INDENT * max(len(self.path), 1)

    def label_end(self, letters: int) -> float:
        """Return the x at which the label ends, if it is shortened to the given number of letters."""
        return self.left + text_width(shorten(self.label, letters), LABEL_SIZE)

    def has_marks(self, marks: Marks) -> bool:
        """Return whether any context in the box is highlighted."""
        return marks.has(self.box) or not self.stages.isdisjoint(marks.stages)


def _root(tree: Model, variable: str, only: Mapping[str, int]) -> _Branch:
    """Return the branch of all contexts that agree with `only`. It is cached on the tree between redraws."""
    box: rules.Box = {name: (code,) for name, code in only.items()}
    key = ("outline", tree.stagings[variable], tuple(box.items()))
    return tree.remembered(key, lambda: _Branch(tree, variable, box, label="all rows", path=()))


def _open_paths(root: _Branch, most_lines: int, marks: Marks) -> set[Path]:
    """Return the paths of the branches to open.

    Every branch that leads to a highlighted context is opened. Then those with the most rows are opened, as
    long as the outline stays within `most_lines`.
    """
    opened = set()
    lines = 0
    queue = [(False, 0.0, root.path, root)]
    while queue:
        is_optional, _, path, branch = heapq.heappop(queue)
        if is_optional and lines + len(branch.children) > most_lines:
            continue
        opened.add(path)
        lines += len(branch.children)
        for child in branch.children:
            if not child.is_leaf:
                heapq.heappush(queue, (not child.has_marks(marks), -child.rows, child.path, child))
    return opened


class RulePicture:
    """The rules of a variable's stages, as an outline.

    `event` holds the codes of the levels whose share is shown. `only` fixes the level of some parents by its
    code, as in {"Class": 2}. `opened` maps the path of a branch to True if the user has opened it, and to
    False if the user has folded it.

    `pane` is the size that a widget has for the picture, which then fits itself to that size and answers
    clicks. With `may_prune`, an outline that is too long for the pane keeps only its highlighted branches.
    """

    def __init__(
        self,
        tree: Model,
        variable: str,
        *,
        event: tuple[int, ...] | None = None,
        marks: Marks = NO_MARKS,
        pane: Size | None = None,
        only: Mapping[str, int] | None = None,
        opened: Mapping[Path, bool] | None = None,
        may_prune: bool = False,
    ) -> None:
        self._tree = tree
        self._pane = pane
        self._painter = StagePainter(tree, variable, event)
        root = _root(tree, variable, only or {})
        most_lines = int(pane.height // _LINE_HEIGHT) if pane else _MOST_FIGURE_LINES
        self._opened = dict.fromkeys(_open_paths(root, most_lines, marks), True) | dict(opened or {})
        self._branches = list(self._below(root)) or [root]
        marked = [branch for branch in self._branches if branch.has_marks(marks)]
        self.pruned = may_prune and len(self._branches) > most_lines and 0 < len(marked) < len(self._branches)
        if self.pruned:
            self._branches = marked

        self._badge_x = max(branch.label_end(_LONGEST_LABEL) for branch in self._branches) + _LABEL_TO_BADGE
        self._line_height: float = _LINE_HEIGHT
        if pane:
            self._badge_x = min(self._badge_x, pane.width - least_width(self._painter) - RIGHT_MARGIN)
            self._line_height = min(max(pane.height // len(self._branches), _LINE_HEIGHT), _MOST_LINE_HEIGHT)
        self._leaves = Leaves(
            self._painter, x=self._badge_x, pane=pane, marks=marks, line_height=self._line_height
        )

    def _below(self, branch: _Branch) -> Iterator[_Branch]:
        """Yield the branches that are shown below one, from the top."""
        for child in branch.children:
            yield child
            if self._opened.get(child.path):
                yield from self._below(child)

    @property
    def omission_note(self) -> str:
        """The words for what is folded away, which are empty if all is shown."""
        if self.pruned:
            return "Only the marked branches"
        folded = sum(not branch.is_leaf and not self._opened.get(branch.path) for branch in self._branches)
        return f"{counted(folded, 'branch', 'branches')} folded" if folded else ""

    def parts(self) -> tuple[Scene, Scene]:
        """Return the headings and the tree apart, so that a view can keep the headings in sight."""
        shapes: list[Shape] = []
        # For each indentation, this holds the y from which its trunk goes on downwards.
        trunk_tops = {self._branches[0].left: _HEADINGS_HEIGHT + self._line_height / 2}
        for line, branch in enumerate(self._branches):
            y = _HEADINGS_HEIGHT + (line + 0.5) * self._line_height
            left = branch.left
            trunk_x = left - _TRUNK_GAP
            elbow = [(trunk_x, trunk_tops[left]), (trunk_x, y), (left - _TWIG_GAP, y)]
            shapes.append(Line(elbow, "muted", width=BRANCH_WIDTH))
            trunk_tops[left] = y
            trunk_tops[left + _INDENT] = y + _TRUNK_DROP
            shapes += self._leaf_line(branch, y) if branch.is_leaf else self._fork_line(branch, y)

        width = self._leaves.right + RIGHT_MARGIN
        height = _HEADINGS_HEIGHT + len(self._branches) * self._line_height + BOTTOM_MARGIN
        headings = Scene(width, _HEADINGS_HEIGHT, self._leaves.headings(_HEADINGS_HEIGHT / 2))
        body = Scene(width, height, shapes, f"Rules of {self._painter.variable}", top=_HEADINGS_HEIGHT)
        return headings, body

    def scene(self, verdicts: bool = False) -> Scene:
        """Return the whole picture, with a key, a count of what is folded and, if wanted, the verdicts."""
        headings, body = self.parts()
        remarks = self._leaves.key()
        if self.omission_note:
            remarks.append(f"{self.omission_note}.")
        if verdicts:
            remarks += caption(self._tree, body.width)
        return with_remarks(headings, body, remarks)

    def _label(self, branch: _Branch, y: float) -> Text:
        """Return a branch's label, shortened until it ends before the badges."""
        letters = _LONGEST_LABEL
        while letters > _SHORTEST_LABEL and branch.label_end(letters) > self._badge_x - _LEAST_LABEL_TO_BADGE:
            letters -= _SHORTENING_STEP
        return Text(branch.left, y, shorten(branch.label, letters), size=LABEL_SIZE)

    def _leaf_line(self, branch: _Branch, y: float) -> list[Shape]:
        """Return the line of a branch that lies in one stage: its label, a dotted leader, and its leaf."""
        (stage,) = branch.stages
        label = self._label(branch, y)
        leader_start = (label.x + text_width(label.text, LABEL_SIZE), y + _LEADER_DROP)
        leader_end = (self._badge_x - HIGHLIGHT_LEFT, y + _LEADER_DROP)
        leader = Line([leader_start, leader_end], "faint", dash=_LEADER_DASH)
        leaf = self._leaves.leaf(
            y,
            box=branch.box,
            title=branch.words,
            stage=stage,
            colour=stage_colour(self._painter.staging, stage),
            observed=branch.observed,
        )
        return [Group([label], branch.words), leader, leaf]

    def _fork_line(self, branch: _Branch, y: float) -> list[Shape]:
        """Return the line of a branch that holds several stages. If it is folded, the line counts them."""
        is_open = bool(self._opened.get(branch.path))
        shapes = [self._label(branch, y)]
        if not is_open:
            shapes.append(muted_label(self._badge_x - BADGE_RADIUS, y, f"{len(branch.stages)} stages within"))
        attributes = foldable(branch.path, is_open=is_open, live=self._pane is not None)
        return [Group(shapes, branch.words, attributes)]
