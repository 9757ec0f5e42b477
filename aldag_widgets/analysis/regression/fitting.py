"""Fitting a logistic regression with a weak normal prior, and testing one more term.

In the formulas, X is the design matrix, β the coefficients, and P the diagonal precision of their prior.
Each row has a weight w, an outcome y and a fitted probability p. W is diag(w p (1 - p)), and r is w (y - p).
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.progress import pulse
from ..evidence.statistics import chi_squared_tail
from .sample import INTERCEPT, Sample, Term

# The prior keeps a coefficient finite where a level decides the outcome. Gelman et al. (2008) chose 2.5.
_PRIOR_SD = 2.5
_INTERCEPT_SD = 10.0

# These settings of Newton's method are tuned.
_CONVERGED = 1e-4  # Newton's decrement, which is about the deviance still to be gained.
_MOST_STEPS = 60
_MOST_HALVINGS = 30
_FAST_PROGRESS = 10  # While each step divides the decrement by this, the information matrix is kept.
_LEAST_START_SHARE = 1e-6  # This keeps the first guess of the intercept finite.

# These tolerances are relative. A direction with less information only repeats the other columns.
_LEAST_INFORMATION = 1e-7
_RANK_TOLERANCE = 1e-10


class Score(NamedTuple):
    """The efficient score U of the cells of a further term, and its covariance V."""

    residuals: Floats  # The sum of the residuals in each cell, once the fit is allowed for.
    covariance: Floats

    def test(self, basis: Floats) -> tuple[float, int]:
        """Return the p-value and the degrees of freedom of Rao's score test along a basis B.

        The statistic is (B'U)' (B'VB)⁻ (B'U), and the degrees of freedom are the rank of B'VB.
        """
        variances, directions = np.linalg.eigh(basis.T @ self.covariance @ basis)
        is_informative = variances > _LEAST_INFORMATION * max(variances.max(initial=0), 1)
        scores = directions.T @ (basis.T @ self.residuals)
        statistic = float((scores[is_informative] ** 2 / variances[is_informative]).sum())
        df = int(is_informative.sum())
        return chi_squared_tail(statistic, df), df


def logistic(logits: Floats) -> Floats:
    """Return the probabilities 1 / (1 + exp(-logit))."""
    from scipy.special import expit

    return np.asarray(expit(logits))


def _pseudo_inverse(information: Floats) -> Floats:
    return np.asarray(np.linalg.pinv(information, rcond=_RANK_TOLERANCE, hermitian=True), dtype=float)


class Regression:
    """The posterior mode of a logistic regression on some terms. A `start` with the same terms saves time.

    `terms` begins with the intercept, and `blocks` has the slice of `coefficients` for each term. `residuals`
    is r, `variances` is the diagonal of W, and `deviance` is the penalised one, -2 log-likelihood + β'Pβ.
    """

    def __init__(self, sample: Sample, terms: Sequence[Term] = (), start: Regression | None = None) -> None:
        self.sample = sample
        self.terms = [INTERCEPT, *terms]
        ends = itertools.accumulate((term.basis.shape[1] for term in self.terms), initial=0)
        self.blocks = [slice(first, last) for first, last in itertools.pairwise(ends)]
        self._precision = np.full(self.blocks[-1].stop, _PRIOR_SD**-2)
        self._precision[0] = _INTERCEPT_SD**-2
        self._set_coefficients(self._first_guess(start))
        self._run_newton(start)

    def plus(self, *terms: Term) -> Regression:
        """Return the regression with some more terms."""
        return Regression(self.sample, [*self.terms[1:], *terms], start=self)

    def without(self, name: str) -> Regression:
        """Return the regression without any term that involves a variable."""
        terms = [term for term in self.terms[1:] if name not in term.names]
        return Regression(self.sample, terms, start=self)

    @property
    def variables(self) -> list[str]:
        """The variables that have a main effect."""
        return [term.names[0] for term in self.terms if len(term.names) == 1]

    @property
    def pairs(self) -> list[tuple[str, ...]]:
        """The pairs of variables that have an interaction."""
        return [term.names for term in self.terms if len(term.names) == 2]

    def partners(self, name: str) -> list[str]:
        """Return the variables that have an interaction with this one."""
        pairs = [pair for pair in self.pairs if name in pair]
        return [second if first == name else first for first, second in pairs]

    def block_of(self, term: Term) -> slice | None:
        """Return the slice of this very term's coefficients, or None if the regression lacks it."""
        return next((block for other, block in zip(self.terms, self.blocks) if other is term), None)

    def main_effect_block(self, name: str) -> slice:
        """Return the slice of the coefficients of one of `variables`."""
        return next(block for term, block in zip(self.terms, self.blocks) if term.names == (name,))

    def logits(self, sample: Sample) -> Floats:
        """Return the linear predictor Xβ of each row of any sample."""
        logits = np.full(len(sample.hit), self.coefficients[0])
        for term, block in zip(self.terms[1:], self.blocks[1:]):
            logits += (term.basis @ self.coefficients[block]).take(sample.cells(term.names))
        return logits

    def column_sums(self, sample: Sample, values: Floats) -> Floats:
        """Return X'v, for the design matrix X of a sample and a value v for each of its rows."""
        return np.concatenate([term.basis.T @ sample.sums(term.names, values) for term in self.terms])

    # Fitting

    def _first_guess(self, start: Regression | None) -> Floats:
        """Return the coefficients of `start` for the terms that it has, or else only an intercept."""
        guess = np.zeros(len(self._precision))
        if start is None:
            share = np.clip(self.sample.share, _LEAST_START_SHARE, 1 - _LEAST_START_SHARE)
            guess[0] = np.log(share / (1 - share))
            return guess
        for term, block in zip(self.terms, self.blocks):
            if start_block := start.block_of(term):
                guess[block] = start.coefficients[start_block]
        return guess

    def _set_coefficients(self, coefficients: Floats) -> None:
        """Set the coefficients, and all that depends on them."""
        sample = self.sample
        self.coefficients = coefficients
        self._variance_tables: dict[tuple[tuple[str, ...], ...], Floats] = {}
        logits = self.logits(sample)
        fitted = logistic(logits)
        self.residuals = sample.weights * (sample.hit - fitted)
        self.variances = sample.weights * fitted * (1 - fitted)
        # This form of log(1 + exp(logit)) cannot overflow.
        log_one_plus_odds = np.maximum(logits, 0) - np.log(np.maximum(fitted, 1 - fitted))
        log_likelihood = sample.weights @ (sample.hit * logits - log_one_plus_odds)
        penalty = self._precision @ coefficients**2
        self.deviance = float(penalty - 2 * log_likelihood)

    def _run_newton(self, start: Regression | None) -> None:
        """Take Newton's steps (X'WX + P)⁻¹ (X'r - Pβ) until the deviance stops falling.

        The information matrix is slow to work out, so it is renewed only when progress slows.
        """
        information = self._posterior_information(start)
        previous_decrement = np.inf
        for _ in range(_MOST_STEPS):
            gradient = self.column_sums(self.sample, self.residuals) - self._precision * self.coefficients
            step = np.asarray(np.linalg.solve(information, gradient))
            decrement = float(gradient @ step)
            if decrement < _CONVERGED:
                return
            if decrement > previous_decrement / _FAST_PROGRESS:
                information = self._posterior_information()
                step = np.asarray(np.linalg.solve(information, gradient))
            previous_decrement = decrement
            self._take_step(step)
            pulse()

    def _take_step(self, step: Floats) -> None:
        """Move the coefficients by a step, which is halved for as long as it would raise the deviance."""
        coefficients = self.coefficients
        deviance = self.deviance
        for halvings in range(_MOST_HALVINGS):
            self._set_coefficients(coefficients + step / 2**halvings)
            if self.deviance <= deviance:
                return

    def _posterior_information(self, start: Regression | None = None) -> Floats:
        """Return X'WX + P. The blocks that a `start` has are taken from it, as an approximation."""
        if start and (start.sample.hit is not self.sample.hit or len(start.terms) > len(self.terms)):
            start = None  # Its W is too far from this one.
        start_blocks = [start.block_of(term) if start else None for term in self.terms]
        matrix = np.empty((len(self._precision), len(self._precision)))
        for i, j in itertools.combinations_with_replacement(range(len(self.terms)), 2):
            rows = start_blocks[i]
            columns = start_blocks[j]
            if start and rows and columns:
                part = start.fisher_information[rows, columns]
            else:
                part = self._cross_information(self.terms[i], self.terms[j].names) @ self.terms[j].basis
            matrix[self.blocks[i], self.blocks[j]] = part
            matrix[self.blocks[j], self.blocks[i]] = part.T
        return np.asarray(matrix + np.diag(self._precision))

    def _cross_information(self, term: Term, names: tuple[str, ...]) -> Floats:
        """Return X'WZ, for a term's columns X and the indicators Z of the cells of some variables."""
        if names == term.names:
            return term.basis.T * self.sample.sums(names, self.variances)
        if (term.names, names) not in self._variance_tables:
            table = self.sample.sums((*term.names, *names), self.variances).reshape(len(term.basis), -1)
            self._variance_tables[term.names, names] = table
        return term.basis.T @ self._variance_tables[term.names, names]

    # Inference

    @cached_property
    def fisher_information(self) -> Floats:
        """Fisher's information X'WX at the fit."""
        return np.asarray(self._posterior_information() - np.diag(self._precision))

    @cached_property
    def covariance(self) -> Floats:
        """The posterior covariance of the coefficients by Laplace's approximation, (X'WX + P)⁻¹."""
        return np.asarray(np.linalg.inv(self.fisher_information + np.diag(self._precision)))

    @cached_property
    def _inverse_information(self) -> Floats:
        return _pseudo_inverse(self.fisher_information)

    def score(self, names: tuple[str, ...]) -> Score:
        """Return the efficient score of the indicators Z of some variables' cells, given all the terms.

        With A = Z'WX (X'WX)⁻, the score is U = Z'r - A X'r, and its covariance is V = Z'WZ - A X'WZ.
        """
        cross_information = np.concatenate([self._cross_information(term, names) for term in self.terms])
        projection = cross_information.T @ self._inverse_information
        fit_score = self._precision * self.coefficients  # At the posterior mode X'r is Pβ, and not 0.
        cell_variances = cross_information[0]  # The intercept's row of X'WZ is the diagonal of Z'WZ.
        return Score(
            residuals=self.sample.sums(names, self.residuals) - projection @ fit_score,
            covariance=np.diag(cell_variances) - projection @ cross_information,
        )

    def rough_score(self, first: str, second: str) -> Score:
        """Return a quick `score` of a pair, for which X has the pair's own main effects and no others."""
        first_size = self.sample.sizes[first]
        second_size = self.sample.sizes[second]
        cells = self.sample.cells((first, second)).astype(np.intp)
        cell_variances = np.bincount(cells, self.variances, first_size * second_size)
        cell_residuals = np.bincount(cells, self.residuals, first_size * second_size)
        first_indicators = np.eye(first_size).repeat(second_size, axis=0)
        second_indicators = np.tile(np.eye(second_size), (first_size, 1))
        main_effects = np.hstack([first_indicators, second_indicators])
        cross_information = main_effects.T * cell_variances
        projection = cross_information.T @ _pseudo_inverse(cross_information @ main_effects)
        return Score(
            residuals=cell_residuals - projection @ (main_effects.T @ cell_residuals),
            covariance=np.diag(cell_variances) - projection @ cross_information,
        )
