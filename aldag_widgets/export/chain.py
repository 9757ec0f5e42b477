"""A chain event graph for networkx and Graphviz."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..draw.theme import concrete, stage_colour
from ..model.chain import Chain, Position
from .networks import quoted

if TYPE_CHECKING:
    import networkx as nx

_PEN_FOR_ALL_ROWS = 8  # An edge that all rows take is this many points wider than an empty one. Tuned by eye.


def vertex_names(chain: Chain) -> dict[Position, str]:
    """Return the names w0, w1, ... of the positions, and last that of the sink."""
    names = {position: f"w{number}" for number, position in enumerate(chain.positions)}
    return names | {chain.sink: "sink"}


def multigraph(chain: Chain) -> nx.MultiDiGraph[str]:
    """Return the graph with an edge for each level. With data, an edge has its rows and its probability."""
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    tree = chain.tree
    names = vertex_names(chain)
    for position in chain.positions:
        variable = chain.variable(position)
        stage_name = int(tree.stagings[variable].names[chain.stage(position)])
        graph.add_node(names[position], variable=variable, stage=stage_name)
    probabilities = {name: tree.probabilities(name) for name in chain.names} if tree.fitted else {}
    for source, target, codes in chain.bundles:
        variable = chain.variable(source)
        for code in codes:
            attributes: dict[str, Any] = {"level": tree.levels[variable][code]}
            if tree.fitted:
                attributes["rows"] = float(chain.seen(source)[code])
                attributes["probability"] = float(probabilities[variable][chain.stage(source), code])
            graph.add_edge(names[source], names[target], **attributes)
    return graph


def dot(chain: Chain) -> str:
    """Return the graph as Graphviz source.

    All the edges between two positions are drawn as one, whose width shows how many rows take it.
    """
    tree = chain.tree
    names = vertex_names(chain)
    lines = ["digraph CEG {", "  rankdir=LR;", '  node [shape=circle, style=filled, fontname="Helvetica"];']
    for position in chain.positions:
        staging = tree.stagings[chain.variable(position)]
        stage = chain.stage(position)
        colour = concrete(stage_colour(staging, stage) or "paper")
        lines.append(f'  {names[position]} [label="{staging.names[stage]}", fillcolor="{colour}"];')
    lines.append("  sink [shape=point, width=0.2];")
    for bundle in chain.bundles:
        variable = chain.variable(bundle.source)
        label = quoted(f"{variable}: {tree.level_words(variable, bundle.codes)}")
        width = 1 + _PEN_FOR_ALL_ROWS * chain.flow(bundle) / (tree.n or 1)
        arrow = f"{names[bundle.source]} -> {names[bundle.target]}"
        lines.append(f"  {arrow} [label={label}, penwidth={width:.1f}];")
    return "\n".join([*lines, "}", ""])
