"""Fitting a logistic regression with a weak normal prior, and testing one more term."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.progress import pulse
from .sample import INTERCEPT, Sample, Term

# The prior keeps a coefficient finite where a level decides the outcome. Gelman et al. (2008) chose 2.5.
_PRIOR_SD = 2.5
_INTERCEPT_SD = 10.0
_CONVERGED = 1e-4  # Newton's decrement, which is about the deviance still to be gained.
_MOST_STEPS = 60
_LEAST_INFORMATION = 1e-7  # Relative. Below it, a term's column repeats what the regression has.


class Score(NamedTuple):
    """For each cell of a term: the residuals' sum, and its covariance once the fit is allowed for."""

    residuals: Floats
    covariance: Floats

    def test(self, basis: Floats) -> tuple[float, int]:
        """Return the p-value of the score statistic U'V⁻¹U along a basis, and its degrees of freedom."""
        variances, directions = np.linalg.eigh(basis.T @ self.covariance @ basis)
        kept = variances > _LEAST_INFORMATION * max(variances.max(initial=0), 1)
        statistic = ((directions.T @ (basis.T @ self.residuals))[kept] ** 2 / variances[kept]).sum()
        return chi_squared_tail(float(statistic), int(kept.sum())), int(kept.sum())


def chi_squared_tail(statistic: float, df: int) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(df, max(statistic, 0))) if df else 1.0


def logistic(logits: Floats) -> Floats:
    from scipy.special import expit

    return np.asarray(expit(logits))


class Regression:
    """The posterior mode of a logistic regression on some terms. A `start` with the same terms saves time."""

    def __init__(self, sample: Sample, terms: Sequence[Term] = (), start: Regression | None = None) -> None:
        self.sample = sample
        self.terms = [INTERCEPT, *terms]
        ends = itertools.accumulate((term.basis.shape[1] for term in self.terms), initial=0)
        self.blocks = [slice(first, last) for first, last in itertools.pairwise(ends)]
        self._precision = np.full(self.blocks[-1].stop, _PRIOR_SD**-2)
        self._precision[0] = _INTERCEPT_SD**-2
        self._move_to(self._first_guess(start))
        self._climb(start)

    def plus(self, *terms: Term) -> Regression:
        return Regression(self.sample, [*self.terms[1:], *terms], self)

    def without(self, name: str) -> Regression:
        """Return the regression without any term that involves a variable."""
        return Regression(self.sample, [term for term in self.terms[1:] if name not in term.names], self)

    @property
    def variables(self) -> list[str]:
        return [term.names[0] for term in self.terms if len(term.names) == 1]

    @property
    def pairs(self) -> list[tuple[str, ...]]:
        return [term.names for term in self.terms if len(term.names) == 2]

    def block_of(self, term: Term) -> slice | None:
        return next((block for own, block in zip(self.terms, self.blocks) if own is term), None)

    def logits(self, sample: Sample) -> Floats:
        """Return the linear predictor of each row of any sample."""
        logits = np.full(len(sample.hit), self.coefficients[0])
        for term, block in zip(self.terms[1:], self.blocks[1:]):
            logits += (term.basis @ self.coefficients[block]).take(sample.cells(term.names))
        return logits

    def column_sums(self, sample: Sample, values: Floats) -> Floats:
        """Return X'v, for the design matrix X of a sample and a value for each of its rows."""
        return np.concatenate([term.basis.T @ sample.sums(term.names, values) for term in self.terms])

    def _first_guess(self, start: Regression | None) -> Floats:
        guess = np.zeros(len(self._precision))
        for term, block in zip(self.terms, self.blocks):
            if start and (known := start.block_of(term)):
                guess[block] = start.coefficients[known]
        if start is None:
            share = np.clip(self.sample.share, 1e-6, 1 - 1e-6)
            guess[0] = np.log(share / (1 - share))
        return guess

    def _move_to(self, coefficients: Floats) -> None:
        sample = self.sample
        self.coefficients = coefficients
        self._tables: dict[tuple[tuple[str, ...], ...], Floats] = {}  # The variances, by pairs of terms.
        logits = self.logits(sample)
        fitted = logistic(logits)
        self.residuals = sample.weights * (sample.hit - fitted)
        self.variances = sample.weights * fitted * (1 - fitted)
        log_one_plus_odds = np.maximum(logits, 0) - np.log(np.maximum(fitted, 1 - fitted))
        log_likelihood = sample.weights @ (sample.hit * logits - log_one_plus_odds)
        self.deviance = float(
            self._precision @ coefficients**2 - 2 * log_likelihood
        )  # With the prior's part.

    def _climb(self, start: Regression | None) -> None:
        """Take Newton's steps. The information matrix is slow, so it is renewed only when progress slows."""
        information = self._information(start)
        previous = np.inf
        for _ in range(_MOST_STEPS):
            gradient = self.column_sums(self.sample, self.residuals) - self._precision * self.coefficients
            step = np.linalg.solve(information, gradient)
            decrement = float(gradient @ step)
            if decrement < _CONVERGED:
                return
            if decrement > previous / 10:
                information = self._information()
                step = np.linalg.solve(information, gradient)
            previous = decrement
            origin = self.coefficients
            deviance = self.deviance
            for halvings in range(30):
                self._move_to(origin + step / 2**halvings)
                if self.deviance <= deviance:
                    break
            pulse()

    def _information(self, known: Regression | None = None) -> Floats:
        """Return X'WX plus the prior's precision. Blocks that a `known` fit has are taken from it."""
        if known and (known.sample.hit is not self.sample.hit or len(known.terms) > len(self.terms)):
            known = None  # Its weights are too far from these.
        places = [known.block_of(term) if known else None for term in self.terms]
        matrix = np.empty((len(self._precision), len(self._precision)))
        for i, j in itertools.combinations_with_replacement(range(len(self.terms)), 2):
            rows, columns = places[i], places[j]
            if known and rows and columns:
                part = known.gram[rows, columns]
            else:
                part = self._crossed(self.terms[i], self.terms[j].names) @ self.terms[j].basis
            matrix[self.blocks[i], self.blocks[j]] = part
            matrix[self.blocks[j], self.blocks[i]] = part.T
        return np.asarray(matrix + np.diag(self._precision))

    def _crossed(self, term: Term, names: tuple[str, ...]) -> Floats:
        """Return X'WZ, for a term's columns X and the indicators Z of the cells of some variables."""
        if names == term.names:
            return term.basis.T * self.sample.sums(names, self.variances)
        if (term.names, names) not in self._tables:
            table = self.sample.sums((*term.names, *names), self.variances).reshape(len(term.basis), -1)
            self._tables[term.names, names] = table
        return term.basis.T @ self._tables[term.names, names]

    @cached_property
    def gram(self) -> Floats:
        """X'WX at the fit."""
        return np.asarray(self._information() - np.diag(self._precision))

    @cached_property
    def covariance(self) -> Floats:
        """The posterior covariance of the coefficients."""
        return np.asarray(np.linalg.inv(self.gram + np.diag(self._precision)))

    @cached_property
    def _projection(self) -> Floats:
        return np.asarray(np.linalg.pinv(self.gram, rcond=1e-10, hermitian=True), dtype=float)

    def score(self, names: tuple[str, ...]) -> Score:
        """Return what tests a further term on these variables, with all the coefficients left free."""
        crossed = np.concatenate([self._crossed(term, names) for term in self.terms])
        explained = crossed.T @ self._projection
        own_residuals = self._precision * self.coefficients  # What the prior keeps the fit from absorbing.
        return Score(
            self.sample.sums(names, self.residuals) - explained @ own_residuals,
            np.diag(crossed[0]) - explained @ crossed,
        )

    def rough_score(self, first: str, second: str) -> Score:
        """Return a quick `score` of a pair, which allows for the pair's own main effects and no others."""
        sizes = self.sample.sizes
        cells = self.sample.cells((first, second)).astype(np.intp)
        variances = np.bincount(cells, self.variances, sizes[first] * sizes[second])
        residuals = np.bincount(cells, self.residuals, sizes[first] * sizes[second])
        mains = np.hstack(
            [
                np.eye(sizes[first]).repeat(sizes[second], axis=0),
                np.tile(np.eye(sizes[second]), (sizes[first], 1)),
            ]
        )
        crossed = mains.T * variances
        explained = crossed.T @ np.linalg.pinv(crossed @ mains, rcond=1e-10, hermitian=True)
        return Score(residuals - explained @ (mains.T @ residuals), np.diag(variances) - explained @ crossed)
