"""The view that compares the current tree with the *pinned* ones, which the user has kept by name."""

from __future__ import annotations

from ...analysis.comparison import changed_edges, is_nested, likelihood_ratio_test
from ...analysis.distance import StagingDifference, differences
from ...common.errors import AldagError
from ...common.text import counted
from ...data.arcs import Arc
from ...draw.graph import graph_scene
from ...draw.html import Html, aria_state, h, join
from ...draw.layout.layered import Layout, lay_out
from ...draw.scene import Size, to_svg
from ...draw.verdicts import check_phrase
from ...model.construct import of_network
from ...model.origin import Origin
from ...model.record import Model
from ...model.rules import cover, rule_words
from ...search.dag import search_dag
from ...search.methods import run_method
from ..base.controls import button, icon_button, row
from ..base.panel import View
from .preview import edge_changes, score_change

_MOST_VARIABLES = 15  # No more are listed, or drawn before a model is pinned.
_MOST_WORDED_CONTEXTS = 2000  # More are only counted.
_MOST_RULE_PARTS = 4
_NUMBER_COLUMNS = ("edges", "parameters", "BIC", "against current", "")

# These are in pixels. The gap is the stylesheet's, and the others are tuned.
_GAP = 12
_TEXT_ABOVE_GRAPHS = 230
_HEIGHT_A_VARIABLE = 28


class CompareView(View):
    """A table of the pinned trees, with one of them drawn beside the current tree and changes marked."""

    _css_class = "aldag-compare"

    def _reset(self) -> None:
        self._beside: str | None = None  # The name of the pinned tree to draw. None stands for the latest.

    def _watched(self) -> object:
        return dict(self._state.pins.trees)

    def _draw(self) -> Html:
        """Return the table of models, and under it the comparison with one of them."""
        tree = self._model
        tree.data()  # It raises an error if there are no data, and the view shows that.
        pinned = self._state.pins.trees
        beside = self._beside if self._beside in pinned else next(reversed(pinned), None)
        hint = "A Bayesian network, and that network refined by each search"
        controls = row(
            button("Pin the current model", "pin", cls="ag-primary"),
            button("Pin the start", "start"),
            button("Pin BN, BHC and CSBHC", "paper", title=hint),
        )
        above = join(h("div.ag-heading", h("h4", "Compare models")), controls, self._table(beside))
        if beside is not None:
            return join(above, self._comparison(beside, pinned[beside]))
        return join(
            above,
            h("p.ag-muted", "Pin a model, then step or edit. It stays here beside the current one."),
            self._comparison("Start", self._state.history.start)
            if len(tree.variables) <= _MOST_VARIABLES
            else None,
        )

    def _table(self, beside: str | None) -> Html:
        """Return a line for the current model, and one for each pinned model."""
        head = h("tr", h("th", "model"), (h("th.ag-number", title) for title in _NUMBER_COLUMNS))
        lines = [self._line(h("b", "Current"), self._model, tools=None)]
        for name, model in self._state.pins.trees.items():
            show = button(name, "show", name, cls="ag-link", aria_pressed=aria_state(name == beside))
            adopt = button("Adopt", "adopt", name, disabled=model == self._model, aria_label=f"Adopt {name}")
            unpin = icon_button("×", f"Unpin {name}", "unpin", name)
            lines.append(self._line(show, model, tools=join(adopt, " ", unpin)))
        return h("table.ag-table", head, lines)

    def _line(self, name: Html, model: Model, tools: Html | None) -> Html:
        """Return a model's line of the table. Its edge labels and its log-likelihood are in tooltips."""
        aldag = model.aldag()
        labels = ", ".join(f"{count} {label}" for label, count in aldag.label_counts().items() if count)
        against = f"{model.bic - self._model.bic:+,.1f}".replace("-", "−")
        return h(
            "tr",
            h("td.ag-wide", name, " ", check_phrase(model)),
            h("td.ag-number", len(aldag.edges), title=labels),
            h("td.ag-number", f"{model.n_parameters:,}"),
            h("td.ag-number", f"{model.bic:,.1f}", title=f"Log-likelihood {model.loglik:,.1f}"),
            h("td.ag-number", against if tools else None),
            h("td", tools),
        )

    def _comparison(self, name: str, pinned: Model) -> Html:
        """Return what differs from a pinned model, both graphs, and a test if the models are nested."""
        tree = self._model
        changed = list(changed_edges(pinned, tree))
        least_height = _HEIGHT_A_VARIABLE * len(tree.variables)
        pane = Size((self._room.width - _GAP) // 2, max(self._room.height - _TEXT_ABOVE_GRAPHS, least_height))
        layout = _shared_layout(tree, pinned, pane)
        figures = [
            _figure(name, pinned, layout, pane, changed),
            _figure("Current", tree, layout, pane, changed),
        ]
        summary = h(
            "p",
            f"From “{name}” to the current model: ",
            score_change(pinned.bic - tree.bic, "BIC"),
            ". ",
            edge_changes(pinned, tree),
            " Changes are highlighted." if changed else None,
        )
        nested = pinned != tree and (is_nested(pinned, tree) or is_nested(tree, pinned))
        return join(
            summary,
            self._changed_contexts(pinned),
            h("div.ag-pair", figures),
            h("p.ag-muted", repr(likelihood_ratio_test(pinned, tree))) if nested else None,
            self._gauge(),
        )

    def _changed_contexts(self, pinned: Model) -> Html:
        """Return the distance from a pinned model, which unfolds to the contexts that change stage."""
        try:
            by_variable = differences(pinned, self._model)
        except AldagError:  # With another order, or too many parents, only the graphs can be compared.
            return Html()
        if not by_variable:
            return Html()
        lines = [
            h("li", h("b", name), " where ", _difference_words(self._model, by_variable[name]))
            for name in list(by_variable)[:_MOST_VARIABLES]
        ]
        more = len(by_variable) - _MOST_VARIABLES
        if more > 0:
            lines.append(h("li", f"and in {counted(more, 'more variable')}"))
        distance = sum(difference.contexts for difference in by_variable.values())
        summary = h("summary", f"Distance {distance:,}: the contexts that change stage")
        return h("details", summary, h("ul.ag-statements", lines))

    def _on_pin(self) -> None:
        self._beside = self.exploration.pin()

    def _on_start(self) -> None:
        """Pin the tree that the search started from."""
        self._beside = "Start"
        self._state.pins.add("Start", self._state.history.start, self._model)

    def _on_paper(self) -> None:
        """Pin a Bayesian network, and its refinements by BHC and by CSBHC.

        The network is the DAG that the tree came from. If there is none, a DAG is learned in the tree's order
        of variables.
        """
        tree = self._model
        network = tree.scope or search_dag(tree.data(), fixed_order=True)
        start = of_network(tree.data(), network, tree.smoothing)
        models = {
            f"BN + {method.upper()}": run_method(start, Origin(method, "given dag"))
            for method in ("bhc", "csbhc")
        }
        for name, model in {"BN": start, **models}.items():
            self._state.pins.add(name, model, tree)
        self._beside = "BN"

    def _on_adopt(self, name: str) -> None:
        self.exploration.adopt(name)

    def _on_show(self, name: str) -> None:
        self._beside = name

    def _on_unpin(self, name: str) -> None:
        if name in self.exploration.pinned:
            self.exploration.unpin(name)


def _shared_layout(tree: Model, other: Model, pane: Size) -> Layout | None:
    """Return one layout for the edges of both graphs, or None if an edge runs against the tree's order."""
    edges = tuple(tree.aldag().edges | other.aldag().edges)
    position = tree.variables.index
    if all(position(parent) < position(child) for parent, child in edges):
        return lay_out(tree.variables, edges, pane)
    return None


def _figure(caption: str, model: Model, layout: Layout | None, pane: Size, changed: list[Arc]) -> Html:
    """Return a model's graph with the changed edges marked. Without a layout, it gets one of its own."""
    aldag = model.aldag()
    layout = layout or lay_out(aldag.variables, tuple(aldag.edges), pane)
    marked = [edge for edge in changed if edge in aldag.edges]
    scene = graph_scene(aldag, layout, marked, legend=False, checked=model)
    return h("figure", h("figcaption", caption), to_svg(scene, live=True))


def _difference_words(tree: Model, difference: StagingDifference) -> str:
    """Return the contexts of a variable that change stage: as a rule, or as a count if they are many."""
    if difference.moved.sum() > _MOST_WORDED_CONTEXTS:
        return f"{counted(difference.contexts, 'context')} differ"
    return rule_words(tree, cover(difference.moved, difference.over), most=_MOST_RULE_PARTS)
