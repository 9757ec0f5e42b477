"""The count table: all that the rest of the package knows of the data."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Bools, Floats, Ints, flat_index, narrow_index
from ..common.notes import Note
from .codebook import Codebook
from .levels import Level, Levels, shape_of
from .ordering import evident_order

_DENSE_CELLS = 1 << 22


@dataclass(frozen=True, eq=False, repr=False)
class Counts:
    """Combinations of levels, one a row, and how often each was seen."""

    levels: Levels
    codes: Mapping[str, Ints]
    weights: Floats
    name: str = ""
    notes: tuple[Note, ...] = ()  # what was done to the data
    dropped: float = 0  # rows lost to missing values
    codebook: Codebook = field(default_factory=Codebook)
    # With sampling weights: the respondents in each row. `weights` then add up to the effective size.
    people: Floats | None = None

    @property
    def respondents(self) -> float:
        return self.n if self.people is None else round(float(self.people.sum()))

    def unweighted(self) -> Counts:
        return self if self.people is None else replace(self, weights=self.people, people=None)

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(self.levels)

    @cached_property
    def n(self) -> float:
        total = float(self.weights.sum()) if self.whole else math.fsum(self.weights)
        return int(total) if total.is_integer() else total

    @cached_property
    def whole(self) -> bool:
        return not (self.weights % 1).any()

    def index(self, names: Sequence[str]) -> Ints:
        """The number of each row's context over `names`."""
        columns = [self.codes[name] for name in names]
        return flat_index(columns, shape_of(self.levels, names), len(self.weights))

    def table(self, names: Sequence[str]) -> Floats:
        """Counts with one axis a variable."""
        shape = shape_of(self.levels, names)
        table = np.bincount(self.index(names), self.weights, math.prod(shape))
        return table.astype(np.float64, copy=False).reshape(shape)

    def in_order(self, name: str) -> int:
        """How many of a variable's first levels stand in an order; 0 if none do."""
        declared = min(self.codebook.ordered.get(name, 0), len(self.levels[name]))
        return declared or evident_order(self.levels[name])

    def gate_arcs(self) -> list[tuple[str, str]]:
        """From each question that decides whether another is asked, to that one."""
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
        """The count of each level among some rows."""
        return np.bincount(self.codes[name][rows], self.weights[rows], len(self.levels[name])).astype(
            np.float64
        )

    def select(self, names: Sequence[str]) -> Counts:
        """These variables in this order. Rows may then repeat; `merged` joins them."""
        levels = {name: self.levels[name] for name in names}
        return replace(self, levels=levels, codes={name: self.codes[name] for name in names})

    def merged(self) -> Counts:
        """Each combination once, in the order of its levels; with sampling weights, once for each weight."""
        sizes, columns = shape_of(self.levels, self.variables), [self.codes[name] for name in self.levels]
        if self.people is None:
            columns, weights = tally(columns, sizes, self.weights)
            return replace(self, codes=dict(zip(self.levels, columns)), weights=weights)
        columns, people, each = tally_weighted(columns, sizes, self.people, self.weights / self.people)
        return replace(self, codes=dict(zip(self.levels, columns)), weights=people * each, people=people)

    def __repr__(self) -> str:
        return f"<Counts of {self.n:,} rows over {len(self.levels)} variables>"


def categorical(codes: Ints, levels: Sequence[object], ordered: bool = False) -> pd.Categorical:
    labels = list(levels)
    if len(set(labels)) < len(labels):  # pandas takes 1, 1.0 and True for one category
        labels = [str(level) for level in levels]
    mixed = len({type(label) for label in labels}) > 1
    return pd.Categorical.from_codes(codes, pd.Index(labels, dtype=object if mixed else None), ordered)


def level_labels(levels: Sequence[Level]) -> pd.Index[Any]:
    return categorical(np.zeros(0, dtype=int), levels).categories


def tally(columns: Sequence[Ints], sizes: Sequence[int], weights: Floats | None) -> tuple[list[Ints], Floats]:
    """The distinct rows of `columns` that have weight, sorted, and their total weights.

    Sorting makes the result, and so every seeded resample, independent of the order of the rows.
    """
    length, cells = len(columns[0]), math.prod(sizes)
    if cells <= min(_DENSE_CELLS, 8 * length + 1024):
        totals = np.bincount(flat_index(columns, sizes, length), weights, cells)
        seen = np.flatnonzero(totals)
        strides = cells // np.cumprod(sizes)
        distinct = [seen // stride % size for stride, size in zip(strides, sizes)]
    elif weights is None and cells < 1 << 63:
        keys, totals = np.unique(narrow_index(columns, sizes, length), return_counts=True)
        seen, distinct = np.arange(len(keys)), []
        for size in reversed(sizes):
            rest = keys // size
            distinct.insert(0, (keys - rest * size).astype(np.int16))
            keys = rest
    else:
        group = row_ranks(columns, sizes)
        totals = np.bincount(group, weights)
        seen = np.flatnonzero(totals)
        example = np.empty(len(totals), dtype=np.intp)
        example[group] = np.arange(length)
        distinct = [codes[example[seen]] for codes in columns]
    return [codes.astype(np.int16) for codes in distinct], totals[seen].astype(np.float64)


def tally_weighted(
    columns: Sequence[Ints], sizes: Sequence[int], people: Floats | None, each: Floats
) -> tuple[list[Ints], Floats, Floats]:
    """As `tally`, keeping different sampling weights apart, so that respondents can be resampled."""
    values, which = np.unique(each, return_inverse=True)
    digits = [which >> 28, which >> 14 & 0x3FFF, which & 0x3FFF]  # codes are 16 bits wide
    spans = [int(digit.max()) + 1 for digit in digits]
    (*columns, high, middle, low), totals = tally(
        [*columns, *digits], [*sizes, *spans], np.where(each > 0, 1.0 if people is None else people, 0.0)
    )
    return list(columns), totals, values[high.astype(np.intp) << 28 | middle.astype(np.intp) << 14 | low]


def effective(people: Floats, each: Floats) -> Floats:
    """The weight of each row, scaled so that all add up to Kish's effective size, (Σw)² / Σw²."""
    return np.asarray(people * each * (people @ each) / (people @ each**2))


def row_ranks(columns: Sequence[Ints], sizes: Sequence[int]) -> Ints:
    key, span = np.zeros(len(columns[0]), dtype=np.int64), 1
    for codes, size in zip(columns, sizes):
        if span * size >= 1 << 63:
            key, seen = pd.factorize(key, sort=True)
            span = len(seen)
        key *= size
        key += codes
        span *= size
    return pd.factorize(key, sort=True)[0]
