"""Does the check keep quiet on noise, find what is there, and answer quickly?"""

import numpy as np

import aldag_widgets as aw
from aldag_widgets.data.prepare import count

from .simulated import NOISE_ROWS, known_tree, noise_sets
from .tools import duration, seconds, table


def on_noise(_shared, samples=100):
    """Print how often the check supports an edge in noise, and how often it doubts a true tree."""
    _false_support(samples)
    _false_alarms(2 * samples)


def _false_support(samples):
    """Print the share of noise sets with any supported edge, and in brackets the mean number of edges."""
    cells = {}
    for _, n_variables, skewed, frames in noise_sets(samples):
        edge_tables = [aw.learn(frame).check().edges for frame in frames]
        any_supported = np.mean([(edges.verdict == "supported").any() for edges in edge_tables])
        mean_edges = np.mean([len(edges) for edges in edge_tables])
        kind = (n_variables, "skewed" if skewed else "even")
        cells.setdefault(kind, []).append(f"{any_supported:.0%} ({mean_edges:.1f})")
    head = ["variables", "levels", *(f"{n_rows:,} rows" for n_rows in NOISE_ROWS)]
    table(head, [[*kind, *by_size] for kind, by_size in cells.items()])


def _false_alarms(samples):
    """Print what the check says of the known tree when it is fitted to samples of itself."""
    truth = known_tree()
    rows = []
    for n_rows in (200, 1000, 5000, 125_000):
        checks = [truth.fit(truth.sample(n_rows, seed)).check() for seed in range(samples)]
        alarms = np.mean([_raises_alarm(check) for check in checks])
        supported = np.mean([(check.edges.verdict == "supported").mean() for check in checks])
        rows.append([f"{n_rows:,}", f"{alarms:.1%}", f"{supported:.0%}"])
    table(["rows of the known tree", "any false alarm", "edges supported"], rows)


def _raises_alarm(check):
    return len(check.left_out) > 0 or (check.statements.verdict == "contradicted").any()


def on_surveys(shared):
    """Print the verdicts on the default search for real data sets, and the time that the check takes."""
    trees_and_data = {}
    for name in ("titanic", "pokemon", "phdarticles", "gss_cat", "nmes1988", "alarm"):
        frame = shared.frame(name)
        trees_and_data[name] = aw.learn(frame), frame
    for name, target in (("arrests", "released"), ("gssvocab", "vocab")):
        path = shared.csv_path(name)
        trees_and_data[name] = aw.learn(path, target=target), path

    rows = []
    for name, (tree, data) in trees_and_data.items():
        check = tree.check()
        took = _seconds_to_check(tree, count(data))
        n_supported = (check.edges.verdict == "supported").sum()
        n_contradicted = (check.statements.verdict == "contradicted").sum()
        supported = f"{n_supported} of {len(check.edges)}"
        contradicted = f"{n_contradicted} of {len(check.statements)}"
        rows.append([name, supported, contradicted, len(check.left_out), duration(took)])
    table(["data", "edges supported", "statements contradicted", "left out", "time"], rows)


def _seconds_to_check(tree, counts, repeats=5):
    # A tree remembers its check, so each run needs a tree of its own, and so does the run that warms up.
    unchecked = iter([tree.fit(counts) for _ in range(repeats + 1)])
    return seconds(lambda: repr(next(unchecked).check()), repeats)
