"""The ALDAG: a cytoscape canvas between a toolbar and a legend."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets
import traitlets

from ...analysis.check.audit import audit
from ...analysis.neighbourhood import neighbourhood
from ...analysis.tables import edge_strengths
from ...common.text import condition, counted
from ...data.arcs import Arc
from ...data.levels import known_names
from ...draw.graph import NO_EDGES, label_sample, line_sample
from ...draw.html import Html, h, join, pressed
from ...draw.layout.layered import lay_out
from ...draw.theme import LABEL_STYLES, LEFT_OUT_STYLE, LEGEND_TITLE
from ...model.labels import LABELS, Label
from ...search.methods import reach
from ..base.controls import button, checkbox, position_of, select
from ..base.cytoscape import Canvas, EdgeLook
from ..base.panel import Closing, Linked, Source, View, script

_MOST_GAPS = 15
_READABLE, _FEW = 15, 10  # variables: a larger graph opens on a few of them
_READABLE_EDGES = 40
_MOST_HIDDEN_EDGES = 80  # that are laid out in case a search adds them


class _Controls(View):
    """The toolbar and legend. It also owns the canvas, and restyles it whenever it redraws."""

    _css_class = "ag-chrome"
    _esm = script("panel.js", "cytoscape.js")
    _dark = traitlets.Bool(False).tag(sync=True)

    def __init__(self, source: Source, mount: Callable[[Any], None], narrow: bool) -> None:
        self._mount, self._is_dark, self._narrow = mount, False, narrow
        self.canvas: Canvas | None = None
        super().__init__(source)
        self.observe(self._theme_changed, "_dark")

    def _reset(self) -> None:
        self.labels: set[Label] = set()  # empty: all
        self.neighbours = self.strength = self.left_out = False
        self._laid_out = False
        self._size: int | None = None  # how many variables to show, once that is settled
        self._scope: tuple[object, set[str]] = None, set()

    def _in_scope(self) -> set[str]:
        """It stays as it is while the user steps, and moves only to reach what is selected."""
        tree, state = self._model, self._state
        wanted = {*(state.selection.edge or ()), *filter(None, [state.selection.variable])}
        if self._size is None and self._crowded():
            self._size = _FEW
        key = self._size, state.target
        if self._size is None or self._size >= len(tree.variables):
            return set(tree.variables)
        if key != self._scope[0] or not wanted <= self._scope[1]:
            names = neighbourhood(tree, state.target, self._size)
            if not wanted <= names:
                names = wanted | neighbourhood(tree, max(wanted, key=tree.variables.index), self._size)
            self._scope = key, names
        return self._scope[1]

    def _crowded(self) -> bool:
        """Whether the whole graph would be too small to read."""
        tree = self._model
        return self._narrow and (len(tree.variables) > _READABLE or len(tree.aldag().edges) > _READABLE_EDGES)

    def _theme_changed(self, change: Any) -> None:
        self._is_dark = change.new
        self._submit(lambda: None)

    def _watched(self) -> object:
        e = self.exploration
        return (
            e.selected_edge,
            e.selected_variable,
            self._state.resamples,
            e.given,
            e.interventions,
            self._state.target,
        )

    def _fitting_canvas(self, edges: set[Arc], names: set[str]) -> Canvas:
        """One layout serves the whole search. It is made again only for an edge that nobody foresaw."""
        self._laid_out &= self.canvas is not None and self.canvas.layout.nodes.keys() == names
        if self.canvas and self._laid_out and edges <= self.canvas.layout.routes.keys():
            return self.canvas
        start, search = self._state.history.start, self._state.history.begun
        arcs = {
            *edges,
            *start.aldag().edges,
            *(self.canvas.layout.routes if self.canvas and self._laid_out else ()),
        }
        if search and search.method != "grow":  # which could add any edge, and adds few
            possible = {
                (p, child) for child in names for p in reach(start, child, search.method) if p in names
            }
            if len(possible - arcs) <= _MOST_HIDDEN_EDGES:
                arcs |= possible
        arcs = set(filter(names.issuperset, arcs))
        rank = start.variables.index
        ordered = tuple(sorted(arcs, key=lambda arc: (rank(arc[1]), rank(arc[0]))))
        old, self.canvas, self._laid_out = (
            self.canvas,
            Canvas(lay_out(tuple(sorted(names, key=rank)), ordered), self._clicked, start.title),
            True,
        )
        self._mount(self.canvas.widget)
        if old:
            old.close()
        return self.canvas

    def _draw(self) -> Html:
        exploration, tree = self.exploration, self._model
        edges = tree.aldag().edges
        missed = [ruling.edge for ruling in audit(tree).missed] if tree.fitted else []
        scope = self._in_scope()
        gaps = list(filter(scope.issuperset, missed[:_MOST_GAPS])) if self.left_out else []
        canvas = self._fitting_canvas({*filter(scope.issuperset, edges), *gaps}, scope)
        scenario = self._state.scenario.fixed
        inside = tree.aldag(scenario).edges if scenario else edges
        inside = {arc: label for arc, label in inside.items() if arc[1] not in exploration.interventions}
        edge = exploration.selected_edge
        centre = exploration.selected_variable or (edge and edge[1]) or None
        near = scope
        if self.neighbours and centre:
            near = scope & {centre, *(end for arc in edges if centre in arc for end in arc)}
        shown = [
            arc
            for arc in edges
            if scope.issuperset(arc)
            and (not self.neighbours or not centre or centre in arc)
            and (not self.labels or inside.get(arc) in self.labels)
        ]
        classes = canvas.show(
            self._looks(shown, inside)
            | {arc: EdgeLook(None, doubt="gap") for arc in gaps if near.issuperset(arc)},
            scope - near,
            scenario,
            self._state.target,
            self._is_dark,
        )

        remarks: list[str] = [NO_EDGES] * (not edges)
        hidden, total = len(edges) - len(shown), len(tree.variables)
        if len(scope) < total:
            about = f"{len(scope)} of {total} variables; {counted(hidden, 'edge')} hidden. "
            remarks.append(
                join(about, button("Show more", "widen", 2 * len(scope)), " ", button("All", "widen", total))
            )
        elif hidden:
            remarks.append(f"{hidden:,} of {counted(len(edges), 'edge')} hidden.")
        if (self._size or 0) > _FEW and self._crowded():
            remarks.append(button("Show fewer variables", "widen", _FEW))
        if scenario:
            gone = (
                f"When {condition(scenario)}: {len(edges) - len(inside):,} of the edges vanish (grey dots). "
            )
            remarks.append(join(gone, button("Show all rows", "unsuppose")))
        if len(missed) > len(gaps) > 0:
            remarks.append(f"The {len(gaps)} largest of {len(missed):,} left-out edges are shown.")
        if tree.fitted and audit(tree).chance:
            remarks.append("Thin, pale edges could be chance.")
        if self._state.resamples:
            remarks.append("The paler a supported edge, the fewer resamples have it.")
        layout = canvas.layout
        view = {
            "width": layout.width,
            "height": layout.height,
            "nodes": sorted(canvas.ids[name] for name in near) if len(near) < len(scope) else [],
            "classes": classes,
            "canvas": id(canvas),
            "marked": [canvas.ids[x] for x in (edge, exploration.selected_variable) if x in canvas.ids],
            "centre": centre and canvas.ids[centre],
        }
        return join(self._toolbar(json.dumps(view), len(missed)), self._legend(inside, remarks))

    def _looks(self, shown: list[Arc], labels: dict[Arc, Label]) -> dict[Arc, EdgeLook]:
        stability, looks = self._state.resamples, {}
        strengths = edge_strengths(self._model) if self.strength and self._model.fitted else {}
        strongest = max(strengths.values(), default=0.0) or 1.0
        chance = {ruling.edge for ruling in audit(self._model).chance} if self._model.fitted else set()
        for arc in shown:
            if arc in chance:  # neither a strength nor a frequency may make it look firm
                looks[arc] = EdgeLook(labels.get(arc), doubt="chance")
                continue
            width = round(0.8 + 4.2 * math.sqrt(strengths[arc] / strongest), 1) if strengths else None
            opacity = round(0.45 + 0.55 * stability.edge_frequency(*arc) ** 2, 2) if stability else None
            looks[arc] = EdgeLook(labels.get(arc), width, opacity)
        return looks

    def _edges(self) -> list[Arc]:
        """All that a click can select."""
        gaps = audit(self._model).missed[:_MOST_GAPS] if self.left_out and self._model.fitted else []
        return [*self._model.aldag().edges, *(ruling.edge for ruling in gaps)]

    def _toolbar(self, view: str, missed: int) -> Html:
        exploration, names, edges = self.exploration, self._model.variables, self._edges()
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
            self._options(missed),
            data_view=view,
        )

    def _legend(self, labels: dict[Arc, Label], remarks: list[str]) -> Html:
        """Of the labels that occur. Their names in the paper are one hover away."""
        entries = [
            button(
                join(label_sample(label), style.brief),
                "label",
                label,
                aria_pressed=pressed(label in self.labels),
                title=f"{style.name}: {counted(count, 'edge')}. {LEGEND_TITLE} "
                f"{style.meaning.capitalize()}. Click for these alone.",
                aria_label=f"{style.name}: {style.meaning}",
            )
            for label, style in LABEL_STYLES.items()
            if (count := list(labels.values()).count(label)) or label in self.labels
        ]
        return h(
            "div.ag-below",
            h("p.ag-muted.ag-small", (join(remark, " ") for remark in remarks)),
            bool(entries) and h("div.ag-legend", h("span.ag-muted", "Matters"), entries),
        )

    def _options(self, missed: int) -> Html:
        return h(
            "details.ag-menu",
            h("summary", "View"),
            h(
                "div.ag-popup",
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
                bool(missed)
                and checkbox(
                    join(line_sample(LEFT_OUT_STYLE), f" Left out ({missed:,})"),
                    self.left_out,
                    "left_out",
                    title="Show the dependences that the data have and the model lacks",
                ),
            ),
        )

    def configure(
        self,
        labels: Iterable[str] | None,
        neighbours: bool | None,
        strength: bool | None,
        left_out: bool | None,
    ) -> dict[str, Any]:
        if labels is not None:
            chosen = known_names(labels, LABELS, "label")
            self.labels = {label for label in LABELS if label in chosen}
        self.neighbours = self.neighbours if neighbours is None else neighbours
        self.strength = self.strength if strength is None else strength
        self.left_out = self.left_out if left_out is None else left_out
        self._redraw()
        shown = [label for label in LABELS if label in self.labels]
        return {
            "labels": shown,
            "neighbours": self.neighbours,
            "strength": self.strength,
            "left_out": self.left_out,
        }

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
        edges = self._edges()
        if 0 <= number < len(edges):
            self.exploration.select_edge(*edges[number])
        else:
            self.exploration.clear_selection()

    def _on_widen(self, size: int) -> None:
        self._size = size

    def _on_unsuppose(self) -> None:
        self.exploration.suppose()

    def _on_label(self, label: Label) -> None:
        self.labels ^= {label}

    def _on_neighbours(self, only: bool) -> None:
        self.neighbours = only

    def _on_left_out(self, shown: bool) -> None:
        self.left_out = shown

    def _on_strength(self, shown: bool) -> None:
        self.strength = shown


class ALDAGView(Linked, Closing, ipywidgets.Box):
    """The graph. A click on an edge or a variable selects it in the exploration."""

    def __init__(self, source: Source, *, _narrow: bool = False, **kwargs: Any) -> None:
        self._controls = _Controls(source, self._mount, _narrow)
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
        left_out: bool | None = None,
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
        left_out : bool, optional
            Show the largest dependences that the data have and the model lacks.

        Returns
        -------
        dict
            All the settings.
        """
        return self._controls.configure(labels, neighbours, strength, left_out)

    def close(self) -> None:
        if hasattr(self, "_controls"):
            self._controls.close()
            if self._controls.canvas:
                self._controls.canvas.close()
        super().close()
