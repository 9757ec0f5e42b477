"""`ALDAG`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ..common.text import counted, when
from ..data.arcs import Arc
from ..data.levels import Context, Level, known_name
from ..draw.graph import graph_scene
from ..draw.scene import Scene
from ..export import networks
from ..export.files import PathLike, deliver
from ..model.graph import Graph, Names, digraph
from ..model.labels import Label
from .figure import Figure
from .front import Front
from .options import documented

if TYPE_CHECKING:
    import networkx as nx


class ALDAG(Front[Graph], Figure):
    """The smallest DAG that holds a tree's model, with a label on each edge. Made by `tree.aldag()`."""

    def __init__(self, variables: Iterable[str], edges: Mapping[Arc, Label], context: Context | None = None):
        super().__init__(Graph(tuple(variables), dict(edges), dict(context or {})))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names, parents before children."""
        return self._record.variables

    @property
    def edges(self) -> dict[Arc, Label]:
        """The label of each (parent, child)."""
        return dict(self._record.edges)

    @property
    def context(self) -> dict[str, Level]:
        """The levels that were fixed; empty for the whole graph."""
        return dict(self._record.context)

    def parents(self, variable: str) -> tuple[str, ...]:
        """The variables with an edge into one.

        Parameters
        ----------
        variable : str

        Returns
        -------
        tuple of str
        """
        variable = known_name(variable, self.variables)
        return tuple(parent for parent, child in self._record.edges if child == variable)

    def children(self, variable: str) -> tuple[str, ...]:
        """The variables with an edge from one.

        Parameters
        ----------
        variable : str

        Returns
        -------
        tuple of str
        """
        variable = known_name(variable, self.variables)
        return tuple(child for parent, child in self._record.edges if parent == variable)

    def label_counts(self) -> dict[Label, int]:
        """Count the edges.

        Returns
        -------
        dict
            The number of edges with each of the five labels.
        """
        return self._record.label_counts()

    def d_separated(self, a: Names, b: Names, given: Names = ()) -> bool:
        """Whether every path between two sets of variables is blocked.

        Parameters
        ----------
        a, b, given : str or list of str

        Returns
        -------
        bool
            True proves independence in the model. False proves nothing: ask `tree.independent`.
        """
        return self._record.d_separated(a, b, given)

    def to_networkx(self) -> nx.DiGraph[str]:
        """The graph for networkx.

        Returns
        -------
        networkx.DiGraph
            Its edges have a `label`.
        """
        graph = digraph(self.variables, ())
        graph.add_edges_from((*edge, {"label": label}) for edge, label in self.edges.items())
        return graph

    @documented
    def to_dot(self, path: PathLike | None = None) -> str | None:
        """The graph as Graphviz source.

        Parameters
        ----------
        {path}
        """
        return deliver(networks.dot(self._record), path)

    def _scene(self) -> Scene:
        return graph_scene(self._record)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ALDAG) and self._record == other._record

    def __hash__(self) -> int:
        return hash((self.variables, frozenset(self.edges.items())))

    def __repr__(self) -> str:
        size = f"{counted(len(self.variables), 'variable')}, {counted(len(self.edges), 'edge')}"
        lines = [f"  {parent} → {child}: {label}" for (parent, child), label in self.edges.items()]
        return "\n".join([f"ALDAG{when(self.context)}: {size}", *lines])
