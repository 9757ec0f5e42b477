import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw
from aldag_widgets.data.options import Options
from aldag_widgets.data.prepare import load_table


@pytest.fixture(scope="module")
def cluster():
    from distributed import Client, LocalCluster

    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**settings) as local, Client(local) as client:
        yield client


@pytest.fixture(params=["polars", "lazy polars", "arrow", "duckdb", "dask"])
def convert(request):
    import duckdb
    import polars
    import pyarrow

    if request.param == "dask":
        import dask.dataframe

        request.getfixturevalue("cluster")
    with duckdb.connect() as connection:
        yield {
            "polars": polars.from_pandas,
            "lazy polars": lambda frame: polars.from_pandas(frame).lazy(),
            "arrow": pyarrow.Table.from_pandas,
            "duckdb": connection.from_df,
            "dask": lambda frame: dask.dataframe.from_pandas(frame, npartitions=3),
        }[request.param]


def messy(n=12_000):
    random = np.random.default_rng(0)
    group = random.choice(["a b", "≥65", "None"], n)
    return pd.DataFrame(
        {
            "id": np.arange(n),
            "remark": [f"text {i}" for i in range(n)],
            "the group": np.where(random.random(n) < 0.02, None, group),
            "count": random.random(n) < 0.3 + 0.3 * (group == "None"),
            "code": random.choice([10, 2, 99], n),
            "income": np.where(random.random(n) < 0.01, np.nan, random.lognormal(size=n) + (group == "a b")),
            "w": random.integers(0, 4, n),
        }
    )


@pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")
@pytest.mark.parametrize(
    "options",
    [
        {},
        {
            "weights": "w",
            "missing": "level",
            "bins": 3,
            "na_values": [99],
            "columns": ["income", "code", "the group"],
        },
    ],
)
def test_an_engine_gives_the_model_that_pandas_gives(convert, options):
    expected = aw.learn(messy(), **options)
    tree = aw.learn(convert(messy()), **options)
    assert tree == expected
    assert tree.n == expected.n
    assert tree.bic == pytest.approx(expected.bic)
    assert sorted(tree.notes) == sorted(expected.notes)


def test_only_counts_come_back(convert):
    table = load_table(convert(messy()), Options())
    assert table.weights.sum() == 12_000
    groups = set(zip(*(column.codes for column in table.columns.values())))
    # Arrow 15 returns a group twice if a key of it is null.
    assert len(table.weights) / 2 <= len(groups) <= 4 * 2 * 3 * 3 * 4


def test_a_tree_fits_an_engines_frame(convert, titanic, learned):
    assert learned.fit(convert(titanic)).bic == pytest.approx(learned.bic)
    with pytest.raises(aw.AldagError, match="empty"):
        aw.learn(convert(titanic[:0]))


def test_an_enum_keeps_its_order():
    import polars

    frame = polars.DataFrame({"x": ["low", "high"]}, schema={"x": polars.Enum(["low", "mid", "high"])})
    assert aw.learn(frame).levels == {"x": ("low", "high")}


def test_bootstrap_on_a_dask_cluster(cluster, learned):
    import joblib

    with joblib.parallel_config(backend="dask"):
        spread = aw.bootstrap(learned, n=25, n_jobs=-1)
    assert spread.edge_table().equals(aw.bootstrap(learned, n=25).edge_table())


def test_odd_columns():
    import polars

    frame = polars.DataFrame(
        {
            "*": ["x", "y"] * 10,
            "^c0$": polars.Series([0.1, 0.2] * 10, dtype=polars.Float32),
            "c0": [[1]] * 20,
            "id": range(20),
            "w": [3] * 20,
        }
    )
    with pytest.warns(aw.DataWarning, match="Left out '(c0|id)'"):
        assert aw.learn(frame, weights="w").levels == {"*": ("x", "y"), "^c0$": (0.1, 0.2)}
    with pytest.raises(aw.AldagError, match="weights in '\\*' must be numbers"):
        aw.learn(frame, weights="*")


def test_floats_with_nulls_keep_their_type(convert):
    tree = aw.learn(convert(pd.DataFrame({"a": [0.5, 1.5, None, 1.5]})), missing="level")
    assert tree.levels["a"] == (0.5, 1.5, "(missing)")


@pytest.mark.parametrize("rows", [300, 9000])
def test_fine_cuts_are_the_same(convert, rows):
    random = np.random.default_rng(rows)
    frame = pd.DataFrame(
        {
            "skewed": random.lognormal(3, 2, rows),
            "lumpy": random.poisson(1.5, rows) ** 2 * (random.random(rows) < 0.4)
            + random.integers(0, 20, rows) * (random.random(rows) < 0.2),
        }
    )
    options = {"method": "grow", "bins": "auto"}
    assert aw.learn(convert(frame), **options).levels == aw.learn(frame, **options).levels


def survey_rows(random, rows=300):
    frame = pd.DataFrame(
        {
            "age": np.where(random.random(rows) < 0.1, 999, random.integers(18, 90, rows)),
            "score": (random.integers(0, 60, rows) / 10).astype(np.float32),
            "income": np.where(random.random(rows) < 0.05, np.nan, random.lognormal(3, 1, rows)),
            "view": random.choice([1, 2, 3, 4, 5, 99], rows),
            "region": random.choice(["north", "South", "south", "west"], rows),
            "heard": random.choice(["TV", "Web", "TV;Web", "Print;Web", "?", None], rows),
            "tick": random.choice(["Yes", None], rows),
            "w": random.integers(0, 4, rows),
        }
    )
    return frame.astype({"heard": "string", "tick": "string"})


CHOICES = {
    "bins": [3, "auto", {"age": [39, 64], "score": [2.3, 4.3]}, {"*": "auto", "view": 2}],
    "na_values": [[999, 99], {"age": [999], "heard": ["?"]}, {"score": [4.3], "view": [7]}],
    "recode": [
        {"age": {999: None}},
        {"age": {999: "refused"}, "region": {"west": "north"}},
        {"age": {999: 50}, "view": {99: None, 5: 4}},
        {"score": {0.1: "hardly any"}},
    ],
    "where": [
        {"age": "<60"},
        {"region": ["south", "west"]},
        {"tick": "not chosen"},
        {"score": ">1.1", "view": [1, 2]},
    ],
    "split": [{"heard": ";"}],
    "missing": ["level", "auto"],
    "weights": ["w"],
    "sampling_weights": ["w"],
}


def outcome_of_reading(data, options):
    tree = aw.StagedTree.independent_model(data, **options)
    return tree.levels, tree.ordered, tree.n, round(tree.loglik, 6), sorted(tree.notes)


@pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")
def test_all_engines_agree_under_random_options(convert, request):
    for seed in range(4 if "dask" in request.node.name else 25):  # Dask takes seconds for each.
        random = np.random.default_rng(seed)
        frame = survey_rows(random)
        options = {
            name: values[random.integers(len(values))]
            for name, values in CHOICES.items()
            if random.random() < 0.5
        }
        if "weights" in options:
            options.pop("sampling_weights", None)
        assert outcome_of_reading(convert(frame), options) == outcome_of_reading(frame, options), options


@pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")
@pytest.mark.parametrize("new", [None, "refused", 50])
def test_a_column_with_too_many_values_to_hand_over_is_cut_alike(convert, monkeypatch, new):
    monkeypatch.setattr("aldag_widgets.data.reading.profiles.MOST_VALUES", 50)
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"x": np.where(random.random(2000) < 0.1, 9999, random.normal(50, 9, 2000))})
    options = {"recode": {"x": {9999: new}}, "bins": 3}
    assert outcome_of_reading(convert(frame), options) == outcome_of_reading(frame, options)
