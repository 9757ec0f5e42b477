"""The rows that a regression sees, and the terms that it can make of their variables."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints, kronecker, narrow_index

FEWEST_SCALE_LEVELS = 3  # With two ordered levels, a trend is the same as level by level.
_LEVELS_FOR_A_CURVE = 4  # With three levels, a curve is the same as level by level.
_LEVELS_CROSSED_SINGLY = 3  # Tuned. A scale with more levels enters an interaction by its trend.


class Term(NamedTuple):
    """Some columns of the design matrix: `basis` has a row for each combination of levels of `names`."""

    names: tuple[str, ...]
    basis: Floats


INTERCEPT = Term((), np.ones((1, 1)))


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows of a count table. `hit` is 1 where the row has the outcome, and `weights` counts the rows."""

    codes: Mapping[str, Ints]
    sizes: Mapping[str, int]  # The number of each variable's levels.
    ordered: Mapping[str, int]  # How many of each variable's first levels stand in an order.
    hit: Floats
    weights: Floats
    _cross_tables: dict[str, tuple[Floats, Floats]] = field(default_factory=dict, init=False)

    @cached_property
    def share(self) -> float:
        """The share of the rows that have the outcome."""
        return float(self.weights @ self.hit / (self.weights.sum() or 1))

    def cells(self, names: tuple[str, ...]) -> Ints:
        """Return the number of each row's combination of levels."""
        if not names:
            return np.zeros(len(self.hit), dtype=np.intp)
        sizes = [self.sizes[name] for name in names]
        return narrow_index([self.codes[name] for name in names], sizes, len(self.hit))

    def sums(self, names: tuple[str, ...], values: Floats) -> Floats:
        """Return the sum of the rows' `values` in each combination of the levels of `names`."""
        if not names:
            return np.array([values.sum()])
        size = math.prod(self.sizes[name] for name in names)
        return np.asarray(np.bincount(self.cells(names), values, size), dtype=float)

    def hits_and_rows(self, name: str) -> tuple[Floats, Floats]:
        """Return the plain cross-table: for each level, its rows with the outcome, and all its rows."""
        if name not in self._cross_tables:
            hits = self.sums((name,), self.weights * self.hit)
            rows = self.sums((name,), self.weights)
            self._cross_tables[name] = (hits, rows)
        return self._cross_tables[name]

    def take(self, rows: Ints | Bools, weights: Floats | None = None) -> Sample:
        """Return some of the rows, with their own weights unless others are given."""
        if weights is None:
            weights = self.weights[rows]
        codes = {name: column[rows] for name, column in self.codes.items()}
        return replace(self, codes=codes, hit=self.hit[rows], weights=weights)

    def with_column(self, name: str, codes: Ints, size: int) -> Sample:
        """Return the sample with one more variable, or with other values for one that it has."""
        return replace(self, codes={**self.codes, name: codes}, sizes={**self.sizes, name: size})

    def thinned(self, most: int) -> Sample:
        """Return at most `most` rows, evenly spaced by weight. They stand for the whole in a mean."""
        if len(self.hit) <= most:
            return self
        cumulative = np.cumsum(self.weights)
        total = cumulative[-1]
        midpoints = (np.arange(most) + 0.5) * total / most
        return self.take(np.searchsorted(cumulative, midpoints), np.full(most, total / most))

    # Terms

    def by_level(self, name: str) -> Term:
        """Return the term with a coefficient for each level."""
        return Term((name,), np.eye(self.sizes[name]))

    def normal_scores(self, name: str) -> Floats:
        """Return van der Waerden's score Φ⁻¹(mid-rank / (n + 1)) of each ordered level. Others score 0."""
        from scipy.special import ndtri

        _, all_rows = self.hits_and_rows(name)
        rows = all_rows[: self.ordered.get(name, 0)]
        mid_ranks = np.cumsum(rows) - rows / 2 + 0.5
        scores = np.zeros(self.sizes[name])
        scores[: len(rows)] = ndtri(mid_ranks / (rows.sum() + 1))
        return scores

    def forms(self, name: str) -> list[Term]:
        """Return the alternative terms by which a variable is tested, the simplest first.

        Every variable has the term with a coefficient for each level. Three ordered levels allow a linear
        trend in their normal scores as well, and four or more also allow a quadratic curve.
        """
        ordered = self.ordered.get(name, 0)
        if ordered < FEWEST_SCALE_LEVELS:
            return [self.by_level(name)]
        scores = self.normal_scores(name)
        unordered_levels = np.eye(self.sizes[name])[:, ordered:]
        forms = [Term((name,), np.column_stack([scores, unordered_levels]))]
        if ordered >= _LEVELS_FOR_A_CURVE:
            forms.append(Term((name,), np.column_stack([scores, scores**2 / 2, unordered_levels])))
        return [*forms, self.by_level(name)]

    def interaction(self, first: str, second: str) -> Term:
        """Return the term with the products of two variables' contrasts."""
        return Term((first, second), kronecker(self._contrasts(first), self._contrasts(second)))

    def _contrasts(self, name: str) -> Floats:
        """Return the columns by which a variable enters an interaction.

        An ordered variable with many levels enters by its linear trend. Any other enters by orthonormal
        contrasts, each of which sums to zero.
        """
        if self.ordered.get(name, 0) > _LEVELS_CROSSED_SINGLY:
            return self.normal_scores(name)[:, None]
        size = self.sizes[name]
        _, eigenvectors = np.linalg.eigh(np.eye(size) - 1 / size)
        return np.asarray(eigenvectors[:, 1:])  # The centring matrix's first eigenvector is the constant.
