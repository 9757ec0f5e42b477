"""What can be checked without a browser. tests/browser does the clicking."""

import html
import json
import pkgutil
import random
import re
import threading

import numpy as np
import pandas as pd
import pytest
from ipywidgets.widgets import widget as registry

import aldag_widgets as aw
from aldag_widgets.fronts.front import inner
from aldag_widgets.widgets.base.panel import Panel
from aldag_widgets.widgets.views.tabs import TABS

from ..awkward import awkward
from ..figures import figure
from ..hostile import hostile
from ..surveys import coins, scores_by_schooling

VIEWS = [getattr(aw, name) for name in aw.__all__ if re.search("View|Stepper|Editor|Explorer", name)]


@pytest.fixture(autouse=True)
def nothing_left_open():
    before = set(registry._instances)
    yield
    assert [type(registry._instances[key]) for key in set(registry._instances) - before] == []


def act(panel, *action):
    panel._receive(panel, {"act": list(action)}, [])
    for thread in threading.enumerate():
        if thread.name == "aldag-widgets":
            thread.join()


def panels(widget):
    if isinstance(widget, Panel):
        return [widget]
    return [panel for child in getattr(widget, "children", ()) for panel in panels(child)]


def text(widget):
    markup = "".join(panel._html + panel._status for panel in panels(widget))
    return html.unescape(re.sub("<[^>]*>", "", markup))


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("fitted", [True, False])
def test_each_view_works_alone(view, fitted, learned):
    tree = learned if fitted else figure("everyday_life_hc")[0]
    widget = view(tree)
    assert widget.tree is tree
    assert "went wrong" not in text(widget)
    bundle = widget._repr_mimebundle_()
    assert "<svg" in (bundle[0] if isinstance(bundle, tuple) else bundle)["image/svg+xml"]
    widget.close()


def test_views_of_one_exploration_are_linked(saturated):
    exploration = aw.Exploration(saturated)
    matrix = aw.StagingMatrixView(exploration)
    subtree = aw.SubtreeView(exploration)
    exploration.select_edge("Class", "Age")
    exploration.step()
    sentence = "Age does not depend on Class when Gender is Female and Survived is No. Those 126 rows"
    assert sentence in text(matrix)
    exploration.select_variable("Gender")
    assert subtree.subtree.variables == ("Class", "Gender")
    matrix.close()
    subtree.close()
    assert inner(exploration).changes.observers == []


def test_explore_takes_data_options_or_a_tree(titanic, saturated, learned):
    explorers = [
        aw.explore(titanic),
        aw.explore(titanic, run=False),
        aw.explore(saturated),
        aw.explore(saturated, run=True),
    ]
    assert [explorer.tree for explorer in explorers] == [learned, saturated, saturated, learned]
    assert "Titanic · 2,201 rows · BIC 10,484.1" in text(explorers[0])
    assert "BIC 57.5 better than the start" in explorers[0].children[0]._html
    for explorer in explorers:
        explorer.close()
    with pytest.raises(aw.AldagError, match="order= applies when learning"):
        aw.explore(learned, order="best")
    with pytest.raises(aw.AldagError, match=r"aw\.explore"):
        aw.Explorer(titanic)


def test_a_thousand_steps_create_no_widgets(titanic):
    explorer = aw.explore(titanic, method="hc", start="independent", run=False)
    before = set(registry._instances)
    for step in range(1000):
        if step % 10 < 5:
            explorer.exploration.step()
        else:
            explorer.exploration.undo()
    assert set(registry._instances) == before
    explorer.close()


def test_thousands_of_columns_are_paged_and_counted():
    data = pd.DataFrame(np.random.default_rng(0).integers(4, size=(3000, 7))).add_prefix("x")
    explorer = aw.explore(data, start="saturated", run=False)
    explorer.exploration.select_edge("x5", "x6")
    explorer.exploration.select_column({f"x{i}": 3 for i in range(5)})
    assert " of 1,024" in text(explorer.matrix_view)
    assert " of 4,096 contexts shown" in text(explorer.subtree_view)
    assert explorer.subtree_view._html.count("ag-marked") == 4
    assert sum(len(panel._html) for panel in panels(explorer)) < 120_000
    explorer.close()


def test_many_levels_and_long_names_stay_apart():
    names = [f"Not referred and {word} at home or treated" for word in "abcdefghijklmno"]
    tree = aw.StagedTree.saturated(pd.DataFrame({"a": names * 4, "b": names[::-1] * 4}))
    view = aw.SubtreeView(tree)
    assert len(set(re.findall(r">(Not referred[^<:]*)</text>", view._html))) == 15
    view.close()


def test_the_views_own_settings(learned):
    explorer = aw.Explorer(learned)
    assert explorer.graph.configure(labels=["context"])["labels"] == ["context"]
    assert "4 of 6 edges hidden" in text(explorer.graph)
    explorer.exploration.suppose({"Class": "1st"})
    assert explorer.open_tab("what_if").distributions["Survived"]["Yes"] == pytest.approx(203 / 325)
    view = explorer.open_tab("independence")
    assert view.ask("Age", "Gender", context={"Class": "3rd"}) == view.answer
    assert "Yes, although the graph does not show it" in text(view)
    explorer.close()


def test_an_error_shows_in_the_widget_and_the_model_stays(titanic, learned):
    explorer = aw.explore(titanic)
    act(explorer.children[0], "setup")
    (setup,) = explorer.children
    act(setup, "bins", "Class", "3")
    act(setup, "learn")
    assert "'Class' cannot be cut into bins" in text(setup)
    assert explorer.tree == learned
    explorer.close()


def test_dropped_rows_can_be_kept_with_one_click(titanic):
    titanic.loc[:99, "Age"] = None
    explorer = aw.explore(titanic)
    assert "Dropped 100 of 2,201 rows" in text(explorer)
    act(explorer.children[0], "remedy", "missing", "level")
    assert explorer.tree.n == 2201
    explorer.close()


def test_the_set_up_panel_reads_a_file_once_and_offers_an_errors_remedy(tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text(
        "pay;b\n" + "".join(f"1,{200 + i};{'xy'[i % 2]}\n" for i in range(40)) * 2
    )
    calls = []

    def record_calls(path):
        function = pkgutil.resolve_name(path)

        def recorded(*arguments, **keywords):
            calls.append(function.__name__)
            return function(*arguments, **keywords)

        monkeypatch.setattr(path, recorded)

    record_calls("aldag_widgets.widgets.setup.recipe.read_file")
    record_calls("aldag_widgets.widgets.setup.summaries.code_column")
    explorer = aw.explore()
    (setup,) = explorer.children
    setup._receive(setup, {"act": ["upload", "t.csv", True, True]}, [(tmp_path / "t.csv").read_bytes()])
    act(setup, "code", True)
    act(setup, "text", "decimal", "")
    assert "The decimal mark is a comma" in text(setup)
    calls.clear()
    act(setup, "remedy", "decimal", ",")
    act(setup, "bins", "pay", "3")
    act(setup, "learn")
    assert calls == ["read_file", "code_column", "code_column", "code_column"]
    assert explorer.tree.levels["pay"] == ("≤1.213", "(1.213, 1.226]", ">1.226")
    explorer.close()


def test_the_explorer_opens_on_a_statement_that_holds_and_concerns_somebody(titanic):
    explorer = aw.explore(titanic)
    assert "Age does not depend on Survived when Class is 3rd" in text(explorer.matrix_view)
    assert "It holds" in text(explorer.matrix_view)
    explorer.close()
    for data, options in ((coins(), {}), (scores_by_schooling(), {"weights": "n", "score": 20})):
        explorer = aw.explore(data, **options)
        assert explorer.exploration.selected_edge is None
        assert "None of its statements passes the check" in text(explorer.matrix_view)
        explorer.close()


def test_what_if_and_independence_give_the_datas_answer_too(titanic):
    explorer = aw.Explorer(aw.StagedTree.independent_model(titanic))
    explorer.exploration.suppose({"Class": "1st"})
    shown = text(explorer.open_tab("what_if"))
    assert "the 325 rows with these levels" in shown
    assert "Yes32%62%" in shown
    view = explorer.open_tab("independence")
    view.ask("Survived", "Gender")
    assert "No: “Survived is Yes” rises from 21% to 73% as Gender goes from Male to Female" in text(view)
    assert "That is the model’s assumption, against the data" in text(view)
    explorer.close()


CONTROL = re.compile(
    r"""
    <(\w+)                               # the tag
    ([^>]*data-(?:act|change)=[^>]*)>    # its attributes, of which one is an action
    (?=((?:<opt.*?)</select>)?)          # the options, if it is a list
    """,
    re.VERBOSE,
)


def entered(attributes, pick):
    """Return a value that a user could give to an input."""
    kind = re.search(r'type="(\w+)"', attributes)[1]
    values = {
        "checkbox": "checked" not in attributes,
        "number": pick([0, 3, 99, None]),
        "text": pick(["", "2"]),
    }
    return values[kind]


def offered(panel, pick):
    """Return every action in a panel's markup, as the browser would send it."""
    actions = []
    for tag, attributes, options in CONTROL.findall(panel._html):
        written = re.search('data-(?:act|change)="([^"]*)"', attributes)[1]
        action = json.loads(html.unescape(written))
        if tag == "select":
            values = re.findall(r'<option value="(-?\d+)"', options)
            action.append(int(pick(values)))
        elif tag == "input":
            action.append(entered(attributes, pick))
        if " disabled" not in attributes and action[0] not in ("download", "run", "bundled"):
            actions.append(action)
    return actions


def in_sight(explorer):
    return [panel for panel in panels(explorer) if panel._in_sight()]


@pytest.mark.parametrize("seed", range(10))
def test_random_clicks_break_nothing_and_leave_no_view_behind(seed, tmp_path):
    pick = random.Random(seed).choice
    data = [hostile(), awkward(), aw.datasets.health_insurance().assign(Same="x")][seed % 3]
    method = ["csbhc", "bhc", "hc", "best", "grow"][seed % 5]
    explorer = aw.explore(data, method=method, pool_empty=seed in (6, 7))
    explorer.open_tab(pick(list(TABS)))
    for _ in range(250):
        panel = pick([panel for panel in in_sight(explorer) if offered(panel, pick)])
        action = pick(offered(panel, pick))
        act(panel, *action)
        assert "went wrong" not in text(explorer), action
        assert not any("<img" in panel._html for panel in panels(explorer))
        assert [type(panel) for panel in in_sight(explorer) if panel._html != panel._markup()] == [], action
    explorer.exploration.save(tmp_path / "e.json")
    assert aw.load(tmp_path / "e.json").tree == explorer.tree
    explorer.close()


def test_no_tab_opens_empty(learned):
    explorer = aw.Explorer(learned)
    assert "Class → Gender" in text(explorer.open_tab("stability"))
    assert "From “Start” to the current model" in text(explorer.open_tab("compare"))
    explorer.close()
    view = aw.IndependenceView(aw.StagedTree.independent_model(aw.datasets.titanic()))
    assert "Is Age independent of Class?" in text(view)
    view._on_suggested("Age", "Class")
    assert (view.answer.holds, view.answer.data.verdict) == (True, "contradicted")
    view.close()


def test_a_graph_that_gets_crowded_shows_fewer_variables():
    explorer = aw.explore(aw.datasets.medical_care())
    controls = explorer.graph.children[0]
    assert "of 15 variables" not in text(controls)
    explorer.exploration.repair()
    assert "of 15 variables" in text(controls)
    act(controls, "widen", 15)
    assert "of 15 variables" not in text(controls)
    explorer.close()


def test_the_sentence_under_a_matrix_rounds_breaks_as_the_headings_do():
    random = np.random.default_rng(0)
    data = pd.DataFrame({"group": random.choice(["a", "b"], 2000), "ratio": random.random(2000)})
    data["ill"] = np.where(random.random(2000) < data.ratio, "yes", "no")
    search = aw.Search(aw.StagedTree.saturated(data, bins={"ratio": [0.512345]}))
    search.step(aw.Move.independence("ill", "ratio", {"group": "a"}))
    view = aw.StagingMatrixView(search.tree)
    view.exploration.select_edge("ratio", "ill")
    assert "as ratio goes from ≤0.512 to >0.512 (" in text(view)
    view.close()
