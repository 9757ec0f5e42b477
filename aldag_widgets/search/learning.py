"""From data and `learn`'s options to the tree that a search starts from."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

from ..common.errors import AldagError, clash, unknown
from ..common.notes import Remedy
from ..common.options import without_none
from ..data.arcs import Parents, parents_of, topological_order
from ..data.counts import Counts
from ..data.levels import known_name, shape_of
from ..data.options import AUTO, OTHER_COLUMNS, DataOptions
from ..data.prepare import count
from ..data.reading.networks import names_network
from ..model import construct
from ..model.fitting import fit
from ..model.origin import ORIGIN_OPTIONS, Origin, search_options
from ..model.record import Model
from ..model.scores import check_not_negative
from .dag import search_dag
from .methods import GROWING, check_takes_arcs, checked_origin, method_named, method_of, with_start
from .options import AUTO_CONTEXTS, LEARN_OPTIONS
from .tiers import Tiers, check_tiers, checked_tiers, gates_first, sorted_by_tier

STARTS = ("auto", "saturated", "independent", "dag")


class Plan(NamedTuple):
    """Counted data and checked options. Nothing has been searched yet."""

    counts: Counts
    origin: Origin  # The options of the search, with start="auto" replaced by the start that it chose.
    build: Callable[[], Model]  # This function makes the tree to start from.

    def start(self) -> Model:
        """Return the tree to start from. This runs the search for a DAG or an order, if there is one."""
        return self.build().with_stagings(origin=self.origin)


def plan(
    data: Any,
    order: Sequence[str] | str | None = None,
    method: str = "csbhc",
    start: Any = "auto",
    *,
    smoothing: float = 0.0,
    tiers: Any = None,
    **options: Any,
) -> Plan:
    """Count the data, check the options of `learn`, and return the plan for the tree to start from."""
    _check_choices(order, start, options)
    check_not_negative("smoothing", smoothing)
    steering = {name: value for name, value in options.items() if name in ORIGIN_OPTIONS}
    reading = {name: value for name, value in options.items() if name not in ORIGIN_OPTIONS}
    origin = Origin(method, "tree", **steering)
    if isinstance(start, Model):
        _check_order_is_kept(start, order, origin.target)
        return _from_tree(fit(start, data, smoothing or None, cast(DataOptions, reading)), origin, tiers)

    target = None if origin.target is None else str(origin.target)
    columns = None if order is None or isinstance(order, str) else list(order)
    is_order_fixed = columns is not None
    counts = target_last(count(data, columns, **reading, target=target), target)
    origin = checked_origin(origin, counts.variables)
    tiers = checked_tiers(tiers, counts.variables, origin.target, is_order_fixed)
    if not is_order_fixed:
        counts = _in_default_order(counts, origin.target, tiers)

    if not (isinstance(start, str) and start in STARTS):
        parents = construct.dag_family(start, counts, is_order_fixed, origin.target)
        return _from_given_dag(counts, parents, origin, tiers, smoothing)
    if start == "auto":
        can_any_be_last = isinstance(order, str) and origin.target is None
        start = _automatic_start(counts, origin, can_any_be_last)
    return _from_named_start(counts, replace(origin, start=start), order, tiers, smoothing)


def for_explaining(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return `learn`'s options with the defaults of `explain` filled in."""
    given = without_none(options)
    if isinstance(given.get("bins"), Mapping):
        given["bins"] = {OTHER_COLUMNS: AUTO, **given["bins"]}
    # Other methods would need a stage for each combination of fine bins.
    if not method_named(given.get("method", GROWING.name)).chooses_parents:
        return {"missing": "auto", **options}
    return {"method": GROWING.name, "missing": "auto", "bins": AUTO} | given


def _check_order_is_kept(tree: Model, order: Sequence[str] | str | None, target: object) -> None:
    """Refuse an order or a target that differs from those of a starting tree."""
    has_other_order = order is not None and tuple(map(str, order)) != tree.variables
    has_other_target = target is not None and str(target) != tree.variables[-1]
    if has_other_order or has_other_target:
        raise clash("Leave {} and {} out.", "order", "target", text="A starting tree has its own order.")


def _in_default_order(counts: Counts, target: str | None, tiers: Tiers) -> Counts:
    """Return the counts with the variables as near to the order of the columns as is allowed.

    Tiers keep their order, the target comes last, and a question follows its gate, which is the question that
    decides whether it is asked.
    """
    gates = parents_of(gates_first(counts, target, tiers), sorted_by_tier(counts.variables, tiers))
    return counts.select(topological_order(gates, target))


def _from_tree(tree: Model, origin: Origin, tiers: Any) -> Plan:
    """Return the plan that starts from a given tree, which has been fitted to the data."""
    checked_tiers(tiers, tree.variables, target=None, fixed_order=True)
    origin = with_start(checked_origin(origin, tree.variables), tree)
    _check_arcs_are_used(origin)
    return _ready(tree, origin)


def _from_given_dag(counts: Counts, parents: Parents, origin: Origin, tiers: Tiers, smoothing: float) -> Plan:
    """Return the plan that starts from the tree of a given DAG, in the order of `parents`."""
    check_tiers(itertools.pairwise(parents), tiers)
    if origin.target is not None and tuple(parents)[-1] != origin.target:
        raise AldagError(f"The target {origin.target!r} has a child in the DAG, so it cannot be last.")
    tree = construct.of_network(counts, parents, smoothing)
    origin = replace(origin, start="given dag")
    _check_arcs_are_used(origin)
    return _ready(tree, origin)


def _from_named_start(counts: Counts, origin: Origin, order: object, tiers: Tiers, smoothing: float) -> Plan:
    """Return the plan that starts from a learned DAG, or from the saturated or the independent tree."""
    _check_arcs_are_used(origin)
    wants_best_order = isinstance(order, str)
    is_order_fixed = order is not None and not wants_best_order

    def tree_of_learned_dag() -> Model:
        return construct.of_network(counts, network(counts, origin, is_order_fixed, tiers), smoothing)

    if origin.start == "dag":
        return Plan(counts, origin, tree_of_learned_dag)
    method = method_of(origin)
    make_tree = construct.saturated if origin.start == "saturated" else construct.independent
    if wants_best_order or (method.chooses_parents and not is_order_fixed):
        find_order = method.order_search(counts, origin, tiers, smoothing)
        return Plan(counts, origin, lambda: make_tree(counts.select(find_order()), smoothing))
    return _ready(make_tree(counts, smoothing), origin)


def network(counts: Counts, origin: Origin, ordered: bool, tiers: Tiers = ()) -> dict[str, tuple[str, ...]]:
    """Return each variable's parents in the DAG that `start="dag"` means."""
    return search_dag(
        counts,
        score="bic" if origin.score == "bayes" else origin.score,
        fixed_order=ordered,
        target=origin.target,
        required=origin.required,
        forbidden=origin.forbidden,
        max_parents=origin.max_parents,
        tiers=tiers,
    )


def _check_arcs_are_used(origin: Origin) -> None:
    """Refuse required or forbidden arcs that neither the method nor a search for a DAG would heed."""
    if (origin.required or origin.forbidden) and origin.start != "dag":
        check_takes_arcs(method_of(origin), Remedy("start", "dag"))


def _check_choices(order: object, start: object, options: dict[str, Any]) -> None:
    """Refuse an unknown option, order or start."""
    for name in options:
        if name not in LEARN_OPTIONS:
            raise unknown("option", name, LEARN_OPTIONS)
    if isinstance(order, str) and order != "best":
        raise AldagError(f'order must be a list of columns or "best", not {order!r}.')
    if isinstance(start, str) and start not in STARTS and not names_network(start):
        raise unknown("start", start, STARTS)


def _ready(tree: Model, origin: Origin) -> Plan:
    """Return the plan for a tree that needs no search to be built."""
    return Plan(tree.data(), origin, lambda: tree)


def _automatic_start(counts: Counts, origin: Origin, can_any_be_last: bool) -> str:
    """Return the start that "auto" means.

    A method that chooses parents starts from the independent tree. The others start from the saturated tree,
    but from a learned DAG if arcs are required or forbidden, or if the last variable could have more than
    `AUTO_CONTEXTS` contexts.
    """
    if method_of(origin).chooses_parents:
        return "independent"
    sizes = shape_of(counts.levels, counts.variables)
    last_size = min(sizes) if can_any_be_last else sizes[-1]
    n_contexts = math.prod(sizes) // last_size
    if n_contexts > AUTO_CONTEXTS or origin.required or origin.forbidden:
        return "dag"
    return "saturated"


def learn_again(tree: Model, origin: Origin, method: str) -> Model:
    """Return the tree that another method would start from, on the same counts and in the same order."""
    options: dict[str, Any] = search_options(origin) | {
        "method": method,
        "target": origin.target,
        "smoothing": tree.smoothing,
    }
    new_method = method_named(method)
    if not new_method.takes_score:
        options |= {"score": "bic", "pool_empty": False}
    if origin.score == "bayes" and not new_method.takes_prior:
        options |= {"score": "bic", "prior": None}
    either_chooses_parents = new_method.chooses_parents or method_of(origin).chooses_parents
    start = "auto" if either_chooses_parents or origin.start not in STARTS else origin.start
    return plan(tree.data(), tree.variables, start=start, **options).start()


def target_last(counts: Counts, target: str | None) -> Counts:
    """Return the counts with the target, if there is one, as their last variable."""
    if target is None:
        return counts
    target = known_name(target, counts.levels)
    return counts.select([*(name for name in counts.variables if name != target), target])
