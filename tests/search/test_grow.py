import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.special import gammaln

import aldag_widgets as aw
from aldag_widgets.search.grow.evidence import Evidence
from aldag_widgets.search.grow.splits import Splitter

from .. import paper
from ..figures import figure
from ..surveys import coins, releases


@pytest.fixture(scope="module")
def care():
    names = ["Gender", "Age", "Income", "Health", "Chronic", "Insurance", "Employed", "Visits"]
    return aw.datasets.medical_care()[names]


def test_evidence_is_a_dirichlet_likelihood_with_a_rebate():
    counts = np.array([3.0, 0, 17])
    expected = gammaln(3) - gammaln(23) + gammaln(counts + 1).sum() + math.log(1 + 20 / 60)
    assert [Evidence(20, whole)(counts) for whole in (True, False)] == pytest.approx([expected] * 2)


@pytest.mark.parametrize("seed", range(12))
def test_the_best_split_is_the_best_of_all_subsets(seed):
    random = np.random.default_rng(seed)
    size, ordered = 3 + seed % 5, [0, 3 + seed % 5, 2 + seed % 5][seed % 3]
    table = random.integers(30, size=(size, 3)) * (random.random((size, 1)) < 0.85) * 1.0
    splitter = Splitter([size], [ordered], [False], Evidence(table.sum(), True), 1.0)
    splits = splitter.best(table, 1)
    sides = [np.array(side) for side in itertools.product([False, True], repeat=size)]
    real = [side for side in sides if table[side].any() and table[~side].any()]
    assert splits.gains[0] == pytest.approx(max(splitter.gain_of(table, 0, side) for side in real))
    assert splits.gains[0] == pytest.approx(splitter.gain_of(table, 0, splitter.side(splits, table, 0)))


def test_many_levels_are_split_by_their_shares():
    levels = [f"place {letter}" for letter in "abcdefghijklmnopqrst"]
    rows = [
        (x, y, 80 if (i % 3 == 0) == (y == "yes") else 20)
        for i, x in enumerate(levels)
        for y in ("no", "yes")
    ]
    tree = aw.learn(pd.DataFrame(rows, columns=["x", "y", "n"]), ["x", "y"], "grow", weights="n")
    assert tree.stage_vector("y") == [int(i % 3 > 0) for i in range(20)]


def test_noise_gets_no_edges_grown_or_repaired():
    frames = [coins(seed=seed) for seed in range(10)]
    assert sum(len(aw.learn(frame, method="grow").aldag().edges) for frame in frames) <= 1
    assert sum(len(aw.learn(frame).repair().aldag().edges) for frame in frames) <= 2


def test_it_finds_the_true_rules_and_says_them_in_ranges():
    tree = aw.learn(releases(), method="grow", target="released", weights="n")
    assert tree.ordered == ("checks",)
    rules = tree.rules("released").round(2)
    assert sorted(rules[["P(No)", "rule"]].to_numpy().tolist()) == [
        [0.1, "employed is Yes and checks is 2 or less"],
        [0.25, "employed is Yes, checks is 3 or more and colour is White"],
        [0.45, "employed is No"],
        [0.65, "employed is Yes, checks is 3 or more and colour is Black"],
    ]
    claims = [s.claim for s in tree.staging_matrix("colour", "released").statements]
    assert sorted(claims) == [
        f"released does not depend on colour when {w}" for w in ("checks is 2 or less", "employed is No")
    ]
    search = aw.Search(aw.StagedTree.independent_model(releases(), tree.variables, weights="n"), "grow")
    search.run()
    assert (
        str(search.history[-1]) == "released depends on colour when employed is Yes and checks is 3 or more"
    )


def test_all_five_labels_arise(titanic):
    trees = [aw.learn(paper.random_data(seed, rows=3000), method="grow") for seed in range(12)]
    assert len({label for tree in trees for label in tree.aldag().edges.values()}) == 5


@pytest.mark.parametrize(
    "options", [{}, {"caution": 0.3}, {"required": [("Gender", "Income"), ("Age", "Visits")]}]
)
def test_stepping_undoing_and_replaying_give_what_learn_gives(care, options):
    tree = aw.learn(care, list(care), "grow", **options)
    search = aw.Search(aw.StagedTree.independent_model(care), "grow", **options)
    assert search.run() == tree
    moves, score = search.history, search.score
    assert {move.kind for move in moves} == {"branch", "join"}
    for _ in moves:
        search.undo()
    for move in moves:  # each by hand, from a search that is built afresh
        (best,) = search.candidates(1, move.variable)
        made = search.step(move)
        assert (best, str(best), best.gain) == (made, str(move), pytest.approx(made.gain))
    assert (search.tree, search.score) == (tree, pytest.approx(score))
    assert "No move lowers the score" in search.stop_reason


def test_the_order_of_the_rows_does_not_matter(care):
    assert aw.learn(care.sample(frac=1, random_state=0), method="grow") == aw.learn(care, method="grow")


def test_limits_are_kept(care):
    free = aw.learn(care, method="grow", target="Visits").aldag()
    assert ("Chronic", "Visits") in free.edges
    options = {"max_parents": 2, "required": [("Age", "Visits")], "forbidden": [("Chronic", "Visits")]}
    tree = aw.learn(care, method="grow", target="Visits", **options)
    for graph in (tree.aldag(), aw.learn(care, start="dag", target="Visits", **options).repair().aldag()):
        assert max(len(graph.parents(name)) for name in care) == 2
        assert (("Age", "Visits") in graph.edges, ("Chronic", "Visits") in graph.edges) == (True, False)
    assert aw.bootstrap(tree, 5).edge_frequency("Age", "Visits") == 1
    assert len(aw.learn(care, method="grow", caution=4).aldag().edges) < len(free.edges)


def test_a_forbidden_split_is_never_made():
    search = aw.Search(aw.StagedTree.independent_model(releases(), weights="n"), "grow")
    search.forbid(aw.Move.branch("released", "colour", ["Black"]))
    assert "colour" not in search.run().staging("released").parents
    assert "forbidden" in search.stop_reason


@pytest.mark.parametrize(
    "options",
    [{"method": "grow"}, {"start": "dag"}, {"start": "saturated"}, {"start": "saturated", "order": "best"}],
)
def test_tiers_come_in_order(care, options):
    order = aw.learn(
        care.iloc[:, 1:], tiers=[["Visits", "Chronic"], ["Health"]], target="Age", **options
    ).variables
    assert (set(order[:2]), order[2], order[-1]) == ({"Visits", "Chronic"}, "Health", "Age")


def test_tiers_in_a_network(care):
    graph = aw.learn_dag(care, tiers=[["Visits"]])
    assert (graph.in_degree("Visits"), graph.out_degree("Visits") > 0) == (0, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tiers": ["Age", "Age"]}, "repeated"),
        ({"tiers": [["Sex"]]}, "no variable 'Sex'"),
        ({"tiers": [["Age"]], "target": "Age"}, "tiers put 'Age' before"),
        ({"tiers": [["Age"]], "order": ["Class", "Age"]}, "tiers put 'Age' before 'Class'"),
        ({"tiers": [["Age"]], "start": [("Class", "Age")]}, "tiers put 'Age' before 'Class'"),
        ({"method": "grow", "score": "aic"}, "score of its own"),
        ({"method": "grow", "caution": 0}, "above 0"),
        ({"method": "grow", "order": ["Class", "Age"], "required": [("Age", "Class")]}, "against the order"),
        ({"start": "saturated", "forbidden": [("Class", "Age")]}, "chooses parents"),
    ],
)
def test_options_that_clash(titanic, options, message):
    with pytest.raises(aw.AldagError, match=message):
        aw.learn(titanic, **options)


@pytest.mark.parametrize("values", [["x"] * 4, ["x", "y"] * 2])
def test_constant_and_single_columns(values):
    for data in ({"a": values}, {"a": values, "b": ["u"] * 4, "c": list("pqpq")}):
        explorer = aw.Exploration(aw.learn(data, method="grow"))
        assert (explorer.step(), bool(explorer.search.stop_reason)) == (None, True)


def test_repair_keeps_the_variables_that_pass_and_is_one_step(care):
    tree = aw.learn(care)
    check, mended = tree.check(), tree.repair()
    failing = {
        *check.left_out.query("~slight")["child"],
        *check.statements.query("verdict == 'contradicted'")["child"],
    }
    changed = {name for name in care if mended.staging(name) != tree.staging(name)}
    assert set() < changed <= failing < set(care)
    assert len(mended.check().left_out) < len(check.left_out)
    assert str(mended.origin).endswith(", repaired")
    exploration = aw.Exploration(tree)
    assert str(exploration.repair()).endswith("are grown anew")
    assert (exploration.tree, exploration.position, exploration.repair()) == (mended, 1, None)
    exploration.undo()
    assert exploration.tree == tree
    with pytest.raises(aw.AldagError, match="cannot be checked"):
        figure("titanic_hc")[0].repair()


def test_switching_and_adopting(titanic, learned):
    exploration = aw.Exploration(learned)
    exploration.switch("grow")
    assert exploration.tree == aw.learn(titanic, list(titanic), "grow")
    ((name, pinned),) = exploration.pinned.items()
    exploration.adopt(name)
    assert exploration.tree == pinned == learned
    exploration.undo()
    exploration.switch("bhc")
    assert exploration.tree == aw.learn(titanic, method="bhc")
    exploration.adopt(exploration.pin("other", other := aw.learn(titanic, list(titanic)[::-1])))
    assert exploration.tree == other


def test_ordered_levels_are_known_and_saved(tmp_path):
    data = releases().assign(
        checks=lambda frame: frame["checks"].map(
            dict(enumerate(["none", "one", "two", "some", "many", "most"]))
        )
    )
    data["checks"] = pd.Categorical(data["checks"], list(dict.fromkeys(data["checks"])), ordered=True)
    aw.learn(data, method="grow", target="released", weights="n").save(tmp_path / "m.json")
    tree = aw.load(tmp_path / "m.json")
    assert tree.ordered == ("checks",)
    assert (
        "employed is Yes and checks is none to two"
        in tree.fit(data.astype(str), weights="n").rules("released")["rule"].tolist()
    )


def test_a_stand_in_for_the_true_parents_is_set_aside():
    """The sum of a and b, seen with noise, is the best first split for y, which depends on a and b alone."""
    rows = [
        (a, b, total, y, 500 * (17 if (total == "high") == (a + b > 1) else 3) * (share if y else 1 - share))
        for a, b, total, y in itertools.product([0, 1, 2], [0, 1, 2], ["low", "high"], [0, 1])
        for share in [[0.1, 0.2, 0.7, 0.8, 0.9][a + b]]
    ]
    data = pd.DataFrame(rows, columns=["a", "b", "total", "y", "n"]).round().astype({"n": int})
    order = ["a", "b", "total", "y"]
    assert aw.learn(data, order, "grow", weights="n").staging("y").parents == ("a", "b")
    search = aw.Search(aw.StagedTree.independent_model(data, weights="n"), "grow")
    by_hand, _ = search._record.evaluate(aw.Move.branch("y", "total", ["high"]))
    assert by_hand.gain > search.candidates(1, "y")[0].gain
