"""Cross-validation of the groups and of the regression: what to expect of them in new rows."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.progress import track
from ...model.construct import varying
from ...model.record import Model
from ...search.methods import search_again
from ..new_data import stages_of
from ..outcome import Outcome, counted_rows
from ..regression.fitting import Regression, logistic
from ..regression.sample import Sample
from .groups import Group, observed_groups

# These four are tuned.
_FOLDS = 5
_ENOUGH_HELD_OUT = 10_000  # Only as many folds are run as it takes to hold out this many rows.
_MOST_OPTIMISM = 3.0  # The folds' estimate is noisy, and searches seldom gain more standard errors.
_LEAST_ROWS = 50  # Fewer cannot be split into folds to any purpose.

_NEARLY_ZERO = 1e-12  # This keeps logarithms and quotients finite.


class Validation(NamedTuple):
    """What cross-validation says. A loss is the mean of -log(probability) over held-out rows."""

    highest_drop: float  # How far the highest group's share falls, from its training rows to held-out ones.
    lowest_rise: float  # How far the lowest group's share rises in the same way.
    base_loss: float  # The loss of guessing the overall share.
    group_loss: float
    regression_loss: float


class _Fold(NamedTuple):
    """The groups that one fold has learned, and the rows on which to try them."""

    groups: list[Group]
    n_stages: int
    stages: Ints  # The stage of each row.
    training: Sample  # Both samples have all the rows, and differ in their weights.
    held_out: Sample


def allowing_for_search(groups: list[Group], validation: Validation | None) -> list[Group]:
    """Return the groups with their optimism, which is how far the search has exaggerated each share.

    Cross-validation estimates it for the highest and the lowest group. For the groups between, it is
    interpolated by rank, in units of each group's standard error.
    """
    if validation is None or len(groups) < 2:
        return groups
    highest_z = np.clip(validation.highest_drop / groups[0].standard_error, 0, _MOST_OPTIMISM)
    lowest_z = -np.clip(validation.lowest_rise / groups[-1].standard_error, 0, _MOST_OPTIMISM)
    overall_share = sum(group.hits for group in groups) / sum(group.rows for group in groups)
    corrected = []
    for group, z in zip(groups, np.linspace(highest_z, lowest_z, len(groups)).tolist()):
        # A correction leads towards the overall share, and never past it.
        excess = group.share - overall_share
        optimism = float(np.clip(z * group.standard_error, min(excess, 0), max(excess, 0)))
        corrected.append(group._replace(optimism=optimism))
    return corrected


def validate(tree: Model, outcome: Outcome, fit: Regression) -> Validation | None:
    """Search the target's stages again in each fold, and refit the regression on the same terms.

    Return None if there are too few rows, or no earlier variable to make groups of.
    """
    rows = fit.sample.weights.sum()
    if rows < _LEAST_ROWS or not varying(tree.levels, tree.earlier(outcome.target)):
        return None
    counted = counted_rows(tree, outcome)
    groups = observed_groups(tree, outcome)
    held_out_weights = _held_out_weights(tree)[: math.ceil(_ENOUGH_HELD_OUT * _FOLDS / rows)]
    highest = np.zeros(2)  # The sums of `_change_in_share` over the folds.
    lowest = np.zeros(2)
    losses = np.zeros(3)
    with track("Trying the groups on held-out rows", len(held_out_weights)) as progress:
        for weights in held_out_weights:
            fold = _learn_fold(tree, outcome, fit.sample, counted, weights)
            if not fold.groups or not fold.held_out.weights.any():
                return None
            highest += _change_in_share(fold, groups, fit.sample.share, position=0)
            lowest += _change_in_share(fold, groups, fit.sample.share, position=-1)
            losses += _log_losses(fold, fit)
            progress.advance()
    base_loss, group_loss, regression_loss = (losses / held_out_weights[:, counted].sum()).tolist()
    return Validation(
        highest_drop=-_per_row(*highest),
        lowest_rise=_per_row(*lowest),
        base_loss=base_loss,
        group_loss=group_loss,
        regression_loss=regression_loss,
    )


def _per_row(total: float, rows: float) -> float:
    return float(total / max(rows, _NEARLY_ZERO))


def _held_out_weights(tree: Model) -> Floats:
    """Return the weight that each fold holds out of each row of the count table. The folds are seeded."""
    counts = tree.data()
    people = np.maximum(np.rint(counts.unweighted().weights), 1).astype(np.int64)
    people_by_fold = np.random.default_rng(0).multinomial(people, np.full(_FOLDS, 1 / _FOLDS))
    return np.asarray(people_by_fold.T * (counts.weights / people))


def _learn_fold(tree: Model, outcome: Outcome, sample: Sample, counted: Ints, held_out: Floats) -> _Fold:
    """Search the target's stages without the `held_out` weights. `sample` has the `counted` rows."""
    counts = tree.data()
    training = np.maximum(counts.weights - held_out, 0)
    learned = search_again(tree, outcome.target, replace(counts, weights=training, people=None))
    stages = np.broadcast_to(stages_of(learned, outcome.target, counts.codes), training.shape)
    return _Fold(
        groups=observed_groups(learned, outcome),
        n_stages=learned.stagings[outcome.target].n_stages,
        stages=stages[counted],
        training=replace(sample, weights=training[counted]),
        held_out=replace(sample, weights=held_out[counted]),
    )


def _change_in_share(
    fold: _Fold, groups: list[Group], overall_share: float, position: int
) -> tuple[float, float]:
    """Return how many more held-out hits a group has than its training share predicts, and its held-out rows.

    The group is the fold's highest if `position` is 0, and its lowest if `position` is -1. If the fold found
    only one group, the group at that position of the tree's own `groups` is used, and its share is taken to
    return to `overall_share`.
    """
    if len(fold.groups) == 1:
        rows = groups[position].rows / _FOLDS
        return rows * (overall_share - groups[position].share), rows
    group = fold.groups[position]
    weights = fold.held_out.weights * (fold.stages == group.stage)
    return float(weights @ (fold.held_out.hit - group.share)), float(weights.sum())


def _log_losses(fold: _Fold, fit: Regression) -> list[float]:
    """Return the summed held-out log loss of the overall share, of the groups, and of the regression."""
    overall_share = fold.training.share
    stage_shares = np.full(fold.n_stages, overall_share)
    for group in fold.groups:
        stage_shares[group.stage] = (group.hits + 1) / (group.rows + 2)  # Laplace's rule is never 0 or 1.
    refit = Regression(fold.training, fit.terms[1:], start=fit)
    return [
        _log_loss(fold.held_out, overall_share),
        _log_loss(fold.held_out, stage_shares[fold.stages]),
        _log_loss(fold.held_out, logistic(refit.logits(fold.held_out))),
    ]


def _log_loss(sample: Sample, predicted: Floats | float) -> float:
    """Return -Σ w log p, where p is the probability that was predicted for each row's own outcome."""
    probabilities = np.where(sample.hit, predicted, 1 - predicted)
    return -float(sample.weights @ np.log(np.maximum(probabilities, _NEARLY_ZERO)))
