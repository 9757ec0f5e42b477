"""Where the data disagree with the model."""

from __future__ import annotations

from ...analysis.check.audit import audit
from ...analysis.repair import repairable
from ...common.text import counted
from ...draw.html import Html, h, join
from ...draw.verdicts import failure_text, summary_badge
from ...model.matrix import Matrix
from ..base.controls import button, paged, row
from ..base.panel import View
from .repair import RepairAction, repair_button

_FAILURES = 6


class CheckView(RepairAction, View):
    """Lists what fails the check, worst first. A click selects the edge, and so shows its evidence."""

    _css_class = "aldag-check"

    def _reset(self) -> None:
        self._page = 0

    def _draw(self) -> Html:
        tree = self._model
        if not tree.fitted:
            return h("p", summary_badge(tree))
        checked = audit(tree)
        shown, pager = paged(checked.failures, self._page, _FAILURES, "failures", "page", ", worst first")
        lines = (
            button(
                h("span", failure_text(r)),
                "show",
                *r.edge,
                r.statement and r.statement.context,
                cls="ag-move",
            )
            for r in shown
        )
        slight = len(checked.left_out) - len(checked.missed)
        return join(
            row(h("h4.ag-grow", summary_badge(tree)), repair_button(tree), pager),
            h("div.ag-moves", lines),
            bool(shown)
            and not repairable(tree)
            and h(
                "p.ag-muted",
                "These variables are grown already. What remains did not pay for a stage of its own.",
            ),
            bool(slight)
            and h(
                "p.ag-muted",
                f"Also left out: {counted(slight, 'dependence')} of under 3 points, real but slight.",
            ),
            h(
                "p.ag-muted",
                "Every edge, every statement and every absent edge was tested against the rows, "
                "allowing for the number of tests. ",
                bool(shown) and "Select a line for its evidence.",
            ),
        )

    def _on_show(self, parent: str, child: str, context: dict[str, str] | None) -> None:
        self.exploration.select_edge(parent, child)
        if context and set(context) == set(Matrix(self._model, parent, child).column_variables):
            self.exploration.select_column(context)
            self.exploration.select_variable(None)
