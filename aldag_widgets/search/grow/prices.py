"""What each choice costs, in units of log evidence. No price is negative, so the search must end."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

_SPLIT = 0.2
_SPARSE, _ROWS_A_CELL = 2.0, 2
_LEAST_NEW_PARENT = 1.0


class Prices(NamedTuple):
    density: float  # the share of pairs of variables that are expected to have an edge
    caution: float
    rows: float

    def new_parent(self, stages: int, cells: Any) -> Any:
        """The odds against an edge, and a part of the choice among the stages that it could enter by.

        `cells` is the size of the family's table with that parent. Where the table gets sparse an edge costs
        more, since the rows could no longer confirm it with the other parents held fixed.
        """
        odds = max(math.log((1 - self.density) / self.density), _LEAST_NEW_PARENT)
        sparse = np.log(np.maximum(_ROWS_A_CELL * cells / self.rows, 1))
        return self.caution * (_SPLIT + odds + 0.4 * math.log(stages) + _SPARSE * sparse)

    def same_parent(self, parents: int) -> float:
        return self.caution * (_SPLIT + math.log(max(parents, 1)))

    def join(self, stages: int) -> float:
        """Among many stages some pair looks alike by chance, and joining it only makes a longer rule."""
        return 2.5 * math.log(max(stages / 4, 1))
