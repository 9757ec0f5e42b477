"""What the set-up panel says of each column: its levels and missing values, or why it cannot be used."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import AldagError
from ...common.text import counted, listing, short_names
from ...data.coding.amounts import as_numbers
from ...data.coding.columns import code_column
from ...data.coding.unusable import NotCategorical
from ...data.levels import Level
from ...data.options import Options
from ...data.raw import RawColumn, RawTable

_CODING_OPTIONS = ("na_values", "join_case", "target", "bins")  # These decide a column's levels.
_RECODING_OPTIONS = ("recode", "levels")  # These then rename and order them.

_MOST_LEVELS_NAMED = 4
_LONGEST_LEVEL_NAME = 30  # Characters.
_VALUES_TRIED_AS_NUMBERS = 50


class Summary(NamedTuple):
    """A column as learning would see it, with the text for its line in the list."""

    text: str
    usable: bool = False
    numeric: bool = False  # If so, the panel offers to cut it.
    missing: float = 0  # The number of rows in which the value is missing.
    levels: tuple[Level, ...] = ()


class Summaries:
    """The summaries of a table's columns. Coding a column is slow, so each is kept."""

    def __init__(self, table: RawTable) -> None:
        self._table = table
        self._known: dict[tuple[str, str], Summary] = {}

    def of(self, name: str, options: Mapping[str, Any], recoded: bool) -> Summary:
        """Return a column's summary under `learn`'s options, with or without the user's recoding."""
        relevant = _CODING_OPTIONS + _RECODING_OPTIONS if recoded else _CODING_OPTIONS
        given = {option: options.get(option) for option in relevant}
        # The key holds only this column's settings, so that editing one column recodes no other.
        # They are written out, because lists and dicts cannot be keys.
        key = name, repr(_settings_of_column(name, given))
        if key not in self._known:
            self._known[key] = _summarise(self._table, name, Options.of(given))
        return self._known[key]


def _settings_of_column(name: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options that are set for all columns, and this column's entry in those given by column."""
    settings = {}
    for option, value in options.items():
        if isinstance(value, Mapping):
            if name in value:
                settings[option] = value[name]
        elif value is not None:
            settings[option] = value
    return settings


def _summarise(table: RawTable, name: str, options: Options) -> Summary:
    """Code a column as learning would, and return the result or the reason why that fails."""
    column = table.columns[name]
    totals = column.totals(table.weights)
    rows = len(column.codes) if table.weights is None else table.weights.sum()
    try:
        coding = code_column(column, totals, options, is_unique=False, all_rows=rows)
    except NotCategorical as reason:
        return Summary(f"not usable: {reason}")
    except AldagError as error:
        return Summary(str(error), numeric=True)  # The field for bins must stay, so that they can be mended.
    missing = rows - totals[coding.of_value >= 0].sum()
    level_names = listing(short_names(coding.levels, _LONGEST_LEVEL_NAME), limit=_MOST_LEVELS_NAMED)
    text = f"{counted(len(coding.levels), 'level')}: {level_names}"
    if missing:
        text += f"; {missing:,.0f} missing"
    return Summary(text, usable=True, numeric=_is_numeric(column), missing=missing, levels=coding.levels)


def _is_numeric(column: RawColumn) -> bool:
    """Return whether a column has not been cut yet, and most of its values are numbers."""
    if column.cut:
        return False
    numbers = column.numbers
    if numbers is None:
        numbers = as_numbers(column.values[:_VALUES_TRIED_AS_NUMBERS])
    return bool(np.isfinite(numbers).mean() > 0.5)
