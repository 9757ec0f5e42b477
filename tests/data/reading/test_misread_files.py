"""Files whose first lines, declarations or size used to mislead the reader."""

import openpyxl
import pandas as pd
import pyreadstat
import pytest

import aldag_widgets as aw
from aldag_widgets.data.reading import delimited, files

ROWS = "M,yes,yes\nF,no,no\nF,yes,no\n" * 20
LABELS = {1: "Agree", 2: "Neutral", 3: "Disagree"}


def written(tmp_path, text):
    path = tmp_path / "table.csv"
    path.write_text(text)
    return path


def test_a_first_respondent_who_refuses_is_a_row(tmp_path):
    path = written(tmp_path, "sex,member,buy\nPrefer not to say,Prefer not to say,I do not know\n" + ROWS)
    assert aw.learn(path).n == 61


def test_a_row_that_is_taken_for_questions_gets_a_warning(tmp_path):
    path = written(
        tmp_path, "sex,member,buy\nThat is my affair,It all depends really,Some day I may\n" + ROWS
    )
    with pytest.warns(aw.DataWarning, match="Took row 2 as the questions"):
        assert aw.learn(path).n == 60


@pytest.mark.parametrize(
    "comment", ["|1x2 holdout part", "# made; by; hand\n# in, a, great, hurry", "Part 1 | holdout"]
)
def test_a_first_line_of_comment_does_not_choose_the_separator(tmp_path, comment):
    with pytest.warns(aw.DataWarning, match="Skipped"):
        tree = aw.learn(written(tmp_path, f"{comment}\n{ROWS}"), header=0)
    assert (len(tree.variables), tree.n) == (3, 60)


def test_a_header_may_begin_with_a_comment_sign(tmp_path):
    assert aw.learn(written(tmp_path, f"# of sex,member,buy\n{ROWS}")).variables[0] == "# of sex"


def test_a_title_of_two_cells_above_a_small_table(tmp_path):
    book = openpyxl.Workbook()
    lines = [("F", "yes", 10), ("F", "no", 40), ("M", "yes", 35), ("M", "no", 15)]
    for line in [("Smoking by sex", None, "March"), ("sex", "smoker", "n"), *lines]:
        book.active.append(line)
    path = tmp_path / "table.xlsx"
    book.save(path)
    with pytest.warns(aw.DataWarning, match="Took row 2"):
        assert aw.learn(path, weights="n").n == 100


def test_an_ordinal_variable_of_spss_is_ordered(tmp_path):
    frame = pd.DataFrame({"edu": [1, 2, 3], "job": [1, 2, 3]})
    labels = {name: {1: "School", 2: "College", 3: "Doctorate"} for name in frame}
    measures = {"edu": "ordinal", "job": "nominal"}
    pyreadstat.write_sav(frame, tmp_path / "a.sav", variable_value_labels=labels, variable_measure=measures)
    assert aw.learn(tmp_path / "a.sav").ordered == ("edu",)


@pytest.fixture(params=["sav", "dta"])
def with_declared_missing(request, tmp_path):
    path = tmp_path / f"survey.{request.param}"
    unsure, refused = (8, 9) if request.param == "sav" else ("a", "b")
    frame = pd.DataFrame({"q": [1, 2, 3, unsure, unsure, refused]})
    labels = {"q": LABELS | {unsure: "Don't know", refused: "Refused"}}
    if request.param == "sav":
        pyreadstat.write_sav(frame, path, variable_value_labels=labels, missing_ranges={"q": [8, 9]})
        return path, 8
    pyreadstat.write_dta(frame, path, variable_value_labels=labels, missing_user_values={"q": ["a", "b"]})
    return path, ".a"


def test_declared_missing_answers_stay_missing_until_they_are_named(with_declared_missing):
    path, code = with_declared_missing
    answers = tuple(LABELS.values())
    assert aw.learn(path, missing="level").levels["q"] == (*answers, "(missing)")
    for name in ("Don't know", code):
        tree = aw.learn(path, missing="level", recode={"q": {name: "Unsure"}})
        assert tree.levels["q"] == (*answers, "Unsure", "(missing)")
        assert tree.fit(path).probability({"q": "Unsure"}) == pytest.approx(2 / 6)
    tree = aw.learn(path, levels={"q": [*answers, "Don't know", "Refused"]})
    assert tree.probability({"q": "Refused"}) == pytest.approx(1 / 6)


def test_labelled_weights_are_read_by_their_codes(tmp_path):
    frame = pd.DataFrame({"q": ["a", "a", "b", "b"], "w": [3, 0, 1, 0]})
    pyreadstat.write_sav(frame, tmp_path / "a.sav", variable_value_labels={"w": {0: "Not in sample"}})
    assert aw.learn(tmp_path / "a.sav", sampling_weights="w").probability({"q": "a"}) == pytest.approx(0.75)


def test_the_header_is_enough_to_refuse_a_wide_file(tmp_path, monkeypatch):
    path = written(tmp_path, ",".join(f"c{i}" for i in range(500)) + "\n" + "a," * 499 + "a\n")
    assert aw.learn(path, columns=["c7"]).n == 1
    monkeypatch.delattr(delimited, "_parse")
    for call in (aw.learn, aw.explore):
        with pytest.raises(aw.TooLargeError, match="500 columns"):
            call(path)


def test_a_file_that_does_not_fit_in_memory_is_refused_clearly(tmp_path, monkeypatch):
    path = written(tmp_path, f"sex,member,buy\n{ROWS}")

    def run_out(*_):
        raise MemoryError

    for module, name, stand_in in [(files, "memory_limit", lambda: 1000), (delimited, "_any_grid", run_out)]:
        with monkeypatch.context() as patch:
            patch.setattr(module, name, stand_in)
            with pytest.raises(aw.TooLargeError, match=r"too large for the memory.*DuckDB"):
                aw.learn(path)
