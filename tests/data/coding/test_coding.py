import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw

from ...awkward import AWKWARD, awkward


def test_levels_are_labels(tmp_path):
    tree = aw.StagedTree.saturated(awkward())
    assert tree.levels == {
        "numbers": (2, 0, 1),
        "flags": (False, True),
        "ones": ("1", "1.0"),
        "words": ("(0, 1]", "≥65", "a,b", "None"),
    }
    assert [tree.probability({"numbers": level}) for level in (2, "2", 2.0, np.int8(0))] == [
        0.5,
        0.5,
        0.5,
        0.25,
    ]
    assert tree.probability({"ones": "1.0"}, {"flags": False}) == 0
    tree.save(tmp_path / "m.json")
    assert repr(aw.load(tmp_path / "m.json").levels) == repr(tree.levels)
    awkward().to_csv(tmp_path / "d.csv", index=False)
    assert tree.fit(tmp_path / "d.csv").bic == pytest.approx(tree.bic)
    assert aw.read_table(tmp_path / "d.csv")["words"][:4].tolist() == AWKWARD["words"]


def test_values_that_python_takes_for_equal_stay_apart():
    tree = aw.learn(pd.DataFrame({"x": pd.Series([1, 1.0, True, True], dtype=object)}))
    assert [tree.probability({"x": level}) for level in (1, 1.0, True)] == [0.25, 0.25, 0.5]


@pytest.mark.parametrize(
    "order",
    [
        ["2", "10", "x"],
        ["<5", "5-9", "10-14", ">14"],
        ["-3", "-1.5", "0"],
        ["a2", "A10", "b"],
        ["(-2, 0]", "(0, 9]", "(9, 10]"],
    ],
)
def test_natural_order(order):
    assert list(aw.read_table(pd.DataFrame({"x": order[::-1]}))["x"].cat.categories) == order


def test_unused_categories_go_unless_levels_are_given(titanic):
    data = titanic[titanic.Class != "2nd"]
    assert aw.learn(data).levels["Class"] == ("1st", "3rd", "Crew")
    given = ["Crew", "3rd", "2nd", "1st"]
    assert aw.learn(data, levels={"Class": given}).levels["Class"] == tuple(given)


def test_missing_values():
    data = pd.DataFrame(
        {"a": ["x", None, "missing", "(missing)", "x"], "b": [1, 2, np.nan, 99, 2], "c": list("pqpqp")}
    )
    with pytest.warns(
        aw.DataWarning, match=r"Dropped 3 of 5 rows for missing values in 'b' \(2\) and 'a' \(1\)"
    ):
        tree = aw.learn(data, na_values={"b": [99]})
    assert (tree.n, tree.levels["a"]) == (2, ("x",))
    assert "Dropped 3 of 5" in repr(tree)
    assert aw.learn(data, ["c"]).n == 5
    with pytest.warns(aw.DataWarning, match="99 stands far"):
        kept = aw.learn(data, missing="level")
    assert kept.levels["a"] == ("(missing)", "missing", "x", "((missing))")
    assert kept.log_likelihood(data) == pytest.approx(kept.loglik)
    with pytest.raises(aw.AldagError, match=r'Every row has a missing value.*missing="level"'):
        aw.learn(pd.DataFrame({"a": ["x", None], "b": [None, "y"]}))


def test_numeric_columns_are_cut():
    data = pd.DataFrame({"x": np.arange(100) // 2 * 0.5, "few": np.arange(100) % 11})
    tree = aw.learn(data)
    assert (tree.levels["x"], len(tree.levels["few"])) == (("≤12", ">12"), 11)
    assert tree.notes == ("Cut 'x' at the median: ≤12 and >12.",)
    assert aw.read_table(data, bins=5)["x"].value_counts().tolist() == [20] * 5
    own = aw.learn(data, bins={"x": [1, 20.25], "few": 2})
    assert own.levels == {"x": ("≤1", "(1, 20.25]", ">20.25"), "few": ("≤5", ">5")}
    assert len(aw.learn(data, bins={"x": None}).levels["x"]) == 50
    assert tree.fit(pd.DataFrame({"x": [12, 12.1, 500], "few": 0})).probability(
        {"x": ">12"}
    ) == pytest.approx(2 / 3)
    with pytest.raises(aw.AldagError, match="rising numbers"):
        aw.learn(data, bins={"x": [3, 1]})


@pytest.mark.parametrize("seed", range(10))
def test_a_cut_divides_the_rows_where_its_label_says(seed):
    random = np.random.default_rng(seed)
    values = random.normal(size=101) * 10.0 ** random.integers(-8, 8) + random.choice([0, 1e6])
    column = aw.read_table(pd.DataFrame({"x": values}))["x"]
    low = column.cat.categories[0]
    assert ((column == low) == (values <= float(low[1:]))).all()
    assert ((column == low) == (values <= np.sort(values)[50])).all()


def test_a_column_that_is_mostly_its_maximum_still_gets_two_levels():
    assert aw.learn(pd.DataFrame({"x": [*range(20), *[50] * 80]})).levels["x"] == ("≤19", ">19")


@pytest.mark.parametrize(
    "values",
    [
        range(100),
        [f"remark {i}" for i in range(100)],
        pd.date_range("2020", periods=20).repeat(5),
        [None] * 100,
    ],
)
def test_identifiers_are_left_out_or_refused(values):
    data = pd.DataFrame({"key": values, "a": ["x", "y"] * 50})
    with pytest.warns(aw.DataWarning, match="Left out 'key'"):
        assert aw.learn(data).variables == ("a",)
    with pytest.raises(aw.AldagError, match="'key' cannot be a variable"):
        aw.learn(data, ["a", "key"])


@pytest.mark.parametrize("position", range(5))
@pytest.mark.parametrize(
    "options", [{}, {"method": "hc"}, {"start": "dag"}, {"order": "best", "method": "best"}]
)
def test_constant_columns(titanic, position, options):
    expected = aw.learn(titanic, **options)
    titanic.insert(position, "Ship", "Titanic")
    tree = aw.learn(titanic, **options)
    assert tree.bic == pytest.approx(expected.bic)
    assert not any("Ship" in edge for edge in tree.aldag().edges)
    assert tree.probability({"Ship": "Titanic"}) == pytest.approx(1)


@pytest.mark.parametrize(
    "options", [{}, {"method": "hc"}, {"start": "dag"}, {"order": "best", "method": "best"}]
)
@pytest.mark.parametrize("values", [["x"], ["x", "y", "x"]])
def test_a_single_column(values, options):
    tree = aw.learn(pd.DataFrame({"a": values}), **options)
    assert tree.probability({"a": "x"}) == pytest.approx(values.count("x") / len(values))


def test_count_tables(titanic, learned, tmp_path):
    table = titanic.groupby(list(titanic), observed=False).size().rename("Freq").reset_index()
    halves = pd.concat([table.assign(Freq=table.Freq // 2), table.assign(Freq=table.Freq - table.Freq // 2)])
    tree = aw.learn(halves, weights="Freq")
    assert (tree, tree.n, tree.bic) == (learned, 2201, pytest.approx(learned.bic))
    assert aw.learn(table.assign(Freq=table.Freq / 4), weights="Freq").n == 550.25
    table.to_csv(tmp_path / "t.csv", index=False)
    assert aw.learn(aw.read_table(tmp_path / "t.csv"), weights="Freq").bic == pytest.approx(learned.bic)
    with pytest.warns(aw.DataWarning, match="pass weights='Freq'"):
        aw.learn(table)
    for bad in (-1, np.nan, "many"):
        with pytest.raises(aw.AldagError, match="weights in 'Freq' must be numbers of at least 0, but row 1"):
            aw.learn(table.assign(Freq=[bad, *table.Freq[1:]]), weights="Freq")


def test_spellings():
    data = pd.DataFrame({"a": ["Yes", " yes", "Yes ", "No", "e\u0301", "é"]})
    with pytest.warns(aw.DataWarning, match="'yes' with 'Yes'"):
        assert aw.learn(data).levels["a"] == ("No", "Yes", "é")
    assert len(aw.learn(data, join_case=False).levels["a"]) == 4
    assert aw.learn(pd.DataFrame({"gene": pd.Categorical(["AA", "Aa", "aa"])})).levels["gene"] == (
        "AA",
        "Aa",
        "aa",
    )


def test_the_users_frame_is_left_as_it_was():
    data = pd.DataFrame({"a": [" x", "y", None], 5: [1, 2, 2]})
    before = data.copy()
    assert aw.learn(data, missing="level").variables == ("a", "5")
    pd.testing.assert_frame_equal(data, before)
    assert data.attrs == {}


def test_limits():
    with pytest.raises(aw.TooLargeError, match="300 bins; the limit is 200"):
        aw.learn(pd.DataFrame({"x": np.linspace(0, 1, 1000)}), bins=300)
    with pytest.raises(aw.TooLargeError, match="limit is 200 variables"):
        aw.learn(pd.DataFrame(np.zeros((2, 201))))
    with pytest.raises(aw.AldagError, match="Two columns are called 'a'"):
        aw.learn(pd.DataFrame([[1, 2]], columns=["a", "a"]))


@pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")
@pytest.mark.parametrize(
    ("column", "options"),
    [
        ([*map(str, range(20, 69)), "NA"] * 2, {}),
        ([*map(str, range(20, 69)), ""] * 2, {}),
        (["1", "2", "NA", "2"] * 25, {}),
        (["only in a dropped row", *["x", "y", "x"] * 33], {}),
        ([*range(20, 65), *[-9] * 5] * 2, {"na_values": [-9]}),
        ([1, 2, 2, -9] * 25, {"na_values": {"a": [-9]}, "missing": "level"}),
    ],
)
def test_a_tree_takes_the_data_that_it_was_learned_from(column, options, tmp_path):
    data = pd.DataFrame({"a": column, "b": [None, *["u", "v", "v"] * 33], "c": ["p", "q"] * 50})
    aw.learn(data, **options).save(tmp_path / "m.json")
    tree = aw.load(tmp_path / "m.json")
    assert (tree.fit(data).n, tree.log_likelihood(data)) == (tree.n, pytest.approx(tree.loglik))
    assert len(tree.predict(data, "c")) == 100


def test_a_tree_without_a_level_for_missing_values_gets_none(titanic, learned):
    titanic.loc[0, "Age"] = None
    with pytest.raises(aw.AldagError, match="'Age' has missing values, and this tree has no level"):
        learned.fit(titanic, missing="level")


@pytest.mark.parametrize("values", [range(150), [f"name {i}" for i in range(150)]])
def test_weights_do_not_hide_an_identifier(values):
    data = pd.DataFrame({"id": values, "a": ["x", "y"] * 75, "w": 3})
    with pytest.warns(aw.DataWarning, match="Left out 'id'"):
        assert aw.learn(data, weights="w").variables == ("a",)


def test_a_count_table_of_one_variable_is_no_identifier():
    data = pd.DataFrame({"country": [f"country {i}" for i in range(40)], "w": 30})
    assert len(aw.learn(data, weights="w").levels["country"]) == 40


def test_top_coded_values_stay():
    table = aw.learn(
        pd.DataFrame({"age": ["<18", *map(str, range(18, 90)), *["90+"] * 27] * 2}), bins={"age": [17.99, 89]}
    )
    assert table.n == 200
    assert table.probability({"age": ">89"}) == pytest.approx(0.27)


def test_the_keys_of_a_group_by_are_variables(titanic, learned):
    assert aw.learn(titanic.value_counts().to_frame(), weights="count") == learned


def test_an_arrow_dictionary_keeps_its_order():
    import pyarrow

    values = pyarrow.DictionaryArray.from_arrays([2, 0, 1], ["lo", "mid", "hi"], ordered=True)
    assert aw.learn(pd.DataFrame({"x": pd.arrays.ArrowExtensionArray(values)})).levels["x"] == (
        "lo",
        "mid",
        "hi",
    )
