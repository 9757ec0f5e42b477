"""A dependence subtree drawn by its rules: an outline that branches only where the stages differ."""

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
from .html import action, pressed
from .leaves import NO_MARKS, Leaves, Marks, least_width
from .scene import Group, Line, Scene, Shape, Size, Text, text_width
from .stages import StagePainter, with_remarks
from .theme import stage_colour
from .unfolding import Path

# In pixels.
_LINE_HEIGHT = 20
_MOST_LINE_HEIGHT = 28
_INDENT = 12
_TOP = 16

_LONGEST_LABEL = 46
_MOST_FIGURE_LINES = 160
_FEW_CONTEXTS = 24  # So many are still read at a glance in the paper's form.
_FEW_GROWN_CONTEXTS = 8  # A grown staging was found as rules, and so is drawn as rules sooner.


def suits_rules(tree: Model, variable: str) -> bool:
    """Return whether the paper's form, with a line for each context, would be long and repeat itself."""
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
        return 0.0 if self.observed is None else float(self.observed.sum())

    @cached_property
    def words(self) -> str:
        return rules.box_words(self.tree, self.box) or "All rows"

    @cached_property
    def children(self) -> list[_Branch]:
        staging = self.tree.stagings[self.variable]
        children = []
        for number, box in enumerate(branches(staging.stages, staging.parents, self.box)):
            new = {name: codes for name, codes in box.items() if codes != self.box.get(name)}
            label = " and ".join(
                f"{name} is {self.tree.shown_words(name, codes)}" for name, codes in new.items()
            )
            children.append(_Branch(self.tree, self.variable, box, label, (*self.path, number)))
        return children

    def has_marks(self, marks: Marks) -> bool:
        return marks.has(self.box) or not self.stages.isdisjoint(marks.stages)


def _open_paths(root: _Branch, most_lines: int, marks: Marks) -> set[Path]:
    """Return the branches to open: all that lead to a mark, and then the largest while lines are left."""
    opened = set()
    lines = 0
    queue = [(False, 0.0, root.path, root)]
    while queue:
        unmarked, _, path, branch = heapq.heappop(queue)
        if unmarked and lines + len(branch.children) > most_lines:
            continue
        opened.add(path)
        lines += len(branch.children)
        for child in branch.children:
            if len(child.stages) > 1:
                heapq.heappush(queue, (not child.has_marks(marks), -child.rows, child.path, child))
    return opened


class RulePicture:
    """The rules of a variable's stages, within the levels `only`.

    `opened` overrides the folding of single branches. With a `pane`, the picture fits itself into it and
    answers clicks. With `may_prune`, an outline that is too long for the pane keeps only what is marked.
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
        box = {name: (code,) for name, code in (only or {}).items()}
        key = ("outline", tree.stagings[variable], tuple(box.items()))
        root = tree.remembered(key, lambda: _Branch(tree, variable, box, "all rows", ()))
        most_lines = int(pane.height // _LINE_HEIGHT) if pane else _MOST_FIGURE_LINES
        self._opened = dict.fromkeys(_open_paths(root, most_lines, marks), True) | dict(opened or {})
        self._branches = list(self._below(root)) or [root]
        marked = [branch for branch in self._branches if branch.has_marks(marks)]
        self.pruned = may_prune and len(self._branches) > most_lines and 0 < len(marked) < len(self._branches)
        if self.pruned:
            self._branches = marked

        x = max(
            _left(branch) + text_width(shorten(branch.label, _LONGEST_LABEL), 11) for branch in self._branches
        )
        self._x = x + 18
        self._line_height: float = _LINE_HEIGHT
        if pane:
            self._x = min(self._x, pane.width - least_width(self._painter) - 6)
            self._line_height = min(max(pane.height // len(self._branches), _LINE_HEIGHT), _MOST_LINE_HEIGHT)
        right = pane.width - 6 if pane else None
        self._leaves = Leaves(self._painter, self._x, right, marks, self._line_height)

    def _below(self, branch: _Branch) -> Iterator[_Branch]:
        for child in branch.children:
            yield child
            if self._opened.get(child.path):
                yield from self._below(child)

    @property
    def left_out(self) -> str:
        """What is folded away, or nothing."""
        if self.pruned:
            return "Only the marked branches"
        folded = sum(
            len(branch.stages) > 1 and not self._opened.get(branch.path) for branch in self._branches
        )
        return f"{counted(folded, 'branch', 'branches')} folded" if folded else ""

    def parts(self) -> tuple[Scene, Scene]:
        """Return the headings and the tree apart, so that a view can keep the headings in sight."""
        shapes: list[Shape] = []
        trunk_tops = {_left(self._branches[0]): _TOP + self._line_height / 2}
        for line, branch in enumerate(self._branches):
            y = _TOP + (line + 0.5) * self._line_height
            left = _left(branch)
            shapes.append(Line([(left - 9, trunk_tops[left]), (left - 9, y), (left - 3, y)], "muted", 0.8))
            trunk_tops[left] = y
            trunk_tops[left + _INDENT] = y + 8
            shapes += self._line(branch, left, y)
        width = self._leaves.right + 6
        height = _TOP + len(self._branches) * self._line_height + 2
        body = Scene(width, height, shapes, f"Rules of {self._painter.variable}", _TOP)
        return Scene(width, _TOP, self._leaves.headings(8)), body

    def scene(self, verdict: bool = False) -> Scene:
        """Return the whole picture, with a key, a count of what is folded and, if wanted, the verdict."""
        headings, body = self.parts()
        remarks = [*self._leaves.key(), self.left_out and f"{self.left_out}."]
        if verdict:
            remarks += caption(self._tree, body.width)
        return with_remarks(headings, body, remarks)

    def _line(self, branch: _Branch, left: float, y: float) -> list[Shape]:
        letters = _LONGEST_LABEL
        while letters > 8 and left + text_width(shorten(branch.label, letters), 11) > self._x - 14:
            letters -= 2
        label = Text(left, y, shorten(branch.label, letters), 11)
        if len(branch.stages) == 1:
            (stage,) = branch.stages
            colour = stage_colour(self._painter.staging, stage)
            leader = Line(
                [(left + text_width(label.text, 11), y + 3), (self._x - 13, y + 3)], "faint", 1, (1, 3)
            )
            leaf = self._leaves.leaf(y, branch.box, branch.words, stage, colour, branch.observed)
            return [Group([label], branch.words), leader, leaf]
        is_open = bool(self._opened.get(branch.path))
        shapes = [label]
        if not is_open:
            shapes.append(Text(self._x - 9, y, f"{len(branch.stages)} stages within", 11, "muted"))
        attributes = {
            "data_act": action("fold", branch.path, not is_open),
            "tabindex": 0,
            "role": "button",
            "aria_expanded": pressed(is_open),
        }
        return [Group(shapes, branch.words, attributes if self._pane else None)]


def _left(branch: _Branch) -> float:
    return _INDENT * max(len(branch.path), 1)
