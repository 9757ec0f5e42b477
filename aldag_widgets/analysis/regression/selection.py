"""Choosing the variables of the regression, which are called its *drivers*.

Forward selection adds single variables, and then pairs that interact. Backward elimination then drops the
variables that are no longer needed. Two variables are *twins* if they measure the same thing.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from ...common.progress import pulse, track
from .association import are_scales, are_twins
from .fitting import Regression
from .sample import Sample, Term
from .term_tests import is_confirmed, score_test, score_test_of_term, wald_p_value

# The chance that any irrelevant variable is chosen, by Holm's rule. Once many variables have proved to
# matter, the next is likelier to, so the level is a little higher. All are tuned to stay near 5% together.
_SIGNIFICANCE = 0.04
_SIGNIFICANCE_AMONG_MANY = 0.06
_MANY_DRIVERS = 5
_PAIR_SIGNIFICANCE = 0.005  # The chance that any irrelevant pair is chosen.

# These are tuned for speed.
_BEYOND_DOUBT = 1e-12  # So small a p-value needs no second test.
_ENOUGH_EXPECTED = 20  # With this many rows expected in each cell, the score test can be trusted alone.
_MOST_PAIRS = 12
MOST_PAIR_CELLS = 400  # The interaction of two variables with more combinations of levels is not tried.
SCREENING_FACTOR = 30  # An interaction gets a full test if its rough p-value is at most this × the cutoff.


def select(sample: Sample, names: Sequence[str]) -> Regression:
    """Return the regression on those of `names` that go with the outcome."""
    fit = Regression(sample)
    if not 0 < sample.share < 1:
        return fit
    with track("Choosing the drivers"):
        fit = _add_variables(fit, names)
        with_pairs = _add_pairs(fit, names)
        if with_pairs is not fit:
            fit = _add_variables(with_pairs, names)
        return _drop_needless(fit, len(names))


def _holm_cutoff(drivers: int, candidates: int) -> float:
    """Return the p-value up to which a candidate joins the drivers: α / the candidates that remain."""
    significance = _SIGNIFICANCE_AMONG_MANY if drivers >= _MANY_DRIVERS else _SIGNIFICANCE
    return significance / candidates


def _add_variables(fit: Regression, names: Sequence[str]) -> Regression:
    """Add variables one at a time, for as long as one passes its test."""
    candidates = [name for name in names if name not in fit.variables]
    while candidates:
        addition = _best_addition(fit, candidates)
        if addition is None:
            break
        name, fit = addition
        candidates.remove(name)
    return fit


def _best_addition(fit: Regression, candidates: Sequence[str]) -> tuple[str, Regression] | None:
    """Return the most significant candidate that can be added and the regression with it, or else None."""
    cutoff = _holm_cutoff(len(fit.variables), len(candidates))
    tests = [score_test(fit, name) for name in candidates]
    for test in sorted(tests, key=lambda test: test.p_value):
        if test.p_value > cutoff:
            break
        (name,) = test.term.names
        is_beyond_doubt = test.p_value < _BEYOND_DOUBT and _has_many_rows(fit.sample, name)
        if is_beyond_doubt or is_confirmed(fit, test, cutoff):
            wider = _with_variable(fit, name)
            if wider is not None:
                return name, wider
    return None


def _has_many_rows(sample: Sample, name: str) -> bool:
    """Return whether every level expects enough rows of each outcome for the score test to be trusted."""
    _, rows = sample.hits_and_rows(name)
    rarer_share = min(sample.share, 1 - sample.share)
    return bool(rows.min() * rarer_share >= _ENOUGH_EXPECTED)


def _twins(fit: Regression, name: str) -> list[str]:
    """Return the drivers that measure the same as a variable."""
    return [driver for driver in fit.variables if are_twins(fit.sample, name, driver)]


def _with_variable(fit: Regression, name: str) -> Regression | None:
    """Return the regression with one more variable, or None if a twin of it has to stay.

    A variable that divides a driver's levels further, as towns do regions, takes that driver's place.
    """
    sample = fit.sample
    for twin in _twins(fit, name):
        if are_scales(sample, twin, name) or sample.sizes[name] <= sample.sizes[twin] or fit.partners(twin):
            return None
        fit = fit.without(twin)
    return fit.plus(sample.by_level(name))


def _add_pairs(fit: Regression, names: Sequence[str]) -> Regression:
    """Add each pair whose interaction matters, with its two variables. This finds an exclusive-or."""
    sample = fit.sample
    pairs = list(itertools.combinations(names, 2))
    cutoff = _PAIR_SIGNIFICANCE / max(len(pairs), 1)
    for term in _screened_interactions(fit, pairs, cutoff):
        if len(fit.pairs) >= _MOST_PAIRS:
            break
        new_names = [name for name in term.names if name not in fit.variables]
        if are_twins(sample, *term.names) or any(_twins(fit, name) for name in new_names):
            continue
        with_both = fit.plus(*map(sample.by_level, new_names)) if new_names else fit
        if is_confirmed(with_both, score_test_of_term(with_both, term), cutoff):
            fit = with_both.plus(term)
    return fit


def _screened_interactions(fit: Regression, pairs: Sequence[tuple[str, str]], cutoff: float) -> list[Term]:
    """Return the interactions whose rough test comes near a cutoff, in the order in which to try them."""
    sample = fit.sample
    drivers = set(fit.variables)
    promising = []
    for first, second in pairs:
        if sample.sizes[first] * sample.sizes[second] <= MOST_PAIR_CELLS:
            term = sample.interaction(first, second)
            p_value, _ = fit.rough_score(first, second).test(term.basis)
            if p_value <= SCREENING_FACTOR * cutoff:
                # Pairs of drivers come first, or else a stand-in for one of them could take their place.
                rank = (not drivers.issuperset(term.names), p_value)
                promising.append((rank, term))
        pulse()
    promising.sort(key=lambda ranked: ranked[0])
    return [term for _, term in promising]


def _drop_needless(fit: Regression, all_candidates: int) -> Regression:
    """Drop the variables that later ones have made needless, the weakest first."""
    while True:
        # Each driver is held to the cutoff that it would meet if it were the last to be added.
        other_drivers = len(fit.variables) - 1
        cutoff = _holm_cutoff(other_drivers, all_candidates - other_drivers)
        unpaired = [name for name in fit.variables if not fit.partners(name)]
        doubtful = [name for name in unpaired if wald_p_value(fit, name) > _BEYOND_DOUBT]
        p_values = {name: score_test(fit.without(name), name).p_value for name in doubtful}
        weakest = max(p_values, key=p_values.__getitem__, default=None)
        if weakest is None or p_values[weakest] <= cutoff:
            return fit
        fit = fit.without(weakest)
