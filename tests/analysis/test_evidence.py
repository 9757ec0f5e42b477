import itertools

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.contingency_tables import StratifiedTable, Table
from statsmodels.stats.proportion import confint_proportions_2indep, proportion_confint

from aldag_widgets.analysis.evidence.differences import agresti_coull
from aldag_widgets.analysis.evidence.p_values import benjamini_hochberg_cutoff, p_values
from aldag_widgets.analysis.evidence.sizes import clearest_contrast, upper_confidence_bound
from aldag_widgets.analysis.evidence.statistics import (
    _haldane_variances,
    deviance_over_pearson,
    mantel_trend_statistic,
)
from aldag_widgets.model.margins import Margins


def random_table(seed, shape, least=20):
    return np.random.default_rng(seed).integers(least, 2 * least + 5, size=shape).astype(float)


def noise(random, rows, shares):
    return random.multinomial(rows, shares.ravel() / shares.sum()).reshape(shares.shape).astype(float)


def all_permuted_tables(groups, outcomes):
    """The cross-table of every way to deal the outcomes to the rows."""
    group_of_row = np.repeat(range(len(groups)), groups)
    outcome_of_row = np.repeat(range(len(outcomes)), outcomes)
    dealings = set(itertools.permutations(outcome_of_row))
    return np.array(
        [stats.contingency.crosstab(group_of_row, dealt).count for dealt in dealings], dtype=float
    )


def test_over_all_permutations_the_statistic_has_its_degrees_of_freedom_as_mean_and_haldanes_variance():
    tables = all_permuted_tables(groups=[4, 2, 1], outcomes=[3, 2, 2])[:, None]
    margins = Margins(tables[:1])
    statistics = margins.within(tables)
    assert statistics.mean() == pytest.approx(4)
    (variance,) = _haldane_variances(margins.groups[0], margins.outcomes[0], margins.rows[0])
    assert statistics.var() == pytest.approx(variance)


def test_in_one_stratum_the_trend_is_statsmodels_linear_by_linear_test_of_mid_ranks():
    table = random_table(0, (3, 4))
    scores = []
    for margin in (table.sum(axis=1), table.sum(axis=0)):
        ranks = stats.rankdata(np.repeat(range(len(margin)), margin.astype(int)))
        scores.append(np.unique(ranks))
    expected = Table(table).test_ordinal_association(*scores)
    assert mantel_trend_statistic(table[None]) == pytest.approx(expected.zscore**2)


def test_the_deviance_and_pearsons_statistic_are_scipys():
    table = np.array([[30, 1, 0], [12, 4, 2]], dtype=float)
    pearson = stats.chi2_contingency(table)
    deviance = stats.chi2_contingency(table, lambda_="log-likelihood")
    ratio = deviance_over_pearson(table, pearson.expected_freq)
    assert ratio == pytest.approx(deviance.statistic / pearson.statistic)


def test_agresti_and_coulls_share_is_that_of_statsmodels_at_two_standard_errors():
    share, error = agresti_coull(3.0, 20.0)
    expected = proportion_confint(3, 20, alpha=2 * stats.norm.sf(2), method="agresti_coull")
    assert (share - 2 * error, share + 2 * error) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(10))
def test_one_stratum_is_scipys_chi_squared_test(seed):
    table = random_table(seed, (2 + seed % 3, 2 + seed % 4))
    expected = stats.chi2_contingency(table, correction=False)
    statistic = expected.statistic * (1 - 1 / table.sum())
    assert p_values([table[None]])[0] == pytest.approx(stats.chi2.sf(statistic, expected.dof))


@pytest.mark.parametrize("seed", range(10))
def test_across_strata_it_is_statsmodels_mantel_haenszel_test(seed):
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
    assert margins.across(margins.tables)[0] == pytest.approx(10.2, abs=0.005)
    assert margins.df_across[0] == 9


def test_empty_levels_and_strata_change_nothing():
    table = random_table(0, (3, 3, 2))
    padded = np.pad(table, [(1, 70), (1, 1), (0, 2)])
    padded[0, 1, 0] = 9  # one group only
    assert p_values([padded]) == pytest.approx(p_values([table]))
    assert p_values([np.zeros((2, 2, 2)), np.ones((1, 1, 3)), np.ones((0, 2, 2))]).tolist() == [1, 1, 1]


@pytest.mark.parametrize("table", [[[1, 0], [0, 49]], [[4, 0], [0, 4]], [[3, 2], [4, 60]]])
def test_very_small_counts_agree_with_fishers_exact_test(table):
    (p_value,) = p_values([np.array([table], dtype=float)], thorough=True)
    assert p_value == pytest.approx(stats.fisher_exact(table).pvalue, rel=0.2)


def test_sparse_noise_gives_no_small_p_values():
    random = np.random.default_rng(0)
    shares = np.einsum("s,g,o->sgo", np.full(8, 1 / 8), [0.9, 0.07, 0.03], [0.92, 0.05, 0.03])
    found = p_values([noise(random, 150, shares) for _ in range(1000)])
    assert (found < 0.05).mean() < 0.06
    assert (found < 0.002).mean() <= 0.004


def test_large_sparse_noise_gives_no_small_p_values_and_a_signal_does():
    random = np.random.default_rng(0)
    shares = np.einsum("s,g,o->sgo", np.full(12, 1 / 12), *[[0.6, 0.25, 0.1, 0.04, 0.01]] * 2)
    found = p_values([noise(random, 400, shares) for _ in range(1000)])
    assert (found < 0.05).mean() < 0.06
    assert (found < 0.002).mean() <= 0.004
    shares[::2, :2, :2] *= [[1.3, 0.3], [0.3, 2.6]]
    assert p_values([noise(random, 400, shares)]) < 1e-4


def test_the_cutoff_is_benjamini_and_hochbergs():
    found = np.random.default_rng(0).random(40) ** 4
    expected = stats.false_discovery_control(np.append(found, np.ones(20)))[:40] <= 0.05
    assert 0 < expected.sum() < 40
    assert (found <= benjamini_hochberg_cutoff(found, 60)).tolist() == expected.tolist()


def test_a_size_is_two_observed_shares():
    table = np.array([[[60, 30, 10], [30, 30, 40], [0, 0, 1]]], dtype=float)
    contrast = clearest_contrast(table, ordered=3, event=(2,))
    assert contrast.groups == (0, 1)  # The group of one row is passed over.
    assert (contrast.event, contrast.shares, contrast.rows, contrast.stratum) == ((2,), (0.1, 0.4), 100, 0)


def test_a_size_is_adjusted_for_the_strata():
    simpson = np.array([[[900, 100], [90, 10]], [[50, 50], [500, 500]]], dtype=float)
    assert clearest_contrast(simpson, ordered=0).difference == pytest.approx(0)


def test_differences_that_cancel_are_not_slight():
    opposite = np.array([[[800, 200], [200, 800]], [[200, 800], [800, 200]]], dtype=float)
    found = clearest_contrast(opposite, ordered=0)
    assert (found.shares, found.stratum, found.slight) == ((0.2, 0.8), 0, 0)


def test_a_large_ratio_is_not_slight():
    rare = np.array([[[995, 5], [975, 25]]], dtype=float)
    common = np.array([[[595, 405], [575, 425]]], dtype=float)
    assert not clearest_contrast(rare, ordered=0).slight
    assert clearest_contrast(common, ordered=0).slight


def test_the_upper_bound_is_the_end_of_statsmodels_one_sided_interval():
    table = np.array([[[500, 500], [520, 480]]], dtype=float)
    _, expected = confint_proportions_2indep(520, 1000, 500, 1000, method="wald", alpha=0.1)
    assert upper_confidence_bound(table, 0).difference == pytest.approx(expected, abs=0.001)
    assert upper_confidence_bound(np.array([[[500, 500], [0, 0]]], dtype=float), 0).difference == 1


def test_a_rare_share_could_double_although_the_gap_is_small():
    few = upper_confidence_bound(np.array([[[490, 10], [488, 12]]], dtype=float), 0)
    many = upper_confidence_bound(np.array([[[49_000, 1000], [48_950, 1050]]], dtype=float), 0)
    assert few.difference < 0.1
    assert few.could_double
    assert not many.could_double
