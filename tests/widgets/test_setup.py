import gc
import weakref

import pandas as pd
import polars
import pytest

import aldag_widgets as aw
from tests.data.coding.test_survey_codes import several_answers
from tests.data.test_surveys import AGREEMENT, survey
from tests.widgets.test_widgets import act, text


@pytest.fixture
def explorer():
    explorer = aw.explore(survey().assign(other=lambda data: data.view[::-1].to_numpy()), missing="level")
    act(explorer.children[0], "setup")
    yield explorer
    explorer.close()


def test_the_forecast_is_what_learn_gets(explorer):
    (setup,) = explorer.children
    data = survey()
    act(setup, "choose", "missing", 0)
    assert f"{len(data.dropna())} of 600 rows will remain" in text(setup)
    assert f"brand ({data.brand.isna().sum()})" in text(setup)
    act(setup, "use", "brand", False)
    rows = len(data.drop(columns="brand").dropna())
    assert f"{rows} of 600 rows will remain" in text(setup)
    act(setup, "learn")
    assert explorer.tree.n == rows


@pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")
def test_the_call_reproduces_every_edit(explorer):
    (setup,) = explorer.children
    for step in [
        ("call", "view", 0, "Disagree"),
        ("shift", "view", 3, -1),
        ("copy", "view"),
        ("keep", "region", 0, False),
        ("search", "se"),
        ("change_all", 5),
        ("search", ""),
        ("column", "sampling_weights", 6),
        ("rename", "view", "opinion"),
    ]:
        act(setup, *step)
    recipe = setup._form.recipe()
    act(setup, "learn")
    tree = explorer.tree
    wanted = (*AGREEMENT[1:3], "Strongly agree", "Agree")
    assert (tree.levels["opinion"], tree.levels["other"]) == (wanted, wanted)
    assert (tree.variables[0], tree.levels["region"]) == ("sex", ("north", "south"))
    assert tree.effective_n < tree.n
    scope = {"data": recipe.source()}
    exec(recipe.call().replace("aw.explore(", "again = aw.learn("), scope)
    assert scope["again"] == tree


def test_bins_for_one_column_leave_the_others_as_they_were():
    explorer = aw.explore({"a": [*range(60)] * 2, "b": [x * 7 % 60 for x in range(120)]}, bins=4)
    act(explorer.children[0], "setup")
    (setup,) = explorer.children
    act(setup, "bins", "a", "3")
    act(setup, "learn")
    assert [len(explorer.tree.levels[name]) for name in "ab"] == [3, 4]
    explorer.close()


def test_growing_for_a_target_keeps_the_limits(titanic):
    explorer = aw.explore(titanic, start="dag", max_parents=1, required=[("Gender", "Age")])
    act(explorer.open_tab("findings"), "target", explorer.tree.variables.index("Survived"))
    act(explorer.open_tab("findings"), "grow")
    graph = explorer.tree.aldag()
    assert (explorer.tree.origin.method, graph.parents("Age")) == ("grow", ("Gender",))
    assert len(graph.parents("Survived")) == 1
    explorer.close()


def test_a_column_is_split_and_put_together_again():
    explorer = aw.explore(several_answers()[0], missing="level")
    assert "several answers in a cell" in text(explorer.children[0])
    act(explorer.children[0], "setup")
    (setup,) = explorer.children
    act(setup, "split", "heard", ";")
    act(setup, "split", "heard", "")
    assert setup._form.names == ["heard", "buy"]
    act(setup, "remedy", "split", {"heard": ";"})
    act(setup, "use", "heard: Print", False)
    act(setup, "learn")
    assert explorer.tree.variables == ("heard: Friends", "heard: Radio", "heard: Web", "buy")
    explorer.close()


def test_missing_codes_of_one_column_are_added_to_those_of_all():
    explorer = aw.explore(
        {"a": [1, 2, 3, 99, 0] * 9, "b": [99, 0, 98, 97, 96] * 9}, na_values=[0], missing="level"
    )
    act(explorer.children[0], "remedy", "na_values", {"a": [99]})
    assert explorer.tree.levels == {"a": (1, 2, 3, "(missing)"), "b": (96, 97, 98, 99, "(missing)")}
    explorer.close()


@pytest.mark.parametrize("rows", [100, 60_000])
@pytest.mark.parametrize("make", [pd.DataFrame, polars.DataFrame])
def test_an_explorer_does_not_keep_the_frame_alive(make, rows):
    frame = make({"a": ["x", "y"] * (rows // 2), "b": [i % 50 for i in range(rows)]})
    explorer = aw.explore(frame)
    alive = weakref.ref(frame)
    del frame
    gc.collect()
    assert alive() is None
    act(explorer.children[0], "setup")
    (setup,) = explorer.children
    act(setup, "bins", "b", "5")
    act(setup, "learn")
    assert (explorer.tree.n, len(explorer.tree.levels["b"])) == (rows, 5)
    explorer.close()


def _setup_of(data, **options):
    explorer = aw.explore(data, **options)
    act(explorer.children[0], "setup")
    (setup,) = explorer.children
    return explorer, setup


def test_reading_the_file_again_keeps_the_ticks(tmp_path, titanic):
    path = tmp_path / "titanic.csv"
    titanic.to_csv(path, index=False)
    explorer, setup = _setup_of(path)
    act(setup, "use", "Gender", False)
    act(setup, "text", "encoding", "latin-1")
    act(setup, "learn")
    assert set(explorer.tree.variables) == {"Class", "Survived", "Age"}
    explorer.close()


def test_a_column_that_is_left_out_takes_its_arcs_with_it(titanic):
    arcs = [("Gender", "Survived"), ("Class", "Age")]
    explorer, setup = _setup_of(
        titanic, method="grow", required=arcs, variables=["Gender", "Survived", "Age"]
    )
    act(setup, "use", "Gender", False)
    act(setup, "learn")
    assert explorer.tree.origin.required == (("Class", "Age"),)
    explorer.close()


def test_keeping_spellings_apart_renews_the_parts_of_a_split_column():
    data = pd.DataFrame({"heard": ["Web;TV", "web", "TV", "Web"] * 20, "sex": ["f", "m"] * 40})
    explorer, setup = _setup_of(data, split={"heard": ";"})
    act(setup, "remedy", "join_case", False)
    assert "heard: web" in text(setup)
    explorer.close()
