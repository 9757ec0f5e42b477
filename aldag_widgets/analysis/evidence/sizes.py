"""How large a dependence is: two observed shares, and how large it could be at most."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, frozen
from ...model.scores import TINY
from .differences import ADDED_ROWS, agresti_coull

# These three are the conventions that docs/checking.md states.
LARGE = 0.10  # A statement must rule out such a difference, if it is to hold.
_SLIGHT_DIFFERENCE = 0.03
_SLIGHT_RATIO = 1.5

_Z_95_ONE_SIDED = 1.645  # The normal quantile for a one-sided 95% interval.
_Z_AMONG_MANY = 3  # Tuned. Many groups are compared, and with a lower z the smallest would be the extremes.
_STRATUM_PENALTY = (
    1.5  # Tuned. One stratum is named only if it differs this many times more than the average.
)
_RAREST_OF_MANY = 0.01  # Tuned. Of three or more outcomes, `could_double` ignores one with a smaller share.
_MOST_PAIR_CELLS = 4_000_000  # This limits the memory for comparing every group with every other.


class ShareContrast(NamedTuple):
    """The observed share of one event in two groups."""

    event: tuple[int, ...]  # The outcomes that make up the event.
    groups: tuple[int, int]  # The one with the lower share comes first.
    shares: tuple[float, float]
    rows: float  # The rows of the smaller group.
    stratum: int | None  # It is None for an average over the strata that have both groups.

    @property
    def difference(self) -> float:
        """The higher share, less the lower."""
        return self.shares[1] - self.shares[0]

    @property
    def slight(self) -> bool:
        """Whether both the difference and the ratio are small. From 1% to 3% is not slight."""
        low, high = self.shares
        ratio = max(high / (low + TINY), (1 - low) / (1 - high + TINY))
        return self.difference < _SLIGHT_DIFFERENCE and (ratio < _SLIGHT_RATIO or self.difference == 0)


class _Comparison(NamedTuple):
    """A choice of what to compare, by positions in an array of shape (strata, groups, events)."""

    stratum: int
    groups: tuple[int, int]
    event: int
    lower_bound: float  # A lower confidence bound of the difference between the two groups.


def clearest_contrast(
    table: Floats, ordered: int, event: tuple[int, ...] | None = None
) -> ShareContrast | None:
    """Return the clearest difference in a table, or None if no stratum has two groups.

    The difference is the Mantel-Haenszel average over the strata. A single stratum is reported instead if the
    lower confidence bound of its difference is over 1.5 times that average.

    The first `ordered` outcomes stand in an order. Without an `event`, the clearest event is chosen.
    """
    strata = np.flatnonzero(np.count_nonzero(table.sum(axis=2), axis=1) > 1)
    if not len(strata):
        return None
    table = table[strata]
    events = _candidate_events(table, ordered, event)
    hits = table @ events  # (strata, groups, events)
    rows = table.sum(axis=2, keepdims=True)  # (strata, groups, 1)

    shares, errors = agresti_coull(hits, rows)
    best = _clearest_comparison(shares, errors, has_rows=rows > 0)
    pair_rows = rows[best.stratum, best.groups, 0]
    in_one_stratum = _lower_share_first(
        event=events[:, best.event],
        groups=best.groups,
        shares=hits[best.stratum, best.groups, best.event] / pair_rows,
        rows=pair_rows,
        stratum=int(strata[best.stratum]),
    )
    average = _mantel_haenszel_contrast(hits, rows, events) if len(table) > 1 else None
    if average is None or best.lower_bound > _STRATUM_PENALTY * average.difference:
        return in_one_stratum
    return average


@lru_cache(maxsize=256)
def _event_matrix(outcomes: int, ordered: int) -> Floats:
    """Return a matrix of shape (outcomes, events), which is 1 where an event includes an outcome.

    An event is one outcome alone or, among the first `ordered`, one together with those above it.
    """
    events = np.eye(outcomes)
    events[:ordered, :ordered] = np.tri(ordered)
    if ordered == outcomes > 1:
        events = events[:, 1:]  # The first event would include every outcome.
    return frozen(events)


def _candidate_events(table: Floats, ordered: int, event: tuple[int, ...] | None) -> Floats:
    """Return the event matrix to choose from. Of two unordered outcomes, only the rarer is a candidate."""
    outcomes = table.shape[2]
    if event is not None:
        return np.isin(np.arange(outcomes), event)[:, None].astype(float)
    if outcomes == 2 and not ordered:
        rarer = table.sum(axis=(0, 1)).argmin()
        return np.eye(2)[:, [rarer]]
    return _event_matrix(outcomes, ordered)


def _lower_share_first(
    event: Floats, groups: tuple[int, int], shares: Floats, rows: Floats, stratum: int | None
) -> ShareContrast:
    """Return the contrast of two groups with these shares and rows, for one column of an event matrix."""
    (low_share, low_group), (high_share, high_group) = sorted(zip(shares.tolist(), groups))
    return ShareContrast(
        event=tuple(np.flatnonzero(event).tolist()),
        groups=(low_group, high_group),
        shares=(low_share, high_share),
        rows=float(rows.min()),
        stratum=stratum,
    )


def _clearest_comparison(shares: Floats, errors: Floats, has_rows: Bools) -> _Comparison:
    """Return the comparison whose difference has the largest lower confidence bound.

    For shares p₁ > p₀ with standard errors s₁ and s₀, that bound is (p₁ - z s₁) - (p₀ + z s₀).
    """
    lower_ends = np.where(has_rows, shares - _Z_AMONG_MANY * errors, -np.inf)
    upper_ends = np.where(has_rows, shares + _Z_AMONG_MANY * errors, np.inf)
    bounds = lower_ends.max(axis=1) - upper_ends.min(axis=1)  # (strata, events)
    stratum, event = np.unravel_index(bounds.argmax(), bounds.shape)

    lower_ends = lower_ends[stratum, :, event]
    upper_ends = upper_ends[stratum, :, event]
    high_group = int(lower_ends.argmax())
    upper_ends[high_group] = np.inf  # A group is not compared with itself.
    low_group = int(upper_ends.argmin())
    return _Comparison(
        stratum=int(stratum),
        groups=(low_group, high_group),
        event=int(event),
        lower_bound=float(lower_ends[high_group] - upper_ends[low_group]),
    )


def _clearest_comparison_across_strata(hits: Floats, rows: Floats) -> _Comparison:
    """Return the clearest comparison of the groups' observed less expected hits, per row of the group."""
    stratum_shares = hits.sum(axis=1, keepdims=True) / rows.sum(axis=1, keepdims=True)
    group_rows = rows.sum(axis=0)
    excess_shares = (hits - rows * stratum_shares).sum(axis=0) / (group_rows + ADDED_ROWS)
    _, errors = agresti_coull(hits.sum(axis=0), group_rows)
    return _clearest_comparison(excess_shares[None], errors[None], has_rows=group_rows[None] > 0)


def _mantel_haenszel_contrast(hits: Floats, rows: Floats, events: Floats) -> ShareContrast | None:
    """Return the clearest Mantel-Haenszel risk difference, or None if its groups share no stratum.

    Each share is Σ w p / Σ w over the strata, with w = n₀ n₁ / (n₀ + n₁) for the rows n of the two groups.
    """
    best = _clearest_comparison_across_strata(hits, rows)
    pair_rows = rows[:, best.groups, 0]
    weights = pair_rows.prod(axis=1) / (pair_rows.sum(axis=1) + TINY)
    if not weights.any():
        return None
    stratum_shares = hits[:, best.groups, best.event] / (pair_rows + TINY)
    return _lower_share_first(
        event=events[:, best.event],
        groups=best.groups,
        shares=weights @ stratum_shares / weights.sum(),
        rows=pair_rows[weights > 0].sum(axis=0),
        stratum=None,
    )


class UpperBound(NamedTuple):
    """What the rows allow between any two groups, at the upper end of a one-sided 95% interval."""

    difference: float
    could_double: bool  # Whether a rare share could be twice as large in one group as in another.


_UNBOUNDED = UpperBound(1.0, could_double=True)


def upper_confidence_bound(table: Floats, ordered: int) -> UpperBound:
    """Return the largest upper bound of a Mantel-Haenszel risk difference, over all groups and events.

    Each bound is p₁ - p₀ + 1.645 sqrt(s₁² + s₀²), for shares p with standard errors s.
    """
    strata, groups, outcomes = table.shape
    rows = table.sum(axis=2)
    if not rows.any(axis=0).all() or (strata + outcomes) * groups**2 > _MOST_PAIR_CELLS:
        return _UNBOUNDED
    events = _event_matrix(outcomes, 0)
    if ordered:
        events = np.hstack([events, _event_matrix(outcomes, ordered)])
    hits = table @ events
    estimates = _pairwise_shares(hits, rows)
    if estimates is None:
        return _UNBOUNDED
    shares, variances = estimates
    other_shares = shares.transpose(1, 0, 2)
    bounds = shares - other_shares + _Z_95_ONE_SIDED * np.sqrt(variances + variances.transpose(1, 0, 2))
    is_pair = ~np.eye(groups, dtype=bool)

    # A share that nobody has cannot double. Among many outcomes, the very rarest are passed over too.
    overall_shares = hits.sum(axis=(0, 1)) / rows.sum()
    is_common_enough = overall_shares > (_RAREST_OF_MANY if outcomes > 2 else 0)
    could_double = (bounds >= other_shares)[is_pair][:, is_common_enough].any()
    return UpperBound(min(float(bounds[is_pair].max(initial=0)), 1.0), bool(could_double))


def _pairwise_shares(hits: Floats, rows: Floats) -> tuple[Floats, Floats] | None:
    """Return Mantel-Haenszel shares and their variances, or None if some two groups share no stratum.

    Entry [a, b, e] is for event e in group a, when a is compared with group b. The variance is Agresti and
    Coull's for Kish's effective number of rows, which is (Σ w)² / Σ w² over the rows' weights w.
    """
    # Entry [s, a, b] is what one row of group a weighs in stratum s.
    weights = rows[:, None, :] / (rows[:, :, None] + rows[:, None, :] + TINY)
    total_weights = np.einsum("sab,sa->ab", weights, rows)
    if not total_weights.all():
        return None
    shares = np.einsum("sab,sae->abe", weights, hits) / total_weights[..., None]
    effective_rows = (total_weights**2 / np.einsum("sab,sa->ab", weights**2, rows))[..., None]
    _, errors = agresti_coull(shares * effective_rows, effective_rows)
    return shares, errors**2
