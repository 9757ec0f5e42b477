"""The best way to split a stage by each earlier variable, from the stage's counts.

A split divides the levels of an earlier variable into two *sides*: a subset and the rest. With E for the log
evidence, its gain here is

    E(subset) + E(rest) - E(stage) - caution * price of the subset.

The subsets that are always tried are called *listed*. A *range* is a subset that cuts ordered levels at a
threshold. A level is *seen* if it has rows in the stage.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints, frozen
from ..climber import TIE
from .evidence import Evidence
from .prices import Subsets, arbitrary_subset_price, order_breaking_price, subset_prices

# Both limits are tuned for speed.
_MOST_LEVELS_FOR_ALL_SUBSETS = 9
_MOST_DENSE_CELLS = 10_000  # Up to this size, a product with a dense matrix is faster than a sparse one.

_MOST_LEVELS_SPLIT_SINGLY = 3  # With no more, every split has a single level on one side.
_SORTING_DECIMALS = 12  # Levels whose scores differ only by rounding noise keep their order.


class Splits(NamedTuple):
    """The splits of one stage."""

    gains: Floats  # The gain of the best split by each variable.
    sorted_sides: dict[int, Bools]  # The best subset of each variable for which sorting found it.
    listed_gains: Floats  # The gain of each listed subset, of all the variables.


class _Listed(NamedTuple):
    """The subsets of one variable's levels that are always tried."""

    members: Bools  # (subsets, levels)
    n_ranges: int  # This many of the first subsets are ranges.


class _Stacked(NamedTuple):
    """The listed subsets of the first few variables together."""

    members: Any  # A dense or sparse (subsets, levels of all these variables) matrix of 0 and 1.
    subsets: Subsets


@lru_cache(maxsize=64)
def _listed_subsets(size: int, n_ordered: int, is_fine: bool) -> _Listed:
    """Return the subsets to try for a variable with `size` levels.

    The ranges come first. They are followed by all subsets if the levels are few, and by each single level if
    they are many. A finely cut number gets only the ranges.
    """
    ranges = _ranges(size, n_ordered)
    if is_fine and len(ranges):
        return _Listed(frozen(ranges), len(ranges))
    if size == 1:  # The empty subset keeps the list from being empty. Its price is infinite.
        others = np.zeros((1, 1), dtype=bool)
    elif size <= _MOST_LEVELS_FOR_ALL_SUBSETS:
        # The bits of a number mark a subset. The last level stays out, since a complement is the same split.
        numbers = np.arange(1, 2 ** (size - 1))[:, None]
        others = ((numbers >> np.arange(size)) & 1).astype(bool)
    else:
        others = np.eye(size, dtype=bool)
    return _Listed(frozen(np.concatenate([ranges, others])), len(ranges))


def _ranges(size: int, n_ordered: int) -> Bools:
    """Return the subset of the levels below each threshold, as a (subsets, levels) array.

    Levels outside the order, such as "(missing)", are tried on each side of a threshold, and as a side of
    their own.
    """
    below = np.tri(max(n_ordered - 1, 0), size, dtype=bool)
    if not 1 < n_ordered < size:
        return below
    is_unordered = np.arange(size) >= n_ordered
    return np.concatenate([below, below | is_unordered, [~is_unordered]])


class Splitter:
    """A finder of splits. The levels of all variables stand side by side on one axis of its tables.

    For each variable it takes the number of levels, how many of the first are `ordered`, and whether the
    variable is a `fine` cut of a number.
    """

    def __init__(
        self,
        sizes: Sequence[int],
        ordered: Sequence[int],
        fine: Sequence[bool],
        evidence: Evidence,
        caution: float,
    ) -> None:
        from scipy.sparse import block_diag, csr_array

        self.sizes = np.array(sizes)
        self.starts: Ints = np.cumsum([0, *sizes])  # Where each variable's levels begin.
        self.evidence = evidence
        self._caution = caution
        self._is_ordered = np.array(ordered) > 0
        self._has_unordered = np.array(ordered) < self.sizes
        self._needs_sorting = (self.sizes > _MOST_LEVELS_FOR_ALL_SUBSETS) & ~np.array(fine)

        self._listed = list(map(_listed_subsets, sizes, ordered, fine))
        n_subsets = [len(members) for members, _ in self._listed]
        self._subset_starts = np.cumsum([0, *n_subsets])
        self._variable_of_subset = np.repeat(np.arange(len(sizes)), n_subsets)
        self._is_range = np.concatenate(
            [np.arange(len(members)) < n_ranges for members, n_ranges in self._listed]
        )
        blocks = [csr_array(members.astype(float)) for members, _ in self._listed]
        self._members = csr_array(block_diag(blocks))
        self._stacked: dict[int, _Stacked] = {}

    def _subsets_of_first(self, n_variables: int) -> _Stacked:
        """Return the listed subsets of the first few variables."""
        if n_variables not in self._stacked:
            n_subsets = self._subset_starts[n_variables]
            n_levels = self.starts[n_variables]
            sparse = self._members[:n_subsets, :n_levels]
            members = sparse.toarray() if n_subsets * n_levels <= _MOST_DENSE_CELLS else sparse
            subsets = Subsets(
                variables=self._variable_of_subset[:n_subsets],
                ranges=np.flatnonzero(self._is_range[:n_subsets]),
                is_ordered=self._is_ordered[:n_variables],
                has_unordered=self._has_unordered[:n_variables],
            )
            self._stacked[n_variables] = _Stacked(members, subsets)
        return self._stacked[n_variables]

    def _part_of(self, table: Floats, variable: int) -> Floats:
        """Return the part of a stage's table that belongs to one variable's levels."""
        return table[self.starts[variable] : self.starts[variable + 1]]

    def best(self, table: Floats, n_variables: int) -> Splits:
        """Return the splits of a stage by each of the first few variables.

        `table` holds the stage's counts by (level of any of these variables, level of the child).
        """
        members, subsets = self._subsets_of_first(n_variables)
        is_seen = table.any(axis=1)
        n_seen = np.add.reduceat(is_seen, self.starts[:n_variables], dtype=np.intp)
        # One product gives the counts of each subset, and in a last row how many seen levels it takes.
        sums = (members @ np.column_stack([table, is_seen])).T
        inside = sums[:-1]
        prices = subset_prices(subsets, n_seen, n_taken=sums[-1].astype(np.intp))

        # One pass gives the evidence of both sides of every subset, and last that of the whole stage.
        total = self._part_of(table, 0).sum(axis=0)[:, None]
        evidence = self.evidence(np.concatenate([inside, total - inside, total], axis=1))
        n_subsets = len(prices)
        unsplit = float(evidence[-1])
        listed_gains = evidence[:n_subsets] + evidence[n_subsets:-1] - unsplit - self._caution * prices
        gains = np.maximum.reduceat(listed_gains, self._subset_starts[:n_variables])

        sorted_sides = {}
        needs_sorting = self._needs_sorting[:n_variables] & (n_seen > _MOST_LEVELS_SPLIT_SINGLY)
        for variable in np.flatnonzero(needs_sorting).tolist():
            value, side = self._sorted_split(self._part_of(table, variable))
            surcharge = order_breaking_price(subsets.is_ordered, n_seen)[variable]
            gain = value - unsplit - self._caution * surcharge
            if gain > gains[variable] + TIE:
                gains[variable] = gain
                sorted_sides[variable] = side
        return Splits(gains, sorted_sides, listed_gains)

    def _sorted_split(self, table: Floats) -> tuple[float, Bools]:
        """Sort many levels, and return the value and the subset of the best threshold in that order.

        The value is the evidence of both sides, less the price of an arbitrary subset.
        """
        seen = np.flatnonzero(table.any(axis=1))
        counts = table[seen]
        total = table.sum(axis=0)
        order = _principal_order(counts, total)
        below = np.cumsum(counts[order], axis=0)[:-1].T
        prices = arbitrary_subset_price(len(seen), np.arange(1, len(seen)))
        values = self.evidence(below) + self.evidence(total[:, None] - below) - self._caution * prices
        side = np.zeros(len(table), dtype=bool)
        side[seen[order[: values.argmax() + 1]]] = True
        return float(values.max()), side

    def side(self, splits: Splits, table: Floats, variable: int) -> Bools:
        """Return the levels that leave a stage in its best split by a variable.

        Of two ranges, the one with fewer rows leaves. Otherwise the side with fewer seen levels does, and
        the levels that have no rows in the stage stay.
        """
        rows = self._part_of(table, variable).sum(axis=1)
        if variable in splits.sorted_sides:
            side = splits.sorted_sides[variable]
        else:
            members, n_ranges = self._listed[variable]
            gains = splits.listed_gains[self._subset_starts[variable] : self._subset_starts[variable + 1]]
            best = int(gains.argmax())
            side = np.asarray(members[best])
            if best < n_ranges:
                rest: Bools = ~side
                return rest if rows[side].sum() > rows[rest].sum() else side
        seen_sides: list[Bools] = [side & (rows > 0), ~side & (rows > 0)]
        return min(seen_sides, key=lambda levels: (levels.sum(), rows[levels].sum()))

    def gain_of(self, table: Floats, variable: int, side: Bools) -> float:
        """Return the gain of any one subset as `best` would price it, or 0 if one side has no rows.

        `table` holds the stage's counts by (level of the variable, level of the child).
        """
        is_seen = np.asarray(table.any(axis=1))
        is_range = self._splits_as_a_range(variable, side, is_seen)
        subset = Subsets(
            variables=np.zeros(1, dtype=np.intp),
            ranges=np.flatnonzero([is_range]),
            is_ordered=self._is_ordered[[variable]],
            has_unordered=self._has_unordered[[variable]],
        )
        (price,) = subset_prices(subset, np.array([is_seen.sum()]), np.array([(side & is_seen).sum()]))
        if np.isinf(price):
            return 0.0
        counts = [table[side].sum(axis=0), table[~side].sum(axis=0), table.sum(axis=0)]
        inside, outside, unsplit = self.evidence(np.stack(counts, axis=1))
        return float(inside + outside - unsplit - self._caution * price)

    def _splits_as_a_range(self, variable: int, side: Bools, is_seen: Bools) -> bool:
        """Return whether a subset, or its complement, has the same seen levels as some range."""
        members, n_ranges = self._listed[variable]
        agrees = members[:n_ranges, is_seen] == side[is_seen]
        return bool((agrees.all(axis=1) | ~agrees.any(axis=1)).any())


def _principal_order(counts: Floats, total: Floats) -> Ints:
    """Return the order of the levels along the first principal component of their rows of `counts`.

    As in correspondence analysis, each level's shares are centred and scaled, and weighted by its rows.
    """
    rows = counts.sum(axis=1, keepdims=True)
    deviations = (counts / rows - total / total.sum()) / np.sqrt(total + 1)
    _, eigenvectors = np.linalg.eigh(deviations.T @ (deviations * rows))
    component = eigenvectors[:, -1]
    # An eigenvector may come with either sign, so its largest entry is made positive.
    component = component * np.sign(component[np.abs(component).argmax()])
    return np.argsort(np.round(deviations @ component, _SORTING_DECIMALS), kind="stable")
