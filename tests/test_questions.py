import itertools
import math
from collections import Counter
from fractions import Fraction

import joblib
import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw

from . import paper


def enumerated(tree, do=None):
    def draw(name, stage):
        if name in (do or {}):
            return [level == do[name] for level in tree.levels[name]]
        row = tree.stage_table(name).loc[tree.staging(name).names[stage]]
        return [row[f"P({level})"] for level in tree.levels[name]]

    return paper.joint(tree, draw)


def mass(tree, table, event):
    return sum(p for path, p in table.items() if event.items() <= dict(zip(tree.variables, path)).items())


@pytest.mark.filterwarnings("ignore:The answer rests")
@pytest.mark.parametrize("seed", range(15))
def test_probabilities_agree_with_enumeration(seed):
    tree = aw.learn(paper.random_data(seed, variables=5), method="bhc", start="saturated", smoothing=0.5)
    a, b, c, d, _ = np.random.default_rng(seed).permutation(tree.variables).tolist()
    event, given, do = ({name: tree.levels[name][-1] for name in names} for names in ([a], [b, c], [d]))
    for setting in ({}, do):
        table = enumerated(tree, setting)
        expected = mass(tree, table, event | given) / mass(tree, table, given)
        assert tree.probability(event, given, do=setting) == pytest.approx(expected)
        assert tree.distribution(a, given, do=setting).iloc[-1] == pytest.approx(expected)


def test_events(saturated):
    assert saturated.probability({"Survived": "Yes"}, {"Class": "1st"}) == pytest.approx(203 / 325)
    assert saturated.probability({"Class": ["1st", "2nd"]}) == pytest.approx(610 / 2201)
    assert saturated.probability({"Class": "1st"}, {"Class": "2nd"}) == 0
    assert saturated.distribution("Class", {"Class": "2nd"}).tolist() == [0, 1, 0, 0]
    assert saturated.distribution(["Age", "Class"])["Child", "3rd"] == pytest.approx(79 / 2201)


def test_impossible_evidence_and_empty_stages(titanic):
    tree = aw.StagedTree.saturated(titanic, ["Class", "Age", "Survived"])
    crew_child = {"Class": "Crew", "Age": "Child"}
    with pytest.raises(aw.AldagError, match="probability 0 to Class is Crew and Age is Child"):
        tree.probability({"Survived": "Yes"}, crew_child)
    with pytest.warns(aw.DataWarning, match="stages without data"):
        assert tree.probability({"Survived": "Yes"}, do=crew_child) == 0.5
    row = pd.DataFrame([crew_child | {"Survived": "No"}])
    with pytest.warns(aw.DataWarning, match="probability 0 to 1 row"):
        assert tree.log_likelihood(row) == -math.inf
    assert math.isfinite(tree.fit(titanic, smoothing=1).log_likelihood(row))


def test_new_data(titanic, learned):
    assert learned.log_likelihood(titanic) == pytest.approx(learned.loglik)
    rows = pd.DataFrame({"Class": ["1st", "3rd", None], "Gender": ["Female", "Male", None]}, index=[7, 8, 9])
    assert learned.predict(rows, "Survived").to_dict() == {7: "Yes", 8: "No", 9: "No"}
    assert learned.predict_proba(rows, "Survived")["Yes"].tolist() == pytest.approx(
        [141 / 145, 88 / 510, 711 / 2201]
    )
    late = learned.predict_proba(pd.DataFrame({"Age": ["Child"]}), "Class").iloc[0]
    assert late.tolist() == pytest.approx(learned.distribution("Class", {"Age": "Child"}).tolist())


def test_a_row_that_contradicts_the_model_is_still_predicted(saturated):
    with pytest.warns(aw.DataWarning, match="probability 0 to 1 row"):
        shares = saturated.predict_proba(pd.DataFrame({"Class": ["Crew"], "Age": ["Child"]}), "Gender")
    assert shares.iloc[0].tolist() == pytest.approx([862 / 885, 23 / 885])


def test_samples_are_seeded_and_follow_the_model(learned):
    sample = learned.sample(100_000, seed=1)
    assert sample.equals(learned.sample(100_000, seed=1))
    seen = Counter(sample.itertuples(index=False, name=None))
    for path, p in enumerated(learned).items():
        assert abs(seen[path] - 100_000 * p) <= 4.5 * math.sqrt(100_000 * p)


def test_an_independence_that_the_graph_does_not_show():
    levels = {name: [0, 1] for name in "ZXYW"}
    tree = aw.StagedTree.from_stages(levels, {"X": [0, 0], "Y": [0, 0, 1, 2], "W": [0, 1, 0, 1, 2, 2, 2, 2]})
    assert not tree.aldag().d_separated("X", "W")
    assert tree.independent("X", "W") is True
    cases = [tree.explain_independence(*question).case for question in (("X", "Z"), ("X", "W"), ("X", "Y"))]
    assert cases == ["graph", "stages", "not implied"]
    assert tree.independent("X", "Y", context={"Z": 0})
    assert not tree.independent("X", "W", given="Y")
    with pytest.raises(aw.AldagError, match="two parts"):
        tree.independent("X", "W", given="X")


def test_independence_agrees_with_exact_enumeration():
    cases = Counter()
    for seed in range(40):
        tree, _ = paper.random_tree(seed, variables=5, most_levels=2 + (seed % 4 == 0))
        if seed % 2:  # CSBHC leaves many independences that hold in one context only
            tree = aw.learn(paper.random_data(seed, 400, variables=5, most_levels=2), levels=tree.levels)
        random = np.random.default_rng(seed)

        def draw(name, stage, tree=tree, random=random):
            weights = random.integers(1, 10**6, len(tree.levels[name])).tolist()
            return [Fraction(weight, sum(weights)) for weight in weights]

        table = paper.joint(tree, draw)
        for _ in range(30):
            roles = ["a", "b", *random.choice(list("abccdd--"), 3)]
            a, b, c, d = (
                [i for i, role in enumerate(order) if role == r]
                for order in [random.permutation(roles)]
                for r in "abcd"
            )
            abc, ac, bc, only_c = (Counter() for _ in range(4))
            for path, p in table.items():
                if all(path[i] == "l0" for i in d):
                    x, y, z = (tuple(path[i] for i in part) for part in (a, b, c))
                    abc[x, y, z] += p
                    ac[x, z] += p
                    bc[y, z] += p
                    only_c[z] += p
            expected = all(p * only_c[z] == ac[x, z] * bc[y, z] for (x, y, z), p in abc.items())
            answer = tree.explain_independence(
                *([f"V{i}" for i in part] for part in (a, b, c)), {f"V{i}": "l0" for i in d}
            )
            assert answer.holds == expected, (seed, answer)
            cases[answer.case] += 1
    assert min(cases[case] for case in ("graph", "stages", "not implied")) >= 15


def test_independence_of_large_sets():
    names = [f"x{i}" for i in range(60)]
    parents = {name: names[i - 1 : i] for i, name in enumerate(names)}
    tree = aw.StagedTree.from_stages(
        dict.fromkeys(names, ("a", "b", "c")), dict.fromkeys(names[1:], (0, 0, 1)), parents
    )
    assert not tree.independent(names[:30], names[31:])
    assert not tree.independent("x10", "x11", given=names[:10] + names[12:])


def test_bootstrap(titanic, learned):
    stability = aw.bootstrap(titanic, n=30, seed=3)
    table = stability.edge_table()
    assert table.loc[("Gender", "Survived"), "frequency"] == 1
    assert table.iloc[:, 2:].sum(axis=1).tolist() == pytest.approx(table["frequency"].tolist())
    frequencies = stability.statement_table()["frequency"]
    assert 0 < frequencies.min() < 1
    assert table.equals(aw.bootstrap(learned, n=30, seed=3).edge_table())
    assert not table.equals(aw.bootstrap(learned, n=30, seed=4).edge_table())


def test_bootstrap_counts_what_relearning_finds(learned):
    from aldag_widgets.data.prepare import count_frame
    from aldag_widgets.search.bootstrap import resample

    frames = [count_frame(resample(learned._data(), seed))[0] for seed in np.random.SeedSequence(0).spawn(12)]
    trees = [aw.learn(frame, weights="count", levels=learned.levels) for frame in frames]
    stability = aw.bootstrap(learned, n=12)
    assert {tree.n for tree in trees} == {2201}
    for edge, label in itertools.product(learned.aldag().edges, ("context", "total")):
        assert (
            stability.edge_frequency(*edge, label)
            == sum(t.aldag().edges.get(edge) == label for t in trees) / 12
        )
    for statement in learned.staging_matrix("Survived", "Age").statements:
        assert stability.statement_frequency(statement) == sum(map(statement.holds_in, trees)) / 12


def test_bootstrap_keeps_a_level_that_a_resample_loses():
    data = pd.DataFrame({"a": ["x"] * 40 + ["y"] * 40 + ["rare"], "b": ["u"] * 38 + ["v"] * 43})
    stability = aw.bootstrap(data, n=20, method="bhc")
    assert {staging.stages.shape for staging in stability._stagings["b"]} == {(3,)}


def test_bootstrap_does_not_depend_on_the_workers(titanic):
    alone = aw.bootstrap(titanic, n=25, start="dag")
    assert alone.relearned_dag
    with joblib.parallel_config(backend="loky"):
        assert alone.edge_table().equals(aw.bootstrap(titanic, n=25, start="dag", n_jobs=2).edge_table())
