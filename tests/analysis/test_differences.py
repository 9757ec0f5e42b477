import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.proportion import confint_proportions_2indep

import aldag_widgets as aw
from aldag_widgets.analysis.evidence.differences import stratified_difference


@pytest.mark.parametrize(("hits", "rows"), [((50, 0), (500, 20)), ((3, 9), (10, 10)), ((400, 1), (400, 2))])
def test_one_stratum_has_newcombes_interval(hits, rows):
    found = stratified_difference(np.array([hits], dtype=float), np.array([rows], dtype=float))
    expected = confint_proportions_2indep(hits[1], rows[1], hits[0], rows[0], method="newcomb")
    assert found.interval == pytest.approx(expected, abs=1e-6)


def test_an_effect_with_an_empty_cell_allows_zero():
    rows = [("A", "no", 20), ("B", "no", 450), ("B", "yes", 50)]
    tree = aw.learn(pd.DataFrame(rows, columns=["clinic", "infected", "n"]), weights="n")
    effect = tree.effect({"infected": "yes"}, "clinic", ("A", "B"))
    assert (round(100 * effect.low, 1), round(100 * effect.high, 1)) == (-12.9, 6.3)


@pytest.mark.parametrize(("strata", "size", "most"), [(1, 200, 0.6), (150, 2, 0.6), (4, 30, 0.02)])
def test_intervals_cover_the_truth_in_large_small_and_rare_strata(strata, size, most):
    random = np.random.default_rng(1)
    shares = random.uniform(most / 6, most, (strata, 1)) + np.array([0, most / 3])
    rows = np.full((strata, 2), size)
    covered = 0
    for _ in range(400):
        hits = random.binomial(rows, shares)
        low, high = stratified_difference(hits.astype(float), rows.astype(float)).interval
        covered += low < most / 3 < high
    assert covered / 400 > 0.92
    assert most < 0.1 or covered / 400 < 0.99
