"""How often each edge comes back in resamples."""

from __future__ import annotations

from ...analysis.bootstrap import NO_COMFORT
from ...analysis.check.audit import audit
from ...common.text import counted, percent
from ...draw.graph import label_sample
from ...draw.html import Html, h, join
from ...draw.theme import LABEL_STYLES
from ...draw.verdicts import badge
from ...model.labels import LABELS
from ...model.verdicts import CHANCE
from ..base.controls import button, checkbox, paged, row, select
from ..base.panel import View

_SIZES, _EDGES = (50, 200, 1000), 8


class StabilityView(View):
    """Runs `exploration.bootstrap`, and lists the edges from the least stable."""

    _css_class = "aldag-stability"

    def _reset(self) -> None:
        self._size, self._page, self._relearn = 1, 0, True

    def _watched(self) -> object:
        return self._state.resamples

    def _from_dag(self) -> bool:
        return self._state.history.search.origin.start == "dag"

    def _draw(self) -> Html:
        stability, edges = self._state.resamples, self._model.aldag().edges
        controls = row(
            button("Resample and learn again", "run", cls="ag-primary"),
            h("label", select("Resamples", _SIZES, self._size, "size"), " times"),
            self._from_dag() and checkbox("learn the DAG again too", self._relearn, "relearn"),
        )
        if stability is None:
            return join(
                controls,
                h(
                    "p.ag-muted",
                    "Would another sample give the same edges? "
                    "This draws the rows again, with replacement, and repeats the search.",
                ),
            )
        checked = audit(self._model)
        rulings, chance = checked.left_out | checked.edges, {ruling.edge for ruling in checked.chance}
        ranked = sorted(
            edges, key=lambda e: (e not in chance, stability.edge_frequency(e[0], e[1], edges[e]))
        )
        ranked += sorted(
            stability.labels.keys() - edges.keys(), key=lambda edge: (-stability.edge_frequency(*edge), edge)
        )
        shown, pager = paged(ranked, self._page, _EDGES, "edges", "page", ", least firm first")
        labels = [label for label in LABELS if any(label in seen for seen in stability.labels.values())]
        head = ["Edge", "Check", "Label now", "Present", *(LABEL_STYLES[label].name for label in labels)]
        lines = []
        for edge in shown:
            label = edges.get(edge)
            shares = [stability.edge_frequency(*edge, other) for other in labels]
            lines.append(
                h(
                    "tr",
                    h("td", button(" → ".join(edge), "edge", *edge, cls="ag-link")),
                    h(
                        "td",
                        edge in rulings and badge(rulings[edge].word, title=rulings[edge].verdict.detail),
                    ),
                    h("td", join(label_sample(label), " ", LABEL_STYLES[label].name) if label else "no edge"),
                    h("td.ag-number", percent(stability.edge_frequency(*edge))),
                    (
                        h(
                            "td.ag-number",
                            h("b" if other == label else "span", percent(share) if share else "–"),
                        )
                        for other, share in zip(labels, shares)
                    ),
                    cls="ag-muted" if edge in chance else None,
                )
            )
        fixed = (
            self._state.history.search.origin.start in ("dag", "given dag") and not stability.relearned_dag
        )
        return join(
            controls,
            h(
                "p",
                f"Share of {stability.n:,} resamples that have each edge, and with which label.",
                fixed and " The starting DAG was kept, so no other edge could appear.",
            ),
            bool(chance)
            and h(
                "p",
                badge(CHANCE, f"{counted(len(chance), 'edge')} could be chance, however frequent."),
                " ",
                NO_COMFORT,
            ),
            h(
                "div.ag-scroll",
                h(
                    "table.ag-table",
                    h(
                        "tr",
                        (h("th", text, cls="ag-number" if i > 2 else None) for i, text in enumerate(head)),
                    ),
                    lines,
                ),
            ),
            row(pager),
        )

    def _on_run(self) -> None:
        self.exploration.bootstrap(_SIZES[self._size], relearn_dag=self._relearn and self._from_dag())

    def _on_size(self, number: int) -> None:
        self._size = number

    def _on_relearn(self, relearn: bool) -> None:
        self._relearn = relearn

    def _on_page(self, page: int) -> None:
        self._page = page

    def _on_edge(self, parent: str, child: str) -> None:
        self.exploration.select_edge(parent, child)
