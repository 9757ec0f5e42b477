import functools
import itertools
import math

import numpy as np
import pytest
from scipy.stats import entropy

import aldag_widgets as aw
from aldag_widgets.data.counts import Counts
from aldag_widgets.search import crossing

from .. import paper
from ..figures import figure


@pytest.mark.parametrize("seed", range(5))
def test_tabu_finds_the_best_of_all_small_dags(seed):
    data = paper.random_data(seed, rows=800)

    @functools.cache
    def joint_entropy(names):
        return entropy(data[list(names)].value_counts()) if names else 0

    def family_bic(child, parents):
        # The maximised log-likelihood is minus the rows times the conditional entropy.
        conditional_entropy = joint_entropy(parents | {child}) - joint_entropy(parents)
        n_parameters = (data[child].nunique() - 1) * math.prod(data[name].nunique() for name in parents)
        return 2 * len(data) * conditional_entropy + n_parameters * math.log(len(data))

    def least_bic(order):
        total = 0
        for i, child in enumerate(order):
            subsets = [frozenset(s) for size in range(i + 1) for s in itertools.combinations(order[:i], size)]
            total += min(family_bic(child, parents) for parents in subsets)
        return total

    least = min(map(least_bic, itertools.permutations(data)))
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


@pytest.mark.parametrize("rows", [30, 3000, 300_000])
def test_both_ways_of_counting_give_the_cross_table(rows):
    random = np.random.default_rng(rows)
    sizes = [2, 7, 1, 4, 9, 3]
    codes = {f"v{i}": random.integers(size, size=rows).astype(np.int16) for i, size in enumerate(sizes)}
    levels = {name: tuple(range(size)) for name, size in zip(codes, sizes)}
    counts = Counts(levels, codes, random.integers(1, 4, rows).astype(float))
    for crosser in (crossing._ByIndicators(counts), crossing._ByBlocks(counts)):
        for child, parents in [(0, ()), (3, (0,)), (1, (3,)), (5, (1, 3, 4)), (4, (1, 5))]:
            family = [f"v{i}" for i in (*parents, child)]
            expected = np.concatenate([counts.table([*family, name]) for name in codes], axis=-1)
            expected = expected.reshape(-1, sizes[child], sum(sizes))
            crossed = crosser.crossed(child, parents, likely=range(6))
            assert contexts_with_rows(crossed) == contexts_with_rows(expected)


def contexts_with_rows(table):
    return sorted(context.tolist() for context in table if context.any())
