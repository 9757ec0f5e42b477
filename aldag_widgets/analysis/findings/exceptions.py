"""Exceptions: contexts in which a driver matters little, although it clearly matters in the other rows.

A driver is a variable of the regression. A context is a `Box`, which gives the allowed level codes of each
variable that it limits, as in {"age": (0, 1)}. Candidate contexts are screened by a rough score test of their
interaction with the driver, and the promising ones get a full test.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, kronecker
from ...model.record import Model
from ...model.rules import Box, cover
from ...model.staging import as_matrix
from ..evidence.differences import Arms, Difference
from ..outcome import answers
from ..regression.fitting import Regression
from ..regression.overlap import overlap
from ..regression.sample import Term
from ..regression.selection import MOST_PAIR_CELLS, SCREENING_FACTOR
from ..regression.shares import adjusted_shares, observed_difference
from ..regression.term_tests import is_confirmed, score_test_of_term
from .arms import telling_arms

_INSIDE = "\0inside"  # The name of the context's indicator, which no column can have.
_CENTRED_INDICATOR = [[-0.5], [0.5]]  # Its values outside the context and inside, one apart.

# All of these are tuned.
_SIGNIFICANCE = 0.02  # The chance of any exception where there is none. All candidates share it.
_TREE_CONTEXTS = 3  # This many of the contexts in which the tree lets a driver not matter are tried too.
_TREE_PENALTY = 10  # Their cutoff is divided by this, since the tree chose them among many in the same rows.
_LEAST_SHARE = 0.05  # Both a context and the rest must hold this share of the rows.
_MOST_Z_INSIDE = 2.8  # Within the context, the difference must be under this many standard errors.
_MOST_RATIO_INSIDE = 2 / 3  # Its upper bound must also be under this part of the difference elsewhere.
_MOST_FULL_TESTS = 4  # This many contexts of one variable are tested for each driver.


class ExceptionalContext(NamedTuple):
    """A context in which a driver all but stops mattering, with its difference there and elsewhere."""

    driver: str
    arms: Arms
    context: Box
    inside: Difference  # These two are adjusted for the other drivers.
    outside: Difference
    plain_inside: Difference  # These two are as observed, without adjustment.
    plain_outside: Difference
    rows: float  # The rows within the context.
    p_value: float  # The p-value of the interaction between the driver and the context.
    beyond_overlap: Box | None  # The rows that count on neither side, since they lack one of the arms.


class _Candidate(NamedTuple):
    """A context that may be an exception."""

    context: Box
    rough_p_value: float
    penalty: float = 1  # Its cutoff is divided by this.

    @property
    def is_from_tree(self) -> bool:
        """Whether the tree suggested the context. Only the tree's suggestions involve two variables."""
        return len(self.context) > 1


def find_exceptions(tree: Model, target: str, fit: Regression) -> list[ExceptionalContext]:
    """Return at most one exception for each driver, with the smallest p-value first."""
    candidates = {
        driver: [*_contexts_of_one_driver(fit, driver), *_tree_contexts(tree, target, driver, fit.variables)]
        for driver in fit.variables
    }
    cutoff = _SIGNIFICANCE / max(sum(map(len, candidates.values())), 1)
    exceptions = []
    for driver in fit.variables:
        if exception := _best_exception(tree, fit, driver, candidates[driver], cutoff):
            exceptions.append(exception)
    return sorted(exceptions, key=lambda exception: exception.p_value)


def _best_exception(
    tree: Model, fit: Regression, driver: str, candidates: list[_Candidate], cutoff: float
) -> ExceptionalContext | None:
    """Return the most significant exception to one driver, or None if it has none."""
    partners = set(fit.partners(driver))
    promising = _screened(candidates, cutoff)
    if not promising and not any(partners.issuperset(candidate.context) for candidate in candidates):
        return None
    additive = _without_interactions(fit, driver)
    if partners:
        # The fit has absorbed the driver's interactions, so the first rough tests could not see them.
        promising = _screened(list(_contexts_of_one_driver(additive, driver)), cutoff)
        promising += [candidate for candidate in candidates if candidate.is_from_tree]

    promising.sort(key=lambda candidate: candidate.rough_p_value)
    of_one_driver = [candidate for candidate in promising if not candidate.is_from_tree]
    from_tree = [candidate for candidate in promising if candidate.is_from_tree]
    exceptions = []
    for candidate in (*of_one_driver[:_MOST_FULL_TESTS], *from_tree):
        if exception := _as_exception(tree, additive, driver, candidate.context, cutoff / candidate.penalty):
            exceptions.append(exception)
    return min(exceptions, key=lambda exception: exception.p_value, default=None)


def _screened(candidates: list[_Candidate], cutoff: float) -> list[_Candidate]:
    return [candidate for candidate in candidates if candidate.rough_p_value <= SCREENING_FACTOR * cutoff]


def _without_interactions(fit: Regression, driver: str) -> Regression:
    terms = [term for term in fit.terms[1:] if len(term.names) == 1 or driver not in term.names]
    return Regression(fit.sample, terms, start=fit)


def _profile(fit: Regression, driver: str) -> Floats:
    """Return the coefficients of the driver's levels, centred and scaled to lie between -1 and 1.

    Within an exceptional context, this profile is nearly flat.
    """
    coefficients = fit.coefficients[fit.main_effect_block(driver)]
    _, rows = fit.sample.hits_and_rows(driver)
    centred = coefficients - np.average(coefficients, weights=rows)
    return np.asarray(centred / (np.abs(centred).max() or 1))


def _leaves_enough_on_both_sides(share_inside: float) -> bool:
    return _LEAST_SHARE <= share_inside <= 1 - _LEAST_SHARE


def _splits(size: int, ordered: int) -> list[tuple[int, ...]]:
    """Return one side of each way to split a variable's levels: below a threshold, or one unordered level."""
    below_thresholds = [tuple(range(threshold)) for threshold in range(1, ordered)]
    stop = size if size > 2 else 1  # Both of two levels would give the same split.
    return below_thresholds + [(code,) for code in range(ordered, stop)]


def _contexts_of_one_driver(fit: Regression, driver: str) -> Iterator[_Candidate]:
    """Yield a candidate for each way to split another driver's levels in two.

    The candidate's context is the side of the split on which `driver` matters less.
    """
    sample = fit.sample
    profile = _profile(fit, driver)
    for other in fit.variables:
        size = sample.sizes[other]
        if other == driver or size * len(profile) > MOST_PAIR_CELLS:
            continue
        score = fit.rough_score(driver, other)
        _, rows = sample.hits_and_rows(other)
        for side in _splits(size, sample.ordered[other]):
            is_inside = np.isin(np.arange(size), side)
            if not _leaves_enough_on_both_sides(rows[is_inside].sum() / rows.sum()):
                continue
            interaction = kronecker(profile, is_inside)
            p_value, _ = score.test(interaction[:, None])
            if interaction @ score.residuals > 0:  # The driver matters more here, and so less in the rest.
                is_inside = ~is_inside
            yield _Candidate({other: tuple(np.flatnonzero(is_inside).tolist())}, p_value)


def _tree_contexts(tree: Model, target: str, driver: str, drivers: Sequence[str]) -> Iterator[_Candidate]:
    """Yield the largest contexts of two drivers in which the tree gives all the driver's levels one stage."""
    staging = tree.stagings[target]
    others = [name for name in staging.parents if name != driver]
    if driver not in staging.parents or len(others) < 2:
        return
    axis = staging.parents.index(driver)
    has_one_stage = np.ptp(as_matrix(staging.stages, axis), axis=0) == 0
    boxes = cover(has_one_stage.reshape(np.delete(staging.stages.shape, axis)), others)
    for box in boxes[:_TREE_CONTEXTS]:
        if len(box) == 2 and set(box) <= set(drivers):
            yield _Candidate(box, rough_p_value=0.0, penalty=_TREE_PENALTY)


def _as_exception(
    tree: Model, additive: Regression, driver: str, context: Box, cutoff: float
) -> ExceptionalContext | None:
    """Return the exception, if the interaction passes its test and the driver all but stops mattering.

    `additive` is the regression without the driver's interactions.
    """
    whole = additive.sample
    is_inside = np.all([np.isin(whole.codes[name], codes) for name, codes in context.items()], axis=0)
    if not _leaves_enough_on_both_sides(whole.weights[is_inside].sum() / whole.weights.sum()):
        return None
    sample = whole.with_column(_INSIDE, is_inside.astype(np.int16), size=2)
    with_context = Regression(sample, [*additive.terms[1:], sample.by_level(_INSIDE)], start=additive)

    # The test has one degree of freedom: within the context, the driver's profile is scaled.
    names = (driver, _INSIDE)
    scaling = Term(names, kronecker(_profile(additive, driver), [0, 1])[:, None])
    test = score_test_of_term(with_context, scaling)
    if not is_confirmed(with_context, test, cutoff):
        return None

    # The differences come from a fit in which each of the driver's levels is free within the context.
    full = with_context.plus(Term(names, kronecker(np.eye(sample.sizes[driver]), _CENTRED_INDICATOR)))
    shares = adjusted_shares(full, driver, among=sample.take(~is_inside))
    arms = telling_arms(shares.compare, shares.rows, sample.ordered[driver], answers(tree, driver))
    comparable = overlap(sample, driver, arms, partners=context)
    is_inside = comparable.sample.codes[_INSIDE] == 1
    if is_inside.all() or not is_inside.any():
        return None
    inside_rows = comparable.sample.take(is_inside)
    outside_rows = comparable.sample.take(~is_inside)
    if comparable.left_out:
        shares = adjusted_shares(full, driver, among=outside_rows)
    outside = shares.compare(arms)
    inside = adjusted_shares(full, driver, among=inside_rows).compare(arms)
    is_small = inside.z < _MOST_Z_INSIDE and inside.upper_bound < _MOST_RATIO_INSIDE * abs(outside.difference)
    if not (inside.rows and outside.is_clear and is_small):
        return None
    return ExceptionalContext(
        driver=driver,
        arms=arms,
        context=_without(context, comparable.left_out or {}),
        inside=inside,
        outside=outside,
        plain_inside=observed_difference(inside_rows, driver, arms),
        plain_outside=observed_difference(outside_rows, driver, arms),
        rows=float(inside_rows.weights.sum()),
        p_value=test.p_value,
        beyond_overlap=comparable.left_out,
    )


def _without(context: Box, left_out: Box) -> Box:
    """Return a context without the levels that are left out."""
    return {
        name: tuple(code for code in codes if code not in left_out.get(name, ()))
        for name, codes in context.items()
    }
