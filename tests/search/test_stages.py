import itertools
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw
from aldag_widgets.common import progress

from .. import paper
from ..figures import figure

TITANIC_MOVES = [
    ("Class", "Female No", 16.733),
    ("Survived", "Crew Male", 7.697),
    ("Gender", "Crew Yes", 7.697),
    ("Survived", "2nd Female", 7.686),
    ("Gender", "3rd Yes", 7.675),
    ("Survived", "3rd Female", 7.525),
    ("Gender", "1st Yes", 0.271),
    ("Survived", "1st Male", 2.132),
    ("Survived", "3rd Male", 0.107),
]


def test_titanic_makes_nine_moves(saturated, learned):
    search = aw.Search(saturated)
    assert search.run() == learned
    moves = [(move.parent, " ".join(move.context.values()), round(move.gain, 3)) for move in search.history]
    assert moves == TITANIC_MOVES
    assert search.done
    assert search.step() is None
    assert search.candidates() == []
    assert "would raise it by 5.43" in search.stop_reason


@pytest.mark.parametrize(
    ("method", "bic", "best_order"),
    [("csbhc", 10484.109, 10460.340), ("bhc", 10432.844, 10431.852), ("hc", 10440.385, 10437.661)],
)
def test_titanic_scores_as_in_r(titanic, method, bic, best_order):
    assert aw.learn(titanic, method=method).bic == pytest.approx(bic, abs=0.001)
    assert aw.learn(titanic, "best", method).bic == pytest.approx(best_order, abs=0.001)


def test_hc_gives_the_papers_first_tree(titanic):
    assert aw.learn(titanic, method="hc") == figure("titanic_hc")[0]


def test_one_more_join_gives_the_papers_csbhc_tree(learned):
    search = aw.Search(learned)
    search.step(aw.Move.join("Gender", {"Class": "1st"}, {"Class": "2nd"}))
    assert search.tree == figure("titanic_csbhc_as_printed")[0]


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("method", paper.MOVES)
def test_searches_agree_with_their_literal_versions(method, seed):
    data = paper.random_data(seed, variables=4 if method == "csbhc" else 3)
    smoothing, penalty = [(0, None), (0, 2), (0.5, None)][seed % 3]
    start = aw.StagedTree.saturated(data, smoothing=smoothing)
    if seed % 2 and method != "hc":
        start = aw.StagedTree.from_dag(
            list(itertools.combinations(data, 2))[1:], data, list(data), smoothing=smoothing
        )
    random_tree, _ = paper.random_tree(seed, len(data.columns))
    if seed % 5 == 0 and start.levels == random_tree.levels:
        start = random_tree.fit(data, smoothing=smoothing)
    tree = aw.learn(data, method=method, start=start, score=penalty or "bic")
    sizes = [len(levels) for levels in tree.levels.values()]
    for i, name in enumerate(tree.variables):
        score = paper.scorer(data, name, penalty, smoothing)
        assert tree.stage_vector(name) == paper.climb(method, sizes[:i], start.stage_vector(name), score)


@pytest.mark.parametrize("seed", range(20))
def test_csbhc_gives_no_local_or_partial_label(seed):
    edges = aw.learn(paper.random_data(seed, most_levels=4), start="saturated").aldag().edges
    assert set(edges.values()) <= {"total", "context", "context/partial"}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("pool_empty", [False, True])
@pytest.mark.parametrize("method", ["csbhc", "bhc", "hc", "best"])
def test_stepping_gains_undo_and_replay(method, pool_empty, seed):
    data = paper.random_data(seed, rows=90)
    search = aw.Search(aw.StagedTree.saturated(data), method, pool_empty=pool_empty)
    trees = [search.tree]
    while moves := search.candidates(4):
        assert all(a.gain >= b.gain - 1e-8 for a, b in itertools.pairwise(moves))
        assert len(set(moves)) == len(moves)
        assert [search.evaluate(move)[0].gain for move in moves] == pytest.approx(
            [m.gain for m in moves], abs=1e-8
        )
        assert search.step() == moves[0]
        assert trees[-1].bic - search.tree.bic == pytest.approx(moves[0].gain, abs=1e-8)
        trees.append(search.tree)
    assert search.tree == aw.learn(data, method=method, start="saturated", pool_empty=pool_empty)
    history = search.history
    for tree, move in zip(trees[-2::-1], history[::-1]):
        assert search.undo() == move
        assert search.tree == tree
        assert search.candidates(1) == [move]  # a search built afresh agrees with one that was updated
    assert search.undo() is None


def test_a_chosen_move_and_a_stale_one(saturated):
    search = aw.Search(saturated)
    third = search.candidates()[2]
    assert search.step(third) == third
    assert search.tree.bic == pytest.approx(saturated.bic - third.gain)
    assert search.tree.staging("Gender") is saturated.staging("Gender")
    with pytest.raises(aw.AldagError, match="changes nothing"):
        search.step(third)
    assert len(search.history) == 1


def test_moves_by_hand(learned):
    search = aw.Search(learned)
    search.step(aw.Move.independence("Survived", "Gender"))
    assert search.tree.staging("Survived").parents == ("Class",)
    search.step(aw.Move.split("Survived", {"Class": "1st", "Gender": "Female"}))
    assert search.tree.aldag().edges["Gender", "Survived"] == "context"
    with pytest.raises(aw.AldagError, match="does not come before"):
        search.step(aw.Move.split("Gender", {"Age": "Child"}))


def test_a_stage_keeps_its_name_and_colour(saturated):
    search = aw.Search(saturated)
    search.step()
    before = search.tree.staging("Age")
    stage = before.stages[0, 1, 0]
    after = search.run().staging("Age")
    assert after.names[after.stages[0, 1, 0]] == before.names[stage]
    assert after.colours[after.stages[0, 1, 0]] == before.colours[stage]
    shared = after.colours[after.sizes > 1]
    assert len(set(shared)) == len(shared)


@pytest.mark.parametrize("method", ["csbhc", "bhc", "hc"])
def test_a_forbidden_statement_never_comes_true(saturated, method):
    search = aw.Search(saturated, method)
    banned = search.candidates()[0]
    search.forbid(banned)
    search.run()
    assert search.evaluate(banned)[0] == banned  # it would raise if the move held already
    search.allow(banned)
    assert search.forbidden == []


def test_focus_and_variables(titanic, saturated):
    search = aw.Search(saturated, "bhc")
    search.focus = "Age"
    assert search.step().variable == "Age"
    tree = aw.learn(titanic, method="bhc", variables=["Gender"])
    assert [tree.staging(name).n_stages for name in tree.variables] == [1, 3, 8, 16]


@pytest.mark.parametrize("method", ["csbhc", "bhc", "hc", "best"])
def test_pooled_contexts_are_left_alone(titanic, method):
    tree = aw.learn(titanic, ["Class", "Gender", "Age", "Survived"], method, pool_empty=True)
    table = tree.stage_table("Survived")
    assert table.loc[table["count"] == 0, "contexts"].tolist() == ["Class=Crew, Age=Child"]


def test_hc_ranges_over_all_earlier_variables_or_the_dags_parents(titanic):
    assert len(aw.learn(titanic, method="hc", start="independent").staging("Survived").parents) == 2
    assert set(aw.learn(titanic, method="hc", start=[("Class", "Survived")]).aldag().edges) == {
        ("Class", "Survived")
    }


@pytest.mark.parametrize("seed", range(12))
def test_best_is_exact_for_two_levels(seed):
    data = paper.random_data(seed, rows=60, most_levels=2)
    name = data.columns[-1]
    score = paper.scorer(data, name)
    vector = aw.learn(data, method="best").stage_vector(name)
    assert score(vector) == pytest.approx(min(map(score, paper.partitions(len(vector)))))


@pytest.mark.parametrize("seed", range(10))
def test_best_is_never_worse(seed):
    data = paper.random_data(seed, rows=400, most_levels=4)
    bics = [aw.learn(data, method=method, start="saturated").bic for method in ("best", "bhc", "csbhc", "hc")]
    assert bics[0] <= min(bics) + 1e-8


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("target", [None, "V1"])
def test_the_best_order_beats_every_order(seed, target):
    data = paper.random_data(seed, rows=300)
    orders = [order for order in itertools.permutations(data) if target in (None, order[-1])]
    tree = aw.learn(data, "best", "best", "saturated", target=target)
    assert tree.variables in orders
    assert tree.bic == pytest.approx(
        min(aw.learn(data, order, "best", "saturated").bic for order in orders), abs=1e-6
    )


def test_auto_start_says_what_it_chose():
    data = aw.datasets.medical_care()
    binary = [name for name in data if data[name].nunique() == 2]
    assert aw.learn(data[binary[:8]]).origin.start == "saturated"
    tree = aw.learn(data[binary[:9]], target="Married")
    assert (tree.origin.start, tree.variables[-1]) == ("dag", "Married")
    assert "from a learned DAG" in repr(tree)


def test_bhc_memory_is_not_quadratic():
    data = pd.DataFrame(np.random.default_rng(0).integers(2, size=(6000, 12)))
    tracemalloc.start()
    tree = aw.learn(data, method="bhc", start="saturated", variables=["11"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert tree.staging("11").n_stages < 20
    assert peak < 2048**2  # a matrix of gains would take eight times as much


@pytest.mark.parametrize("after", [1, 3, 8, 20])
def test_an_interrupted_search_goes_on_to_the_same_tree(monkeypatch, titanic, saturated, after):
    monkeypatch.setattr(progress, "_REPORT_SECONDS", 0)
    reports = itertools.count()

    def interrupt(*_):
        if next(reports) == after:
            raise KeyboardInterrupt

    search = aw.Search(saturated, "bhc")
    with progress.listening(interrupt), pytest.raises(KeyboardInterrupt):
        search.run()
    assert saturated.bic - search.tree.bic == pytest.approx(sum(move.gain for move in search.history))
    assert search.run() == aw.learn(titanic, method="bhc")
