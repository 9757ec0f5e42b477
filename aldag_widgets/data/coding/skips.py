"""Questions that were skipped because of another answer."""

from __future__ import annotations

import math

import numpy as np

from ...common.arrays import Bools, Floats
from ..options import Skip
from .table import Coded

_NEARLY_ALL = 0.98  # some answer a question that was not meant for them
_BY_CHANCE = 1e-6


def find_skips(coded: Coded, weights: Floats) -> dict[str, Skip]:
    """For each question, the one that accounts for most of its gaps; on a tie, the nearest before it."""
    names, skips = list(coded.levels), dict[str, Skip]()
    for position, name in enumerate(names):
        missing = coded.codes[name] == len(coded.levels[name])
        if not missing.any():
            continue
        gates = [
            gate
            for gate in (*reversed(names[:position]), *names[position + 1 :])
            if not _follows(gate, name, skips)
        ]
        found = [(*_closing_levels(coded, gate, missing, weights), gate) for gate in gates]
        explained, codes, gate = max(found, key=lambda option: round(option[0], 6), default=(0.0, [], ""))
        if explained:
            skips[name] = Skip(gate, tuple(coded.levels[gate][code] for code in codes))
    return skips


def _follows(name: str, other: str, skips: dict[str, Skip]) -> bool:
    return name in skips and (skips[name].gate == other or _follows(skips[name].gate, other, skips))


def _closing_levels(coded: Coded, gate: str, missing: Bools, weights: Floats) -> tuple[float, list[int]]:
    """The gaps that a gate accounts for, and its levels that close the question; none if it is no gate."""
    size = len(coded.levels[gate])
    rows, gaps = (np.bincount(coded.codes[gate], w, size + 1) for w in (weights, weights * missing))
    closed = (rows > 0) & (gaps >= _NEARLY_ALL * rows)
    if not closed[:size].any() or not rows[:size][~closed[:size]].any():
        return 0.0, []
    rate = (gaps[~closed].sum() + 1) / (rows[~closed].sum() + 2)  # of gaps among those who were asked
    closed[:size] &= rows[:size] * math.log(rate) < math.log(0.01)  # a rare level can lack answers by chance
    sure = rows[:size][closed[:size]].sum() * math.log(rate) < math.log(_BY_CHANCE)
    if not sure or gaps[:size][closed[:size]].sum() < gaps[:size].sum() / 2:
        return 0.0, []
    return float(gaps[closed].sum()), np.flatnonzero(closed[:size]).tolist()
