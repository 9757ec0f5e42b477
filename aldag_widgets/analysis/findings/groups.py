"""The stages of the outcome as groups, and what to expect of them in new rows."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.progress import track
from ...model.construct import varying
from ...model.record import Model
from ...model.scores import interval
from ...search.methods import restaged
from ..evidence.differences import Interval
from ..new_data import stages_of
from ..outcome import Outcome, counted_levels, counted_rows
from ..regression.fitting import Regression, logistic

_FOLDS = 5
_ENOUGH_HELD_OUT = 10_000  # Rows. In large data the first folds hold so many, and the rest are spared.
_MOST_OPTIMISM = 3.0  # Standard errors. The folds' estimate is noisy, and searches seldom gain more.
_LEAST_ROWS = 50  # Fewer cannot be split into folds to any purpose.


class Group(NamedTuple):
    stage: int
    hits: float
    rows: float
    optimism: float = 0.0  # By how much the search has raised the share. It is negative for a low group.

    @property
    def share(self) -> float:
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
        share = (self.hits + 2) / (self.rows + 4)
        return math.sqrt(share * (1 - share) / (self.rows + 4))


class Validation(NamedTuple):
    """What cross-validation says. A loss is the mean of -log(probability) over held-out rows."""

    highest_drop: float  # Of the highest group's share, from its training rows to its held-out rows.
    lowest_rise: float
    base_loss: float  # Of guessing the overall share.
    group_loss: float
    regression_loss: float


def observed_groups(tree: Model, outcome: Outcome) -> list[Group]:
    """Return the stages that have rows, the highest share first."""
    counts = tree.stage_counts(outcome.target)
    hits = counts[:, outcome.event].sum(axis=1).tolist()
    rows = counts[:, counted_levels(tree, outcome)].sum(axis=1).tolist()
    groups = [Group(stage, hits[stage], rows[stage]) for stage in range(len(rows)) if rows[stage]]
    return sorted(groups, key=lambda group: (-group.share, -group.rows))


def allowing_for_search(groups: list[Group], validation: Validation | None) -> list[Group]:
    """Give the groups their optimism. In standard errors it runs evenly from the highest to the lowest."""
    if validation is None or len(groups) < 2:
        return groups
    top = np.clip(validation.highest_drop / groups[0].standard_error, 0, _MOST_OPTIMISM)
    bottom = np.clip(validation.lowest_rise / groups[-1].standard_error, 0, _MOST_OPTIMISM)
    overall = sum(group.hits for group in groups) / sum(group.rows for group in groups)
    corrected = []
    for group, errors in zip(groups, np.linspace(top, -bottom, len(groups)).tolist()):
        excess = group.share - overall  # A correction leads towards the overall share, and never past it.
        optimism = float(np.clip(errors * group.standard_error, min(excess, 0), max(excess, 0)))
        corrected.append(group._replace(optimism=optimism))
    return corrected


def validate(tree: Model, outcome: Outcome, fit: Regression) -> Validation | None:
    """Search the target's stages again in each fold, and refit the regression on the same terms."""
    counts = tree.data()
    sample = fit.sample
    if sample.weights.sum() < _LEAST_ROWS or not varying(tree.levels, tree.earlier(outcome.target)):
        return None
    counted = counted_rows(tree, outcome)
    changes = np.zeros((2, 2))  # For the highest and the lowest group: the summed change, and its rows.
    losses = np.zeros(3)
    found = observed_groups(tree, outcome)
    folds = _folds(tree)[: math.ceil(_ENOUGH_HELD_OUT * _FOLDS / sample.weights.sum())]
    with track("Trying the groups on held-out rows", len(folds)) as progress:
        for held_out in folds:
            training = np.maximum(counts.weights - held_out, 0)
            staged = restaged(tree, outcome.target, replace(counts, weights=training, people=None))
            stages = np.broadcast_to(stages_of(staged, outcome.target, counts.codes), training.shape)[counted]
            new = held_out[counted]
            groups = observed_groups(staged, outcome)
            if not groups or not new.any():
                return None
            for change, end in zip(changes, (0, -1)):
                if len(groups) > 1:
                    inside = new * (stages == groups[end].stage)
                    change += inside @ (sample.hit - groups[end].share), inside.sum()
                else:  # This fold finds no groups, and so expects the overall share of them.
                    rows = found[end].rows / _FOLDS
                    change += rows * (sample.share - found[end].share), rows
            trained = replace(sample, weights=training[counted])
            shares = np.full(staged.stagings[outcome.target].n_stages, trained.share)
            for group in groups:
                shares[group.stage] = (group.hits + 1) / (group.rows + 2)
            by_regression = logistic(Regression(trained, fit.terms[1:], fit).logits(sample))
            for number, predicted in enumerate((trained.share, shares[stages], by_regression)):
                losses[number] -= new @ np.log(
                    np.maximum(np.where(sample.hit, predicted, 1 - predicted), 1e-12)
                )
            progress.advance()
    highest, lowest = (changes[:, 0] / np.maximum(changes[:, 1], 1e-12)).tolist()
    base_loss, group_loss, regression_loss = (losses / folds[:, counted].sum()).tolist()
    return Validation(-highest, lowest, base_loss, group_loss, regression_loss)


def _folds(tree: Model) -> Floats:
    """Return (folds, rows of the count table): the weight that each fold holds out. It is seeded."""
    counts = tree.data()
    people = np.maximum(np.rint(counts.unweighted().weights), 1).astype(np.int64)
    drawn = np.random.default_rng(0).multinomial(people, np.full(_FOLDS, 1 / _FOLDS))
    return np.asarray(drawn.T * (counts.weights / people))
