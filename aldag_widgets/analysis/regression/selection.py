"""Choosing the variables of the regression: forwards, backwards, and in pairs."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.progress import pulse, track
from .fitting import Regression, chi_squared_tail
from .sample import Sample, Term

# The chance that any idle variable is chosen, by Holm's rule. Where many variables have proved to matter,
# the next is likelier to, and so gets a little more. Both are tuned to stay near 5% together with the pairs.
_LEVEL = 0.04
_LEVEL_AMONG_MANY = 0.06
_MANY_DRIVERS = 5
_PAIR_LEVEL = 0.005  # The same for any pair.
# How an ordered variable's level is shared between its trend, its curve and its levels. Tuned.
_SHARES = {1: (1.0,), 2: (0.8, 0.2), 3: (0.75, 0.2, 0.05)}
_BEYOND_DOUBT = 1e-12  # A variable with so small a p-value is not tested for dropping.
_ENOUGH_EXPECTED = 20
SAME_MEASURE = 0.97  # Numbers that correlate so well differ only in where their breaks fell.
_SCREENING = 30  # A pair gets an exact test if its rough p-value is within this factor of the limit.
_MOST_PAIRS = 12
_MOST_PAIR_CELLS = 400


class Test(NamedTuple):
    """The best of the tests of one variable or pair."""

    p_value: float  # Allowing for the other forms that were tried.
    term: Term
    df: int
    share: float = 1.0  # This form's share of the level.


def test_variable(fit: Regression, name: str) -> Test:
    """Return the score test of a variable that the regression lacks."""
    score = fit.score((name,))
    forms = fit.sample.forms(name)
    tests = []
    for term, share in zip(forms, _SHARES[len(forms)]):
        p_value, df = score.test(term.basis)
        tests.append(Test(min(p_value / share, 1), term, df, share))
    return min(tests, key=lambda test: test.p_value)


def is_confirmed(fit: Regression, test: Test, limit: float) -> bool:
    """Return whether the likelihood ratio agrees. The score test makes too much of a few rare rows."""
    if test.p_value > limit:
        return False
    gain = fit.deviance - fit.plus(test.term).deviance
    return chi_squared_tail(gain, test.df) / test.share <= 2 * limit  # The prior makes it the stricter one.


def association(sample: Sample, first: str, second: str) -> float:
    """Return the correlation of two ordered variables' normal scores, or else Cramér's V."""
    table = sample.sums((first, second), sample.weights).reshape(sample.sizes[first], -1)
    table = table / table.sum()
    margins = table.sum(axis=1), table.sum(axis=0)
    expected = np.outer(*margins)
    if min(sample.ordered[first], sample.ordered[second]) > 2:
        x = sample.scores(first)
        y = sample.scores(second)
        spreads = [margin @ (scores - margin @ scores) ** 2 for margin, scores in zip(margins, (x, y))]
        return float(abs(x @ (table - expected) @ y) / (np.sqrt(np.prod(spreads)) or 1))
    filled = expected > 0
    df = min(np.count_nonzero(margin) for margin in margins) - 1
    return float(np.sqrt(((table - expected)[filled] ** 2 / expected[filled]).sum() / max(df, 1)))


def _twins(fit: Regression, name: str) -> list[str]:
    """Return the drivers that measure the same as a variable, so that neither can be held fixed."""
    return [driver for driver in fit.variables if association(fit.sample, name, driver) > SAME_MEASURE]


def _with_variable(fit: Regression, name: str) -> Regression | None:
    """Return the regression with one more variable, or None if a twin of it has to stay.

    A variable that divides a driver's levels further, as towns do regions, takes that driver's place.
    """
    sample = fit.sample
    for twin in _twins(fit, name):
        are_numbers = min(sample.ordered[twin], sample.ordered[name]) > 2
        if are_numbers or sample.sizes[name] <= sample.sizes[twin] or any(twin in pair for pair in fit.pairs):
            return None
        fit = fit.without(twin)
    return fit.plus(sample.by_level(name))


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


def _limit(drivers: int, candidates: int) -> float:
    """Return the p-value up to which one of the remaining candidates joins the drivers."""
    return (_LEVEL_AMONG_MANY if drivers >= _MANY_DRIVERS else _LEVEL) / candidates


def _add_variables(fit: Regression, names: Sequence[str]) -> Regression:
    candidates = [name for name in names if name not in fit.variables]
    while candidates:
        limit = _limit(len(fit.variables), len(candidates))
        tests = sorted((test_variable(fit, name) for name in candidates), key=lambda test: test.p_value)
        for test in tests:
            (name,) = test.term.names
            if test.p_value > limit:
                return fit
            is_beyond_doubt = test.p_value < _BEYOND_DOUBT and _has_many_rows(fit.sample, name)
            if (is_beyond_doubt or is_confirmed(fit, test, limit)) and (wider := _with_variable(fit, name)):
                fit = wider
                candidates.remove(name)
                break
        else:
            return fit
    return fit


def _has_many_rows(sample: Sample, name: str) -> bool:
    """Return whether every level expects enough rows of each outcome for the score test to be trusted."""
    rarer = min(sample.share, 1 - sample.share)
    return bool(sample.hits_and_rows(name)[1].min() * rarer >= _ENOUGH_EXPECTED)


def _add_pairs(fit: Regression, names: Sequence[str]) -> Regression:
    """Add each pair whose product matters, with its two variables. It finds an exclusive-or."""
    sample = fit.sample
    pairs = list(itertools.combinations(names, 2))
    limit = _PAIR_LEVEL / max(len(pairs), 1)
    promising = []
    for first, second in pairs:
        if sample.sizes[first] * sample.sizes[second] <= _MOST_PAIR_CELLS:
            term = sample.product(first, second)
            p_value, _ = fit.rough_score(first, second).test(term.basis)
            if p_value <= _SCREENING * limit:
                promising.append((p_value, term))
        pulse()
    # Pairs of drivers come first, or else a stand-in for one of them could take their place.
    promising.sort(key=lambda found: (not set(found[1].names) <= set(fit.variables), found[0]))
    for _, term in promising:
        new = [name for name in term.names if name not in fit.variables]
        are_twins = association(sample, *term.names) > SAME_MEASURE
        if are_twins or any(_twins(fit, name) for name in new) or len(fit.pairs) >= _MOST_PAIRS:
            continue
        with_both = fit.plus(*map(sample.by_level, new)) if new else fit
        p_value, df = with_both.score(term.names).test(term.basis)
        if is_confirmed(with_both, Test(p_value, term, df), limit):
            fit = with_both.plus(term)
    return fit


def _drop_needless(fit: Regression, candidates: int) -> Regression:
    """Drop the variables that later ones have made needless, the weakest first."""
    while True:
        limit = _limit(len(fit.variables) - 1, candidates - len(fit.variables) + 1)
        paired = {name for pair in fit.pairs for name in pair}
        doubtful = [name for name in fit.variables if name not in paired and _wald(fit, name) > _BEYOND_DOUBT]
        p_values = {name: test_variable(fit.without(name), name).p_value for name in doubtful}
        weakest = max(p_values, key=p_values.__getitem__, default=None)
        if weakest is None or p_values[weakest] <= limit:
            return fit
        fit = fit.without(weakest)


def _wald(fit: Regression, name: str) -> float:
    """Return the p-value of Wald's test that all the levels of a variable have one coefficient."""
    block = next(block for term, block in zip(fit.terms, fit.blocks) if term.names == (name,))
    steps = np.diff(np.eye(block.stop - block.start), axis=0)
    estimate = steps @ fit.coefficients[block]
    statistic = estimate @ np.linalg.solve(steps @ fit.covariance[block, block] @ steps.T, estimate)
    return chi_squared_tail(float(statistic), len(steps))
