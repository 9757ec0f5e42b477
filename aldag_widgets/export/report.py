"""One offline HTML file: the ALDAG in vis-network, with each edge's matrix and each variable's subtree."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from typing import Any

from ..analysis.bootstrap import Resamples
from ..analysis.check.tree_check import check_of, verdict_on_edge
from ..analysis.findings.finding import finding_of
from ..analysis.outcome import Outcome, outcome_of
from ..common.errors import TooLargeError
from ..common.text import counted
from ..data.arcs import Arc
from ..draw import overview
from ..draw.chain import ChainPicture
from ..draw.findings import static_findings
from ..draw.graph import label_sample
from ..draw.html import Html, h, join, text
from ..draw.layout.layered import lay_out
from ..draw.matrix.sentences import recurrence
from ..draw.matrix.static import static_matrix
from ..draw.rule_tree import RulePicture, suits_rules
from ..draw.scene import Size, to_svg
from ..draw.stages import shown_event
from ..draw.style import resource, stylesheet
from ..draw.theme import CHANCE_WIDTH, FONT, LABEL_STYLES, concrete, faded
from ..draw.tree import TreePicture, family
from ..draw.unfolding import unfold
from ..draw.verdicts import NOT_CAUSES, failure_text, statement_list, summary_badge
from ..exploration.state import State
from ..model.chain import Chain
from ..model.construct import dependence_subtree
from ..model.matrix import shown_matrix
from ..model.record import Model
from ..model.verdicts import CHANCE

_FAILURES = 40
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
    resamples = None if isinstance(subject, Model) else subject.resamples
    chosen = None if isinstance(subject, Model) else subject.chosen
    outcome = (chosen or outcome_of(tree)) if tree.fitted else None
    edges, checked = tree.aldag().edges, check_of(tree) if tree.fitted else None
    # The worst left-out edges have a section, and no line.
    arcs = list(dict.fromkeys([*edges, *(r.edge for r in (checked.failures[:_FAILURES] if checked else ()))]))
    layout = lay_out(tree.variables, tuple(edges), _graph_pane(tree))
    ids = {name: f"n{position}" for position, name in enumerate(tree.variables)}
    network = Network(directed=True, height=f"{_graph_pane(tree).height + 20:.0f}px", cdn_resources="in_line")
    network.options = _OPTIONS
    for name, node in layout.nodes.items():
        look: dict[str, Any] = {"background": concrete("panel"), "border": concrete("muted")}
        look["highlight"] = {"background": concrete("accent"), "border": concrete("ink")}
        font = {"size": layout.font_size, "face": FONT, "color": concrete("ink")}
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
        if checked and verdict_on_edge(tree, (parent, child)).word == CHANCE:
            look |= {"color": faded(style.colour), "width": CHANCE_WIDTH}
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
        "findings": _findings(tree, outcome),
        "chain": _chain(tree, outcome),
        "notes": join(
            bool(tree.notes) and h("h2", "Notes on the data"),
            h("ul.ag-statements", (h("li", note.text) for note in tree.notes)),
        ),
        "chooser": _chooser(arcs, ids),
        "sections": _sections(tree, arcs, ids, resamples, outcome),
    }
    return str(network.generate_html())


def _graph_pane(tree: Model) -> Size:
    """Return half of the page's width, and a height that grows with the number of variables."""
    return Size(520, min(max(40 * len(tree.variables), 360), 820))


def _header(tree: Model) -> Html:
    facts = [
        *overview.facts(tree),
        counted(len(tree.variables), "variable"),
        *([tree.origin] if tree.origin else []),
    ]
    return join(
        h("h1", overview.title(tree)),
        h("p.ag-muted", " · ".join(map(str, facts))),
        h("p", summary_badge(tree)),
    )


def _findings(tree: Model, outcome: Outcome | None) -> Html:
    return join(h("h2", "Findings"), static_findings(finding_of(tree, outcome))) if outcome else Html()


def _chain(tree: Model, outcome: Outcome | None) -> Html:
    """Of the whole tree if that can be drawn, or else of the target's dependence subtree."""
    target = outcome.target if outcome else tree.variables[-1]
    event = outcome.event if outcome else None
    for whole, title in (
        (True, "Chain event graph"),
        (False, f"Chain event graph of {target} and its parents"),
    ):
        with suppress(TooLargeError):
            part = tree if whole else dependence_subtree(tree, target)
            picture = ChainPicture(
                Chain(part, empty_paths=False), event if part.variables[-1] == target else None
            )
            return join(h("h2", title), h("div.ag-chain", to_svg(picture.scene(verdicts=False), live=True)))
    return Html()


def _chooser(arcs: list[Arc], ids: dict[str, str]) -> Html:
    """The legend, and a list that does what the clicks do, for the keyboard."""
    edges = [h("option", f"{p} → {c}", value=f"e{i}") for i, (p, c) in enumerate(arcs)]
    nodes = [h("option", name, value=node) for name, node in ids.items()]
    options = [
        h("option", "Summary", value="summary"),
        h("optgroup", edges, label="Edges"),
        h("optgroup", nodes, label="Variables"),
    ]
    legend = [
        h("li", label_sample(label), h("b", style.name), f": {style.explain()}")
        for label, style in LABEL_STYLES.items()
    ]
    return join(
        h("label", "Show ", h("select", options, id="choice")),
        h("ul.ag-legend", legend),
        h("p.ag-muted", f"A pale edge {CHANCE}. ", NOT_CAUSES),
    )


def _check(tree: Model, arcs: list[Arc]) -> Html:
    """Return the worst failures, folded under the variable that each concerns."""
    failures = check_of(tree).failures if tree.fitted else []
    items = defaultdict(list)
    for verdict in failures[:_FAILURES]:
        evidence = h("button", "Evidence", type="button", data_show=f"e{arcs.index(verdict.edge)}")
        items[verdict.edge[1]].append(h("li", failure_text(verdict), " ", evidence))
    groups = (
        h(
            "details.ag-more",
            h("summary", h("b", name), f": {counted(len(lines), 'failure')}"),
            h("ul.ag-statements", lines),
        )
        for name, lines in items.items()
    )
    more = len(failures) - _FAILURES
    return join(
        bool(failures) and h("h4", "Where the data disagree"),
        h("div.aldag-check", groups),
        more > 0 and h("p.ag-muted", f"And {counted(more, 'smaller failure')}."),
    )


def _sections(
    tree: Model, arcs: list[Arc], ids: dict[str, str], resamples: Resamples | None, outcome: Outcome | None
) -> Html:
    leading = overview.leading_statements(tree)
    summary = [
        h("h4", "What the model says"),
        h(
            "p.ag-muted.ag-on-screen",
            "Click an edge for the columns behind its label, or a variable for its subtree.",
        ),
        statement_list(leading[:_STATEMENTS], recurrence(resamples))
        if leading
        else h("p", overview.nothing_leads(tree)),
        len(leading) > _STATEMENTS
        and h("p.ag-muted", f"And more for {counted(len(leading) - _STATEMENTS, 'other edge')}."),
        _check(tree, arcs),
    ]
    sections = [h("section", summary, id="summary")]
    for number, edge in enumerate(arcs):
        content = static_matrix(shown_matrix(tree, *edge), _COLUMNS, _STATEMENTS, resamples, outcome)
        sections.append(h("section.aldag-matrix", content, id=f"e{number}", hidden=True))
    for name, node in ids.items():
        names, event = family(tree, name), shown_event(tree, name)
        if suits_rules(tree, name):
            scene = RulePicture(tree, name, event=event).scene()
        else:
            scene = TreePicture(tree, names, unfold(tree, names, _LINES), staged=False, event=event).scene()
        title = tree.title(name)
        content = join(
            h("h4", f"Dependence subtree of {name}"),
            title and h("p.ag-muted", title),
            h("div.ag-scroll", to_svg(scene, live=True)),
        )
        sections.append(h("section.aldag-subtree", content, id=node, hidden=True))
    return join(sections)
