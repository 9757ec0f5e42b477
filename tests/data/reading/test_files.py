import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw

ROWS = [["Größe", "answer", "dose", "weight"]] + [
    [
        ["petit", "élevé", "a b"][i % 3],
        ["Yes", "No"][i % 5 > 2],
        ["0.5", "1.5"][i % 2],
        f"{50 + i * 7 % 31}.25",
    ]
    for i in range(60)
]


def text(rows=ROWS, sep=","):
    return "".join(sep.join(row) + "\n" for row in rows)


def read(tmp_path, content, name="t.csv", **options):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return aw.read_table(path, **options)


@pytest.fixture
def clean(tmp_path):
    frame = read(tmp_path, text())
    assert frame.shape == (60, 4)
    assert frame.iloc[1].tolist() == ["élevé", "Yes", "1.5", "≤64.25"]
    return frame


SILENT = {
    "byte-order mark": text().encode("utf-8-sig"),
    "utf-16": text(sep="\t").encode("utf-16"),
    "utf-16 without a mark": text().encode("utf-16-le"),
    "windows line ends": text().replace("\n", "\r\n"),
    "mac line ends": text().replace("\n", "\r"),
    "semicolons": text(sep=";"),
    "decimal commas": text(sep=";").replace(".", ","),
    "separator line": "sep=|\n" + text(sep="|"),
    "spaces": text(sep=" , "),
    "quotes": text([[f'"{cell}"' for cell in row] for row in ROWS], ", "),
    "empty rows": "\n" + text(ROWS[:9]) + ",,,\n  \n" + text(ROWS[9:]) + ",,,\n\n",
    "empty columns": text([["", *row[:2], "", *row[2:], ""] for row in ROWS]),
    "code fence": f"```csv\n{text()}```\n",
    "currency": text(ROWS[:1] + [[*row[:3], f"${row[3]}"] for row in ROWS[1:]]),
}
TOLD = {
    "code page": (text().encode("cp1252"), "Guessed the encoding cp1252"),
    "stray byte": (text().encode().replace("é".encode(), b"\xe9", 1), "Line 3 has a byte"),
    "title": ("Survey 2020\n\n" + text(), "row 3 .* as the header"),
    "metadata": ("Exported,today,by,me\n\n" + text(), "row 3 .* as the header"),
    "group names": ("Person,,Drug,\n" + text(), "row 2 .* as the header"),
    "units": (text([ROWS[0], ["", "", "mg", "kg"], *ROWS[1:]]), "Skipped row 2"),
    "total and footnote": (text() + "Total,,60,3900\nSource: us\n", "Skipped row 62 .* and row 63"),
    "pasted files": (text(ROWS[:30]) + text([ROWS[0], *ROWS[30:]]), "repeat the header"),
    "letter case": (text().replace("Yes", "YES", 1), "'YES' with 'Yes'"),
    "pandas index": (
        text([[str(i - 1) if i else "", *row] for i, row in enumerate(ROWS)]),
        "Left out 'column 1'",
    ),
    "R row names": (
        text([ROWS[0], *([str(i), *row] for i, row in enumerate(ROWS[1:]))]),
        "Left out 'column 1'",
    ),
}


@pytest.mark.parametrize("variant", SILENT)
def test_a_variant_reads_as_the_clean_file(tmp_path, clean, variant):
    pd.testing.assert_frame_equal(read(tmp_path, SILENT[variant]), clean)


@pytest.mark.parametrize("variant", TOLD)
def test_a_variant_that_takes_a_guess_says_so(tmp_path, clean, variant):
    content, message = TOLD[variant]
    with pytest.warns(aw.DataWarning, match=message):
        pd.testing.assert_frame_equal(read(tmp_path, content), clean)


@pytest.mark.parametrize(("word", "encoding"), [("Привет мир", "cp1251"), ("日本語のテキスト", "cp932")])
def test_other_code_pages(tmp_path, word, encoding):
    content = f"a,b\n{word},x\n{word},y\n".encode(encoding)
    assert read(tmp_path, content, encoding=encoding)["a"][0] == word
    with pytest.warns(aw.DataWarning, match="Guessed the encoding"):
        read(tmp_path, content)


def test_ambiguous_commas_are_not_guessed(tmp_path):
    content = "a;b\n" + "".join(f"{i + 1},{i + 200};x\n" for i in range(20) for _ in "12")
    with pytest.raises(aw.AldagError, match=r"'1,200' may have a decimal comma.*decimal="):
        read(tmp_path, content)
    assert [read(tmp_path, content, decimal=mark)["a"][0] for mark in ",."] == ["≤10.209", "≤10209"]


def test_words_for_missing(tmp_path):
    with pytest.warns(aw.DataWarning, match="Kept 'NA' as a level"):
        assert read(tmp_path, "a\nNA\nEU\nNA\n")["a"].tolist() == ["NA", "EU", "NA"]
    assert read(tmp_path, "a\nNA\nEU\nNA\n", na_values="NA")["a"].isna().sum() == 2
    with pytest.warns(aw.DataWarning, match="Took 'n/a' as missing in the numeric column 'weight'"):
        assert read(tmp_path, text().replace("57.25", "n/a", 1))["weight"].isna().sum() == 1


def test_among_numbers_such_words_are_missing(tmp_path):
    with pytest.warns(aw.DataWarning, match="Took 'NaN' and '#DIV/0!' as missing"):
        column = read(tmp_path, "kids\n0\n1\nNaN\n#DIV/0!\n1\n")["kids"]
    assert (list(column.cat.categories), column.isna().sum()) == (["0", "1"], 2)


def test_a_file_without_a_header(tmp_path):
    with pytest.warns(aw.DataWarning, match="looks like data"):
        read(tmp_path, text(ROWS[1:]))
    assert read(tmp_path, text(ROWS[1:]), header=0).shape == (60, 4)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_large_file_reads_as_a_small_one(tmp_path, monkeypatch, ending):
    content = "\ufeff" + ending.join(["Title", "", "a,b", *['é,"x, y"', "z,"] * 20, ""])
    with pytest.warns(aw.DataWarning, match="as the header"):
        expected = read(tmp_path, content)
    monkeypatch.setattr("aldag_widgets.data.reading.delimited._SAMPLE_BYTES", 150)
    with pytest.warns(aw.DataWarning, match="as the header"):
        pd.testing.assert_frame_equal(read(tmp_path, content), expected)


def test_cells_stay_as_typed_without_a_header(tmp_path):
    frame = read(tmp_path, "01,1.50\n2,3\n" * 3, header=0)
    assert [list(frame[name].cat.categories) for name in frame] == [["01", "2"], ["1.50", "3"]]


def test_repeated_names(tmp_path):
    with pytest.warns(aw.DataWarning, match="Two columns are called 'q'"):
        assert list(read(tmp_path, "q,q\nx,y\nx,y\n")) == ["q", "q (2)"]


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("", "t.csv", "t.csv: The file is empty"),
        ("a,b\n", "t.csv", "a header and no rows"),
        (text().replace("No", '"No', 1), "t.csv", "quotation mark"),
        (text().replace("No", '"No', 1).replace("a b,No", 'a b",No', 1), "t.csv", "quotation mark"),
        (text() + text(ROWS[1:]) * 4 + "a,b,c,d,e\n", "t.csv", "Line 302 has more fields"),
        (text().replace("a b", "a, b", 1), "t.csv", "Line 4 has more fields"),
        (b"PK\x03\x04abc", "t.csv", "not a text file"),
        (b"PK\x03\x04abc", "t.xlsx", "t.xlsx is damaged"),
        (b"abc", "t.parquet", "t.parquet is damaged"),
        (b"abc", "t.sav", "t.sav is damaged"),
        (b"abc", "t.xls", "Save it as CSV or xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_broken_files(tmp_path, content, name, message):
    with pytest.raises(aw.AldagError, match=message):
        read(tmp_path, content, name)


def test_workbook(tmp_path, clean):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["About this survey"])
    sheet = book.create_sheet("answers")
    sheet.append([None, *ROWS[0]])
    for row in ROWS[1:]:
        sheet.append([None, *row[:2], *map(float, row[2:])])
    book.save(tmp_path / "t.XLSX")
    pd.testing.assert_frame_equal(aw.read_table(tmp_path / "t.XLSX"), clean)
    assert "Read the sheet 'answers'" in aw.learn(tmp_path / "t.XLSX").notes[0]
    with pytest.raises(aw.AldagError, match="no sheet 'answer'"):
        aw.read_table(tmp_path / "t.XLSX", sheet="answer")


def test_parquet_keeps_the_order_of_levels(tmp_path, titanic, learned):
    titanic.to_parquet(tmp_path / "t.parquet")
    assert aw.learn(tmp_path / "t.parquet") == learned


@pytest.mark.parametrize("extension", ["dta", "sav"])
def test_value_labels(tmp_path, extension):
    import pyreadstat

    frame = pd.DataFrame({"mood": [3.0, 1, 2, 7, None], "kids": [0.0, 1, 1, 2, 2]})
    labels = {"mood": {1: "low", 2: "medium", 3: "high"}}
    getattr(pyreadstat, f"write_{extension}")(
        frame, str(tmp_path / f"t.{extension}"), variable_value_labels=labels
    )
    tree = aw.learn(tmp_path / f"t.{extension}", missing="level")
    assert repr(tree.levels) == repr({"mood": ("low", "medium", "high", "7", "(missing)"), "kids": (0, 1, 2)})


def test_a_missing_reader_names_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match=r"aldag-widgets\[excel\]"):
        read(tmp_path, b"", "t.xlsx")


def test_the_file_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("aldag_widgets.data.reading.files.MAX_FILE_BYTES", 100)
    with pytest.raises(aw.TooLargeError, match="DuckDB"):
        read(tmp_path, text())


@pytest.mark.filterwarnings("ignore::aldag_widgets.DataWarning")
@pytest.mark.parametrize(
    ("content", "names", "rows"),
    [
        (",sex\n" + "".join(f"{3 * i},{'MF'[i % 2]}\n" for i in range(40)), ["sex"], 40),
        (",a,b\n7,x,u\n2,y,v\n", ["a", "b"], 2),
        ("a,\n" + "x,u\ny,v\n" * 15, ["a", "column 2"], 30),
        ("a,,c\nx,p,u\ny,q,v\nz,r,w", ["a", "column 2", "c"], 3),
        ("a,b\nx,u\n\ny,v\nx,v", ["a", "b"], 3),
        ("sex,comment\n" + "M\nF\nM\nF,late\n" * 10, ["sex", "comment"], 40),
        ("answer\n" + "Yes, often\nNo, never\n" * 10, ["answer"], 20),
        ("dose\n" + "0,5\n1,5\n" * 10, ["dose"], 20),
        ("Survey, 2020\nsex,smoke\n" + "M,y\nF,n\n" * 15, ["sex", "smoke"], 30),
        ("Q1,Q2\nSex?,Smoke?\n" + "M,y\nF,n\n" * 15, ["Q1", "Q2"], 30),
        ("Survey\n\nsex\n" + "M\nF\n" * 15, ["sex"], 30),
        ("Survey\nsex,smoke\n" + "M,y\nF,n\n" * 15, ["sex", "smoke"], 30),
        ("Survey\n\nsex,smoke\nM,y\nF,n\n", ["sex", "smoke"], 2),
        ("Smoker\n" + "Smoker\nNon\nNon\nNon\nNon\n" * 8, ["Smoker"], 40),
        ("a\n" + 'x\n""\ny\n' * 10 + "\n", ["a"], 30),
        ("a,b\n" + "x,u\ny,v\n" * 150 + "x,v,\n", ["a", "b"], 301),
    ],
    ids=range(16),
)
def test_the_header_and_rows_of_awkward_tables(tmp_path, content, names, rows):
    frame = read(tmp_path, content)
    assert (list(frame), len(frame)) == (names, rows)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Survey\nsex\n" + "M\nF\n" * 15, "If it is the header, set header=2"),
        ("a;x,b\n" + "x;y,n\n" * 3, "Both ';' and ','"),
        ("a;b\n" + "".join(f"1.{i}00;x\n{i}50;y\n" for i in range(1, 10)), "Read the point in '1.100'"),
    ],
    ids=range(3),
)
def test_a_doubt_is_voiced(tmp_path, content, message):
    with pytest.warns(aw.DataWarning, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "options"), [("a;w\nx;1.200\ny;30\n", {"decimal": ","}), ('a,w\nx,"1,200"\ny,30\n', {})]
)
def test_counts_with_grouped_digits(tmp_path, content, options):
    assert read(tmp_path, content, weights="w", **options)["w"].tolist() == [1200, 30]


def test_a_missing_code_with_a_decimal_comma(tmp_path):
    assert read(tmp_path, "a;b\n" + "0,5;x\n1,5;x\n9,9;x\n" * 2, na_values=["9,9"])["a"].isna().sum() == 2


def test_arrow_and_pandas_read_untidy_text_alike(tmp_path, monkeypatch):
    from aldag_widgets.data.reading import arrow_csv, delimited

    def outcome(content):
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            try:
                frame = read(tmp_path, content)
            except aw.AldagError as error:
                return str(error)
        columns = {name: (list(c.cat.categories), list(c.cat.codes)) for name, c in frame.items()}
        return columns, [str(note.message) for note in notes]

    arrow_grids = []

    def recorded_grid(*args):
        arrow_grids.append(arrow_csv.regular_grid(*args))
        return arrow_grids[-1]

    random = np.random.default_rng(0)
    odd = [
        "",
        " ",
        " a",
        '"a"',
        '"a,b"',
        '"a\nb"',
        ' "a,b"',
        ' "a"',
        '5" x',
        '"a""b"',
        '"a" b',
        '"a',
        "a,a",
        "\n",
    ]
    monkeypatch.setattr(delimited, "regular_grid", recorded_grid)
    for _ in range(150):
        cells = random.choice(["a", "b", "é", "01"], (12, 3)).astype(object)
        for row in (random.integers(12), 11):
            cells[row, random.integers(3)] = random.choice(odd)
        content = "x,y,z\n" + "\n".join(map(",".join, cells)) + random.choice(["", "\n", "\n\n"])
        monkeypatch.setattr(arrow_csv, "_LEAST_BYTES", 10**9)
        expected = outcome(content)
        monkeypatch.setattr(arrow_csv, "_LEAST_BYTES", 0)
        assert outcome(content) == expected, content
    assert sum(grid is not None for grid in arrow_grids) > 50
