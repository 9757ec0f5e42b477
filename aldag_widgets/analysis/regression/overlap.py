"""Overlap: two levels of a variable can be compared only among rows in which both of them occur."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...model.rules import Box
from ..evidence.differences import Arms
from .sample import Sample


class Overlap(NamedTuple):
    """The rows in which two arms can be compared."""

    sample: Sample
    left_out: Box | None = None  # The partner and its level codes whose rows were left out, if any were.
    coverage: float = 1.0  # The share of the two arms' rows that remains.


def overlap(sample: Sample, name: str, arms: Arms, partners: Iterable[str]) -> Overlap:
    """Return the rows without those levels of a partner in which one of the variable's arms has no rows.

    A partner is a variable on which the difference between the arms depends. The regression gives a
    difference for each of its levels, even where the rows say nothing: there were no children among the
    Titanic's crew. Only the first partner with such levels counts, since two could leave no rows at all.
    """
    first_arm, second_arm = arms
    for partner in partners:
        rows = sample.sums((partner, name), sample.weights).reshape(sample.sizes[partner], -1)
        has_both_arms = rows[:, list(first_arm)].any(axis=1) & rows[:, list(second_arm)].any(axis=1)
        lacking = np.flatnonzero(~has_both_arms & rows.any(axis=1))
        if len(lacking) and has_both_arms.any():
            compared_rows = rows[:, [*first_arm, *second_arm]]
            return Overlap(
                sample=sample.take(~np.isin(sample.codes[partner], lacking)),
                left_out={partner: tuple(lacking.tolist())},
                coverage=float(compared_rows[has_both_arms].sum() / compared_rows.sum()),
            )
    return Overlap(sample)
