"""Comparing trees."""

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


def score_table(rows: Sequence[tuple[str | None, Model]]) -> pd.DataFrame:
    """A tree without a name goes by its origin."""
    if not all(same_data(rows[0][1], tree) for _, tree in rows):
        warn("These trees were fitted to different data, so their scores cannot be compared.")
    names = [name or str(tree.origin or f"tree {i}") for i, (name, tree) in enumerate(rows, 1)]
    table = [
        {
            "parameters": tree.n_parameters,
            "loglik": tree.loglik,
            "BIC": tree.bic,
            **tree.aldag().label_counts(),
        }
        for _, tree in rows
    ]
    return pd.DataFrame(table, pd.Index(names, name="model"))


def same_data(first: Model, second: Model) -> bool:
    one, other = first.data(), second.data()
    if first.levels != second.levels:
        return False
    if one.weights is other.weights:
        return True
    one, other = (replace(counts, people=None).select(one.variables).merged() for counts in (one, other))
    same_rows = all(np.array_equal(one.codes[name], other.codes[name]) for name in one.levels)
    return same_rows and bool(np.allclose(one.weights, other.weights))


def changed_edges(first: Model, second: Model) -> dict[Arc, tuple[Label | None, Label | None]]:
    """The label of each edge that differs, in both trees; None where it is absent."""
    one, other = first.aldag().edges, second.aldag().edges
    return {
        edge: (one.get(edge), other.get(edge)) for edge in one | other if one.get(edge) != other.get(edge)
    }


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
    """Whether `smaller` comes from `larger` by joining stages."""
    return comparable(smaller, larger) and all(
        _coarser(smaller.stagings[name], fine) for name, fine in larger.stagings.items()
    )


def _coarser(coarse: Staging, fine: Staging) -> bool:
    if not set(coarse.parents) <= set(fine.parents):
        return False
    stages = spread(coarse, fine.parents, fine.stages.shape)
    image = np.zeros(fine.n_stages, dtype=np.intp)
    image[fine.stages] = stages
    return bool((image[fine.stages] == stages).all())


def likelihood_ratio_test(first: Model, second: Model) -> LikelihoodRatio:
    """Test the simpler of two nested trees against the other. Only stages with data count in `df`."""
    from scipy.special import chdtrc

    if not same_data(first, second):
        raise AldagError("The trees were fitted to different data. Fit both to the same rows.")
    if not is_nested(first, second):
        first, second = second, first
    if not is_nested(first, second):
        raise AldagError(
            "The trees are not nested: neither comes from the other by joining stages, in the same order "
            "of variables. Use aw.compare for their BICs."
        )
    statistic, df = 0.0, 0
    for name, levels in first.levels.items():
        small, large = first.stage_counts(name), second.stage_counts(name)
        statistic += 2 * (scores.loglik(large, 0.0) - scores.loglik(small, 0.0))
        df += int(large.any(axis=1).sum() - small.any(axis=1).sum()) * (len(levels) - 1)
    statistic = max(statistic, 0.0)
    return LikelihoodRatio(statistic, df, float(chdtrc(df, statistic)) if df else 1.0)
