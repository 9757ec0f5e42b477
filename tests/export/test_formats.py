import csv
import io
import itertools
import re
import shutil
import subprocess
import warnings
from xml.etree import ElementTree

import nbformat
import pandas as pd
import pytest

import aldag_widgets as aw
from aldag_widgets.common.progress import listening
from aldag_widgets.data.reading.networks import read_network
from aldag_widgets.draw.tree import tree_scene
from aldag_widgets.export import figures, formats
from aldag_widgets.fronts.front import inner

from ..awkward import awkward
from ..figures import figure
from ..hostile import NAMES, hostile
from ..notebooks import execute
from ..steered import regrown, steered


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing), reason=f"{', '.join(missing)} is not on PATH")


def svg_texts(svg):
    return [
        element.text
        for element in ElementTree.fromstring(svg).iter()
        if element.tag.endswith(("text", "title"))
    ]


def test_svg_keeps_names_as_text():
    tree = aw.learn(hostile())
    assert set(NAMES.values()) <= set(svg_texts(tree.aldag().to_svg()))
    for picture in (tree, tree.dependence_subtree(NAMES["Age"])):
        texts = svg_texts(picture.to_svg())
        assert {"<b>]]>&amp;", NAMES["Class"], "Fitted: the stage's share of ≥65."} <= set(texts)


@needs("pdflatex", "pdftotext")
def test_tikz_compiles_and_shows_the_names(tmp_path):
    tree = aw.learn(hostile())
    for name, picture in {"graph": tree.aldag(), "tree": tree}.items():
        picture.to_tikz(tmp_path / f"{name}.tex")
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "-no-shell-escape", name],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            errors="replace",
        )
        assert done.returncode == 0, done.stdout
        text = subprocess.run(
            ["pdftotext", f"{name}.pdf", "-"], cwd=tmp_path, capture_output=True, text=True
        ).stdout
        assert "\\input{x}" in text


@needs("dot")
def test_graphviz_reads_the_dot():
    source = aw.learn(hostile()).aldag().to_dot()
    svg = subprocess.run(["dot", "-Tsvg"], input=source.encode(), capture_output=True, check=True).stdout
    assert set(NAMES.values()) <= set(svg_texts(svg))
    assert svg.count(b'class="edge"') == 6


def test_text_is_returned_or_written(learned, tmp_path):
    assert learned.to_bif(tmp_path / "n.bif") is None
    assert (tmp_path / "n.bif").read_text(encoding="utf-8") == learned.to_bif()


def test_networkx(learned):
    graph = learned.aldag().to_networkx()
    assert {(a, b): label for a, b, label in graph.edges(data="label")} == learned.aldag().edges


def test_matplotlib():
    from matplotlib.figure import Figure

    tree = aw.learn(hostile())
    axes = Figure().subplots(1, 2)
    assert tree.aldag().plot(axes[0]) is axes[0]
    assert "<b>]]>&amp;" in [text.get_text() for text in tree.plot(axes[1]).texts]
    assert formats.picture("png", tree._scene()).startswith(b"\x89PNG")
    assert formats.picture("pdf", tree.aldag()._scene()).startswith(b"%PDF")


@pytest.mark.parametrize("data", [aw.datasets.medical_care, hostile, awkward])
def test_pgmpy_reads_the_bif_and_agrees(tmp_path, data):
    tree = aw.learn(data(), method="bhc", smoothing=0.1)
    tree.to_bif(tmp_path / "n.bif")
    assert read_network(tmp_path / "n.bif") == (list(tree.variables), list(tree.aldag().edges))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pgmpy's own deprecations, and ours on stages without data
        from pgmpy.inference import VariableElimination
        from pgmpy.readwrite import BIFReader

        reader = BIFReader(str(tmp_path / "n.bif"))
        model = reader.get_model()
        words = dict(zip(tree.variables, reader.variable_names))
        assert model.check_model()
        for asked, given in itertools.permutations(tree.variables[::2], 2):
            evidence = {words[given]: reader.variable_states[words[given]][-1]}
            expected = VariableElimination(model).query([words[asked]], evidence, show_progress=False).values
            assert tree.distribution(asked, {given: tree.levels[given][-1]}).tolist() == pytest.approx(
                expected
            )


def numbers_and_keywords():
    return pd.DataFrame(
        {"type": ["18-29", "1.5", "-1", "7"] * 5, "2020": ["table", "discrete"] * 10, "a.b": [1, 1, 1, 2] * 5}
    )


@pytest.mark.parametrize(
    "data",
    [
        aw.datasets.titanic,
        aw.datasets.health_insurance,
        aw.datasets.medical_care,
        hostile,
        awkward,
        numbers_and_keywords,
    ],
)
def test_pyagrum_reads_the_bif_and_agrees(tmp_path, data):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # SWIG's deprecations
        import pyagrum

    tree = aw.learn(data(), method="bhc", smoothing=0.1)
    path = tmp_path / "n.bif"
    tree.to_bif(path)
    assert read_network(path) == (list(tree.variables), list(tree.aldag().edges))
    inference = pyagrum.LazyPropagation(pyagrum.loadBN(str(path)))
    for node, name in enumerate(tree.variables):
        assert inference.posterior(node).tolist() == pytest.approx(tree.distribution(name).tolist(), abs=1e-5)


def test_csv_cells_are_no_formulas():
    exploration = aw.Exploration(aw.learn(hostile()))
    text = formats.render("csv", inner(exploration))
    rows = list(csv.reader(io.StringIO(text)))
    assert f"'{NAMES['Survived']}" in [row[0] for row in rows]
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row)


def dag_exploration():
    data = (
        awkward().rename(columns={"flags": "count"}).assign(spaces=pd.Categorical(["u", "U ", "", "NA"] * 5))
    )
    exploration = aw.Exploration(
        aw.StagedTree.from_dag([("words", "ones")], data, smoothing=1), method="hc", score="aic"
    )
    exploration.run()
    return exploration


@pytest.mark.parametrize(
    "make",
    [
        lambda: steered(hostile()),
        lambda: steered(aw.datasets.titanic(), method="bhc", pool_empty=True),
        dag_exploration,
        lambda: regrown(hostile()),
        lambda: aw.learn(aw.datasets.health_insurance(), method="grow"),
        lambda: aw.learn(aw.datasets.medical_care(), method="best"),
        lambda: figure("growth_subtree")[0],
    ],
    ids=["steered", "pooled", "dag", "grown", "grown tree", "tree", "no data"],
)
def test_the_notebook_replays_to_the_same_tree(tmp_path, make):
    subject = make()
    book = nbformat.reads(subject.to_notebook(), as_version=4)
    nbformat.validate(book)
    book.cells.append(nbformat.v4.new_code_cell("exploration.save('result.json')"))
    execute(book, tmp_path)
    replayed = aw.load(tmp_path / "result.json")
    expected = getattr(subject, "tree", subject)
    assert replayed.tree == expected
    assert not expected.fitted or replayed.tree.bic == pytest.approx(expected.bic)
    if isinstance(subject, aw.Exploration):
        assert replayed.moves == subject.search.history


def test_every_failure_that_the_report_lists_has_its_evidence(learned):
    bare = aw.StagedTree.independent_model(aw.datasets.medical_care().sample(2000, random_state=0))
    assert len(bare.check().left_out) > 40
    for page in (bare.to_html(), learned.dependence_subtree("Age").to_html()):
        assert all(f'id="{name}"' in page for name in re.findall(r'data-show="(e\d+)"', page))
        assert "What goes with it" in page


def test_downloads_keep_the_chosen_outcome(titanic):
    exploration = aw.Exploration(aw.learn(titanic, target="Survived"))
    exploration.select_outcome("Survived", "No")
    assert "Survived is No" in formats.part("svg", "chain", inner(exploration), True)
    assert "select_outcome('Survived', ['No'])" in formats.render("ipynb", inner(exploration))


def test_a_picture_reports_its_progress(learned, monkeypatch):
    monkeypatch.setattr("aldag_widgets.common.progress._REPORT_SECONDS", 0)
    reports = []
    with listening(lambda *report: reports.append(report)):
        figures.image(tree_scene(inner(learned), verdicts=False), "png")
    label, done, total = reports[-1]
    assert (label, done) == ("Drawing the PNG", total)
