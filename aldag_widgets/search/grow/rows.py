"""The data as all the variables' searches read it: a stage's counts, and its best splits."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...data.counts import Counts
from ...data.levels import shape_of
from ..climber import exact_grid, on_grid
from .evidence import Evidence
from .splits import Splits, Splitter

_CHUNK = 1 << 16  # cells that are counted at once
_KEPT = 256  # stages


class Stage(NamedTuple):
    rows: Ints
    table: Floats  # (levels of all earlier variables, levels of the child)
    splits: Splits


class Rows:
    """Variables are numbered in the tree's order."""

    def __init__(self, counts: Counts, ordered: Sequence[int], caution: float) -> None:
        self.weights = on_grid(counts.weights, exact_grid(counts.n + 1))
        self._each_once = bool((self.weights == 1).all())  # Counting without weights is faster.
        self.codes = [counts.codes[name] for name in counts.variables]
        self.splitter = Splitter(
            shape_of(counts.levels, counts.variables),
            ordered,
            [name in counts.codebook.fine for name in counts.variables],
            Evidence(counts.n, counts.whole),
            caution,
        )
        # (rows, variables): each level's place among the levels of all variables
        self._places = np.column_stack(self.codes).astype(np.uint16) + self.splitter.starts[:-1].astype(
            np.uint16
        )
        self._kept: dict[tuple[int, ...], tuple[Floats, Splits]] = {}

    def examined(self, child: int, rows: Ints, table: Floats | None = None) -> Stage:
        """The latest are kept, since a variable's rehearsals meet many of the same stages."""
        key = child, len(rows), zlib.crc32(rows.data), int(rows.sum())
        if (found := self._kept.get(key)) is None:
            table = self._table(child, rows) if table is None else table
            if len(self._kept) >= _KEPT:
                self._kept.clear()
            self._kept[key] = found = table, self.splitter.best(table, child)
        return Stage(rows, *found)

    def _table(self, child: int, rows: Ints) -> Floats:
        width, levels = int(self.splitter.starts[child]), int(self.splitter.sizes[child])
        table = np.zeros(levels * width)
        for first in range(0, len(rows), step := max(_CHUNK // child, 1)):
            part = rows[first : first + step]
            offsets = self.codes[child].take(part).astype(np.intp) * width
            cells = self._places.take(part, axis=0)[:, :child] + offsets[:, None]
            weights = None if self._each_once else self.weights[part].repeat(child)
            table += np.bincount(cells.ravel(), weights, len(table))
        return table.reshape(levels, width).T
