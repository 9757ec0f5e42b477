"""Growing: on noise, under its own check, and against the clock."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import aldag_widgets as aw

from .checking import noise_sets
from .tools import duration, peak_megabytes, seconds, table


def on_noise(_shared, samples=30):
    found = {}
    for rows, _, _, frames in noise_sets(samples):
        for frame in frames:
            default = aw.learn(frame)
            trees = default, default.repair(), aw.learn(frame, method="grow")
            found.setdefault(rows, []).append([len(tree.aldag().edges) for tree in trees])
    lines = [
        [f"{rows:,}", *(f"{mean:.2f}" for mean in np.mean(edges, axis=0))] for rows, edges in found.items()
    ]
    table(["rows of noise", "edges, default", "repaired", "grown"], lines)


def chain(rows, variables, levels, seed=0):
    """Each variable copies one of two earlier ones now and then."""
    random = np.random.default_rng(seed)
    codes = random.integers(levels, size=(variables, rows))
    for child in range(1, variables):
        for parent in random.integers(child, size=2):
            codes[child] = np.where(random.random(rows) < 0.15, codes[parent], codes[child])
    names = [f"answer {letter}" for letter in "abcdefgh"[:levels]]
    return pd.DataFrame(
        {f"q{number}": pd.Categorical.from_codes(row, names) for number, row in enumerate(codes)}
    )


def on_surveys(shared):
    cases = {
        name: shared.frame(name) for name in ["nmes1988", "meps1996", "income_survey", "gss_cat", "alarm"]
    }
    cases |= {
        name: aw.read_table(shared.folder / "data" / f"{name}.csv") for name in ("arrests", "gssvocab", "bfi")
    }
    cases["150 made-up variables, 5,000 rows"] = chain(5000, 150, 3)
    rows = []
    for name, data in cases.items():
        grow = partial(aw.learn, data, method="grow")
        edges = grow().check().edges
        supported = f"{(edges.verdict == 'supported').mean():.0%} of {len(edges)}"
        rows.append([name, supported, duration(seconds(grow, 3)), f"{peak_megabytes(grow):.0f} MB"])
    table(["data", "grown edges supported", "time, with the order", "peak allocation"], rows)


def million_rows(_shared):
    with tempfile.TemporaryDirectory() as folder:
        chain(1_000_000, 15, 4).to_csv(path := Path(folder) / "survey.csv", index=False)
        bare, ours = seconds(partial(pd.read_csv, path), 3), seconds(partial(aw.learn, path), 3)
    rows = [
        ["pandas' `read_csv`", duration(bare), "1.0"],
        ["`learn(path)`", duration(ours), f"{ours / bare:.1f}"],
    ]
    table(["1,000,000 distinct rows, 15 variables", "time", "ratio"], rows)
