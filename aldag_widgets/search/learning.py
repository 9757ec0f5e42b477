"""`learn` and `learn_dag`: from data and options to a model."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from ..common.errors import AldagError, unknown
from ..data.arcs import Arc, arc_list
from ..data.counts import Counts
from ..data.levels import known_name, shape_of
from ..data.options import OPTION_NAMES, DataOptions, TableOptions
from ..data.prepare import count
from ..data.reading.networks import names_network
from ..model import construct
from ..model.aldag import digraph
from ..model.origin import Origin
from ..model.scores import Score, check_not_negative
from ..model.tree import StagedTree
from .dag import search_dag
from .methods import checked_origin, run_method, with_start
from .order import best_order

if TYPE_CHECKING:
    import networkx as nx

AUTO_CONTEXTS = 128
STARTS = ("auto", "saturated", "independent", "dag")


class LearnOptions(TableOptions, total=False):
    """The keyword arguments described in docs/learning.md."""

    target: str | None
    score: Score
    smoothing: float
    variables: Sequence[str] | None
    pool_empty: bool
    max_parents: int | None


def learn(
    data: Any,
    order: Sequence[str] | str | None = None,
    method: str = "csbhc",
    start: Any = "auto",
    weights: str | None = None,
    missing: str = "drop",
    **options: Unpack[LearnOptions],
) -> StagedTree:
    """Learn a staged tree from a frame or a file.

    order: a list, which also selects the columns, or "best". By default the columns' own order, or the
        DAG's where the search starts from one.
    method: "csbhc", "bhc", "hc" or "best".
    start: "saturated", "independent", "dag" (a learned one), a given DAG, or a StagedTree. "auto" is
        "saturated" up to 128 contexts for the last variable, and "dag" beyond.
    weights: the name of a count column.
    missing: "drop" rows with a missing value, or make it a "level".
    target: a variable to keep last.
    score: "bic", "aic", or the penalty per parameter.
    smoothing: a count added to each level of each stage.
    variables: search only these variables' stages.
    pool_empty: put the contexts without data into one stage, and leave it alone.
    max_parents: a limit for the learned DAG.

    The options of `read_table` apply too.
    """
    tree = starting_point(data, order, method, start, weights=weights, missing=missing, **options)
    assert tree.origin is not None
    return run_method(tree, tree.origin)


def starting_point(
    data: Any,
    order: Sequence[str] | str | None = None,
    method: str = "csbhc",
    start: Any = "auto",
    *,
    target: str | None = None,
    score: Score = "bic",
    smoothing: float = 0.0,
    variables: Sequence[str] | None = None,
    pool_empty: bool = False,
    max_parents: int | None = None,
    **options: Any,
) -> StagedTree:
    """The tree that `learn` starts from. Its origin holds the checked options, and which start it is."""
    origin = Origin(method, "tree", score, pool_empty, variables, max_parents)  # type: ignore[arg-type]
    for name in options:
        if name not in OPTION_NAMES:
            raise unknown("option", name, ["order", "method", "start", *LearnOptions.__annotations__])
    if isinstance(order, str) and order != "best":
        raise AldagError(f'order must be a list of columns or "best", not {order!r}.')
    if isinstance(start, str) and start not in STARTS and not names_network(start):
        raise unknown("start", start, STARTS)
    check_not_negative("smoothing", smoothing)
    listed = None if order is None or isinstance(order, str) else list(order)
    if isinstance(start, StagedTree):
        reordered = order is not None and tuple(map(str, order)) != start.variables
        if reordered or target not in (None, start.variables[-1]):
            raise AldagError("A starting tree has its own order. Leave order= and target= out.")
        tree = start.fit(data, smoothing=smoothing or None, **options)
        return tree._with(origin=with_start(checked_origin(origin, tree.variables), tree))

    counts = _target_last(count(data, listed, **options), target)
    target = None if target is None else str(target)
    origin = checked_origin(origin, counts.variables)
    if isinstance(start, str) and start == "auto":
        sizes = shape_of(counts.levels, counts.variables)
        last = min(sizes) if isinstance(order, str) and target is None else sizes[-1]
        start = "saturated" if math.prod(sizes) // last <= AUTO_CONTEXTS else "dag"
    if not (isinstance(start, str) and start in STARTS):
        parents = construct.dag_family(start, counts, listed is not None, target)
        if target is not None and tuple(parents)[-1] != target:
            raise AldagError(f"The target {target!r} has a child in the DAG, so it cannot be last.")
        return _from_parents(counts, parents, smoothing, replace(origin, start="given dag"))
    origin = replace(origin, start=start)
    if start == "dag":
        parents = search_dag(
            counts,
            score=origin.score,
            ordered=listed is not None,
            target=target,
            max_parents=origin.max_parents,
        )
        return _from_parents(counts, parents, smoothing, origin)
    if isinstance(order, str):
        counts = counts.select(best_order(counts, origin, target, smoothing))
    make = StagedTree.saturated if start == "saturated" else StagedTree.independent_model
    return make(counts, smoothing=smoothing)._with(origin=origin)


def _target_last(counts: Counts, target: str | None) -> Counts:
    if target is None:
        return counts
    target = known_name(target, counts.levels)
    return counts.select([*(name for name in counts.variables if name != target), target])


def _from_parents(
    counts: Counts, parents: dict[str, tuple[str, ...]], smoothing: float, origin: Origin
) -> StagedTree:
    return StagedTree._of_network(counts, parents, smoothing)._with(origin=origin)


def learn_dag(
    data: Any,
    order: Sequence[str] | None = None,
    method: str = "tabu",
    *,
    required: Iterable[Arc] = (),
    forbidden: Iterable[Arc] = (),
    max_parents: int | None = None,
    target: str | None = None,
    score: Score = "bic",
    **options: Unpack[DataOptions],
) -> nx.DiGraph[str]:
    """Learn a Bayesian network's DAG by "tabu" search or hill-climbing ("hc"). Deterministic.

    With `order`, arcs run from earlier to later columns. `target` gets no children. The nodes of the
    result stand in a topological order.
    """
    counts = _target_last(count(data, order, **options), target)
    parents = search_dag(
        counts,
        method,
        score,
        ordered=order is not None,
        target=None if target is None else str(target),
        required=arc_list(required),
        forbidden=arc_list(forbidden),
        max_parents=max_parents,
    )
    return digraph(parents, [(parent, child) for child in parents for parent in parents[child]])
