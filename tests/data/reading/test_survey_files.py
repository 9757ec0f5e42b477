"""Files as survey services and statistics programs write them."""

import bz2
import gzip

import openpyxl
import pandas as pd
import pyarrow
import pyreadstat
import pytest

import aldag_widgets as aw

pytestmark = pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")
BODY = "f,yes\nm,no\nf,no\nm,yes\n" * 10
PLAIN = {"sex": ("f", "m"), "smokes": ("no", "yes")}


@pytest.fixture
def learn(tmp_path):
    def from_text(content, name="t.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return aw.learn(tmp_path / name, **options)

    return from_text


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.txt", "sex smokes\n" + BODY.replace(",", " ")),
        (
            "r.txt",
            '"sex" "smokes"\n'
            + "".join(f'"{i}" "{"fm"[i % 2]}" "{["no", "yes"][i // 20]}"\n' for i in range(40)),
        ),
        (
            "labels.csv",
            ",sex,smokes\n" + "".join(f"{3 * i + i % 2},{x}\n" for i, x in enumerate(BODY.split())),
        ),
        ("t.csv.gz", gzip.compress(f"sex,smokes\n{BODY}".encode(), mtime=0)),
        ("t.csv.bz2", bz2.compress(f"sex,smokes\n{BODY}".encode())),
        ("t.arff", f"@relation r\n@attribute sex {{f,m}}\n@attribute smokes {{no,yes}}\n@data\n{BODY}"),
        ("long.csv", "sex,smokes,remark\nf,yes," + "x" * 140_000 + "\n" + BODY[6:].replace("\n", ",\n")),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_it_reads_like_the_plain_file(learn, name, content):
    tree = learn(content, name, missing="auto")
    assert (tree.n, {name: tree.levels[name] for name in tree.variables[:2]}) == (40, PLAIN)


def test_a_blank_last_name_moves_no_column(learn):
    tree = learn("sex,smokes,\n" + BODY.replace("\n", ",x\n"), columns=["sex", "smokes"])
    assert dict(tree.levels) == PLAIN


def test_question_rows_become_titles_and_can_be_names(learn):
    text = (
        'Q1,Q2\nWhat is your sex?,Do you smoke?\n"{""ImportId"":""QID1""}","{""ImportId"":""QID2""}"\n' + BODY
    )
    tree = learn(text)
    assert (tree.n, tree.titles) == (40, {"Q1": "What is your sex?", "Q2": "Do you smoke?"})
    assert learn(text, rename="titles").variables == ("What is your sex?", "Do you smoke?")


def test_a_second_heading_row_completes_the_names(learn):
    tree = learn("Sex,Which pets?,\nResponse,Cat,Dog\n" + "f,Cat,\nm,,Dog\nf,Cat,Dog\nm,,\n" * 10)
    assert tree.n == 40
    assert [name[-3:] for name in tree.variables] == ["Sex", "Cat", "Dog"]


def test_lists_of_codes_stay_as_typed(learn):
    tree = learn("a,b\n" + '2 3,"5,6"\n1,5\n1 2,"1,2,3"\n' * 5)
    assert (set(tree.levels["a"]), set(tree.levels["b"])) == ({"1", "1 2", "2 3"}, {"5", "5,6", "1,2,3"})


def test_among_numbers_a_dot_is_missing_and_a_refusal_is_a_level(learn):
    lines = [f"{20 + i % 30},{i % 3}" for i in range(60)] + ["Prefer not to say,1"] * 9 + ["30,."]
    tree = learn("age,children\n" + "\n".join(lines))
    assert (tree.n, tree.levels["children"]) == (69, ("0", "1", "2"))
    assert tree.levels["age"] == ("≤34", ">34", "Prefer not to say")


def test_an_optional_comment_costs_no_rows(learn):
    lines = [f"{line}," for line in BODY.split()]
    for row in range(4):
        lines[row] += f"I would like to add point {row}"
    tree = learn("sex,smokes,Any comments?\n" + "\n".join(lines))
    assert (tree.n, dict(tree.levels)) == (40, PLAIN)


def test_counts_are_not_taken_for_levels_in_silence(learn):
    assert "cross-table" in learn("region,yes,no\nnorth,30,12\nsouth,25,40\neast,17,9\n").notes[-1]
    cells = "f,yes,10\nf,no,20\nm,yes,30\nm,no,40\n"
    assert "weights='cases'" in learn("sex,smokes,cases\n" + cells).notes[-1]
    assert learn(f"sex,smokes,n\n{cells}f,Total,30\nm,Total,70\n", weights="n").n == 100


def test_merged_cells_are_filled(tmp_path):
    counts = pd.DataFrame({"sex": list("ffmm"), "smokes": ["no", "yes"] * 2, "count": [10, 20, 30, 40]})
    counts.set_index(["sex", "smokes"]).to_excel(tmp_path / "t.xlsx")
    assert aw.learn(tmp_path / "t.xlsx", weights="count").n == 100


def test_formulas_without_values_are_named(tmp_path):
    book = openpyxl.Workbook()
    for line in [("a", "b"), *(("xy"[i % 2], f"=UPPER(A{i})") for i in range(2, 12))]:
        book.active.append(line)
    book.save(tmp_path / "t.xlsx")
    assert "formula" in " ".join(aw.learn(tmp_path / "t.xlsx").notes)


@pytest.mark.parametrize("suffix", ["dta", "sav"])
def test_labelled_codes(tmp_path, suffix):
    frame = pd.DataFrame(
        {"view": [1, 2, 8, 9] * 10, "age": [*range(20, 38)] * 2 + [999] * 4, "lr": [*range(10)] * 4}
    )
    labels = {"view": {1: "Yes", 2: "No", 8: "Unsure", 9: "Refused"}, "age": {999: "Not stated"}}
    path = tmp_path / f"t.{suffix}"
    getattr(pyreadstat, f"write_{suffix}")(
        frame,
        str(path),
        column_labels={"view": "Is it fair?"},
        variable_value_labels=labels | {"lr": {0: "Left", 9: "Right"}},
    )
    tree = aw.learn(path, bins={"lr": [3, 6]})
    assert (tree.levels["age"][-1], tree.levels["lr"]) == ("Not stated", ("≤3", "(3, 6]", ">6"))
    assert tree.titles == {"view": "Is it fair?"}
    assert aw.learn(path, na_values={"view": [8, "Refused"]}).n == 20
    assert "Nothing in 'view' is 77" in " ".join(aw.learn(path, na_values={"view": [77]}).notes)


def test_a_single_precision_level_is_short(tmp_path):
    pd.DataFrame({"a": [0.1, 0.2] * 3}, dtype="float32").to_stata(tmp_path / "t.dta", write_index=False)
    assert list(map(str, aw.learn(tmp_path / "t.dta").levels["a"])) == ["0.1", "0.2"]


def test_turkish_text(learn):
    text = "şehir,görüş\n" + "İstanbul,katılıyorum\nMuğla,kararsızım\nEskişehir,katılmıyorum\n" * 5
    assert "Muğla" in learn(text.encode("cp1254")).levels["şehir"]


@pytest.mark.parametrize(("name", "cause"), [("t.rda", ".rda files"), ("t.csv", "not a text file")])
def test_bytes_that_are_no_text_give_no_model(learn, name, cause):
    with pytest.raises(aw.AldagError, match=cause):
        learn(bytes(range(256)) * 20, name)


def test_arrow_chunks_with_different_dictionaries():
    chunks = [pyarrow.array(values).dictionary_encode() for values in (["x", "y"], ["z", "x"])]
    tree = aw.learn(pyarrow.table({"a.b": pyarrow.chunked_array(chunks)}))
    assert tree.probability({"a.b": "x"}) == 0.5
