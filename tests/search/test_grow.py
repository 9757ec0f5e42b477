import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2_contingency

import aldag_widgets as aw
from aldag_widgets.search.grow.evidence import Evidence
from aldag_widgets.search.grow.prices import Prices
from aldag_widgets.search.grow.rehearsal import standardised_chi_squared
from aldag_widgets.search.grow.splits import Splitter

from .. import paper
from ..figures import figure
from ..surveys import coins, releases


@pytest.fixture(scope="module")
def care():
    names = ["Gender", "Age", "Income", "Health", "Chronic", "Insurance", "Employed", "Visits"]
    return aw.datasets.medical_care()[names]


@pytest.mark.parametrize("whole", [True, False])
def test_evidence_is_a_dirichlet_likelihood_with_a_rebate(whole):
    # Under a flat prior the rows arise as from Pólya's urn, which starts with one ball of each level.
    urn = [1, 1, 1]
    probability = 1
    for level in [0] * 3 + [2] * 17:
        probability *= urn[level] / sum(urn)
        urn[level] += 1
    rebate = 4 / 3  # Worked by hand, for 20 rows and 3 levels.
    assert Evidence(20, whole)(np.array([3.0, 0, 17])) == pytest.approx(math.log(probability * rebate))


@pytest.mark.parametrize(
    ("n_ordered", "taken", "odds"),
    [
        (0, [0], 8**2),  # One of 2 sizes, and then one of 4 single levels.
        (0, [0, 2], 6**2),  # One of 2 sizes, and then one of 3 ways to halve.
        (4, [0, 1], 3.75),  # One of 3 thresholds, which have a probability of 0.8 together.
        (4, [0, 2], 5 * 6**2),  # The order is broken one time in 5.
        (3, [0, 3], 7.5),  # The level outside the order can go to either side.
    ],
)
def test_subsets_of_four_levels_cost_what_was_worked_by_hand(n_ordered, taken, odds):
    splitter = Splitter([4], [n_ordered], [False], lambda counts: np.zeros(counts.shape[1:]), caution=1.0)
    side = np.isin(range(4), taken)
    assert splitter.gain_of(np.ones((4, 2)), 0, side) == pytest.approx(-math.log(odds))


def test_variables_and_joins_cost_what_was_worked_by_hand():
    prices = Prices(density=0.1, caution=2.0, rows=100)
    by_variable = prices.split([True, False, False], n_parents=3, n_stages=5, n_cells=[10, 10, 200])
    assert by_variable == pytest.approx([2.597, 6.082, 11.627], abs=1e-3)
    assert [prices.join(4), prices.join(8)] == pytest.approx([0, 1.733], abs=1e-3)


def test_the_standardised_statistic_sums_scipys_over_the_other_parent():
    counts = np.random.default_rng(0).integers(1, 30, size=(3, 4, 2)).astype(float)
    total = 0
    for stratum in counts.swapaxes(0, 1):
        total += chi2_contingency(stratum).statistic * (stratum.sum() - 1) / stratum.sum()
    # Four tables of 3 by 2 have 8 degrees of freedom, and so a standard deviation of 4.
    assert standardised_chi_squared(counts, axis=0) == pytest.approx((total - 8) / 4)


@pytest.mark.parametrize("seed", range(12))
def test_the_best_split_is_the_best_of_all_subsets(seed):
    random = np.random.default_rng(seed)
    size = 3 + seed % 5
    ordered = [0, size, size - 1][seed % 3]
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
    moves = search.history
    score = search.score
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
    check = tree.check()
    mended = tree.repair()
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
    other = aw.learn(titanic, list(titanic)[::-1])
    exploration.adopt(exploration.pin("other", other))
    assert exploration.tree == other


def test_ordered_levels_are_known_and_saved(tmp_path):
    data = releases()
    data = data.assign(
        checks=data["checks"].map(dict(enumerate(["none", "one", "two", "some", "many", "most"])))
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
    # The sum of a and b, seen with noise, is the best first split for y, which depends on a and b alone.
    rows = []
    for a, b, total in itertools.product([0, 1, 2], [0, 1, 2], ["low", "high"]):
        is_seen_rightly = (total == "high") == (a + b > 1)
        n = 8500 if is_seen_rightly else 1500
        share = [0.1, 0.2, 0.7, 0.8, 0.9][a + b]
        rows.append((a, b, total, 0, n * (1 - share)))
        rows.append((a, b, total, 1, n * share))
    data = pd.DataFrame(rows, columns=["a", "b", "total", "y", "n"]).round().astype({"n": int})
    order = ["a", "b", "total", "y"]
    assert aw.learn(data, order, "grow", weights="n").staging("y").parents == ("a", "b")
    search = aw.Search(aw.StagedTree.independent_model(data, weights="n"), "grow")
    by_hand, _ = search._record.evaluate(aw.Move.branch("y", "total", ["high"]))
    assert by_hand.gain > search.candidates(1, "y")[0].gain
