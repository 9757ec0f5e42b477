"""What is to be explained: some levels of one variable."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.errors import AldagError
from ..data.levels import NOT_CHOSEN, find_level, is_gap_label, known_name, level_codes
from ..data.options import as_list
from ..model.record import Model
from .evidence.p_values import LEVEL, p_values

_CLEAR = 0.01  # Stricter than the usual level, since the findings then test the same level again.


class Outcome(NamedTuple):
    target: str
    event: tuple[int, ...]  # The codes of the levels that count as the outcome.
    left_out: tuple[int, ...] = ()  # Those of the levels whose rows do not count at all.


def answers(tree: Model, variable: str) -> list[int]:
    """The codes of the levels that are no gap."""
    levels = tree.levels[variable]
    return [code for code, level in enumerate(levels) if not is_gap_label(level)] or list(range(len(levels)))


def usual_event(tree: Model, variable: str, left_out: tuple[int, ...] = ()) -> tuple[int, ...]:
    """About the top third of ordered levels. Else the commonest, or all the rest if that is the rule."""
    codes = [code for code in answers(tree, variable) if code not in left_out]
    totals = np.where(np.isin(np.arange(len(tree.levels[variable])), left_out), 0, tree.table((variable,)))
    ordered = tree.ordered(variable)
    if ordered < 2:
        ticked = [code for code in codes if tree.levels[variable][code] != NOT_CHOSEN]
        if len(codes) == 2 and len(ticked) == 1:
            return (ticked[0],)
        if len(codes) == 2:
            return (codes[int(totals[codes].argmin())],)
        commonest = codes[int(totals[codes].argmax())]
        rest = tuple(code for code in codes if code != commonest)
        usual = rest if rest and totals[commonest] > 2 / 3 * totals[codes].sum() else (commonest,)
        telling = tree.remembered(
            ("telling level", variable, *codes), lambda: _telling_level(tree, variable, codes, commonest)
        )
        return telling or usual
    above = np.cumsum(totals[ordered - 1 : 0 : -1])
    first = ordered - 1 - int(np.abs(above - totals[codes].sum() / 3).argmin())
    return tuple(code for code in range(first, ordered) if code not in left_out) or (codes[-1],)


def _telling_level(tree: Model, variable: str, codes: list[int], commonest: int) -> tuple[int, ...]:
    """Return a level that something clearly goes with, if nothing goes with the commonest one.

    The commonest level may be the midpoint of a scale whose words are not known, and a shift along a scale
    leaves its midpoint as it is. Each level is tested against each other variable, with Bonferroni's
    correction for the variables and the levels.
    """
    others = [name for name in tree.variables if name != variable]
    if len(codes) < 3 or not others:
        return ()
    tables = [tree.table((name, variable))[:, codes] for name in others]

    def tests_of(code: int) -> list[Floats]:
        column = codes.index(code)
        pairs = [(table[:, column], table.sum(axis=1) - table[:, column]) for table in tables]
        return [np.column_stack(pair)[None] for pair in pairs]

    if p_values(tests_of(commonest)).min() * len(others) < LEVEL:
        return ()
    smallest = {code: p_values(tests_of(code)).min() for code in codes if code != commonest}
    best = min(smallest, key=smallest.__getitem__)
    return (best,) if smallest[best] * len(others) * len(smallest) < _CLEAR else ()


def events(tree: Model, variable: str) -> list[tuple[int, ...]]:
    """Those on offer: each level, the usual one, and where there is an order the ranges from either end."""
    ordered = tree.ordered(variable)
    upper = [tuple(range(first, ordered)) for first in range(1, ordered - 1)]
    lower = [tuple(range(size)) for size in range(2, ordered)]
    offered = [*((code,) for code in range(len(tree.levels[variable]))), *upper, *lower]
    return list(dict.fromkeys([*offered, *([usual_event(tree, variable)] if tree.fitted else [])]))


def codes_of(tree: Model, variable: str, given: Any) -> tuple[int, ...]:
    """Of a level, a list of levels, or a range in words, such as "8 or more"."""
    levels = tree.levels[variable]
    if isinstance(given, str) and find_level(levels, given) is None:
        for event in events(tree, variable):
            if tree.level_words(variable, event) == given:
                return event
    codes = tuple(sorted({code for level in as_list(given) for code in level_codes(variable, levels, level)}))
    if not codes:
        raise AldagError(f"Name at least one level of {variable!r}.")
    return codes


def outcome_of(tree: Model, target: str | None = None, level: Any = None, leave_out: Any = None) -> Outcome:
    """By default of the search's target, or else of the last variable."""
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


def outcome_words(tree: Model, outcome: Outcome) -> str:
    return f"{outcome.target} is {tree.level_words(outcome.target, outcome.event)}"


def counted_levels(tree: Model, outcome: Outcome) -> list[int]:
    """Shares are of those who answered, unless a gap is what is to be explained."""
    codes = answers(tree, outcome.target)
    if not set(outcome.event) <= set(codes):
        codes = list(range(len(tree.levels[outcome.target])))
    return [code for code in codes if code not in outcome.left_out]


def counted_rows(tree: Model, outcome: Outcome) -> Ints:
    return np.flatnonzero(np.isin(tree.data().codes[outcome.target], counted_levels(tree, outcome)))
