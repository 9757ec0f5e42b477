import numpy as np
import pytest

import aldag_widgets as aw
from aldag_widgets.cli import main
from tests import truths

EXPLAINING = {"method": "grow", "missing": "auto", "target": "y"}


@pytest.fixture(scope="module")
def data():
    return truths.simulate(truths.threshold, 3000, seed=0)[0]


@pytest.fixture(scope="module")
def fine(data):
    return aw.learn(data, bins="auto", **EXPLAINING)


def test_breaks_are_round_and_keep_the_median(data, fine):
    assert data.age.median() == 44
    assert fine.levels["age"] == (
        "≤22",
        "(22, 30]",
        "(30, 35]",
        "(35, 44]",
        "(44, 52]",
        "(52, 60]",
        "(60, 67]",
        ">67",
    )


def test_only_explain_cuts_finely_by_default(data, fine):
    explorers = (
        aw.explain(data, "y"),
        aw.explain(data, "y", bins=2),
        aw.explore(data),
        aw.explain(data, "age"),
    )
    assert [len(explorer.tree.levels["age"]) for explorer in explorers] == [8, 2, 2, 2]
    assert (explorers[0].tree, explorers[1].tree) == (fine, aw.learn(data, **EXPLAINING))
    for explorer in explorers:
        explorer.close()


def test_the_command_takes_auto(data, tmp_path, capsys):
    data.to_csv(tmp_path / "d.csv", index=False)
    assert main(["learn", str(tmp_path / "d.csv"), "--method", "grow", "--bins", "auto"]) == 0
    assert "(60, 67]" in capsys.readouterr().err


def test_a_label_of_the_median_is_the_range_that_it_covers(data, fine):
    old = data.age > 44
    assert fine.probability({"age": ">44"}) == pytest.approx(old.mean(), abs=0.01)
    assert fine.probability({"y": "yes"}, {"age": ">44"}) == pytest.approx(
        (data.y[old] == "yes").mean(), abs=0.01
    )
    effect = fine.effect({"y": "yes"}, "age", (">44", "≤44"), adjust=[])
    assert effect.difference == pytest.approx((data.y[old] == "yes").mean() - (data.y[~old] == "yes").mean())
    assert fine.test_independence("y", "x0", context={"age": "≤44"}).rows == (~old).sum()
    assert "age" not in fine.aldag(context={"age": "≤44"}).parents("y")
    halves = data.drop(columns="y").assign(age=np.where(old, ">44", "≤44"))
    assert fine.predict_proba(halves, "y")["yes"].mean() == pytest.approx((data.y == "yes").mean(), abs=0.01)
    with pytest.raises(aw.AldagError, match="no age level '≤43'"):
        fine.probability({"age": "≤43"})


def test_an_intervention_spreads_over_a_range_by_its_observed_shares(data, fine):
    counts = np.histogram(data.age, [44.5, 52.5, 60.5, 67.5, 200])[0]
    parts = [fine.probability({"y": "yes"}, do={"age": level}) for level in fine.levels["age"][4:]]
    assert fine.probability({"y": "yes"}, do={"age": ">44"}) == pytest.approx(
        np.average(parts, weights=counts)
    )


def test_runs_of_ranges_are_shown_as_one(fine):
    explorer = aw.Explorer(fine)
    explorer.exploration.select_edge("age", "y")
    for page in (explorer.matrix_view._html, explorer.subtree_view._html, *fine.findings().groups.rule):
        assert "(30, 35]" not in page
    assert "≤60" in explorer.matrix_view._html
    explorer.close()


def test_fine_cuts_are_saved(data, fine, tmp_path):
    fine.save(tmp_path / "m.json")
    loaded = aw.load(tmp_path / "m.json")
    assert loaded.findings().text == fine.findings().text
    assert fine.fit(data).findings().drivers.equals(fine.findings().drivers)


def test_a_large_search_shows_its_end_first_and_steps_there_later():
    explorer = aw.explain(truths.many_columns(9000).iloc[:, ::-1], "y")
    end = explorer.tree
    explorer.exploration.go_to(0)
    assert (explorer.tree.aldag().edges, explorer.exploration.run()) == ({}, end)
    explorer.close()
