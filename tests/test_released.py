"""What was released keeps working. Entries here and in fixtures/released.txt are added, never changed."""

import functools
import inspect
import re
from pathlib import Path

import pytest

import aldag_widgets as aw
from aldag_widgets.cli import main

NAMES = (Path(__file__).parent / "fixtures" / "released.txt").read_text(encoding="utf-8").splitlines()

DATA_OPTIONS = {
    "columns": None,
    "weights": None,
    "missing": "drop",
    "na_values": ["?"],
    "levels": {},
    "bins": 2,
    "join_case": True,
    "encoding": "utf-8",
    "sep": ",",
    "decimal": ".",
    "header": 1,
    "sheet": None,
}
LEARN_OPTIONS = {
    "target": "Age",
    "score": "bic",
    "smoothing": 0,
    "variables": ["Age"],
    "pool_empty": False,
    "max_parents": 3,
}
LEARN_FLAGS = """--order --method --start --target --score --smoothing --variables --pool-empty --max-parents
    --columns --weights --missing --na-values --bins --no-join-case --encoding --sep --decimal
    --header --sheet"""
FLAGS = {"learn": f"-o --output {LEARN_FLAGS}", "explore": f"--app --port --no-browser {LEARN_FLAGS}"}
SURVEY_FLAGS = """--tiers --required --forbidden --caution --prior --ordered --recode --rename --where
    --sampling-weights --split --na-values-in"""
FLAGS["learn"] += f" --no-verdicts {SURVEY_FLAGS}"
FLAGS["explore"] += f" {SURVEY_FLAGS}"
FLAGS["explain"] = f"--level --leave-out --print -o --output {FLAGS['explore']}"


def released_signature(text):
    names = {}
    exec(f"def f({text}: pass", names)
    return inspect.signature(names["f"])


@pytest.mark.parametrize("entry", NAMES, ids=lambda entry: entry.partition("(")[0])
def test_a_name_keeps_its_parameters(entry):
    name, callable_, parameters = entry.partition("(")
    member = functools.reduce(getattr, name.split("."), aw)
    if not callable_:
        return
    function = member.__init__ if inspect.isclass(member) else member
    now = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    by_name = {p.name: p for p in now}
    released = list(released_signature(parameters).parameters.values())
    for position, old in enumerate(released):
        if old.kind in (old.VAR_KEYWORD, old.VAR_POSITIONAL):
            assert old.kind in [p.kind for p in now]
            continue
        new = by_name[old.name]
        assert old.default is old.empty or new.default is not new.empty
        assert old.default in (old.empty, ...) or new.default == old.default
        assert old.kind is old.KEYWORD_ONLY or (now[position], new.kind) == (new, old.kind)
    for new in now:
        added = new.name not in [old.name for old in released] and not new.name.startswith("_")
        assert not (
            added and new.default is new.empty and new.kind not in (new.VAR_KEYWORD, new.VAR_POSITIONAL)
        )


def test_instances_keep_their_attributes(learned, titanic):
    explorer = aw.Explorer(learned)
    attributes = [
        (learned.aldag(), "variables context"),
        (learned.staging_matrix("Class", "Age"), "parent child label column_variables"),
        (learned.staging("Age"), "variable parents stages names"),
        (learned.origin, "method start score pool_empty variables max_parents"),
        (learned.explain_independence("Age", "Class"), "a b given context case"),
        (aw.bootstrap(learned, 2), "tree n relearned_dag"),
        (aw.likelihood_ratio_test(learned, aw.StagedTree.saturated(titanic)), "statistic df p_value"),
        (aw.Move.split("Age", {}), "kind variable parent context others staging gain"),
        (
            learned.staging_matrix("Class", "Age").statements[0],
            "kind variable parent context levels contexts rows n_contexts n_empty",
        ),
        (explorer, "graph matrix_view subtree_view stepper exploration"),
    ]
    assert [name for thing, names in attributes for name in names.split() if not hasattr(thing, name)] == []
    explorer.close()


def test_every_call_keeps_its_options(titanic, learned, tmp_path):
    titanic.to_csv(path := tmp_path / "t.csv", index=False)
    options = DATA_OPTIONS | {"levels": learned.levels}
    explorer = aw.explore(path, **options, **LEARN_OPTIONS)
    assert explorer.tree == aw.learn(path, **options, **LEARN_OPTIONS) == learned
    explorer.close()
    assert aw.bootstrap(path, 2, **options, **LEARN_OPTIONS).tree == learned
    assert aw.read_table(path, **options).equals(titanic)
    assert len(aw.learn_dag(path, **options).edges) == 5
    for make in (aw.StagedTree.saturated, aw.StagedTree.independent_model, learned.fit):
        assert make(path, smoothing=1, **options).n == 2201
    assert learned.log_likelihood(path, **DATA_OPTIONS) == pytest.approx(learned.loglik)


@pytest.mark.parametrize("command", FLAGS)
def test_the_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall(r"(?<![\w-])--?[a-z-]+", capsys.readouterr().out))


@pytest.mark.parametrize(
    ("data", "options", "bic", "labels"),
    [
        ("titanic", {}, 10484.109, [3, 2, 0, 1, 0]),
        ("titanic", {"method": "bhc"}, 10432.844, [0, 2, 3, 0, 1]),
        ("titanic", {"method": "hc"}, 10440.385, [0, 2, 3, 0, 1]),
        ("titanic", {"method": "best"}, 10432.844, [0, 2, 3, 0, 1]),
        ("titanic", {"pool_empty": True, "score": "aic"}, 10481.367, [4, 2, 0, 0, 0]),
        ("health_insurance", {"order": "best", "target": "Insured"}, 72564.698, [1, 8, 0, 6, 0]),
        ("health_insurance", {"start": "dag", "smoothing": 1}, 72695.428, [7, 2, 0, 0, 0]),
        ("medical_care", {}, 88605.464, [17, 11, 0, 0, 0]),
        (
            "medical_care",
            {"method": "bhc", "max_parents": 2, "target": "Visits"},
            88610.104,
            [5, 3, 10, 0, 9],
        ),
    ],
)
def test_results(data, options, bic, labels):
    tree = aw.learn(getattr(aw.datasets, data)(), **options)
    assert (tree.bic, list(tree.aldag().label_counts().values())) == (pytest.approx(bic, abs=0.001), labels)


def test_answers(learned):
    assert learned.stage_vector("Age") == [0, 0, 1, 0, 2, 3, 1, 1, 1, 1, 1, 1, 4, 4, 1, 4]
    assert learned.probability({"Survived": "Yes"}, {"Class": "1st"}) == pytest.approx(203 / 325)
    assert learned.independent("Age", "Gender", context={"Class": "3rd"})
    assert aw.bootstrap(learned, 20).edge_frequency("Class", "Age", "context/partial") == 1.0
    statement = learned.staging_matrix("Survived", "Age").statements[1]
    assert statement.claim == "Age does not depend on Survived when Class is 3rd"
    assert list(learned.stage_table("Age"))[:4] == ["contexts", "count", "P(Child)", "P(Adult)"]
    columns = ["parent", "child", "kind", "context", "rows", "contexts", "without_data", "statement"]
    assert list(learned.statement_table())[:8] == columns
