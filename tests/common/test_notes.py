import pickle

import pandas as pd
import pytest

import aldag_widgets as aw
from aldag_widgets.cli.flags import as_flag
from aldag_widgets.common.notes import Note, Remedy, as_record, from_record
from aldag_widgets.widgets.base.remedies import note_markup


def test_one_remedy_is_an_argument_a_flag_and_a_button():
    with pytest.warns(aw.DataWarning) as caught:
        tree = aw.learn(pd.DataFrame({"{a}": ["x", "y", None], "b": ["u", "v", "v"]}))
    note = caught[0].message.note
    assert note.kind == "dropped rows"
    assert note.columns == ("{a}",)
    assert note.remedies == (("missing", "auto"), ("missing", "level"))
    assert tree.notes == (
        "Dropped 1 of 3 rows for missing values in '{a}' (1). "
        'missing="auto" or missing="level" keeps them.',
    )
    assert note.worded(as_flag).endswith("""(1). --missing "auto" or --missing "level" keeps them.""")
    assert note_markup(note, can_apply=True).endswith(">Keep those rows</button>")
    assert "button" not in note_markup(note, can_apply=False)
    assert from_record(as_record(note)) == note


def test_an_error_is_data_and_survives_a_worker_process():
    with pytest.raises(aw.TooLargeError) as caught:
        aw.learn(aw.datasets.medical_care(), start="saturated", method="bhc")
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.note.kind == "too large"
    assert error.note.remedies == (("start", "dag"),)
    assert str(error) == str(caught.value)
    assert aw.AldagError("plain").note == Note("bad input", "plain")


def test_a_name_in_a_flag_stays_text_in_a_shell():
    assert as_flag(Remedy("weights", "$(n) x")) == "--weights '$(n) x'"


def test_a_frame_keeps_the_notes_that_release_0_1_gave_it(titanic):
    titanic.attrs["aldag_widgets"]["notes"] = [[None, "On all."], ["Age", "On Age."]]
    assert aw.learn(titanic).notes == ("On all.", "On Age.")
    assert aw.learn(titanic, ["Class"]).notes == ("On all.",)
