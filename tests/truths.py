"""Data whose truth is known, for the tests and the benchmark of the findings.

Each scenario takes a random generator and a number of rows. It returns the columns, and a function that
gives each row's chance of the outcome from them.
"""

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr

LOGITS = np.linspace(0.3, 0.9, 8)


def _coins(random, rows, number, correlation=0.0):
    shared = np.sqrt(correlation) * random.normal(size=(rows, 1))
    latent = shared + np.sqrt(1 - correlation) * random.normal(size=(rows, number))
    return pd.DataFrame((latent > 0).astype(int)).add_prefix("x")


def _with_age(random, rows):
    latent = random.normal(size=rows)
    stand_in = 0.7 * latent + np.sqrt(1 - 0.7**2) * random.normal(size=rows) > 0
    return _coins(random, rows, 4).assign(age=(45 + 12 * latent).round(), stand_in=stand_in.astype(int))


def _sum(data, weights):
    return (data.iloc[:, : len(weights)].to_numpy() - 0.5) @ weights


def noise(random, rows):
    return _coins(random, rows, 20), lambda data: np.full(len(data), 0.3)


def stand_in(random, rows):
    return _with_age(random, rows), lambda data: expit(-1 + (data.age - 45) / 12)


def u_shape(random, rows):
    return _with_age(random, rows), lambda data: expit(-1.5 + 0.5 * ((data.age - 45) / 12) ** 2)


def additive(random, rows):
    return _coins(random, rows, 20), lambda data: expit(-0.5 + _sum(data, LOGITS))


def correlated(random, rows):
    return _coins(random, rows, 20, 0.4), lambda data: expit(-0.5 + _sum(data, LOGITS))


def rare(random, rows):
    return _coins(random, rows, 12), lambda data: expit(-3.8 + _sum(data, [1.0, 1.3, 1.6]))


def exclusive_or(random, rows):
    return _coins(random, rows, 10), lambda data: np.where(data.x0 != data.x1, 0.55, 0.25)


def planted(random, rows):
    """x0 matters only where x1 is 1."""
    return _coins(random, rows, 10), lambda data: expit(-1.2 + 1.3 * data.x0 * data.x1 + 0.6 * data.x2)


def linear(random, rows):
    """Shares add up, and not their logits."""
    return _coins(random, rows, 12, 0.3), lambda data: 0.35 + _sum(data, [0.1, 0.15, 0.2])


def threshold(random, rows):
    return _with_age(random, rows), lambda data: 0.1 + 0.4 * (data.age > 62) + 0.1 * data.x0


def probit(random, rows):
    """With a variable of five unordered levels that matters, and one that does not."""
    regions = {name: random.choice(list("abcde"), rows) for name in ("region", "idle")}
    data = _with_age(random, rows).assign(**regions)
    return data, lambda data: ndtr(-0.7 + (data.age - 45) / 30 + 0.5 * (data.region == "c") + 0.3 * data.x0)


DRIVERS = {
    noise: set(),
    stand_in: {"age"},
    u_shape: {"age"},
    additive: {f"x{number}" for number in range(8)},
    correlated: {f"x{number}" for number in range(8)},
    rare: {"x0", "x1", "x2"},
    exclusive_or: {"x0", "x1"},
    planted: {"x0", "x1", "x2"},
    linear: {"x0", "x1", "x2"},
    threshold: {"age", "x0"},
    probit: {"age", "region", "x0"},
}


def simulate(scenario, rows, seed):
    """Return the rows with their outcome `y`, and the function for its chance."""
    random = np.random.default_rng(seed)
    data, chance = scenario(random, rows)
    return data.assign(y=np.where(random.random(rows) < chance(data), "yes", "no")), chance


def many_columns(rows, seed=0):
    """Return 25 correlated columns, of which 8 are numeric and the last is the outcome."""
    random = np.random.default_rng(seed)
    latent = np.sqrt(0.4) * random.normal(size=(rows, 1)) + np.sqrt(0.6) * random.normal(size=(rows, 24))
    columns = {f"number{i}": (50 + 10 * latent[:, i]).round(2) for i in range(8)}
    breaks = [[0], [-0.5, 0.5], [-0.8, 0, 0.8], [-1, -0.3, 0.3, 1]]
    for i in range(8, 24):
        columns[f"label{i}"] = pd.Categorical.from_codes(
            np.digitize(latent[:, i], breaks[i % 4]), list("abcde")
        )
    logits = -1 + 0.6 * latent[:, 0] + 0.4 * latent[:, 1] ** 2 - 0.5 * latent[:, 2]
    logits += (latent[:, [8, 9, 10, 12]] > [0, 0.5, 0, 0]) @ [0.7, 0.5, -0.6, 0.4]
    return pd.DataFrame(columns).assign(y=np.where(random.random(rows) < expit(logits), "yes", "no"))
