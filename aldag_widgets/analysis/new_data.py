"""A tree and rows that it has not seen: likelihood, prediction and sampling."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.errors import AldagError, TooLargeError, check_whole, warn
from ..common.notes import Note, Remedy
from ..common.progress import track
from ..common.text import counted
from ..data.counts import Counts, categorical, level_labels
from ..data.levels import known_name
from ..data.options import DataOptions, Options
from ..data.prepare import code_rows, load_table
from ..model.fitting import reading_options
from ..model.record import Model
from .elimination import ROWS, Factor, ancestors, connected, eliminate, family_factor

_BATCH = 4096
_ALMOST_NEVER = 1e-9  # stands in for probability 0 where a row contradicts every level


def stages_of(tree: Model, name: str, codes: Mapping[str, Ints]) -> Any:
    staging = tree.stagings[name]
    return staging.stages[tuple(codes[parent] for parent in staging.parents)]


def log_likelihood(tree: Model, counts: Counts) -> float:
    logs, guessed = np.zeros(len(counts.weights)), np.zeros(len(counts.weights), dtype=bool)
    for name in tree.variables:
        stages = stages_of(tree, name, counts.codes)
        with np.errstate(divide="ignore"):
            logs += np.log(tree.probabilities(name))[stages, counts.codes[name]]
        guessed |= ~tree.has_data(name)[stages]
    if impossible := counts.weights[np.isinf(logs)].sum():
        text = (
            f"The model gives probability 0 to {counted(impossible, 'row')}, so the log-likelihood is -inf."
        )
        warn(Note("impossible", text).advising("Learn or fit with {} to avoid that.", Remedy("smoothing", 1)))
        return -math.inf
    if guessed.any() and not tree.smoothing:
        rows = counted(counts.weights[guessed].sum(), "row")
        warn(f"Stages without data were reached by {rows}; their levels were taken as equally likely.")
    return float(logs @ counts.weights)


def sample(tree: Model, n: int, seed: int | None) -> pd.DataFrame:
    codes = drawn(tree, check_whole("n", n, 0), seed, {})
    return pd.DataFrame({name: categorical(codes[name], tree.levels[name]) for name in codes})


def drawn(tree: Model, n: int, seed: int | None, fixed: Mapping[str, int]) -> dict[str, Ints]:
    """Each variable's codes, with some held at a level."""
    random = np.random.default_rng(seed)
    codes: dict[str, Ints] = {}
    for name in tree.variables:
        stages, draws = stages_of(tree, name, codes), random.random(n)
        running = np.cumsum(tree.probabilities(name), axis=1)
        codes[name] = np.full(n, fixed.get(name, 0), dtype=np.int16)
        for bound in () if name in fixed else (running / running[:, -1:]).T[:-1]:
            codes[name] += draws >= bound[stages]
    return codes


def predict(tree: Model, data: Any, variable: str, options: DataOptions) -> pd.Series[Any]:
    shares = predict_proba(tree, data, variable, options)
    levels = tree.levels[str(variable)]
    return pd.Series(categorical(shares.to_numpy().argmax(axis=1), levels), shares.index, name=variable)


def predict_proba(tree: Model, data: Any, variable: str, options: DataOptions) -> pd.DataFrame:
    target = known_name(variable, tree.levels)
    if not isinstance(data, pd.DataFrame) and hasattr(data, "to_pandas"):
        data = data.to_pandas()
    # Each row gets an answer, so none is filtered or weighted.
    unfiltered = {"where": None, "sampling_weights": None}
    renaming = {"rename": tree.data().reading.get("rename"), "again": True}
    table = load_table(data, Options.of(renaming | dict(options) | unfiltered))
    if table.weights is not None:
        raise AldagError("predict answers row by row, so it needs a path or a pandas, Polars or Arrow frame.")
    names = [name for name in tree.variables if name != target and name in table.columns]
    if not names:
        raise AldagError(f"The data has none of the columns that {target!r} could be predicted from.")
    codes = code_rows(table, **reading_options(tree, names, options) | unfiltered)
    known = np.column_stack([codes[name] >= 0 for name in names])
    patterns, pattern_of = np.unique(known, axis=0, return_inverse=True)
    shares = np.empty((len(known), len(tree.levels[target])))
    with track("Predicting", len(known)) as progress:
        for number, pattern in enumerate(patterns):
            rows = np.flatnonzero(pattern_of.ravel() == number)
            for batch in np.array_split(rows, math.ceil(len(rows) / _BATCH)):
                evidence = {name: codes[name][batch] for name, has in zip(names, pattern) if has}
                shares[batch] = _weigh_levels(tree, target, evidence, 0.0)
                progress.advance(len(batch))
    if len(impossible := np.flatnonzero(~shares.any(axis=1))):
        warn(
            f"The model gives probability 0 to {counted(len(impossible), 'row')} at every level of "
            f"{target!r}. They were predicted as if what was never seen were merely very rare."
        )
        for row in impossible:
            evidence = {name: codes[name][row : row + 1] for name in names if codes[name][row] >= 0}
            shares[row] = _weigh_levels(tree, target, evidence, _ALMOST_NEVER)
    index = data.index if isinstance(data, pd.DataFrame) else None
    columns = level_labels(tree.levels[target]).rename(target)
    return pd.DataFrame(shares / shares.sum(axis=1, keepdims=True), index, columns)


def _weigh_levels(tree: Model, target: str, evidence: Mapping[str, Ints], floor: float) -> Floats:
    """(rows, levels), proportional in each row to the target's distribution given that row."""
    factors: list[Factor] = [
        family_factor(tree, name, np.maximum(tree.probabilities(name), floor), evidence)
        for name in ancestors(tree, [target, *evidence])
    ]
    try:
        return eliminate(connected(factors, [target], [ROWS]), (ROWS, target))
    except TooLargeError:
        size = max(map(len, evidence.values()), default=1)
        if size == 1:
            raise
        halves = (
            {name: codes[part] for name, codes in evidence.items()}
            for part in np.array_split(np.arange(size), 2)
        )
        return np.concatenate([_weigh_levels(tree, target, half, floor) for half in halves])
