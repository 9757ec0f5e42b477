"""`compare`, `distance` and `likelihood_ratio_test`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..analysis import comparison
from ..analysis.distance import differences
from ..common.errors import AldagError
from ..model.record import Model
from .front import inner
from .tree import StagedTree


def compare(*trees: Any, **named: StagedTree) -> pd.DataFrame:
    """Set trees of the same data side by side.

    Parameters
    ----------
    *trees : StagedTree
        Or one list or dict of them.
    **named : StagedTree
        The names label the rows.

    Returns
    -------
    pandas.DataFrame
        A row for each tree: `parameters`, `loglik`, `BIC`, and its edges counted by label.

    Examples
    --------
    >>> data = aw.datasets.titanic()
    >>> aw.compare(CSBHC=aw.learn(data), BHC=aw.learn(data, method="bhc"))["BIC"].idxmin()
    'BHC'
    """
    if len(trees) == 1 and isinstance(trees[0], Mapping):
        named = {**trees[0], **named}
        trees = ()
    elif len(trees) == 1 and isinstance(trees[0], list | tuple):
        trees = tuple(trees[0])
    rows = [*((None, tree) for tree in trees), *named.items()]
    if not rows or not all(isinstance(tree, StagedTree) for _, tree in rows):
        raise AldagError("compare takes one or more StagedTrees, such as compare(BN=first, CSBHC=second).")
    return comparison.score_table([(name, inner(tree)) for name, tree in rows])


def likelihood_ratio_test(first: StagedTree, second: StagedTree) -> comparison.LikelihoodRatio:
    """Test the simpler of two nested trees against the other.

    Parameters
    ----------
    first, second : StagedTree
        Fitted to the same data. One comes from the other by joining stages.

    Returns
    -------
    LikelihoodRatio
        Only stages with data count in its degrees of freedom.
    """
    return comparison.likelihood_ratio_test(*_both("likelihood_ratio_test", first, second))


def distance(first: StagedTree, second: StagedTree) -> int:
    """How many contexts must change stage to turn one tree into the other: the Hamming distance.

    Parameters
    ----------
    first, second : StagedTree
        With the same variables, order and levels.

    Returns
    -------
    int
        Contexts are over all earlier variables.

    Examples
    --------
    >>> data = aw.datasets.titanic()
    >>> aw.distance(aw.learn(data), aw.StagedTree.saturated(data))
    11
    """
    return sum(found.contexts for found in differences(*_both("distance", first, second)).values())


def _both(function: str, first: StagedTree, second: StagedTree) -> tuple[Model, Model]:
    if not (isinstance(first, StagedTree) and isinstance(second, StagedTree)):
        raise AldagError(f"{function} takes two StagedTrees.")
    return inner(first), inner(second)
