"""All that is known of one outcome. Each part is worked out when it is first needed."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...model.construct import varying
from ...model.record import Model
from ...model.rules import Box, stage_rule, within_box
from ..check.words import logic
from ..evidence.differences import Difference
from ..outcome import Outcome, counted_rows, outcome_words
from ..regression.fitting import Regression
from ..regression.sample import Sample
from ..regression.selection import select
from ..regression.shares import Arms, observed_difference
from .exceptions import Contrast, find_exceptions
from .groups import Group, Validation, allowing_for_search, observed_groups, validate
from .variables import UNDECIDED, VERDICTS, Account, driver_account, gives_away, other_account

FEW_ROWS = 30  # A smaller group says little.
_FIRST_GROUPS = 4


class Finding:
    """The drivers come from a regression on the rows, and the groups from the tree."""

    def __init__(self, tree: Model, outcome: Outcome) -> None:
        self.tree = tree
        self.outcome = outcome
        self.target = outcome.target
        self.subject = outcome_words(tree, outcome)
        self._observed_groups = observed_groups(tree, outcome)
        self.hits = sum(group.hits for group in self._observed_groups)
        self.rows = sum(group.rows for group in self._observed_groups)

    @property
    def regression(self) -> Regression:
        """It depends on the rows alone, so all the trees of a search share it."""
        return self.tree.remembered(
            ("regression", self.outcome), lambda: _regression(self.tree, self.outcome)
        )

    @property
    def drivers(self) -> list[Account]:
        """The drivers, with the largest adjusted difference first."""

        def work_out() -> list[Account]:
            accounts = [
                driver_account(self.tree, self.regression, name) for name in self.regression.variables
            ]
            return sorted(accounts, key=lambda account: -abs(account.adjusted.difference))

        return self.tree.remembered(("drivers", self.outcome), work_out)

    @property
    def others(self) -> list[Account]:
        """Every other variable, by its verdict and then the most suspicious first."""
        return self.tree.remembered(("other variables", self.outcome), self._account_for_others)

    def _account_for_others(self) -> list[Account]:
        fit = self.regression
        alone = Regression(fit.sample)
        stand_ins = {name for driver in self.drivers for name in driver.stand_ins}
        accounts = []
        for name in self.tree.variables:
            if name == self.target or name in fit.variables:
                continue
            if name in fit.sample.codes and 0 < fit.sample.share < 1:
                accounts.append(other_account(self.tree, fit, alone, name, name in stand_ins))
            else:
                accounts.append(Account(name, UNDECIDED))
        return sorted(accounts, key=lambda a: (VERDICTS.index(a.verdict), np.nan_to_num(a.p_value, nan=2)))

    def named(self, verdict: str) -> list[str]:
        return [account.name for account in self.others if account.verdict == verdict]

    def driver(self, name: str) -> Account | None:
        return next((account for account in self.drivers if account.name == name), None)

    def partners(self, name: str) -> list[str]:
        """Return the drivers on which this one's difference depends."""
        return [other for pair in self.regression.pairs if name in pair for other in pair if other != name]

    def by_partner(self, driver: Account, partner: str) -> list[tuple[tuple[int, ...], Difference]]:
        """Return a driver's observed difference at the partner's levels where it is lowest and highest."""
        sample = self.regression.sample
        ordered = sample.ordered[partner]
        parts: list[tuple[int, ...]] = [(code,) for code in range(sample.sizes[partner])]
        if ordered > 3:
            parts = [tuple(range(ordered // 2)), tuple(range(ordered // 2, ordered))]
        found = [
            (
                part,
                observed_difference(
                    sample.take(np.isin(sample.codes[partner], part)), driver.name, driver.arms
                ),
            )
            for part in parts
        ]
        found = [(part, difference) for part, difference in found if difference.rows]
        lowest = min(found, key=lambda pair: pair[1].interval[1], default=None)
        highest = max(found, key=lambda pair: pair[1].interval[0], default=None)
        return [pair for pair in found if pair is lowest or pair is highest]

    @property
    def giving_away(self) -> list[str]:
        """The drivers that all but decide the outcome."""
        sample = self.regression.sample
        return [driver.name for driver in self.drivers if gives_away(*sample.hits_and_rows(driver.name))]

    @property
    def exceptions(self) -> list[Contrast]:
        key = ("exceptions", self.outcome, self.tree.stagings[self.target])
        return self.tree.remembered(key, lambda: find_exceptions(self.tree, self.target, self.regression))

    @property
    def validation(self) -> Validation | None:
        if len(self._observed_groups) < 2:
            return None
        key = ("validation", self.outcome, self.tree.origin, self.tree.origin and self.tree.origin.repaired)
        return self.tree.remembered(key, lambda: [validate(self.tree, self.outcome, self.regression)])[0]

    @cached_property
    def groups(self) -> list[Group]:
        """The stages of the target, with the highest observed share first."""
        return allowing_for_search(self._observed_groups, self.validation)

    @property
    def first_groups(self) -> list[Group]:
        """A handful of groups: the highest and the lowest of those that are large enough to say much."""
        if len(self.groups) <= _FIRST_GROUPS + 1:
            return self.groups
        large = [group for group in self.groups if group.rows >= FEW_ROWS] or self.groups
        return large if len(large) <= _FIRST_GROUPS else [*large[: _FIRST_GROUPS - 1], large[-1]]

    def boxes(self, group: Group) -> list[Box]:
        """Return the alternatives of a group's rule, the one with the most rows first."""
        rule = stage_rule(self.tree, self.target, group.stage)
        parents = self.tree.stagings[self.target].parents
        rows = self.tree.context_rows(self.target)
        return sorted(rule, key=lambda box: -within_box(rows, parents, box).sum())

    def arm_words(self, name: str, arms: Arms) -> tuple[str, str]:
        return self.tree.level_words(name, arms[0]), self.tree.level_words(name, arms[1])


def _regression(tree: Model, outcome: Outcome) -> Regression:
    counts = tree.data()
    rows = counted_rows(tree, outcome)
    everything = len(rows) == len(counts.weights)
    codes = {
        name: counts.codes[name] if everything else counts.codes[name][rows]
        for name in varying(tree.levels, tree.variables)
        if name != outcome.target and not logic(tree, name, outcome.target)
    }
    codes = {name: column for name, column in codes.items() if len(column) and np.ptp(column)}
    sample = Sample(
        codes=codes,
        sizes={name: len(tree.levels[name]) for name in codes},
        ordered={name: tree.ordered(name) for name in codes},
        hit=np.isin(counts.codes[outcome.target][rows], outcome.event).astype(float),
        weights=counts.weights[rows],
    )
    return select(sample, list(codes))


def finding_of(tree: Model, outcome: Outcome) -> Finding:
    key = ("finding", outcome, tree.origin, *tree.stagings.values())
    return tree.remembered(key, lambda: Finding(tree, outcome))
