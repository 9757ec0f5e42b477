"""The asymmetry-labeled DAG of a staged tree."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ..common.errors import AldagError
from ..common.text import counted, when
from ..data.arcs import Arc
from ..data.levels import Context, known_name, known_names
from .labels import LABELS, Label
from .outputs import Figure, PathLike, text_output

if TYPE_CHECKING:
    import networkx as nx

Names = str | Iterable[str]


class ALDAG(Figure):
    """The smallest DAG that holds a tree's model, with a label on each edge. Made by `tree.aldag()`."""

    def __init__(self, variables: Iterable[str], edges: Mapping[Arc, Label], context: Context | None = None):
        self.variables = tuple(variables)
        self.context = dict(context or {})
        self._edges = dict(edges)

    @property
    def edges(self) -> dict[Arc, Label]:
        """{(parent, child): label}"""
        return dict(self._edges)

    def parents(self, variable: str) -> tuple[str, ...]:
        variable = known_name(variable, self.variables)
        return tuple(parent for parent, child in self._edges if child == variable)

    def children(self, variable: str) -> tuple[str, ...]:
        variable = known_name(variable, self.variables)
        return tuple(child for parent, child in self._edges if parent == variable)

    def label_counts(self) -> dict[Label, int]:
        labels = list(self._edges.values())
        return {label: labels.count(label) for label in LABELS}

    def d_separated(self, a: Names, b: Names, given: Names = ()) -> bool:
        """True proves independence. False does not prove dependence: ask `tree.independent` for that."""
        import networkx as nx

        first, second, known = separate_sets(self.variables, a, b, given, self.context)
        return bool(nx.is_d_separator(self.to_networkx(), set(first), set(second), {*known, *self.context}))

    def to_networkx(self) -> nx.DiGraph[str]:
        """A DiGraph whose edges have a `label`."""
        graph = digraph(self.variables, ())
        graph.add_edges_from((*edge, {"label": label}) for edge, label in self._edges.items())
        return graph

    def to_dot(self, path: PathLike | None = None) -> str | None:
        """Graphviz source."""
        return text_output("dot", self, path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ALDAG) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.variables, frozenset(self._edges.items())))

    def __repr__(self) -> str:
        size = f"{counted(len(self.variables), 'variable')}, {counted(len(self._edges), 'edge')}"
        lines = [f"  {parent} → {child}: {label}" for (parent, child), label in self._edges.items()]
        return "\n".join([f"ALDAG{when(self.context)}: {size}", *lines])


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
