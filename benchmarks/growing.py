"""Does growing keep quiet on noise, pass the check, and finish quickly?"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import aldag_widgets as aw

from .simulated import made_up_survey, noise_sets
from .tools import duration, peak_megabytes, seconds, table


def on_noise(_shared, samples=30):
    """Print the mean number of edges that the default search, its repair, and growing draw in noise."""
    edge_counts = {}
    for n_rows, _, _, frames in noise_sets(samples):
        for frame in frames:
            default = aw.learn(frame)
            trees = [default, default.repair(), aw.learn(frame, method="grow")]
            edge_counts.setdefault(n_rows, []).append([len(tree.aldag().edges) for tree in trees])
    rows = []
    for n_rows, counts in edge_counts.items():
        means = [f"{mean:.2f}" for mean in np.mean(counts, axis=0)]
        rows.append([f"{n_rows:,}", *means])
    table(["rows of noise", "edges, default", "repaired", "grown"], rows)


def on_surveys(shared):
    """Print the share of grown edges that the check supports, and the time and memory that growing takes."""
    cases = {}
    for name in ("nmes1988", "meps1996", "income_survey", "gss_cat", "alarm"):
        cases[name] = shared.frame(name)
    for name in ("arrests", "gssvocab", "bfi"):
        cases[name] = aw.read_table(shared.csv_path(name))
    cases["150 made-up variables, 5,000 rows"] = made_up_survey(n_rows=5000, n_variables=150, n_levels=3)
    rows = []
    for name, data in cases.items():
        grow = partial(aw.learn, data, method="grow")
        edges = grow().check().edges
        supported = f"{(edges.verdict == 'supported').mean():.0%} of {len(edges)}"
        took = seconds(grow, repeats=3)
        rows.append([name, supported, duration(took), f"{peak_megabytes(grow):.0f} MB"])
    table(["data", "grown edges supported", "time, with the order", "peak allocation"], rows)


def million_rows(_shared):
    """Print the time of learning from a CSV file of a million rows, beside that of pandas reading it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "survey.csv"
        made_up_survey(n_rows=1_000_000, n_variables=15, n_levels=4).to_csv(path, index=False)
        reading = seconds(partial(pd.read_csv, path), repeats=3)
        learning = seconds(partial(aw.learn, path), repeats=3)
    rows = [
        ["pandas' `read_csv`", duration(reading), "1.0"],
        ["`learn(path)`", duration(learning), f"{learning / reading:.1f}"],
    ]
    table(["1,000,000 distinct rows, 15 variables", "time", "ratio"], rows)
