"""The public class `Effect`, the adjusted difference that a treatment makes to an outcome."""

from __future__ import annotations

import pandas as pd

from ..analysis import effects
from .front import Front


class Effect(Front[effects.EffectCounts]):
    """The difference that a treatment makes to an outcome, with other variables held fixed.

    Get one from `tree.effect(...)`. Print it to read the result and its assumptions as sentences.

    The rows are divided into *strata*, one for each combination of levels of the variables in
    `adjusted_for`. The observed shares of the outcome among the treated and the control rows are compared
    within each stratum, and then averaged over the strata. Strata that lack either kind of row are left
    out. If none remains, the estimates are NaN.
    """

    @property
    def difference(self) -> float:
        """The adjusted share of the outcome among the treated rows, minus that among the control rows."""
        return self._record.estimate.difference

    @property
    def low(self) -> float:
        """The lower end of the 95% confidence interval for `difference`."""
        return self._record.estimate.interval[0]

    @property
    def high(self) -> float:
        """The upper end of the 95% confidence interval for `difference`."""
        return self._record.estimate.interval[1]

    @property
    def ratio(self) -> float:
        """The adjusted share of the outcome among the treated rows, divided by that among the controls."""
        return self._record.estimate.ratio

    @property
    def ratio_interval(self) -> tuple[float, float]:
        """The 95% confidence interval for `ratio`, as the pair (low, high)."""
        return self._record.estimate.ratio_interval

    @property
    def rows(self) -> float:
        """The number of rows that the estimate rests on: the treated and controls in strata with both."""
        return self._record.estimate.rows

    @property
    def coverage(self) -> float:
        """The share of all treated and control rows that the estimate rests on."""
        return self._record.estimate.coverage

    @property
    def adjusted_for(self) -> tuple[str, ...]:
        """The variables that are held fixed."""
        return self._record.fixed

    @property
    def by_context(self) -> pd.DataFrame:
        """A table of the same comparison within each stratum, the stratum with the most rows first."""
        return effects.context_frame(self._record)

    def __repr__(self) -> str:
        return f"{effects.effect_words(self._record)} {effects.assumptions(self._record)}"
