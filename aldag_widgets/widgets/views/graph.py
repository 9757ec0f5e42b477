"""The ALDAG: a cytoscape canvas between a toolbar and a legend."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets
import traitlets

from ...analysis.tables import edge_strengths
from ...common.text import condition, counted
from ...data.arcs import Arc
from ...data.levels import known_names
from ...draw.graph import NO_EDGES, label_sample
from ...draw.html import Html, h, join, pressed
from ...draw.layout import lay_out
from ...draw.theme import LABEL_STYLES, LEGEND_TITLE
from ...model.labels import LABELS, Label
from ...search.methods import reach
from ..base.controls import button, checkbox, position_of, row, select
from ..base.cytoscape import Canvas, EdgeLook
from ..base.panel import Closing, Linked, Source, View, script

_MOST_HIDDEN_EDGES = 80  # that are laid out in case a search adds them


class _Controls(View):
    """The toolbar and legend. It also owns the canvas, and restyles it whenever it redraws."""

    _css_class = "ag-chrome"
    _esm = script("panel.js", "cytoscape.js")
    _dark = traitlets.Bool(False).tag(sync=True)

    def __init__(self, source: Source, mount: Callable[[Any], None]) -> None:
        self._mount, self._is_dark = mount, False
        self.canvas: Canvas | None = None
        super().__init__(source)
        self.observe(self._theme_changed, "_dark")

    def _reset(self) -> None:
        self.labels: set[Label] = set()  # empty: all
        self.neighbours = self.strength = False
        self._laid_out = False

    def _theme_changed(self, change: Any) -> None:
        self._is_dark = change.new
        self._submit(lambda: None)

    def _watched(self) -> object:
        e = self.exploration
        return e.selected_edge, e.selected_variable, self._state.resamples, e.given, e.interventions

    def _fitting_canvas(self, edges: dict[Arc, Label]) -> Canvas:
        """One layout serves the whole search. It is made again only for an edge that nobody foresaw."""
        if self.canvas and self._laid_out and edges.keys() <= self.canvas.layout.routes.keys():
            return self.canvas
        start, search = self._state.history.start, self._state.history.begun
        arcs = {
            *edges,
            *start.aldag().edges,
            *(self.canvas.layout.routes if self.canvas and self._laid_out else ()),
        }
        if search:
            possible = {(p, child) for child in start.variables for p in reach(start, child, search.method)}
            if len(possible - arcs) <= _MOST_HIDDEN_EDGES:
                arcs |= possible
        rank = start.variables.index
        ordered = tuple(sorted(arcs, key=lambda arc: (rank(arc[1]), rank(arc[0]))))
        old, self.canvas, self._laid_out = (
            self.canvas,
            Canvas(lay_out(start.variables, ordered), self._clicked),
            True,
        )
        self._mount(self.canvas.widget)
        if old:
            old.close()
        return self.canvas

    def _draw(self) -> Html:
        exploration, tree = self.exploration, self._model
        edges = tree.aldag().edges
        canvas = self._fitting_canvas(edges)
        scenario = exploration.given | exploration.interventions
        inside = tree.aldag(scenario).edges if scenario else edges
        inside = {arc: label for arc, label in inside.items() if arc[1] not in exploration.interventions}
        edge = exploration.selected_edge
        centre = exploration.selected_variable or (edge and edge[1]) or None
        near = set(tree.variables)
        if self.neighbours and centre:
            near = {centre, *(end for arc in edges if centre in arc for end in arc)}
        shown = [
            arc
            for arc in edges
            if (not self.neighbours or not centre or centre in arc)
            and (not self.labels or inside.get(arc) in self.labels)
        ]
        canvas.show(
            self._looks(shown, inside),
            exploration.selected_variable,
            set(tree.variables) - near,
            scenario,
            self._is_dark,
        )

        remarks: list[str] = [NO_EDGES] * (not edges)
        if hidden := len(edges) - len(shown):
            remarks.append(f"{hidden:,} of {counted(len(edges), 'edge')} hidden.")
        if scenario:
            gone = (
                f"When {condition(scenario)}: {len(edges) - len(inside):,} of the edges vanish (grey dots). "
            )
            remarks.append(join(gone, button("Show all rows", "unsuppose")))
        if self._state.resamples:
            remarks.append("The paler an edge, the fewer resamples have it.")
        layout = canvas.layout
        view = {
            "width": layout.width,
            "height": layout.height,
            "nodes": sorted(canvas.ids[name] for name in near) if len(near) < len(tree.variables) else [],
            "centre": centre and canvas.ids[centre],
        }
        return join(self._toolbar(list(edges), json.dumps(view)), self._legend(inside, remarks))

    def _looks(self, shown: list[Arc], labels: dict[Arc, Label]) -> dict[Arc, EdgeLook]:
        stability, looks = self._state.resamples, {}
        strengths = edge_strengths(self._model) if self.strength and self._model.fitted else {}
        strongest = max(strengths.values(), default=0.0) or 1.0
        for arc in shown:
            width = round(0.8 + 4.2 * math.sqrt(strengths[arc] / strongest), 1) if strengths else None
            opacity = round(0.15 + 0.85 * stability.edge_frequency(*arc) ** 2, 2) if stability else None
            looks[arc] = EdgeLook(labels.get(arc), arc == self.exploration.selected_edge, width, opacity)
        return looks

    def _toolbar(self, edges: list[Arc], view: str) -> Html:
        exploration, names = self.exploration, self._model.variables
        zoom = [("−", "Zoom out", 0.8), ("+", "Zoom in", 1.25), ("Fit", "Fit the graph", 0)]
        return h(
            "div.ag-row.ag-toolbar",
            select(
                "Variable",
                names,
                position_of(names, exploration.selected_variable),
                "variable",
                prompt="Variable…",
            ),
            select(
                "Edge",
                (f"{p} → {c}" for p, c in edges),
                position_of(edges, exploration.selected_edge),
                "edge",
                prompt="Edge…",
            ),
            (
                h("button", sign, type="button", title=words, aria_label=words, data_zoom=str(factor))
                for sign, words, factor in zoom
            ),
            data_view=view,
        )

    def _legend(self, labels: dict[Arc, Label], remarks: list[str]) -> Html:
        entries = []
        for label in LABELS:
            style, count = LABEL_STYLES[label], list(labels.values()).count(label)
            words = join(
                label_sample(label),
                h("span", h("b", style.name), f": {style.meaning}"),
                h("span.ag-count", count),
            )
            entries.append(
                button(
                    words,
                    "label",
                    label,
                    aria_pressed=pressed(label in self.labels),
                    title="Show only these edges",
                    cls=None if count else "ag-muted",
                )
            )
        return h(
            "div.ag-below",
            (h("p.ag-hint", remark) for remark in remarks),
            h("div.ag-legend", h("span.ag-muted", LEGEND_TITLE), entries),
            row(
                checkbox(
                    "Neighbours only",
                    self.neighbours,
                    "neighbours",
                    title="Show only the edges of the selected variable",
                ),
                self._model.fitted
                and checkbox(
                    "Width shows strength", self.strength, "strength", title="Conditional mutual information"
                ),
            ),
        )

    def configure(
        self, labels: Iterable[str] | None, neighbours: bool | None, strength: bool | None
    ) -> dict[str, Any]:
        if labels is not None:
            chosen = known_names(labels, LABELS, "label")
            self.labels = {label for label in LABELS if label in chosen}
        self.neighbours = self.neighbours if neighbours is None else neighbours
        self.strength = self.strength if strength is None else strength
        self._redraw()
        shown = [label for label in LABELS if label in self.labels]
        return {"labels": shown, "neighbours": self.neighbours, "strength": self.strength}

    def _clicked(self, subject: str | Arc) -> None:
        exploration = self.exploration
        self._submit(
            lambda: (
                exploration.select_variable(subject)
                if isinstance(subject, str)
                else exploration.select_edge(*subject)
            )
        )

    def _on_variable(self, number: int) -> None:
        self.exploration.select_variable(self._model.variables[number] if number >= 0 else None)

    def _on_edge(self, number: int) -> None:
        edges = list(self._model.aldag().edges)
        if 0 <= number < len(edges):
            self.exploration.select_edge(*edges[number])
        else:
            self.exploration.clear_selection()

    def _on_unsuppose(self) -> None:
        self.exploration.suppose()

    def _on_label(self, label: Label) -> None:
        self.labels ^= {label}

    def _on_neighbours(self, only: bool) -> None:
        self.neighbours = only

    def _on_strength(self, shown: bool) -> None:
        self.strength = shown


class ALDAGView(Linked, Closing, ipywidgets.Box):
    """The graph. A click on an edge or a variable selects it in the exploration."""

    def __init__(self, source: Source, **kwargs: Any) -> None:
        self._controls = _Controls(source, self._mount)
        self.exploration = self._controls.exploration
        canvas = [self._controls.canvas.widget] if self._controls.canvas else []
        super().__init__([self._controls, *canvas], _dom_classes=("aldag", "aldag-graph"), **kwargs)

    def _mount(self, widget: Any) -> None:
        if hasattr(self, "_controls"):
            self.children = self._controls, widget

    def configure(
        self,
        *,
        labels: Iterable[str] | None = None,
        neighbours: bool | None = None,
        strength: bool | None = None,
    ) -> dict[str, Any]:
        """Set what the legend and its boxes set; what is left out stays.

        Parameters
        ----------
        labels : list of str, optional
            Show only edges with these labels. An empty list shows all.
        neighbours : bool, optional
            Show only the edges of the selected variable.
        strength : bool, optional
            Let an edge's width show its conditional mutual information.

        Returns
        -------
        dict
            All the settings.
        """
        return self._controls.configure(labels, neighbours, strength)

    def close(self) -> None:
        if hasattr(self, "_controls"):
            self._controls.close()
            if self._controls.canvas:
                self._controls.canvas.close()
        super().close()
