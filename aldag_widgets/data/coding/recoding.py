"""Finding the values that a user names, in `na_values`, `where` and `recode`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.arrays import Bools, Ints
from ...common.errors import unknown
from ..levels import Level, as_level, find_level
from ..options import Options, as_list
from ..ordering import evident_order
from ..raw import Coding, RawColumn, RawTable, is_range, objects
from .amounts import amounts_of, as_numbers
from .spelling import loose_key, tidy


def matches(column: RawColumn, codes: Sequence[Any]) -> Bools:
    """Which of the column's values are among `codes`: by number, by text, or by the code behind a label."""
    numbers = as_numbers(np.array(codes, dtype=object))
    own = as_numbers(column.values) if column.numbers is None else column.numbers
    found = np.isin(own, numbers[~np.isnan(numbers)])
    if column.values.dtype == object:
        texts = {tidy(str(code)) for code in codes}
        found |= np.array([tidy(str(value)) in texts for value in column.values], dtype=bool)
        if column.bare_codes:
            found |= np.isin(column.bare_codes, list(texts))
    return found


def kept_values(column: RawColumn, options: Options) -> Bools:
    """The values that `where` keeps. It can name a level as recoded, or a range such as ">30"."""
    kept, changes = np.zeros(len(column.values), dtype=bool), options.recode.get(column.name, {})
    for wanted in as_list(options.where[column.name]):
        sources = [old for old, new in changes.items() if str(new) == str(wanted)]
        found = matches(column, [wanted, *sources])
        if options.join_case and not column.declared and column.values.dtype == object:
            found |= np.array(
                [loose_key(tidy(str(x))) == loose_key(str(wanted)) for x in column.values], dtype=bool
            )
        if is_range(wanted) and not found.any():
            found = _within(column, wanted)
        elif not (found.any() or options.again):
            raise unknown(f"{column.name} level", wanted, column.values[:200])
        kept |= found
    return kept & ~matches(column, options.missing_codes(column.name))


def _within(column: RawColumn, text: str) -> Bools:
    numbers, (first, *second) = amounts_of(column), map(float, re.findall(r"-?[\d.]+", text))
    if second:
        return (numbers > first) & (numbers <= second[0])
    beyond = numbers < first if text[0] in "<≤" else numbers > first
    return np.asarray(beyond | ((numbers == first) & (text[0] in "≤≥" or text[1] == "=")))


def recoded_values(column: RawColumn, at: Ints, options: Options) -> dict[int, Level]:
    """Return the new level of each value that `recode` names, by its position among those `at`."""
    found: dict[int, Level] = {}
    for old, new in options.recode.get(column.name, {}).items():
        if new is not None:
            found |= dict.fromkeys(np.flatnonzero(matches(column, [old])[at]).tolist(), as_level(new))
    return found


def with_named_non_answers(table: RawTable, options: Options) -> RawTable:
    """Return the table with those answers put back that its file declares missing and the options name."""
    columns = {name: _with_named_non_answers(column, options) for name, column in table.columns.items()}
    return replace(table, columns=columns)


def _with_named_non_answers(column: RawColumn, options: Options) -> RawColumn:
    name = column.name
    hidden = column.non_answers
    if hidden is None:
        return column
    named = [*options.recode.get(name, ()), *options.levels.get(name, ()), *options.missing_codes(name)]
    wanted = np.flatnonzero(matches(hidden, named))
    if not len(wanted):
        return column
    new_codes = np.full(len(hidden.values) + 1, -1)
    new_codes[wanted] = len(column.values) + np.arange(len(wanted))
    return replace(
        column,
        codes=np.where(column.codes < 0, new_codes[hidden.codes], column.codes),
        values=objects([*column.values.tolist(), *hidden.values[wanted]]),
        numbers=np.concatenate([amounts_of(column), amounts_of(hidden)[wanted]]),
        bare_codes=[*map(str, column.values), *(hidden.bare_codes[place] for place in wanted.tolist())],
    )


def recoded(
    column: RawColumn, at: Ints, coding: Coding, changes: Mapping[Any, Any], options: Options
) -> Coding:
    """Levels that get one name are joined, at the place of the first."""
    names: list[Level | None] = list(coding.levels)
    for old, new in changes.items():
        is_value = matches(column, [old])
        if coding.is_cut and is_value.any():
            continue  # It was recoded before the cut.
        places = set(coding.of_value[is_value[at]].tolist()) - {-1}
        if (named := find_level(coding.levels, old)) is not None:
            places = {named}
        if not places and not options.again and not is_value.any():
            raise unknown(f"{column.name} level", old, coding.levels)
        for place in places:
            names[place] = None if new is None else as_level(new)
    levels = {str(name): name for name in names if name is not None}
    codes = [-1 if name is None else list(levels).index(str(name)) for name in names]
    leading = [
        code for code in codes[: len(codes) if column.ordered else evident_order(coding.levels)] if code >= 0
    ]
    ordered = len(set(leading)) if leading == sorted(leading) else 0  # only neighbours were joined
    return replace(
        coding,
        levels=tuple(levels.values()),
        of_value=np.array([*codes, -1])[coding.of_value],
        ordered=ordered,
    )
