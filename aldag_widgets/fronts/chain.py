"""The public class `ChainEventGraph`, a staged tree with its repeated parts merged."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from ..analysis.check.tree_check import summary_line
from ..common.text import counted
from ..draw.chain import MOST_DRAWN, ChainPicture
from ..draw.scene import Scene
from ..export import chain as formats
from ..export import figures
from ..export.files import PathLike, deliver
from ..model.chain import Chain
from ..model.rules import rule_words
from .figure import Figure
from .front import Front
from .options import documented

if TYPE_CHECKING:
    import networkx as nx


class ChainEventGraph(Front[Chain], Figure):
    """A compact picture of a staged tree, in which vertices with the same future are merged.

    Get one from `tree.chain_event_graph()`. The graph has a vertex for each *position*, and one sink at
    which all paths end. Two contexts share a position if they are in the same stage and each level leads
    both of them to the same position again.

    A survey question that some respondents skip has no vertex on the paths that skip it.
    """

    @property
    def positions(self) -> dict[str, int]:
        """A dict that gives the number of positions of each variable."""
        chain = self._record
        variables = [chain.variable(position) for position in chain.positions]
        return {name: variables.count(name) for name in chain.names}

    def position_table(self) -> pd.DataFrame:
        """Return a table that describes each position.

        Returns
        -------
        pandas.DataFrame
            A row for each position, indexed by the name of its vertex. The columns are its `variable`, its
            `stage`, the `rule` that says which contexts lead to it, and the number of `rows` of the data
            that reach it.
        """
        chain = self._record
        records = []
        for position in chain.positions:
            variable = chain.variable(position)
            stage = chain.tree.stagings[variable].names[chain.stage(position)]
            boxes, is_exact = chain.rule(position)
            rule = rule_words(chain.tree, boxes)
            if not is_exact:
                rule = f"for instance, {rule}"
            rows = chain.seen(position).sum() if chain.tree.fitted else None
            records.append((variable, stage, rule, rows))
        *vertex_names, _sink = formats.vertex_names(chain).values()
        return pd.DataFrame(records, index=vertex_names, columns=["variable", "stage", "rule", "rows"])

    def to_networkx(self) -> nx.MultiDiGraph[str]:
        """Convert the graph to a networkx graph.

        Returns
        -------
        networkx.MultiDiGraph
            A graph whose nodes have the attributes `variable` and `stage`, and whose edges have the
            attributes `level`, `rows` and `probability`.
        """
        return formats.multigraph(self._record)

    @documented
    def to_dot(self, path: PathLike | None = None) -> str | None:
        """Export the graph in Graphviz's DOT language.

        Parameters
        ----------
        {path}
        """
        return deliver(formats.dot(self._record), path)

    def _scene(self, verdicts: bool = True) -> Scene:
        return ChainPicture(self._record).scene(verdicts)

    def _repr_svg_(self) -> str | None:  # type: ignore[override]
        if len(self._record.positions) > MOST_DRAWN:
            return None  # The notebook then shows the plain repr.
        return figures.svg(self._scene())

    def __repr__(self) -> str:
        size = counted(len(self._record.positions), "position")
        by_variable = ", ".join(f"{name} {count:,}" for name, count in self.positions.items())
        return f"ChainEventGraph: {size} ({by_variable}) and a sink\n{summary_line(self._record.tree)}"
