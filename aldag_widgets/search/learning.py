"""From data and `learn`'s options to the tree that a search starts from."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..common.errors import AldagError, clash, unknown
from ..common.notes import Note, Remedy
from ..data.arcs import parents_of, topological_order
from ..data.counts import Counts
from ..data.levels import known_name, shape_of
from ..data.options import AUTO, OTHER_COLUMNS
from ..data.prepare import count
from ..data.reading.networks import names_network
from ..model import construct
from ..model.fitting import fit
from ..model.origin import ORIGIN_OPTIONS, Origin, search_options
from ..model.record import Model
from ..model.scores import check_not_negative, penalty
from .dag import search_dag
from .grow.order import order_to_grow
from .methods import GROWING, checked_origin, method_named, method_of, with_start
from .options import AUTO_CONTEXTS, LEARN_OPTIONS
from .order import best_order, checked_work
from .tiers import Tiers, check_tiers, checked_tiers, gates_first, sorted_by_tier

STARTS = ("auto", "saturated", "independent", "dag")


class Plan(NamedTuple):
    """Counted data and checked options. Nothing has been searched yet."""

    counts: Counts
    origin: Origin  # says which start "auto" chose
    build: Callable[[], Model]

    def start(self) -> Model:
        """Runs the search for a DAG or an order, if there is one."""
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
    _check_choices(order, start, options)
    check_not_negative("smoothing", smoothing)
    origin = Origin(method, "tree", **{name: options.pop(name) for name in ORIGIN_OPTIONS if name in options})
    if isinstance(start, Model):
        reordered = order is not None and tuple(map(str, order)) != start.variables
        if reordered or (origin.target is not None and str(origin.target) != start.variables[-1]):
            raise clash("Leave {} and {} out.", "order", "target", text="A starting tree has its own order.")
        tree = fit(start, data, smoothing or None, options)  # type: ignore[arg-type]
        checked_tiers(tiers, tree.variables, None, fixed_order=True)
        return _ready(tree, _fitting(with_start(checked_origin(origin, tree.variables), tree)))

    target = None if origin.target is None else str(origin.target)
    listed = None if order is None or isinstance(order, str) else list(order)
    counts = target_last(count(data, listed, **options, target=target), target)
    origin = checked_origin(origin, counts.variables)
    tiers = checked_tiers(tiers, counts.variables, origin.target, listed is not None)
    if listed is None:
        gates = parents_of(gates_first(counts, origin.target, tiers), sorted_by_tier(counts.variables, tiers))
        counts = counts.select(topological_order(gates, origin.target))
    if not (isinstance(start, str) and start in STARTS):
        parents = construct.dag_family(start, counts, listed is not None, origin.target)
        check_tiers(itertools.pairwise(parents), tiers)
        if origin.target is not None and tuple(parents)[-1] != origin.target:
            raise AldagError(f"The target {origin.target!r} has a child in the DAG, so it cannot be last.")
        return _ready(
            construct.of_network(counts, parents, smoothing), _fitting(replace(origin, start="given dag"))
        )
    if start == "auto":
        start = _automatic_start(counts, origin, isinstance(order, str) and origin.target is None)
    return _from_named_start(counts, _fitting(replace(origin, start=start)), order, tiers, smoothing)


def for_explaining(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return `learn`'s options with the defaults of `explain` filled in."""
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(bins := given.get("bins"), Mapping):
        given["bins"] = {OTHER_COLUMNS: AUTO, **bins}
    # Other methods would need a stage for each combination of fine bins.
    if not method_named(given.get("method", GROWING.name)).chooses_parents:
        return {"missing": "auto", **options}
    return {"method": GROWING.name, "missing": "auto", "bins": AUTO} | given


def _from_named_start(counts: Counts, origin: Origin, order: object, tiers: Tiers, smoothing: float) -> Plan:
    ordered = order is not None and not isinstance(order, str)
    if origin.start == "dag":
        return Plan(
            counts,
            origin,
            lambda: construct.of_network(counts, network(counts, origin, ordered, tiers), smoothing),
        )
    make = construct.saturated if origin.start == "saturated" else construct.independent
    if method_of(origin).chooses_parents and not ordered:
        return Plan(
            counts, origin, lambda: make(counts.select(order_to_grow(counts, origin, tiers)), smoothing)
        )
    if not isinstance(order, str):
        return _ready(make(counts, smoothing), origin)
    penalty(origin.score, counts.n)
    checked_work(counts, origin, origin.target, smoothing)
    return Plan(
        counts,
        origin,
        lambda: make(counts.select(best_order(counts, origin, origin.target, smoothing, tiers)), smoothing),
    )


def network(counts: Counts, origin: Origin, ordered: bool, tiers: Tiers = ()) -> dict[str, tuple[str, ...]]:
    """The DAG that `start="dag"` means."""
    return search_dag(
        counts,
        score="bic" if origin.score == "bayes" else origin.score,
        ordered=ordered,
        target=origin.target,
        required=origin.required,
        forbidden=origin.forbidden,
        max_parents=origin.max_parents,
        tiers=tiers,
    )


def _fitting(origin: Origin) -> Origin:
    if (
        (origin.required or origin.forbidden)
        and not method_of(origin).chooses_parents
        and origin.start != "dag"
    ):
        note = Note("clash", "Required and forbidden arcs steer a search that chooses parents.")
        raise AldagError(
            note.advising("Use {} or {}.", Remedy("method", GROWING.name), Remedy("start", "dag"))
        )
    return origin


def _check_choices(order: object, start: object, options: dict[str, Any]) -> None:
    for name in options:
        if name not in LEARN_OPTIONS:
            raise unknown("option", name, LEARN_OPTIONS)
    if isinstance(order, str) and order != "best":
        raise AldagError(f'order must be a list of columns or "best", not {order!r}.')
    if isinstance(start, str) and start not in STARTS and not names_network(start):
        raise unknown("start", start, STARTS)


def _ready(tree: Model, origin: Origin) -> Plan:
    return Plan(tree.data(), origin, lambda: tree)


def _automatic_start(counts: Counts, origin: Origin, any_last: bool) -> str:
    if method_of(origin).chooses_parents:
        return "independent"
    sizes = shape_of(counts.levels, counts.variables)
    contexts = math.prod(sizes) // (min(sizes) if any_last else sizes[-1])
    return "saturated" if contexts <= AUTO_CONTEXTS and not (origin.required or origin.forbidden) else "dag"


def relearned(tree: Model, origin: Origin, method: str) -> Model:
    """The start of another method, on the same counts and in the same order."""
    options: dict[str, Any] = search_options(origin) | {
        "method": method,
        "target": origin.target,
        "smoothing": tree.smoothing,
    }
    new = method_named(method)
    if not new.takes_score:
        options |= {"score": "bic", "pool_empty": False}
    if origin.score == "bayes" and not new.takes_prior:
        options |= {"score": "bic", "prior": None}
    either_chooses_parents = new.chooses_parents or method_of(origin).chooses_parents
    start = "auto" if either_chooses_parents or origin.start not in STARTS else origin.start
    return plan(tree.data(), tree.variables, start=start, **options).start()


def target_last(counts: Counts, target: str | None) -> Counts:
    if target is None:
        return counts
    target = known_name(target, counts.levels)
    return counts.select([*(name for name in counts.variables if name != target), target])
