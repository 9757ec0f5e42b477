import pytest

import aldag_widgets as aw


@pytest.fixture
def exploration(saturated):
    return aw.Exploration(saturated)


def test_the_history_survives_going_back(exploration, saturated, learned):
    assert exploration.tree is saturated
    exploration.run()
    moves = exploration.moves
    exploration.go_to(2)
    assert exploration.position == 2
    assert exploration.moves == moves
    assert exploration.tree.bic == pytest.approx(exploration.scores[2])
    assert exploration.scores[2] == pytest.approx(10517.20, abs=0.005)
    assert exploration.undo() == moves[1]
    exploration.go_to(9)
    assert exploration.tree == learned
    with pytest.raises(aw.AldagError, match="no step 10"):
        exploration.go_to(10)


def test_another_move_replaces_the_history_ahead_and_is_replayed(exploration):
    exploration.run()
    exploration.go_to(1)
    edit = exploration.step(aw.Move.join("Gender", {"Class": "1st"}, {"Class": "2nd"}))
    assert len(exploration.moves) == 2
    exploration.go_to(0)
    exploration.run()
    assert exploration.moves[1] == edit
    assert exploration.tree.bic == pytest.approx(10479.87, abs=0.005)


def test_observers_hear_of_each_change_once(exploration):
    heard = []
    exploration.observe(lambda: heard.append(exploration.position))
    exploration.step()
    exploration.run()
    assert heard == [1, 9]


def test_selection(exploration):
    exploration.select_edge("Survived", "Age")
    exploration.select_column({"Gender": "Male", "Class": "3rd"})
    assert exploration.selected_variable == "Age"
    assert exploration.selected_column == {"Class": "3rd", "Gender": "Male"}
    assert exploration.subtree.variables[-1] == "Age"
    exploration.step(aw.Move.independence("Age", "Gender"))
    assert exploration.selected_column == {"Class": "3rd"}
    with pytest.raises(aw.AldagError, match="no variable 'Fare'"):
        exploration.select_edge("Fare", "Age")
    assert exploration.selected_edge == ("Survived", "Age")
    exploration.select_variable("Class")
    assert exploration.selected_edge is None


def test_a_preview_changes_no_tree(exploration, saturated):
    move = exploration.candidates()[1]
    assert exploration.preview(move).bic == pytest.approx(saturated.bic - move.gain)
    assert exploration.tree == saturated
    assert exploration.previewed == move
    assert exploration.selected_column == move.context
    exploration.step()
    assert exploration.previewed is None


def test_an_impossible_scenario_is_refused(exploration):
    exploration.suppose({"Class": "Crew"})
    with pytest.raises(aw.AldagError, match="probability 0"):
        exploration.suppose({"Class": "Crew", "Age": "Child"})
    assert exploration.given == {"Class": "Crew"}


def test_pins_last_as_long_as_the_data(exploration, titanic):
    name = exploration.pin()
    exploration.restart(aw.learn(titanic, "best"))
    assert list(exploration.pinned) == [name]
    exploration.restart(aw.learn(titanic[::2]))
    assert exploration.pinned == {}


def test_a_learned_tree_goes_on_with_its_own_options(titanic):
    tree = aw.learn(titanic, method="hc", score="aic", start="dag")
    exploration = aw.Exploration(tree)
    assert exploration.search.method == "hc"
    assert exploration.step() is None
    assert exploration.bootstrap(5).relearned_dag
