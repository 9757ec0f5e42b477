"""A chain event graph: positions, the bundles of edges between them, and the rows that take each."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools, Floats
from ..data.levels import NOT_ASKED, shape_of
from .positions import positions
from .record import Model
from .rules import Box, cover

Position = tuple[int, int]  # the variable's place in the order, and a number; the sink comes after them all
_MOST_CONTEXTS = 100_000  # for an exact rule


class Bundle(NamedTuple):
    source: Position
    target: Position
    codes: tuple[int, ...]


class Chain:
    def __init__(self, tree: Model, empty_paths: bool = True) -> None:
        self.tree, self.names, self.sink = tree, tree.variables, (len(tree.variables), 0)
        taken = {name: self._taken(name, empty_paths) for name in self.names}
        self._stages, self._leads = positions(tree, taken)

    def _taken(self, name: str, empty_paths: bool) -> Bools:
        """A stage is either asked or not, as far as its rows show."""
        tree, levels = self.tree, self.tree.levels[name]
        taken = np.ones((tree.stagings[name].n_stages, len(levels)), dtype=bool)
        if not tree.fitted:
            return taken
        seen = tree.stage_counts(name) > 0
        known = seen.any(axis=1)
        if not empty_paths:
            taken[known] = seen[known]
        elif NOT_ASKED in levels:
            code = levels.index(NOT_ASKED)
            taken[known & (seen.sum(axis=1) == seen[:, code])] = False
            taken[known, code] = seen[known, code]
        return taken

    def variable(self, position: Position) -> str:
        return self.names[position[0]]

    def stage(self, position: Position) -> int:
        return int(self._stages[position[0]][position[1]])

    def _past_skips(self, position: Position) -> Position:
        while position != self.sink:
            leads, levels = self._leads[position[0]][position[1]], self.tree.levels[self.variable(position)]
            if [levels[code] for code in np.flatnonzero(leads >= 0)] != [NOT_ASKED]:
                break
            position = position[0] + 1, int(leads.max())
        return position

    @cached_property
    def positions(self) -> list[Position]:
        """In order, without the sink and the questions that are passed over."""
        every = ((at, number) for at, stages in enumerate(self._stages) for number in range(len(stages)))
        return [position for position in every if self._past_skips(position) == position]

    @cached_property
    def bundles(self) -> list[Bundle]:
        found: dict[tuple[Position, Position], list[int]] = {}
        for at, number in self.positions:
            for code, lead in enumerate(self._leads[at][number].tolist()):
                if lead >= 0:
                    found.setdefault(((at, number), self._past_skips((at + 1, lead))), []).append(code)
        return [Bundle(*ends, tuple(codes)) for ends, codes in found.items()]

    @cached_property
    def _seen(self) -> list[Floats]:
        counts, tables = self.tree.data(), []
        rows = np.flatnonzero(counts.weights)
        place = np.zeros(len(rows), dtype=np.intp)
        for name, leads in zip(self.names, self._leads):
            cells = place * leads.shape[1] + counts.codes[name][rows]
            tables.append(
                np.bincount(cells, counts.weights[rows], leads.size).reshape(leads.shape).astype(float)
            )
            place = leads.ravel()[cells]
        return tables

    def seen(self, position: Position) -> Floats:
        """The rows that leave by each level."""
        return np.asarray(self._seen[position[0]][position[1]])

    def flow(self, bundle: Bundle) -> float:
        return float(self.seen(bundle.source)[list(bundle.codes)].sum()) if self.tree.fitted else 0.0

    def rule(self, position: Position) -> tuple[list[Box], bool]:
        """Who gets there, and whether that is all of them: among very many contexts, one is given."""
        at, number = position
        names = self.names[:at]
        if math.prod(shape_of(self.tree.levels, names)) > _MOST_CONTEXTS:
            box = {}
            for name, leads in reversed(list(zip(names, self._leads))):
                before = int((leads == number).any(axis=1).argmax())
                if len(codes := np.flatnonzero(leads[before] == number)) < leads.shape[1]:
                    box[name] = tuple(codes.tolist())
                number = before
            return [dict(reversed(box.items()))], False
        places = np.zeros((), dtype=np.intp)
        for leads in self._leads[:at]:
            places = np.vstack([leads, np.full(leads.shape[1], -1)])[places]
        return (cover(places == number, names, places < 0) if names else [{}]), True

    def remaining(self, codes: Mapping[str, tuple[int, ...]]) -> set[Bundle]:
        """The bundles on a path that has these levels."""

        def fits(bundle: Bundle) -> bool:
            own, *passed = self.names[bundle.source[0] : bundle.target[0]]
            asked = any(
                name in codes and self.tree.levels[name][codes[name][0]] != NOT_ASKED for name in passed
            )
            return not set(codes.get(own, bundle.codes)).isdisjoint(bundle.codes) and not asked

        open_, reached, leading = list(filter(fits, self.bundles)), set(self.positions[:1]), {self.sink}
        for bundle in open_:
            reached.update([bundle.target] if bundle.source in reached else [])
        for bundle in reversed(open_):
            leading.update([bundle.source] if bundle.target in leading else [])
        return {bundle for bundle in open_ if bundle.source in reached and bundle.target in leading}
