"""A grid of text cells, and what is usual in each of its columns."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Bools, Ints
from ..coding.spelling import is_non_answer, tidy
from ..raw import RawColumn, objects
from .numbers import NUMBER

_HEAD = 10_000  # rows in which every value has usually appeared
_ENOUGH_ROWS = 20  # to tell that a value is unusual for its column


class Grid:
    """Cells as codes into each column's distinct texts; -1 is blank."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.columns = []
        for position, (_, series) in enumerate(frame.items()):
            raw, distinct = _by_appearance(series)
            of_text, texts = pd.factorize(objects(tidy(text) or None for text in distinct))
            if len(texts):
                codes = np.append(of_text, -1).astype(np.min_scalar_type(-len(texts) - 1)).take(raw)
                self.columns.append(RawColumn(f"column {position + 1}", codes, objects(texts)))
        self.totals = [column.totals(None) for column in self.columns]
        self.numeric = [_mostly_numbers(c.values[:2000], t[:2000]) for c, t in zip(self.columns, self.totals)]
        self.filled: Any = sum((column.codes >= 0 for column in self.columns), np.int32(0))

    @property
    def large(self) -> bool:
        return bool(np.count_nonzero(self.filled) >= _ENOUGH_ROWS)

    def telling(self) -> int:
        """The number of columns in which an unusual cell stands out: most are numbers, or recur."""
        return sum(n or t[t > 1].sum() > 0.9 * t.sum() for n, t in zip(self.numeric, self.totals))

    def cells(self, row: int) -> list[str]:
        return [str(c.values[c.codes[row]]) if c.codes[row] >= 0 else "" for c in self.columns]

    def usual(self, row: int, repeats: int = 1) -> list[bool]:
        """For each filled cell: does it recur in its column, or is it a number among numbers?"""
        return [
            bool(totals[column.codes[row]] > repeats or (numeric and NUMBER.fullmatch(cell)))
            for cell, column, totals, numeric in zip(self.cells(row), self.columns, self.totals, self.numeric)
            if cell
        ]

    def recurs(self, row: int, position: int) -> bool:
        """Whether a cell could be data: it stands again further down, or is a number among numbers."""
        column = self.columns[position]
        code = column.codes[row]
        if code < 0 or self.totals[position][code] > np.count_nonzero(column.codes[: row + 1] == code):
            return bool(code >= 0)
        return bool(self.numeric[position] and NUMBER.fullmatch(column.values[code]))

    def is_refusal(self, row: int) -> bool:
        """Return whether a row holds answers such as "Prefer not to say", which no heading does."""
        cells = [cell for cell in self.cells(row) if cell]
        refusals = [cell for cell in cells if is_non_answer(cell) and not cell.endswith("?")]
        return 2 * len(refusals) >= len(cells) > 0

    def is_title(self, row: int) -> bool:
        """One cell, at the left of a table that it cannot be the header of."""
        gap, width = row + 1 < len(self.filled) and not self.filled[row + 1], len(self.columns)
        return self.filled[row] == 1 < width and bool(self.cells(row)[0]) and (width > 2 or gap)

    def copies(self, row: int) -> Bools:
        return np.logical_and.reduce([column.codes == column.codes[row] for column in self.columns])  # type: ignore[no-any-return]

    def quote(self, row: int) -> str:
        return f"row {row + 1:,} ({next(filter(None, self.cells(row)))[:40]!r})"


def _by_appearance(series: pd.Series[Any]) -> tuple[Ints, Iterable[Any]]:
    """As `factorize`. A categorical's codes serve as they are, if it lists its values as they appear."""
    if isinstance(series.dtype, pd.CategoricalDtype):
        codes, values = series.cat.codes.to_numpy(), series.cat.categories
        if np.array_equal(pd.unique(codes[:_HEAD]), np.arange(len(values))):
            return codes, values
    return pd.factorize(series)


def _mostly_numbers(texts: Any, totals: Any) -> bool:
    return bool(sum(total for text, total in zip(texts, totals) if NUMBER.fullmatch(text)) > totals.sum() / 2)
