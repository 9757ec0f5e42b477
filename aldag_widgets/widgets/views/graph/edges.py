"""Which edges the canvas holds, and how each of them looks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from ....analysis.tables import edge_strengths
from ....data.arcs import Arc
from ....exploration.state import State
from ....model.labels import Label
from ...base.cytoscape import EdgeLook
from .scope import Scope

_MOST_SPARE_EDGES = 80  # This many are laid out in case a search adds them. It is tuned.

# The widths, in pixels, and the opacities are tuned by eye.
_LEAST_WIDTH = 0.8
_WIDTH_RANGE = 4.2
_LEAST_OPACITY = 0.45
_OPACITY_RANGE = 0.55


def edges_to_lay_out(state: State, variables: set[str], needed: Iterable[Arc]) -> tuple[Arc, ...]:
    """Return the edges among the variables that the layout must have room for.

    These are the `needed` ones and those of the search's start. The edges that a later step could add are
    included if they are few, so that stepping need not move the nodes. The result is sorted by child, and
    then by parent.
    """
    start = state.history.start
    edges = {*needed, *start.aldag().edges}
    reachable = _reachable_edges(state, variables)
    if len(reachable - edges) <= _MOST_SPARE_EDGES:
        edges |= reachable
    position = start.variables.index
    inside = filter(variables.issuperset, edges)
    return tuple(sorted(inside, key=lambda edge: (position(edge[1]), position(edge[0]))))


def _reachable_edges(state: State, variables: set[str]) -> set[Arc]:
    """Return the edges among the variables that the search could add, if they are worth laying out."""
    search = None if state.explains else state.history.begun
    if not search or search.method.chooses_parents:  # Such a method could add any edge, and adds few.
        return set()
    return {
        (parent, child)
        for child in variables
        for parent in search.method.reach(state.history.start, child)
        if parent in variables
    }


def labels_in_scenario(state: State) -> dict[Arc, Label]:
    """Return the label of each edge that remains in the what-if scenario.

    An intervention cuts the edges into its variable.
    """
    scenario = state.scenario
    graph = state.tree.aldag(scenario.fixed) if scenario.fixed else state.tree.aldag()
    return {edge: label for edge, label in graph.edges.items() if edge[1] not in scenario.do}


def edge_looks(
    state: State, scope: Scope, edges: Iterable[Arc], labels: Mapping[Arc, Label], show_strength: bool
) -> dict[Arc, EdgeLook]:
    """Return the look of each edge. Its width can show its strength, and its opacity its stability."""
    tree = state.tree
    strengths = edge_strengths(tree) if show_strength and tree.fitted else {}
    strongest = max(strengths.values(), default=0.0) or 1.0
    check = scope.check()
    could_be_chance = {verdict.edge for verdict in check.chance} if check else set()
    looks = {}
    for edge in edges:
        label = labels.get(edge)
        if scope.is_aside(edge):
            looks[edge] = EdgeLook(label, doubt="aside")
        elif edge in could_be_chance:  # Neither a strength nor a frequency may make it look firm.
            looks[edge] = EdgeLook(label, doubt="chance")
        else:
            width = _width(strengths[edge] / strongest) if strengths else None
            opacity = _opacity(state.resamples.edge_frequency(*edge)) if state.resamples else None
            looks[edge] = EdgeLook(label, width, opacity)
    return looks


def _width(relative_strength: float) -> float:
    return round(_LEAST_WIDTH + _WIDTH_RANGE * math.sqrt(relative_strength), 1)


def _opacity(frequency: float) -> float:
    return round(_LEAST_OPACITY + _OPACITY_RANGE * frequency**2, 2)
