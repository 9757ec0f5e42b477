import numpy as np
import pytest
from scipy import stats

from aldag_widgets.analysis.evidence.p_values import cutoff, p_values
from aldag_widgets.analysis.evidence.sizes import contrast, largest_possible
from aldag_widgets.model.margins import Margins


def random_table(seed, shape, least=20):
    return np.random.default_rng(seed).integers(least, 2 * least + 5, size=shape).astype(float)


@pytest.mark.parametrize("seed", range(10))
def test_one_stratum_is_scipys_chi_squared_test(seed):
    table = random_table(seed, (2 + seed % 3, 2 + seed % 4))
    expected = stats.chi2_contingency(table, correction=False)
    statistic = expected.statistic * (1 - 1 / table.sum())
    assert p_values([table[None]])[0] == pytest.approx(stats.chi2.sf(statistic, expected.dof))


@pytest.mark.parametrize("seed", range(10))
def test_across_strata_it_is_statsmodels_mantel_haenszel_test(seed):
    from statsmodels.stats.contingency_tables import StratifiedTable

    table = random_table(seed, (5, 2, 2))
    across = StratifiedTable(list(table)).test_null_odds(correction=False)
    assert Margins(table[None]).across(table[None])[0] == pytest.approx(across.statistic)
    within = sum(stats.chi2_contingency(t, correction=False).statistic * (1 - 1 / t.sum()) for t in table)
    assert p_values([table])[0] == pytest.approx(min(2 * across.pvalue, 2 * stats.chi2.sf(within, 5), 1))


def test_the_general_statistic_is_the_published_one():
    """Agresti's job satisfaction by income and gender, an example of R's mantelhaen.test."""
    women = [[1, 3, 11, 2], [2, 3, 17, 3], [0, 1, 8, 5], [0, 2, 4, 2]]
    men = [[1, 1, 2, 1], [0, 3, 5, 1], [0, 0, 7, 3], [0, 1, 9, 6]]
    margins = Margins(np.array([[women, men]], dtype=float))
    assert (margins.across(margins.tables)[0], margins.df_across[0]) == (pytest.approx(10.2, abs=0.005), 9)


def test_empty_levels_and_strata_change_nothing():
    table = random_table(0, (3, 3, 2))
    padded = np.pad(table, [(1, 70), (1, 1), (0, 2)])
    padded[0, 1, 0] = 9  # one group only
    assert p_values([padded]) == pytest.approx(p_values([table]))
    assert p_values([np.zeros((2, 2, 2)), np.ones((1, 1, 3)), np.ones((0, 2, 2))]).tolist() == [1, 1, 1]


@pytest.mark.parametrize("table", [[[1, 0], [0, 49]], [[4, 0], [0, 4]], [[3, 2], [4, 60]]])
def test_very_small_counts_agree_with_fishers_exact_test(table):
    assert p_values([np.array([table], dtype=float)], thorough=True)[0] == pytest.approx(
        stats.fisher_exact(table).pvalue, rel=0.2
    )


def test_sparse_noise_gives_no_small_p_values():
    random = np.random.default_rng(0)
    shares = np.einsum("s,g,o->sgo", np.full(8, 1 / 8), [0.9, 0.07, 0.03], [0.92, 0.05, 0.03])
    found = p_values([random.multinomial(150, shares.ravel()).reshape(8, 3, 3) * 1.0 for _ in range(1000)])
    assert (found < 0.05).mean() < 0.06
    assert (found < 0.002).mean() <= 0.004


def test_large_sparse_noise_gives_no_small_p_values_and_a_signal_does():
    random = np.random.default_rng(0)
    shares = np.einsum("s,g,o->sgo", np.full(12, 1 / 12), *[[0.6, 0.25, 0.1, 0.04, 0.01]] * 2)
    found = p_values(
        [random.multinomial(400, shares.ravel()).reshape(shares.shape) * 1.0 for _ in range(1000)]
    )
    assert (found < 0.05).mean() < 0.06
    assert (found < 0.002).mean() <= 0.004
    shares[::2, :2, :2] *= [[1.3, 0.3], [0.3, 2.6]]
    assert (
        p_values([random.multinomial(400, shares.ravel() / shares.sum()).reshape(shares.shape) * 1.0]) < 1e-4
    )


def test_the_cutoff_is_benjamini_and_hochbergs():
    found = np.random.default_rng(0).random(40) ** 4
    expected = stats.false_discovery_control(np.append(found, np.ones(20)))[:40] <= 0.05
    assert 0 < expected.sum() < 40
    assert (found <= cutoff(found, 60)).tolist() == expected.tolist()


def test_a_size_is_two_observed_shares():
    table = np.array([[[60, 30, 10], [30, 30, 40], [0, 0, 1]]], dtype=float)
    assert contrast(table, ordered=3, event=(2,)) == (
        (2,),
        (0, 1),
        (0.1, 0.4),
        100,
        0,
    )  # not the group of one row


def test_a_size_is_adjusted_for_the_strata():
    simpson = np.array([[[900, 100], [90, 10]], [[50, 50], [500, 500]]], dtype=float)
    assert contrast(simpson, ordered=0).difference == pytest.approx(0)


def test_differences_that_cancel_are_not_slight():
    opposite = np.array([[[800, 200], [200, 800]], [[200, 800], [800, 200]]], dtype=float)
    found = contrast(opposite, ordered=0)
    assert (found.shares, found.stratum, found.slight) == ((0.2, 0.8), 0, 0)


def test_a_large_ratio_is_not_slight():
    rare, common = (np.array([[[1000 - a, a], [1000 - b, b]]], dtype=float) for a, b in [(5, 25), (405, 425)])
    assert (contrast(rare, 0).slight, contrast(common, 0).slight) == (False, True)


def test_the_largest_possible_difference():
    table = np.array([[[500, 500], [520, 480]]], dtype=float)
    assert largest_possible(table, 0).difference == pytest.approx(
        0.02 + 1.645 * np.sqrt(0.5 / 1000), abs=0.001
    )
    assert largest_possible(np.array([[[500, 500], [0, 0]]], dtype=float), 0).difference == 1


def test_a_rare_share_could_double_although_the_gap_is_small():
    few = largest_possible(np.array([[[490, 10], [488, 12]]], dtype=float), 0)
    many = largest_possible(np.array([[[49_000, 1000], [48_950, 1050]]], dtype=float), 0)
    assert (few.difference < 0.1, few.could_double, many.could_double) == (True, True, False)
