"""DAGs as lists of (parent, child) arcs and as dicts of parents, with conversions and checks."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ..common.errors import AldagError
from ..common.notes import Note, Remedy
from .levels import known_name

Arc = tuple[str, str]
Parents = Mapping[str, tuple[str, ...]]


def arc_list(source: Any) -> list[Arc]:
    """Return the distinct arcs in a user's list of (parent, child) pairs, with their ends as text."""
    if not isinstance(source, Iterable) or isinstance(source, str):
        raise AldagError(f"Expected a list of (parent, child) arcs, not {source!r}.")
    arcs = []
    for arc in source:
        ends = () if isinstance(arc, str) or not isinstance(arc, Iterable) else tuple(arc)
        if len(ends) != 2:
            raise AldagError(f"An arc is a pair (parent, child), but got {arc!r}.")
        arcs.append((str(ends[0]), str(ends[1])))
    return list(dict.fromkeys(arcs))


def parents_of(arcs: Iterable[Arc], variables: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """Return each variable's parents, in the order of `variables`."""
    parents: dict[str, set[str]] = {name: set() for name in variables}
    for parent, child in arcs:
        parents[known_name(child, parents)].add(known_name(parent, parents))
    return {child: tuple(name for name in variables if name in parents[child]) for child in variables}


def topological_order(parents: Parents, last: str | None = None) -> tuple[str, ...]:
    """Return an order with parents before children, and otherwise as near to the given one as can be."""
    sorter = TopologicalSorter(parents)
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = " → ".join(error.args[1])
        raise AldagError(f"The graph has a cycle: {cycle}. Remove or reverse one of these arcs.") from None
    # Of the variables that are ready, the earliest is taken, and `last` only when there is no other.
    rank = {name: (name == last, position) for position, name in enumerate(parents)}
    ready: list[tuple[tuple[bool, int], str]] = []
    order = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heapq.heappush(ready, (rank[name], name))
        _, earliest = heapq.heappop(ready)
        order.append(earliest)
        sorter.done(earliest)
    return tuple(order)


def check_forward(arcs: Iterable[Arc], order: Sequence[str]) -> None:
    """Refuse an arc that runs against the order."""
    for parent, child in arcs:
        if order.index(parent) >= order.index(child):
            text = f"The arc {parent} → {child} runs against the order. Put {parent!r} before {child!r},"
            raise AldagError(
                Note("clash", text, (parent, child)).advising("or leave {} out.", Remedy("order"))
            )


def check_required(required: Sequence[Arc], forbidden: Sequence[Arc], most_parents: int | None) -> None:
    """Refuse required arcs that are also forbidden, or that give a variable too many parents."""
    conflicts = set(required) & set(forbidden)
    if conflicts:
        parent, child = min(conflicts)
        raise AldagError(f"The required arc {parent} → {child} is forbidden too. Drop one of the two.")
    for child, parents in Counter(child for _, child in dict.fromkeys(required)).items():
        if most_parents is not None and parents > most_parents:
            raise AldagError(f"{child!r} has {parents} required parents, but max_parents is {most_parents}.")
