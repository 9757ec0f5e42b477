"""The best way to split a stage by each earlier variable. Pure functions of count tables.

Choosing a subset of levels costs minus the log of its prior probability. A subset that is no range pays
that twice, since the best of many also fits the sample better than it will fit new rows.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints, frozen
from .evidence import Evidence

_ALL_SUBSETS = 9  # levels up to which every subset is tried
_DENSE = 10_000  # cells up to which a dense product is the faster
_RANGES = 0.8  # the prior probability that ordered levels are split at a threshold


@lru_cache(maxsize=64)
def _subsets(size: int, ordered: int, fine: bool) -> tuple[Bools, int]:
    """Return (subsets, levels), and how many of the first are ranges.

    Levels outside the order go either way. A finely cut number is split only at a threshold.
    """
    ranges = np.tri(max(ordered - 1, 0), size, dtype=bool)
    if 1 < ordered < size:
        ranges = np.concatenate([ranges, ranges | (np.arange(size) >= ordered), [np.arange(size) < ordered]])
    if fine and len(ranges):
        return frozen(ranges), len(ranges)
    if size <= _ALL_SUBSETS:
        others = (np.arange(1, 2 ** (size - 1))[:, None] >> np.arange(size) & 1).astype(bool)
    else:
        others = np.eye(size, dtype=bool)
    return frozen(np.concatenate([ranges, others if size > 1 else np.zeros((1, 1), bool)])), len(ranges)


@lru_cache(maxsize=1)
def _subset_prices() -> Floats:
    """[m, j]: of j among m levels, with each size of the smaller side equally likely; inf if it is 0."""
    from scipy.special import gammaln

    m, j = np.ogrid[:257, :257]
    ways = gammaln(m + 1) - gammaln(j + 1) - gammaln(np.maximum(m - j, 0) + 1) - math.log(2) * (2 * j == m)
    return frozen(np.where((j > 0) & (j < m), 2 * (ways + np.log(np.maximum(m // 2, 1))), np.inf))


class Splits(NamedTuple):
    """For each variable: the best split's gain in evidence, less the price of its subset."""

    gains: Floats
    sides: dict[int, Bools]  # the subset, where it was found by sorting
    choices: Floats  # (subsets,) the gain of each listed subset


class _Leading(NamedTuple):
    """The subsets of the first few variables."""

    matrix: Any  # (subsets, levels)
    owner: Ints  # each subset's variable
    ranges: Ints  # the subsets that are ranges
    ordered: Bools  # by variable
    either_way: Ints  # by variable: 2 if levels outside its order can go to either side, else 1


class Splitter:
    """Holds the subsets of all variables, whose levels stand side by side on one axis."""

    def __init__(
        self,
        sizes: Sequence[int],
        ordered: Sequence[int],
        fine: Sequence[bool],
        evidence: Evidence,
        caution: float,
    ) -> None:
        from scipy.sparse import block_diag, csr_array

        self.sizes, self.evidence, self._ordered = np.array(sizes), evidence, np.array(ordered)
        self._caution = caution
        self.starts: Ints = np.cumsum([0, *sizes])
        self._blocks = list(map(_subsets, sizes, ordered, fine))
        self._sorted = (self.sizes > _ALL_SUBSETS) & ~np.array(fine)
        lengths = [len(block) for block, _ in self._blocks]
        self._firsts = np.cumsum([0, *lengths])
        self._owner = np.repeat(np.arange(len(sizes)), lengths)
        self._is_range = np.concatenate([np.arange(len(block)) < ranges for block, ranges in self._blocks])
        self._matrix = csr_array(block_diag([csr_array(block.astype(float)) for block, _ in self._blocks]))
        self._leading: dict[int, _Leading] = {}

    def _first(self, variables: int) -> _Leading:
        if variables not in self._leading:
            subsets, ordered = self._firsts[variables], self._ordered[:variables]
            matrix = self._matrix[:subsets, : self.starts[variables]]
            self._leading[variables] = _Leading(
                matrix.toarray() if subsets * self.starts[variables] <= _DENSE else matrix,
                self._owner[:subsets],
                np.flatnonzero(self._is_range[:subsets]),
                ordered > 0,
                1 + (ordered < self.sizes[:variables]),
            )
        return self._leading[variables]

    def best(self, table: Floats, variables: int) -> Splits:
        """`table` is (levels of the first `variables`, levels of the child), the counts within a stage."""
        matrix, owner, ranges, ordered, either_way = self._first(variables)
        total, seen = table[: self.sizes[0]].sum(axis=0), table.any(axis=1)
        sums = (matrix @ np.column_stack([table, seen])).T  # (child's levels + 1, subsets)
        present = np.add.reduceat(seen, self.starts[:variables], dtype=np.intp)
        anyhow = (ordered & (present > 2)) * -math.log(1 - _RANGES)
        prices = _subset_prices()[present[owner], sums[-1].astype(np.intp)] + anyhow[owner]
        in_order = np.log(np.maximum(present - 1, 1) * either_way) - math.log(_RANGES)
        ranges = ranges[np.isfinite(prices[ranges])]
        prices[ranges] = np.minimum(in_order[owner[ranges]], prices[ranges])
        # Both sides of every subset, and the whole stage, in one pass.
        parts = self.evidence(np.concatenate([sums[:-1], total[:, None] - sums[:-1], total[:, None]], axis=1))
        whole = float(parts[-1])
        choices = parts[: len(owner)] + parts[len(owner) : -1] - whole - self._caution * prices
        gains, sides = np.maximum.reduceat(choices, self._firsts[:variables]), {}
        for variable in np.flatnonzero(self._sorted[:variables] & (present > 3)).tolist():
            gain, side = self._sorted_split(table[self.starts[variable] : self.starts[variable + 1]])
            if (gain := gain - whole - self._caution * anyhow[variable]) > gains[variable] + 1e-9:
                gains[variable], sides[variable] = gain, side
        return Splits(gains, sides, choices)

    def _sorted_split(self, table: Floats) -> tuple[float, Bools]:
        """For many levels: the best threshold along their first principal direction."""
        seen = np.flatnonzero(table.any(axis=1))
        counts, total = table[seen], table.sum(axis=0)
        rows = counts.sum(axis=1, keepdims=True)
        gaps = (counts / rows - total / total.sum()) / np.sqrt(total + 1)
        direction = np.linalg.eigh(gaps.T @ (gaps * rows))[1][:, -1]
        order = np.argsort(
            np.round(gaps @ (direction * np.sign(direction[np.abs(direction).argmax()])), 12), kind="stable"
        )
        left = np.cumsum(counts[order], axis=0)[:-1].T
        gains = (
            self.evidence(left)
            + self.evidence(total[:, None] - left)
            - self._caution * _subset_prices()[len(seen), 1 : len(seen)]
        )
        side = np.zeros(len(table), dtype=bool)
        side[seen[order[: gains.argmax() + 1]]] = True
        return float(gains.max()), side

    def side(self, splits: Splits, table: Floats, variable: int) -> Bools:
        """The levels that leave the stage. Those unseen there stay with the most levels, or their range."""
        block, ranges = self._blocks[variable]
        number = int(splits.choices[self._firsts[variable] : self._firsts[variable + 1]].argmax())
        side = splits.sides.get(variable, block[number])
        rows = table[self.starts[variable] : self.starts[variable + 1]].sum(axis=1)
        if number < ranges and variable not in splits.sides:
            return ~side if rows[side].sum() > rows[~side].sum() else side
        parts: list[Bools] = [side & (rows > 0), ~side & (rows > 0)]
        return min(parts, key=lambda part: (part.sum(), rows[part].sum()))

    def gain_of(self, own: Floats, variable: int, side: Bools) -> float:
        """Of any one subset, as `best` would price it. `own` is (levels of the variable, of the child)."""
        ordered = int(self._ordered[variable])
        seen, (block, ranges) = own.any(axis=1), self._blocks[variable]
        present = int(seen.sum())
        price = _subset_prices()[present, (side & seen).sum()] - (
            math.log(1 - _RANGES) if ordered and present > 2 else 0
        )
        if math.isinf(price):  # one side has no rows
            return 0.0
        if np.isin((block[:ranges, seen] == side[seen]).sum(axis=1), (0, present)).any():
            price = min(price, math.log((present - 1) * (1 + (ordered < len(side))) / _RANGES))
        parts = self.evidence(
            np.stack([own[side].sum(axis=0), own[~side].sum(axis=0), own.sum(axis=0)], axis=1)
        )
        return float(parts[0] + parts[1] - parts[2] - self._caution * price)
