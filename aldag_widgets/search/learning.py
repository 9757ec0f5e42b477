"""From data and `learn`'s options to the tree that a search starts from."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..common.errors import AldagError, check_whole, clash, unknown
from ..data.counts import Counts
from ..data.levels import known_name, shape_of
from ..data.options import OPTION_NAMES
from ..data.prepare import count
from ..data.reading.networks import names_network
from ..model import construct
from ..model.fitting import fit
from ..model.origin import Origin
from ..model.record import Model
from ..model.scores import Score, check_not_negative
from .dag import search_dag
from .methods import checked_origin, with_start
from .order import best_order, checked_work

AUTO_CONTEXTS = 128
STARTS = ("auto", "saturated", "independent", "dag")
LEARN_OPTIONS = (
    "order", "method", "start", "target", "score", "smoothing", "variables", "pool_empty", "max_parents",
    *OPTION_NAMES,
)  # fmt: skip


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
    target: str | None = None,
    score: Score = "bic",
    smoothing: float = 0.0,
    variables: Sequence[str] | None = None,
    pool_empty: bool = False,
    max_parents: int | None = None,
    **options: Any,
) -> Plan:
    origin = Origin(method, "tree", score, pool_empty, variables, max_parents)  # type: ignore[arg-type]
    _check_choices(order, start, options)
    check_not_negative("smoothing", smoothing)
    if isinstance(start, Model):
        reordered = order is not None and tuple(map(str, order)) != start.variables
        if reordered or target not in (None, start.variables[-1]):
            raise clash("Leave {} and {} out.", "order", "target", text="A starting tree has its own order.")
        tree = fit(start, data, smoothing or None, options)  # type: ignore[arg-type]
        return _ready(tree, with_start(checked_origin(origin, tree.variables), tree))

    listed = None if order is None or isinstance(order, str) else list(order)
    counts = target_last(count(data, listed, **options), target)
    target = None if target is None else str(target)
    origin = checked_origin(origin, counts.variables)
    if not (isinstance(start, str) and start in STARTS):
        parents = construct.dag_family(start, counts, listed is not None, target)
        if target is not None and tuple(parents)[-1] != target:
            raise AldagError(f"The target {target!r} has a child in the DAG, so it cannot be last.")
        return _ready(construct.of_network(counts, parents, smoothing), replace(origin, start="given dag"))
    if start == "auto":
        start = _automatic_start(counts, isinstance(order, str) and target is None)
    origin = replace(origin, start=start)
    if start == "dag":
        return _from_learned_dag(counts, origin, listed is not None, target, smoothing)
    make = construct.saturated if start == "saturated" else construct.independent
    if not isinstance(order, str):
        return _ready(make(counts, smoothing), origin)
    checked_work(counts, origin, target, smoothing)
    return Plan(
        counts, origin, lambda: make(counts.select(best_order(counts, origin, target, smoothing)), smoothing)
    )


def _check_choices(order: object, start: object, options: dict[str, Any]) -> None:
    for name in options:
        if name not in OPTION_NAMES:
            raise unknown("option", name, LEARN_OPTIONS)
    if isinstance(order, str) and order != "best":
        raise AldagError(f'order must be a list of columns or "best", not {order!r}.')
    if isinstance(start, str) and start not in STARTS and not names_network(start):
        raise unknown("start", start, STARTS)


def _ready(tree: Model, origin: Origin) -> Plan:
    return Plan(tree.data(), origin, lambda: tree)


def _automatic_start(counts: Counts, any_last: bool) -> str:
    sizes = shape_of(counts.levels, counts.variables)
    contexts = math.prod(sizes) // (min(sizes) if any_last else sizes[-1])
    return "saturated" if contexts <= AUTO_CONTEXTS else "dag"


def _from_learned_dag(
    counts: Counts, origin: Origin, ordered: bool, target: str | None, smoothing: float
) -> Plan:
    if origin.max_parents is not None:
        check_whole("max_parents", origin.max_parents, 0)

    def build() -> Model:
        parents = search_dag(
            counts, score=origin.score, ordered=ordered, target=target, max_parents=origin.max_parents
        )
        return construct.of_network(counts, parents, smoothing)

    return Plan(counts, origin, build)


def target_last(counts: Counts, target: str | None) -> Counts:
    if target is None:
        return counts
    target = known_name(target, counts.levels)
    return counts.select([*(name for name in counts.variables if name != target), target])
