"""All that is known of one outcome. Every share here is an observed one."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.record import Model
from ...model.rules import rule_words, stage_rule
from ...model.scores import interval
from ...model.verdicts import HOLDS, SUPPORTED
from ..check.audit import Ruling, audit
from ..evidence.p_values import LEVEL
from ..outcome import Outcome, counted_levels, outcome_words
from .drivers import Driver, drivers, indirect


class Group(NamedTuple):
    stage: int
    hits: float
    rows: float


class Finding:
    def __init__(self, tree: Model, outcome: Outcome) -> None:
        self.tree, self.outcome, self.target = tree, outcome, outcome.target
        self.subject = outcome_words(tree, outcome)
        counts = tree.stage_counts(self.target)
        self._hits = counts[:, outcome.event].sum(axis=1)
        self._rows = counts[:, counted_levels(tree, outcome)].sum(axis=1)
        self.hits, self.rows = float(self._hits.sum()), float(self._rows.sum())

    @cached_property
    def drivers(self) -> list[Driver]:
        return drivers(self.tree, self.outcome)

    @cached_property
    def indirect(self) -> list[str]:
        return indirect(self.tree, self.outcome, [driver.name for driver in self.drivers])

    @cached_property
    def groups(self) -> list[Group]:
        """The highest share first."""
        stages = np.flatnonzero(self._rows).tolist()
        groups = [Group(stage, float(self._hits[stage]), float(self._rows[stage])) for stage in stages]
        return sorted(groups, key=lambda group: (-group.hits / group.rows, -group.rows))

    def rule(self, group: Group, most: int | None = None) -> str:
        words = rule_words(self.tree, stage_rule(self.tree, self.target, group.stage), most)
        return "all rows" if words == "always" else words

    @cached_property
    def exceptions(self) -> list[Ruling]:
        """Where a driver makes no difference, the most rows first.

        The check lets a claim hold that fails only its own test. One that is to be quoted must pass that too.
        """
        checked, names = audit(self.tree), {driver.name for driver in self.drivers if driver.clear}
        found = [
            (ruling.statement.rows or 0, ruling)
            for (parent, child), edge in checked.edges.items()
            if child == self.target and parent in names and edge.word == SUPPORTED
            for ruling in checked.statements((parent, child))
            if ruling.statement and ruling.statement.kind == "context"
            if ruling.word == HOLDS and ruling.trial.p_value > LEVEL and not ruling.trial.vacuous
        ]
        return [ruling for _, ruling in sorted(found, key=lambda pair: -pair[0])]

    def arm_words(self, driver: Driver) -> tuple[str, str]:
        first, second = (self.tree.level_words(driver.name, codes) for codes in driver.arms)
        return first, second

    def driver_frame(self) -> pd.DataFrame:
        names = [
            "variable",
            "from",
            "to",
            "share_from",
            "share_to",
            "raw",
            "adjusted",
            "low",
            "high",
            "coverage",
            "in_model",
        ]
        records = [
            (
                d.name,
                *self.arm_words(d),
                *d.raw.shares,
                d.raw.difference,
                d.held.difference,
                *d.held.interval,
                d.held.coverage,
                d.in_model,
            )
            for d in self.drivers
        ]
        return pd.DataFrame(records, columns=names)

    def group_frame(self) -> pd.DataFrame:
        names = self.tree.stagings[self.target].names
        records = [
            (int(names[g.stage]), self.rule(g), g.rows, g.hits / g.rows, *interval(g.hits, g.rows))
            for g in self.groups
        ]
        return pd.DataFrame(records, columns=["stage", "rule", "rows", "share", "low", "high"])


def finding_of(tree: Model, outcome: Outcome) -> Finding:
    key = ("finding", outcome, tree.origin, *tree.stagings.values())
    return tree.remembered(key, lambda: Finding(tree, outcome))
