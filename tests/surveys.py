"""Made-up data with a known answer."""

import itertools

import numpy as np
import pandas as pd

import aldag_widgets as aw


def coins(rows=500, number=8, seed=0):
    return pd.DataFrame(np.random.default_rng(seed).choice(["H", "T"], (rows, number))).add_prefix("c")


def from_shares(shares, rows):
    """A count table in which each level of x has `rows` rows, and this share of y = yes."""
    lines = [
        (x, y, round(rows * (p if y == "yes" else 1 - p))) for x, p in shares.items() for y in ("no", "yes")
    ]
    return pd.DataFrame(lines, columns=["x", "y", "n"])


def scores_by_schooling():
    """Schooling matters to everyone's score, but those born abroad are few. A count table."""
    counts = {
        ("here", "short"): [200, 300, 3500, 600, 400],
        ("here", "long"): [100, 200, 2700, 1000, 1000],
        ("abroad", "short"): [80, 50, 30, 20, 20],
        ("abroad", "long"): [40, 30, 20, 55, 55],
    }
    lines = [(*context, score, n) for context, row in counts.items() for score, n in enumerate(row, 1)]
    return pd.DataFrame(lines, columns=["born", "school", "score", "n"])


def releases(rows=400):
    """A count table in which release follows four rules, and nothing else depends on anything."""
    lines = []
    for employed, checks, colour in itertools.product(["No", "Yes"], range(6), ["Black", "White"]):
        if employed == "No":
            share = 0.45
        elif checks < 3:
            share = 0.1
        else:
            share = 0.65 if colour == "Black" else 0.25
        lines += [
            (employed, checks, colour, y, round(rows * p)) for y, p in (("No", share), ("Yes", 1 - share))
        ]
    return pd.DataFrame(lines, columns=["employed", "checks", "colour", "released", "n"])


def members(rows=400, seed=0):
    """Return a frame of people, and an opinion from 1 to 5 that is higher among members."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {"sex": random.choice(["F", "M"], rows), "member": random.choice(["no", "yes"], rows)}
    )
    leaning = random.normal(size=rows) + np.where(frame.member == "yes", 0.6, -0.6)
    return frame, np.digitize(leaning, [-1.5, -0.55, 0.55, 1.5]) + 1


def findings_on(data, target, **options):
    """Return the findings of `explain`, and the notes on the data."""
    explorer = aw.explain(data, target, **options)
    explorer.close()
    return explorer.tree.findings(), explorer.tree.notes
