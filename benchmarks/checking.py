"""Does the check keep quiet on noise, find what is there, and answer quickly?"""

import itertools

import numpy as np
import pandas as pd

import aldag_widgets as aw
from aldag_widgets.data.prepare import count

from .quality import known_truth
from .tools import duration, seconds, table

ROWS, WIDTHS = (100, 500, 5000), (5, 8, 12)


def noise(seed, rows, variables, skewed):
    """Independent columns of 2 to 4 levels. Skewed, each level is a fifth as common as the one before."""
    random = np.random.default_rng([seed, rows, variables, skewed])
    columns = {}
    for number in range(variables):
        shares = (0.2 if skewed else 1.0) ** np.arange(2 if variables == 8 else random.integers(2, 5))
        columns[f"v{number}"] = random.choice(list("abcd")[: len(shares)], rows, p=shares / shares.sum())
    return pd.DataFrame(columns)


def noise_sets(samples):
    for rows, variables, skewed in itertools.product(ROWS, WIDTHS, (False, True)):
        yield rows, variables, skewed, [noise(seed, rows, variables, skewed) for seed in range(samples)]


def on_noise(_shared, samples=100):
    found = {}
    for rows, variables, skewed, frames in noise_sets(samples):
        edges = [aw.learn(frame).check().edges for frame in frames]
        supported = np.mean([(table.verdict == "supported").any() for table in edges])
        found.setdefault((variables, skewed), {})[rows] = (
            f"{supported:.0%} ({np.mean(list(map(len, edges))):.1f})"
        )
    rows = [
        [width, "skewed" if skewed else "even", *cells.values()] for (width, skewed), cells in found.items()
    ]
    table(["variables", "levels", *(f"{n:,} rows" for n in ROWS)], rows)

    truth, rows = known_truth(), []
    for n in (200, 1000, 5000, 125_000):
        checks = [truth.fit(truth.sample(n, seed)).check() for seed in range(2 * samples)]
        alarms = [len(c.left_out) > 0 or (c.statements.verdict == "contradicted").any() for c in checks]
        supported = np.mean([(c.edges.verdict == "supported").mean() for c in checks])
        rows.append([f"{n:,}", f"{np.mean(alarms):.1%}", f"{supported:.0%}"])
    table(["rows of the known tree", "any false alarm", "edges supported"], rows)


def on_surveys(shared):
    cases = {
        name: (shared.frame(name), {})
        for name in ["titanic", "pokemon", "phdarticles", "gss_cat", "nmes1988", "alarm"]
    }
    for name, target in (("arrests", "released"), ("gssvocab", "vocab")):
        cases[name] = shared.folder / "data" / f"{name}.csv", {"target": target}
    rows = []
    for name, (data, options) in cases.items():
        tree = aw.learn(data, **options)
        counts, check = count(data), tree.check()
        fresh = iter([tree.fit(counts) for _ in range(6)])  # a tree remembers its check
        took = seconds(lambda fresh=fresh: repr(next(fresh).check()), 5)
        supported, wrong = (
            (check.edges.verdict == "supported").sum(),
            (check.statements.verdict == "contradicted").sum(),
        )
        rows.append(
            [
                name,
                f"{supported} of {len(check.edges)}",
                f"{wrong} of {len(check.statements)}",
                len(check.left_out),
                duration(took),
            ]
        )
    table(["data", "edges supported", "statements contradicted", "left out", "time"], rows)
