"""The asymmetry-labeled DAG of a staged tree."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from ..common.errors import AldagError
from ..data.arcs import Arc
from ..data.levels import Level, known_names
from .labels import LABELS, Label

if TYPE_CHECKING:
    import networkx as nx

Names = str | Iterable[str]


class Graph(NamedTuple):
    variables: tuple[str, ...]
    edges: dict[Arc, Label]
    context: dict[str, Level]  # the levels that were fixed

    def label_counts(self) -> dict[Label, int]:
        labels = list(self.edges.values())
        return {label: labels.count(label) for label in LABELS}

    def d_separated(self, a: Names, b: Names, given: Names = ()) -> bool:
        import networkx as nx

        first, second, known = separate_sets(self.variables, a, b, given, self.context)
        graph = digraph(self.variables, self.edges)
        return bool(nx.is_d_separator(graph, set(first), set(second), {*known, *self.context}))


def digraph(nodes: Iterable[str], arcs: Iterable[Arc]) -> nx.DiGraph[str]:
    import networkx as nx  # slow to import, and learning does without it

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(arcs)
    return graph


def separate_sets(
    variables: Iterable[str], a: Any, b: Any, given: Any, context: Iterable[str]
) -> tuple[tuple[str, ...], ...]:
    """The three sets of an independence question, checked. The context counts as given already."""
    first, second, known = (known_names(() if names is None else names, variables) for names in (a, b, given))
    if not first or not second:
        raise AldagError("An independence needs at least one variable on each side.")
    for name in (*first, *second):
        if (name in first and name in second) or name in known or name in context:
            raise AldagError(f"{name!r} stands in two parts of the question. Name each variable once.")
    return first, second, tuple(name for name in known if name not in context)
