import copy
import json
from pathlib import Path

import pandas as pd
import pytest

import aldag_widgets as aw
from aldag_widgets.export import formats
from aldag_widgets.fronts.front import inner

from ..data.test_surveys import OPTIONS, survey
from ..figures import figure
from ..hostile import hostile
from ..steered import regrown, steered

VERSION_1 = Path(__file__).parent.parent / "fixtures" / "exploration-v1.json"


@pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")
def test_version_2_opens_whole(titanic):
    saved = aw.load(VERSION_1.with_name("exploration-v2.json"))
    fresh = regrown(titanic)
    assert saved.tree == fresh.tree
    assert saved.position == fresh.position
    assert list(saved.pinned) == ["paper"]
    assert saved.stability.n == 3
    assert saved.tree.origin.caution == 0.8
    assert inner(saved).chosen == ("Survived", (0,), ())

    tree = aw.load(VERSION_1.with_name("tree-v2.json"))
    assert tree.origin.prior == 6
    assert tree.titles == OPTIONS["titles"]
    assert tree.levels["brand"][-1] == "(not asked)"
    assert tree.effective_n < tree.n
    assert tree.fit(survey()).bic == pytest.approx(tree.bic)


@pytest.mark.parametrize(
    "options", [{}, {"method": "hc", "start": "dag", "smoothing": 0.5, "score": 3, "pool_empty": True}]
)
def test_a_tree_comes_back_whole(tmp_path, options):
    tree = aw.learn(hostile(), **options)
    tree.save(tmp_path / "m.json")
    loaded = aw.load(tmp_path / "m.json")
    assert loaded == tree
    assert loaded.origin == tree.origin
    assert repr(loaded) == repr(tree)
    assert loaded.to_svg() == tree.to_svg()


def test_a_tree_without_data(tmp_path):
    tree = figure("everyday_life_hc")[0]
    tree.save(tmp_path / "m.json")
    assert aw.load(tmp_path / "m.json") == tree
    aw.Exploration(tree).save(tmp_path / "e.json")
    assert aw.load(tmp_path / "e.json").tree == tree


@pytest.mark.parametrize("method", ["csbhc", "bhc", "hc"])
def test_an_exploration_resumes(tmp_path, method):
    exploration = steered(hostile(), method=method)
    exploration.save(tmp_path / "a.json")
    loaded = aw.load(tmp_path / "a.json")
    assert loaded.moves == exploration.moves
    assert loaded.position == exploration.position
    assert loaded.pinned == exploration.pinned
    loaded.save(tmp_path / "b.json")
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()
    assert loaded.run() == exploration.run()


def test_a_grown_exploration_resumes(tmp_path):
    exploration = regrown(hostile())
    exploration.save(tmp_path / "a.json")
    loaded = aw.load(tmp_path / "a.json")
    assert [move.kind for move in loaded.moves] == ["branch", "branch", "repair", "restage"]
    assert list(map(str, loaded.moves)) == list(map(str, exploration.moves))
    assert loaded.scores == pytest.approx(exploration.scores)
    loaded.save(tmp_path / "b.json")
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


def test_frequencies_are_saved_and_exported(tmp_path, learned):
    exploration = aw.Exploration(aw.StagedTree.saturated(aw.datasets.titanic()))
    exploration.run()
    stability = exploration.bootstrap(20, seed=3)
    exploration.save(tmp_path / "e.json")
    loaded = aw.load(tmp_path / "e.json")
    pd.testing.assert_frame_equal(loaded.stability.statement_table(), stability.statement_table())
    pd.testing.assert_frame_equal(loaded.stability.edge_table(), stability.edge_table())
    assert "Of 20 resamples, 100% have this edge" in loaded.to_html()
    assert "Arrows are not causes" in loaded.to_html()
    assert "exploration.bootstrap(20, seed=3, relearn_dag=False)" in loaded.to_notebook()
    assert ",frequency," in formats.render("csv", inner(loaded))


def test_a_version_1_note_keeps_its_remedy(tmp_path):
    note = """Dropped 1 of 3 rows for missing values in 'Age' (1). missing="level" keeps them."""
    document = json.loads(VERSION_1.read_text())
    document["data"]["notes"] = [note, "Other."]
    (tmp_path / "m.json").write_text(json.dumps(document))
    tree = aw.load(tmp_path / "m.json").tree
    assert tree.notes == (note, "Other.")
    assert inner(tree).notes[0].remedies == (("missing", "level"),)


def test_a_version_1_file_opens_whole(titanic):
    loaded = aw.load(VERSION_1)
    expected = steered(titanic)
    assert loaded.tree == expected.tree
    assert loaded.moves == expected.moves
    assert loaded.position == expected.position
    assert loaded.tree.n == 2201
    assert loaded.tree.bic == pytest.approx(expected.tree.bic)
    assert loaded.search.forbidden == expected.search.forbidden
    assert loaded.search.focus == "Age"
    assert loaded.selected_edge == ("Survived", "Age")
    assert loaded.selected_column == {"Class": "3rd", "Gender": "Male"}
    assert loaded.given == {"Class": "1st"}
    assert loaded.interventions == {"Gender": "Female"}
    assert loaded.pinned == expected.pinned
    pd.testing.assert_frame_equal(loaded.tree.stage_table("Age"), expected.tree.stage_table("Age"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:900], "damaged"),
        (lambda text: "[]", "not a model saved by"),
        (lambda text: text.replace('"version": 1', '"version": 4'), "version 4, which is newer"),
        (lambda text: text.replace('"counts": [', '"counts": [1'), "do not add up"),
        (lambda text: text.replace('"stages": [', '"stages": [1, ', 1), "stages of 'Class'"),
    ],
)
def test_a_damaged_or_newer_file(tmp_path, change, message):
    (tmp_path / "m.json").write_text(change(VERSION_1.read_text()))
    with pytest.raises(aw.AldagError, match=message):
        aw.load(tmp_path / "m.json")


def entry_paths(node):
    """Yield the keys that lead to each entry of a document. Of a list, the first item stands for all."""
    children = {}
    if isinstance(node, dict):
        children = node
    elif isinstance(node, list) and node:
        children = {0: node[0]}
    for key, child in children.items():
        yield (key,)
        for path in entry_paths(child):
            yield (key, *path)


def with_entry(document, path, value):
    changed = copy.deepcopy(document)
    node = changed
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    return changed


def test_any_damaged_entry_is_refused_or_harmless(tmp_path):
    document = json.loads(VERSION_1.read_text())
    refused = 0
    for path in entry_paths(document):
        for junk in (None, "?", -1):
            damaged = with_entry(document, path, junk)
            (tmp_path / "m.json").write_text(json.dumps(damaged))
            try:
                loaded = aw.load(tmp_path / "m.json")
            except aw.AldagError:
                refused += 1
            else:
                assert "BIC" in repr(loaded)
    assert refused > 200


def test_a_failed_save_keeps_the_old_file(tmp_path, learned, monkeypatch):
    def full(_):
        raise OSError("No space left on device")

    (tmp_path / "m.json").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="No space"):
        learned.save(tmp_path / "m.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("m.json", "old")]
    with pytest.raises(FileNotFoundError, match="no folder"):
        learned.save(tmp_path / "nowhere" / "m.json")
