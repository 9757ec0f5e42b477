"""A grid of text cells, and what is usual in each of its columns.

A cell is *usual* if its text recurs in its column, or if it is a number in a column of numbers. Headers,
titles and footnotes are recognised by their unusual cells.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Bools, Floats, Ints
from ..coding.spelling import is_non_answer, tidy
from ..raw import RawColumn, code_type, objects
from .numbers import NUMBER

# These thresholds are rules of thumb.
_HEAD_ROWS = 10_000  # Every value of a categorical column has usually appeared within this many rows.
_SAMPLE_VALUES = 2000  # This many distinct values tell whether a column holds numbers.
_ENOUGH_ROWS = 20  # This many rows tell that a value is unusual for its column.
_MOSTLY_RECURRING = 0.9  # Where more than this share of the cells recur, one that does not stands out.


class Grid:
    """Cells as codes into each column's distinct texts, with -1 for a blank. Empty columns are left out."""

    def __init__(self, frame: pd.DataFrame) -> None:
        columns = (_text_column(f"column {n}", series) for n, (_, series) in enumerate(frame.items(), 1))
        self.columns = [column for column in columns if len(column.values)]
        self._totals = [column.totals(None) for column in self.columns]
        self._is_numeric = list(map(_is_mostly_numbers, self.columns, self._totals))
        # The number of cells in each row that are not blank.
        self.filled: Any = sum((column.codes >= 0 for column in self.columns), np.int32(0))

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.columns)

    @property
    def height(self) -> int:
        """The number of rows, blank ones included."""
        return len(self.filled)

    @property
    def is_large(self) -> bool:
        """Whether there are enough rows to tell that a cell is unusual."""
        return bool(np.count_nonzero(self.filled) >= _ENOUGH_ROWS)

    def regular_columns(self) -> int:
        """Return the number of columns in which an unusual cell would stand out.

        These are the columns in which most cells are numbers, or nearly all cells recur.
        """
        return sum(
            bool(is_numeric or totals[totals > 1].sum() > _MOSTLY_RECURRING * totals.sum())
            for is_numeric, totals in zip(self._is_numeric, self._totals)
        )

    def cells(self, row: int) -> list[str]:
        """Return the texts of a row, with "" for a blank."""
        codes = (column.codes[row] for column in self.columns)
        return [str(column.values[code]) if code >= 0 else "" for column, code in zip(self.columns, codes)]

    def filled_cells(self, row: int) -> list[str]:
        """Return the texts of a row without its blanks."""
        return [cell for cell in self.cells(row) if cell]

    def usual(self, row: int, repeats: int = 1) -> list[bool]:
        """Return whether each filled cell is a number among numbers, or occurs more than `repeats` times."""
        return [
            self._occurs_more_than(repeats, row, position) or self._is_number_among_numbers(row, position)
            for position, column in enumerate(self.columns)
            if column.codes[row] >= 0
        ]

    def could_be_data(self, row: int, position: int) -> bool:
        """Return whether a cell stands again further down, or is a number among numbers."""
        codes = self.columns[position].codes
        if codes[row] < 0:
            return False
        so_far = int(np.count_nonzero(codes[: row + 1] == codes[row]))
        return self._occurs_more_than(so_far, row, position) or self._is_number_among_numbers(row, position)

    def _occurs_more_than(self, times: int, row: int, position: int) -> bool:
        code = self.columns[position].codes[row]
        return bool(self._totals[position][code] > times)

    def _is_number_among_numbers(self, row: int, position: int) -> bool:
        column = self.columns[position]
        return self._is_numeric[position] and bool(NUMBER.fullmatch(column.values[column.codes[row]]))

    def is_refusal(self, row: int) -> bool:
        """Return whether a row holds answers such as "Prefer not to say", which no heading does."""
        cells = self.filled_cells(row)
        refusals = [cell for cell in cells if is_non_answer(cell) and not cell.endswith("?")]
        return bool(cells) and len(refusals) >= len(cells) / 2

    def is_title(self, row: int) -> bool:
        """Return whether a row looks like a title above the table.

        A title fills only the first cell. In a table of two columns, a blank row must follow it too.
        """
        if self.width == 1 or self.filled[row] != 1 or not self.cells(row)[0]:
            return False
        is_above_gap = row + 1 < self.height and not self.filled[row + 1]
        return self.width > 2 or is_above_gap

    def copies(self, row: int) -> Bools:
        """Return whether each row equals this one."""
        return np.asarray(
            np.logical_and.reduce([column.codes == column.codes[row] for column in self.columns])
        )

    def quote(self, row: int) -> str:
        """Return a row's number and the start of its first text, by which a message names it."""
        return f"row {row + 1:,} ({self.filled_cells(row)[0][:40]!r})"


def _text_column(name: str, series: pd.Series[Any]) -> RawColumn:
    """Return a column of tidied texts, in which a blank cell is a missing value."""
    raw_codes, raw_texts = _factorized(series)
    new_codes, texts = pd.factorize(objects(tidy(text) or None for text in raw_texts))
    codes = np.append(new_codes, -1).astype(code_type(len(texts))).take(raw_codes)
    return RawColumn(name, codes, objects(texts))


def _factorized(series: pd.Series[Any]) -> tuple[Ints, Iterable[Any]]:
    """Return the codes and the distinct values of a series, as `pd.factorize` does.

    A categorical's own codes are reused if its categories are in the order of their first appearance.
    """
    if isinstance(series.dtype, pd.CategoricalDtype):
        codes = series.cat.codes.to_numpy()
        values = series.cat.categories
        if np.array_equal(pd.unique(codes[:_HEAD_ROWS]), np.arange(len(values))):
            return codes, values
    return pd.factorize(series)


def _is_mostly_numbers(column: RawColumn, totals: Floats) -> bool:
    """Return whether most cells are numbers, judging by those that hold the first distinct values."""
    totals = totals[:_SAMPLE_VALUES]
    numbers = sum(total for total, text in zip(totals, column.values) if NUMBER.fullmatch(text))
    return bool(numbers > totals.sum() / 2)
