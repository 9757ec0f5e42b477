"""The canvas on which ipycytoscape draws the graph. This file works around that library's faults.

In ipycytoscape, removing an element erases others, and adding one runs the layout again. So a canvas creates
its elements once, at preset positions, and afterwards changes only places, classes and the stylesheet.

A variable's name never enters an id, a selector or a style, where cytoscape could read it as an instruction
such as "data(x)".
"""

from __future__ import annotations

import json
from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import Any, NamedTuple

import ipycytoscape
import ipywidgets

from ...data.arcs import Arc
from ...draw.layout.layered import Layout, Node, Route
from ...draw.layout.plan import LINE_SPACING
from ...draw.scene import Size
from ...draw.theme import (
    CHANCE_OPACITY,
    CHANCE_WIDTH,
    EDGE_WIDTH,
    FONT,
    LABEL_STYLES,
    LEFT_OUT_STYLE,
    concrete,
)
from ...model.labels import Label
from .panel import Closing
from .worker import publish

# These were chosen by eye.
_LEFT_OUT_WIDTH = 3
_MORE_OPAQUE_IN_THE_DARK = 0.2


class EdgeLook(NamedTuple):
    """How one edge is drawn."""

    label: Label | None  # None if the edge vanishes in the scenario.
    width: float | None = None
    opacity: float | None = None
    # A further style class: "chance" if the edge could be chance, "gap" if the model has left it out, and
    # "aside" if it joins two drivers and is drawn grey.
    doubt: str | None = None


class _Widget(Closing, ipycytoscape.CytoscapeWidget):
    """The widget of ipycytoscape, made so that closing it leaves nothing behind."""

    def __init__(self, **traits: Any) -> None:
        # The parent's constructor creates two graphs that nothing can close.
        ipywidgets.DOMWidget.__init__(self, **traits)
        self.on_msg(self._handle_interaction)


class Canvas:
    """A drawn graph. A click on it calls `on_click` with a variable's name or with an arc."""

    def __init__(
        self, layout: Layout, on_click: Callable[[str | Arc], None], title: Callable[[str], str]
    ) -> None:
        self.layout = layout
        self._on_click = on_click
        self.ids: dict[Any, str] = {name: f"n{i}" for i, name in enumerate(layout.nodes)}
        self.ids |= {arc: f"e{i}" for i, arc in enumerate(layout.routes)}
        nodes = [
            ipycytoscape.Node(
                data={
                    "id": self.ids[name],
                    "name": name,
                    "canvas": id(self),
                    "title": title(name),
                }
                | _box(node, layout.font_size),
                position={"x": node.x, "y": node.y},
                grabbable=False,  # Each grab would be sent to the kernel, so cytoscape.js drags instead.
            )
            for name, node in layout.nodes.items()
        ]
        edges = [
            ipycytoscape.Edge(
                data={"id": self.ids[parent, child], "source": self.ids[parent], "target": self.ids[child]}
                | _geometry(route, layout.nodes[parent], layout.nodes[child])
            )
            for (parent, child), route in layout.routes.items()
        ]
        self._parts = [*nodes, *edges, ipycytoscape.Graph(nodes=nodes, edges=edges)]
        self.widget = _Widget(
            graph=self._parts[-1],
            cytoscape_layout={"name": "preset", "fit": False},
            cytoscape_style=[],
            user_zooming_enabled=False,  # Otherwise the wheel would not scroll the notebook.
            zoom=1,
        )
        for kind in ("node", "edge"):  # A kind of event that is added after display never fires.
            for event in ("click", "touchend"):
                self.widget.on(kind, event, self._clicked)

    def geometry(self, pane: Size) -> str:
        """Return the places of all nodes and edges as JSON, for static/cytoscape.js to move them there.

        `pane` is the size for which `self.layout` was made.
        """
        nodes = self.layout.nodes
        places = {self.ids[name]: {"x": node.x, "y": node.y} for name, node in nodes.items()}
        data = {self.ids[name]: _box(node, self.layout.font_size) for name, node in nodes.items()}
        for (parent, child), route in self.layout.routes.items():
            data[self.ids[parent, child]] = _geometry(route, nodes[parent], nodes[child])
        return json.dumps({"canvas": id(self), "pane": pane, "places": places, "data": data})

    def _clicked(self, target: Any) -> None:
        for subject, element in self.ids.items():
            if element == target["data"]["id"]:
                self._on_click(subject)

    def show(
        self,
        edges: Mapping[Arc, EdgeLook],
        hidden: Collection[str],
        fixed: Collection[str],
        target: str | None,
        dark: bool,
    ) -> dict[str, str]:
        """Set the stylesheet, and return the classes of each element by its id.

        static/cytoscape.js sets the classes all at once, since setting each as a trait would cost a redraw.
        An edge that is not in `edges` is hidden, and takes no clicks. `hidden` names the variables to hide,
        and `fixed` those that the what-if scenario fixes.
        """
        rules = list(_base_rules(dark))
        for arc, look in edges.items():
            if style := {name: value for name in ("width", "opacity") if (value := getattr(look, name))}:
                rules.append({"selector": f"#{self.ids[arc]}", "style": style})
        publish(self.widget, "cytoscape_style", rules)
        classes = dict.fromkeys(self.ids.values(), "")
        for name in self.layout.nodes:
            states = {"hidden": name in hidden, "fixed": name in fixed, "target": name == target}
            classes[self.ids[name]] = " ".join(state for state, holds in states.items() if holds)
        for arc, look in edges.items():
            if arc in self.ids:
                colour = LABEL_STYLES[look.label].colour if look.label else "ghost"
                classes[self.ids[arc]] = f"{colour} {look.doubt}" if look.doubt else colour
        return classes

    def close(self) -> None:
        for widget in (self.widget, *self._parts):  # Closing the canvas frees none of its elements.
            widget.close()


@cache
def _base_rules(dark: bool) -> list[dict[str, Any]]:
    """Return the stylesheet that every graph has, in the light or the dark theme."""
    node = {
        "shape": "round-rectangle", "width": "data(w)", "height": "data(h)", "label": "data(text)",
        "text-valign": "center", "text-wrap": "wrap", "font-size": "data(size)",
        "font-family": FONT.replace("'", ""),
        "line-height": LINE_SPACING,
        "color": concrete("ink", dark), "background-color": concrete("ink", dark),
        "background-opacity": 0.06,  # the mark of the selection lies beneath
        "border-width": 1, "border-color": concrete("muted", dark),
        "background-image": [],  # its default, "none", makes cytoscape restyle each node twice a frame
    }  # fmt: skip
    edge = {
        "display": "none", "curve-style": "segments", "edge-distances": "node-position",
        "segment-weights": "data(along)", "segment-distances": "data(across)",
        "source-endpoint": "data(from)", "target-endpoint": "data(to)",
        "target-arrow-shape": "triangle", "arrow-scale": 0.85,
    }  # fmt: skip
    ink = concrete("ink", dark)

    def line(colour: str, dash: tuple[float, ...], width: float) -> dict[str, Any]:
        colours = dict.fromkeys(("line-color", "target-arrow-color"), concrete(colour, dark))
        dashes = {"line-style": "dashed", "line-dash-pattern": dash} if dash else {}
        return {"display": "element", "width": width, **colours, **dashes}

    styles = {
        "node": node,
        "edge": edge,
        **{
            f"edge.{style.colour}": line(style.colour, style.dash, EDGE_WIDTH)
            for style in LABEL_STYLES.values()
        },
        "edge.ghost": line("muted", (1.5, 4), 1.3) | {"opacity": 0.7},
        "edge.gap": line(LEFT_OUT_STYLE.colour, LEFT_OUT_STYLE.dash, _LEFT_OUT_WIDTH)
        | {"opacity": 1, "line-cap": "round", "target-arrow-fill": "hollow"},
        "edge.chance": {
            "width": CHANCE_WIDTH,
            "opacity": CHANCE_OPACITY + _MORE_OPAQUE_IN_THE_DARK if dark else CHANCE_OPACITY,
            "target-arrow-fill": "hollow",
        },
        "edge.aside": line("faint", (), 1) | {"line-style": "solid"},
        "node.target": {"background-opacity": 1, "color": concrete("paper", dark), "border-color": ink},
        "node.fixed": {"border-width": 4, "border-style": "double", "border-color": ink},
        "node.hidden": {"visibility": "hidden"},
        "core": {"active-bg-opacity": 0},  # see cytoscape.js: a press draws nothing
    }
    return [{"selector": selector, "style": style} for selector, style in styles.items()]


def _box(node: Node, font_size: int) -> dict[str, Any]:
    return {"text": "\n".join(node.lines), "w": node.width, "h": node.height, "size": font_size}


def _geometry(route: Route, source: Node, target: Node) -> dict[str, Any]:
    """Return a route as cytoscape's bends: along and across the line between the nodes' centres.

    Cytoscape takes the middle bend as the edge's midpoint. That should be the route's *handle*, a point that
    lies clear of other edges. So the side of the handle with fewer bends gets extra ones, on a straight
    piece.
    """
    first, *bends, last = route.points
    handle = route.handle - 1  # Among the bends.
    surplus_after_handle = len(bends) - 1 - 2 * handle
    insert_at = handle + 1 if surplus_after_handle < 0 else handle
    x0, y0 = bends[insert_at - 1]
    x1, y1 = bends[insert_at]
    n_extra = abs(surplus_after_handle)
    shares = [(i + 1) / (n_extra + 1) for i in range(n_extra)]
    bends[insert_at:insert_at] = [(x0 + (x1 - x0) * share, y0 + (y1 - y0) * share) for share in shares]
    # Dividing complex numbers turns and scales the plane, so that the source is 0 and the target is 1.
    direction = complex(target.x - source.x, target.y - source.y)
    relative = [complex(x - source.x, y - source.y) / direction for x, y in bends]
    return {
        "along": [round(point.real, 5) for point in relative],
        "across": [round(point.imag * abs(direction), 2) for point in relative],
        "from": f"{first[0] - source.x:.1f}px {first[1] - source.y:.1f}px",
        "to": f"{last[0] - target.x:.1f}px {last[1] - target.y:.1f}px",
    }
