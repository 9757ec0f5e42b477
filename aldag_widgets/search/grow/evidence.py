"""The log evidence of a stage, which is what growing raises.

With counts c over k levels and n = Σ c, it is

    lnΓ(k) - lnΓ(k + n) + Σ lnΓ(1 + c) + (k - 1) / 2 ln(1 + n / 60).

The first three terms are the log marginal likelihood under a flat Dirichlet prior. The last is a rebate.
Without it a stage's cost would rise with its rows for ever, and large surveys would lose differences
that are plainly there.
"""

from __future__ import annotations

import math

import numpy as np

from ...common.arrays import Floats

_REBATE_ROWS = 60  # From about this many rows on, the cost of a stage hardly rises. It is tuned.
_MOST_TABULATED_ROWS = 1_000_000  # A table of this length takes 8 MB.


class Evidence:
    """The log evidence as a function of counts, for data with `total` rows.

    If the counts are `whole`, its terms are looked up in tables, which is several times faster.
    """

    def __init__(self, total: float, whole: bool) -> None:
        self._is_tabulated = whole and total <= _MOST_TABULATED_ROWS
        self._possible_counts = np.arange(total + 1) if self._is_tabulated else np.empty(0)
        self._cell_terms = _log_factorial(self._possible_counts)
        self._total_terms: dict[int, Floats] = {}  # There is a table for each number of levels.

    def __call__(self, counts: Floats) -> Floats:
        """Return the log evidence of each stage. The levels are on the first axis of `counts`."""
        levels = len(counts)
        if not self._is_tabulated:
            return np.asarray(_log_factorial(counts).sum(axis=0) + _total_term(counts.sum(axis=0), levels))
        if levels not in self._total_terms:
            self._total_terms[levels] = _total_term(self._possible_counts, levels)
        whole = counts.astype(np.intp)
        of_cells: Floats = self._cell_terms.take(whole).sum(axis=0)
        of_totals: Floats = self._total_terms[levels].take(whole.sum(axis=0))
        return of_cells + of_totals


def _log_factorial(counts: Floats) -> Floats:
    """Return lnΓ(1 + c)."""
    from scipy.special import gammaln

    return np.asarray(gammaln(counts + 1))


def _total_term(rows: Floats, levels: int) -> Floats:
    """Return the terms that depend on a stage's total alone: lnΓ(k) - lnΓ(k + n), and the rebate."""
    rebate = (levels - 1) / 2 * np.log1p(rows / _REBATE_ROWS)
    return math.lgamma(levels) - _log_factorial(rows + levels - 1) + rebate
