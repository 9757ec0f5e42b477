import pandas as pd
import pytest

import aldag_widgets as aw

from ..figures import BN


def test_compare_and_the_likelihood_ratio(titanic, saturated, learned):
    from scipy.stats import chi2_contingency

    table = aw.compare(BN=aw.StagedTree.from_dag(BN, titanic), CSBHC=learned)
    assert table["BIC"].round(2).tolist() == [10502.28, 10484.11]
    assert table.loc["CSBHC", ["total", "context", "context/partial"]].tolist() == [3, 2, 1]
    pair = titanic[["Gender", "Age"]]
    test = aw.likelihood_ratio_test(aw.StagedTree.saturated(pair), aw.StagedTree.independent_model(pair))
    expected = chi2_contingency(
        pd.crosstab(pair.Gender, pair.Age), correction=False, lambda_="log-likelihood"
    )
    assert (test.statistic, test.p_value, test.df) == pytest.approx(tuple(expected[:3]))
    assert "same data" in repr(test)
    assert aw.likelihood_ratio_test(learned, saturated).df == 11
    order = ["Class", "Gender", "Age", "Survived"]  # 12 stages fewer, 2 of them without data
    assert (
        aw.likelihood_ratio_test(aw.learn(titanic, order), aw.StagedTree.saturated(titanic, order)).df == 10
    )
    with pytest.raises(aw.AldagError, match="not nested"):
        aw.likelihood_ratio_test(learned, aw.StagedTree.from_dag(BN, titanic))
    with pytest.warns(aw.DataWarning, match="different data"):
        aw.compare([learned, aw.learn(titanic[::2])])
