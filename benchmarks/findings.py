"""How often the findings are right on data whose truth is known, how well they predict, and how fast."""

import subprocess
import sys
import time

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import aldag_widgets as aw
from tests import truths

from .tools import table

_FIRST_SEED = 1000
_RUNS = {2000: 200, 20_000: 60}
_CASES = [(scenario, 2000) for scenario in truths.DRIVERS]
_CASES += [(scenario, 20_000) for scenario in (truths.stand_in, truths.additive, truths.linear, truths.rare)]
_EXPLAINING = {"method": "grow", "bins": "auto"}
_REAL_SETS = {
    "default": ("default", "Yes", []),
    "churn": (
        "churn",
        "yes",
        ["state", "total_day_charge", "total_eve_charge", "total_night_charge", "total_intl_charge"],
    ),
    "hmda": ("deny", "yes", []),
    "wage": ("health_ins", "2. No", ["logwage", "region"]),
    "attrition": ("Attrition", "Yes", []),
}


def _one_run(scenario, rows, seed):
    """Return what one data set's findings got right and wrong."""
    data, chance = truths.simulate(scenario, rows, seed)
    tree = aw.learn(data, target="y", **_EXPLAINING)
    findings = tree.findings("y", "yes")
    drivers = findings.drivers.set_index("variable")
    real = truths.DRIVERS[scenario]
    result = {"false": bool(set(drivers.index) - real), "exception": bool(findings.exceptions)}
    if real:
        result["missed"] = len(real - set(drivers.index)) / len(real)

    def true_difference(name):
        return np.mean(chance(data.assign(**{name: 1})) - chance(data.assign(**{name: 0})))

    coins = [name for name in drivers.index if name in real and name.startswith("x")]
    if coins:
        result["adjusted"] = np.mean([drivers.low[x] <= true_difference(x) <= drivers.high[x] for x in coins])
    if scenario not in (truths.correlated, truths.linear):  # There, x0 has confounders.
        effect = tree.effect({"y": "yes"}, "x0", (1, 0), adjust=["x1", "x2"])
        result["effect"] = effect.low <= true_difference("x0") <= effect.high
    if len(findings.groups) > 1:
        highest = findings.groups.iloc[0]
        # The rows of the highest group are those with the highest fitted share.
        fitted = tree.predict_proba(data, "y")["yes"]
        truth = np.asarray(chance(data))[np.isclose(fitted, highest.share)].mean()
        result["group"] = highest.low <= truth <= highest.high
    return result


def on_known_truths(_shared):
    lines = []
    for scenario, rows in _CASES:
        seeds = range(_FIRST_SEED, _FIRST_SEED + _RUNS[rows])
        runs = pd.DataFrame(Parallel(-1)(delayed(_one_run)(scenario, rows, seed) for seed in seeds))
        rates = (
            runs.astype(float).mean().reindex(["false", "missed", "exception", "adjusted", "effect", "group"])
        )
        lines.append(
            [
                scenario.__name__.replace("_", " "),
                f"{rows:,}",
                *("" if np.isnan(r) else f"{r:.0%}" for r in rates),
            ]
        )
    heads = [
        "truth",
        "rows",
        "false driver",
        "missed",
        "exception",
        "adjusted covers",
        "effect covers",
        "group covers",
    ]
    table(heads, lines)


def held_out_loss(shared):
    from sklearn.linear_model import LogisticRegression
    from sklearn.metrics import log_loss
    from sklearn.model_selection import GridSearchCV, KFold
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    from sklearn.tree import DecisionTreeClassifier

    pruning = {"ccp_alpha": np.geomspace(3e-4, 2e-2, 8)}
    peers = [
        GridSearchCV(
            DecisionTreeClassifier(min_samples_leaf=10, criterion="log_loss", random_state=0),
            pruning,
            scoring="neg_log_loss",
        ),
        make_pipeline(StandardScaler(), LogisticRegression(max_iter=1000)),
    ]
    losses = {}
    for name, (target, level, unused) in _REAL_SETS.items():
        data = pd.read_csv(shared.folder / "data" / f"{name}.csv").drop(columns=unused).dropna()
        hit = data[target] == level
        numbers = pd.get_dummies(data.drop(columns=target))
        predicted = np.zeros((len(data), 5))
        for train, test in KFold(5, shuffle=True, random_state=0).split(data):
            predicted[test, 0] = hit.iloc[train].mean()
            for column, bins in ((1, 2), (2, "auto")):
                tree = aw.learn(data.iloc[train], method="grow", bins=bins, target=target, smoothing=1)
                parents = list(tree.aldag().parents(target))
                predicted[test, column] = tree.predict_proba(data.iloc[test][parents], target)[level]
            for column, peer in enumerate(peers, 3):
                predicted[test, column] = peer.fit(numbers.iloc[train], hit.iloc[train]).predict_proba(
                    numbers.iloc[test]
                )[:, 1]
        losses[name] = [log_loss(hit, column.clip(1e-3, 1 - 1e-3)) for column in predicted.T]
    losses["sum"] = np.sum(list(losses.values()), axis=0)
    lines = [[name, *(f"{loss:.3f}" for loss in own)] for name, own in losses.items()]
    table(["data", "base rate", "grown, median", "grown, fine", "CART", "logistic regression"], lines)


def _explain(data):
    explorer = aw.explain(data, "y")
    text = explorer.tree.findings().text
    explorer.close()
    return text


_PEAK_MEMORY = """
import resource, aldag_widgets as aw
from tests.truths import many_columns
aw.explain(many_columns(500_000), "y").tree.findings().text
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
"""


def explain_speed(_shared):
    from sklearn.ensemble import HistGradientBoostingClassifier

    data = truths.many_columns(50_000)
    _explain(data[:500])  # The imports are not timed.
    boosting = HistGradientBoostingClassifier(random_state=0)
    seconds = []
    for _ in range(3):
        began = time.perf_counter()
        boosting.fit(data.drop(columns="y"), data.y)
        between = time.perf_counter()
        _explain(data)
        seconds.append((between - began, time.perf_counter() - between))
    theirs, ours = np.min(seconds, axis=0)
    peak = subprocess.run([sys.executable, "-c", _PEAK_MEMORY], capture_output=True, text=True, check=True)
    heads = ["explain, 50,000 rows", "one fit of gradient boosting", "ratio", "peak memory, 500,000 rows"]
    table(heads, [[f"{ours:.1f} s", f"{theirs:.2f} s", f"{ours / theirs:.1f}", f"{peak.stdout.strip()} MB"]])
