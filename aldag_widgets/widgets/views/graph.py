"""The ALDAG: a cytoscape canvas between a toolbar and a legend."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets
import traitlets

from ...analysis.check.tree_check import TreeCheck, check_of
from ...analysis.findings.finding import finding_of
from ...analysis.neighbourhood import neighbourhood
from ...analysis.tables import edge_strengths
from ...common.text import condition, counted
from ...data.arcs import Arc
from ...data.levels import known_names
from ...draw.graph import NO_EDGES, label_sample, line_sample
from ...draw.html import Html, h, join, pressed
from ...draw.layout.layered import lay_out
from ...draw.scene import Size
from ...draw.theme import LABEL_STYLES, LEFT_OUT_STYLE
from ...model.labels import LABELS, Label
from ...model.verdicts import CHANCE
from ..base.controls import button, checkbox, position_of, select
from ..base.cytoscape import Canvas, EdgeLook
from ..base.panel import Closing, Linked, Source, View, script
from ..base.worker import publish

_FIND = "Find a variable or edge"
_ZOOMS = (("−", "Zoom out", 0.8), ("+", "Zoom in", 1.25), ("Fit", "Fit the graph", 0))
_MOST_GAPS = 15
_FIRST_PANE = Size(320, 420)  # Assumed until the browser reports the real size.
_SMALL_GRAPH = 6  # Variables. Such a graph leaves more of the width to the matrix and the subtree.
_READABLE, _FEW = 15, 10  # variables: a larger graph opens on a few of them
_READABLE_EDGES = 40
_MOST_HIDDEN_EDGES = 80  # that are laid out in case a search adds them


class _Controls(View):
    """The toolbar and legend. It also owns the canvas, and restyles it whenever it redraws."""

    _css_class = "ag-chrome"
    _esm = script("panel.js", "cytoscape.js")
    _dark = traitlets.Bool(False).tag(sync=True)
    _geometry = traitlets.Unicode().tag(sync=True)  # Set once the canvas has been laid out for its real size.

    def __init__(self, source: Source, mount: Callable[[Any], None], narrow: bool) -> None:
        self._mount, self._is_dark, self._narrow = mount, False, narrow
        self.canvas: Canvas | None = None
        self._pane = _FIRST_PANE
        super().__init__(source)
        self.observe(self._theme_changed, "_dark")

    def _reset(self) -> None:
        self.labels: set[Label] = set()  # empty: all
        self.neighbours = self.strength = self.left_out = False
        self._laid_out = False
        self._drivers_only = self._narrow and self._state.explains and self._state.history.has_moved
        self._size: int | None = None  # how many variables to show, once that is settled
        self._scope: tuple[object, set[str]] = None, set()

    def _in_scope(self) -> set[str]:
        """It stays as it is while the user steps, and moves only to reach what is selected."""
        tree, state = self._model, self._state
        wanted = {*(state.selection.edge or ()), *filter(None, [state.selection.variable])}
        if self._state.history.ahead:  # Stepping goes through all the variables.
            self._drivers_only = False
        if self._drivers_only:
            return wanted | {self._state.outcome.target, *self._drivers()}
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

    def _drivers(self) -> list[str]:
        """Return the outcome's drivers, and the other parents that shape its groups."""
        outcome = self._state.outcome
        drivers = finding_of(self._model, outcome).regression.variables
        return [*drivers, *self._model.stagings[outcome.target].parents]

    def _checked(self) -> TreeCheck | None:
        """Return the check of what is shown. On the drivers, that is the outcome's alone."""
        if not self._model.fitted:
            return None
        return check_of(self._model, self._state.outcome.target if self._drivers_only else None)

    def _gaps(self) -> list[Arc]:
        """Return the missing edges to draw: those of drivers, or the largest if the user wants them."""
        tree = self._model
        checked = self._checked()
        gaps = [verdict.edge for verdict in checked.missed[:_MOST_GAPS]] if checked and self.left_out else []
        if self._drivers_only:
            target = self._state.outcome.target
            for name in self._drivers():
                parent, child = sorted((name, target), key=tree.variables.index)
                if parent not in tree.stagings[child].parents and (parent, child) not in gaps:
                    gaps.append((parent, child))
        return gaps

    def _is_aside(self, arc: Arc) -> bool:
        """Return whether an edge joins two drivers, and so is drawn grey until it is selected."""
        return (
            self._drivers_only and self._state.outcome.target not in arc and arc != self._state.selection.edge
        )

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
            self._state.chosen,
            self._state.selection.flash,
            self._state.selection.latest,
        )

    def _fitting_canvas(self, edges: set[Arc], names: set[str]) -> Canvas:
        """One layout serves the whole search. It is made again only for an edge that nobody foresaw."""
        self._laid_out &= self.canvas is not None and self.canvas.layout.nodes.keys() == names
        if self.canvas and self._laid_out and edges <= self.canvas.layout.routes.keys():
            return self.canvas
        start = self._state.history.start
        search = None if self._state.explains else self._state.history.begun
        arcs = {
            *edges,
            *start.aldag().edges,
            *(self.canvas.layout.routes if self.canvas and self._laid_out else ()),
        }
        if search and not search.method.chooses_parents:  # Such a method could add any edge, and adds few.
            possible = {
                (p, child) for child in names for p in search.method.reach(start, child) if p in names
            }
            if len(possible - arcs) <= _MOST_HIDDEN_EDGES:
                arcs |= possible
        arcs = set(filter(names.issuperset, arcs))
        rank = start.variables.index
        ordered = tuple(sorted(arcs, key=lambda arc: (rank(arc[1]), rank(arc[0]))))
        old, self.canvas, self._laid_out = (
            self.canvas,
            Canvas(lay_out(tuple(sorted(names, key=rank)), ordered, self._pane), self._clicked, start.title),
            True,
        )
        self._mount(self.canvas.widget)
        if old:
            old.close()
        return self.canvas

    def _draw(self) -> Html:
        exploration, tree = self.exploration, self._model
        edges = tree.aldag().edges
        scope = self._in_scope()
        checked = self._checked()
        gaps = list(filter(scope.issuperset, self._gaps()))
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

        layout = canvas.layout
        view = {
            "width": layout.width,
            "height": layout.height,
            "nodes": sorted(canvas.ids[name] for name in near) if len(near) < len(scope) else [],
            "classes": classes,
            "canvas": id(canvas),
            "marked": [canvas.ids[x] for x in (edge, exploration.selected_variable) if x in canvas.ids],
            "large": len(tree.variables) > _SMALL_GRAPH,
            "flash": self._state.selection.flash,
            "centre": centre and canvas.ids[centre],
        }
        toolbar = h(
            "div.ag-toolbar",
            self._finder(),
            self._options(len(checked.missed) if checked else 0),
            data_view=json.dumps(view),
        )
        remarks = self._remarks(len(scope), len(edges) - len(shown), len(edges) - len(inside))
        return join(
            toolbar,
            h(
                "div.ag-below",
                self._legend(
                    {
                        arc: label
                        for arc, label in inside.items()
                        if scope.issuperset(arc) and not self._is_aside(arc)
                    }
                ),
                remarks,
            ),
        )

    def _remarks(self, variables: int, hidden: int, vanished: int) -> Html:
        """Return what the graph leaves out or pales, from the numbers of variables shown and edges not."""
        tree = self._model
        edges = len(tree.aldag().edges)
        total = len(tree.variables)
        remarks: list[Any] = [] if edges else [NO_EDGES]
        if scenario := self._state.scenario.fixed:
            remarks.append(f"When {condition(scenario)}, {vanished:,} of the edges vanish (grey dots).")
            remarks.append(button("Show all rows", "unsuppose", cls="ag-link"))
        if self._drivers_only:
            remarks.append(f"{self._state.outcome.target} and its drivers ·")
            remarks.append(button(f"all {total} variables", "widen", total, cls="ag-link"))
        elif variables < total:
            remarks.append(
                h("span", f"{variables} of {total} variables.", title=f"{counted(hidden, 'edge')} hidden")
            )
            if 2 * variables < total:
                remarks.append(button("Show more", "widen", 2 * variables, cls="ag-link"))
            remarks.append(button("Show all", "widen", total, cls="ag-link"))
        elif hidden:
            remarks.append(f"{hidden:,} of {counted(edges, 'edge')} hidden.")
        if self._narrow and self._state.explains and tree.fitted and not self._drivers_only:
            remarks.append(button("Only the drivers", "only_drivers", cls="ag-link"))
        elif (self._size or 0) > _FEW and self._crowded():
            remarks.append(button("Show fewer variables", "widen", _FEW, cls="ag-link"))
        if self.left_out and (checked := self._checked()) and len(missed := checked.missed) > _MOST_GAPS:
            remarks.append(f"The {_MOST_GAPS} largest of {len(missed):,} left-out edges are shown.")
        if self._state.resamples:
            remarks.append("The paler a supported edge, the fewer resamples have it.")
        return h("p.ag-muted.ag-small", (join(remark, " ") for remark in remarks))

    def _looks(self, shown: list[Arc], labels: dict[Arc, Label]) -> dict[Arc, EdgeLook]:
        stability, looks = self._state.resamples, {}
        strengths = edge_strengths(self._model) if self.strength and self._model.fitted else {}
        strongest = max(strengths.values(), default=0.0) or 1.0
        checked = self._checked()
        chance = {verdict.edge for verdict in checked.chance} if checked else set()
        for arc in shown:
            if self._is_aside(arc):
                looks[arc] = EdgeLook(labels.get(arc), doubt="aside")
                continue
            if arc in chance:  # neither a strength nor a frequency may make it look firm
                looks[arc] = EdgeLook(labels.get(arc), doubt="chance")
                continue
            width = round(0.8 + 4.2 * math.sqrt(strengths[arc] / strongest), 1) if strengths else None
            opacity = round(0.45 + 0.55 * stability.edge_frequency(*arc) ** 2, 2) if stability else None
            looks[arc] = EdgeLook(labels.get(arc), width, opacity)
        return looks

    def _edges(self) -> list[Arc]:
        """All that a click can select."""
        return [*self._model.aldag().edges, *self._gaps()]

    def _finder(self) -> Html:
        """Return the list that does what a click on the graph does."""
        subjects = self._subjects()
        selection = self._state.selection
        latest = selection.variable if selection.latest == "variable" else selection.edge
        words = (subject if isinstance(subject, str) else " → ".join(subject) for subject in subjects)
        return select(_FIND, words, position_of(subjects, latest), "find", prompt=_FIND)

    def _subjects(self) -> list[str | Arc]:
        """Return each variable, followed by the edges into it."""
        edges = self._edges()
        subjects: list[str | Arc] = []
        for name in self._model.variables:
            subjects += [name, *(edge for edge in edges if edge[1] == name)]
        return subjects

    def _legend(self, labels: dict[Arc, Label]) -> Html:
        """Return the labels that occur, by their names in the paper. Their meanings are a hover away."""
        entries = [
            button(
                join(label_sample(label), style.name),
                "label",
                label,
                aria_pressed=pressed(label in self.labels),
                title=f"{style.explain()} Click to show only these ({counted(count, 'edge')}).",
            )
            for label, style in LABEL_STYLES.items()
            if (count := list(labels.values()).count(label)) or label in self.labels
        ]
        checked = self._checked()
        has_chance = bool(checked and checked.chance)
        gap = h("span", line_sample(LEFT_OUT_STYLE), LEFT_OUT_STYLE.name, title=LEFT_OUT_STYLE.meaning)
        pale = h("span.ag-pale", label_sample("total"), CHANCE, title="The rows do not support a pale edge.")
        return h("div.ag-legend", entries, has_chance and pale, bool(self._gaps()) and gap)

    def _options(self, missed: int) -> Html:
        zooms = (
            h("button", sign, type="button", title=words, aria_label=words, data_zoom=str(factor))
            for sign, words, factor in _ZOOMS
        )
        return h(
            "details.ag-menu",
            h("summary.ag-button", "View"),
            h(
                "div.ag-popup",
                h("div.ag-row", zooms),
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
        self._submit(lambda: self._select(subject))

    def _select(self, subject: str | Arc) -> None:
        if isinstance(subject, str):
            self.exploration.select_variable(subject)
        else:
            self.exploration.select_edge(*subject)

    def _on_find(self, number: int) -> None:
        subjects = self._subjects()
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
        self._size = size
        self._drivers_only = False

    def _on_only_drivers(self) -> None:
        self._drivers_only = True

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
