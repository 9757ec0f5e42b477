"""The Monte Carlo permutation test of a small table, given the margins of each stratum."""

from __future__ import annotations

import numpy as np

from ...common.arrays import Floats
from ...common.progress import pulse
from ...model.margins import Margins
from .statistics import informative_strata

_ENOUGH_EXCEEDANCES = 30  # The p-value is then known to about a fifth, which is 1 / sqrt(30).
_MOST_ROWS = 1e9  # NumPy's hypergeometric distribution takes no more.
_TIE_TOLERANCE = 1e-9  # A draw that ties with the observed table must count in spite of rounding.

# These are tuned for speed. A table with more cells gets fewer draws, and the draws come in growing batches.
_DRAWN_CELLS = 120_000
_FEWEST_DRAWS = 20
_MOST_DRAWS = 4000
_FIRST_BATCH = 250
_BATCH_GROWTH = 3


def permutation_p_values(table: Floats, approximate: Floats, effort: int) -> Floats:
    """Return the p-values within strata and across them, from seeded tables with the same margins.

    Each is (b + 1) / (m + 1), where b of the m drawn tables have at least the observed statistic. Where
    none has, the `approximate` p-value is taken if it is smaller. `effort` multiplies the number of draws.
    """
    rounded = informative_strata(np.rint(table))  # Only whole rows can be permuted.
    if not len(rounded):
        return np.ones(2)
    if rounded.sum() >= _MOST_ROWS:
        return approximate
    filled_groups = rounded.any(axis=(0, 2))
    filled_outcomes = rounded.any(axis=(0, 1))
    margins = Margins(rounded[:, filled_groups][:, :, filled_outcomes][None])
    exceedances, draws = _count_exceedances(margins, effort)
    estimates = (exceedances + 1) / (draws + 1)
    return np.where(exceedances == 0, np.fmin(estimates, approximate), estimates)


def _count_exceedances(margins: Margins, effort: int) -> tuple[Floats, int]:
    """Return how many drawn tables reach each of the two observed statistics, and how many were drawn."""
    random = np.random.default_rng(0)
    statistics = [margins.within, margins.across if margins.can_pool else margins.within]
    thresholds = [statistic(margins.tables)[0] * (1 - _TIE_TOLERANCE) for statistic in statistics]
    most_draws = effort * int(np.clip(_DRAWN_CELLS // margins.tables.size, _FEWEST_DRAWS, _MOST_DRAWS))
    exceedances = np.zeros(2)
    draws = 0
    while draws < most_draws and exceedances.min() < effort * _ENOUGH_EXCEEDANCES:
        batch_size = min(max(_BATCH_GROWTH * draws, _FIRST_BATCH), most_draws - draws)
        tables = _draw_tables(margins, batch_size, random)
        for position, statistic in enumerate(statistics):
            exceedances[position] += np.count_nonzero(statistic(tables) >= thresholds[position])
        draws += batch_size
        pulse()
    return exceedances, draws


def _draw_tables(margins: Margins, draws: int, random: np.random.Generator) -> Floats:
    """Return random tables with the given margins, of shape (draws, strata, groups, outcomes).

    They are filled cell by cell, since each count is hypergeometric given those before it.
    """
    _, strata, groups, outcomes = margins.tables.shape
    group_rows = margins.groups[0].astype(np.int64)
    unplaced = np.tile(margins.outcomes[0].astype(np.int64), (draws, 1, 1))  # The rows of each outcome.
    tables = np.empty((draws, strata, groups, outcomes))
    for group in range(groups - 1):
        vacancies = np.tile(group_rows[:, group], (draws, 1))
        of_later_outcomes = unplaced.sum(axis=2)
        for outcome in range(outcomes):
            of_later_outcomes -= unplaced[..., outcome]
            if outcome == outcomes - 1:
                placed = vacancies
            else:
                placed = random.hypergeometric(unplaced[..., outcome], of_later_outcomes, vacancies)
            tables[:, :, group, outcome] = placed
            unplaced[..., outcome] -= placed
            vacancies = vacancies - placed
    tables[:, :, -1] = unplaced
    return tables
