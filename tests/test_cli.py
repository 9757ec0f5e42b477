import os
import re
import shlex
import subprocess
import sys

import pytest

import aldag_widgets as aw
from aldag_widgets.cli import main
from aldag_widgets.cli.serving import _explore_code
from aldag_widgets.export.formats import EXTENSIONS

from .data.coding.test_survey_codes import several_answers
from .hostile import hostile


@pytest.fixture
def table(tmp_path, titanic, monkeypatch):
    monkeypatch.chdir(tmp_path)
    titanic.to_csv("t.csv", index=False)
    return "t.csv"


def test_learn_prints_the_model_and_writes_every_format(table, tmp_path, capsys):
    outputs = [f"--output=out{extension}" for extension in EXTENSIONS]
    network = "[Class][Gender|Class][Survived|Class:Gender][Age|Class:Survived]"
    assert main(["learn", table, "--start", network, *outputs]) == 0
    printed = capsys.readouterr().out
    assert "BIC 10,488.48" in printed
    assert "Survived → Age: context. Supported: " in printed
    assert (
        "\n  Age does not depend on Survived when Class is Crew (885 rows). It holds: Age is Adult in"
        in printed
    )
    assert all((tmp_path / f"out{extension}").stat().st_size > 200 for extension in EXTENSIONS)
    assert aw.load("out.json").bic == pytest.approx(10488.48, abs=0.005)


def test_flags_are_learns_options(table):
    flags = "--order Age,Class,Survived --method bhc --target Class --score 3 --smoothing 1 --pool-empty"
    assert main(["learn", table, *flags.split(), "-o", "m.json"]) == 0
    expected = aw.learn(
        table, ["Age", "Class", "Survived"], "bhc", target="Class", score=3, smoothing=1, pool_empty=True
    )
    saved = aw.load("m.json")
    assert saved == expected
    assert saved.origin == expected.origin


def test_notes_go_to_standard_error_and_speak_of_flags(table, tmp_path, capsys):
    (tmp_path / "n.csv").write_text("sep=1,b\nYes,x\nyes,x\nYes,\n")
    assert main(["learn", "n.csv"]) == 0
    printed = capsys.readouterr()
    assert "Dropped" not in printed.out
    assert "In 'sep=1', joined" in printed.err
    assert '--missing "level" keeps them' in printed.err
    assert "--no-join-case keeps them apart" in printed.err


def test_bins_flags(table, tmp_path):
    (tmp_path / "n.csv").write_text("x,y\n" + "".join(f"{i % 30},{i % 20}\n" for i in range(60)))
    assert main(["learn", "n.csv", "--bins", "x=3", "--bins", "y=4.5,", "-o", "m.json"]) == 0
    assert aw.load("m.json").levels == {"x": ("≤9", "(9, 19]", ">19"), "y": ("≤4.5", ">4.5")}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("learn nothing.csv", "no file 'nothing.csv'"),
        ("learn .", "is a folder"),
        ("learn t.csv --order Class,Sex", "no column 'Sex'"),
        ("learn t.csv -o out.docx", "Cannot tell a format"),
        ("learn t.csv -o ./t.csv", "is an input"),
        ("learn t.csv -o no/m.json", "no folder"),
        ("explore t.csv --target Sex", "no variable 'Sex'"),
    ],
)
def test_errors_are_one_line(table, tmp_path, capsys, arguments, message):
    before = (tmp_path / table).read_bytes()
    assert main(arguments.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [(table, before)]


def test_explore_checks_its_input_without_searching(table, monkeypatch):
    monkeypatch.delattr("aldag_widgets.search.learning.search_dag")
    assert _explore_code("explore", table, {"start": "dag"}).endswith("t.csv', start='dag')")


def test_output_is_utf8_under_any_locale(tmp_path):
    hostile().to_csv(tmp_path / "t.csv", index=False)
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "aldag_widgets", "learn", "t.csv", "-o", "r.html", "-o", "m.json"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True)
    for content in (done.stdout, (tmp_path / "r.html").read_bytes(), (tmp_path / "m.json").read_bytes()):
        assert "≥é" in content.decode()


def test_the_advice_on_codes_and_lists_can_be_pasted_into_the_command(tmp_path, capsys):
    frame, _ = several_answers()
    path = tmp_path / "survey.csv"
    frame.assign(**{"the view": [1, 2, 3, 4, 99] * 80}).to_csv(path, index=False)
    main(["learn", str(path), "--missing", "level"])
    advice = re.findall(r"--(?:split|na-values-in) '.*?'", capsys.readouterr().err)
    main(["learn", str(path), "-o", str(tmp_path / "m.json"), *shlex.split(" ".join(advice))])
    tree = aw.load(tmp_path / "m.json")
    assert tree.n == 320
    assert tree.levels["heard: Web"] == ("no", "yes")
