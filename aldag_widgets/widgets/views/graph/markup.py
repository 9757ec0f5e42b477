"""The HTML around the graph: a list of its variables and edges and a menu above, and a legend below."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from ....common.text import condition, counted
from ....data.arcs import Arc
from ....draw.graph import NO_EDGES, label_sample, line_sample
from ....draw.html import Html, aria_state, h, join
from ....draw.theme import LABEL_STYLES, LEFT_OUT_STYLE
from ....exploration.selection import Selection
from ....exploration.state import State
from ....model.labels import Label
from ....model.verdicts import CHANCE
from ...base.controls import button, checkbox, position_of, select
from .scope import FEW_VARIABLES, MOST_LEFT_OUT, Scope
from .settings import Settings

_FIND = "Find a variable or edge"
# Each has a sign, a description and a factor. cytoscape.js takes the factor 0 to mean "fit".
_ZOOMS = (("−", "Zoom out", 0.8), ("+", "Zoom in", 1.25), ("Fit", "Fit the graph", 0))


def finder(subjects: Sequence[str | Arc], selection: Selection) -> Html:
    """Return the list of variables and edges that does what a click on the graph does."""
    latest = selection.variable if selection.latest == "variable" else selection.edge
    words = (subject if isinstance(subject, str) else " → ".join(subject) for subject in subjects)
    return select(_FIND, words, position_of(subjects, latest), "find", prompt=_FIND)


def view_menu(settings: Settings, has_data: bool, n_left_out: int) -> Html:
    """Return the menu with the zoom buttons, and a checkbox for each setting that applies."""
    zooms = (
        h("button", sign, type="button", title=words, aria_label=words, data_zoom=str(factor))
        for sign, words, factor in _ZOOMS
    )
    hint = "Show only the edges of the selected variable"
    boxes = [checkbox("Neighbours only", settings.neighbours, "neighbours", title=hint)]
    if has_data:
        hint = "Conditional mutual information"
        boxes.append(checkbox("Width shows strength", settings.strength, "strength", title=hint))
    if n_left_out:
        label = join(line_sample(LEFT_OUT_STYLE), f" Left out ({n_left_out:,})")
        hint = "Show the dependences that the data have and the model lacks"
        boxes.append(checkbox(label, settings.left_out, "left_out", title=hint))
    popup = h("div.ag-popup", h("div.ag-row", zooms), boxes)
    return h("details.ag-menu", h("summary.ag-button", "View"), popup)


def legend(labels: Iterable[Label], settings: Settings, has_chance: bool, has_left_out: bool) -> Html:
    """Return the labels that occur, by their names in the paper. Their meanings are in tooltips."""
    counts = Counter(labels)
    entries = [
        _legend_button(label, counts[label], is_chosen=label in settings.labels)
        for label in LABEL_STYLES
        if counts[label] or label in settings.labels
    ]
    if has_chance:
        hint = "The rows do not support a pale edge."
        entries.append(h("span.ag-pale", label_sample("total"), CHANCE, title=hint))
    if has_left_out:
        entries.append(
            h("span", line_sample(LEFT_OUT_STYLE), LEFT_OUT_STYLE.name, title=LEFT_OUT_STYLE.meaning)
        )
    return h("div.ag-legend", entries)


def _legend_button(label: Label, n_edges: int, is_chosen: bool) -> Html:
    style = LABEL_STYLES[label]
    hint = f"{style.explain()} Click to show only these ({counted(n_edges, 'edge')})."
    return button(
        join(label_sample(label), style.name), "label", label, aria_pressed=aria_state(is_chosen), title=hint
    )


def remarks(
    state: State, scope: Scope, settings: Settings, *, n_variables: int, n_hidden: int, n_vanished: int
) -> Html:
    """Return the remarks under the graph, which say what is hidden or drawn pale.

    The graph shows `n_variables` variables. Of the model's edges, `n_hidden` are not shown, and `n_vanished`
    vanish in the what-if scenario.
    """
    parts: list[str] = []
    if not state.tree.aldag().edges:
        parts.append(NO_EDGES)
    if scenario := state.scenario.fixed:
        parts.append(f"When {condition(scenario)}, {n_vanished:,} of the edges vanish (grey dots).")
        parts.append(button("Show all rows", "unsuppose", cls="ag-link"))
    parts += _what_is_hidden(state, scope, n_variables, n_hidden)
    if scope.can_show_drivers_only:
        parts.append(button("Only the drivers", "only_drivers", cls="ag-link"))
    elif scope.can_show_fewer:
        parts.append(button("Show fewer variables", "widen", FEW_VARIABLES, cls="ag-link"))
    check = scope.check() if settings.left_out else None
    if check and len(check.missed) > MOST_LEFT_OUT:
        parts.append(f"The {MOST_LEFT_OUT} largest of {len(check.missed):,} left-out edges are shown.")
    if state.resamples:
        parts.append("The paler a supported edge, the fewer resamples have it.")
    return h("p.ag-muted.ag-small", (join(part, " ") for part in parts))


def _what_is_hidden(state: State, scope: Scope, n_variables: int, n_hidden: int) -> list[str]:
    """Return words on the variables or edges that are not shown, and the links that show more."""
    total = len(state.tree.variables)
    if scope.drivers_only:
        show_all = button(f"all {total} variables", "widen", total, cls="ag-link")
        return [f"{state.outcome.target} and its drivers ·", show_all]
    if n_variables < total:
        hint = f"{counted(n_hidden, 'edge')} hidden"
        parts: list[str] = [h("span", f"{n_variables} of {total} variables.", title=hint)]
        if 2 * n_variables < total:
            parts.append(button("Show more", "widen", 2 * n_variables, cls="ag-link"))
        parts.append(button("Show all", "widen", total, cls="ag-link"))
        return parts
    if n_hidden:
        return [f"{n_hidden:,} of {counted(len(state.tree.aldag().edges), 'edge')} hidden."]
    return []
