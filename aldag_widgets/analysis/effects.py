"""Adjusted differences, from observed shares and never from stages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.errors import AldagError
from ..common.text import condition, listing, number, percent, percents
from ..data.levels import known_name, known_names
from ..model.record import Model
from .evidence.differences import Difference, Interval, stratified_difference
from .evidence.strata import Combinations, stratified
from .outcome import Outcome, answers, codes_of, counted_rows, outcome_of, outcome_words, usual_event

Arms = tuple[tuple[int, ...], tuple[int, ...]]  # the codes of the control, and of the treated


class Adjusted(NamedTuple):
    tree: Model
    outcome: Outcome
    treatment: str
    arms: Arms
    fixed: tuple[str, ...]
    hits: Floats  # (strata, arms)
    rows: Floats
    strata: Combinations

    @property
    def estimate(self) -> Difference:
        return stratified_difference(self.hits, self.rows)


def event_table(
    tree: Model, outcome: Outcome, compared: str, fixed: Sequence[str]
) -> tuple[Floats, Combinations]:
    """(strata, levels of `compared`, 2): the rows outside the event, and in it."""
    table, axes = stratified(tree.data(), fixed, [compared], [outcome.target], counted_rows(tree, outcome))
    inside = np.isin(np.arange(table.shape[2]), outcome.event)
    return np.stack([table[..., ~inside].sum(axis=2), table[..., inside].sum(axis=2)], axis=2), axes[0]


def of_arms(table: Floats, arms: Arms) -> tuple[Floats, Floats]:
    """The hits and the rows of an `event_table`."""
    parts = np.stack([table[:, codes].sum(axis=1) for codes in arms], axis=1)
    return parts[..., 1], parts.sum(axis=2)


def asked(tree: Model, outcome: Any, treatment: str, levels: Any, adjust: Any) -> Adjusted:
    """From the arguments of `StagedTree.effect`."""
    given = {outcome: None} if isinstance(outcome, str | int) else outcome
    if not isinstance(given, Mapping) or len(given) != 1:
        raise AldagError(
            f'The outcome is one variable and its level, as in {{"ill": "yes"}}; not {outcome!r}.'
        )
    sides = levels if isinstance(levels, list | tuple) else (levels, None)
    if len(sides) != 2:
        raise AldagError(f"levels must be a pair, the treated and then the control; not {levels!r}.")
    ((target, level),) = given.items()
    return adjusted(tree, outcome_of(tree, str(target), level), treatment, sides[0], sides[1], adjust)


def adjusted(
    tree: Model,
    outcome: Outcome,
    treatment: str,
    treated: Any = None,
    control: Any = None,
    adjust: Any = None,
) -> Adjusted:
    name = known_name(treatment, tree.levels)
    parents = tuple(parent for parent in tree.stagings[name].parents if parent != outcome.target)
    fixed = parents if adjust is None else known_names(adjust, tree.levels)
    if name == outcome.target or {name, outcome.target} & set(fixed):
        raise AldagError("The treatment, the outcome and what is adjusted for must be different variables.")

    def rest(codes: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(code for code in answers(tree, name) if code not in codes)

    low, high = (None if given is None else codes_of(tree, name, given) for given in (control, treated))
    high = high or (usual_event(tree, name) if low is None else rest(low))
    low = low or rest(high)
    if not (low and high) or set(low) & set(high):
        raise AldagError(f"The treated and the control must be different levels of {name!r}.")
    table, strata = event_table(tree, outcome, name, fixed)
    return Adjusted(tree, outcome, name, (low, high), fixed, *of_arms(table, (low, high)), strata)


def signed(difference: float, digits: int = 1) -> str:
    """In points."""
    points = round(100 * difference, digits)
    return f"{points:+.{digits}f}".replace("-", "−") if points else f"{0:.{digits}f}"


def span(interval: Interval, digits: int = 1) -> str:
    return f"{signed(interval[0], digits)} to {signed(interval[1], digits)}"


def effect_words(found: Adjusted) -> str:
    tree, result = found.tree, found.estimate
    control, treated = (tree.level_words(found.treatment, codes) for codes in found.arms)
    subject = (
        f"“{outcome_words(tree, found.outcome)}”, where {found.treatment} is {treated} against {control}"
    )
    subject += f", adjusted for {listing(found.fixed)}" if found.fixed else ", not adjusted"
    if not result.rows:
        return f"{subject}: no stratum has rows of both, so they cannot be compared."
    low, high = result.ratio_interval
    ratio = f"; ratio {result.ratio:.2f} ({low:.2f} to {high:.2f})" * bool(np.isfinite(low))
    return (
        f"{subject}: {' against '.join(percents(*result.shares[::-1]))}, {signed(result.difference)} points "
        f"(95% interval {span(result.interval)}){ratio}. It rests on {number(result.rows)} of "
        f"{number(found.rows.sum())} rows ({percent(result.coverage)})."
    )


def assumptions(found: Adjusted) -> str:
    treatment, target, tree = found.treatment, found.outcome.target, found.tree
    besides = f" but {listing(found.fixed)}" * bool(found.fixed)
    text = f"It is an effect only if {treatment} comes before {target} and nothing{besides} influences both."
    return text + f" This model has {target} first." * (target in tree.earlier(treatment))


def context_frame(found: Adjusted, most: int | None = None) -> pd.DataFrame:
    """The largest strata first."""
    records = []
    for stratum in np.argsort(-found.rows.sum(axis=1), kind="stable").tolist()[:most]:
        if (own := stratified_difference(found.hits[[stratum]], found.rows[[stratum]])).rows:
            where = condition(found.strata.context(stratum)) or "all rows"
            records.append((where, own.rows, *own.shares, own.difference, *own.interval, own.ratio))
    names = ["context", "rows", "control", "treated", "difference", "low", "high", "ratio"]
    return pd.DataFrame(records, columns=names)
