"""The stages of the outcome as groups, each with its share of the outcome."""

from __future__ import annotations

from typing import NamedTuple

from ...model.record import Model
from ...model.scores import interval
from ..evidence.differences import Interval, agresti_coull
from ..outcome import Outcome, counted_levels


class Group(NamedTuple):
    """One stage of the target, with its rows and those of them that have the outcome."""

    stage: int
    hits: float
    rows: float
    optimism: float = 0.0  # The observed share, less that expected in new rows. A low group's is negative.

    @property
    def share(self) -> float:
        """The observed share."""
        return self.hits / self.rows

    @property
    def expected(self) -> float:
        """The share to expect in new rows."""
        return min(max(self.share - self.optimism, 0), 1)

    @property
    def interval(self) -> Interval:
        """A 95% interval that spans Wilson's for the observed share and for the expected one."""
        ends = (*interval(self.hits, self.rows), *interval(self.expected * self.rows, self.rows))
        return min(ends), max(ends)

    @property
    def standard_error(self) -> float:
        """Agresti and Coull's standard error of the share."""
        _, error = agresti_coull(self.hits, self.rows)
        return float(error)


def observed_groups(tree: Model, outcome: Outcome) -> list[Group]:
    """Return the stages that have rows, the highest share first."""
    counts = tree.stage_counts(outcome.target)
    hits = counts[:, outcome.event].sum(axis=1).tolist()
    rows = counts[:, counted_levels(tree, outcome)].sum(axis=1).tolist()
    groups = [Group(stage, hits[stage], rows[stage]) for stage in range(len(rows)) if rows[stage]]
    return sorted(groups, key=lambda group: (-group.share, -group.rows))
