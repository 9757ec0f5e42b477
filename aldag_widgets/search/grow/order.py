"""The order of the variables for growing, which is taken from a learned Bayesian network."""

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

# All three are tuned.
_FEWEST_ROWS_FOR_EVIDENCE = 1000
# More rows or parents hardly change the order of finely cut data, and cost time and memory.
_ENOUGH_ROWS = 10_000
_ENOUGH_PARENTS = 3

_HALVES = ("low", "high")


class _ByEvidence(NamedTuple):
    """The family score -2 log evidence + ln(variables) * parents, with each context as a stage."""

    evidence: Evidence
    n_variables: int

    def fit(self, table: Floats) -> Floats:
        return np.asarray(self.evidence(table.swapaxes(0, 1)).sum(axis=0))

    def cost(self, levels: int, contexts: Any, parents: int) -> Any:
        return math.log(self.n_variables) * parents


def coarsened(counts: Counts) -> Counts:
    """Return smaller data, from which a network is learned much faster.

    Each finely cut variable is reduced to a low and a high half. Of many rows, a seeded sample is kept.
    """
    rows = np.arange(len(counts.weights))
    if len(rows) > _ENOUGH_ROWS:
        rows = np.random.default_rng(0).choice(rows, _ENOUGH_ROWS, replace=False)
    levels = dict(counts.levels)
    codes = {name: counts.codes[name][rows] for name in levels}
    for name in counts.codebook.fine.intersection(levels):
        n_ordered = counts.in_order(name)
        if n_ordered > len(_HALVES):
            levels[name] = (*_HALVES, *levels[name][n_ordered:])
            is_high = codes[name] >= n_ordered // 2
            after_halves = codes[name] - n_ordered + len(_HALVES)  # For the levels outside the order.
            codes[name] = np.where(codes[name] < n_ordered, is_high, after_halves).astype(np.int16)
    return replace(counts, levels=levels, codes=codes, weights=counts.weights[rows], people=None)


def order_to_grow(counts: Counts, origin: Origin, tiers: Tiers) -> tuple[str, ...]:
    """Return the variables in the order of a learned network.

    The network is scored by the log evidence, as stages are. That finds more edges than the BIC does, and so
    gives a better order. With few rows the log evidence prefers directions by accident, so the BIC is used.
    """
    most_parents = origin.max_parents
    if counts.codebook.fine:
        counts = coarsened(counts)
        if most_parents is None and not origin.required:
            most_parents = _ENOUGH_PARENTS
    has_few_rows = counts.n < _FEWEST_ROWS_FOR_EVIDENCE
    evidence = _ByEvidence(Evidence(counts.n, counts.whole), len(counts.levels))
    parents = search_dag(
        counts,
        score="bic" if has_few_rows else evidence,
        target=origin.target,
        required=origin.required,
        forbidden=origin.forbidden,
        max_parents=most_parents,
        tiers=tiers,
        kicks=has_few_rows,
    )
    return tuple(parents)
