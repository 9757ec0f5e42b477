"""Exceptions: a driver matters by so much in most rows, and by at most so much in some context."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, kronecker
from ...model.record import Model
from ...model.rules import Box, cover
from ...model.staging import as_matrix
from ..evidence.differences import Difference
from ..outcome import answers
from ..regression.fitting import Regression
from ..regression.sample import Term
from ..regression.selection import Test, is_confirmed
from ..regression.shares import Arms, adjusted_shares, observed_difference
from .arms import telling_arms

_INSIDE = "\0inside"  # The name of the context's indicator, which no column can have.
_LEVEL = 0.02  # The chance of any exception where there is none. It is shared among all that are tried.
_SCREENING = 30  # A context gets an exact test if its rough p-value is within this factor of the limit.
_TREE_CONTEXTS = 3  # The largest contexts in which the tree lets a driver not matter are tried too.
_TREE_PENALTY = 10  # Tuned. The tree chose those contexts among many, in the same rows.
_LEAST_SHARE = 0.05  # Of the rows, on either side.
_NO_SIGN_OF_EFFECT = 2.8  # Standard errors, within the context.
_SMALLER = 2 / 3  # The bound within the context is below this part of the difference elsewhere.
_MOST_EXACT_TESTS = 4  # For one driver.
_MOST_CELLS = 400


class Contrast(NamedTuple):
    """A driver's adjusted difference within a context, and in the other rows."""

    driver: str
    arms: Arms
    context: Box
    inside: Difference
    outside: Difference
    plain_inside: Difference
    plain_outside: Difference
    rows: float  # Within the context.
    p_value: float  # Of the interaction.


class _Candidate(NamedTuple):
    context: Box
    rough_p_value: float
    penalty: float = 1


def find_exceptions(tree: Model, target: str, fit: Regression) -> list[Contrast]:
    """Return at most one exception for each driver, the surest first."""
    candidates = {
        driver: [*_splits(fit, driver), *_from_the_tree(tree, target, driver, fit.variables)]
        for driver in fit.variables
    }
    limit = _LEVEL / max(sum(map(len, candidates.values())), 1)
    found = []
    for driver, own in candidates.items():
        paired = {name for pair in fit.pairs if driver in pair for name in pair}
        # The fit has absorbed a pair's interaction, so the rough test cannot see it.
        promising = [c for c in own if c.rough_p_value <= _SCREENING * limit or paired.issuperset(c.context)]
        if not promising:
            continue
        additive = Regression(
            fit.sample, [t for t in fit.terms[1:] if len(t.names) == 1 or driver not in t.names], fit
        )
        if paired:
            splits = [c for c in _splits(additive, driver) if c.rough_p_value <= _SCREENING * limit]
            promising = [*splits, *(c for c in own if len(c.context) > 1)]
        ranked = sorted(promising, key=lambda c: (len(c.context) > 1, c.rough_p_value))
        tried = [*ranked[:_MOST_EXACT_TESTS], *(c for c in ranked[_MOST_EXACT_TESTS:] if len(c.context) > 1)]
        contrasts = (_contrast(tree, additive, driver, c.context, limit / c.penalty) for c in tried)
        if best := min(filter(None, contrasts), key=lambda contrast: contrast.p_value, default=None):
            found.append(best)
    return sorted(found, key=lambda contrast: contrast.p_value)


def _shape(fit: Regression, driver: str) -> Floats:
    """Return the driver's coefficients, centred. An exception makes this shape flatter."""
    block = next(block for term, block in zip(fit.terms, fit.blocks) if term.names == (driver,))
    shape = fit.coefficients[block] - np.average(
        fit.coefficients[block], weights=fit.sample.hits_and_rows(driver)[1]
    )
    return np.asarray(shape / (np.abs(shape).max() or 1))


def _splits(fit: Regression, driver: str) -> Iterator[_Candidate]:
    """Yield the contexts that one other driver defines: a level, or the levels beyond a threshold."""
    sample = fit.sample
    shape = _shape(fit, driver)
    for other in fit.variables:
        size = sample.sizes[other]
        if other == driver or size * len(shape) > _MOST_CELLS:
            continue
        score = fit.rough_score(driver, other)
        rows = sample.hits_and_rows(other)[1]
        ordered = sample.ordered[other]
        sides = [tuple(range(cut)) for cut in range(1, ordered)]
        sides += [(code,) for code in range(ordered, size if size > 2 else 1)]
        for side in sides:
            inside = np.isin(np.arange(size), side)
            if _LEAST_SHARE <= rows[inside].sum() / rows.sum() <= 1 - _LEAST_SHARE:
                column = kronecker(shape, inside)
                if column @ score.residuals > 0:  # The driver matters more here, and so less in the rest.
                    inside = ~inside
                context = {other: tuple(np.flatnonzero(inside).tolist())}
                yield _Candidate(context, score.test(column[:, None])[0])


def _from_the_tree(tree: Model, target: str, driver: str, drivers: Sequence[str]) -> Iterator[_Candidate]:
    """Yield the largest contexts of two drivers in which the tree gives all the driver's levels one stage."""
    staging = tree.stagings[target]
    if driver not in staging.parents or len(staging.parents) < 3:
        return
    axis = staging.parents.index(driver)
    others = [name for name in staging.parents if name != driver]
    one_stage = np.ptp(as_matrix(staging.stages, axis), axis=0) == 0
    boxes = cover(one_stage.reshape(np.delete(staging.stages.shape, axis)), others)
    for box in boxes[:_TREE_CONTEXTS]:
        if len(box) == 2 and set(box) <= set(drivers):
            yield _Candidate(box, 0.0, _TREE_PENALTY)


def _contrast(tree: Model, additive: Regression, driver: str, context: Box, limit: float) -> Contrast | None:
    """Return the contrast, if the interaction passes its test and the driver all but stops mattering."""
    whole = additive.sample
    is_inside = np.all([np.isin(whole.codes[name], codes) for name, codes in context.items()], axis=0)
    if not _LEAST_SHARE <= whole.weights[is_inside].sum() / whole.weights.sum() <= 1 - _LEAST_SHARE:
        return None
    sample = whole.with_column(_INSIDE, is_inside.astype(np.int16), 2)
    base = Regression(sample, [*additive.terms[1:], sample.by_level(_INSIDE)], additive)
    flattening = Term((driver, _INSIDE), kronecker(_shape(additive, driver), [0, 1])[:, None])
    p_value, df = base.score(flattening.names).test(flattening.basis)
    if not is_confirmed(base, Test(p_value, flattening, df), limit):
        return None

    size = sample.sizes[driver]
    free = base.plus(Term(flattening.names, kronecker(np.eye(size), [[-0.5], [0.5]])))
    within = sample.take(is_inside)
    beyond = sample.take(~is_inside)
    outside_shares = adjusted_shares(free, driver, beyond)
    arms = telling_arms(
        outside_shares.compare, outside_shares.rows, sample.ordered[driver], answers(tree, driver)
    )
    inside = adjusted_shares(free, driver, within).compare(arms)
    outside = outside_shares.compare(arms)
    is_small = inside.z < _NO_SIGN_OF_EFFECT and inside.upper_bound < _SMALLER * abs(outside.difference)
    if not (inside.rows and outside.is_clear and is_small):
        return None
    return Contrast(
        driver=driver,
        arms=arms,
        context=context,
        inside=inside,
        outside=outside,
        plain_inside=observed_difference(within, driver, arms),
        plain_outside=observed_difference(beyond, driver, arms),
        rows=float(within.weights.sum()),
        p_value=p_value,
    )
