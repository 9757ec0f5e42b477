"""The public functions that compare trees: `compare`, `likelihood_ratio_test` and `distance`."""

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
    """Compare the size and fit of several trees that were fitted to the same data.

    Parameters
    ----------
    *trees : StagedTree
        The trees to compare. Each row is named after the way in which its tree was learned. You can also
        pass one list of trees, or one dict of names and trees.
    **named : StagedTree
        Further trees, whose rows are named after their keywords.

    Returns
    -------
    pandas.DataFrame
        A row for each tree, with its number of `parameters`, its `loglik`, its `BIC` (lower is better), and
        its number of edges with each label.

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
    unnamed = [(None, tree) for tree in trees]
    rows = [*unnamed, *named.items()]
    if not rows or not all(isinstance(tree, StagedTree) for _, tree in rows):
        raise AldagError("compare takes one or more StagedTrees, such as compare(BN=first, CSBHC=second).")
    return comparison.score_table([(name, inner(tree)) for name, tree in rows])


def likelihood_ratio_test(first: StagedTree, second: StagedTree) -> comparison.LikelihoodRatio:
    """Test the simpler of two nested trees against the other.

    The statistic is twice the difference between the log-likelihoods, and it is referred to a chi-squared
    distribution. The degrees of freedom are the difference in the number of parameters, counting only the
    stages that have data.

    The test takes both trees as given. If their stages were chosen from the same data, read the p-value
    as a description only.

    Parameters
    ----------
    first, second : StagedTree
        Two trees that were fitted to the same data. One of them, and it can be either, must come from the
        other by joining stages.

    Returns
    -------
    LikelihoodRatio
        The `statistic`, its degrees of freedom `df`, and the `p_value`.
    """
    return comparison.likelihood_ratio_test(*_two_records("likelihood_ratio_test", first, second))


def distance(first: StagedTree, second: StagedTree) -> int:
    """Return the Hamming distance between the stages of two trees.

    This is the smallest number of contexts that must change their stage to turn one tree into the other.
    A context of a variable is here a combination of levels of all the variables before it.

    Parameters
    ----------
    first, second : StagedTree
        Two trees with the same variables, in the same order and with the same levels.

    Returns
    -------
    int
        The number of contexts, summed over the variables. It is 0 if the trees are equal.

    Examples
    --------
    >>> data = aw.datasets.titanic()
    >>> aw.distance(aw.learn(data), aw.StagedTree.saturated(data))
    11
    """
    by_variable = differences(*_two_records("distance", first, second))
    return sum(difference.contexts for difference in by_variable.values())


def _two_records(function_name: str, first: StagedTree, second: StagedTree) -> tuple[Model, Model]:
    """Return the records of a function's two arguments, and refuse arguments that are not trees."""
    if not (isinstance(first, StagedTree) and isinstance(second, StagedTree)):
        raise AldagError(f"{function_name} takes two StagedTrees.")
    return inner(first), inner(second)
