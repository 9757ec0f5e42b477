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
    """A DAG with a label on each edge."""

    variables: tuple[str, ...]
    edges: dict[Arc, Label]
    context: dict[str, Level]  # The levels that were fixed.

    def label_counts(self) -> dict[Label, int]:
        """Return the number of edges that have each label."""
        labels = list(self.edges.values())
        return {label: labels.count(label) for label in LABELS}

    def d_separated(self, a: Names, b: Names, given: Names = ()) -> bool:
        """Return whether `given` and the context together d-separate `a` from `b`."""
        import networkx as nx

        first, second, conditions = separate_sets(self.variables, a, b, given, self.context)
        graph = digraph(self.variables, self.edges)
        return bool(nx.is_d_separator(graph, set(first), set(second), {*conditions, *self.context}))


def digraph(nodes: Iterable[str], arcs: Iterable[Arc]) -> nx.DiGraph[str]:
    """Return these nodes and arcs as a NetworkX graph."""
    import networkx as nx  # It is slow to import, and learning does without it.

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(arcs)
    return graph


def separate_sets(
    variables: Iterable[str], a: Any, b: Any, given: Any, context: Iterable[str]
) -> tuple[tuple[str, ...], ...]:
    """Return the two sides and the conditions of an independence question, or refuse sets that overlap.

    The variables of the context are given already, so they are left out of the conditions.
    """

    def checked_names(names: Any) -> tuple[str, ...]:
        return known_names(() if names is None else names, variables)

    first = checked_names(a)
    second = checked_names(b)
    conditions = checked_names(given)
    if not first or not second:
        raise AldagError("An independence needs at least one variable on each side.")
    for name in (*first, *second):
        is_on_both_sides = name in first and name in second
        if is_on_both_sides or name in conditions or name in context:
            raise AldagError(f"{name!r} stands in two parts of the question. Name each variable once.")
    return first, second, tuple(name for name in conditions if name not in context)
