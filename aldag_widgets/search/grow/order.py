"""The order to grow in: that of a network."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...data.counts import Counts
from ...model.origin import Origin
from ..dag import search_dag
from ..tiers import Tiers
from .evidence import Evidence

_FEW_ROWS = 1000
# For the order of finely cut data. More rows or parents hardly change it, and cost time and memory.
_ENOUGH_ROWS = 10_000
_ENOUGH_PARENTS = 3


class _ByEvidence(NamedTuple):
    evidence: Evidence
    price: float  # of a parent

    def fit(self, table: Floats) -> Floats:
        return self.evidence(table.swapaxes(0, 1)).sum(axis=0)  # type: ignore[no-any-return]

    def cost(self, levels: int, contexts: Any, parents: int) -> Any:
        return 2 * self.price * parents


def coarsened(counts: Counts) -> Counts:
    """Return the fine cuts as halves, in a seeded sample of the rows. That tells a network far sooner."""
    rows = np.arange(len(counts.weights))
    if len(rows) > _ENOUGH_ROWS:
        rows = np.random.default_rng(0).choice(rows, _ENOUGH_ROWS, replace=False)
    levels = dict(counts.levels)
    codes = {name: counts.codes[name][rows] for name in levels}
    for name in counts.codebook.fine.intersection(levels):
        in_order = counts.in_order(name)
        if in_order > 2:
            middle = in_order // 2
            levels[name] = ("low", "high", *levels[name][in_order:])
            codes[name] = np.where(
                codes[name] < in_order, codes[name] >= middle, codes[name] - in_order + 2
            ).astype(np.int16)
    return replace(counts, levels=levels, codes=codes, weights=counts.weights[rows], people=None)


def order_to_grow(counts: Counts, origin: Origin, tiers: Tiers) -> tuple[str, ...]:
    """A network scored as stages are knows more edges than BIC's, and so a better order.

    With few rows that score prefers directions by accident, and BIC's network is the safer guide.
    """
    most_parents = origin.max_parents
    if counts.codebook.fine:
        counts = coarsened(counts)
        if most_parents is None and not origin.required:
            most_parents = _ENOUGH_PARENTS
    few = counts.n < _FEW_ROWS
    evidence = _ByEvidence(Evidence(counts.n, counts.whole), math.log(len(counts.levels)) / 2)
    parents = search_dag(
        counts,
        score="bic" if few else evidence,
        target=origin.target,
        required=origin.required,
        forbidden=origin.forbidden,
        max_parents=most_parents,
        tiers=tiers,
        kicks=few,
    )
    return tuple(parents)
