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
_ROUNDING_ERROR = 1e-9  # Two sums of the same probabilities can differ by this relative error.


class Answer(NamedTuple):
    """The joint distribution of some variables under a scenario."""

    table: Floats  # It has an axis for each variable that was asked for, and sums to 1.
    evidence: float  # The probability of what was given.
    guessed: bool  # Whether some of the probability passes through stages without data.


class _FamilyFactors(NamedTuple):
    """A variable's factor, and the same with its stages without data set to zero."""

    whole: Factor
    with_data: Factor  # It is `whole` itself if every stage has data.


def spread_over(tree: Model, name: str, codes: tuple[int, ...]) -> Floats:
    """Return the distribution of a variable that is set to a range: its observed shares within it."""
    inside = indicator(tree, name, codes).values
    rows = tree.table((name,)) * inside
    return np.asarray(rows / rows.sum() if rows.any() else inside / inside.sum())


class Scenario:
    """Some levels that are given or set by intervention, under which probabilities are computed.

    Each variable's factor is built once, and is shared by all the questions that are put to the scenario.
    """

    def __init__(
        self, tree: Model, given: Context | None, do: Context | None, most_cells: int = MAX_CELLS
    ) -> None:
        tree.data()  # This refuses a tree without data.
        self._tree = tree
        self._most_cells = most_cells
        self._given = context_ranges(tree.levels, given)
        self._intervened = context_ranges(tree.levels, do)
        if both := self._given.keys() & self._intervened.keys():
            raise AldagError(f"{next(iter(both))!r} is both given and set by intervention. Choose one.")
        box = self._given | self._intervened
        self._fixed = single_levels(box)
        self._range_factors = [
            self._range_factor(name, codes) for name, codes in box.items() if name not in self._fixed
        ]
        self._families: dict[str, _FamilyFactors] = {}

    def _range_factor(self, name: str, codes: tuple[int, ...]) -> Factor:
        """Return the factor that limits a variable to a given range, or spreads an intervention over it."""
        if name in self._intervened:
            return Factor((name,), spread_over(self._tree, name, codes))
        return indicator(self._tree, name, codes)

    def _family(self, name: str) -> _FamilyFactors:
        if name not in self._families:
            shares = self._tree.probabilities(name)
            has_data = self._tree.has_data(name)
            whole = family_factor(self._tree, name, shares, self._fixed)
            with_data = whole
            if not has_data.all():
                with_data = family_factor(self._tree, name, shares * has_data[:, None], self._fixed)
            self._families[name] = _FamilyFactors(whole, with_data)
        return self._families[name]

    def joint(self, names: Sequence[str], weights: Sequence[Factor] = ()) -> tuple[Floats, bool]:
        """Return P(names, what was given), and whether part of it passes through stages without data.

        Each of `weights` multiplies the levels of one variable.
        """
        wanted = [*names, *(str(factor.names[0]) for factor in weights)]
        # The families have no axis for a fixed variable, so one that is wanted gets its axis back here.
        point_masses = [
            Factor((name,), np.eye(len(self._tree.levels[name]))[self._fixed[name]])
            for name in wanted
            if name in self._fixed
        ]
        conditions = [*point_masses, *self._range_factors, *weights]
        needed = ancestors(self._tree, [*wanted, *self._given], cut=self._intervened)
        families = [self._family(name) for name in needed]
        whole = [family.whole for family in families]
        table = eliminate([*conditions, *whole], keep=names, most_cells=self._most_cells)
        if all(family.whole is family.with_data for family in families):
            return table, False
        with_data = [family.with_data for family in families]
        supported = eliminate([*conditions, *with_data], keep=(), most_cells=self._most_cells)
        return table, bool(supported < table.sum() * (1 - _ROUNDING_ERROR))

    def answer(self, names: Sequence[str]) -> Answer:
        """Return the distribution of some variables. It is an error if what was given cannot happen."""
        table, guessed = self.joint(names)
        evidence = float(table.sum())
        if evidence == 0:
            given = condition(range_labels(self._tree.levels, self._given))
            text = f"The model gives probability 0 to {given}, so nothing can be conditioned on that."
            note = Note("impossible", text, tuple(self._given))
            raise AldagError(note.advising("Give less, or learn with {}.", Remedy("smoothing", 1)))
        return Answer(table / evidence, evidence, guessed)


def probability(tree: Model, event: Mapping[str, Any], given: Context | None, do: Context | None) -> float:
    """Return P(event | given), under the interventions in `do`."""
    if not isinstance(event, Mapping):
        raise AldagError(f"The event must be a dict of variables and their levels, not {event!r}.")
    scenario = Scenario(tree, given, do)
    indicators = [indicator(tree, name, codes) for name, codes in context_sets(tree.levels, event).items()]
    answer = scenario.answer(())
    joint, guessed = scenario.joint((), indicators)
    if guessed or answer.guessed:
        warn(EMPTY_STAGES)
    return min(float(joint) / answer.evidence, 1.0)


def distribution(tree: Model, variables: Any, given: Context | None, do: Context | None) -> pd.Series[float]:
    """Return P(variables | given) for every combination of their levels, under the interventions in `do`."""
    names = known_names(variables, tree.levels)
    if not names:
        raise AldagError("Name at least one variable.")
    answer = Scenario(tree, given, do).answer(names)
    if answer.guessed:
        warn(EMPTY_STAGES)
    return as_series(tree, names, answer.table)


def as_series(tree: Model, names: Sequence[str], table: Floats) -> pd.Series[float]:
    """Return a table with an axis for each of `names` as a series that is indexed by their levels."""
    labels = [level_labels(tree.levels[name]).rename(name) for name in names]
    index = labels[0] if len(names) == 1 else pd.MultiIndex.from_product(labels)
    return pd.Series(table.ravel(), index, name="probability")
