"""One offline HTML file: the ALDAG in vis-network, with each edge's matrix and each variable's subtree."""

from __future__ import annotations

from typing import Any

from ..common.text import counted
from ..draw import overview
from ..draw.graph import NO_EDGES, label_sample
from ..draw.html import Html, h, join, text
from ..draw.layout import FONT_SIZE, lay_out
from ..draw.matrix import statement_list, static_matrix
from ..draw.scene import to_svg
from ..draw.style import resource, stylesheet
from ..draw.theme import FONT, LABEL_STYLES, LEGEND_TITLE, concrete
from ..draw.tree import TreePicture, family
from ..draw.unfolding import unfold
from ..exploration.state import State
from ..model.matrix import Matrix
from ..model.record import Model

_COLUMNS, _STATEMENTS, _LINES = 40, 20, 80  # of each matrix and subtree; the rest is counted
_OPTIONS = {
    "physics": {"enabled": False},
    "layout": {"improvedLayout": False},
    "interaction": {"dragNodes": False, "zoomView": False, "selectConnectedEdges": False},
    "edges": {"smooth": False, "width": 2, "selectionWidth": 0},
}


def render(subject: Model | State) -> str:
    from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PackageLoader
    from pyvis.network import Network

    tree = subject if isinstance(subject, Model) else subject.tree
    edges = tree.aldag().edges
    layout = lay_out(tree.variables, tuple(edges))
    ids = {name: f"n{position}" for position, name in enumerate(tree.variables)}
    network = Network(
        directed=True, height=f"{min(max(layout.height + 40, 320), 860):.0f}px", cdn_resources="in_line"
    )
    network.options = _OPTIONS
    for name, node in layout.nodes.items():
        look: dict[str, Any] = {"background": concrete("panel"), "border": concrete("muted")}
        look["highlight"] = {"background": concrete("accent"), "border": concrete("ink")}
        font = {"size": FONT_SIZE, "face": FONT, "color": concrete("ink")}
        size = {
            "widthConstraint": {"minimum": node.width - 10},
            "heightConstraint": {"minimum": node.height - 10},
        }
        label = "\n".join(node.lines) or " "
        network.add_node(ids[name], label, "box", look, x=node.x, y=node.y, font=font, name=name, **size)
    for number, ((parent, child), kind) in enumerate(edges.items()):
        style, route = LABEL_STYLES[kind], layout.routes[parent, child]
        points = [[round(x, 1), round(y, 1)] for x, y in route.points]
        look = {"color": concrete(style.colour), "dashes": list(style.dash) or False}
        network.add_edge(ids[parent], ids[child], id=f"e{number}", route=points, handle=route.handle, **look)

    # pyvis's own template calls a CDN. Ours includes the copy of vis-network that pyvis ships.
    loaders = [PackageLoader(str(__package__), "static"), FileSystemLoader(network.template_dir)]
    network.templateEnv, network.path = Environment(loader=ChoiceLoader(loaders)), "report.html"
    network.templateEnv.globals |= {
        "title": text(overview.title(tree)),
        "style": stylesheet() + resource(__package__, "static", "report.css"),
        "script": resource(__package__, "static", "report.js"),
        "size": f"{layout.width:.0f} {layout.height:.0f}",
        "header": _header(tree),
        "chooser": _chooser(tree, ids),
        "sections": _sections(tree, ids),
    }
    return str(network.generate_html())


def _header(tree: Model) -> Html:
    facts = [
        *overview.facts(tree),
        counted(len(tree.variables), "variable"),
        *([tree.origin] if tree.origin else []),
    ]
    return join(
        h("h1", overview.title(tree)),
        h("p.ag-muted", " · ".join(map(str, facts))),
        (h("p.ag-muted", note.text) for note in tree.notes),
    )


def _chooser(tree: Model, ids: dict[str, str]) -> Html:
    """The legend, and a list that does what the clicks do, for the keyboard."""
    edges = [h("option", f"{p} → {c}", value=f"e{i}") for i, (p, c) in enumerate(tree.aldag().edges)]
    nodes = [h("option", name, value=node) for name, node in ids.items()]
    options = [
        h("option", "Summary", value="summary"),
        h("optgroup", edges, label="Edges"),
        h("optgroup", nodes, label="Variables"),
    ]
    legend = [
        h("li", label_sample(label), h("b", style.name), f": {style.meaning}")
        for label, style in LABEL_STYLES.items()
    ]
    return join(
        h("label", "Show ", h("select", options, id="choice")),
        h(
            "p.ag-muted",
            LEGEND_TITLE,
        ),
        h("ul.ag-legend", legend),
    )


def _sections(tree: Model, ids: dict[str, str]) -> Html:
    edges, leading = tree.aldag().edges, list(overview.leading_statements(tree).values())
    summary = [
        h("h4", "What the model says"),
        h(
            "p",
            "Click an edge for the cases behind its label, or a variable for its probabilities."
            if edges
            else NO_EDGES,
        ),
        statement_list(leading[:_STATEMENTS]),
        len(leading) > _STATEMENTS
        and h("p.ag-muted", f"And more for {counted(len(leading) - _STATEMENTS, 'other edge')}."),
    ]
    sections = [h("section", summary, id="summary")]
    for number, edge in enumerate(edges):
        content = static_matrix(Matrix(tree, *edge), _COLUMNS, _STATEMENTS)
        sections.append(h("section.aldag-matrix", content, id=f"e{number}", hidden=True))
    for name, node in ids.items():
        names = family(tree, name)
        scene = TreePicture(tree, names, unfold(tree, names, _LINES), staged=False).scene()
        content = join(h("h4", f"Dependence subtree of {name}"), h("div.ag-scroll", to_svg(scene, live=True)))
        sections.append(h("section.aldag-subtree", content, id=node, hidden=True))
    return join(sections)
