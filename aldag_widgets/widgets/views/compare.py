"""A pinned tree beside the current one."""

from __future__ import annotations

from ...analysis.comparison import changed_edges, is_nested, likelihood_ratio_test
from ...analysis.distance import differences
from ...common.errors import AldagError
from ...common.text import counted
from ...draw.graph import graph_scene
from ...draw.html import Html, h, join, pressed
from ...draw.layout.layered import lay_out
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

_MOST_VARIABLES, _MOST_WORDED = 15, 2000
# In pixels.
_GAP = 12
_TEXT_ABOVE_GRAPHS = 230
_HEIGHT_A_VARIABLE = 28


class CompareView(View):
    """The pinned trees in a table, and one of them drawn beside the current tree, with changes marked."""

    _css_class = "aldag-compare"

    def _reset(self) -> None:
        self._beside: str | None = None

    def _watched(self) -> object:
        return dict(self._state.pins.trees)

    def _draw(self) -> Html:
        pinned, tree = self._state.pins.trees, self._model
        tree.data()
        controls = row(
            button("Pin the current model", "pin", cls="ag-primary"),
            button("Pin the start", "start"),
            button(
                "Pin BN, BHC and CSBHC",
                "paper",
                title="A Bayesian network, and that network refined by each search",
            ),
        )
        name = self._beside if self._beside in pinned else next(reversed(pinned), None)
        head = ["model", "edges", "parameters", "BIC", "against current", ""]
        lines = [self._line(h("b", "Current"), tree, None)]
        for other, model in pinned.items():
            choose = button(other, "show", other, cls="ag-link", aria_pressed=pressed(other == name))
            lines.append(
                self._line(
                    choose,
                    model,
                    join(
                        button("Adopt", "adopt", other, disabled=model == tree, aria_label=f"Adopt {other}"),
                        " ",
                        icon_button("×", f"Unpin {other}", "unpin", other),
                    ),
                )
            )
        table = h(
            "table.ag-table",
            h("tr", (h("th", text, cls="ag-number" if i else None) for i, text in enumerate(head))),
            lines,
        )
        above = join(h("div.ag-heading", h("h4", "Compare models")), controls, table)
        if name is not None:
            return join(above, self._pair(name, pinned[name]))
        return join(
            above,
            h("p.ag-muted", "Pin a model, then step or edit. It stays here beside the current one."),
            len(tree.variables) <= _MOST_VARIABLES and self._pair("Start", self._state.history.start),
        )

    def _line(self, name: Html, model: Model, tools: Html | None) -> Html:
        """Return a model's line. Its labels and its log-likelihood are a hover away."""
        aldag = model.aldag()
        labels = ", ".join(f"{count} {label}" for label, count in aldag.label_counts().items() if count)
        against = f"{model.bic - self._model.bic:+,.1f}".replace("-", "−")
        return h(
            "tr",
            h("td.ag-wide", name, " ", check_phrase(model)),
            h("td.ag-number", len(aldag.edges), title=labels),
            h("td.ag-number", f"{model.n_parameters:,}"),
            h("td.ag-number", f"{model.bic:,.1f}", title=f"Log-likelihood {model.loglik:,.1f}"),
            h("td.ag-number", bool(tools) and against),
            h("td", tools),
        )

    def _pair(self, name: str, pinned: Model) -> Html:
        tree = self._model
        changed = changed_edges(pinned, tree)
        layout = None
        least_height = _HEIGHT_A_VARIABLE * len(tree.variables)
        pane = Size((self._room.width - _GAP) // 2, max(self._room.height - _TEXT_ABOVE_GRAPHS, least_height))
        arcs = tuple(tree.aldag().edges | pinned.aldag().edges)
        if all(tree.variables.index(parent) < tree.variables.index(child) for parent, child in arcs):
            layout = lay_out(tree.variables, arcs, pane)
        figures = []
        for caption, model in ((name, pinned), ("Current", tree)):
            aldag = model.aldag()
            marked = [edge for edge in changed if edge in aldag.edges]
            own_layout = layout or lay_out(aldag.variables, tuple(aldag.edges), pane)
            figures.append(
                h(
                    "figure",
                    h("figcaption", caption),
                    to_svg(graph_scene(aldag, own_layout, marked, legend=False, checked=model), live=True),
                )
            )
        nested = pinned != tree and (is_nested(pinned, tree) or is_nested(tree, pinned))
        return join(
            h(
                "p",
                f"From “{name}” to the current model: ",
                score_change(pinned.bic - tree.bic, "BIC"),
                ". ",
                edge_changes(pinned, tree),
                bool(changed) and " Changes are highlighted.",
            ),
            self._contexts(pinned),
            h("div.ag-pair", figures),
            nested and h("p.ag-muted", repr(likelihood_ratio_test(pinned, tree))),
            self._gauge(),
        )

    def _contexts(self, pinned: Model) -> Html:
        tree = self._model
        try:
            found = differences(pinned, tree)
        except AldagError:  # another order, or too many parents: the graphs still compare
            return Html()
        lines = (
            h(
                "li",
                h("b", name),
                " where ",
                rule_words(tree, cover(each.moved, each.over), 4)
                if each.moved.sum() <= _MOST_WORDED
                else counted(each.contexts, "context") + " differ",
            )
            for name, each in list(found.items())[:_MOST_VARIABLES]
        )
        total, more = sum(each.contexts for each in found.values()), len(found) - _MOST_VARIABLES
        summary = h("summary", f"Distance {total:,}: the contexts that change stage")
        rest = more > 0 and h("li", f"and in {counted(more, 'more variable')}")
        return join(bool(found) and h("details", summary, h("ul.ag-statements", lines, rest)))

    def _on_pin(self) -> None:
        self._beside = self.exploration.pin()

    def _on_start(self) -> None:
        self._beside = "Start"
        self._state.pins.add("Start", self._state.history.start, self._model)

    def _on_paper(self) -> None:
        """Refine the search's own DAG, or else one learned in the same order."""
        tree = self._model
        network = tree.scope or search_dag(tree.data(), ordered=True)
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
