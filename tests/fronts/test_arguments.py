"""Arguments in their less usual forms mean what the usual ones do, or are refused in words."""

import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw
from aldag_widgets.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")


def test_columns_may_be_named_by_numbers():
    random = np.random.default_rng(0)
    data = pd.DataFrame(
        {0: random.choice(["a", "b"], 200), 1: ["x", "y"] * 100, 2: random.uniform(1, 9, 200)}
    )
    tree = aw.learn(data, sampling_weights=2)
    assert tree.effective_n != pytest.approx(200)
    assert tree.fit(data).effective_n == pytest.approx(tree.effective_n)
    assert aw.learn(data, start=tree, target=1).variables == ("0", "1")
    built = aw.StagedTree.from_stages({0: [0, 1], 1: [0, 1]}, {1: [0, 1]}, {1: [0]})
    assert built.aldag().edges == {("0", "1"): "total"}


def test_an_iterator_is_as_good_as_a_list():
    data = {"x": list("abcabc"), "y": list("uvuvuv")}
    tree = aw.learn(data, na_values=iter(["a"]), levels={"y": iter("vu")})
    assert tree.levels == {"x": ("b", "c"), "y": ("v", "u")}


def test_a_series_of_counts_is_read_as_it_is_learned(titanic):
    counts = titanic.groupby(list(titanic), observed=True).size().rename("people")
    assert aw.read_table(counts)["people"].sum() == 2201


def test_a_search_goes_on_from_a_tree_with_recoded_ranges():
    data = pd.DataFrame({"age": range(100), "y": ["a", "b"] * 50})
    tree = aw.learn(data, bins={"age": [30, 60]}, recode={"age": {"≤30": "young"}})
    assert aw.learn(data, start=tree).levels == tree.levels


def test_a_join_takes_lists_of_levels():
    moves = {aw.Move.join("Age", {"Class": kind(["1st", "2nd"])}, {"Class": "3rd"}) for kind in (list, tuple)}
    assert len(moves) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda tree: aw.Search(tree, forbidden=[("Class", "Gender")]), "chooses parents"),
        (lambda tree: aw.likelihood_ratio_test(tree, "x"), "two StagedTrees"),
        (lambda tree: aw.Exploration(tree).pin("a", "x"), "Only a StagedTree"),
        (
            lambda tree: aw.Search(tree).step(aw.Move.branch("Age", "Class", ["1st"], {"Gender": []})),
            "one level",
        ),
        (lambda _: aw.learn({"age": range(50), "y": [0, 1] * 25}, where={"age": ">1.000.000"}), "1.000.000"),
    ],
)
def test_refusals(learned, call, message):
    with pytest.raises(aw.AldagError, match=message):
        call(learned)


def test_a_model_string_may_be_longer_than_a_file_name(tmp_path):
    first = "a" * 150
    second = "b" * 150
    out = tmp_path / "m.json"
    (tmp_path / "d.csv").write_text(f"{first},{second}\n" + "u,x\nv,y\n" * 20)
    out.touch()
    network = f"[{first}][{second}|{first}]"
    assert main(["learn", str(tmp_path / "d.csv"), "--start", network, "-o", str(out)]) == 0
    assert list(aw.load(out).aldag().edges) == [(first, second)]
