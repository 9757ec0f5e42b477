"""Which views the Explorer shows after each kind of click."""

import pytest

import aldag_widgets as aw

from .test_widgets import act, text

NARROW = 430, 490


@pytest.fixture
def explorer(titanic):
    explorer = aw.explore(titanic)
    yield explorer
    explorer.close()


def shown(explorer):
    return explorer._tabs._arrangement.views


def test_a_click_on_the_child_keeps_the_matrix_beside_its_subtree(explorer):
    explorer.exploration.select_edge("Class", "Survived")
    assert shown(explorer) == ("edge", "variable")
    assert "data-chosen" not in explorer.subtree_view._html
    explorer.exploration.select_variable("Survived")
    assert shown(explorer) == ("edge", "variable")
    assert "data-chosen" in explorer.subtree_view._html
    explorer.exploration.select_variable("Gender")
    assert shown(explorer) == ("variable",)


def test_a_vertex_selects_its_cell(explorer):
    explorer.exploration.select_variable("Survived")
    act(explorer.subtree_view, "vertex", {"Class": [2], "Gender": [1]})
    assert explorer.exploration.selected_edge == ("Gender", "Survived")
    assert explorer.exploration.selected_column == {"Class": "3rd"}
    assert explorer.matrix_view._html.count("ag-chosen") == 1


def test_a_step_is_followed_unless_the_user_chose_what_to_look_at(explorer):
    exploration = explorer.exploration
    act(explorer.stepper, "go", 1)
    assert exploration.selected_edge == ("Class", "Age")
    assert exploration.selected_column == {"Gender": "Female", "Survived": "No"}
    exploration.select_edge("Class", "Gender")
    act(explorer.stepper, "forward")
    assert exploration.selected_edge == ("Class", "Gender")
    act(explorer.stepper, "reveal")
    assert exploration.selected_edge == ("Survived", "Age")
    explorer.open_tab("check")
    act(explorer.stepper, "back")
    assert shown(explorer) == ("check",)
    assert "Took back: Joined Age over Survived" in text(explorer.stepper)


def test_a_step_from_python_leaves_the_selection(explorer):
    explorer.exploration.go_to(1)
    assert explorer.exploration.selected_edge == ("Survived", "Age")


def test_in_a_narrow_pane_the_moves_are_a_tab_and_the_preview_has_their_buttons(explorer):
    act(explorer._tabs, "size", *NARROW)
    act(explorer.stepper, "go", 0)
    act(explorer.stepper, "moves")
    assert shown(explorer) == ("moves",)
    act(explorer._tabs.views["moves"], "preview", 0, 1)
    assert shown(explorer) == ("edge",)
    assert "would join" in text(explorer.matrix_view)
    act(explorer.matrix_view, "apply")
    assert explorer.exploration.moves[0].parent == "Survived"
    assert shown(explorer) == ("edge",)


def test_the_share_that_the_user_chooses_holds_for_matrix_and_subtree(explorer):
    explorer.exploration.select_edge("Class", "Survived")
    act(explorer.matrix_view, "event", "Survived", 0)
    for view in (explorer.matrix_view, explorer.subtree_view):
        assert "Survived is No in 66% (58–72)" in view._html  # 118 of the 180 men in first class


def test_the_verdict_too_few_rows_reads_undecided_but_frames_keep_it(explorer):
    explorer.exploration.select_edge("Class", "Age")
    assert "undecided" in text(explorer.matrix_view)
    assert "too few" not in text(explorer).lower()
    assert set(explorer.matrix_view.matrix.statement_table()["verdict"]) == {"too few rows"}
