"""A tree and rows that it has not seen: likelihood, prediction and sampling."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.errors import AldagError, TooLargeError, check_whole, warn
from ..common.notes import Note, Remedy
from ..common.progress import track
from ..common.text import counted
from ..data.counts import Counts, categorical, level_labels
from ..data.intervals import breaks_of, covered_codes
from ..data.levels import context_ranges, known_name
from ..data.options import DataOptions, Options
from ..data.prepare import code_rows, load_table
from ..data.raw import RawColumn, parts_of
from ..model.fitting import reading_options
from ..model.record import Model
from ..model.rules import Box
from .elimination import ROWS, Factor, ancestors, connected, eliminate, family_factor, indicator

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


def drawn(tree: Model, n: int, seed: int | None, laws: Mapping[str, Floats]) -> dict[str, Ints]:
    """Return each variable's codes. Those in `laws` follow that distribution in every stage."""
    random = np.random.default_rng(seed)
    codes: dict[str, Ints] = {}
    for name in tree.variables:
        stages, draws = stages_of(tree, name, codes), random.random(n)
        shares = tree.probabilities(name)
        running = np.cumsum(np.broadcast_to(laws.get(name, shares), shares.shape), axis=1)
        codes[name] = np.zeros(n, dtype=np.int16)
        for bound in (running / running[:, -1:]).T[:-1]:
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
    reading = tree.data().codebook.reading
    first_look = Options.of({"rename": reading.get("rename"), "again": True} | dict(options) | unfiltered)
    table = load_table(data, replace(first_look, split={}))
    if table.weights is not None:
        raise AldagError("predict answers row by row, so it needs a path or a pandas, Polars or Arrow frame.")
    to_split = [name for name in first_look.split or reading.get("split", ()) if name in table.columns]
    present = {*table.columns, *(part for name in to_split for part in parts_of(name, tree.variables))}
    names = [name for name in tree.variables if name != target and name in present]
    if not names:
        raise AldagError(f"The data has none of the columns that {target!r} could be predicted from.")
    ranges = {name: _range_labels(tree, name, table.columns.get(name)) for name in names}
    levels = {name: (*tree.levels[name], *ranges[name]) for name in names}
    codes = code_rows(table, **reading_options(tree, names, options) | unfiltered | {"levels": levels})
    # Rows are predicted together if they have the same gaps (0), the same ranges (from 2), and else levels.
    kinds = np.column_stack(
        [
            np.where(codes[name] < 0, 0, np.maximum(codes[name] - len(tree.levels[name]) + 2, 1))
            for name in names
        ]
    )
    patterns, pattern_of = np.unique(kinds, axis=0, return_inverse=True)

    def weigh(rows: Ints, floor: float) -> Floats:
        pattern = dict(zip(names, kinds[rows[0]].tolist()))
        evidence = {name: codes[name][rows] for name, kind in pattern.items() if kind == 1}
        within = context_ranges(
            tree.levels, {v: ranges[v][kind - 2] for v, kind in pattern.items() if kind > 1}
        )
        return _weigh_levels(tree, target, evidence, within, floor)

    shares = np.empty((len(kinds), len(tree.levels[target])))
    with track("Predicting", len(kinds)) as progress:
        for number in range(len(patterns)):
            rows = np.flatnonzero(pattern_of.ravel() == number)
            for batch in np.array_split(rows, math.ceil(len(rows) / _BATCH)):
                shares[batch] = weigh(batch, 0.0)
                progress.advance(len(batch))
    if len(impossible := np.flatnonzero(~shares.any(axis=1))):
        warn(
            f"The model gives probability 0 to {counted(len(impossible), 'row')} at every level of "
            f"{target!r}. They were predicted as if what was never seen were merely very rare."
        )
        for row in impossible:
            shares[row] = weigh(np.array([row]), _ALMOST_NEVER)
    index = data.index if isinstance(data, pd.DataFrame) else None
    columns = level_labels(tree.levels[target]).rename(target)
    return pd.DataFrame(shares / shares.sum(axis=1, keepdims=True), index, columns)


def _range_labels(tree: Model, name: str, column: RawColumn | None) -> list[str]:
    """Return the values of a column that are wider intervals than the tree's, such as a median's "≤42"."""
    levels = tree.levels[name]
    if column is None or column.values.dtype != object or not breaks_of(levels):
        return []
    return [value for value in column.values if value not in levels and covered_codes(levels, value)]


def _weigh_levels(
    tree: Model, target: str, evidence: Mapping[str, Ints], within: Box, floor: float
) -> Floats:
    """(rows, levels), proportional in each row to the target's distribution given that row."""
    factors: list[Factor] = [
        family_factor(tree, name, np.maximum(tree.probabilities(name), floor), evidence)
        for name in ancestors(tree, [target, *evidence, *within])
    ]
    factors += [indicator(tree, name, codes) for name, codes in within.items()]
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
        return np.concatenate([_weigh_levels(tree, target, half, within, floor) for half in halves])
