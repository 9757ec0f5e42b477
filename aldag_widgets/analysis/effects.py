"""The adjusted risk difference of a treatment, computed from the counts and not from fitted probabilities.

The two *arms* are the sets of the treatment's levels that are compared: the control and the treated.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.errors import AldagError
from ..common.text import condition, listing, number, percent, percents
from ..data.levels import known_name, known_names
from ..model.record import Model
from .evidence.differences import Arms, Difference, Interval, stratified_difference
from .evidence.strata import Combinations, cross_table
from .outcome import Outcome, answers, codes_of, counted_rows, outcome_of, outcome_words, usual_event


class EffectCounts(NamedTuple):
    """The counts of an outcome in two arms of a treatment, within the strata of the variables held fixed."""

    tree: Model
    outcome: Outcome
    treatment: str
    arms: Arms  # The control comes first.
    fixed: tuple[str, ...]  # The variables that are adjusted for.
    hits: Floats  # The rows with the outcome, in an array of shape (strata, arms).
    rows: Floats  # All the rows, in the same shape.
    strata: Combinations  # The levels of the `fixed` variables that each stratum stands for.

    @property
    def estimate(self) -> Difference:
        """The difference between the arms, standardised over the strata."""
        return stratified_difference(self.hits, self.rows)


def effect_from_arguments(
    tree: Model, outcome: Any, treatment: str, levels: Any, adjust: Any
) -> EffectCounts:
    """Return the counts that the arguments of `StagedTree.effect` ask for."""
    event = {outcome: None} if isinstance(outcome, str | int) else outcome
    if not isinstance(event, Mapping) or len(event) != 1:
        raise AldagError(
            f'The outcome is one variable and its level, as in {{"ill": "yes"}}; not {outcome!r}.'
        )
    pair = levels if isinstance(levels, list | tuple) else (levels, None)
    if len(pair) != 2:
        raise AldagError(f"levels must be a pair, the treated and then the control; not {levels!r}.")
    ((target, level),) = event.items()
    treated, control = pair
    explained = outcome_of(tree, str(target), level)
    return effect_counts(tree, explained, treatment, treated=treated, control=control, adjust=adjust)


def effect_counts(
    tree: Model,
    outcome: Outcome,
    treatment: str,
    treated: Any = None,
    control: Any = None,
    adjust: Any = None,
) -> EffectCounts:
    """Return the counts of the treated and the control, in the strata of the variables in `adjust`.

    By default, those variables are the parents of the treatment.
    """
    name = known_name(treatment, tree.levels)
    if adjust is None:
        fixed = tuple(parent for parent in tree.stagings[name].parents if parent != outcome.target)
    else:
        fixed = known_names(adjust, tree.levels)
    if name == outcome.target or {name, outcome.target} & set(fixed):
        raise AldagError("The treatment, the outcome and what is adjusted for must be different variables.")
    arms = _arms(tree, name, treated, control)
    counted = counted_rows(tree, outcome)
    crossed = cross_table(tree.data(), counted, strata=fixed, groups=[name], outcomes=[outcome.target])
    is_hit = np.isin(np.arange(crossed.outcomes.size), outcome.event)
    hits = _by_arm(crossed.table[..., is_hit], arms)
    misses = _by_arm(crossed.table[..., ~is_hit], arms)
    return EffectCounts(
        tree, outcome, name, arms, fixed, hits=hits, rows=hits + misses, strata=crossed.strata
    )


def _arms(tree: Model, treatment: str, treated: Any, control: Any) -> Arms:
    """Return the level codes of the control and of the treated.

    An arm that is not named gets the remaining levels, apart from missing values. If neither is named, the
    treated level is chosen as an outcome's would be, which is usually the rarer of two.
    """

    def other_answers(codes: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(code for code in answers(tree, treatment) if code not in codes)

    control_codes = () if control is None else codes_of(tree, treatment, control)
    if treated is not None:
        treated_codes = codes_of(tree, treatment, treated)
    elif control is not None:
        treated_codes = other_answers(control_codes)
    else:
        treated_codes = usual_event(tree, treatment)
    control_codes = control_codes or other_answers(treated_codes)
    if not (control_codes and treated_codes) or set(control_codes) & set(treated_codes):
        raise AldagError(f"The treated and the control must be different levels of {treatment!r}.")
    return control_codes, treated_codes


def _by_arm(table: Floats, arms: Arms) -> Floats:
    """Return the sums of a (strata, levels, outcomes) table in each stratum and arm."""
    by_level = table.sum(axis=2)
    return np.stack([by_level[:, codes].sum(axis=1) for codes in arms], axis=1)


def points_text(difference: float, digits: int = 1) -> str:
    """Return a difference in percentage points, with its sign unless it rounds to zero."""
    points = round(100 * difference, digits)
    return f"{points:+.{digits}f}".replace("-", "−") if points else f"{0:.{digits}f}"


def interval_text(interval: Interval, digits: int = 1) -> str:
    """Return the interval of a difference in percentage points, as in "−1.2 to +3.4"."""
    return f"{points_text(interval[0], digits)} to {points_text(interval[1], digits)}"


def effect_words(effect: EffectCounts) -> str:
    """Return the sentences on what is compared, the difference, and the rows that it rests on."""
    control, treated = (effect.tree.level_words(effect.treatment, codes) for codes in effect.arms)
    outcome = outcome_words(effect.tree, effect.outcome)
    adjustment = f"adjusted for {listing(effect.fixed)}" if effect.fixed else "not adjusted"
    subject = f"“{outcome}”, where {effect.treatment} is {treated} against {control}, {adjustment}"
    estimate = effect.estimate
    if not estimate.rows:
        return f"{subject}: no stratum has rows of both, so they cannot be compared."
    treated_share, control_share = percents(estimate.shares[1], estimate.shares[0])
    figures = (
        f"{treated_share} against {control_share}, "
        f"{points_text(estimate.difference)} points (95% interval {interval_text(estimate.interval)})"
    )
    low, high = estimate.ratio_interval
    if np.isfinite(low):
        figures += f"; ratio {estimate.ratio:.2f} ({low:.2f} to {high:.2f})"
    rows = f"{number(estimate.rows)} of {number(effect.rows.sum())} rows ({percent(estimate.coverage)})"
    return f"{subject}: {figures}. It rests on {rows}."


def assumptions(effect: EffectCounts) -> str:
    """Return what must be true, if the difference is to be a causal effect."""
    treatment = effect.treatment
    target = effect.outcome.target
    nothing = f"nothing but {listing(effect.fixed)}" if effect.fixed else "nothing"
    text = f"It is an effect only if {treatment} comes before {target} and {nothing} influences both."
    later = [name for name in effect.fixed if name not in effect.tree.earlier(treatment)]
    if later:
        text += f" If {treatment} influences {listing(later)}, adjusting hides a part of the effect."
    if target in effect.tree.earlier(treatment):
        text += f" This model has {target} first."
    return text


def context_frame(effect: EffectCounts, most: int | None = None) -> pd.DataFrame:
    """Return a row for each stratum that has both arms, with the difference within that stratum.

    The strata with the most rows come first, and `most` limits their number.
    """
    largest_first = np.argsort(-effect.rows.sum(axis=1), kind="stable")
    has_both_arms = (effect.rows[largest_first] > 0).all(axis=1)
    records = []
    for stratum in largest_first[has_both_arms][:most].tolist():
        within = stratified_difference(effect.hits[[stratum]], effect.rows[[stratum]])
        context = condition(effect.strata.context(stratum)) or "all rows"
        figures = (within.rows, *within.shares, within.difference, *within.interval, within.ratio)
        records.append((context, *figures))
    columns = ["context", "rows", "control", "treated", "difference", "low", "high", "ratio"]
    return pd.DataFrame(records, columns=columns)
