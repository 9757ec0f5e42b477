"""A starting DAG from arcs, a graph object, a bnlearn model string or a BIF file."""

from __future__ import annotations

import heapq
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any
from urllib.parse import unquote

from ..common.errors import AldagError
from .files import existing_file
from .files.encoding import decode
from .levels import known_name

Arc = tuple[str, str]
Parents = Mapping[str, tuple[str, ...]]


def names_network(text: str) -> bool:
    return text.lstrip().startswith("[") or text.lower().endswith(".bif")


def read_network(source: Any) -> tuple[list[str], list[Arc]]:
    """The nodes that `source` declares (none, for a list of arcs) and its arcs."""
    if isinstance(source, str) and source.lstrip().startswith("[") and not source.lower().endswith(".bif"):
        return _model_string(source)
    if isinstance(source, str | os.PathLike):
        return _bif(source)
    if hasattr(source, "is_directed") and not source.is_directed():
        raise AldagError(
            "The graph is undirected. Pass a networkx DiGraph or a list of (parent, child) arcs."
        )
    if hasattr(source, "nodes") and hasattr(source, "edges"):
        edges = source.edges() if callable(source.edges) else source.edges
        return [str(node) for node in source.nodes], arc_list(edges)
    return [], arc_list(source)


def arc_list(source: Any) -> list[Arc]:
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
    """Each variable's parents, in the order of `variables`."""
    found: dict[str, set[str]] = {name: set() for name in variables}
    for parent, child in arcs:
        found[known_name(child, found)].add(known_name(parent, found))
    return {child: tuple(name for name in variables if name in found[child]) for child in variables}


def topological_order(parents: Parents, last: str | None = None) -> tuple[str, ...]:
    """Parents before children, and otherwise as near to the given order as can be."""
    sorter = TopologicalSorter(parents)
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = " → ".join(error.args[1])
        raise AldagError(f"The graph has a cycle: {cycle}. Remove or reverse one of these arcs.") from None
    rank = {name: (name == last, position) for position, name in enumerate(parents)}
    ready: list[tuple[tuple[bool, int], str]] = []
    order = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heapq.heappush(ready, (rank[name], name))
        order.append(heapq.heappop(ready)[1])
        sorter.done(order[-1])
    return tuple(order)


def check_forward(arcs: Iterable[Arc], order: Sequence[str]) -> None:
    for parent, child in arcs:
        if order.index(parent) >= order.index(child):
            raise AldagError(
                f"The arc {parent} → {child} runs against the order. Put {parent!r} before {child!r}, "
                "or leave order= out."
            )


def _model_string(text: str) -> tuple[list[str], list[Arc]]:
    if not re.fullmatch(r"(\s*\[[^\[\]|]+(\|[^\[\]|]+)?\])+\s*", text):
        raise AldagError(f"{text[:60]!r} is not a model string. One looks like '[A][B|A][C|A:B]'.")
    families = re.findall(r"\[([^\[\]|]+)\|?([^\[\]]*)\]", text)
    arcs = [(parent, child) for child, parents in families for parent in parents.split(":") if parent]
    return [child for child, _ in families], arcs


def _bif(source: str | os.PathLike[str]) -> tuple[list[str], list[Arc]]:
    path = existing_file(source)
    text = re.sub(r'("[^"\n]*")|//.*|/\*[\s\S]*?\*/', r"\1", decode(path.read_bytes(), None)[0])
    # Names that BIF cannot hold stand in a property, as `to_bif` writes it.
    declared = re.findall(r'\bvariable\s+"?([^{"]+?)"?\s*\{(?:\s*property label = (\S+) ;)?', text)
    names = {word: unquote(label) or word for word, label in declared}
    if not names:
        raise AldagError(f"{path.name} is not a BIF file: it declares no variable.")
    arcs = []
    for family in re.findall(r"\bprobability\s*\(([^)]*)\)", text):
        child, *parents = (word.strip('"') for word in re.findall(r'"[^"]*"|[^\s,|]+', family))
        arcs += [(names.get(parent, parent), names.get(child, child)) for parent in parents]
    return list(names.values()), arcs
