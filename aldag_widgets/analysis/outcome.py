"""The outcome that an analysis explains, and its default when the user names none.

The *target* is a variable, and an *event* is a set of its levels, such as "vocab is 8 or more". An `Outcome`
holds both.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.errors import AldagError
from ..data.levels import NOT_CHOSEN, find_level, is_gap_label, known_name, level_codes
from ..data.options import as_list
from ..model.record import Model
from .evidence.p_values import SIGNIFICANCE, p_values

# These are tuned, and choose the outcome when the user names no level.
_TOP_PARTS = 3  # Of ordered levels, the outcome is about the top third of the rows.
_DOMINANT_SHARE = 2 / 3  # If one level has a larger share, the other levels together are the outcome.
_STRICT_SIGNIFICANCE = 0.01  # It is stricter than usual, since the findings then test the same level again.


class Outcome(NamedTuple):
    """The levels of a target variable whose share is to be explained."""

    target: str
    event: tuple[int, ...]  # The codes of the levels that count as the outcome.
    left_out: tuple[int, ...] = ()  # The codes of the levels whose rows do not count at all.


def answers(tree: Model, variable: str) -> list[int]:
    """Return the codes of the real answers: the levels other than "(missing)" and "(not asked)".

    If a variable has no real answer, the codes of all its levels are returned.
    """
    levels = tree.levels[variable]
    return [code for code, level in enumerate(levels) if not is_gap_label(level)] or list(range(len(levels)))


def usual_event(tree: Model, variable: str, left_out: tuple[int, ...] = ()) -> tuple[int, ...]:
    """Return the levels that count as the outcome when the user names none."""
    codes = [code for code in answers(tree, variable) if code not in left_out]
    is_left_out = np.isin(np.arange(len(tree.levels[variable])), left_out)
    rows = np.where(is_left_out, 0, tree.table((variable,)))
    ordered = tree.ordered(variable)
    if ordered < 2:
        return _usual_unordered_event(tree, variable, codes, rows)
    # Entry k has the rows of the k + 1 highest levels. The lowest level is never in the event.
    rows_from_top = np.cumsum(rows[1:ordered][::-1])
    top_levels = int(np.abs(rows_from_top - rows[codes].sum() / _TOP_PARTS).argmin()) + 1
    event = tuple(code for code in range(ordered - top_levels, ordered) if code not in left_out)
    return event or (codes[-1],)


def _usual_unordered_event(tree: Model, variable: str, codes: list[int], rows: Floats) -> tuple[int, ...]:
    """Return the levels of an unordered variable that count as the outcome by default.

    Of two levels, the outcome is the ticked one if the variable is a tick box, and otherwise the rarer.

    Of more levels, the first choice is the one that `_telling_level` finds. If there is none and the
    commonest level has over two thirds of the rows, the outcome is all the other levels. In the remaining
    cases it is the commonest level.
    """
    if len(codes) == 2:
        ticked = [code for code in codes if tree.levels[variable][code] != NOT_CHOSEN]
        rarer = codes[int(rows[codes].argmin())]
        return (ticked[0],) if len(ticked) == 1 else (rarer,)
    commonest = codes[int(rows[codes].argmax())]
    key = ("telling level", variable, *codes)
    if telling := tree.remembered(key, partial(_telling_level, tree, variable, codes, commonest)):
        return telling
    others = tuple(code for code in codes if code != commonest)
    if others and rows[commonest] > _DOMINANT_SHARE * rows[codes].sum():
        return others
    return (commonest,)


def _telling_level(tree: Model, variable: str, codes: list[int], commonest: int) -> tuple[int, ...]:
    """Return a level that is clearly associated with another variable, if the commonest level is not.

    The commonest level may be the midpoint of a scale whose words are not known, and a shift along a scale
    leaves its midpoint as it is. Each level is tested against each other variable, with Bonferroni's
    correction for the variables and the levels. The result is empty if there is no such level.
    """
    others = [name for name in tree.variables if name != variable]
    if len(codes) < 3 or not others:
        return ()
    tables = [tree.table((name, variable))[:, codes] for name in others]

    def smallest_p_value(code: int) -> float:
        column = codes.index(code)
        return float(p_values([_one_against_the_rest(table, column) for table in tables]).min())

    if smallest_p_value(commonest) * len(others) < SIGNIFICANCE:
        return ()
    smallest = {code: smallest_p_value(code) for code in codes if code != commonest}
    best = min(smallest, key=smallest.__getitem__)
    return (best,) if smallest[best] * len(others) * len(smallest) < _STRICT_SIGNIFICANCE else ()


def _one_against_the_rest(table: Floats, column: int) -> Floats:
    """Return a table of one stratum, whose outcomes are one column and the sum of the others."""
    hits = table[:, column]
    return np.column_stack([hits, table.sum(axis=1) - hits])[None]


def events(tree: Model, variable: str) -> list[tuple[int, ...]]:
    """Return the events that a user can choose from, each as a tuple of level codes.

    They are each single level, the ranges from either end of the ordered levels, and the `usual_event`.
    """
    ordered = tree.ordered(variable)
    offered: list[tuple[int, ...]] = [(code,) for code in range(len(tree.levels[variable]))]
    offered += [tuple(range(start, ordered)) for start in range(1, ordered - 1)]
    offered += [tuple(range(stop)) for stop in range(2, ordered)]
    if tree.fitted:
        offered.append(usual_event(tree, variable))
    return list(dict.fromkeys(offered))


def codes_of(tree: Model, variable: str, given: Any) -> tuple[int, ...]:
    """Return the codes of a level, of a list of levels, or of a range in words such as "8 or more"."""
    levels = tree.levels[variable]
    if isinstance(given, str) and find_level(levels, given) is None:
        for event in events(tree, variable):
            if tree.level_words(variable, event) == given:
                return event
    codes = {code for level in as_list(given) for code in level_codes(variable, levels, level)}
    if not codes:
        raise AldagError(f"Name at least one level of {variable!r}.")
    return tuple(sorted(codes))


def outcome_of(tree: Model, target: str | None = None, level: Any = None, leave_out: Any = None) -> Outcome:
    """Return the outcome that a user's arguments name.

    The default target is that of the tree's search, or the last variable if the search had none. The default
    level is the `usual_event`.
    """
    if target is None:
        sought = tree.origin.target if tree.origin else None
        target = sought if sought in tree.levels else tree.variables[-1]
    name = known_name(target, tree.levels)
    left_out = () if leave_out is None or not as_list(leave_out) else codes_of(tree, name, leave_out)
    if left_out and len(set(answers(tree, name)) - set(left_out)) < 2:
        raise AldagError(f"Leaving out those levels of {name!r} leaves fewer than two to compare.")
    event = usual_event(tree, name, left_out) if level is None else codes_of(tree, name, level)
    if set(event) & set(left_out):
        raise AldagError(f"A level of {name!r} cannot both be the outcome and be left out.")
    return Outcome(name, event, left_out)


def event_words(tree: Model, variable: str, codes: Sequence[int]) -> str:
    """Return some levels of a variable in words, as in "vocab is 8 or more"."""
    return f"{variable} is {tree.level_words(variable, codes)}"


def outcome_words(tree: Model, outcome: Outcome) -> str:
    """Return an outcome in words, as in "vocab is 8 or more"."""
    return event_words(tree, outcome.target, outcome.event)


def counted_levels(tree: Model, outcome: Outcome) -> list[int]:
    """Return the levels of the target whose rows make up the denominator of a share.

    Levels for missing values count only if the outcome is itself such a level.
    """
    codes = answers(tree, outcome.target)
    if not set(outcome.event) <= set(codes):
        codes = list(range(len(tree.levels[outcome.target])))
    return [code for code in codes if code not in outcome.left_out]


def counted_rows(tree: Model, outcome: Outcome) -> Ints:
    """Return the positions in the count table of the rows that have one of the `counted_levels`."""
    return np.flatnonzero(np.isin(tree.data().codes[outcome.target], counted_levels(tree, outcome)))
