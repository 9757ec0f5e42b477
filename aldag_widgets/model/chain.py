"""A chain event graph: positions, the bundles of edges between them, and the rows that take each.

A *position* is a vertex of the graph. It gathers the contexts that have the same stages from there on. The
*sink* is the vertex at which all paths end.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools, Floats
from ..data.levels import NOT_ASKED, shape_of
from .positions import NOWHERE, positions
from .record import Model
from .rules import Box, cover

# A position is its layer, which is its variable's place in the order, and its number in that layer.
Position = tuple[int, int]
_MOST_CONTEXTS_FOR_RULE = 100_000  # With more, the exact rule of a position takes too long to find.


class Bundle(NamedTuple):
    """All the edges from one position to another, with the codes of their levels."""

    source: Position
    target: Position
    codes: tuple[int, ...]


class Chain:
    """The chain event graph of a tree. Without `empty_paths` it leaves out the edges that no row takes."""

    def __init__(self, tree: Model, empty_paths: bool = True) -> None:
        self.tree = tree
        self.names = tree.variables
        self.sink = (len(tree.variables), 0)
        has_edge = {name: _levels_with_edges(tree, name, empty_paths) for name in self.names}
        self._stages, self._targets = positions(tree, has_edge)

    def variable(self, position: Position) -> str:
        """Return the variable whose levels leave a position."""
        layer, _ = position
        return self.names[layer]

    def stage(self, position: Position) -> int:
        """Return the stage of a position."""
        layer, number = position
        return int(self._stages[layer][number])

    def _past_skips(self, position: Position) -> Position:
        """Return the first position, from this one on, at which a question is asked.

        A position is passed over if its only edge is the level "(not asked)".
        """
        while position != self.sink:
            layer, number = position
            targets = self._targets[layer][number]
            levels = self.tree.levels[self.names[layer]]
            if [levels[code] for code in np.flatnonzero(targets != NOWHERE)] != [NOT_ASKED]:
                break
            position = (layer + 1, int(targets.max()))
        return position

    @cached_property
    def positions(self) -> list[Position]:
        """The positions in order, without the sink and the questions that are passed over."""
        every = (
            (layer, number) for layer, stages in enumerate(self._stages) for number in range(len(stages))
        )
        return [position for position in every if self._past_skips(position) == position]

    @cached_property
    def bundles(self) -> list[Bundle]:
        """The bundles, in the order of their sources."""
        codes_by_ends: dict[tuple[Position, Position], list[int]] = {}
        for source in self.positions:
            layer, number = source
            for code, next_number in enumerate(self._targets[layer][number].tolist()):
                if next_number != NOWHERE:
                    target = self._past_skips((layer + 1, next_number))
                    codes_by_ends.setdefault((source, target), []).append(code)
        return [Bundle(source, target, tuple(codes)) for (source, target), codes in codes_by_ends.items()]

    @cached_property
    def _edge_counts(self) -> list[Floats]:
        """The rows that take each edge, as a (positions, levels) array for each layer."""
        counts = self.tree.data()
        rows = np.flatnonzero(counts.weights)
        position_of_row = np.zeros(len(rows), dtype=np.intp)
        tables = []
        for name, targets in zip(self.names, self._targets):
            edge_of_row = position_of_row * targets.shape[1] + counts.codes[name][rows]
            table = np.bincount(edge_of_row, counts.weights[rows], minlength=targets.size)
            tables.append(table.reshape(targets.shape).astype(float))
            position_of_row = targets.ravel()[edge_of_row]
        return tables

    def seen(self, position: Position) -> Floats:
        """Return the number of data rows that leave a position by each level."""
        layer, number = position
        return np.asarray(self._edge_counts[layer][number])

    def flow(self, bundle: Bundle) -> float:
        """Return the number of data rows that take a bundle, or 0 for a tree without data."""
        if not self.tree.fitted:
            return 0.0
        return float(self.seen(bundle.source)[list(bundle.codes)].sum())

    def rule(self, position: Position) -> tuple[list[Box], bool]:
        """Return the contexts that reach a position, as boxes (see `rules`), and whether they are complete.

        If there are too many contexts to go through, a single path is returned, with False.
        """
        layer, number = position
        earlier = self.names[:layer]
        if not earlier:
            return [{}], True
        if math.prod(shape_of(self.tree.levels, earlier)) > _MOST_CONTEXTS_FOR_RULE:
            return [self._one_path_to(position)], False
        position_of_context = np.zeros((), dtype=np.intp)
        for targets in self._targets[:layer]:
            # NOWHERE is -1, so it picks the added last row, and leads nowhere again.
            padded = np.vstack([targets, np.full(targets.shape[1], NOWHERE)])
            position_of_context = padded[position_of_context]
        return cover(position_of_context == number, earlier, free=position_of_context == NOWHERE), True

    def _one_path_to(self, position: Position) -> Box:
        """Return the levels along one path of bundles from the root to a position."""
        last_layer, number = position
        box = {}
        for layer in reversed(range(last_layer)):
            targets = self._targets[layer]
            source = int((targets == number).any(axis=1).argmax())
            codes = np.flatnonzero(targets[source] == number)
            if len(codes) < targets.shape[1]:
                box[self.names[layer]] = tuple(codes.tolist())
            number = source
        return dict(reversed(box.items()))

    def remaining(self, codes: Mapping[str, tuple[int, ...]]) -> set[Bundle]:
        """Return the bundles that lie on a path from the root to the sink that has these levels."""
        possible = [bundle for bundle in self.bundles if self._agrees_with(bundle, codes)]
        from_root = set(self.positions[:1])
        for bundle in possible:
            if bundle.source in from_root:
                from_root.add(bundle.target)
        to_sink = {self.sink}
        for bundle in reversed(possible):
            if bundle.target in to_sink:
                to_sink.add(bundle.source)
        return {bundle for bundle in possible if bundle.source in from_root and bundle.target in to_sink}

    def _agrees_with(self, bundle: Bundle, codes: Mapping[str, tuple[int, ...]]) -> bool:
        """Return whether a path with the levels in `codes` can take a bundle.

        If `codes` limits the bundle's variable, the bundle must have one of those levels. It must also not
        pass over a question to which `codes` gives an answer.
        """
        variable, *passed_over = self.names[bundle.source[0] : bundle.target[0]]
        for name in passed_over:
            if name in codes and self.tree.levels[name][codes[name][0]] != NOT_ASKED:
                return False
        return variable not in codes or not set(codes[variable]).isdisjoint(bundle.codes)


def _levels_with_edges(tree: Model, variable: str, empty_paths: bool) -> Bools:
    """Return which levels leave each stage by an edge, as a (stages, levels) array.

    Even with `empty_paths`, the rows of a stage decide whether its question is asked, skipped, or both.
    """
    levels = tree.levels[variable]
    has_edge = np.ones((tree.stagings[variable].n_stages, len(levels)), dtype=bool)
    if not tree.fitted:
        return has_edge
    is_seen = tree.stage_counts(variable) > 0
    has_data = is_seen.any(axis=1)
    if not empty_paths:
        has_edge[has_data] = is_seen[has_data]
    elif NOT_ASKED in levels:
        not_asked = levels.index(NOT_ASKED)
        is_never_asked = has_data & (is_seen.sum(axis=1) == is_seen[:, not_asked])
        has_edge[is_never_asked] = False
        has_edge[has_data, not_asked] = is_seen[has_data, not_asked]
    return has_edge
