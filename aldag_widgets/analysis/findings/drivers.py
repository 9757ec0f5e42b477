"""The variables that go with an outcome, directly or through others."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...model.construct import varying
from ...model.record import Model
from ...model.verdicts import SUPPORTED
from ..check.audit import audit
from ..check.words import logic
from ..effects import Arms, event_table, of_arms
from ..evidence.differences import Gap, gap
from ..evidence.p_values import cutoff, p_values
from ..evidence.sizes import contrast
from ..outcome import Outcome, answers

_MOST_HELD = 6  # with more, hardly a stratum has two rows
_LEAST_HELD, _COVERED = 2, 0.6
_GAP_HANDICAP = 1.5  # "(missing)" is compared only if it differs this much more than any answer


class Driver(NamedTuple):
    name: str
    arms: Arms  # the levels that are compared, the earlier first
    raw: Gap
    held: Gap  # with the other drivers fixed
    others: tuple[str, ...]
    in_model: bool
    decides: bool  # it all but gives the outcome away

    @property
    def clear(self) -> bool:
        return self.held.sure > 0


def _candidates(tree: Model, target: str) -> list[str]:
    return [v for v in varying(tree.levels, tree.variables) if v != target and not logic(tree, v, target)]


def _linked(tree: Model, outcome: Outcome, names: Sequence[str], fixed: Sequence[str]) -> list[str]:
    """Those that go with the event by more than a little, the surest first."""
    tables = [event_table(tree, outcome, name, fixed)[0] for name in names]
    found = p_values(tables)
    limit = cutoff(found, len(found))
    return [
        names[at]
        for at in np.argsort(found, kind="stable").tolist()
        if found[at] <= limit and (size := contrast(tables[at], 0, (1,))) and not size.slight
    ]


def left_out(tree: Model, target: str) -> list[str]:
    return [ruling.edge[0] for ruling in audit(tree, target).missed]


def drivers(tree: Model, outcome: Outcome) -> list[Driver]:
    """The target's neighbours that the check supports, and those that the model wrongly lacks."""
    checked, target, possible = audit(tree), outcome.target, _candidates(tree, outcome.target)
    rulings = [ruling for ruling in checked.edges.values() if ruling.word == SUPPORTED]
    neighbours = {name for ruling in rulings if target in ruling.edge for name in ruling.edge}
    names = [name for name in possible if name in neighbours]
    # One at a time, since each may account for the next. A later variable was never tested as a parent.
    missed = left_out(tree, target)
    rest = [v for v in possible if v not in names and (v in missed or v not in tree.earlier(target))]
    while len(names) <= _MOST_HELD and (rest := _linked(tree, outcome, rest, names)):
        names.append(rest.pop(0))
    alone = {name: _driver(tree, outcome, name, (), name in neighbours) for name in names}
    ranked = sorted(names, key=lambda name: -alone[name].raw.sure)
    return sorted((_adjusted(tree, outcome, alone[name], ranked) for name in names), key=_weakness)


def _adjusted(tree: Model, outcome: Outcome, alone: Driver, ranked: Sequence[str]) -> Driver:
    """With as many of the strongest others held fixed as leave most rows something to be compared with."""
    others = tuple([name for name in ranked if name != alone.name][:_MOST_HELD])
    while others:
        found = _driver(tree, outcome, alone.name, others, alone.in_model)
        if found.held.coverage >= _COVERED or len(others) <= _LEAST_HELD:
            return found
        others = others[:-1]
    return alone


def _weakness(driver: Driver) -> tuple[bool, bool, float]:
    size = (driver.held if driver.held.rows else driver.raw).difference
    return not driver.decides, not driver.clear, -abs(size)


def indirect(tree: Model, outcome: Outcome, direct: Sequence[str]) -> list[str]:
    known = {*direct, *left_out(tree, outcome.target)}
    names = [name for name in _candidates(tree, outcome.target) if name not in known]
    linked = _linked(tree, outcome, names, ()) if direct else []
    still = _linked(tree, outcome, linked, direct)
    rest = (
        _adjusted(tree, outcome, _driver(tree, outcome, name, (), False), direct)
        for name in linked
        if name not in still
    )
    return [found.name for found in rest if _accounted_for(found)]


def _accounted_for(driver: Driver) -> bool:
    """Finding no difference in sparse strata proves nothing: the rows must rule out the raw one."""
    low, high = driver.held.interval
    return bool(driver.held.rows) and not driver.clear and not low <= driver.raw.difference <= high


def _driver(tree: Model, outcome: Outcome, name: str, others: tuple[str, ...], in_model: bool) -> Driver:
    table = event_table(tree, outcome, name, others)[0]
    plain = table.sum(axis=0, keepdims=True)
    arms = _ends(plain[0, : tree.ordered(name)].sum(axis=1))
    if arms is None or gap(*of_arms(table, arms)).sure <= 0:
        arms = _clearest_arms(table, plain, answers(tree, name))
    # Guessing from this variable alone makes under a twentieth of the errors of guessing blind.
    decides = plain[0].min(axis=1).sum() < plain[0].sum(axis=0).min() / 20
    raw, held = (gap(*of_arms(counts, arms)) for counts in (plain, table))
    return Driver(name, arms, raw, held, others, in_model, bool(decides))


def _ends(rows: Floats) -> Arms | None:
    """About the lowest and the highest quarter of ordered levels. The outcome has no say in them."""
    if len(rows) < 4:
        return None
    low, high = (1 + int(np.abs(np.cumsum(way) - rows.sum() / 4).argmin()) for way in (rows, rows[::-1]))
    return (tuple(range(low)), tuple(range(len(rows) - high, len(rows)))) if low + high <= len(rows) else None


def _clearest_arms(table: Floats, plain: Floats, real: list[int]) -> Arms:
    ranked = []
    for codes, handicap in ((real, 1.0), (list(range(table.shape[1])), _GAP_HANDICAP)):
        for counts in (plain, table):
            if found := contrast(counts[:, codes], 0, (1,)):
                first, second = sorted(codes[at] for at in found.groups)
                arms: Arms = (first,), (second,)
                held, raw = (gap(*of_arms(each, arms)).sure for each in (table, plain))
                ranked.append((max(held, 0) / handicap, raw / handicap, arms))
    return max(ranked)[2] if ranked else ((0,), (1,))
