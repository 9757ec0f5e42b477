"""One question put to the data, with what it takes to say the answer in words."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.arrays import Floats
from ...common.text import counted, percents, points
from ...model.verdicts import CONTRADICTED, HOLDS, TOO_FEW
from ..evidence.sizes import LARGE, Contrast, Limit, contrast, largest_possible

_FEW_ROWS = 20


@dataclass(frozen=True)
class Wording:
    """Names for the three axes of a table."""

    event: Callable[[tuple[int, ...]], str]  # "vocab is 8 or more"
    groups: Callable[[int, int], str]  # "as colour goes from White to Black"
    stratum: Callable[[int], str]  # " when employed is No"
    overall: str  # ", with checks held fixed"


@dataclass(frozen=True, eq=False)
class TableTest:
    """Do the groups of a (strata, groups, outcomes) table differ? Sizes are worked out on demand."""

    table: Floats
    p_value: float
    ordered: int  # how many of the first outcomes stand in an order
    wording: Callable[[], Wording]
    logic: str = ""  # where the dependence is built into the questionnaire

    @cached_property
    def contrast(self) -> Contrast | None:
        return contrast(self.table, self.ordered)

    @property
    def difference(self) -> float:
        return self.contrast.difference if self.contrast else math.nan

    @property
    def lower_bound(self) -> float:
        """The difference, less about two standard errors."""
        return self.difference - 1 / math.sqrt(self.contrast.rows) if self.contrast else -math.inf

    @property
    def slight(self) -> bool:
        return self.contrast is None or self.contrast.slight

    @cached_property
    def limit(self) -> Limit:
        return largest_possible(self.table, self.ordered)

    @property
    def bound(self) -> float:
        return self.limit.difference

    @property
    def plain_shares(self) -> str:
        """The lowest and the highest group's share with nothing held fixed, if anything is."""
        if self.contrast is None or len(self.table) < 2:
            return ""
        pooled = self.table.sum(axis=0)
        shares = [counts[list(self.contrast.event)].sum() / counts.sum() for counts in pooled if counts.any()]
        low, high = percents(min(shares), max(shares))
        return f"with nothing held fixed, “{self.wording().event(self.contrast.event)}” in {low} to {high}"

    @cached_property
    def vacuous(self) -> bool:
        """Nothing here could differ: only one group has rows, or all rows have one outcome."""
        return any(np.count_nonzero(self.table.sum(axis=axes)) < 2 for axes in ((0, 1), (0, 2)))

    @cached_property
    def size(self) -> str:
        if self.logic:
            return self.logic
        found, wording = self.contrast, self.wording()
        if found is None:
            return "there are no rows to compare"
        if self.vacuous:
            return f"{wording.event((int(self.table.sum(axis=(0, 1)).argmax()),))} in every row"
        where = wording.overall if found.stratum is None else wording.stratum(found.stratum)
        few = f", with only {counted(found.rows, 'row')} on one side" * (found.rows < _FEW_ROWS)
        groups = wording.groups(*sorted(found.groups))
        return f"“{wording.event(found.event)}” {change(found)} {groups}{where}{few}"

    def verdict_on_equality(self, cutoff: float) -> str:
        """The verdict on the claim that the groups are alike."""
        if self.p_value <= cutoff and not self.slight:
            return CONTRADICTED
        return HOLDS if self.bound < LARGE and not self.limit.could_double else TOO_FEW

    def size_with_bound(self, word: str) -> str:
        """With the most that the groups could differ by, where that is why a claim holds."""
        if word != HOLDS or self.vacuous:
            return self.size
        return f"{self.size}; at most {points(max(self.bound, self.difference))} apart"


def change(found: Contrast) -> str:
    """From the earlier group to the later one: "rises from 6% to 40%"."""
    low, high = percents(*found.shares)
    if low == high:
        return f"stays at {low}"
    return (
        f"rises from {low} to {high}" if found.groups[0] < found.groups[1] else f"falls from {high} to {low}"
    )
