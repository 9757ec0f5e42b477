"""Are the findings right on data whose truth is known, do they predict well, and do they come quickly?"""

import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import aldag_widgets as aw
from tests import truths

from .tools import seconds_once, table

_FIRST_SEED = 1000  # The seeds from here on were not used for tuning.
_RUNS_BY_ROWS = {2000: 200, 20_000: 60}
_CASES = [(scenario, 2000) for scenario in truths.DRIVERS]
_CASES += [(scenario, 20_000) for scenario in (truths.stand_in, truths.additive, truths.linear, truths.rare)]
_MEASURES = ["false driver", "missed", "exception", "adjusted covers", "effect covers", "group covers"]

# Each real data set has its target, the level that is the outcome, and the columns that are not used.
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
_PREDICTORS = ["base rate", "grown, median", "grown, fine", "CART", "logistic regression"]
_LEAST_PROBABILITY = 1e-3  # Predictions are kept this far from 0 and 1, so that no single row rules the loss.

# This runs in a process of its own, whose peak memory owes nothing to the other benchmarks.
_PEAK_MEMORY_SCRIPT = """
import resource, aldag_widgets as aw
from tests.truths import many_columns
aw.explain(many_columns(500_000), "y").tree.findings().text
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
"""


def on_known_truths(_shared):
    """Print how often the findings err, and how often their intervals cover the truth."""
    rows = []
    for scenario, n_rows in _CASES:
        seeds = range(_FIRST_SEED, _FIRST_SEED + _RUNS_BY_ROWS[n_rows])
        runs = Parallel(n_jobs=-1)(delayed(_one_run)(scenario, n_rows, seed) for seed in seeds)
        rates = pd.DataFrame(runs).astype(float).mean().reindex(_MEASURES)
        cells = ["" if np.isnan(rate) else f"{rate:.0%}" for rate in rates]
        rows.append([scenario.__name__.replace("_", " "), f"{n_rows:,}", *cells])
    table(["truth", "rows", *_MEASURES], rows)


def _one_run(scenario, n_rows, seed):
    """Return those of `_MEASURES` that apply to the findings on one simulated data set."""
    warnings.simplefilter("ignore", aw.DataWarning)  # A worker process does not inherit the filter.
    data, true_probability = truths.simulate(scenario, n_rows, seed)
    tree = aw.learn(data, target="y", method="grow", bins="auto")
    findings = tree.findings("y", "yes")
    drivers = findings.drivers.set_index("variable")
    reported = set(drivers.index)
    real = truths.DRIVERS[scenario]
    result = {"false driver": bool(reported - real), "exception": bool(findings.exceptions)}
    if real:
        result["missed"] = len(real - reported) / len(real)

    def true_difference(name):
        with_one = true_probability(data.assign(**{name: 1}))
        with_zero = true_probability(data.assign(**{name: 0}))
        return np.mean(with_one - with_zero)

    # The variables x0, x1, ... are 0 or 1, so their true difference is plain.
    binary_drivers = [name for name in drivers.index if name in real and name.startswith("x")]
    if binary_drivers:
        covered = [
            drivers.low[name] <= true_difference(name) <= drivers.high[name] for name in binary_drivers
        ]
        result["adjusted covers"] = np.mean(covered)
    if scenario not in (truths.correlated, truths.linear):  # There, x0 has confounders.
        effect = tree.effect({"y": "yes"}, "x0", (1, 0), adjust=["x1", "x2"])
        result["effect covers"] = effect.low <= true_difference("x0") <= effect.high
    if len(findings.groups) > 1:
        highest = findings.groups.iloc[0]
        # The rows of the highest group are those with the highest fitted share.
        in_group = np.isclose(tree.predict_proba(data, "y")["yes"], highest.share)
        true_share = np.asarray(true_probability(data))[in_group].mean()
        result["group covers"] = highest.low <= true_share <= highest.high
    return result


def held_out_loss(shared):
    """Print the log loss of each predictor on real data sets, in five-fold cross-validation."""
    from sklearn.metrics import log_loss
    from sklearn.model_selection import KFold

    losses = {}
    for name, (target, level, unused) in _REAL_SETS.items():
        data = pd.read_csv(shared.csv_path(name)).drop(columns=unused).dropna()
        outcome = data[target] == level
        features = pd.get_dummies(data.drop(columns=target))
        predicted = np.zeros((len(_PREDICTORS), len(data)))
        for train, test in KFold(5, shuffle=True, random_state=0).split(data):
            predictions = [np.full(len(test), outcome.iloc[train].mean())]
            for bins in (2, "auto"):
                predictions.append(_grown_prediction(data.iloc[train], data.iloc[test], target, level, bins))
            for peer in _peers():
                peer.fit(features.iloc[train], outcome.iloc[train])
                predictions.append(peer.predict_proba(features.iloc[test])[:, 1])
            predicted[:, test] = predictions
        predicted = predicted.clip(_LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY)
        losses[name] = [log_loss(outcome, probabilities) for probabilities in predicted]
    losses["sum"] = np.sum(list(losses.values()), axis=0)
    rows = [[name, *(f"{loss:.3f}" for loss in by_predictor)] for name, by_predictor in losses.items()]
    table(["data", *_PREDICTORS], rows)


def _grown_prediction(train, test, target, level, bins):
    """Return the probability of the outcome in each test row, from a tree grown on the training rows."""
    tree = aw.learn(train, method="grow", bins=bins, target=target, smoothing=1)
    parents = list(tree.aldag().parents(target))
    return tree.predict_proba(test[parents], target)[level]


def _peers():
    """Return scikit-learn's CART, pruned by cross-validation, and its logistic regression."""
    from sklearn.linear_model import LogisticRegression
    from sklearn.model_selection import GridSearchCV
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    from sklearn.tree import DecisionTreeClassifier

    cart = DecisionTreeClassifier(min_samples_leaf=10, criterion="log_loss", random_state=0)
    pruning = {"ccp_alpha": np.geomspace(3e-4, 2e-2, 8)}
    return [
        GridSearchCV(cart, pruning, scoring="neg_log_loss"),
        make_pipeline(StandardScaler(), LogisticRegression(max_iter=1000)),
    ]


def _explain(data):
    explorer = aw.explain(data, "y")
    text = explorer.tree.findings().text
    explorer.close()
    return text


def explain_speed(_shared):
    """Print the best of three times of `explain` and of one fit of gradient boosting, and the peak memory."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    data = truths.many_columns(50_000)
    _explain(data[:500])  # The imports are not timed.
    boosting = HistGradientBoostingClassifier(random_state=0)
    boosting_times = []
    explain_times = []
    for _ in range(3):  # The two take turns, so that a slow spell of the machine affects both.
        boosting_times.append(seconds_once(lambda: boosting.fit(data.drop(columns="y"), data.y)))
        explain_times.append(seconds_once(lambda: _explain(data)))
    theirs = min(boosting_times)
    ours = min(explain_times)
    command = [sys.executable, "-c", _PEAK_MEMORY_SCRIPT]
    megabytes = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    head = ["explain, 50,000 rows", "one fit of gradient boosting", "ratio", "peak memory, 500,000 rows"]
    table(head, [[f"{ours:.1f} s", f"{theirs:.2f} s", f"{ours / theirs:.1f}", f"{megabytes} MB"]])
