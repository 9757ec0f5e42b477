"""A chain event graph for networkx and Graphviz."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..draw.theme import concrete, stage_colour
from ..model.chain import Chain, Position
from .networks import quoted

if TYPE_CHECKING:
    import networkx as nx


def vertex_names(chain: Chain) -> dict[Position, str]:
    return {position: f"w{number}" for number, position in enumerate(chain.positions)} | {chain.sink: "sink"}


def multigraph(chain: Chain) -> nx.MultiDiGraph[str]:
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    tree, names = chain.tree, vertex_names(chain)
    shares = {name: tree.probabilities(name) for name in chain.names} if tree.fitted else {}
    for position in chain.positions:
        variable = chain.variable(position)
        graph.add_node(
            names[position],
            variable=variable,
            stage=int(tree.stagings[variable].names[chain.stage(position)]),
        )
    for source, target, codes in chain.bundles:
        variable = chain.variable(source)
        for code in codes:
            about: dict[str, Any] = {"level": tree.levels[variable][code]}
            if tree.fitted:
                about |= {
                    "rows": float(chain.seen(source)[code]),
                    "probability": float(shares[variable][chain.stage(source), code]),
                }
            graph.add_edge(names[source], names[target], **about)
    return graph


def dot(chain: Chain) -> str:
    tree, names = chain.tree, vertex_names(chain)
    lines = ["digraph CEG {", "  rankdir=LR;", '  node [shape=circle, style=filled, fontname="Helvetica"];']
    for position in chain.positions:
        staging, stage = tree.stagings[chain.variable(position)], chain.stage(position)
        colour = concrete(stage_colour(staging, stage) or "paper")
        lines.append(f'  {names[position]} [label="{staging.names[stage]}", fillcolor="{colour}"];')
    lines.append("  sink [shape=point, width=0.2];")
    for bundle in chain.bundles:
        variable = chain.variable(bundle.source)
        label = quoted(f"{variable}: {tree.level_words(variable, bundle.codes)}")
        width = 1 + 8 * chain.flow(bundle) / (tree.n or 1)
        lines.append(
            f"  {names[bundle.source]} -> {names[bundle.target]} [label={label}, penwidth={width:.1f}];"
        )
    return "\n".join([*lines, "}", ""])
