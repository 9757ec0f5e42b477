"""What the regression says of each variable: a driver, weaker when adjusted, undecided, or ruled out."""

from __future__ import annotations

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...model.record import Model
from ..evidence.differences import NO_DIFFERENCE, Difference
from ..evidence.p_values import LEVEL
from ..evidence.sizes import LARGE
from ..outcome import answers
from ..regression.fitting import Regression
from ..regression.selection import SAME_MEASURE, association, test_variable
from ..regression.shares import FEWER_ROWS, Arms, adjusted_shares, observed_difference
from .arms import broad_arms, telling_arms

DRIVER = "driver"
WEAKER = "weaker when adjusted"
UNDECIDED = "undecided"
RULED_OUT = "ruled out"
VERDICTS = (DRIVER, WEAKER, UNDECIDED, RULED_OUT)

_NEAR_DUPLICATE = 0.7  # The least association at which one variable is tried in another's place.
_STILL_NEEDED = 0.005  # A driver with a larger p-value beside its near-duplicate could be replaced by it.
_RAW_LINK = 0.01  # The level for a link in the plain cross-table.
_GIVES_AWAY = 1 / 20  # Of the errors of guessing blind.


class Account(NamedTuple):
    """One variable's link with the outcome, between the two sets of levels in `arms`."""

    name: str
    verdict: str
    arms: Arms = ((), ())
    raw: Difference = NO_DIFFERENCE
    adjusted: Difference = NO_DIFFERENCE  # With the drivers held fixed.
    p_value: float = float("nan")  # Of a variable that is no driver, beside the drivers.
    at_most: float = float("nan")  # The largest adjusted difference that the rows allow.
    stand_ins: tuple[str, ...] = ()  # Near-duplicates that could take a driver's place.
    # The levels of other drivers whose rows `adjusted` leaves out, since they lack one of the arms.
    beyond_overlap: tuple[tuple[str, tuple[int, ...]], ...] = ()

    @property
    def is_reversed(self) -> bool:
        """Whether adjusting turns a clear difference into a clear one of the other sign."""
        both_clear = self.raw.is_clear and self.adjusted.is_clear
        return both_clear and self.raw.difference * self.adjusted.difference < 0


def gives_away(hits: Floats, rows: Floats) -> bool:
    """Return whether guessing the outcome from this variable alone makes hardly any errors."""
    errors = sum(map(min, hits, rows - hits))
    return bool(errors < _GIVES_AWAY * min(hits.sum(), (rows - hits).sum()))


def driver_account(tree: Model, fit: Regression, name: str) -> Account:
    sample = fit.sample
    shares = adjusted_shares(fit, name)
    arms = telling_arms(cache(shares.compare), shares.rows, sample.ordered[name], answers(tree, name))
    others = (other for other in sample.codes if other not in fit.variables)
    beyond_overlap = _beyond_overlap(fit, name, arms)
    if beyond_overlap:
        is_beyond = np.any([np.isin(sample.codes[other], codes) for other, codes in beyond_overlap], axis=0)
        shares = adjusted_shares(fit, name, among=sample.take(~is_beyond))
    return Account(
        name,
        DRIVER,
        arms,
        raw=observed_difference(sample, name, arms),
        adjusted=shares.compare(arms),
        stand_ins=tuple(other for other in others if _could_replace(fit, name, other)),
        beyond_overlap=beyond_overlap,
    )


def _beyond_overlap(fit: Regression, name: str, arms: Arms) -> tuple[tuple[str, tuple[int, ...]], ...]:
    """Return the levels of a driver's partners in which one of its arms has no rows.

    The regression gives each such level a difference of its own, of which the rows say nothing. There
    were no children among the Titanic's crew.
    """
    sample = fit.sample
    found = []
    for partner in (other for pair in fit.pairs if name in pair for other in pair if other != name):
        rows = sample.sums((partner, name), sample.weights).reshape(sample.sizes[partner], -1)
        has_both_arms = rows[:, list(arms[0])].any(axis=1) & rows[:, list(arms[1])].any(axis=1)
        lacking = np.flatnonzero(~has_both_arms & rows.any(axis=1))
        if len(lacking) and has_both_arms.any():
            found.append((partner, tuple(lacking.tolist())))
    return tuple(found[:1])  # Leaving out the levels of two partners could leave no rows at all.


def _could_replace(fit: Regression, driver: str, other: str) -> bool:
    closeness = association(fit.sample, driver, other)
    if closeness < _NEAR_DUPLICATE:
        return False
    are_numbers = min(fit.sample.ordered[name] for name in (driver, other)) > 2
    if closeness > SAME_MEASURE and (are_numbers or fit.sample.sizes[other] >= fit.sample.sizes[driver]):
        return True
    without = fit.without(driver)
    if test_variable(without, other).p_value > _STILL_NEEDED:
        return False
    swapped = without.plus(fit.sample.by_level(other))
    return test_variable(swapped, driver).p_value > _STILL_NEEDED


def other_account(
    tree: Model, fit: Regression, alone: Regression, name: str, could_stand_in: bool
) -> Account:
    """Return the account of a variable that is no driver. `alone` is the regression on nothing."""
    sample = fit.sample
    ordered = sample.ordered[name]
    shares = adjusted_shares(fit.plus(sample.by_level(name)), name, most_rows=FEWER_ROWS)
    broad = broad_arms(shares.rows, ordered, answers(tree, name))
    observed = cache(partial(observed_difference, sample, name))
    p_value = test_variable(fit, name).p_value
    at_most = max(shares.compare(arms).upper_bound for arms in broad)

    # The plain cross-table chooses the levels if it has a link to explain, and else the regression does.
    is_linked = test_variable(alone, name).p_value <= _RAW_LINK
    if is_linked:
        arms = max(broad, key=lambda arms: observed(arms).lower_bound)
    else:
        arms = max(broad, key=lambda arms: shares.compare(arms).z) if ordered < 3 else broad[0]
    raw = observed(arms)
    adjusted = shares.compare(arms)
    low, high = adjusted.interval
    has_shrunk = raw.difference > max(high, 0) or raw.difference < min(low, 0)

    verdict = UNDECIDED
    if is_linked and raw.is_clear and has_shrunk and not could_stand_in:
        verdict = WEAKER
    elif p_value > LEVEL and at_most < min(LARGE, sample.share, 1 - sample.share) and not could_stand_in:
        verdict = RULED_OUT
    return Account(name, verdict, arms, raw, adjusted, p_value, at_most)
