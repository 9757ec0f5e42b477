import re

import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw
from aldag_widgets.cli import main
from tests.surveys import coins


@pytest.fixture(scope="module")
def data():
    """Smoking matters only for the old. Stained fingers go with smoking, and the coin with nothing."""
    random = np.random.default_rng(0)
    n = 8000
    old = random.random(n) < 0.5
    smokes = random.random(n) < np.where(old, 0.6, 0.3)
    ill = random.random(n) < np.where(old, np.where(smokes, 0.6, 0.3), 0.1)
    columns = {
        "old": old,
        "smokes": smokes,
        "stains": smokes ^ (random.random(n) < 0.2),
        "coin": random.random(n) < 0.5,
        "ill": ill,
    }
    return pd.DataFrame({name: np.where(values, "yes", "no") for name, values in columns.items()})


@pytest.fixture(scope="module")
def grown(data):
    return aw.learn(data, method="grow", target="ill")


def test_findings_agree_with_cross_tables(data, grown):
    found = grown.findings()
    ill = data.ill == "yes"
    assert (found.target, found.levels, found.share) == ("ill", ("yes",), ill.mean())
    assert (list(found.drivers["variable"]), found.indirect) == (["old", "smokes"], ("stains",))
    raw = ill.groupby(data.smokes).mean()
    within = ill.groupby([data.old, data.smokes]).mean().unstack()
    smokes = found.drivers.iloc[1]
    assert smokes.raw == pytest.approx(raw.yes - raw.no)
    stratified = (within.yes - within.no) @ data.old.value_counts(normalize=True)
    assert smokes.adjusted == pytest.approx(stratified, abs=0.002)
    assert list(found.groups.share) == pytest.approx(
        [within.yes.yes, within.no.yes, ill[data.old == "no"].mean()]
    )
    (exception,) = found.exceptions
    assert exception.startswith("smokes (no to yes) matters by at most 3 points when old is no, and by +")
    assert "associations, not causes" in found.text
    assert "| Variable | Verdict | Compared | Observed | Adjusted points (95%) |" in found.text


def test_the_data_outrank_a_model_without_edges(data):
    found = aw.StagedTree.independent_model(data).findings("ill")
    assert list(found.drivers["variable"]) == ["old", "smokes"]
    assert "The groups leave out old and smokes" in found.text


def test_the_first_variable_has_later_drivers(grown):
    first = grown.variables[0] if grown.variables[0] != "coin" else grown.variables[1]
    assert len(grown.findings(first).drivers) > 0


@pytest.mark.parametrize("method", ["csbhc", "grow"])
def test_noise_has_no_finding(method):
    text = aw.learn(coins(), method=method).findings().text
    assert "No variable clearly goes with it." in text
    assert "share is highest" not in text


def test_shares_are_of_those_who_answered():
    score = [*range(6)] * 50 + [None] * 100
    found = aw.learn({"a": ["x", "y"] * 200, "score": score}, missing="auto").findings("score", "4 or more")
    assert (found.levels, found.share) == ((4, 5), pytest.approx(1 / 3))


def test_an_effect_warns_of_adjusting_for_a_later_variable(learned):
    warning = "If Class influences Gender, adjusting hides a part of the effect."
    assert warning in repr(learned.effect("Survived", "Class", "1st", adjust="Gender"))
    assert "hides" not in repr(learned.effect("Survived", "Gender", "Female", adjust="Class"))


def test_an_effect_comes_from_the_rows_and_not_from_the_stages(titanic, learned):
    effect = learned.effect({"Survived": "Yes"}, "Gender", ("Female", "Male"))
    assert (effect.adjusted_for, round(100 * effect.difference, 1), effect.coverage) == (("Class",), 54.0, 1)
    assert 0.45 < effect.low < effect.difference < effect.high < 0.62
    assert np.average(effect.by_context.difference, weights=effect.by_context.rows) == pytest.approx(
        effect.difference
    )
    blind = aw.StagedTree.independent_model(titanic).effect(
        {"Survived": "Yes"}, "Age", "Child", adjust="Class"
    )
    assert blind.difference > 0.1
    assert blind.rows == 2201 - 885  # the crew had no children
    with pytest.raises(aw.AldagError, match="different levels"):
        learned.effect("Survived", "Gender", ("Male", "Male"))
    with pytest.raises(aw.AldagError, match="a pair"):
        learned.effect("Survived", "Class", ["1st", "2nd", "3rd"])
    with pytest.raises(aw.AldagError, match="one variable and its level"):
        learned.effect({"Survived": "Yes", "Age": "Child"}, "Class")


def test_figures_fit_a_page(grown):
    found = grown.findings()
    for figure in (found.figure(), found.figure("drivers"), grown.staging_matrix("smokes", "ill")):
        svg = figure.to_svg()
        width, height = (float(svg.split(f' {name}="')[1].split('"')[0]) for name in ("width", "height"))
        assert width < 660
        assert height < 850
        assert "smokes" in svg
        assert "tikzpicture" in figure.to_tikz()


def test_the_command_prints_the_findings_and_writes_a_report(data, grown, tmp_path, capsys):
    data.to_csv(tmp_path / "d.csv", index=False)
    assert main(["explain", str(tmp_path / "d.csv"), "--target", "ill", "-o", str(tmp_path / "r.html")]) == 0
    assert capsys.readouterr().out.split("\n")[0] == grown.findings().text.split("\n")[0]
    page = (tmp_path / "r.html").read_text()
    assert page.index("What goes with it") < page.index('id="mynetwork"')
    assert main(["explain", str(tmp_path / "d.csv")]) == 1


def test_the_chosen_outcome_is_saved(grown, tmp_path):
    exploration = aw.Exploration(grown)
    exploration.select_outcome("smokes", "no")
    exploration.save(tmp_path / "e.json")
    view = aw.FindingsView(aw.load(tmp_path / "e.json"))
    assert (view.findings.target, view.findings.levels) == ("smokes", ("no",))
    view.close()


def test_a_level_that_is_the_rule_is_not_the_default_outcome():
    status = ["current"] * 90 + ["late", "paid", "written off"] * 4
    found = aw.learn({"a": ["x", "y"] * 51, "status": status}).findings("status")
    assert (found.levels, found.share) == (("late", "paid", "written off"), pytest.approx(12 / 102))


def test_many_scales_leave_most_rows_a_match_and_no_driver_is_called_indirect():
    random = np.random.default_rng(0)
    scales = pd.DataFrame(random.integers(1, 7, (2500, 10)), columns=list("abcdefghij"))
    y = random.random(2500) < 0.5 + 0.03 * (scales - 3.5).sum(axis=1)
    found = aw.learn(scales.assign(y=np.where(y, "yes", "no")), method="grow", target="y").findings(
        "y", "yes"
    )
    assert len(found.drivers) >= 5
    assert found.drivers.coverage.min() >= 0.6
    assert found.indirect == ()


def test_an_adjusted_difference_is_taken_only_where_both_levels_occur(titanic):
    findings = aw.learn(titanic, method="grow", target="Survived").findings()
    passengers = titanic[titanic.Class != "Crew"]
    shares = (passengers.Survived == "Yes").groupby(
        [passengers.Class, passengers.Gender, passengers.Age], observed=True
    )
    by_age = shares.mean().unstack()
    standardised = np.average(by_age.Adult - by_age.Child, weights=shares.size().unstack().sum(axis=1))
    age = findings.drivers.set_index("variable").loc["Age"]
    assert age.low < standardised < age.high < 0
    assert age.coverage == pytest.approx(len(passengers) / len(titanic))
    assert "leaves out the rows where Class is Crew" in findings.text


def test_an_exception_does_not_name_a_level_in_which_nothing_can_be_compared():
    cells = [
        # The ward, the treatment, the rows, and the share that is ill. Nobody in ward c is treated.
        ("a", "no", 1000, 0.2),
        ("a", "yes", 1000, 0.6),
        ("b", "no", 1000, 0.2),
        ("b", "yes", 1000, 0.2),
        ("c", "no", 1000, 0.3),
    ]
    records = []
    for ward, treated, rows, share in cells:
        records += [(ward, treated, "yes", rows * share), (ward, treated, "no", rows * (1 - share))]
    counts = pd.DataFrame(records, columns=["ward", "treated", "ill", "n"])
    findings = aw.learn(counts, weights="n", method="grow", target="ill").findings("ill", "yes")
    (sentence,) = [text for text in findings.exceptions if text.startswith("treated")]
    assert "when ward is b, and by +40 points" in sentence
    assert "from 20% to 60% in the others" in sentence


def test_an_exception_is_measured_only_where_both_levels_occur(titanic):
    findings = aw.learn(titanic, method="grow", target="Survived").findings()
    (sentence,) = [text for text in findings.exceptions if text.startswith("Age")]
    upper_classes = titanic[titanic.Class.isin(["1st", "2nd"])]
    survival = (upper_classes.Survived == "Yes").groupby(upper_classes.Age, observed=True).mean()
    printed = int(re.search(r"by −(\d+) points", sentence).group(1))
    assert printed == pytest.approx(100 * (survival["Child"] - survival["Adult"]), abs=4)
    assert "(leaving out those where Class is Crew)" in sentence


def test_the_held_out_loss_follows_an_edit_of_the_groups(titanic):
    def loss_of_groups(tree):
        return float(re.search(r"([\d.]+) for the groups", tree.findings("Survived").text).group(1))

    search = aw.Search(
        aw.learn(titanic, ["Class", "Gender", "Survived"], variables=["Gender"]), variables=["Gender"]
    )
    before = loss_of_groups(search.tree)
    men = {"Class": "1st", "Gender": "Male"}
    women = {"Class": "1st", "Gender": "Female"}
    search.step(aw.Move.join("Survived", men, women))
    assert loss_of_groups(search.tree) > before + 0.02
