import itertools
import math

import numpy as np
import pytest

import aldag_widgets as aw
from aldag_widgets.fronts.front import inner

from .. import paper
from ..figures import figure


@pytest.mark.parametrize("seed", range(5))
def test_tabu_finds_the_best_of_all_small_dags(seed):
    data = paper.random_data(seed, rows=800)
    counts = inner(aw.StagedTree.saturated(data)).data()

    def family(child, earlier):
        subsets = (s for k in range(len(earlier) + 1) for s in itertools.combinations(earlier, k))
        tables = (counts.table([*s, child]).reshape(-1, len(counts.levels[child])) for s in subsets)
        return min(
            -2 * (t * np.log((t + 1e-300) / (t.sum(1, keepdims=True) + 1e-300))).sum()
            + (t.size - len(t)) * math.log(800)
            for t in tables
        )

    least = min(
        sum(family(name, order[:i]) for i, name in enumerate(order)) for order in itertools.permutations(data)
    )
    assert aw.StagedTree.from_dag(aw.learn_dag(data), data).bic == pytest.approx(least)


def test_titanics_dag_is_the_papers(titanic):
    assert aw.StagedTree.from_dag(aw.learn_dag(titanic), titanic) == figure("titanic_bn")[0]


def test_dag_constraints():
    data = aw.datasets.health_insurance()
    free = aw.learn_dag(data)
    assert list(free.edges) == list(aw.learn_dag(data.sample(frac=1, random_state=1)).edges)
    assert (
        aw.StagedTree.from_dag(free, data).bic
        <= aw.StagedTree.from_dag(aw.learn_dag(data, method="hc"), data).bic + 1e-6
    )
    banned = list(free.edges)[:3]
    dag = aw.learn_dag(
        data, required=[("Insured", "Gender")], forbidden=banned, max_parents=1, target="Married"
    )
    assert dag.has_edge("Insured", "Gender")
    assert not any(dag.has_edge(*arc) for arc in banned)
    assert max(degree for _, degree in dag.in_degree) == 1
    assert dag.out_degree("Married") == 0
    order = list(data)[::-1]
    assert all(order.index(a) < order.index(b) for a, b in aw.learn_dag(data, order).edges)
    with pytest.raises(aw.AldagError, match="forbidden too"):
        aw.learn_dag(data, required=banned, forbidden=banned)


def test_many_rows_are_counted_in_blocks_to_the_same_dag(monkeypatch):
    data = aw.learn(aw.datasets.medical_care()).sample(40_000, seed=0)
    expected = list(aw.learn_dag(data, method="hc").edges)
    monkeypatch.setattr("aldag_widgets.search.crossing._MOST_INDICATORS", 0)
    assert list(aw.learn_dag(data, method="hc").edges) == expected


def test_dag_search_without_the_indicator_matrix(monkeypatch):
    data = aw.datasets.health_insurance()
    expected = list(aw.learn_dag(data).edges)
    monkeypatch.setattr("aldag_widgets.search.crossing._MOST_INDICATORS", 0)
    assert list(aw.learn_dag(data).edges) == expected
