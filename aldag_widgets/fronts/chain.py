"""`ChainEventGraph`."""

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
    """A vertex for each position, and one sink. Made by `tree.chain_event_graph()`.

    Contexts share a position if they share a stage and, level by level, lead to the same positions.
    A question that is skipped has no vertex on the paths that skip it.
    """

    @property
    def positions(self) -> dict[str, int]:
        """How many positions each variable has."""
        variables = [self._record.variable(position) for position in self._record.positions]
        return {name: variables.count(name) for name in self._record.names}

    def position_table(self) -> pd.DataFrame:
        """A row for each position.

        Returns
        -------
        DataFrame
            Its `variable`, `stage`, `rule` and `rows`. The index has the vertices' names.
        """
        chain, records = self._record, []
        for position in chain.positions:
            name, (boxes, exact) = chain.variable(position), chain.rule(position)
            rule = "for instance, " * (not exact) + rule_words(chain.tree, boxes)
            rows = chain.seen(position).sum() if chain.tree.fitted else None
            records.append((name, chain.tree.stagings[name].names[chain.stage(position)], rule, rows))
        names = list(formats.vertex_names(chain).values())[:-1]
        return pd.DataFrame(records, names, ["variable", "stage", "rule", "rows"])

    def to_networkx(self) -> nx.MultiDiGraph[str]:
        """The graph for networkx.

        Returns
        -------
        networkx.MultiDiGraph
            Vertices have a `variable` and a `stage`; edges have a `level`, `rows` and a `probability`.
        """
        return formats.multigraph(self._record)

    @documented
    def to_dot(self, path: PathLike | None = None) -> str | None:
        """The graph as Graphviz source.

        Parameters
        ----------
        {path}
        """
        return deliver(formats.dot(self._record), path)

    def _scene(self, verdicts: bool = True) -> Scene:
        return ChainPicture(self._record).scene(verdicts)

    def _repr_svg_(self) -> str | None:  # type: ignore[override]
        return figures.svg(self._scene()) if len(self._record.positions) <= MOST_DRAWN else None

    def __repr__(self) -> str:
        counts = ", ".join(f"{name} {count:,}" for name, count in self.positions.items())
        size = counted(len(self._record.positions), "position")
        return f"ChainEventGraph: {size} ({counts}) and a sink\n{summary_line(self._record.tree)}"
