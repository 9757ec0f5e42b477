"""The score of a stage.

With counts c over k levels and n = Σc, it is the log marginal likelihood under a flat Dirichlet,
lnΓ(k) - lnΓ(k + n) + Σ lnΓ(1 + c), plus (k - 1) / 2 ln(1 + n / 60). Without that last term a stage's price
would rise with its rows for ever, and large surveys would lose differences that are plainly there.
"""

from __future__ import annotations

import math

import numpy as np

from ...common.arrays import Floats

_SETTLED = 60  # rows from which the price of a stage hardly rises
_MOST_TABULATED = 1_000_000


class Evidence:
    """Whole counts up to `total` are looked up, which is several times faster."""

    def __init__(self, total: float, whole: bool) -> None:
        self._rows = np.arange(total + 1) if whole and total <= _MOST_TABULATED else None
        self._cells = None if self._rows is None else _of_cells(self._rows)
        self._totals: dict[int, Floats] = {}  # by the number of levels

    def __call__(self, counts: Floats) -> Floats:
        """(levels, ...) to (...)."""
        levels = len(counts)
        if self._rows is None or self._cells is None:
            return _of_cells(counts).sum(axis=0) + _of_totals(counts.sum(axis=0), levels)  # type: ignore[no-any-return]
        if levels not in self._totals:
            self._totals[levels] = _of_totals(self._rows, levels)
        whole = counts.astype(np.intp)
        return self._cells.take(whole).sum(axis=0) + self._totals[levels].take(whole.sum(axis=0))  # type: ignore[no-any-return]


def _of_cells(counts: Floats) -> Floats:
    from scipy.special import gammaln

    return np.asarray(gammaln(counts + 1))


def _of_totals(rows: Floats, levels: int) -> Floats:
    return math.lgamma(levels) - _of_cells(rows + levels - 1) + (levels - 1) / 2 * np.log1p(rows / _SETTLED)
