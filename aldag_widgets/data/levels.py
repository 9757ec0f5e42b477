"""Levels, which are the values that a variable can take: how they are stored, ordered and looked up.

A level's *code* is its position among the variable's levels. A *context* gives levels to some variables, as
{"Class": "Crew", "Age": "Adult"} does.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..common.errors import AldagError, unknown
from .intervals import covered_codes, covering_label

Level = str | int | float | bool
Levels = Mapping[str, tuple[Level, ...]]
Context = Mapping[str, Level]

NOT_ASKED = "(not asked)"
NOT_CHOSEN = "not chosen"  # The level of a tick box that was left blank.
# A number within a label. A hyphen is its sign only at the start, or after a space, bracket or comparison.
_NUMBER = re.compile(r"((?:(?<![^\s(\[<>=≤≥])-)?\d+(?:\.\d+)?)")
# The comparison or bracket before the first number of a label such as "<5" or "(5, 9]".
_BOUND = re.compile(r"(<=?|>=?|≤|≥|[(\[]) ?(?=-?\d)")


def is_gap_label(level: Level) -> bool:
    """Return whether a level stands for missing values, as "(missing)" and "(not asked)" do."""
    return bool(re.fullmatch(r"\(+missing\)+|\(not asked\)", str(level)))


def as_level(value: Any) -> Level:
    """Return a value as a level: as it is if JSON can hold it, and otherwise as text."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, np.floating):
        value = float(str(value))  # This keeps a float32 0.1 from becoming 0.10000000149.
    elif isinstance(value, np.integer | np.bool_):
        value = value.item()
    if type(value) in (bool, int) or (type(value) is float and math.isfinite(value)):
        return value  # type: ignore[no-any-return]
    return str(value)


def as_number(level: object) -> float | None:
    """Return the finite number that a level spells, or None."""
    try:
        number = float(str(level))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def declared_levels(variable: str, values: Iterable[Any]) -> tuple[Level, ...]:
    """Return the levels that a user has listed. There must be at least one, and none twice."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise AldagError(f"The levels of {variable!r} must be a list, not {values!r}.")
    levels = tuple(as_level(value) for value in values)
    if not levels or len({str(level) for level in levels}) < len(levels):
        raise AldagError(f"{variable!r} needs one or more levels, each once, but got {list(levels)!r}.")
    return levels


def natural_key(level: Level) -> tuple[Any, ...]:
    """Return a key that sorts 2 before 10, "<5" before "5-9" before ">9", and numbers before words."""
    text = str(level)
    number = as_number(text)
    if number is not None:
        return ("", number, ""), 0, text
    side = 0
    if bound := _BOUND.match(text):
        text = text[bound.end() :]
        side = -1 if bound[1][0] in "<≤" else 1
    # The split gives words and numbers in turn, and begins with a word, which may be empty.
    parts = _NUMBER.split(text.casefold())
    words_and_numbers = tuple(float(part) if position % 2 else part for position, part in enumerate(parts))
    return words_and_numbers, side, str(level)


def find_level(levels: Sequence[Level], value: Any) -> int | None:
    """Return the code of a value, or None. Text is compared first, so that 1, 1.0 and True can differ."""
    wanted = as_level(value)
    texts = [str(level) for level in levels]
    if str(wanted) in texts:
        return texts.index(str(wanted))
    if isinstance(wanted, bool):
        return None
    for position, text in enumerate(texts):
        try:
            if float(text) == float(wanted):
                return position
        except ValueError:
            continue
    return None


def level_codes(variable: str, levels: Sequence[Level], value: Any) -> tuple[int, ...]:
    """Return the code of a level, or the codes of the intervals that a label such as "≤42" covers."""
    code = find_level(levels, value)
    if code is not None:
        return (code,)
    covered = covered_codes(levels, value)
    if not covered:
        raise unknown(f"{variable} level", value, levels)
    return covered


def known_name(name: object, known: Iterable[str], kind: str = "variable") -> str:
    """Return a name as text. Refuse one that is not known."""
    if str(name) not in known:
        raise unknown(kind, name, known)
    return str(name)


def known_names(names: Any, known: Iterable[str], kind: str = "variable") -> tuple[str, ...]:
    """Return one name or several as a tuple. Refuse any that is not known, or is repeated."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        names = [names]
    chosen = tuple(known_name(name, known, kind) for name in names)
    for position, name in enumerate(chosen):
        if name in chosen[:position]:
            raise AldagError(f"{name!r} is repeated in {list(chosen)!r}. Name each {kind} once.")
    return chosen


def context_codes(levels: Levels, context: Mapping[Any, Any] | None) -> dict[str, int]:
    """Return the code of each level in a {variable: level} mapping."""
    ranges = context_ranges(levels, context)
    for name, codes in ranges.items():
        if len(codes) > 1:
            raise AldagError(f"Name one level of {name!r} here, and no range of them.")
    return single_levels(ranges)


def context_ranges(levels: Levels, context: Mapping[Any, Any] | None) -> dict[str, tuple[int, ...]]:
    """Return the codes of each variable in a context. A wider interval stands for those that it covers."""
    if context is None:
        return {}
    if not isinstance(context, Mapping):
        raise AldagError(f"Expected a dict of variables and their levels, not {context!r}.")
    names = known_names(context, levels)
    return {name: level_codes(name, levels[name], value) for name, value in zip(names, context.values())}


def range_labels(levels: Levels, ranges: Mapping[str, tuple[int, ...]]) -> dict[str, Level]:
    """Return the context that `context_ranges` was given, as the levels spell it."""
    return {
        name: levels[name][codes[0]] if len(codes) == 1 else covering_label(levels[name], codes)
        for name, codes in ranges.items()
    }


def single_levels(ranges: Mapping[str, tuple[int, ...]]) -> dict[str, int]:
    """Return the code of each variable that is held at one level."""
    return {name: codes[0] for name, codes in ranges.items() if len(codes) == 1}


def context_sets(levels: Levels, context: Mapping[Any, Any]) -> dict[str, tuple[int, ...]]:
    """Return the codes of each variable in a context. A list, tuple or set stands for any of its levels."""
    if not isinstance(context, Mapping):
        raise AldagError(f"Expected a dict of variables and their levels, not {context!r}.")
    sets = {}
    for name, chosen in zip(known_names(context, levels), context.values()):
        several = chosen if isinstance(chosen, list | tuple | set | frozenset) else [chosen]
        codes = {code for level in several for code in level_codes(name, levels[name], level)}
        sets[name] = tuple(sorted(codes))
    return sets


def context_labels(levels: Levels, codes: Mapping[str, int]) -> dict[str, Level]:
    """Return a context by its levels, given their codes."""
    return {name: levels[name][code] for name, code in codes.items()}


def context_at(levels: Levels, names: Sequence[str], index: int) -> dict[str, Level]:
    """Return the context with this number, among all the contexts of `names`."""
    labels = []
    for name in reversed(names):
        index, code = divmod(int(index), len(levels[name]))
        labels.append(levels[name][code])
    return dict(zip(names, reversed(labels)))


def shape_of(levels: Levels, names: Iterable[str]) -> tuple[int, ...]:
    """Return the number of levels of each of these variables."""
    return tuple(len(levels[name]) for name in names)
