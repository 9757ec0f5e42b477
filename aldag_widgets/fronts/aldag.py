"""The public class `ALDAG`, a tree's graph with a label on each edge."""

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


class GraphAndTree(NamedTuple):
    """A graph and the tree that it was read from, whose check gives the verdicts on its edges."""

    graph: Graph
    tree: Model | None = None  # A graph that was written by hand has no tree.


class ALDAG(Front[GraphAndTree], Figure):
    """An asymmetry-labeled DAG: the smallest DAG that holds a staged tree's model, with labelled edges.

    Get one from `tree.aldag()`. An edge says that the child depends on the parent, and its label says how:

    - "total": the dependence is as in an ordinary Bayesian network, with no further pattern.
    - "context": in some context of the other parents, the child does not depend on this parent at all.
    - "partial": in some context, some levels of the parent, but not all, give the same distribution.
    - "context/partial": both of those patterns occur.
    - "local": neither occurs, but different levels give the same distribution in different contexts.

    Parameters
    ----------
    variables : list of str
        The names of the variables, with parents before their children.
    edges : dict
        The label of each edge, keyed by the pair (parent, child).
    context : dict, optional
        The variables and levels within which the graph holds. By default it holds everywhere.

    Examples
    --------
    >>> graph = aw.learn(aw.datasets.titanic()).aldag()
    >>> graph.edges["Survived", "Age"]
    'context'
    """

    def __init__(self, variables: Iterable[str], edges: Mapping[Arc, Label], context: Context | None = None):
        graph = Graph(tuple(variables), dict(edges), dict(context or {}))
        super().__init__(GraphAndTree(graph))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, with parents before their children."""
        return self._record.graph.variables

    @property
    def edges(self) -> dict[Arc, Label]:
        """A dict that gives the label of each edge, keyed by the pair (parent, child)."""
        return dict(self._record.graph.edges)

    @property
    def context(self) -> dict[str, Level]:
        """The variables and levels that `tree.aldag(context)` held fixed. It is empty for the whole graph."""
        return dict(self._record.graph.context)

    def parents(self, variable: str) -> tuple[str, ...]:
        """Return the variables that have an edge into a variable.

        Parameters
        ----------
        variable : str
            The name of the child.

        Returns
        -------
        tuple of str
            The names of its parents.
        """
        variable = known_name(variable, self.variables)
        return tuple(parent for parent, child in self._record.graph.edges if child == variable)

    def children(self, variable: str) -> tuple[str, ...]:
        """Return the variables that have an edge from a variable.

        Parameters
        ----------
        variable : str
            The name of the parent.

        Returns
        -------
        tuple of str
            The names of its children.
        """
        variable = known_name(variable, self.variables)
        return tuple(child for parent, child in self._record.graph.edges if parent == variable)

    def label_counts(self) -> dict[Label, int]:
        """Count the edges by their label.

        Returns
        -------
        dict
            The number of edges with each of the five labels.
        """
        return self._record.graph.label_counts()

    def d_separated(self, a: Names, b: Names, given: Names = ()) -> bool:
        """Return whether two sets of variables are d-separated, that is, all paths between them are blocked.

        D-separation proves independence in the model. The reverse does not hold, because a tree's stages
        can imply independences that its graph does not show. `StagedTree.independent` finds those too.

        Parameters
        ----------
        a, b : str or list of str
            The two variables, or sets of variables.
        given : str or list of str, optional
            The variables to condition on.

        Returns
        -------
        bool
            True if `given` blocks every path between `a` and `b`.
        """
        return self._record.graph.d_separated(a, b, given)

    def to_networkx(self) -> nx.DiGraph[str]:
        """Convert the graph to a networkx graph.

        Returns
        -------
        networkx.DiGraph
            A graph with a node for each variable. Each edge has the attribute `label`.
        """
        graph = digraph(self.variables, ())
        for (parent, child), label in self.edges.items():
            graph.add_edge(parent, child, label=label)
        return graph

    @documented
    def to_dot(self, path: PathLike | None = None, *, verdicts: bool = True) -> str | None:
        """Export the graph in Graphviz's DOT language.

        Parameters
        ----------
        {path and verdicts}
        """
        tree = self._record.tree if verdicts else None
        return deliver(networks.dot(self._record.graph, tree), path)

    def _scene(self, verdicts: bool = True) -> Scene:
        tree = self._record.tree if verdicts else None
        return graph_scene(self._record.graph, checked=tree)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ALDAG) and self._record.graph == other._record.graph

    def __hash__(self) -> int:
        return hash((self.variables, frozenset(self.edges.items())))

    def __repr__(self) -> str:
        tree = self._record.tree
        verdicts = check_of(tree).edges if tree and tree.fitted else {}
        size = f"{counted(len(self.variables), 'variable')}, {counted(len(self.edges), 'edge')}"
        lines = [f"ALDAG{when(self.context)}: {size}"]
        for edge, label in self.edges.items():
            line = f"  {' → '.join(edge)}: {label}"
            if edge in verdicts:
                line += f" ({verdicts[edge].word})"
            lines.append(line)
        if tree:
            lines.append(summary_line(tree))
        return "\n".join(lines)
