"""Comparing trees by their scores, their edges and their likelihood ratio."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..common.errors import AldagError, warn
from ..data.arcs import Arc
from ..model import scores
from ..model.labels import Label
from ..model.record import Model
from ..model.staging import Staging, spread
from .distance import comparable
from .evidence.statistics import chi_squared_tail


def score_table(named_trees: Sequence[tuple[str | None, Model]]) -> pd.DataFrame:
    """Return a row for each tree, with its scores and its number of edges of each label.

    A tree without a name is named after the search that learned it, or else by its position.
    """
    trees = [tree for _, tree in named_trees]
    if not all(same_data(trees[0], tree) for tree in trees):
        warn("These trees were fitted to different data, so their scores cannot be compared.")
    names = []
    records = []
    for number, (name, tree) in enumerate(named_trees, start=1):
        names.append(name or str(tree.origin or f"tree {number}"))
        record = {"parameters": tree.n_parameters, "loglik": tree.loglik, "BIC": tree.bic}
        record.update(tree.aldag().label_counts().items())
        records.append(record)
    return pd.DataFrame(records, index=pd.Index(names, name="model"))


def same_data(first: Model, second: Model) -> bool:
    """Return whether two trees were fitted to the same rows, in whatever order."""
    first_counts = first.data()
    second_counts = second.data()
    if first.levels != second.levels:
        return False
    if first_counts.weights is second_counts.weights:
        return True
    names = first_counts.variables
    first_counts = replace(first_counts, people=None).select(names).merged()
    second_counts = replace(second_counts, people=None).select(names).merged()
    same_rows = all(np.array_equal(first_counts.codes[name], second_counts.codes[name]) for name in names)
    return same_rows and bool(np.allclose(first_counts.weights, second_counts.weights))


def changed_edges(first: Model, second: Model) -> dict[Arc, tuple[Label | None, Label | None]]:
    """Return the labels in both trees of each edge that differs. An absent edge has the label None."""
    before = first.aldag().edges
    after = second.aldag().edges
    changed = [edge for edge in before | after if before.get(edge) != after.get(edge)]
    return {edge: (before.get(edge), after.get(edge)) for edge in changed}


@dataclass(frozen=True, repr=False)
class LikelihoodRatio:
    """The result of `aw.likelihood_ratio_test`: its `statistic`, degrees of freedom `df` and `p_value`."""

    statistic: float
    df: int
    p_value: float

    def __repr__(self) -> str:
        return (
            f"Likelihood ratio {self.statistic:,.2f} on {self.df:,} degrees of freedom, "
            f"p = {self.p_value:.3g}.\n"
            "A staging that was chosen from the same data flatters this test: take p as a description."
        )


def is_nested(smaller: Model, larger: Model) -> bool:
    """Return whether `smaller` comes from `larger` by joining stages."""
    return comparable(smaller, larger) and all(
        _is_coarser(smaller.stagings[name], fine) for name, fine in larger.stagings.items()
    )


def _is_coarser(coarse: Staging, fine: Staging) -> bool:
    """Return whether each stage of `fine` lies within one stage of `coarse`."""
    if not set(coarse.parents) <= set(fine.parents):
        return False
    coarse_stages = spread(coarse, fine.parents, fine.stages.shape)
    # Each fine stage takes the coarse stage of any one of its contexts, and all the others must agree.
    coarse_of_fine = np.zeros(fine.n_stages, dtype=np.intp)
    coarse_of_fine[fine.stages] = coarse_stages
    return bool((coarse_of_fine[fine.stages] == coarse_stages).all())


def likelihood_ratio_test(first: Model, second: Model) -> LikelihoodRatio:
    """Test the simpler of two nested trees against the other.

    The statistic is twice the difference of their maximised log-likelihoods. Its degrees of freedom are the
    difference in their parameters, of which only those of stages with data count.
    """
    if not same_data(first, second):
        raise AldagError("The trees were fitted to different data. Fit both to the same rows.")
    smaller, larger = (first, second) if is_nested(first, second) else (second, first)
    if not is_nested(smaller, larger):
        raise AldagError(
            "The trees are not nested: neither comes from the other by joining stages, in the same order "
            "of variables. Use aw.compare for their BICs."
        )
    statistic = 0.0
    df = 0
    for name, levels in smaller.levels.items():
        coarse_counts = smaller.stage_counts(name)
        fine_counts = larger.stage_counts(name)
        statistic += 2 * (scores.loglik(fine_counts, 0.0) - scores.loglik(coarse_counts, 0.0))
        extra_stages = int(fine_counts.any(axis=1).sum() - coarse_counts.any(axis=1).sum())
        df += extra_stages * (len(levels) - 1)
    statistic = max(statistic, 0.0)
    return LikelihoodRatio(statistic, df, chi_squared_tail(statistic, df))
