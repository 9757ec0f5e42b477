"""`ALDAG`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from ..analysis.check.tree_check import check_of, summary_line
from ..common.text import counted, when
from ..data.arcs import Arc
from ..data.levels import Context, Level, known_name
from ..draw.graph import graph_scene
from ..draw.scene import Scene
from ..export import networks
from ..export.files import PathLike, deliver
from ..model.graph import Graph, Names, digraph
from ..model.labels import Label
from ..model.record import Model
from .figure import Figure
from .front import Front
from .options import documented

if TYPE_CHECKING:
    import networkx as nx


class Drawn(NamedTuple):
    graph: Graph
    tree: Model | None = None  # that it was read from


class ALDAG(Front[Drawn], Figure):
    """The smallest DAG that holds a tree's model, with a label on each edge. Made by `tree.aldag()`."""

    def __init__(self, variables: Iterable[str], edges: Mapping[Arc, Label], context: Context | None = None):
        super().__init__(Drawn(Graph(tuple(variables), dict(edges), dict(context or {}))))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names, parents before children."""
        return self._record.graph.variables

    @property
    def edges(self) -> dict[Arc, Label]:
        """The label of each (parent, child)."""
        return dict(self._record.graph.edges)

    @property
    def context(self) -> dict[str, Level]:
        """The levels that were fixed; empty for the whole graph."""
        return dict(self._record.graph.context)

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
        return tuple(parent for parent, child in self._record.graph.edges if child == variable)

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
        return tuple(child for parent, child in self._record.graph.edges if parent == variable)

    def label_counts(self) -> dict[Label, int]:
        """Count the edges.

        Returns
        -------
        dict
            The number of edges with each of the five labels.
        """
        return self._record.graph.label_counts()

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
        return self._record.graph.d_separated(a, b, given)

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
    def to_dot(self, path: PathLike | None = None, *, verdicts: bool = True) -> str | None:
        """The graph as Graphviz source.

        Parameters
        ----------
        {path and verdicts}
        """
        return deliver(networks.dot(self._record.graph, self._record.tree if verdicts else None), path)

    def _scene(self, verdicts: bool = True) -> Scene:
        return graph_scene(self._record.graph, checked=self._record.tree if verdicts else None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ALDAG) and self._record.graph == other._record.graph

    def __hash__(self) -> int:
        return hash((self.variables, frozenset(self.edges.items())))

    def __repr__(self) -> str:
        size = f"{counted(len(self.variables), 'variable')}, {counted(len(self.edges), 'edge')}"
        tree = self._record.tree
        verdicts = check_of(tree).edges if tree and tree.fitted else {}
        lines = [
            f"  {' → '.join(edge)}: {label}" + (f" ({verdicts[edge].word})" if edge in verdicts else "")
            for edge, label in self.edges.items()
        ]
        lines += [summary_line(tree)] if tree else []
        return "\n".join([f"ALDAG{when(self.context)}: {size}", *lines])
