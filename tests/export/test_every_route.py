"""A model gives the same answers after a file, a notebook, a pickle and a copy."""

import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw

pytestmark = pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")

READING = {
    "missing": "auto",
    "rename": {"Q1": "smokes"},
    "recode": {"region": {"N": "north", "S": "south"}, "age": {999: "refused"}},
    "na_values": {"view": [9]},
    "split": {"heard": ";"},
    "sampling_weights": "w",
    "target": "ill",
}
SEARCHES = {
    "paper": {},
    "bayes": {"method": "bhc", "score": "bayes", "prior": 3},
    "default prior": {"method": "bhc", "score": "bayes"},
    "grown": {"method": "grow", "bins": "auto", "smoothing": 0.5},
}


def raw_rows(rows=600):
    random = np.random.default_rng(0)
    smokes = random.random(rows) < 0.4
    age = random.integers(18, 80, rows)
    return pd.DataFrame(
        {
            "Q1": np.where(smokes, "yes", "no"),
            "brand": np.where(smokes, random.choice(["A", "B"], rows), None),
            "region": random.choice(["N", "S"], rows),
            "age": np.where(random.random(rows) < 0.05, 999, age),
            "view": random.choice([1, 2, 3, 9], rows, p=[0.33, 0.33, 0.32, 0.02]),
            "heard": random.choice(["TV", "Web", "TV;Web"], rows),
            "w": random.choice([1.0, 2.5], rows),
            "ill": np.where(random.random(rows) < 0.4 * smokes + age / 200, "yes", "no"),
        }
    )


def by_file(subject, folder):
    subject.save(folder / "model.json")
    return aw.load(folder / "model.json")


def by_notebook(subject, _folder):
    cells = json.loads(subject.to_notebook())["cells"]
    names = {}
    for cell in cells[:-1]:  # The last one opens the Explorer.
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    return names["exploration" if isinstance(subject, aw.Exploration) else "tree"]


ROUTES = {
    "file": by_file,
    "notebook": by_notebook,
    "pickle": lambda subject, _: pickle.loads(pickle.dumps(subject)),
    "copy": lambda subject, _: copy.copy(subject),
    "deep copy": lambda subject, _: copy.deepcopy(subject),
}


def assert_same_answers(found, expected):
    assert found == expected
    assert found.ordered == expected.ordered
    assert found.origin == expected.origin
    for name in expected.variables:
        shares = [tree.stage_table(name).select_dtypes("number").to_numpy() for tree in (found, expected)]
        np.testing.assert_allclose(*(sorted(table.tolist()) for table in shares))
    assert repr(found.check()) == repr(expected.check())
    pd.testing.assert_frame_equal(found.check().edges, expected.check().edges)
    rows = raw_rows()[:40]
    pd.testing.assert_frame_equal(found.predict_proba(rows, "ill"), expected.predict_proba(rows, "ill"))
    assert found.fit(raw_rows()).loglik == pytest.approx(expected.fit(raw_rows()).loglik)


@pytest.fixture(scope="module", params=SEARCHES)
def exploration(request):
    explorer = aw.explore(raw_rows(), **READING, **SEARCHES[request.param])
    explorer.tree.findings()  # What the views have worked out must not stand in the way.
    yield explorer.exploration
    explorer.close()


@pytest.mark.parametrize("route", ROUTES)
def test_a_tree_and_its_subtree(exploration, route, tmp_path):
    assert "(not asked)" in exploration.tree.levels["brand"]
    for tree in (exploration.tree, exploration.tree.dependence_subtree("ill")):
        assert_same_answers(ROUTES[route](tree, tmp_path), tree)


@pytest.mark.parametrize("route", ROUTES)
def test_an_exploration(exploration, route, tmp_path):
    found = ROUTES[route](exploration, tmp_path)
    assert_same_answers(found.tree, exploration.tree)
    position = exploration.position
    found.go_to(0)
    assert exploration.position == position


def test_version_2_renamed_the_interval_that_held_a_recoded_number(tmp_path):
    frame = pd.DataFrame({"age": list(range(20, 60)) * 2})
    tree = aw.learn(frame, bins={"age": [39]}, recode={"age": {">39": "old"}})
    path = tmp_path / "model.json"
    tree.save(path)
    document = json.loads(path.read_bytes()) | {"version": 2}
    document["data"]["reading"]["recode"] = {"age": {"50": "old"}}
    path.write_text(json.dumps(document))
    assert aw.load(path).fit(frame).probability({"age": "old"}) == 0.5


def test_version_3_opens_whole():
    saved = aw.load(Path(__file__).parent.parent / "fixtures" / "subtree-v3.json")
    tree = aw.learn(raw_rows(), **READING, **SEARCHES["bayes"])
    assert_same_answers(saved, tree.dependence_subtree("ill"))
