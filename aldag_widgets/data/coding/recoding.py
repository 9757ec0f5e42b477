"""Finding the values that a user names, in `na_values`, `where` and `recode`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...common.errors import unknown
from ...common.limits import MAX_LEVELS
from ..levels import Level, as_level, find_level
from ..options import Options, as_list
from ..ordering import evident_order
from ..raw import Coding, RawColumn, RawTable, is_range, objects
from .amounts import amounts_of, as_numbers
from .spelling import loose_key, tidy


def matches(column: RawColumn, codes: Sequence[Any]) -> Bools:
    """Return whether each value is among `codes`: by number, by text, or by the code behind its label."""
    named_numbers = as_numbers(np.array(codes, dtype=object))
    numbers = as_numbers(column.values) if column.numbers is None else column.numbers
    is_named = np.isin(numbers, named_numbers[~np.isnan(named_numbers)])
    if column.values.dtype == object:
        texts = {tidy(str(code)) for code in codes}
        is_named |= np.array([tidy(str(value)) in texts for value in column.values], dtype=bool)
        if column.bare_codes:
            is_named |= np.isin(column.bare_codes, list(texts))
    return is_named


def kept_values(column: RawColumn, options: Options) -> Bools:
    """Return whether `where` keeps each value. It can name a level as recoded, or a range such as ">30"."""
    is_kept = np.zeros(len(column.values), dtype=bool)
    for wanted in as_list(options.where[column.name]):
        is_wanted = _values_of_level(column, wanted, options)
        if is_wanted.any():
            is_kept |= is_wanted
        elif is_range(wanted):
            is_kept |= _within(amounts_of(column), wanted)
        elif not options.is_new_data:
            raise unknown(f"{column.name} level", wanted, column.values[:MAX_LEVELS])
    return is_kept & ~matches(column, options.missing_codes(column.name))


def _values_of_level(column: RawColumn, level: Any, options: Options) -> Bools:
    """Return whether each value is this level, is recoded to it, or is another spelling of it."""
    changes = options.recode.get(column.name, {})
    old_names = [old for old, new in changes.items() if str(new) == str(level)]
    is_level = matches(column, [level, *old_names])
    if options.join_case and not column.declared and column.values.dtype == object:
        key = loose_key(str(level))
        is_level |= np.array([loose_key(tidy(str(value))) == key for value in column.values], dtype=bool)
    return is_level


def _within(numbers: Floats, text: str) -> Bools:
    """Return whether each number lies in a range such as ">30", "≤5" or "(30, 60]"."""
    ends = [float(end) for end in re.findall(r"-?[\d.]+", text)]
    if text.startswith("("):
        return (numbers > ends[0]) & (numbers <= ends[1])
    if text.startswith(("≤", "<=")):
        return numbers <= ends[0]
    if text.startswith(("≥", ">=")):
        return numbers >= ends[0]
    return numbers < ends[0] if text.startswith("<") else numbers > ends[0]


def recoded_values(column: RawColumn, used: Ints, options: Options) -> dict[int, Level]:
    """Return the new level of each value that `recode` names, by its position among the `used` values."""
    new_levels = {}
    for old, new in options.recode.get(column.name, {}).items():
        if new is not None:
            for position in np.flatnonzero(matches(column, [old])[used]).tolist():
                new_levels[position] = as_level(new)
    return new_levels


def with_named_non_answers(table: RawTable, options: Options) -> RawTable:
    """Return the table with the non-answers that the options name restored as values.

    A *non-answer* is a value such as "Refused" that a Stata, SPSS or SAS file declares missing. It is
    restored if `recode`, `levels` or `na_values` names it.
    """
    columns = {name: _with_named_non_answers(column, options) for name, column in table.columns.items()}
    return replace(table, columns=columns)


def _with_named_non_answers(column: RawColumn, options: Options) -> RawColumn:
    """Return the column with the non-answers that the options name as further values."""
    name = column.name
    non_answers = column.non_answers
    if non_answers is None:
        return column
    named = [*options.recode.get(name, ()), *options.levels.get(name, ()), *options.missing_codes(name)]
    wanted = np.flatnonzero(matches(non_answers, named))
    if not len(wanted):
        return column
    new_codes = np.full(len(non_answers.values) + 1, -1)
    new_codes[wanted] = len(column.values) + np.arange(len(wanted))
    return replace(
        column,
        codes=np.where(column.codes < 0, new_codes[non_answers.codes], column.codes),
        values=objects([*column.values.tolist(), *non_answers.values[wanted]]),
        numbers=np.concatenate([amounts_of(column), amounts_of(non_answers)[wanted]]),
        bare_codes=[*map(str, column.values), *(non_answers.bare_codes[place] for place in wanted.tolist())],
    )


def recoded(column: RawColumn, used: Ints, coding: Coding, options: Options) -> Coding:
    """Return the coding after `recode`. Levels that get one name are joined, at the place of the first."""
    new_names = _new_level_names(column, used, coding, options)
    levels = {str(name): name for name in new_names if name is not None}
    code_of = {text: code for code, text in enumerate(levels)}
    new_codes = [-1 if name is None else code_of[str(name)] for name in new_names]

    ordered_before = len(coding.levels) if column.ordered else evident_order(coding.levels)
    ordered_codes = [code for code in new_codes[:ordered_before] if code >= 0]
    # The order survives if only neighbours were joined.
    ordered = len(set(ordered_codes)) if ordered_codes == sorted(ordered_codes) else 0
    return replace(
        coding,
        levels=tuple(levels.values()),
        of_value=np.array([*new_codes, -1])[coding.of_value],
        ordered=ordered,
    )


def _new_level_names(column: RawColumn, used: Ints, coding: Coding, options: Options) -> list[Level | None]:
    """Return the name of each level after `recode`, or None if it becomes missing."""
    names: list[Level | None] = list(coding.levels)
    for old, new in options.recode[column.name].items():
        is_old_value = matches(column, [old])
        if coding.is_cut and is_old_value.any():
            continue  # It was recoded before the cut.
        # The user may name a level, or a raw value that has become one.
        level_code = find_level(coding.levels, old)
        if level_code is not None:
            codes = {level_code}
        elif is_old_value.any() or options.is_new_data:
            codes = set(coding.of_value[is_old_value[used]].tolist()) - {-1}
        else:
            raise unknown(f"{column.name} level", old, coding.levels)
        for code in codes:
            names[code] = None if new is None else as_level(new)
    return names
