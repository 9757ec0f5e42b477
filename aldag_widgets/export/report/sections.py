"""The sections beside the report's graph, of which one shows at a time, and the list that chooses it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ...analysis.bootstrap import Resamples
from ...analysis.check.tree_check import Verdict, check_of
from ...analysis.outcome import Outcome
from ...common.text import counted
from ...data.arcs import Arc
from ...draw import overview
from ...draw.graph import label_sample
from ...draw.html import Html, h, join
from ...draw.matrix.sentences import recurrence
from ...draw.matrix.static import static_matrix
from ...draw.rule_tree import RulePicture, suits_rules
from ...draw.scene import to_svg
from ...draw.stages import shown_event
from ...draw.theme import LABEL_STYLES
from ...draw.tree import TreePicture, family
from ...draw.unfolding import unfold
from ...draw.verdicts import NOT_CAUSES, failure_markup, statement_list
from ...model.matrix import shown_matrix
from ...model.record import Model
from ...model.verdicts import CHANCE
from .graph import edge_ids, variable_ids

# A section shows this many items, and counts the rest. All tuned.
_MOST_FAILURES = 40
_MOST_COLUMNS = 40
_MOST_STATEMENTS = 20
_MOST_SUBTREE_LINES = 80

_HOW_TO_CLICK = "Click an edge for the columns behind its label, or a variable for its subtree."


def _failures(tree: Model) -> Sequence[Verdict]:
    return check_of(tree).failures if tree.fitted else []


def _edge_sections(tree: Model) -> dict[Arc, str]:
    """Return the id of each edge that has a section.

    Besides the ALDAG's edges, the worst of the left-out edges get a section, though the graph has no line for
    them.
    """
    failing = [verdict.edge for verdict in _failures(tree)[:_MOST_FAILURES]]
    return edge_ids(list(dict.fromkeys([*tree.aldag().edges, *failing])))


def chooser(tree: Model) -> Html:
    """Return the legend, and a list that does for the keyboard what clicks in the graph do."""
    edges = [h("option", " → ".join(edge), value=edge_id) for edge, edge_id in _edge_sections(tree).items()]
    variables = [h("option", name, value=node_id) for name, node_id in variable_ids(tree).items()]
    options = [
        h("option", "Summary", value="summary"),
        h("optgroup", edges, label="Edges"),
        h("optgroup", variables, label="Variables"),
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


def sections(tree: Model, resamples: Resamples | None, outcome: Outcome | None) -> Html:
    """Return the summary, and a hidden section for each edge and for each variable."""
    parts = [h("section", _what_it_says(tree, resamples), _where_data_disagree(tree), id="summary")]
    for edge, edge_id in _edge_sections(tree).items():
        matrix = static_matrix(
            shown_matrix(tree, *edge),
            most_columns=_MOST_COLUMNS,
            most_statements=_MOST_STATEMENTS,
            resamples=resamples,
            outcome=outcome,
        )
        parts.append(h("section.aldag-matrix", matrix, id=edge_id, hidden=True))
    for name, node_id in variable_ids(tree).items():
        parts.append(h("section.aldag-subtree", _subtree(tree, name), id=node_id, hidden=True))
    return join(parts)


def _what_it_says(tree: Model, resamples: Resamples | None) -> Html:
    """Return the leading statement of each of the first edges."""
    parts = [h("h4", "What the model says"), h("p.ag-muted.ag-on-screen", _HOW_TO_CLICK)]
    leading = overview.leading_statements(tree)
    if leading:
        parts.append(statement_list(leading[:_MOST_STATEMENTS], recurrence(resamples)))
    else:
        parts.append(h("p", overview.nothing_leads(tree)))
    more = len(leading) - _MOST_STATEMENTS
    if more > 0:
        parts.append(h("p.ag-muted", f"And more for {counted(more, 'other edge')}."))
    return join(parts)


def _where_data_disagree(tree: Model) -> Html:
    """Return the worst failures, folded under the variable that each concerns."""
    failures = _failures(tree)
    section_of = _edge_sections(tree)
    items_by_child = defaultdict(list)
    for verdict in failures[:_MOST_FAILURES]:
        _, child = verdict.edge
        button = h("button", "Evidence", type="button", data_show=section_of[verdict.edge])
        items_by_child[child].append(h("li", failure_markup(verdict), " ", button))
    folds = []
    for child, items in items_by_child.items():
        summary = h("summary", h("b", child), f": {counted(len(items), 'failure')}")
        folds.append(h("details.ag-more", summary, h("ul.ag-statements", items)))
    more = len(failures) - _MOST_FAILURES
    return join(
        h("h4", "Where the data disagree") if failures else None,
        h("div.aldag-check", folds),
        h("p.ag-muted", f"And {counted(more, 'smaller failure')}.") if more > 0 else None,
    )


def _subtree(tree: Model, variable: str) -> Html:
    """Return a variable's dependence subtree, drawn by its rules where those are shorter."""
    event = shown_event(tree, variable)
    if suits_rules(tree, variable):
        scene = RulePicture(tree, variable, event=event).scene()
    else:
        names = family(tree, variable)
        root = unfold(tree, names, _MOST_SUBTREE_LINES)
        scene = TreePicture(tree, names, root, staged=False, event=event).scene()
    title = tree.title(variable)
    return join(
        h("h4", f"Dependence subtree of {variable}"),
        h("p.ag-muted", title) if title else None,
        h("div.ag-scroll", to_svg(scene, live=True)),
    )
