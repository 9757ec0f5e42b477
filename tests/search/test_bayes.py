import pytest
from scipy.stats import beta

import aldag_widgets as aw

OPTIONS = {"order": ["Class", "Gender", "Survived"], "method": "bhc", "score": "bayes", "prior": 4}


def test_it_finds_what_cegpy_finds(titanic):
    tree = aw.learn(titanic, **OPTIONS)
    assert tree.marginal_loglik() == pytest.approx(-4871.367, abs=1e-3)
    assert [tree.staging(name).n_stages for name in tree.variables] == [1, 3, 5]
    assert len(tree.chain_event_graph().to_networkx()) == 11


def test_probabilities_are_posterior_means_with_credible_intervals(titanic):
    tree = aw.learn(titanic, **OPTIONS)
    (row,) = tree.stage_table("Class", 0.9).to_dict("records")
    assert row["P(Crew)"] == tree.probability({"Class": "Crew"}) == pytest.approx(886 / 2205)
    assert (row["low(Crew)"], row["high(Crew)"]) == pytest.approx(beta(886, 1319).interval(0.9))


def test_it_is_stepped_saved_repaired_and_resampled(titanic, tmp_path):
    start = aw.StagedTree.saturated(titanic, OPTIONS["order"])
    exploration = aw.Exploration(start, method="bhc", score="bayes", prior=4)
    move = exploration.step()
    assert move.gain == pytest.approx(2 * (exploration.tree.marginal_loglik() - start.marginal_loglik(4)))
    assert exploration.run() == aw.learn(titanic, **OPTIONS)
    exploration.save(tmp_path / "e.json")
    assert aw.load(tmp_path / "e.json").search.score == pytest.approx(2 * 4871.367, abs=1e-2)
    assert exploration.bootstrap(5).edge_frequency("Gender", "Survived") == 1
    assert aw.learn(aw.datasets.health_insurance(), method="bhc", score="bayes").repair().origin.repaired
    exploration.switch("csbhc")
    assert exploration.tree.origin.score == "bic"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "csbhc"}, "Only BHC"),
        ({"method": "grow"}, "Only BHC"),
        ({"order": "best"}, "fixed order"),
        ({"score": "bic"}, "belongs to the Bayesian"),
        ({"prior": 0}, "above 0"),
        ({"smoothing": 1}, "smooths by itself"),
    ],
)
def test_what_does_not_go_with_it_is_refused(titanic, options, cause):
    with pytest.raises(aw.AldagError, match=cause):
        aw.learn(titanic, **OPTIONS | options)
