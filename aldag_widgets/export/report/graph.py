"""The report's ALDAG, as vis-network draws it.

A click on a node or an edge shows the section of the report that has the same id.
"""

from __future__ import annotations

from typing import Any

from ...analysis.check.tree_check import verdict_on_edge
from ...data.arcs import Arc
from ...draw.layout.layered import Layout, lay_out
from ...draw.matrix.static import HALF_PAGE_WIDTH
from ...draw.scene import Size
from ...draw.theme import CHANCE_WIDTH, FONT, LABEL_STYLES, concrete, faded
from ...model.record import Model
from ...model.verdicts import CHANCE

# All in pixels, and tuned by eye.
_HEIGHT_PER_VARIABLE = 40
_LEAST_HEIGHT = 360
_MOST_HEIGHT = 820
_CANVAS_PADDING = 20
_NODE_PADDING = 10  # vis-network adds this much to the size that a node is given.

# The layout is ours, so vis-network moves nothing.
_OPTIONS = {
    "physics": {"enabled": False},
    "layout": {"improvedLayout": False},
    "interaction": {"dragNodes": False, "zoomView": False, "selectConnectedEdges": False},
    "edges": {"smooth": False, "width": 2, "selectionWidth": 0},
}


def variable_ids(tree: Model) -> dict[str, str]:
    """Return the id of each variable's node and section. Users' names never serve as ids."""
    return {name: f"n{number}" for number, name in enumerate(tree.variables)}


def edge_ids(edges: list[Arc]) -> dict[Arc, str]:
    """Return the id of each edge's line and section. The ALDAG's own edges must come first."""
    return {edge: f"e{number}" for number, edge in enumerate(edges)}


def graph_network(tree: Model) -> tuple[Any, Layout]:
    """Return a tree's ALDAG as a pyvis network, and the layout that it follows."""
    from pyvis.network import Network

    height = min(max(_HEIGHT_PER_VARIABLE * len(tree.variables), _LEAST_HEIGHT), _MOST_HEIGHT)
    layout = lay_out(tree.variables, tuple(tree.aldag().edges), Size(HALF_PAGE_WIDTH, height))
    network = Network(directed=True, height=f"{height + _CANVAS_PADDING}px", cdn_resources="in_line")
    network.options = _OPTIONS
    _add_nodes(network, tree, layout)
    _add_edges(network, tree, layout)
    return network, layout


def _add_nodes(network: Any, tree: Model, layout: Layout) -> None:
    """Add a box for each variable, at the place and of the size that the layout gives it."""
    colours = {
        "background": concrete("panel"),
        "border": concrete("muted"),
        "highlight": {"background": concrete("accent"), "border": concrete("ink")},
    }
    for name, node_id in variable_ids(tree).items():
        node = layout.nodes[name]
        network.add_node(
            node_id,
            label="\n".join(node.lines) or " ",  # pyvis would show the id for an empty label.
            shape="box",
            color=colours,
            x=node.x,
            y=node.y,
            font={"size": layout.font_size, "face": FONT, "color": concrete("ink")},
            name=name,
            widthConstraint={"minimum": node.width - _NODE_PADDING},
            heightConstraint={"minimum": node.height - _NODE_PADDING},
        )


def _add_edges(network: Any, tree: Model, layout: Layout) -> None:
    """Add each edge in the style of its label. The report's script makes it follow its `route`."""
    labels = tree.aldag().edges
    node_ids = variable_ids(tree)
    for edge, edge_id in edge_ids(list(labels)).items():
        style = LABEL_STYLES[labels[edge]]
        look: dict[str, Any] = {"color": concrete(style.colour), "dashes": list(style.dash) or False}
        if tree.fitted and verdict_on_edge(tree, edge).word == CHANCE:
            look |= {"color": faded(style.colour), "width": CHANCE_WIDTH}
        route = layout.routes[edge]
        points = [[round(x, 1), round(y, 1)] for x, y in route.points]
        parent, child = edge
        network.add_edge(
            node_ids[parent], node_ids[child], id=edge_id, route=points, handle=route.handle, **look
        )
