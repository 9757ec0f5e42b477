"""All that is known of one outcome. Each part is worked out when it is first needed."""

from __future__ import annotations

import math
from functools import cached_property, partial

import numpy as np

from ...model.construct import varying
from ...model.record import Model
from ...model.rules import Box, stage_rule, within_box
from ..check.words import skip_logic
from ..evidence.differences import Arms, Difference
from ..outcome import Outcome, counted_rows, outcome_words
from ..regression.fitting import Regression
from ..regression.sample import Sample
from ..regression.selection import select
from ..regression.shares import observed_difference
from .exceptions import ExceptionalContext, find_exceptions
from .groups import Group, observed_groups
from .validation import Validation, allowing_for_search, validate
from .variables import UNDECIDED, VERDICTS, Account, driver_account, gives_away, other_account

# These are tuned for the reader.
FEW_ROWS = 30  # A smaller group says little.
_FIRST_GROUPS = 4  # This many groups are shown at first.
_MOST_PARTNER_LEVELS = 3  # A partner that is a longer scale is described by its two halves.


class Finding:
    """The findings on one outcome: its drivers from a regression on the rows, and its groups from a tree.

    `subject` is the outcome in words. `rows` is the number of rows that count, and `hits` is the number of
    those that have the outcome. Two drivers are *partners* if the regression has their interaction.
    """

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
        """The regression on the drivers. It depends on the rows alone, so the trees of a search share it."""
        key = ("regression", self.outcome)
        return self.tree.remembered(key, partial(_select_regression, self.tree, self.outcome))

    @property
    def drivers(self) -> list[Account]:
        """The drivers, with the largest adjusted difference first."""
        return self.tree.remembered(("drivers", self.outcome), self._account_for_drivers)

    def _account_for_drivers(self) -> list[Account]:
        fit = self.regression
        accounts = [driver_account(self.tree, fit, name) for name in fit.variables]
        return sorted(accounts, key=lambda account: -abs(account.adjusted.difference))

    @property
    def others(self) -> list[Account]:
        """Every other variable, by its verdict and then with the smallest p-value first."""
        return self.tree.remembered(("other variables", self.outcome), self._account_for_others)

    def _account_for_others(self) -> list[Account]:
        """Return the accounts of the variables that are not drivers. An untestable one is undecided."""
        fit = self.regression
        null_fit = Regression(fit.sample)
        stand_ins = {name for driver in self.drivers for name in driver.stand_ins}
        accounts = []
        for name in self.tree.variables:
            if name == self.target or name in fit.variables:
                continue
            if name in fit.sample.codes and 0 < fit.sample.share < 1:
                account = other_account(self.tree, fit, null_fit, name, could_stand_in=name in stand_ins)
            else:
                account = Account(name, UNDECIDED)
            accounts.append(account)
        return sorted(accounts, key=_by_verdict_and_p_value)

    def named(self, verdict: str) -> list[str]:
        """Return the names of those of the other variables that have this verdict."""
        return [account.name for account in self.others if account.verdict == verdict]

    def driver(self, name: str) -> Account | None:
        """Return the account of a driver, or None if the variable is not a driver."""
        return next((account for account in self.drivers if account.name == name), None)

    def partners(self, name: str) -> list[str]:
        """Return the drivers on which this one's difference depends."""
        return self.regression.partners(name)

    def by_partner(self, driver: Account, partner: str) -> list[tuple[tuple[int, ...], Difference]]:
        """Return a driver's lowest and highest observed difference over the levels of a partner.

        Each difference comes with the codes of the partner's levels at which it was observed.
        """
        sample = self.regression.sample
        ordered = sample.ordered[partner]
        if ordered > _MOST_PARTNER_LEVELS:
            parts = [tuple(range(ordered // 2)), tuple(range(ordered // 2, ordered))]
        else:
            parts = [(code,) for code in range(sample.sizes[partner])]
        differences = {}
        for codes in parts:
            rows = sample.take(np.isin(sample.codes[partner], codes))
            difference = observed_difference(rows, driver.name, driver.arms)
            if difference.rows:
                differences[codes] = difference
        # Going by the intervals keeps a part with few rows from being an extreme by chance.
        lowest = min(differences, key=lambda codes: differences[codes].interval[1], default=None)
        highest = max(differences, key=lambda codes: differences[codes].interval[0], default=None)
        return [(codes, differences[codes]) for codes in differences if codes in (lowest, highest)]

    @property
    def giving_away(self) -> list[str]:
        """The drivers that all but decide the outcome."""
        sample = self.regression.sample
        return [driver.name for driver in self.drivers if gives_away(*sample.hits_and_rows(driver.name))]

    @property
    def exceptions(self) -> list[ExceptionalContext]:
        """The contexts in which a driver all but stops mattering."""
        key = ("exceptions", self.outcome, self.tree.stagings[self.target])
        return self.tree.remembered(key, lambda: find_exceptions(self.tree, self.target, self.regression))

    @property
    def validation(self) -> Validation | None:
        """The result of cross-validation, or None if there are no groups or too few rows."""
        if len(self._observed_groups) < 2:
            return None
        origin = self.tree.origin
        key = (
            "validation",
            self.outcome,
            self.tree.stagings[self.target],
            origin,
            origin and origin.repaired,
        )
        # The result is wrapped in a list, since a bare None would not be remembered.
        (validation,) = self.tree.remembered(
            key, lambda: [validate(self.tree, self.outcome, self.regression)]
        )
        return validation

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
        if len(large) <= _FIRST_GROUPS:
            return large
        return [*large[: _FIRST_GROUPS - 1], large[-1]]

    def boxes(self, group: Group) -> list[Box]:
        """Return the alternatives of a group's rule, the one with the most rows first.

        Each is a `Box`, which gives the allowed level codes of each parent that it limits.
        """
        rule = stage_rule(self.tree, self.target, group.stage)
        parents = self.tree.stagings[self.target].parents
        rows = self.tree.context_rows(self.target)
        return sorted(rule, key=lambda box: -within_box(rows, parents, box).sum())

    def arm_words(self, name: str, arms: Arms) -> tuple[str, str]:
        """Return the words for the levels of each arm."""
        return self.tree.level_words(name, arms[0]), self.tree.level_words(name, arms[1])


def _by_verdict_and_p_value(account: Account) -> tuple[int, float]:
    p_value = math.inf if math.isnan(account.p_value) else account.p_value
    return VERDICTS.index(account.verdict), p_value


def _select_regression(tree: Model, outcome: Outcome) -> Regression:
    """Return the regression of an outcome on its drivers, in the rows that count for it."""
    counts = tree.data()
    rows = counted_rows(tree, outcome)
    has_all_rows = len(rows) == len(counts.weights)
    codes = {}
    for name in varying(tree.levels, tree.variables):
        if name == outcome.target or skip_logic(tree, name, outcome.target):
            continue
        column = counts.codes[name] if has_all_rows else counts.codes[name][rows]  # This spares a copy.
        if len(column) and np.ptp(column) > 0:
            codes[name] = column
    sample = Sample(
        codes=codes,
        sizes={name: len(tree.levels[name]) for name in codes},
        ordered={name: tree.ordered(name) for name in codes},
        hit=np.isin(counts.codes[outcome.target][rows], outcome.event).astype(float),
        weights=counts.weights[rows],
    )
    return select(sample, list(codes))


def finding_of(tree: Model, outcome: Outcome) -> Finding:
    """Return the findings on an outcome. They are remembered for as long as the stages stay the same."""
    key = ("finding", outcome, tree.origin, *tree.stagings.values())
    return tree.remembered(key, lambda: Finding(tree, outcome))
