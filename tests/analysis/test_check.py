import itertools
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import aldag_widgets as aw
from aldag_widgets.analysis.check import family
from aldag_widgets.analysis.check.moves import objection
from aldag_widgets.cli import main
from aldag_widgets.fronts.front import inner

from ..figures import figure
from ..surveys import coins, from_shares, scores_by_schooling


def test_titanic_passes(learned):
    check = learned.check()
    assert check.edges["verdict"].tolist() == ["supported"] * 6
    assert len(check.left_out) == 0
    assert check.passed
    assert repr(check) == "Check: all 6 edges are supported, and nothing is contradicted."
    assert repr(learned).endswith(repr(check))
    assert "Class → Age: context/partial (supported)" in repr(learned.aldag())
    assert check.statements["verdict"].tolist() == learned.statement_table()["verdict"].tolist()


def test_the_edges_of_fair_coins_could_be_chance():
    tree = aw.learn(coins())
    assert len(tree.aldag().edges) > 15
    assert set(tree.check().edges["verdict"]) == {"could be chance"}
    stability = aw.bootstrap(tree, 10)
    assert re.search(r"could be chance +1\.0", repr(stability))
    assert "could be chance, however frequent" in repr(stability)


def test_a_contradicted_statement_is_not_worded_as_a_fact():
    tree = aw.learn(scores_by_schooling(), start="saturated", score=20, weights="n")
    (statement,) = tree.staging_matrix("school", "score").statements
    assert (statement.claim, statement.verdict) == (
        "score does not depend on school when born is abroad",
        "contradicted",
    )
    assert str(statement).startswith(
        "The search assumed that score does not depend on school when born is abroad (400 rows). The data "
        "contradict this: “score is 4 or more” falls from 55% to 20% as school goes from long to short (p = "
    )
    assert str(statement) in tree.statement_table()["statement"].tolist()
    assert tree.staging_matrix("school", "score", full=True).statements[0].verdict == "contradicted"
    assert "1 statement contradicted" in tree.dependence_subtree("score").to_svg()
    assert "contradicted" not in tree.aldag().to_svg(verdicts=False) + tree.aldag().to_dot(verdicts=False)


def test_a_left_out_edge_and_the_same_question_asked_directly(titanic):
    tree = aw.StagedTree.from_dag(
        [("Class", "Gender"), ("Class", "Survived")], titanic, ["Class", "Gender", "Survived"]
    )
    (row,) = tree.check().left_out.itertuples()
    test = tree.test_independence("Survived", "Gender", given=["Class"])
    assert (row.parent, row.child, row.size) == ("Gender", "Survived", test.size)
    assert row.p_value == pytest.approx(test.p_value)
    assert (test.verdict, test.rows) == ("contradicted", 2201)
    answer = tree.explain_independence("Survived", "Gender", "Class")
    assert answer.holds
    assert str(answer).startswith(
        "The model implies that Survived is independent of Gender given Class. The data contra"
    )


def test_a_question_agrees_with_a_cross_table(titanic, learned):
    third = titanic[titanic["Class"] == "3rd"]
    table = pd.crosstab([third["Gender"], third["Age"]], third["Survived"])
    test = learned.test_independence("Survived", ["Gender", "Age"], context={"Class": "3rd"})
    statistic = stats.chi2_contingency(table).statistic * 705 / 706
    assert (test.rows, test.p_value) == (706, pytest.approx(stats.chi2.sf(statistic, 3)))
    assert test.difference == pytest.approx(76 / 165 - 75 / 462)
    nobody = learned.test_independence("Survived", "Gender", context={"Class": "Crew", "Age": "Child"})
    assert (nobody.rows, nobody.p_value, nobody.verdict) == (0, 1, "too few rows")


@pytest.mark.parametrize(
    ("rows", "gap", "verdict"),
    [(40, 0, "too few rows"), (2000, 0, "holds"), (2000, 0.1, "contradicted"), (10**7, 0.01, "holds")],
)
def test_a_statement_holds_only_if_a_large_difference_is_ruled_out(rows, gap, verdict):
    data = from_shares({"a": 0.4, "b": 0.4 + gap, "c": 0.9}, rows)
    tree = aw.StagedTree.from_stages({"x": list("abc"), "y": ["no", "yes"]}, {"y": [0, 0, 1]}).fit(
        data, weights="n"
    )
    assert tree.check().statements["verdict"].tolist() == [verdict]


def test_a_tiny_difference_in_a_huge_sample_is_listed_and_raises_no_alarm():
    check = aw.StagedTree.independent_model(from_shares({"a": 0.4, "b": 0.41}, 10**7), weights="n").check()
    assert (check.left_out["slight"].tolist(), check.passed) == ([True], True)
    assert "40.0% to 41.0%" in check.left_out["size"][0]


def test_smoothing_does_not_enter(learned, titanic):
    pd.testing.assert_frame_equal(
        learned.fit(titanic, smoothing=50).check().statements, learned.check().statements, check_like=False
    )


def test_a_tree_without_data_says_that_it_cannot_be_checked():
    tree = figure("titanic_hc")[0]
    for ask in (tree.check, lambda: tree.test_independence("Age", "Class")):
        with pytest.raises(aw.AldagError, match="no data, so it cannot be checked"):
            ask()
    assert "cannot be checked" in repr(tree)
    assert tree.staging_matrix("Class", "Age").statements[0].verdict is None


def test_nothing_is_checked_until_asked_and_a_step_rechecks_one_variable(titanic, monkeypatch):
    seen = []
    test_family = family._test_family

    def recording(tree, name):
        seen.append(name)
        return test_family(tree, name)

    monkeypatch.setattr(family, "_test_family", recording)
    assert aw.learn(titanic).staging_matrix("Class", "Age").statements[0].claim
    search = aw.Search(aw.StagedTree.saturated(titanic))
    assert seen == []
    search.tree.check()
    search.step()
    search.tree.check()
    assert seen == [*titanic, "Age"]


@pytest.mark.parametrize("method", ["csbhc", "bhc", "hc", "best"])
def test_a_move_is_marked_if_the_data_contradict_it(method):
    for gap, marked in ((0.0, False), (0.15, True)):
        start = aw.StagedTree.saturated(from_shares({"a": 0.4, "b": 0.4 + gap}, 1000), weights="n")
        (move,) = aw.Search(start, method, score=100).candidates(1)
        assert (objection(inner(start), move) is not None) == marked


def test_the_size_of_every_edge_is_in_a_cross_table():
    data = aw.datasets.medical_care()
    for parent, child in itertools.combinations(["Age", "Health", "Chronic", "Visits"], 2):
        tree = aw.StagedTree.saturated(data, [parent, child])
        shares = pd.crosstab(data[parent], data[child], normalize="index").to_numpy()
        shares = np.hstack([shares, shares.cumsum(axis=1)])
        assert np.isclose(shares[:, None] - shares, tree.check().edges["difference"][0]).any()


def test_a_checked_tree_and_its_statements_can_be_pickled(learned):
    statement = learned.staging_matrix("Survived", "Age").statements[1]
    learned.check()
    assert pickle.loads(pickle.dumps((learned, statement)))[1].verdict == statement.verdict == "holds"


def test_the_command_prints_verdicts(tmp_path, capsys):
    coins().to_csv(tmp_path / "t.csv", index=False)
    assert main(["learn", str(tmp_path / "t.csv"), "-o", str(tmp_path / "g.svg"), "--no-verdicts"]) == 0
    edges = [line for line in capsys.readouterr().out.splitlines() if line[:1] == "c" and "→" in line]
    assert edges
    assert all(". Could be chance: " in line for line in edges)
    assert "chance" not in (tmp_path / "g.svg").read_text(encoding="utf-8")


def test_a_left_out_edge_does_not_claim_to_hold_pooled_parents_fixed():
    """y follows a. The tree pools a's levels in pairs, and b tells each pair apart."""
    shares = zip("pqrs", "uvuv", (10, 40, 50, 80))
    rows = [(a, b, y, n) for a, b, hits in shares for y, n in (("no", 100 - hits), ("yes", hits))]
    levels = {"a": list("pqrs"), "b": list("uv"), "y": ["no", "yes"]}
    tree = aw.StagedTree.from_stages(levels, {"b": [0, 1, 0, 1], "y": [0, 0, 1, 1]}, {"b": ["a"], "y": ["a"]})
    (size,) = tree.fit(pd.DataFrame(rows, columns=[*levels, "n"]), weights="n").check().left_out["size"]
    assert size.endswith("from 30% to 60% as b goes from u to v, within the stages of y")
