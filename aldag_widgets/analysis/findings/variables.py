"""What the regression says of each variable: a driver, weaker when adjusted, undecided, or ruled out."""

from __future__ import annotations

from functools import cache, partial
from typing import NamedTuple

from ...common.arrays import Floats
from ...model.record import Model
from ...model.rules import Box
from ..evidence.differences import NO_DIFFERENCE, Arms, Difference
from ..evidence.p_values import SIGNIFICANCE
from ..evidence.sizes import LARGE
from ..outcome import answers
from ..regression.association import SAME_MEASURE, are_scales, association
from ..regression.fitting import Regression
from ..regression.overlap import overlap
from ..regression.sample import FEWEST_SCALE_LEVELS
from ..regression.shares import FEWER_ROWS, adjusted_shares, observed_difference
from ..regression.term_tests import score_test
from .arms import broad_arms, telling_arms

DRIVER = "driver"
WEAKER = "weaker when adjusted"
UNDECIDED = "undecided"
RULED_OUT = "ruled out"
VERDICTS = (DRIVER, WEAKER, UNDECIDED, RULED_OUT)

# All of these are tuned.
_NEAR_DUPLICATE = 0.7  # The least association at which one variable is tried in another's place.
_STILL_NEEDED = 0.005  # A driver with a larger p-value beside its near-duplicate could be replaced by it.
_RAW_SIGNIFICANCE = 0.01  # The significance level for a link in the plain cross-table.
_GIVES_AWAY = 1 / 20  # A variable gives the outcome away if it cuts the wrong guesses to under this part.


class Account(NamedTuple):
    """One variable's link with the outcome, between the two sets of levels in `arms`."""

    name: str
    verdict: str
    arms: Arms = ((), ())
    raw: Difference = NO_DIFFERENCE  # The observed difference, with nothing held fixed.
    adjusted: Difference = NO_DIFFERENCE  # The difference with the drivers held fixed.
    p_value: float = float("nan")  # The p-value of adding the variable to the drivers. A driver has NaN.
    at_most: float = float("nan")  # The largest adjusted difference that the rows allow.
    stand_ins: tuple[str, ...] = ()  # Near-duplicates that could take a driver's place.
    beyond_overlap: Box | None = None  # The rows that `adjusted` leaves out, since they lack one of the arms.

    @property
    def is_reversed(self) -> bool:
        """Whether adjusting turns a clear difference into a clear one of the other sign."""
        both_clear = self.raw.is_clear and self.adjusted.is_clear
        return both_clear and self.raw.difference * self.adjusted.difference < 0


def gives_away(hits: Floats, rows: Floats) -> bool:
    """Return whether guessing the outcome from this variable alone makes hardly any errors."""
    misses = rows - hits
    errors = sum(map(min, hits, misses))
    errors_without_it = min(hits.sum(), misses.sum())
    return bool(errors < _GIVES_AWAY * errors_without_it)


def driver_account(tree: Model, fit: Regression, name: str) -> Account:
    """Return the account of one of the regression's variables."""
    sample = fit.sample
    shares = adjusted_shares(fit, name)
    arms = telling_arms(cache(shares.compare), shares.rows, sample.ordered[name], answers(tree, name))
    comparable = overlap(sample, name, arms, fit.partners(name))
    if comparable.left_out:
        shares = adjusted_shares(fit, name, among=comparable.sample)
    others = [other for other in sample.codes if other not in fit.variables]
    return Account(
        name,
        DRIVER,
        arms,
        raw=observed_difference(sample, name, arms),
        adjusted=shares.compare(arms)._replace(coverage=comparable.coverage),
        stand_ins=tuple(other for other in others if _could_replace(fit, name, other)),
        beyond_overlap=comparable.left_out,
    )


def _could_replace(fit: Regression, driver: str, other: str) -> bool:
    """Return whether `other` is a near-duplicate of a driver that could take its place.

    It could if it measures the same thing in as much detail. It also could if it is significant once the
    driver is removed, and the driver is not significant beside it.
    """
    sample = fit.sample
    closeness = association(sample, driver, other)
    if closeness < _NEAR_DUPLICATE:
        return False
    is_as_detailed = are_scales(sample, driver, other) or sample.sizes[other] >= sample.sizes[driver]
    if closeness > SAME_MEASURE and is_as_detailed:
        return True
    without_driver = fit.without(driver)
    if score_test(without_driver, other).p_value > _STILL_NEEDED:
        return False
    swapped = without_driver.plus(sample.by_level(other))
    return score_test(swapped, driver).p_value > _STILL_NEEDED


def other_account(
    tree: Model, fit: Regression, null_fit: Regression, name: str, could_stand_in: bool
) -> Account:
    """Return the account of a variable that is not a driver. `null_fit` has the intercept alone."""
    sample = fit.sample
    ordered = sample.ordered[name]
    shares = adjusted_shares(fit.plus(sample.by_level(name)), name, most_rows=FEWER_ROWS)
    comparisons = broad_arms(shares.rows, ordered, answers(tree, name))
    observed = cache(partial(observed_difference, sample, name))
    p_value = score_test(fit, name).p_value
    at_most = max(shares.compare(arms).upper_bound for arms in comparisons)

    # If the variable is linked with the outcome before adjustment, the observed shares choose the arms.
    is_linked = score_test(null_fit, name).p_value <= _RAW_SIGNIFICANCE
    if is_linked:
        arms = max(comparisons, key=lambda arms: observed(arms).lower_bound)
    elif ordered < FEWEST_SCALE_LEVELS:
        arms = max(comparisons, key=lambda arms: shares.compare(arms).z)
    else:
        arms = comparisons[0]  # These are the two ends of the scale.
    raw = observed(arms)
    adjusted = shares.compare(arms)

    if could_stand_in:
        verdict = UNDECIDED
    elif is_linked and raw.is_clear and _has_shrunk(raw, adjusted):
        verdict = WEAKER
    elif p_value > SIGNIFICANCE and at_most < min(LARGE, sample.share, 1 - sample.share):
        verdict = RULED_OUT
    else:
        verdict = UNDECIDED
    return Account(name, verdict, arms, raw=raw, adjusted=adjusted, p_value=p_value, at_most=at_most)


def _has_shrunk(raw: Difference, adjusted: Difference) -> bool:
    """Return whether the raw difference lies beyond the adjusted one's interval, and further from zero."""
    low, high = adjusted.interval
    return raw.difference > max(high, 0) or raw.difference < min(low, 0)
