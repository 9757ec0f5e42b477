"""The test of one table, with what it takes to say the answer in words."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.arrays import Floats
from ...common.text import counted, percents, points
from ...model.verdicts import CONTRADICTED, HOLDS, TOO_FEW
from ..evidence.sizes import LARGE, ShareContrast, UpperBound, clearest_contrast, upper_confidence_bound

_FEW_ROWS = 20  # Tuned. The size in words warns of a smaller group.


@dataclass(frozen=True)
class Wording:
    """The words for the three axes of a table."""

    event: Callable[[tuple[int, ...]], str]  # "vocab is 8 or more"
    groups: Callable[[int, int], str]  # "as colour goes from White to Black"
    stratum: Callable[[int], str]  # " when employed is No"
    overall: str  # ", with checks held fixed"


@dataclass(frozen=True, eq=False)
class TableTest:
    """A test of whether the groups of a (strata, groups, outcomes) table differ.

    Its sizes and words are worked out only when they are asked for.
    """

    table: Floats
    p_value: float
    ordered: int  # How many of the first outcomes stand in an order.
    wording: Callable[[], Wording]
    skip_logic: str = ""  # The words for a dependence that is built into the questionnaire.

    @cached_property
    def contrast(self) -> ShareContrast | None:
        """The clearest difference between two groups, or None if there are no two to compare."""
        return clearest_contrast(self.table, self.ordered)

    @property
    def difference(self) -> float:
        """The size of the clearest difference, or NaN if there is none."""
        return self.contrast.difference if self.contrast else math.nan

    @property
    def lower_bound(self) -> float:
        """The difference, less about two standard errors: 1 / sqrt(rows of the smaller group)."""
        return self.difference - 1 / math.sqrt(self.contrast.rows) if self.contrast else -math.inf

    @property
    def slight(self) -> bool:
        """Whether the difference is too small to raise an alarm."""
        return self.contrast is None or self.contrast.slight

    @cached_property
    def _upper_bound(self) -> UpperBound:
        return upper_confidence_bound(self.table, self.ordered)

    @property
    def bound(self) -> float:
        """The upper confidence bound of the difference between any two groups."""
        return self._upper_bound.difference

    @property
    def plain_shares(self) -> str:
        """The words for the lowest and the highest share of a group, once the strata are pooled.

        They are empty if the table has only one stratum, or nothing to compare.
        """
        if self.contrast is None or len(self.table) < 2:
            return ""
        event = self.contrast.event
        pooled = self.table.sum(axis=0)
        shares = [counts[list(event)].sum() / counts.sum() for counts in pooled if counts.any()]
        low, high = percents(min(shares), max(shares))
        return f"with nothing held fixed, “{self.wording().event(event)}” in {low} to {high}"

    @cached_property
    def vacuous(self) -> bool:
        """Whether nothing could differ, because only one group has rows or all rows have one outcome."""
        outcomes = np.count_nonzero(self.table.sum(axis=(0, 1)))
        groups = np.count_nonzero(self.table.sum(axis=(0, 2)))
        return bool(outcomes < 2 or groups < 2)

    @cached_property
    def size(self) -> str:
        """The clearest difference in words."""
        if self.skip_logic:
            return self.skip_logic
        contrast = self.contrast
        if contrast is None:
            return "there are no rows to compare"
        wording = self.wording()
        if self.vacuous:
            only_outcome = int(self.table.sum(axis=(0, 1)).argmax())
            return f"{wording.event((only_outcome,))} in every row"
        groups = wording.groups(*sorted(contrast.groups))
        strata = wording.overall if contrast.stratum is None else wording.stratum(contrast.stratum)
        text = f"“{wording.event(contrast.event)}” {_change_words(contrast)} {groups}{strata}"
        if contrast.rows < _FEW_ROWS:
            text += f", with only {counted(contrast.rows, 'row')} on one side"
        return text

    def verdict_on_equality(self, cutoff: float) -> str:
        """Return the word of the verdict on the claim that the groups are alike."""
        if self.p_value <= cutoff and not self.slight:
            return CONTRADICTED
        if self.bound < LARGE and not self._upper_bound.could_double:
            return HOLDS
        return TOO_FEW

    def size_with_bound(self, word: str) -> str:
        """Return the size in words, with its upper bound if that is why the verdict is "holds"."""
        if word != HOLDS or self.vacuous:
            return self.size
        return f"{self.size}; at most {points(max(self.bound, self.difference))} apart"


def _change_words(contrast: ShareContrast) -> str:
    """Return the change from the earlier group to the later one, as in "rises from 6% to 40%"."""
    low, high = percents(*contrast.shares)
    low_group, high_group = contrast.groups
    if low == high:
        return f"stays at {low}"
    if low_group < high_group:
        return f"rises from {low} to {high}"
    return f"falls from {high} to {low}"
