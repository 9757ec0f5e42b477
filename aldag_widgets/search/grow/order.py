"""The order to grow in: that of a network."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from ...common.arrays import Floats
from ...data.counts import Counts
from ...model.origin import Origin
from ..dag import search_dag
from ..tiers import Tiers
from .evidence import Evidence

_FEW_ROWS = 1000


class _ByEvidence(NamedTuple):
    evidence: Evidence
    price: float  # of a parent

    def fit(self, table: Floats) -> Floats:
        return self.evidence(table.swapaxes(0, 1)).sum(axis=0)  # type: ignore[no-any-return]

    def cost(self, levels: int, contexts: Any, parents: int) -> Any:
        return 2 * self.price * parents


def order_to_grow(counts: Counts, origin: Origin, tiers: Tiers) -> tuple[str, ...]:
    """A network scored as stages are knows more edges than BIC's, and so a better order.

    With few rows that score prefers directions by accident, and BIC's network is the safer guide.
    """
    few = counts.n < _FEW_ROWS
    evidence = _ByEvidence(Evidence(counts.n, counts.whole), math.log(len(counts.levels)) / 2)
    parents = search_dag(
        counts,
        score="bic" if few else evidence,
        target=origin.target,
        required=origin.required,
        forbidden=origin.forbidden,
        max_parents=origin.max_parents,
        tiers=tiers,
        kicks=few,
    )
    return tuple(parents)
