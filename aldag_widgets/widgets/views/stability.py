"""How often each edge comes back in resamples."""

from __future__ import annotations

from collections.abc import Sequence

from ...analysis.bootstrap import NO_COMFORT, Resamples
from ...analysis.check.tree_check import check_of, verdict_on_edge
from ...common.text import counted, percent
from ...data.arcs import Arc
from ...draw.graph import label_sample
from ...draw.html import Html, h, join
from ...draw.stages import share_bar
from ...draw.verdicts import badge
from ...model.labels import LABELS, Label
from ...model.record import Model
from ...model.verdicts import CANNOT_CHECK, CHANCE
from ..base.controls import button, checkbox, paged, row, select
from ..base.panel import View

_SIZES, _EDGES = (50, 200, 1000), 10


def _table(tree: Model, shown: Sequence[Arc], resamples: Resamples | None) -> Html:
    """Return a line for each edge. Their frequencies join it once there are resamples."""
    checked = check_of(tree)
    edges = tree.aldag().edges
    verdicts = checked.left_out | checked.edges

    def line(edge: Arc) -> Html:
        label = edges.get(edge)
        verdict = verdicts.get(edge)
        return h(
            "tr",
            h("td.ag-wide", button(" → ".join(edge), "edge", *edge, cls="ag-link")),
            h("td", join(label_sample(label), " ", label) if label else "no edge"),
            h("td.ag-small", verdict and badge(verdict.word, title=verdict.text.detail)),
            resamples and _frequencies(resamples, edge, label),
        )

    head = [h("th", "edge"), h("th", "label"), h("th", "check")]
    if resamples:
        head += [h("th.ag-number", "has the edge", colspan=2), h("th.ag-number", "same label")]
    return h("table.ag-table", h("tr", head), map(line, shown))


def _frequencies(resamples: Resamples, edge: Arc, label: Label | None) -> Html:
    """Return the cells for how often an edge came back. The share of each label is a hover away."""
    present = resamples.edge_frequency(*edge)
    shares = {other: resamples.edge_frequency(*edge, other) for other in LABELS}
    by_label = ", ".join(f"{other} {percent(share)}" for other, share in shares.items() if share)
    return join(
        h("td.ag-spare", share_bar(present)),
        h("td.ag-number", percent(present)),
        h("td.ag-number", percent(shares[label]) if label else "–", title=by_label),
    )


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
            h("label", select("Resamples", _SIZES, self._size, "resamples"), " times"),
            self._from_dag() and checkbox("learn the DAG again too", self._relearn, "relearn"),
        )
        checked = check_of(self._model)
        chance = {verdict.edge for verdict in checked.chance}
        if stability is None:
            ranked = sorted(edges, key=lambda edge: -verdict_on_edge(self._model, edge).test.p_value)
        else:
            ranked = sorted(
                edges, key=lambda e: (e not in chance, stability.edge_frequency(e[0], e[1], edges[e]))
            )
            others = stability.labels.keys() - edges.keys()
            ranked += sorted(others, key=lambda edge: (-stability.edge_frequency(*edge), edge))
        shown, pager = paged(ranked, self._page, _EDGES, "edges", "page", ", least firm first")
        doubt = stability and chance and f"{counted(len(chance), 'edge')} could be chance, however frequent."
        return join(
            h("div.ag-heading", h("h4", "Would another sample give the same edges?")),
            h("p.ag-muted", self._about()),
            controls,
            bool(doubt) and h("p", badge(CHANCE, str(doubt)), " ", NO_COMFORT),
            bool(shown) and _table(self._model, shown, stability),
            row(pager),
        )

    def _about(self) -> str:
        if (stability := self._state.resamples) is None:
            return "This draws the rows again, with replacement, and repeats the search."
        kept = self._state.history.search.origin.start in ("dag", "given dag") and not stability.relearned_dag
        about = f"The shares are of {stability.n:,} resamples."
        return f"{about} The starting DAG was kept, so no other edge could appear." if kept else about

    def _on_run(self) -> None:
        self.exploration.bootstrap(_SIZES[self._size], relearn_dag=self._relearn and self._from_dag())

    def _on_resamples(self, number: int) -> None:
        self._size = number

    def _on_relearn(self, relearn: bool) -> None:
        self._relearn = relearn

    def _on_edge(self, parent: str, child: str) -> None:
        self.exploration.select_edge(parent, child)
