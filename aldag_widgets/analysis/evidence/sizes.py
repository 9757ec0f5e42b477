"""How large a dependence is: two observed shares, and how large it could be at most."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, frozen
from ...model.scores import TINY

LARGE = 0.10  # a difference that a statement must rule out, if it is to hold
_SLIGHT, _SLIGHT_RATIO = 0.03, 1.5
_RAREST_OF_MANY = 0.01
_MOST_PAIRS = 4_000_000
_ONE_SIDED = 1.645
_CAUTION = 3  # standard errors: many groups are compared, and the extremes would be the smallest


class Contrast(NamedTuple):
    """The share of some outcomes in two groups."""

    event: tuple[int, ...]  # the outcomes
    groups: tuple[int, int]  # the one with the lower share first
    shares: tuple[float, float]
    rows: float  # of the smaller group
    stratum: int | None  # None: averaged over the strata that have both groups

    @property
    def difference(self) -> float:
        return self.shares[1] - self.shares[0]

    @property
    def slight(self) -> bool:
        """Under three points, and no large ratio either: from 1% to 3% is not slight."""
        low, high = self.shares
        ratio = max(high / (low + TINY), (1 - low) / (1 - high + TINY))
        return self.difference < _SLIGHT and (ratio < _SLIGHT_RATIO or self.difference == 0)


@lru_cache(maxsize=256)
def _events(outcomes: int, ordered: int) -> Floats:
    """(outcomes, events): each outcome alone or, among the first `ordered`, with those above it."""
    events = np.eye(outcomes)
    events[:ordered, :ordered] = np.tri(ordered)
    return frozen(events[:, 1:] if ordered == outcomes > 1 else events)


def _shrunk(hits: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """Agresti and Coull's share and its standard error, which are sound for few rows too."""
    share = (hits + 2) / (rows + 4)
    return share, np.sqrt(share * (1 - share) / (rows + 4))


def contrast(table: Floats, ordered: int, event: tuple[int, ...] | None = None) -> Contrast | None:
    """The clearest difference in a (strata, groups, outcomes) table; None if no stratum has two groups.

    That is the average over the strata, unless one stratum surely differs half as much again.
    """
    usable = np.flatnonzero(np.count_nonzero(table.sum(axis=2), axis=1) > 1)
    if not len(usable):
        return None
    table = table[usable]
    if event is not None:
        events = np.isin(np.arange(table.shape[2]), event)[:, None].astype(float)
    elif table.shape[2] == 2 and not ordered:
        events = np.eye(2)[:, [table.sum(axis=(0, 1)).argmin()]]
    else:
        events = _events(table.shape[2], ordered)
    hits, rows = table @ events, table.sum(axis=2, keepdims=True)  # (strata, groups, events or 1)

    def made(
        stratum: int | None, column: int, pair: tuple[int, int], shares: Floats, fewest: float
    ) -> Contrast:
        (low, first), (high, second) = sorted(zip(shares.tolist(), pair))
        return Contrast(
            tuple(np.flatnonzero(events[:, column]).tolist()),
            (first, second),
            (low, high),
            float(fewest),
            stratum,
        )

    stratum, column, pair, sure = _clearest(*_shrunk(hits, rows), rows > 0)
    single = made(
        int(usable[stratum]),
        column,
        pair,
        hits[stratum, pair, column] / rows[stratum, pair, 0],
        rows[stratum, pair, 0].min(),
    )
    if len(table) == 1:
        return single
    column, pair = _clearest_overall(hits, rows)
    both = rows[:, pair, 0]
    weights = both.prod(axis=1) / (both.sum(axis=1) + TINY)  # Mantel and Haenszel's
    if not weights.any():
        return single
    overall = made(
        None,
        column,
        pair,
        weights @ (hits[:, pair, column] / (both + TINY)) / weights.sum(),
        both[weights > 0].sum(axis=0).min(),
    )
    return single if sure > 1.5 * overall.difference else overall


def _clearest(share: Floats, error: Floats, present: Bools) -> tuple[int, int, tuple[int, int], float]:
    """The stratum, event and two groups that are furthest apart allowing for chance, and by how much."""
    floor = np.where(present, share - _CAUTION * error, -np.inf)
    ceiling = np.where(present, share + _CAUTION * error, np.inf)
    stratum, column = np.unravel_index((floor.max(axis=1) - ceiling.min(axis=1)).argmax(), floor[:, 0].shape)
    floor, ceiling = floor[stratum, :, column], ceiling[stratum, :, column].copy()
    high = int(floor.argmax())
    ceiling[high] = np.inf
    low = int(ceiling.argmin())
    return int(stratum), int(column), (low, high), float(floor[high] - ceiling[low])


def _clearest_overall(hits: Floats, rows: Floats) -> tuple[int, tuple[int, int]]:
    """By each group's hits beyond what its strata would give it."""
    rates = hits.sum(axis=1, keepdims=True) / rows.sum(axis=1, keepdims=True)
    total = rows.sum(axis=0)
    excess = (hits - rows * rates).sum(axis=0) / (total + 4)
    error = _shrunk(hits.sum(axis=0), total)[1]
    _, column, pair, _ = _clearest(excess[None], error[None], total[None] > 0)
    return column, pair


class Limit(NamedTuple):
    """What the rows allow between any two groups, at the upper end of a one-sided 95% interval."""

    difference: float
    could_double: bool  # Whether a rare share could be twice as large in one group as in another.


_NO_LIMIT = Limit(1.0, could_double=True)


def largest_possible(table: Floats, ordered: int) -> Limit:
    """Return how far apart the groups of a table could be, averaged over its strata."""
    strata, groups, outcomes = table.shape
    rows = table.sum(axis=2)
    if not rows.any(axis=0).all() or (strata + outcomes) * groups**2 > _MOST_PAIRS:
        return _NO_LIMIT
    events = _events(outcomes, 0)
    hits = table @ (np.hstack([events, _events(outcomes, ordered)]) if ordered else events)
    # [s, a, b] is what one row of group a weighs in stratum s, when a is compared with b.
    weights = rows[:, None, :] / (rows[:, :, None] + rows[:, None, :] + TINY)
    total = np.einsum("sab,sa->ab", weights, rows)
    if not total.all():
        return _NO_LIMIT
    shares = np.einsum("sab,sae->abe", weights, hits) / total[..., None]
    effective = (total**2 / np.einsum("sab,sa->ab", weights**2, rows))[..., None]
    variance = _shrunk(shares * effective, effective)[1] ** 2
    bounds = shares - shares.transpose(1, 0, 2) + _ONE_SIDED * np.sqrt(variance + variance.transpose(1, 0, 2))
    pairs = ~np.eye(groups, dtype=bool)
    # A share that nobody has cannot double. Among many outcomes, the very rarest are passed over too.
    overall = hits.sum(axis=(0, 1)) / rows.sum()
    counts = overall > (_RAREST_OF_MANY if outcomes > 2 else 0)
    could_double = (bounds >= shares.transpose(1, 0, 2))[pairs][:, counts].any()
    return Limit(min(float(bounds[pairs].max(initial=0)), 1.0), bool(could_double))
