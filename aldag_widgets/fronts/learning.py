"""The public functions that learn a model from data: `learn` and `learn_dag`."""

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
from .options import documented, options_of_call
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
    """Learn a staged tree from a data frame or a file.

    A staged tree gives the distribution of each variable in each *context*, that is, for each combination
    of levels of the variables before it. Contexts that share a distribution form a *stage*. The search
    groups the contexts into stages one move at a time, until no move lowers the score (the BIC, by default).

    Only `data` is required. The other parameters either steer the search, or say how the data are read.

    Parameters
    ----------
    {data}
    {learn arguments}
    {search options}
    {table options}

    Returns
    -------
    StagedTree
        The fitted tree. Its method `aldag` gives its graph, and `check` tests it against the data.

    See Also
    --------
    explore : Learn a tree and open it in the Explorer.
    explain : Find out what goes with one outcome.
    Search : Run a search one move at a time.

    Examples
    --------
    >>> tree = aw.learn(aw.datasets.titanic(), target="Survived")
    >>> tree.aldag().parents("Survived")
    ('Class', 'Gender', 'Age')
    """
    planned = plan_of(data, options_of_call(locals(), besides=["data"]))
    return front_of(StagedTree, run_method(planned.start(), planned.origin))


def plan_of(data: Any, options: Mapping[str, Any]) -> Plan:
    """Return the plan of a search from the options of `learn`.

    If `start` is a `StagedTree`, the plan gets the plain `Model` inside it, which the searches work on.
    """
    start = options.get("start")
    if isinstance(start, StagedTree):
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
    """Learn the directed acyclic graph (DAG) of an ordinary Bayesian network.

    The search adds, removes and reverses arcs (directed edges) to lower the score. The same data always
    give the same graph.

    Parameters
    ----------
    {data}
    order : list of str, optional
        The columns to use. If it is given, arcs may only run from earlier to later columns of the list.
    method : {"tabu", "hc"}, default "tabu"
        The search. Hill-climbing ("hc") stops at the first local optimum. Tabu search goes on past it, so
        it takes longer and often finds a better graph.
    required : list of (parent, child), optional
        Arcs that the graph must have.
    forbidden : list of (parent, child), optional
        Arcs that the graph must not have.
    max_parents : int, optional
        The largest number of parents that a variable may have.
    target : str, optional
        A variable that is not allowed to have children, such as an outcome.
    score : {"bic", "aic"} or float, default "bic"
        The score to lower. A number is the penalty in ``-2 * loglik + penalty * parameters``.
    tiers : list of lists of str, optional
        Groups of variables, the earliest first, such as ``[["sex", "age"], ["income"]]``. No arc may run
        from a later tier to an earlier one. Variables that are in no tier come last.
    {data options}

    Returns
    -------
    networkx.DiGraph
        The graph, with parents listed before their children. You can pass it to `StagedTree.from_dag`, or
        to `learn` as its `start`.

    Examples
    --------
    >>> len(aw.learn_dag(aw.datasets.titanic()).edges)
    5
    """
    counts = target_last(count(data, order, **options), target)
    if target is not None:
        target = str(target)  # A frame's column may be named by a number.
    has_order = order is not None
    parents = search_dag(
        counts,
        method,
        score,
        fixed_order=has_order,
        target=target,
        tiers=checked_tiers(tiers, counts.variables, target, has_order),
        required=arc_list(required),
        forbidden=arc_list(forbidden),
        max_parents=max_parents,
    )
    arcs = [(parent, child) for child in parents for parent in parents[child]]
    return digraph(parents, arcs)
