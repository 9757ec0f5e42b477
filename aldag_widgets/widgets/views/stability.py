"""The view that shows how often each edge comes back in bootstrap resamples."""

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

_RESAMPLE_COUNTS = (50, 200, 1000)
_DEFAULT_RESAMPLES = 200
_EDGES_A_PAGE = 10


def _table(tree: Model, shown: Sequence[Arc], resamples: Resamples | None) -> Html:
    """Return a table with a line for each edge. If there are resamples, it has the edges' frequencies too."""
    check = check_of(tree)
    edges = tree.aldag().edges
    verdicts = check.left_out | check.edges

    def line(edge: Arc) -> Html:
        label = edges.get(edge)
        verdict = verdicts.get(edge)
        return h(
            "tr",
            h("td.ag-wide", button(" → ".join(edge), "edge", *edge, cls="ag-link")),
            h("td", join(label_sample(label), " ", label) if label else "no edge"),
            h("td.ag-small", badge(verdict.word, title=verdict.text.detail) if verdict else None),
            _frequencies(resamples, edge, label) if resamples else None,
        )

    head = [h("th", "edge"), h("th", "label"), h("th", "check")]
    if resamples:
        head += [h("th.ag-number", "has the edge", colspan=2), h("th.ag-number", "same label")]
    return h("table.ag-table", h("tr", head), map(line, shown))


def _frequencies(resamples: Resamples, edge: Arc, label: Label | None) -> Html:
    """Return the cells for how often an edge came back. The share of each label is in a tooltip."""
    present = resamples.edge_frequency(*edge)
    shares = {other: resamples.edge_frequency(*edge, other) for other in LABELS}
    by_label = ", ".join(f"{other} {percent(share)}" for other, share in shares.items() if share)
    return join(
        h("td.ag-spare", share_bar(present)),
        h("td.ag-number", percent(present)),
        h("td.ag-number", percent(shares[label]) if label else "–", title=by_label),
    )


class StabilityView(View):
    """A list of the edges from the least stable, with a button that runs `exploration.bootstrap`."""

    _css_class = "aldag-stability"

    def _reset(self) -> None:
        self._n_resamples = _DEFAULT_RESAMPLES
        self._page = 0
        self._relearn = True  # Whether a learned starting DAG is learned again in each resample.

    def _watched(self) -> object:
        return self._state.resamples

    def _from_dag(self) -> bool:
        """Return whether the search started from a DAG that was itself learned."""
        return self._state.history.search.origin.start == "dag"

    def _draw(self) -> Html:
        """Return the controls of the bootstrap, and a table of one page of edges."""
        if not self._model.fitted:
            return h("p.ag-muted", CANNOT_CHECK)
        resamples = self._state.resamples
        controls = self._controls()
        chance = {verdict.edge for verdict in check_of(self._model).chance}
        ranked = self._ranked_edges(chance)
        shown, pager = paged(ranked, self._page, _EDGES_A_PAGE, noun="edges", remark=", least firm first")
        doubt = Html()
        if resamples and chance:
            words = f"{counted(len(chance), 'edge')} could be chance, however frequent."
            doubt = h("p", badge(CHANCE, words), " ", NO_COMFORT)
        return join(
            h("div.ag-heading", h("h4", "Would another sample give the same edges?")),
            h("p.ag-muted", self._about()),
            controls,
            doubt,
            _table(self._model, shown, resamples) if shown else None,
            row(pager),
        )

    def _controls(self) -> Html:
        chosen = _RESAMPLE_COUNTS.index(self._n_resamples)
        return row(
            button("Resample and learn again", "run", cls="ag-primary"),
            h("label", select("Resamples", _RESAMPLE_COUNTS, chosen, "resamples"), " times"),
            checkbox("learn the DAG again too", self._relearn, "relearn") if self._from_dag() else None,
        )

    def _ranked_edges(self, chance: set[Arc]) -> list[Arc]:
        """Return the model's edges from the least firm, and then those that only resamples have."""
        tree = self._model
        labels = tree.aldag().edges
        resamples = self._state.resamples
        if resamples is None:
            return sorted(labels, key=lambda edge: -verdict_on_edge(tree, edge).test.p_value)

        def firmness(edge: Arc) -> tuple[bool, float]:
            return edge not in chance, resamples.edge_frequency(*edge, labels[edge])

        others = resamples.labels.keys() - labels.keys()
        most_frequent_first = sorted(others, key=lambda edge: (-resamples.edge_frequency(*edge), edge))
        return sorted(labels, key=firmness) + most_frequent_first

    def _about(self) -> str:
        """Return what the bootstrap will do, or what it has done."""
        resamples = self._state.resamples
        if resamples is None:
            return "This draws the rows again, with replacement, and repeats the search."
        about = f"The shares are of {resamples.n:,} resamples."
        if self._state.history.search.origin.start in ("dag", "given dag") and not resamples.relearned_dag:
            about += " The starting DAG was kept, so no other edge could appear."
        return about

    def _on_run(self) -> None:
        self.exploration.bootstrap(self._n_resamples, relearn_dag=self._relearn and self._from_dag())

    def _on_resamples(self, number: int) -> None:
        """Set the number of resamples to the one at position `number` of `_RESAMPLE_COUNTS`."""
        self._n_resamples = _RESAMPLE_COUNTS[number]

    def _on_relearn(self, relearn: bool) -> None:
        self._relearn = relearn

    def _on_edge(self, parent: str, child: str) -> None:
        self.exploration.select_edge(parent, child)
