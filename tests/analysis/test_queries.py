import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw

from .. import paper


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
