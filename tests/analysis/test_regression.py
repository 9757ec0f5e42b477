"""The findings on data whose truth is known, and beside statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import aldag_widgets as aw
from tests import truths


def findings_of(data, **options):
    return aw.learn(data, method="grow", bins="auto", target="y", **options).findings("y", "yes")


def simulated(scenario, rows=3000):
    return truths.simulate(scenario, rows, seed=1)[0]


def with_outcome(columns, chance, random):
    return pd.DataFrame(columns).assign(y=np.where(random.random(len(chance)) < chance, "yes", "no"))


@pytest.mark.parametrize("scenario", truths.DRIVERS, ids=lambda scenario: scenario.__name__)
def test_the_drivers_are_the_true_ones(scenario):
    data = simulated(scenario, 6000)
    found = findings_of(data)
    assert set(found.drivers.variable) == truths.DRIVERS[scenario]
    assert sorted(found.variables.variable) == sorted(data.columns.drop("y"))


def test_adjusted_differences_are_average_marginal_effects():
    data = simulated(truths.correlated, 6000)
    drivers = findings_of(data).drivers.set_index("variable")
    fit = smf.logit(f"hit ~ {' + '.join(drivers.index)}", data.assign(hit=(data.y == "yes") * 1)).fit(disp=0)
    effects = fit.get_margeff(dummy=True)
    assert list(drivers.adjusted) == pytest.approx(effects.margeff, abs=0.001)
    assert drivers[["low", "high"]].to_numpy() == pytest.approx(effects.conf_int(), abs=0.002)
    first = drivers.index[0]
    shares = [fit.predict(data.assign(**{first: value})).mean() for value in (0, 1)]
    assert drivers.ratio[first] == pytest.approx(shares[1] / shares[0], abs=0.005)


def test_sampling_weights_count():
    data = simulated(truths.linear)
    weights = np.where((data.x0 == 1) & (data.y == "yes"), 2.0, 1.0)
    drivers = findings_of(data.assign(w=weights), sampling_weights="w").drivers.set_index("variable")
    shares = [np.average((data.y == "yes")[data.x0 == x], weights=weights[data.x0 == x]) for x in (0, 1)]
    assert drivers.raw["x0"] == pytest.approx(shares[1] - shares[0])
    assert drivers.adjusted["x0"] > 0.2


def test_a_stand_in_is_weaker_when_adjusted_and_a_coin_is_ruled_out():
    found = findings_of(simulated(truths.stand_in, 6000))
    variables = found.variables.set_index("variable")
    assert (found.indirect, variables.verdict["x1"]) == (("stand_in",), "ruled out")
    assert 0 < variables.at_most["x1"] < 0.06


def test_few_rows_rule_nothing_out():
    found = findings_of(simulated(truths.noise, 150))
    assert set(found.variables.verdict) == {"undecided"}
    assert "undecided" in found.text


def test_a_reversal_is_named():
    random = np.random.default_rng(0)
    debt = random.random(6000) < 0.5
    student = random.random(6000) < np.where(debt, 0.8, 0.2)
    data = with_outcome({"debt": debt, "student": student}, 0.2 + 0.5 * debt - 0.12 * student, random)
    assert "Adjustment reverses student" in findings_of(data).text


def test_of_two_twins_one_is_the_driver_and_the_other_could_stand_in():
    random = np.random.default_rng(0)
    minutes = random.gamma(4, 30, 3000).round()
    plan = random.random(3000) < 0.4
    columns = {
        "minutes": minutes,
        "charge": 0.17 * minutes,
        "plan": plan,
        "messages": plan * (minutes % 37 + 1),
    }
    found = findings_of(with_outcome(columns, 0.1 + (minutes > 150) * np.where(plan, 0.1, 0.6), random))
    assert len(found.drivers) == 2
    assert found.drivers.stand_ins.map(bool).all()
    assert "could stand in for" in found.text


def test_only_a_real_exception_is_reported():
    assert findings_of(simulated(truths.additive, 20_000)).exceptions == ()
    assert any(
        "x0 (0 to 1) matters by at most" in text and "when x1 is 0" in text
        for text in findings_of(simulated(truths.planted)).exceptions
    )


def test_the_highest_group_is_expected_to_fall():
    found = findings_of(simulated(truths.additive, 2000))
    highest = found.groups.iloc[0]
    assert highest.low < highest.expected < highest.share < highest.high
    assert "On held-out rows the log loss is" in found.text


def test_a_level_can_be_left_out():
    data = pd.DataFrame({"x": ["a", "b"] * 150, "y": ["never", "often", "did not drive"] * 100})
    found = aw.learn(data).findings("y", "often", leave_out="did not drive")
    assert (found.share, found.left_out) == (0.5, ("did not drive",))
    assert "200 rows, leaving out did not drive" in found.text


def test_names_stay_text_in_markdown_and_html():
    data = simulated(truths.linear).rename(columns={"x2": "<b>a|*b*</b>"})
    found = findings_of(data)
    assert r"| \<b>a\|\*b\*\</b> |" in found.text
    assert "&lt;b&gt;a|*b*" in found.html
    assert "<b>a" not in found.html
    assert "<table" in found.html
    assert "clustered sample" in found.text


def test_a_driver_has_one_figure_everywhere():
    explorer = aw.explain(simulated(truths.linear), "y", "yes")
    driver = explorer.tree.findings("y", "yes").drivers.iloc[0]
    explorer.exploration.select_edge(driver.variable, "y")
    figure = f"{100 * driver.low:+.0f} to {100 * driver.high:+.0f}"
    pages = explorer.matrix_view._html, explorer.open_tab("findings")._html, explorer.exploration.to_html()
    assert all(figure in page for page in pages)
    explorer.close()
