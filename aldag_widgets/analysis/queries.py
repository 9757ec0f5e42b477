"""Conditional probabilities, and probabilities under interventions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.errors import AldagError, warn
from ..common.limits import MAX_CELLS
from ..common.notes import Note, Remedy
from ..common.text import condition
from ..data.counts import level_labels
from ..data.levels import Context, context_ranges, context_sets, known_names, range_labels, single_levels
from ..model.record import Model
from .elimination import Factor, ancestors, eliminate, family_factor, indicator

EMPTY_STAGES = "The answer rests in part on stages without data, whose levels are taken as equally likely."


class Answer(NamedTuple):
    table: Floats  # one axis a variable asked for; sums to 1
    evidence: float  # the probability of what was given
    guessed: bool  # some of the mass passes through stages without data


def spread_over(tree: Model, name: str, codes: tuple[int, ...]) -> Floats:
    """Return the distribution of a variable that is set to a range: its observed shares within it."""
    inside = indicator(tree, name, codes).values
    rows = tree.table((name,)) * inside
    return np.asarray(rows / rows.sum() if rows.any() else inside / inside.sum())


class Scenario:
    """Levels that are observed or set. Holds the factors, so that many questions share them."""

    def __init__(
        self, tree: Model, given: Context | None, do: Context | None, most_cells: int = MAX_CELLS
    ) -> None:
        tree.data()
        self._tree, self._most = tree, most_cells
        self._seen = context_ranges(tree.levels, given)
        self._set = context_ranges(tree.levels, do)
        for name in self._seen.keys() & self._set.keys():
            raise AldagError(f"{name!r} is both given and set by intervention. Choose one.")
        self._fixed = single_levels(self._seen | self._set)
        # A range stays a variable. A factor limits it to the range, or spreads the intervention over it.
        self._limits = [
            Factor((name,), spread_over(tree, name, codes))
            if name in self._set
            else indicator(tree, name, codes)
            for name, codes in (self._seen | self._set).items()
            if name not in self._fixed
        ]
        self._factors: dict[str, tuple[Factor, Factor]] = {}

    def _factor_pair(self, name: str) -> tuple[Factor, Factor]:
        """A variable's factor, and the same with its stages without data at zero."""
        if name not in self._factors:
            shares, seen = self._tree.probabilities(name), self._tree.has_data(name)
            whole = family_factor(self._tree, name, shares, self._fixed)
            solid = (
                whole if seen.all() else family_factor(self._tree, name, shares * seen[:, None], self._fixed)
            )
            self._factors[name] = whole, solid
        return self._factors[name]

    def joint(self, names: Sequence[str], weights: Sequence[Factor] = ()) -> tuple[Floats, bool]:
        """P(names, what was given), each level weighted by `weights`; and whether part of it is guessed."""
        weighted = [str(factor.names[0]) for factor in weights]
        pins = [
            Factor((name,), np.eye(len(self._tree.levels[name]))[self._fixed[name]])
            for name in (*names, *weighted)
            if name in self._fixed
        ]
        pins += self._limits
        needed = ancestors(self._tree, [*names, *weighted, *self._seen], cut=self._set)
        pairs = [self._factor_pair(name) for name in needed]
        table = eliminate([*pins, *weights, *(whole for whole, _ in pairs)], names, most=self._most)
        if all(whole is solid for whole, solid in pairs):
            return table, False
        supported = eliminate([*pins, *weights, *(solid for _, solid in pairs)], (), most=self._most)
        return table, bool(supported < table.sum() * (1 - 1e-9))

    def answer(self, names: Sequence[str]) -> Answer:
        table, guessed = self.joint(names)
        evidence = float(table.sum())
        if evidence == 0:
            given = condition(range_labels(self._tree.levels, self._seen))
            text = f"The model gives probability 0 to {given}, so nothing can be conditioned on that."
            note = Note("impossible", text, tuple(self._seen))
            raise AldagError(note.advising("Give less, or learn with {}.", Remedy("smoothing", 1)))
        return Answer(table / evidence, evidence, guessed)


def probability(tree: Model, event: Mapping[str, Any], given: Context | None, do: Context | None) -> float:
    if not isinstance(event, Mapping):
        raise AldagError(f"The event must be a dict of variables and their levels, not {event!r}.")
    scenario = Scenario(tree, given, do)
    indicators = [indicator(tree, name, codes) for name, codes in context_sets(tree.levels, event).items()]
    evidence = scenario.answer(())
    both, guessed = scenario.joint((), indicators)
    if guessed or evidence.guessed:
        warn(EMPTY_STAGES)
    return min(float(both) / evidence.evidence, 1.0)


def distribution(tree: Model, variables: Any, given: Context | None, do: Context | None) -> pd.Series[float]:
    names = known_names(variables, tree.levels)
    if not names:
        raise AldagError("Name at least one variable.")
    answer = Scenario(tree, given, do).answer(names)
    if answer.guessed:
        warn(EMPTY_STAGES)
    return labelled(tree, names, answer.table)


def labelled(tree: Model, names: Sequence[str], table: Floats) -> pd.Series[float]:
    labels = [level_labels(tree.levels[name]).rename(name) for name in names]
    index = labels[0] if len(names) == 1 else pd.MultiIndex.from_product(labels)
    return pd.Series(table.ravel(), index, name="probability")
