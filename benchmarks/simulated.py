"""Made-up data whose truth is known."""

import itertools

import numpy as np
import pandas as pd

import aldag_widgets as aw

NOISE_ROWS = (100, 500, 5000)
_NOISE_WIDTHS = (5, 8, 12)
# With this many variables all have two levels. The default search then starts from the saturated tree at
# its largest, which is where it draws the most edges on noise.
_BINARY_WIDTH = 8
_SKEW = 0.2  # In a skewed column, each level is this many times as common as the one before.
_COPIED_SHARE = 0.15  # A made-up answer copies each of its parents in this share of the rows.


def noise(seed, n_rows, n_variables, skewed):
    """Return independent columns of two to four levels, which are equally common unless `skewed`."""
    random = np.random.default_rng([seed, n_rows, n_variables, skewed])
    ratio = _SKEW if skewed else 1.0
    columns = {}
    for number in range(n_variables):
        n_levels = 2 if n_variables == _BINARY_WIDTH else random.integers(2, 5)
        weights = ratio ** np.arange(n_levels)
        levels = list("abcd")[:n_levels]
        columns[f"v{number}"] = random.choice(levels, n_rows, p=weights / weights.sum())
    return pd.DataFrame(columns)


def noise_sets(samples):
    """Yield each kind of noise as its rows, its variables, whether it is skewed, and `samples` frames."""
    for n_rows, n_variables, skewed in itertools.product(NOISE_ROWS, _NOISE_WIDTHS, (False, True)):
        frames = [noise(seed, n_rows, n_variables, skewed) for seed in range(samples)]
        yield n_rows, n_variables, skewed, frames


def made_up_survey(n_rows, n_variables, n_levels, seed=0):
    """Return random answers, in which each variable now and then copies one of two earlier ones."""
    random = np.random.default_rng(seed)
    codes = random.integers(n_levels, size=(n_variables, n_rows))
    for child in range(1, n_variables):
        for parent in random.integers(child, size=2):
            is_copied = random.random(n_rows) < _COPIED_SHARE
            codes[child] = np.where(is_copied, codes[parent], codes[child])
    levels = [f"answer {letter}" for letter in "abcdefgh"[:n_levels]]
    return pd.DataFrame(
        {f"q{number}": pd.Categorical.from_codes(column, levels) for number, column in enumerate(codes)}
    )


def known_tree():
    """Return a tree with all five labels. It gets its probabilities by being fitted to its joint table."""
    levels = {"A": list("abc"), "B": list("ab"), "C": list("ab"), "D": list("ab"), "E": list("ab")}
    parents = {"B": ["A"], "C": ["A", "B"], "D": ["B", "C"], "E": ["C", "D"]}
    stages = {"B": [0, 0, 1], "C": [0, 1, 0, 1, 0, 2], "D": [0, 1, 1, 2], "E": [0, 0, 1, 2]}
    # These are the probabilities of the level "a" in each stage. The levels of A are equally likely.
    shares = {"B": [0.35, 0.6], "C": [0.25, 0.5, 0.75], "D": [0.2, 0.5, 0.8], "E": [0.25, 0.5, 0.75]}
    tree = aw.StagedTree.from_stages(levels, stages, parents)
    joint = pd.MultiIndex.from_product(levels.values(), names=list(levels)).to_frame(index=False)
    weight = np.ones(len(joint))
    for name, share_by_stage in shares.items():
        share_by_context = np.array(share_by_stage)[tree.stage_vector(name)]
        share_by_row = np.repeat(share_by_context, len(joint) // len(share_by_context))
        weight *= np.where(joint[name] == "a", share_by_row, 1 - share_by_row)
    return tree.fit(joint.assign(weight=weight), weights="weight")
