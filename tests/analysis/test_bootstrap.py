import itertools

import joblib
import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw
from aldag_widgets.analysis.bootstrap import resample
from aldag_widgets.data.prepare import count_frame
from aldag_widgets.fronts.front import inner


def test_bootstrap(titanic, learned):
    stability = aw.bootstrap(titanic, n=30, seed=3)
    table = stability.edge_table()
    assert table.loc[("Gender", "Survived"), "frequency"] == 1
    assert table.iloc[:, 2:].sum(axis=1).tolist() == pytest.approx(table["frequency"].tolist())
    frequencies = stability.statement_table()["frequency"]
    assert 0 < frequencies.min() < 1
    assert table.equals(aw.bootstrap(learned, n=30, seed=3).edge_table())
    assert not table.equals(aw.bootstrap(learned, n=30, seed=4).edge_table())


def test_bootstrap_counts_what_relearning_finds(learned):
    frames = [
        count_frame(resample(inner(learned).data(), seed))[0] for seed in np.random.SeedSequence(0).spawn(12)
    ]
    trees = [aw.learn(frame, weights="count", levels=learned.levels) for frame in frames]
    stability = aw.bootstrap(learned, n=12)
    assert {tree.n for tree in trees} == {2201}
    for edge, label in itertools.product(learned.aldag().edges, ("context", "total")):
        assert (
            stability.edge_frequency(*edge, label)
            == sum(t.aldag().edges.get(edge) == label for t in trees) / 12
        )
    for statement in learned.staging_matrix("Survived", "Age").statements:
        assert stability.statement_frequency(statement) == sum(map(statement.holds_in, trees)) / 12


def test_bootstrap_keeps_a_level_that_a_resample_loses():
    data = pd.DataFrame({"a": ["x"] * 40 + ["y"] * 40 + ["rare"], "b": ["u"] * 38 + ["v"] * 43})
    stability = aw.bootstrap(data, n=20, method="bhc")
    assert {staging.stages.shape for staging in inner(stability).stagings["b"]} == {(3,)}


def test_bootstrap_does_not_depend_on_the_workers(titanic):
    alone = aw.bootstrap(titanic, n=25, start="dag")
    assert alone.relearned_dag
    with joblib.parallel_config(backend="loky"):
        assert alone.edge_table().equals(aw.bootstrap(titanic, n=25, start="dag", n_jobs=2).edge_table())


def test_the_multiprocessing_backend_gives_the_same_resamples(titanic):
    with joblib.parallel_config("multiprocessing"):
        table = aw.bootstrap(titanic, n=20, n_jobs=2).edge_table()
    assert table.equals(aw.bootstrap(titanic, n=20).edge_table())
