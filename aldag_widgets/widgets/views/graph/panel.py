"""The panel that keeps the graph's canvas in step with the exploration, and answers its clicks."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from typing import Any

import traitlets

from ....data.arcs import Arc
from ....data.levels import known_names
from ....draw.html import Html, h, join
from ....draw.layout.layered import lay_out
from ....draw.scene import Size
from ....model.labels import LABELS, Label
from ...base.cytoscape import Canvas, EdgeLook
from ...base.panel import PANEL_SCRIPTS, Source, View, static_text
from ...base.worker import publish
from . import markup
from .edges import edge_looks, edges_to_lay_out, labels_in_scenario
from .scope import Scope
from .settings import Settings

_FIRST_PANE = Size(320, 420)  # Assumed until the browser reports the real size.
_SMALL_GRAPH = 6  # A graph of at most this many variables leaves more of the width to the other panes.


class GraphPanel(View):
    """The toolbar and legend of a graph. It also owns the canvas, and restyles it whenever it redraws.

    `mount` is called with the widget of each new canvas, to put it on the page.
    """

    _css_class = "ag-chrome"
    _esm = static_text(*PANEL_SCRIPTS, "cytoscape.js")
    _dark = traitlets.Bool(False).tag(sync=True)
    _geometry = traitlets.Unicode().tag(sync=True)  # Set once the canvas has been laid out for its real size.

    def __init__(self, source: Source, mount: Callable[[Any], None], in_explorer: bool) -> None:
        self.canvas: Canvas | None = None
        self._mount = mount
        self._in_explorer = in_explorer
        self._is_dark = False  # The first picture is drawn before the trait `_dark` can be read.
        self._pane = _FIRST_PANE
        super().__init__(source)
        self.observe(self._theme_changed, "_dark")

    def _reset(self) -> None:
        self._settings = Settings()  # The choices in the legend and the menu.
        self._scope = Scope(self._state, self._in_explorer)  # It decides which variables are shown.
        self._canvas_is_stale = True  # If so, the next drawing makes a new canvas.

    def _theme_changed(self, change: Any) -> None:
        self._is_dark = change.new
        self._submit(lambda: None)  # Every job ends with a redraw.

    def _watched(self) -> object:
        state = self._state
        selection = state.selection
        selected = selection.edge, selection.variable, selection.flash, selection.latest
        scenario = self.exploration.given, self.exploration.interventions
        return selected, scenario, state.resamples, state.target, state.chosen

    def _draw(self) -> Html:
        """Restyle the canvas, and return the toolbar above it and the legend below."""
        state = self._state
        variables = self._scope.update()
        edges = [edge for edge in self._model.aldag().edges if variables.issuperset(edge)]
        left_out = self._scope.left_out_edges(self._settings.left_out)
        canvas = self._canvas_for(variables, {*edges, *filter(variables.issuperset, left_out)})

        labels = labels_in_scenario(state)
        visible = self._visible_variables(variables)
        shown = [edge for edge in edges if self._passes_filters(edge, labels)]
        looks = edge_looks(state, self._scope, shown, labels, show_strength=self._settings.strength)
        for edge in filter(visible.issuperset, left_out):
            looks[edge] = EdgeLook(None, doubt="gap")
        classes = canvas.show(
            looks,
            hidden=variables - visible,
            fixed=state.scenario.fixed,
            target=state.target,
            dark=self._is_dark,
        )

        check = self._scope.check()
        toolbar = h(
            "div.ag-toolbar",
            markup.finder(self._subjects(left_out), state.selection),
            markup.view_menu(
                self._settings, self._model.fitted, n_left_out=len(check.missed) if check else 0
            ),
            data_view=self._instructions(canvas, classes, visible),
        )
        legend = markup.legend(
            self._coloured_labels(labels, variables),
            self._settings,
            has_chance=bool(check and check.chance),
            has_left_out=bool(left_out),
        )
        n_edges = len(self._model.aldag().edges)
        remarks = markup.remarks(
            state,
            self._scope,
            self._settings,
            n_variables=len(variables),
            n_hidden=n_edges - len(shown),
            n_vanished=n_edges - len(labels),
        )
        return join(toolbar, h("div.ag-below", legend, remarks))

    def _canvas_for(self, variables: set[str], edges: set[Arc]) -> Canvas:
        """Return a canvas of just these variables that has all these edges.

        One layout serves a whole search. It is made again only for an edge that nobody foresaw.
        """
        old = self.canvas
        if old and not self._canvas_is_stale and old.layout.nodes.keys() == variables:
            if edges <= old.layout.routes.keys():
                return old
            edges = edges.union(old.layout.routes)
        start = self._state.history.start
        nodes = tuple(sorted(variables, key=start.variables.index))
        layout = lay_out(nodes, edges_to_lay_out(self._state, variables, edges), self._pane)
        self.canvas = Canvas(layout, self._clicked, start.title)
        self._canvas_is_stale = False
        self._mount(self.canvas.widget)
        if old:
            old.close()
        return self.canvas

    def _centre(self) -> str | None:
        """Return the variable whose neighbours alone are shown, if there is one."""
        return self._state.selection.subject if self._settings.neighbours else None

    def _visible_variables(self, variables: set[str]) -> set[str]:
        """Return those of the variables that "Neighbours only" does not hide."""
        centre = self._centre()
        if not centre:
            return variables
        neighbours = {end for edge in self._model.aldag().edges if centre in edge for end in edge}
        return variables & {centre, *neighbours}

    def _passes_filters(self, edge: Arc, labels: Mapping[Arc, Label]) -> bool:
        """Return whether an edge is hidden neither by "Neighbours only" nor by a choice in the legend."""
        centre = self._centre()
        if centre and centre not in edge:
            return False
        return not self._settings.labels or labels.get(edge) in self._settings.labels

    def _coloured_labels(self, labels: Mapping[Arc, Label], variables: set[str]) -> list[Label]:
        """Return the label of each edge among the variables that is not drawn grey."""
        return [
            label
            for edge, label in labels.items()
            if variables.issuperset(edge) and not self._scope.is_aside(edge)
        ]

    def _instructions(self, canvas: Canvas, classes: dict[str, str], visible: set[str]) -> str:
        """Return what cytoscape.js is to fit, mark and centre, as JSON."""
        selection = self._state.selection
        some_are_hidden = len(visible) < len(canvas.layout.nodes)
        marked = [subject for subject in (selection.edge, selection.variable) if subject in canvas.ids]
        instructions = {
            "width": canvas.layout.width,
            "height": canvas.layout.height,
            "nodes": sorted(canvas.ids[name] for name in visible) if some_are_hidden else [],
            "classes": classes,
            "canvas": id(canvas),
            "marked": [canvas.ids[subject] for subject in marked],
            "large": len(self._model.variables) > _SMALL_GRAPH,
            "flash": selection.flash,
            "centre": canvas.ids[selection.subject] if selection.subject else None,
        }
        return json.dumps(instructions)

    def _subjects(self, left_out: list[Arc]) -> list[str | Arc]:
        """Return all that a click can select: each variable, followed by the edges into it."""
        edges = [*self._model.aldag().edges, *left_out]
        subjects: list[str | Arc] = []
        for name in self._model.variables:
            subjects.append(name)
            subjects.extend(edge for edge in edges if edge[1] == name)
        return subjects

    def configure(
        self,
        labels: Iterable[str] | None,
        neighbours: bool | None,
        strength: bool | None,
        left_out: bool | None,
    ) -> dict[str, Any]:
        """Change the settings that are not None, and return them all."""
        settings = self._settings
        if labels is not None:
            chosen = known_names(labels, LABELS, "label")
            settings.labels = {label for label in LABELS if label in chosen}
        if neighbours is not None:
            settings.neighbours = neighbours
        if strength is not None:
            settings.strength = strength
        if left_out is not None:
            settings.left_out = left_out
        self._redraw()
        in_order = [label for label in LABELS if label in self._settings.labels]
        return asdict(self._settings) | {"labels": in_order}

    def _clicked(self, subject: str | Arc) -> None:
        self._submit(lambda: self._select(subject))

    def _select(self, subject: str | Arc) -> None:
        if isinstance(subject, str):
            self.exploration.select_variable(subject)
        else:
            self.exploration.select_edge(*subject)

    def _on_find(self, number: int) -> None:
        """Select the variable or edge at position `number` of the list. -1 clears the selection."""
        subjects = self._subjects(self._scope.left_out_edges(self._settings.left_out))
        if 0 <= number < len(subjects):
            self._select(subjects[number])
        else:
            self.exploration.clear_selection()

    def _on_size(self, width: int, height: int) -> None:
        """Lay the graph out for the canvas. Its elements stay, and only move."""
        self._pane = Size(width, height)
        if canvas := self.canvas:
            canvas.layout = lay_out(tuple(canvas.layout.nodes), tuple(canvas.layout.routes), self._pane)
            publish(self, "_geometry", canvas.geometry(self._pane))

    def _on_widen(self, size: int) -> None:
        """Show about `size` variables, which may be more or fewer than now."""
        self._scope.size = size
        self._scope.drivers_only = False

    def _on_only_drivers(self) -> None:
        self._scope.drivers_only = True

    def _on_unsuppose(self) -> None:
        """Clear the what-if scenario."""
        self.exploration.suppose()

    def _on_label(self, label: Label) -> None:
        """Add a label to those whose edges are shown, or take it out. With none chosen, all are shown."""
        self._settings.labels ^= {label}

    def _on_neighbours(self, only: bool) -> None:
        self._settings.neighbours = only

    def _on_left_out(self, shown: bool) -> None:
        self._settings.left_out = shown

    def _on_strength(self, shown: bool) -> None:
        self._settings.strength = shown
