"""Levels are labels: how they are stored, ordered and looked up."""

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
_NUMBER = re.compile(r"((?:(?<![^\s(\[<>=≤≥])-)?\d+(?:\.\d+)?)")
_BOUND = re.compile(r"(<=?|>=?|≤|≥|[(\[]) ?(?=-?\d)")


def is_gap_label(level: Level) -> bool:
    """Whether it is a level that missing values were given."""
    return bool(re.fullmatch(r"\(+missing\)+|\(not asked\)", str(level)))


def as_level(value: Any) -> Level:
    """A value that JSON holds as it is, or else its text."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, np.floating):
        value = float(str(value))  # float32 0.1 is 0.1, not 0.10000000149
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
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise AldagError(f"The levels of {variable!r} must be a list, not {values!r}.")
    levels = tuple(as_level(value) for value in values)
    if not levels or len({str(level) for level in levels}) < len(levels):
        raise AldagError(f"{variable!r} needs one or more levels, each once, but got {list(levels)!r}.")
    return levels


def natural_key(level: Level) -> tuple[Any, ...]:
    """2 before 10, "<5" before "5-9" before ">9", numbers before words."""
    text = str(level)
    try:
        if math.isfinite(value := float(text)):
            return ("", value, ""), 0, text
    except ValueError:
        pass
    side = 0
    if bound := _BOUND.match(text):
        text = text[bound.end() :]
        side = -1 if bound[1][0] in "<≤" else 1
    parts = _NUMBER.split(text.casefold())
    return tuple(float(part) if i % 2 else part for i, part in enumerate(parts)), side, str(level)


def find_level(levels: Sequence[Level], value: Any) -> int | None:
    """Where `value` stands: by its text first, so that 1, 1.0 and True can be three levels."""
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


def level_index(variable: str, levels: Sequence[Level], value: Any) -> int:
    position = find_level(levels, value)
    if position is None:
        raise unknown(f"{variable} level", value, levels)
    return position


def level_codes(variable: str, levels: Sequence[Level], value: Any) -> tuple[int, ...]:
    """Return the code of a level, or the codes of the intervals that a label such as "≤42" covers."""
    if find_level(levels, value) is None and (covered := covered_codes(levels, value)):
        return covered
    return (level_index(variable, levels, value),)


def known_name(name: object, known: Iterable[str], kind: str = "variable") -> str:
    if str(name) not in known:
        raise unknown(kind, name, known)
    return str(name)


def known_names(names: Any, known: Iterable[str], kind: str = "variable") -> tuple[str, ...]:
    """One name or several, each known and none twice."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        names = [names]
    found = tuple(known_name(name, known, kind) for name in names)
    for position, name in enumerate(found):
        if name in found[:position]:
            raise AldagError(f"{name!r} is repeated in {list(found)!r}. Name each {kind} once.")
    return found


def context_codes(levels: Levels, context: Mapping[Any, Any] | None) -> dict[str, int]:
    """Return the code of each level in a {variable: level} mapping."""
    ranges = context_ranges(levels, context)
    for name in ranges.keys() - single_levels(ranges).keys():
        raise AldagError(f"Name one level of {name!r} here, and no range of them.")
    return single_levels(ranges)


def context_ranges(levels: Levels, context: Mapping[Any, Any] | None) -> dict[str, tuple[int, ...]]:
    """As `context_codes`, where a wider interval stands for those that it covers."""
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
    """As `context_codes`, where a list or tuple stands for any of its levels."""
    if not isinstance(context, Mapping):
        raise AldagError(f"Expected a dict of variables and their levels, not {context!r}.")
    found = {}
    for name, chosen in zip(known_names(context, levels), context.values()):
        several = chosen if isinstance(chosen, list | tuple | set | frozenset) else [chosen]
        found[name] = tuple(
            sorted({code for level in several for code in level_codes(name, levels[name], level)})
        )
    return found


def context_labels(levels: Levels, codes: Mapping[str, int]) -> dict[str, Level]:
    return {name: levels[name][code] for name, code in codes.items()}


def context_at(levels: Levels, names: Sequence[str], index: int) -> dict[str, Level]:
    """The context with this number, among all those of `names`."""
    labels = []
    for name in reversed(names):
        index, code = divmod(int(index), len(levels[name]))
        labels.append(levels[name][code])
    return dict(zip(names, reversed(labels)))


def shape_of(levels: Levels, names: Iterable[str]) -> tuple[int, ...]:
    return tuple(len(levels[name]) for name in names)
