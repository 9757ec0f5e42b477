"""Answers as surveys code them: missing codes, scales, tick boxes, lists, postal codes and persons."""

import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw
from tests.surveys import findings_on, members

AGES = list(range(18, 81)) * 4
SCALE = [1, 2, 3, 4, 5] * 20
CHANNELS = ["Friends", "Print", "Radio", "Web"]


def levels_of(values, **options):
    tree = aw.learn({"x": list(values)}, **options)
    return tree.levels["x"], "x" in tree.ordered


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (SCALE + [98, 99] * 9, [98, 99]),
        (SCALE + [8, 9] * 4, [8, 9]),
        ([*SCALE, 99], [99]),
        (SCALE + [-1] * 9, [-1]),
        (SCALE + [-9, 77] * 5, [-9, 77]),
        (AGES + [-9] * 12, [-9]),
        (AGES + [997, 999] * 3, [997, 999]),
        (AGES + [99] * 30, [99]),
        ([*range(1000, 90_000, 700), *[-999_999_999] * 2], [-999_999_999]),
    ],
)
def test_codes_far_from_the_rest_get_a_warning_and_a_remedy(values, codes):
    with pytest.warns(aw.DataWarning, match="na_values") as caught:
        aw.learn({"x": values})
    assert caught[0].message.note.remedies == (("na_values", {"x": codes}),)


@pytest.mark.parametrize(
    "values",
    [
        list(range(18, 100)) * 3,
        [*AGES, 99],
        [*range(18, 91)] * 4 + [99] * 6,
        [-2, -1, 0, 1, 2] * 20,
        [-1, 1] * 20,
        [4, 6, 8] * 20,
        [0] * 50 + [1] * 30 + [2] * 12 + [3] * 4 + [4, 5, 8],
        list(range(-9, 30)) * 3,
    ],
)
def test_real_values_get_no_warning(values):
    assert all("far from" not in note for note in aw.learn({"x": values}).notes)


def test_columns_with_the_same_codes_share_a_warning():
    with pytest.warns(aw.DataWarning, match="In 'a' and 'b', 99") as caught:
        aw.learn({"a": [*SCALE, 99], "b": [99, *SCALE]})
    assert len(caught) == 1


@pytest.mark.parametrize(
    "bands",
    [
        ["Under $25k", "$25-50k", "$50-100k", "Over $100k"],
        ["$500-1k", "$1k-2k", "$2k to $1m", "Over $1m"],
        ["Less than 30 minutes", "30-60 minutes", "1-2 hours", "More than 2 hours"],
        ["Less than an hour", "1 to 5 hours", "1-2 days", "A week or more"],
        ["Under 6 months", "6 months to 1 year", "1-5 years", "5+ years"],
        ["Under 500 g", "500 g - 1 kg", "1-2 kg"],
        ["Never", "1-2 times a year", "1-3 times a month", "Once a week", "2-6 times a week"],
        ["None", "1 child", "2-3 children", "4 or more children"],
        ["1 - Poor", "2", "3", "4", "5 - Great"],
        ["1 = Very dissatisfied", "2 = Dissatisfied", "3 = Satisfied", "9 = Refused"],
        ["1. < HS Grad", "2. HS Grad", "3. Some College"],
        ["0 Not at all", "1", "2", "3 Completely"],
        ["0:05:10", "0:12:31", "1:02:00"],
    ],
    ids=lambda bands: bands[0],
)
def test_bands_and_numbered_answers_stand_in_their_true_order(bands):
    assert levels_of(sorted(bands) * 3) == (tuple(bands), True)


@pytest.mark.parametrize(
    "bands",
    [
        ["Under 5 miles", "5-10 minutes", "Over 10 minutes"],
        ["Under $5", "€5-10", "Over $10"],
        ["1-2 cups", "1-3 pots", "4+ cups"],
    ],
    ids=lambda bands: bands[0],
)
def test_bands_whose_units_cannot_be_compared_have_no_order(bands):
    assert not levels_of(bands * 3)[1]


@pytest.mark.parametrize(
    "words",
    [
        ["1 - Poor", "2", "3", "4", "5 - Great"],
        ["Sehr schlecht", "Schlecht", "Teils/teils", "Gut", "Sehr gut"],
    ],
    ids=["numbered", "German"],
)
def test_a_scale_is_not_explained_by_its_midpoint(words):
    frame, opinion = members()
    findings, _ = findings_on(frame.assign(rating=np.array(words)[opinion - 1]), "rating")
    assert list(findings.drivers.variable) == ["member"]


def test_the_commonest_level_stays_the_outcome_where_nothing_goes_with_any():
    frame, _ = members()
    colour = np.random.default_rng(1).choice(["red", "green", "blue"], len(frame), p=[0.5, 0.3, 0.2])
    findings, _ = findings_on(frame.assign(colour=colour), "colour")
    assert findings.share == pytest.approx(np.mean(colour == "red"))


@pytest.mark.parametrize(("tick", "blank"), [("Web", None), ("Web", ""), (1, np.nan)])
@pytest.mark.parametrize("least", [2, 4])
def test_a_column_with_one_value_and_blanks_is_a_tick_box(tick, blank, least):
    frame, opinion = members()
    frame["heard"] = [tick if value >= least else blank for value in opinion]
    findings, _ = findings_on(frame, "heard")
    assert findings.share == pytest.approx(np.mean(opinion >= least))
    tree = aw.learn(frame, target="member")
    assert (tree.n, tree.levels["heard"]) == (400, (tick, "not chosen"))
    unticked = frame[opinion < least]
    assert tree.fit(unticked).n == len(unticked)
    expected = tree.probability({"member": "yes"}, {"heard": "not chosen"})
    assert tree.predict_proba(unticked[["heard"]], "member")["yes"].tolist() == pytest.approx(
        [expected] * len(unticked)
    )


def several_answers(separator=";"):
    random = np.random.default_rng(0)
    ticks = random.random((400, 4)) < 0.35
    heard = [separator.join(np.array(CHANNELS)[row]) or None for row in ticks]
    buys = random.random(400) < np.where(ticks[:, 3], 0.6, 0.15)
    return pd.DataFrame({"heard": heard, "buy": np.where(buys, "yes", "no")}), ticks


@pytest.mark.parametrize("separator", [";", ", ", "|"])
def test_lists_of_answers_get_a_warning_whose_remedy_splits_them(separator):
    frame, ticks = several_answers(separator)
    with pytest.warns(aw.DataWarning, match="split=") as caught:
        aw.read_table(frame)
    table = aw.read_table(frame, **dict(caught[0].message.note.remedies))
    assert list(table) == [*(f"heard: {channel}" for channel in CHANNELS), "buy"]
    assert ((table.iloc[:, :4] == "yes") == ticks).all(axis=None)


def test_a_split_is_saved_with_the_model(tmp_path):
    frame, ticks = several_answers()
    aw.learn(frame, split={"heard": ";"}, method="grow", target="buy").save(tmp_path / "m.json")
    tree = aw.load(tmp_path / "m.json")
    assert tree.aldag().parents("buy") == ("heard: Web",)
    shares = tree.predict_proba(pd.DataFrame({"heard": ["radio;WEB", "Print", None, "Cinema"]}), "buy")["yes"]
    with_web, without = (np.mean(frame.buy[rows] == "yes") for rows in (ticks[:, 3], ~ticks[:, 3]))
    assert shares.tolist() == pytest.approx([with_web, without, without, without])
    assert tree.fit(frame[~ticks[:, 0]]).n == (~ticks[:, 0]).sum()
    assert tree.fit(tree.sample(50, seed=0)).n == 50


def test_other_options_name_the_parts_of_a_split_or_the_whole():
    frame, ticks = several_answers()
    tree = aw.learn(frame, split={"heard": ";"}, columns=["heard"], where={"heard: Web": "yes"})
    assert (len(tree.variables), tree.n) == (4, ticks[:, 3].sum())
    with pytest.raises(aw.AldagError, match=r"no column 'herd'\. Did you mean 'heard'"):
        aw.learn(frame, split={"herd": ";"})
    with pytest.raises(aw.AldagError, match="separator for 'heard'"):
        aw.learn(frame, split={"heard": ""})


def test_codes_with_leading_zeros_are_labels_without_an_order():
    codes = ["00501", "02134", *map(str, range(10_000, 90_000, 5000))]
    assert levels_of(codes * 5) == (tuple(codes), False)
    assert len(levels_of(codes * 5, bins={"x": 2})[0]) == 2


@pytest.mark.parametrize("name", ["id", "Subject", "person_id", "RespondentID"])
@pytest.mark.parametrize("prefix", [0, "P"])
def test_persons_over_repeated_rows_are_left_out_and_the_text_says_why(name, prefix):
    frame, opinion = members()
    numbers = np.arange(400) // 4
    frame[name] = [f"{prefix}{number}" for number in numbers] if prefix else numbers
    findings, notes = findings_on(frame.assign(opinion=opinion), "opinion")
    assert any(note.startswith(f"Left out {name!r}: it numbers 100 persons") for note in notes)
    assert "The rows are not independent" in findings.text
    with pytest.warns(aw.DataWarning, match="Kept .* as asked"):
        assert name in aw.learn(frame, columns=[name, "sex"]).variables


def test_an_index_of_something_is_an_amount():
    values = np.random.default_rng(0).integers(18, 60, 40)
    assert len(aw.learn({"Body mass index": values}).levels["Body mass index"]) == 2


def test_a_target_that_cannot_be_used_gets_the_reason():
    with pytest.raises(aw.AldagError, match="'id' cannot be the target: it looks like an identifier"):
        aw.explain({"id": range(40), "x": ["a", "b"] * 20}, "id")


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]"])
def test_single_precision_numbers_read_as_they_were_typed(dtype):
    few = pd.Series([4.3, 5.1], dtype=dtype)
    assert aw.learn({"x": few}).levels["x"] == (4.3, 5.1)
    assert aw.learn({"x": few.astype("category")}).levels["x"] == (4.3, 5.1)
    many = pd.Series(np.repeat(np.arange(37, 51) / 10, 10), dtype=dtype)
    assert aw.learn({"x": many}).levels["x"] == ("≤4.3", ">4.3")


@pytest.mark.parametrize("as_text", [True, False])
def test_durations_are_amounts_in_minutes(as_text):
    seconds = np.arange(1, 140) * 30
    times = [f"{s // 3600}:{s // 60 % 60:02}:{s % 60:02}" for s in seconds]
    frame = pd.DataFrame({"took": times if as_text else pd.to_timedelta(seconds, "s")})
    tree = aw.learn(frame)
    assert tree.levels["took"] == ("≤35", ">35")
    assert tree.fit(frame[:3]).probability({"took": "≤35"}) == 1


@pytest.mark.parametrize("bins", [2, {"age": [49]}])
def test_a_recoded_number_stands_apart_from_the_cut(bins):
    frame = pd.DataFrame({"age": AGES + [999] * 8})
    tree = aw.learn(frame, recode={"age": {999: "refused"}}, bins=bins)
    assert tree.levels["age"] == ("≤49", ">49", "refused")
    assert tree.fit(frame[-10:]).probability({"age": "refused"}) == pytest.approx(0.8)
    top_coded = aw.learn(frame, recode={"age": {999: 18}}, bins={"age": [49]})
    assert top_coded.probability({"age": "≤49"}) == pytest.approx((32 * 4 + 8) / len(frame))


def test_what_only_resembles_a_code_is_left_alone():
    assert not levels_of(["1. White", "2. Black", "3. Asian", "4. Other"] * 3)[1]
    assert levels_of([0, None] * 20, missing="level")[0] == (0, "(missing)")
    heights = [f"{60 + step / 2}" for step in range(20)] * 3
    assert len(aw.learn({"person": heights}).levels["person"]) == 2
