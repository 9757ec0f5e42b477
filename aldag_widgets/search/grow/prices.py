"""What each choice of growing costs, in units of log evidence.

A split pays for its variable (`Prices.split`) and for its subset of that variable's levels
(`subset_prices`), and `caution` multiplies both. No price is negative, so the search must end.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Bools, Floats, Ints, frozen

# All of these are tuned. None of them follows from theory.
_BASE_PRICE = 0.2  # Every split pays it.
_LEAST_LOG_ODDS = 1.0  # A new parent pays at least this, however common edges are.
_STAGE_CHOICE_WEIGHT = 0.4  # A new parent pays this part of ln(stages), for the stage that it enters by.
_SPARSITY_WEIGHT = 2.0
_ROWS_A_CELL = 2  # A family's table with fewer rows for each cell is sparse.
_JOIN_WEIGHT = 2.5
_FREE_JOIN_STAGES = 4  # Among so few stages a join costs nothing.
_RANGE_PROBABILITY = 0.8  # The prior probability that ordered levels are split at a threshold.
_ARBITRARY_SUBSET_WEIGHT = 2  # The best of many subsets fits the sample better than it will fit new rows.

_MOST_LEVELS = 256  # The prices of subsets are tabulated this far, which is above `MAX_LEVELS`.


class Prices(NamedTuple):
    """The prices of a split's variable, and of a join, for one data set."""

    density: float  # The share of pairs of variables that are expected to have an edge.
    caution: float  # The user's factor on the price of a split.
    rows: float  # The sample size.

    def split(self, is_parent: ArrayLike, n_parents: int, n_stages: int, n_cells: ArrayLike) -> Floats:
        """Return the price of splitting by a variable, or by each of several variables.

        A required parent counts as a parent already. `n_cells` is the size that the family's table would
        have with the variable as a new parent.
        """
        return np.where(is_parent, self.same_parent(n_parents), self._new_parent(n_stages, n_cells))

    def same_parent(self, n_parents: int) -> float:
        """Return the price of a split by one of the parents: caution * (0.2 + ln(parents))."""
        return self.caution * (_BASE_PRICE + math.log(max(n_parents, 1)))

    def _new_parent(self, n_stages: int, n_cells: ArrayLike) -> Floats:
        """Return the price of a split by a variable that is no parent yet.

            caution * (0.2 + max(ln((1 - density) / density), 1) + 0.4 ln(stages) + 2 ln⁺(2 cells / rows))

        Here ln⁺ is the logarithm, but at least 0. An edge costs more where the table gets sparse, since
        the rows could no longer confirm it with the other parents held fixed.
        """
        log_odds = max(math.log((1 - self.density) / self.density), _LEAST_LOG_ODDS)
        stage_choice = _STAGE_CHOICE_WEIGHT * math.log(n_stages)
        shortfall = _ROWS_A_CELL * np.asarray(n_cells, dtype=float) / self.rows
        sparsity = _SPARSITY_WEIGHT * np.log(np.maximum(shortfall, 1))
        return np.asarray(self.caution * (_BASE_PRICE + log_odds + stage_choice + sparsity))

    def join(self, n_stages: int) -> float:
        """Return the price of a join: 2.5 ln(stages / 4), but at least 0.

        Among many stages some pair looks alike by chance, and joining it only makes a longer rule.
        """
        return _JOIN_WEIGHT * math.log(max(n_stages / _FREE_JOIN_STAGES, 1))


class Subsets(NamedTuple):
    """What the prices of some subsets of levels depend on, apart from the data."""

    variables: Ints  # The variable of each subset, as an index into the last two fields.
    ranges: Ints  # The indices of the subsets that are ranges of ordered levels.
    is_ordered: Bools  # Whether each variable has ordered levels.
    has_unordered: Bools  # Whether each variable has levels outside its order.


def subset_prices(subsets: Subsets, n_seen: Ints, n_taken: Ints) -> Floats:
    """Return the price of each subset before caution. It is infinite if one side would have no rows.

    Only the levels that have rows in the stage count: `n_seen` of each variable, and `n_taken` in each
    subset. A range costs minus the logarithm of its prior probability,

        ln((seen - 1) * placements) - ln 0.8,

    where the levels outside the order have two placements if there are any. Any other subset costs
    `arbitrary_subset_price` and `order_breaking_price`, and so does a range if that is cheaper.
    """
    variables = subsets.variables
    prices = arbitrary_subset_price(n_seen[variables], n_taken)
    prices += order_breaking_price(subsets.is_ordered, n_seen)[variables]

    n_thresholds = np.maximum(n_seen - 1, 1)
    range_prices = np.log(n_thresholds * (1 + subsets.has_unordered)) - math.log(_RANGE_PROBABILITY)
    ranges = subsets.ranges[np.isfinite(prices[subsets.ranges])]
    prices[ranges] = np.minimum(range_prices[variables[ranges]], prices[ranges])
    return prices


def order_breaking_price(is_ordered: Bools, n_seen: Ints) -> Floats:
    """Return each variable's surcharge for a subset that is not a range.

    It is -ln(1 - 0.8) for an ordered variable, and 0 for any other. It is also 0 if only two levels have
    rows, since every subset is then a range.
    """
    return np.asarray((is_ordered & (n_seen > 2)) * -math.log(1 - _RANGE_PROBABILITY))


def arbitrary_subset_price(n_seen: int | Ints, n_taken: Ints) -> Floats:
    """Return the price of taking any j of m levels, which is infinite if j is 0 or m.

    Each size of the smaller side is equally likely, and then each split of that size. The price is twice
    minus the logarithm of that probability: 2 (ln ⌊m / 2⌋ + ln C(m, j)), with C(m, j) halved if j = m / 2.
    """
    return np.asarray(_arbitrary_subset_table()[n_seen, n_taken])


@lru_cache(maxsize=1)
def _arbitrary_subset_table() -> Floats:
    """Return `arbitrary_subset_price` for every [m, j]."""
    from scipy.special import gammaln

    m, j = np.ogrid[: _MOST_LEVELS + 1, : _MOST_LEVELS + 1]
    log_binomial = gammaln(m + 1) - gammaln(j + 1) - gammaln(np.maximum(m - j, 0) + 1)
    log_splits = np.where(2 * j == m, log_binomial - math.log(2), log_binomial)
    log_sizes = np.log(np.maximum(m // 2, 1))
    has_two_sides = (j > 0) & (j < m)
    return frozen(np.where(has_two_sides, _ARBITRARY_SUBSET_WEIGHT * (log_splits + log_sizes), np.inf))
