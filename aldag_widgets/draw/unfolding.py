"""Choosing which vertices of a large tree to show, and which to leave folded.

Only the vertices that are opened get children, so the whole tree is never built.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..model.record import Model
from ..model.rules import Box

Path = tuple[int, ...]  # The number of the branch that is taken at each step from the root.

_HUGE = 1e300  # A number of contexts can be too large for a float, and is capped at this to divide by it.


@dataclass
class Vertex:
    """A vertex of a tree. One without children is either folded, or a context of the last variable."""

    path: Path
    rows: float | None  # It is None if the tree has no data.
    contexts: int  # This many contexts of the last variable lie at or below this vertex.
    observed: Floats | None = None  # At a context of the last variable, this counts each of its levels.
    children: list[Vertex] = field(default_factory=list)


class _Candidate(NamedTuple):
    """A vertex that waits to be opened. Candidates sort by their first four fields, and the least is next."""

    is_optional: bool  # It is opened only if there are lines left.
    minus_rows_per_context: float
    minus_depth: int
    path: Path
    vertex: Vertex
    members: Ints  # These lines of the count table pass through the vertex.


def unfold(
    tree: Model,
    names: Sequence[str],
    most_lines: int,
    only: Mapping[str, int] | None = None,
    opened: Mapping[Path, bool] | None = None,
    marked: Box | None = None,
) -> Vertex:
    """Return the root of the tree over `names`, opened until it takes about `most_lines` lines.

    The branches with the most rows per context are opened first. The paths to the contexts in `marked` are
    opened however many lines that takes. Without `marked`, the path that most rows take is opened instead.

    `only` fixes the level of some variables by its code, as in {"Class": 2}. `opened` maps the path of a
    vertex to True if the user has opened it, and to False if the user has folded it. It overrides the rules
    above.
    """
    opened = opened or {}
    opener = _Opener(tree, names, only or {}, marked)
    root = opener.root()
    queue = [root]
    asked_for: list[_Candidate] = []
    lines = 1
    while queue or asked_for:
        # What the user opened comes last, and on top of the budget, so that nothing else closes for it.
        is_asked_for = not queue
        candidate = asked_for.pop() if is_asked_for else heapq.heappop(queue)
        if opener.is_leaf(candidate.path):
            continue
        more_lines = opener.n_branches(candidate.path) - 1
        if is_asked_for or not candidate.is_optional or lines + more_lines <= most_lines:
            lines += more_lines
            for child in opener.open(candidate):
                heapq.heappush(queue, child)
        elif opened.get(candidate.path):
            asked_for.append(candidate)
    _close(root.vertex, opened)
    return root.vertex


class _Opener:
    """A maker of the vertices of the tree over `names`, within the levels `only`."""

    def __init__(
        self, tree: Model, names: Sequence[str], only: Mapping[str, int], marked: Box | None
    ) -> None:
        self._counts = tree.counts
        self._names = names
        self._only = only
        self._marked = marked
        self._branches = [  # For each depth, these are the codes of the levels that branch off.
            [only[name]] if name in only else list(range(len(tree.levels[name]))) for name in names[:-1]
        ]
        self._contexts = [math.prod(map(len, self._branches[depth:])) for depth in range(len(names))]

    def is_leaf(self, path: Path) -> bool:
        """Return whether a path ends in a context of the last variable."""
        return len(path) == len(self._branches)

    def n_branches(self, path: Path) -> int:
        """Return how many children the vertex at `path` has when it is open. It must not be a leaf."""
        return len(self._branches[len(path)])

    def root(self) -> _Candidate:
        """Return the root, which is always opened."""
        members = np.flatnonzero(self._counts.matching(self._only) if self._counts else [])
        return _candidate(self._vertex((), members), members, is_optional=False)

    def open(self, parent: _Candidate) -> list[_Candidate]:
        """Give a vertex its children, and return them as candidates."""
        name = self._names[len(parent.path)]
        branches = self._branches[len(parent.path)]
        codes = self._counts.codes[name][parent.members] if self._counts else parent.members
        parts = [parent.members[codes == code] for code in branches]
        children = [self._vertex((*parent.path, code), members) for code, members in zip(branches, parts)]
        parent.vertex.children = children

        wanted: Sequence[int]
        if parent.is_optional:
            wanted = ()
        elif self._marked is not None:
            wanted = self._marked.get(name, branches)
        else:
            busiest = max(children, key=lambda child: child.rows or 0)
            wanted = [busiest.path[-1]]
        return [
            _candidate(child, members, is_optional=code not in wanted)
            for code, child, members in zip(branches, children, parts)
        ]

    def _vertex(self, path: Path, members: Ints) -> Vertex:
        contexts = self._contexts[len(path)]
        if self._counts is None:
            return Vertex(path, rows=None, contexts=contexts)
        rows = float(self._counts.weights[members].sum())
        observed = self._counts.tally_of(self._names[-1], members) if self.is_leaf(path) else None
        return Vertex(path, rows=rows, contexts=contexts, observed=observed)


def _candidate(vertex: Vertex, members: Ints, is_optional: bool) -> _Candidate:
    return _Candidate(
        is_optional=is_optional,
        minus_rows_per_context=-(vertex.rows or 0) / min(vertex.contexts, _HUGE),
        minus_depth=-len(vertex.path),
        path=vertex.path,
        vertex=vertex,
        members=members,
    )


def _close(vertex: Vertex, opened: Mapping[Path, bool]) -> None:
    """Fold each vertex, at or below this one, that the user has closed."""
    if opened.get(vertex.path) is False:
        vertex.children = []
    for child in vertex.children:
        _close(child, opened)


def ends(vertex: Vertex) -> list[Vertex]:
    """Return the vertices that take a line each: contexts of the last variable, and folded branches."""
    if not vertex.children:
        return [vertex]
    return [end for child in vertex.children for end in ends(child)]
