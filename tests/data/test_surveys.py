"""What survey data needs: skips, sampling weights, recoding, filters, titles and scales."""

import numpy as np
import pandas as pd
import polars
import pytest
from scipy import stats

import aldag_widgets as aw
from aldag_widgets.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")
AGREEMENT = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]


def survey(n=600):
    random = np.random.default_rng(3)
    smokes = random.choice(["yes", "no"], n)
    return pd.DataFrame(
        {
            "brand": np.where(smokes == "yes", random.choice(["a", "b"], n), None),
            "smokes": smokes,
            "view": random.choice(AGREEMENT, n),
            "region": random.choice(["north", "south", "east"], n),
            "pay": np.where(random.random(n) < 0.3, None, random.choice(["low", "high"], n)),
            "sex": np.where(random.random(n) < 0.02, None, random.choice(["f", "m"], n)),
            "w": random.uniform(500, 5000, n).round(1),
        }
    )


OPTIONS = {
    "missing": "auto",
    "sampling_weights": "w",
    "recode": {"view": {"Strongly agree": "Agree", "Strongly disagree": "Disagree"}},
    "where": {"area": ["north", "south"]},
    "rename": {"region": "area"},
    "titles": {"view": "Is it <b>fair</b>?"},
}


def test_auto_drops_few_rows_and_makes_levels_of_the_other_gaps():
    data = survey().drop(columns="w")
    tree = aw.learn(data, missing="auto", method="grow")
    assert tree.n == data.sex.notna().sum()
    assert (tree.levels["brand"][-1], tree.levels["pay"][-1]) == ("(not asked)", "(missing)")
    assert list(tree.aldag().edges) == [("smokes", "brand")]
    assert (
        repr(tree.check()) == "Check: no edges but the questionnaire’s own, and the data show no dependence."
    )


def test_the_default_names_the_level_that_it_loses():
    with pytest.warns(aw.DataWarning, match="""No row is left with smokes = 'no'. missing="auto" """):
        aw.learn(survey(), columns=["smokes", "brand"])


def test_sampling_weights_count_as_the_effective_size():
    data = survey()[["smokes", "region", "w"]]
    tree = aw.learn(data, sampling_weights="w")
    assert (tree.n, tree.aldag().edges) == (600, {})
    design_effect = 1 + stats.variation(data.w) ** 2
    assert tree.effective_n == pytest.approx(600 / design_effect)
    assert tree.probability({"smokes": "yes"}) == pytest.approx(
        data.w[data.smokes == "yes"].sum() / data.w.sum()
    )
    assert aw.learn(data.assign(w=data.w / 1000), sampling_weights="w").bic == pytest.approx(tree.bic)
    with pytest.warns(aw.DataWarning, match="looks like sampling weights"):
        aw.learn(data, weights="w")


def test_the_effective_size_of_a_small_sample_is_as_worked_by_hand():
    # The weights add up to 10 and their squares to 30, so Kish's effective size is 100 / 30.
    data = pd.DataFrame({"smokes": ["yes", "yes", "no", "no"], "w": [1, 2, 3, 4]})
    assert aw.learn(data, sampling_weights="w").effective_n == pytest.approx(10 / 3)


def test_the_options_hold_on_an_engine_in_a_file_and_for_new_data(tmp_path):
    data = survey()
    tree = aw.learn(data, **OPTIONS)
    assert tree.levels["view"] == ("Disagree", "Neutral", "Agree")
    assert tree.n == (data.sex.notna() & (data.region != "east")).sum()
    assert aw.learn(polars.from_pandas(data), **OPTIONS).bic == pytest.approx(tree.bic)
    tree.save(tmp_path / "tree.json")
    opened = aw.load(tmp_path / "tree.json")
    assert (opened.titles, opened.n, opened.bic) == (OPTIONS["titles"], tree.n, pytest.approx(tree.bic))
    assert "view" in opened.ordered
    assert opened.fit(data).bic == pytest.approx(tree.bic)


def test_the_command_takes_the_options(tmp_path, capsys):
    survey().to_csv(tmp_path / "s.csv", index=False)
    flags = ["--missing", "auto", "--sampling-weights", "w", "--where", "region=north"]
    assert not main(["learn", str(tmp_path / "s.csv"), *flags])
    shown = capsys.readouterr()
    assert "Kept the rows where region is north" in shown.out + shown.err


def test_a_report_gives_the_titles_as_text(tmp_path):
    aw.learn(survey(), **OPTIONS).to_html(tmp_path / "report.html")
    assert "Is it &lt;b&gt;fair&lt;/b&gt;?" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    "scale",
    [
        AGREEMENT,
        ["Never", "Rarely", "Sometimes", "Often", "Always", "Don't know"],
        ["Very dissatisfied", "Somewhat dissatisfied", "Somewhat satisfied", "Very satisfied"],
        ["Under 18", "18-24", "25-64", "65 or older"],
        ["Less than $10,000", "$10,000 to $49,999", "$50,000 or more", "Prefer not to say"],
    ],
)
def test_a_scale_comes_in_its_own_order(scale):
    tree = aw.learn({"a": sorted(scale) * 3})
    assert (list(tree.levels["a"]), "a" in tree.ordered) == (scale, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"where": {"region": "west"}}, "west"), ({"recode": {"view": {"Agre": "x"}}}, "Agre")],
)
def test_a_misspelt_level_is_named(options, cause):
    with pytest.raises(aw.AldagError, match=cause):
        aw.learn(survey(), **options)


def test_value_counts_are_counts(titanic):
    assert aw.learn(titanic.value_counts()) == aw.learn(titanic)


def test_whole_numbers_with_gaps_are_whole_and_keep_their_old_name():
    tree = aw.learn({"a": [1, 2, 2, 2, None]})
    assert list(map(str, tree.levels["a"])) == ["1", "2"]
    assert tree.probability({"a": "1.0"}) == tree.probability({"a": 1}) == 0.25
