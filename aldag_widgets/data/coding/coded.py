"""A table whose rows are level codes, on its way to becoming a count table."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...common.notes import Note
from ..levels import Level
from ..options import Skip


@dataclass
class CodedTable:
    """Rows as level codes. A missing value has the code after its variable's last level."""

    levels: dict[str, tuple[Level, ...]] = field(default_factory=dict)
    codes: dict[str, Ints] = field(default_factory=dict)
    # How many people each row stands for, or None if each stands for one.
    weights: Floats | None = None
    # The sampling weight of each of those people.
    sampling: Floats | None = None
    notes: list[Note] = field(default_factory=list)
    # Those levels of a variable that stand in an order.
    ordered: dict[str, tuple[Level, ...]] = field(default_factory=dict)
    # The breaks of the cut columns that were recoded, since their levels no longer state them.
    breaks: dict[str, list[float]] = field(default_factory=dict)
    # The questions that were not asked of everyone, each with the rule by which it was skipped.
    skips: dict[str, Skip] = field(default_factory=dict)

    def row_counts(self) -> Floats:
        """Return how many people each row stands for."""
        if self.weights is not None:
            return self.weights
        any_column = next(iter(self.codes.values()))
        return np.ones(len(any_column))

    def is_missing(self, name: str) -> Bools:
        """Return whether each row lacks a value of this variable."""
        return np.asarray(self.codes[name] == len(self.levels[name]))

    def sizes_with_missing(self) -> list[int]:
        """Return the number of codes of each variable: one for each level, and one for a missing value."""
        return [len(levels) + 1 for levels in self.levels.values()]

    def keep(self, rows: Bools) -> None:
        """Drop all rows but these."""
        self.codes = {name: codes[rows] for name, codes in self.codes.items()}
        if self.weights is not None:
            self.weights = self.weights[rows]
        if self.sampling is not None:
            self.sampling = self.sampling[rows]

    def in_order(self) -> dict[str, int]:
        """Return how many of each variable's first levels stand in an order, where two or more do."""
        sizes = {}
        for name, ordered in self.ordered.items():
            leading = list(itertools.takewhile(set(ordered).__contains__, self.levels[name]))
            if len(leading) > 1:
                sizes[name] = len(leading)
        return sizes

    def pandas_codes(self) -> dict[str, Ints]:
        """Return the codes as pandas has them, with -1 for a missing value."""
        return {name: np.where(self.is_missing(name), -1, codes) for name, codes in self.codes.items()}
