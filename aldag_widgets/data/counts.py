"""The count table: all that the rest of the package knows of the data."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common.arrays import Bools, Floats, Ints, flat_index, narrow_index
from ..common.notes import Note
from .codebook import Codebook
from .levels import Level, Levels, shape_of
from .ordering import evident_order

# Rows are counted in a full contingency table if it is this small, and not much larger than the data.
_DENSE_CELLS = 2**22
_DENSE_CELLS_A_ROW = 8
_ALWAYS_DENSE_CELLS = 1024
_INT64_CELLS = 2**63  # From this many cells on, their numbers do not fit in 64 bits.
_DIGIT_BITS = 14  # A digit of this many bits fits in a level's code, which has 16.

_Tally = tuple[list[Ints], NDArray[Any]]  # The codes of the distinct rows, by column, and their totals.


@dataclass(frozen=True, eq=False, repr=False)
class Counts:
    """Combinations of levels, one a row, and how often each was seen."""

    levels: Levels  # The levels of each variable, with the variables in order.
    codes: Mapping[str, Ints]  # For each variable, the position of each row's level among its levels.
    weights: Floats  # The count of each row.
    name: str = ""  # The name of the data set.
    notes: tuple[Note, ...] = ()  # What was done to the data.
    dropped: float = 0  # The number of observations that were dropped for missing values.
    codebook: Codebook = field(default_factory=Codebook)
    # With sampling weights: the respondents in each row. `weights` then add up to the effective size.
    people: Floats | None = None

    @property
    def respondents(self) -> float:
        """The number of people in the data, whatever their sampling weights."""
        return self.n if self.people is None else round(float(self.people.sum()))

    def unweighted(self) -> Counts:
        """Return the counts of respondents, without their sampling weights."""
        return self if self.people is None else replace(self, weights=self.people, people=None)

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in order."""
        return tuple(self.levels)

    @cached_property
    def n(self) -> float:
        """The total count. With sampling weights it is the effective sample size."""
        total = float(self.weights.sum()) if self.whole else math.fsum(self.weights)
        return int(total) if total.is_integer() else total

    @cached_property
    def whole(self) -> bool:
        """Whether every count is a whole number."""
        return not (self.weights % 1).any()

    def index(self, names: Sequence[str]) -> Ints:
        """Return the number of each row's context over `names`."""
        columns = [self.codes[name] for name in names]
        return flat_index(columns, shape_of(self.levels, names), len(self.weights))

    def table(self, names: Sequence[str]) -> Floats:
        """Return the contingency table of these variables, with an axis for each."""
        shape = shape_of(self.levels, names)
        table = np.bincount(self.index(names), self.weights, math.prod(shape))
        return table.astype(np.float64, copy=False).reshape(shape)

    def in_order(self, name: str) -> int:
        """Return how many of a variable's first levels stand in an order, or 0 if none do."""
        declared = min(self.codebook.ordered.get(name, 0), len(self.levels[name]))
        return declared or evident_order(self.levels[name])

    def gate_arcs(self) -> list[tuple[str, str]]:
        """Return an arc (gate, question) for each question that was not asked of everyone.

        The gate is the question whose answer decided who was asked.
        """
        return [
            (skip.gate, name)
            for name, skip in self.codebook.skips.items()
            if {name, skip.gate} <= set(self.levels)
        ]

    def matching(self, codes: Mapping[str, int | tuple[int, ...]]) -> Bools:
        """Return which rows lie in a context. A tuple stands for any of its codes."""
        rows = np.ones(len(self.weights), dtype=bool)
        for name, code in codes.items():
            rows &= np.isin(self.codes[name], code) if isinstance(code, tuple) else self.codes[name] == code
        return rows

    def tally_of(self, name: str, rows: Bools | Ints) -> Floats:
        """Return the count of each of a variable's levels among some rows."""
        totals = np.bincount(self.codes[name][rows], self.weights[rows], minlength=len(self.levels[name]))
        return totals.astype(np.float64)

    def select(self, names: Sequence[str]) -> Counts:
        """Return the counts of these variables, in this order. Rows may then repeat; `merged` joins them."""
        levels = {name: self.levels[name] for name in names}
        return replace(self, levels=levels, codes={name: self.codes[name] for name in names})

    def merged(self) -> Counts:
        """Return the counts with one sorted row for each combination, and for each sampling weight."""
        sizes = shape_of(self.levels, self.variables)
        columns = [self.codes[name] for name in self.levels]
        if self.people is None:
            columns, weights = tally(columns, sizes, self.weights)
            return replace(self, codes=dict(zip(self.levels, columns)), weights=weights)
        columns, people, sampling = tally_weighted(columns, sizes, self.people, self.weights / self.people)
        return replace(self, codes=dict(zip(self.levels, columns)), weights=people * sampling, people=people)

    def __repr__(self) -> str:
        return f"<Counts of {self.n:,} rows over {len(self.levels)} variables>"


def categorical(codes: Ints, levels: Sequence[object], ordered: bool = False) -> pd.Categorical:
    """Return codes as a pandas categorical with these levels. The code -1 is a missing value."""
    labels = list(levels)
    if len(set(labels)) < len(labels):  # To pandas, 1, 1.0 and True are one category.
        labels = [str(level) for level in levels]
    mixed = len({type(label) for label in labels}) > 1
    return pd.Categorical.from_codes(codes, pd.Index(labels, dtype=object if mixed else None), ordered)


def level_labels(levels: Sequence[Level]) -> pd.Index[Any]:
    """Return the levels as a pandas index, spelled as `categorical` spells them."""
    return categorical(np.zeros(0, dtype=int), levels).categories


def tally(columns: Sequence[Ints], sizes: Sequence[int], weights: Floats | None) -> tuple[list[Ints], Floats]:
    """Return the distinct rows of `columns` that have weight, sorted, and their total weights.

    Sorting makes the result, and so every seeded resample, independent of the order of the rows.
    """
    cells = math.prod(sizes)
    if cells <= min(_DENSE_CELLS, _DENSE_CELLS_A_ROW * len(columns[0]) + _ALWAYS_DENSE_CELLS):
        distinct, totals = _tally_in_table(columns, sizes, weights)
    elif weights is None and cells < _INT64_CELLS:
        distinct, totals = _tally_by_sorting(columns, sizes)
    else:
        distinct, totals = _tally_by_rank(columns, sizes, weights)
    return [codes.astype(np.int16) for codes in distinct], totals.astype(np.float64)


def _tally_in_table(columns: Sequence[Ints], sizes: Sequence[int], weights: Floats | None) -> _Tally:
    """Count in the full contingency table, and read off the cells that are occupied."""
    cells = math.prod(sizes)
    totals = np.bincount(flat_index(columns, sizes, len(columns[0])), weights, minlength=cells)
    occupied = np.flatnonzero(totals)
    strides = cells // np.cumprod(sizes)
    return [occupied // stride % size for stride, size in zip(strides, sizes)], totals[occupied]


def _tally_by_sorting(columns: Sequence[Ints], sizes: Sequence[int]) -> _Tally:
    """Count the distinct cell numbers, and take each apart into its codes, from the last one."""
    cells, totals = np.unique(narrow_index(columns, sizes, len(columns[0])), return_counts=True)
    distinct: list[Ints] = []
    for size in reversed(sizes):
        quotient = cells // size
        distinct.insert(0, (cells - quotient * size).astype(np.int16))
        cells = quotient
    return distinct, totals


def _tally_by_rank(columns: Sequence[Ints], sizes: Sequence[int], weights: Floats | None) -> _Tally:
    """Count by each row's rank, and take the codes from one row of each rank. This suits any size."""
    ranks = row_ranks(columns, sizes)
    totals = np.bincount(ranks, weights)
    occupied = np.flatnonzero(totals)
    row_of_rank = np.empty(len(totals), dtype=np.intp)
    row_of_rank[ranks] = np.arange(len(ranks))
    rows = row_of_rank[occupied]
    return [codes[rows] for codes in columns], totals[occupied]


def tally_weighted(
    columns: Sequence[Ints], sizes: Sequence[int], people: Floats | None, sampling: Floats
) -> tuple[list[Ints], Floats, Floats]:
    """Return the distinct rows, the people in each, and the sampling weight of those people.

    Rows with different sampling weights stay apart, so that respondents can be resampled.
    """
    distinct_weights, rank = np.unique(sampling, return_inverse=True)
    # The rank of a weight may be too large for a code, so it is counted as three more columns of digits.
    mask = 2**_DIGIT_BITS - 1
    digits = [rank >> (2 * _DIGIT_BITS), (rank >> _DIGIT_BITS) & mask, rank & mask]
    digit_sizes = [int(digit.max()) + 1 for digit in digits]
    counts = np.where(sampling > 0, 1.0 if people is None else people, 0.0)
    distinct, totals = tally([*columns, *digits], [*sizes, *digit_sizes], counts)
    *codes, high, middle, low = distinct
    rank = (high.astype(np.intp) << (2 * _DIGIT_BITS)) | (middle.astype(np.intp) << _DIGIT_BITS) | low
    return codes, totals, distinct_weights[rank]


def effective(people: Floats, sampling: Floats) -> Floats:
    """Return each row's weight, scaled so that all add up to Kish's effective sample size, (Σw)² / Σw².

    A row has `people` respondents, each of whom has the sampling weight w in `sampling`.
    """
    return np.asarray(people * sampling * (people @ sampling) / (people @ sampling**2))


def row_ranks(columns: Sequence[Ints], sizes: Sequence[int]) -> Ints:
    """Return the rank of each row among the distinct rows, in the order of their codes."""
    index = np.zeros(len(columns[0]), dtype=np.int64)
    cells = 1
    for codes, size in zip(columns, sizes):
        if cells * size >= _INT64_CELLS:  # Numbering only the occupied cells avoids an overflow.
            index, occupied = pd.factorize(index, sort=True)
            cells = len(occupied)
        index *= size
        index += codes
        cells *= size
    return pd.factorize(index, sort=True)[0]
