"""How often each edge comes back in resamples."""

from __future__ import annotations

from collections.abc import Sequence

from ...analysis.bootstrap import NO_COMFORT, Resamples
from ...analysis.check.audit import audit, edge_ruling
from ...common.text import counted, percent
from ...data.arcs import Arc
from ...draw.graph import label_sample
from ...draw.html import Html, h, join
from ...draw.theme import LABEL_STYLES
from ...draw.verdicts import badge
from ...model.labels import LABELS
from ...model.record import Model
from ...model.verdicts import CANNOT_CHECK, CHANCE
from ..base.controls import button, checkbox, paged, row, select
from ..base.panel import View

_SIZES, _EDGES = (50, 200, 1000), 12


def _table(tree: Model, shown: Sequence[Arc], stability: Resamples | None) -> Html:
    """Before there are resamples, their column stands empty."""
    checked, edges = audit(tree), tree.aldag().edges
    rulings, chance = checked.left_out | checked.edges, {ruling.edge for ruling in checked.chance}
    seen = stability.labels.values() if stability else ()
    labels = [label for label in LABELS if any(label in found for found in seen)]

    def line(edge: Arc) -> Html:
        label = edges.get(edge)
        shares = [stability.edge_frequency(*edge, other) for other in labels] if stability else []
        return h(
            "tr",
            h("td", button(" → ".join(edge), "edge", *edge, cls="ag-link")),
            h("td", edge in rulings and badge(rulings[edge].word, title=rulings[edge].verdict.detail)),
            h("td", join(label_sample(label), " ", LABEL_STYLES[label].name) if label else "no edge"),
            h("td.ag-number", percent(stability.edge_frequency(*edge)) if stability else "–"),
            (
                h("td.ag-number", h("b" if other == label else "span", percent(share) if share else "–"))
                for other, share in zip(labels, shares)
            ),
            cls="ag-muted" if edge in chance else None,
        )

    numbers = ["Present", *(LABEL_STYLES[label].name for label in labels)]
    head = [
        *(h("th", text) for text in ("Edge", "Check", "Label now")),
        *(h("th.ag-number", n) for n in numbers),
    ]
    return h("table.ag-table", h("tr", head), map(line, shown))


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
        if not self._model.fitted:
            return h("p.ag-muted", CANNOT_CHECK)
        stability, edges = self._state.resamples, self._model.aldag().edges
        controls = row(
            button("Resample and learn again", "run", cls="ag-primary"),
            h("label", select("Resamples", _SIZES, self._size, "size"), " times"),
            self._from_dag() and checkbox("learn the DAG again too", self._relearn, "relearn"),
        )
        checked = audit(self._model)
        chance = {ruling.edge for ruling in checked.chance}
        if stability is None:
            ranked = sorted(edges, key=lambda edge: -edge_ruling(self._model, edge).trial.p_value)
        else:
            ranked = sorted(
                edges, key=lambda e: (e not in chance, stability.edge_frequency(e[0], e[1], edges[e]))
            )
            others = stability.labels.keys() - edges.keys()
            ranked += sorted(others, key=lambda edge: (-stability.edge_frequency(*edge), edge))
        shown, pager = paged(ranked, self._page, _EDGES, "edges", "page", ", least firm first")
        doubt = stability and chance and f"{counted(len(chance), 'edge')} could be chance, however frequent."
        return join(
            controls,
            h("p", self._about()),
            bool(doubt) and h("p", badge(CHANCE, str(doubt)), " ", NO_COMFORT),
            bool(shown) and h("div.ag-scroll", _table(self._model, shown, stability)),
            row(pager),
        )

    def _about(self) -> str:
        if (stability := self._state.resamples) is None:
            return (
                "Would another sample give the same edges? "
                "This draws the rows again, with replacement, and repeats the search."
            )
        kept = self._state.history.search.origin.start in ("dag", "given dag") and not stability.relearned_dag
        return f"Share of {stability.n:,} resamples that have each edge, and with which label." + kept * (
            " The starting DAG was kept, so no other edge could appear."
        )

    def _on_run(self) -> None:
        self.exploration.bootstrap(_SIZES[self._size], relearn_dag=self._relearn and self._from_dag())

    def _on_size(self, number: int) -> None:
        self._size = number

    def _on_relearn(self, relearn: bool) -> None:
        self._relearn = relearn

    def _on_edge(self, parent: str, child: str) -> None:
        self.exploration.select_edge(parent, child)
