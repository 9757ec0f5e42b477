import numpy as np
import pytest
from scipy.stats import binomtest


def test_stage_table(learned):
    table = learned.stage_table("Age", confidence=0.95)
    assert table["count"].sum() == 2201
    crew = table[table["contexts"].str.contains("Class=Crew, Gender=Male")].iloc[0]
    assert (crew["count"], crew["P(Adult)"], crew["low(Child)"]) == (882, 1, 0)
    assert crew["high(Child)"] == pytest.approx(binomtest(0, 882).proportion_ci(0.95, "wilson").high)


def test_intervals_are_wilsons(learned):
    row = learned.stage_table("Gender", confidence=0.9).iloc[0]
    expected = binomtest(180, 325).proportion_ci(0.9, "wilson")
    assert (row["low(Male)"], row["high(Male)"]) == pytest.approx(tuple(expected))


def test_edge_strength_is_conditional_mutual_information(titanic, saturated):
    def entropy(*names):
        shares = titanic.groupby(list(names), observed=True).size() / len(titanic)
        return -(shares * np.log2(shares)).sum()

    expected = (
        entropy("Class", "Gender")
        + entropy("Class", "Survived")
        - entropy("Class")
        - entropy("Class", "Gender", "Survived")
    )
    assert saturated.edge_strengths()["Gender", "Survived"] == pytest.approx(expected)
