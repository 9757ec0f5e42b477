"""`learn` and `learn_dag`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from ..data.arcs import Arc, arc_list
from ..data.options import Bins, DataOptions
from ..data.prepare import count
from ..model.graph import digraph
from ..model.scores import Score
from ..search.dag import search_dag
from ..search.learning import Plan, plan, target_last
from ..search.methods import run_method
from ..search.tiers import checked_tiers
from .front import front_of, inner
from .options import documented, given
from .tree import StagedTree

if TYPE_CHECKING:
    import networkx as nx


@documented
def learn(
    data: Any,
    order: Sequence[str] | str | None = None,
    method: str = "csbhc",
    start: Any = "auto",
    weights: str | None = None,
    missing: str = "drop",
    *,
    target: str | None = None,
    score: Score = "bic",
    smoothing: float = 0.0,
    variables: Sequence[str] | None = None,
    pool_empty: bool = False,
    max_parents: int | None = None,
    required: Iterable[Arc] | None = None,
    forbidden: Iterable[Arc] | None = None,
    tiers: Iterable[Iterable[str]] | None = None,
    caution: float = 1.0,
    prior: float | None = None,
    columns: Sequence[str] | None = None,
    na_values: Iterable[Any] | Mapping[str, Iterable[Any]] | None = None,
    levels: Mapping[str, Iterable[Any]] | None = None,
    ordered: Sequence[str] | None = None,
    bins: int | str | Mapping[str, Bins] = 2,
    sampling_weights: str | None = None,
    recode: Mapping[str, Mapping[Any, Any]] | None = None,
    where: Mapping[str, Any] | None = None,
    rename: Mapping[str, str] | str | None = None,
    titles: Mapping[str, str] | None = None,
    split: Mapping[str, str] | None = None,
    join_case: bool = True,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    **options: Any,
) -> StagedTree:
    """Learn a staged tree from a frame or a file.

    Parameters
    ----------
    {data}
    {learn arguments}
    {search options}
    {table options}

    Returns
    -------
    StagedTree

    Examples
    --------
    >>> tree = aw.learn(aw.datasets.titanic(), target="Survived")
    >>> tree.aldag().parents("Survived")
    ('Class', 'Gender', 'Age')
    """
    planned = plan_of(data, given(locals(), "data"))
    return front_of(StagedTree, run_method(planned.start(), planned.origin))


def plan_of(data: Any, options: Mapping[str, Any]) -> Plan:
    """`options` are those of `learn`."""
    if isinstance(start := options.get("start"), StagedTree):
        options = {**options, "start": inner(start)}
    return plan(data, **options)


@documented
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
    tiers: Iterable[Iterable[str]] | None = None,
    **options: Unpack[DataOptions],
) -> nx.DiGraph[str]:
    """Learn the DAG of a Bayesian network. Deterministic.

    Parameters
    ----------
    {data}
    order : list of str, optional
        The columns to use. Arcs then run from earlier to later ones.
    method : {"tabu", "hc"}
        Hill-climbing stops at the first local optimum; tabu search walks on.
    required, forbidden : list of (parent, child), optional
    max_parents : int, optional
    target : str, optional
        A variable that gets no children.
    score : {"bic", "aic"} or float
        A number is the penalty per parameter.
    tiers : list of lists of str, optional
        No arc runs from a later tier to an earlier one. Variables in no tier come last.
    {data options}

    Returns
    -------
    networkx.DiGraph
        Its nodes stand in a topological order.

    Examples
    --------
    >>> len(aw.learn_dag(aw.datasets.titanic()).edges)
    5
    """
    counts, target = (
        target_last(count(data, order, **options), target),
        None if target is None else str(target),
    )
    parents = search_dag(
        counts,
        method,
        score,
        ordered=order is not None,
        target=target,
        tiers=checked_tiers(tiers, counts.variables, target, order is not None),
        required=arc_list(required),
        forbidden=arc_list(forbidden),
        max_parents=max_parents,
    )
    return digraph(parents, [(parent, child) for child in parents for parent in parents[child]])
