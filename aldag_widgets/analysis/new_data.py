"""A tree and rows that it has not seen: likelihood, prediction and sampling."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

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

_BATCH = 4096  # Tuned for memory. This many rows are predicted together.
_ALMOST_NEVER = 1e-9  # It stands in for a probability of 0, where a row contradicts every level.
_UNFILTERED = {"where": None, "sampling_weights": None}  # Every row gets a prediction.

# A row's value of a predictor is of one of these kinds: missing (a gap), one of the tree's levels, or a range
# that covers several levels. The predictor's second range has the kind `_FIRST_RANGE + 1`, and so on.
_GAP = 0
_LEVEL = 1
_FIRST_RANGE = 2


def stages_of(tree: Model, name: str, codes: Mapping[str, Ints]) -> Any:
    """Return the stage of a variable in each row, or its only stage if it has no parents."""
    staging = tree.stagings[name]
    return staging.stages[tuple(codes[parent] for parent in staging.parents)]


def log_likelihood(tree: Model, counts: Counts) -> float:
    """Return the log-likelihood of some rows, with a warning where it is -inf or rests on empty stages."""
    log_probabilities = np.zeros(len(counts.weights))
    is_guessed = np.zeros(len(counts.weights), dtype=bool)
    for name in tree.variables:
        stages = stages_of(tree, name, counts.codes)
        with np.errstate(divide="ignore"):
            log_probabilities += np.log(tree.probabilities(name))[stages, counts.codes[name]]
        is_guessed |= ~tree.has_data(name)[stages]
    impossible_rows = counts.weights[np.isinf(log_probabilities)].sum()
    if impossible_rows:
        rows = counted(impossible_rows, "row")
        text = f"The model gives probability 0 to {rows}, so the log-likelihood is -inf."
        warn(Note("impossible", text).advising("Learn or fit with {} to avoid that.", Remedy("smoothing", 1)))
        return -math.inf
    if is_guessed.any() and not tree.smoothing:
        rows = counted(counts.weights[is_guessed].sum(), "row")
        warn(f"Stages without data were reached by {rows}; their levels were taken as equally likely.")
    return float(log_probabilities @ counts.weights)


def sample(tree: Model, n: int, seed: int | None) -> pd.DataFrame:
    """Return `n` rows that are drawn from the model."""
    codes = draw_rows(tree, check_whole("n", n, 0), seed, forced={})
    return pd.DataFrame({name: categorical(codes[name], tree.levels[name]) for name in codes})


def draw_rows(tree: Model, n: int, seed: int | None, forced: Mapping[str, Floats]) -> dict[str, Ints]:
    """Return each variable's level codes in `n` random rows.

    A variable in `forced` is drawn from the distribution that is given there, whatever its stage.
    """
    random = np.random.default_rng(seed)
    codes: dict[str, Ints] = {}
    for name in tree.variables:
        stages = stages_of(tree, name, codes)
        shares = tree.probabilities(name)
        cumulative = np.cumsum(np.broadcast_to(forced.get(name, shares), shares.shape), axis=1)
        cumulative = cumulative / cumulative[:, -1:]
        # A row's code is the number of its stage's cumulative probabilities that a uniform draw reaches.
        uniform = random.random(n)
        codes[name] = np.zeros(n, dtype=np.int16)
        for threshold in cumulative.T[:-1]:
            codes[name] += uniform >= threshold[stages]
    return codes


def predict(tree: Model, data: Any, variable: str, options: DataOptions) -> pd.Series[Any]:
    """Return the likeliest level of a variable in each row."""
    shares = predict_proba(tree, data, variable, options)
    likeliest = categorical(shares.to_numpy().argmax(axis=1), tree.levels[str(variable)])
    return pd.Series(likeliest, shares.index, name=variable)


def predict_proba(tree: Model, data: Any, variable: str, options: DataOptions) -> pd.DataFrame:
    """Return the distribution of a variable in each row, given whatever else the row says."""
    target = known_name(variable, tree.levels)
    if not isinstance(data, pd.DataFrame) and hasattr(data, "to_pandas"):
        data = data.to_pandas()
    predictors = _read_predictors(tree, data, target, options)
    patterns, pattern_of_row = np.unique(predictors.kinds, axis=0, return_inverse=True)
    weights = np.empty((len(predictors.kinds), len(tree.levels[target])))
    with track("Predicting", len(weights)) as progress:
        for pattern in range(len(patterns)):
            rows = np.flatnonzero(pattern_of_row.ravel() == pattern)
            for batch in np.array_split(rows, math.ceil(len(rows) / _BATCH)):
                evidence, within = predictors.evidence(tree, batch)
                weights[batch] = _weigh_levels(tree, target, evidence, within, floor=0.0)
                progress.advance(len(batch))
    impossible = np.flatnonzero(~weights.any(axis=1))
    if len(impossible):
        warn(
            f"The model gives probability 0 to {counted(len(impossible), 'row')} at every level of "
            f"{target!r}. They were predicted as if what was never seen were merely very rare."
        )
        for row in impossible:
            evidence, within = predictors.evidence(tree, np.array([row]))
            weights[row] = _weigh_levels(tree, target, evidence, within, floor=_ALMOST_NEVER)
    index = data.index if isinstance(data, pd.DataFrame) else None
    columns = level_labels(tree.levels[target]).rename(target)
    return pd.DataFrame(weights / weights.sum(axis=1, keepdims=True), index=index, columns=columns)


class _Predictors(NamedTuple):
    """The columns of new rows that a prediction can use. Rows of the same kinds are predicted together."""

    codes: Mapping[str, Ints]
    ranges: dict[str, list[str]]  # For each predictor, the labels that cover several of the tree's levels.
    kinds: Ints  # It has the shape (rows, predictors), with the predictors in the order of `ranges`.

    def evidence(self, tree: Model, rows: Ints) -> tuple[dict[str, Ints], Box]:
        """Return the level codes of some rows, and the ranges that the rows lie in, both by predictor.

        All the rows must have the same `kinds`. A predictor whose value is missing is in neither result.
        """
        levels = {}
        ranges = {}
        for name, kind in zip(self.ranges, self.kinds[rows[0]].tolist()):
            if kind == _LEVEL:
                levels[name] = self.codes[name][rows]
            elif kind >= _FIRST_RANGE:
                ranges[name] = self.ranges[name][kind - _FIRST_RANGE]
        return levels, context_ranges(tree.levels, ranges)


def _read_predictors(tree: Model, data: Any, target: str, options: DataOptions) -> _Predictors:
    """Return the tree's variables that `data` has, apart from the target, coded as the tree's data were."""
    reading = tree.data().codebook.reading
    loading = Options.of({"rename": reading.get("rename"), "is_new_data": True} | dict(options) | _UNFILTERED)
    table = load_table(data, replace(loading, split={}))
    if table.weights is not None:
        raise AldagError("predict answers row by row, so it needs a path or a pandas, Polars or Arrow frame.")
    available = set(table.columns)
    for name in loading.split or reading.get("split", ()):
        if name in table.columns:
            available.update(parts_of(name, tree.variables))
    names = [name for name in tree.variables if name != target and name in available]
    if not names:
        raise AldagError(f"The data has none of the columns that {target!r} could be predicted from.")
    ranges = {name: _range_labels(tree, name, table.columns.get(name)) for name in names}
    levels = {name: (*tree.levels[name], *ranges[name]) for name in names}
    codes = code_rows(table, **reading_options(tree, names, options) | _UNFILTERED | {"levels": levels})
    kinds = np.column_stack([_kinds(codes[name], len(tree.levels[name])) for name in names])
    return _Predictors(codes, ranges, kinds)


def _kinds(codes: Ints, n_levels: int) -> Ints:
    """Return the kind of each code: `_GAP` if it is negative, `_LEVEL` below `n_levels`, and else a range."""
    level_or_range = np.maximum(codes - n_levels + _FIRST_RANGE, _LEVEL)
    return np.where(codes < 0, _GAP, level_or_range)


def _range_labels(tree: Model, name: str, column: RawColumn | None) -> list[str]:
    """Return the values of a column that are intervals which cover several of the tree's levels.

    An example is "≤42" in data that were cut at the median, when the tree's data were cut more finely.
    """
    levels = tree.levels[name]
    if column is None or column.values.dtype != object or not breaks_of(levels):
        return []
    return [value for value in column.values if value not in levels and covered_codes(levels, value)]


def _weigh_levels(
    tree: Model, target: str, evidence: Mapping[str, Ints], within: Box, floor: float
) -> Floats:
    """Return an array (rows, levels) that is proportional to the target's distribution given each row.

    `evidence` has each row's level codes, and `within` the ranges that all the rows lie in. No probability is
    taken as less than `floor`. If the table would be too large, the rows are split into halves.
    """
    factors: list[Factor] = [
        family_factor(tree, name, np.maximum(tree.probabilities(name), floor), evidence)
        for name in ancestors(tree, [target, *evidence, *within])
    ]
    factors += [indicator(tree, name, codes) for name, codes in within.items()]
    try:
        return eliminate(connected(factors, start=[target], walls=[ROWS]), keep=(ROWS, target))
    except TooLargeError:
        n_rows = max(map(len, evidence.values()), default=1)
        if n_rows == 1:
            raise
        halves = []
        for rows in np.array_split(np.arange(n_rows), 2):
            half = {name: codes[rows] for name, codes in evidence.items()}
            halves.append(_weigh_levels(tree, target, half, within, floor))
        return np.concatenate(halves)
