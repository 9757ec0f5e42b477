"""Where the data disagree with the model."""

from __future__ import annotations

from collections import defaultdict

from ...analysis.check.tree_check import Verdict, check_of
from ...analysis.repair import repairable
from ...common.errors import AldagError
from ...common.text import counted
from ...draw.html import Html, h, join, pressed
from ...draw.verdicts import badge, failure_text, summary_badge
from ...model.matrix import Matrix
from ...model.verdicts import CHANCE, CONTRADICTED, LEFT_OUT
from ..base.controls import button, paged, row
from ..base.panel import View

_VARIABLES_A_PAGE = 10
_MOST_DETAILS = 4
_MEANINGS = {
    CONTRADICTED: "The model calls some contexts alike, and their rows differ",
    LEFT_OUT: "The rows show a dependence for which the model has no edge",
    CHANCE: "The model has an edge that the rows do not support",
}

Failures = dict[tuple[str, str], list[Verdict]]  # Those of one variable, by their verdict and parent.


class CheckView(View):
    """Lists what fails the check by variable, worst first. A click gives the details and the evidence."""

    _css_class = "aldag-check"

    def _reset(self) -> None:
        self._page = 0
        self._opened: tuple[str, ...] = ()  # A variable, a verdict and a parent.

    def _watched(self) -> object:
        return self._state.target

    def _draw(self) -> Html:
        tree = self._model
        if not tree.fitted:
            return h("p", summary_badge(tree))
        checked = check_of(tree)
        by_variable: dict[str, Failures] = defaultdict(lambda: defaultdict(list))
        for verdict in checked.failures:
            parent, child = verdict.edge
            by_variable[child][verdict.word, parent].append(verdict)
        names = sorted(by_variable, key=lambda name: name != self._state.target)
        shown, pager = paged(names, self._page, _VARIABLES_A_PAGE, "variables", "page", ", worst first")
        words = [word for word in _MEANINGS if any(verdict.word == word for verdict in checked.failures)]
        head = h("tr", h("th", "variable"), (h("th", badge(word, title=_MEANINGS[word])) for word in words))
        lines = (self._lines(name, by_variable[name], words) for name in shown)
        undo = "Grow the failing variables anew. A step back undoes it."
        return join(
            h(
                "div.ag-heading",
                h("h4", checked.summary[0].upper() + checked.summary[1:]),
                repairable(tree) and button("Repair", "repair", cls="ag-primary", title=undo),
            ),
            h(
                "p.ag-muted",
                "Every edge, statement and absent edge was tested, allowing for the number of tests.",
                bool(shown) and " Click a parent for the details.",
            ),
            bool(shown) and h("table.ag-table.ag-failures", head, lines),
            row(pager),
            h("p.ag-muted.ag-small", self._footnote()),
        )

    def _lines(self, variable: str, failures: Failures, words: list[str]) -> Html:
        """Return a variable's line of the table, and under it the details that the user has opened."""
        cells: dict[str, list[Html]] = {word: [] for word in words}
        details = Html()
        for (word, parent), verdicts in failures.items():
            is_open = (variable, word, parent) == self._opened
            count = len(verdicts) > 1 and h("span.ag-muted", f" ×{len(verdicts)}")
            chip = button(
                [parent, count], "open", variable, word, parent, cls="ag-tag", aria_expanded=pressed(is_open)
            )
            cells[word].append(chip)
            if is_open:
                details = h("tr", h("td", _details(verdicts), colspan=len(words) + 1))
        return join(h("tr", h("td", h("b", variable)), (h("td", chips) for chips in cells.values())), details)

    def _footnote(self) -> str:
        checked = check_of(self._model)
        sentences = []
        if checked.failures and not repairable(self._model):
            sentences.append("These variables are grown already: the search found no better stages for them.")
        if slight := len(checked.left_out) - len(checked.missed):
            sentences.append(
                f"Also left out: {counted(slight, 'dependence')} of under 3 points, real but slight."
            )
        return " ".join(sentences)

    def _on_open(self, *failure: str) -> None:
        self._opened = () if failure == self._opened else failure

    def _on_show(self, parent: str, child: str, context: dict[str, str] | None) -> None:
        self.exploration.select_edge(parent, child)
        if context and set(context) == set(Matrix(self._model, parent, child).column_variables):
            self.exploration.select_column(context)

    def _on_repair(self) -> None:
        if self.exploration.repair() is None:
            raise AldagError("Growing gives the same stages, so there is nothing to repair.")


def _details(verdicts: list[Verdict]) -> Html:
    lines = (
        h(
            "p",
            failure_text(verdict),
            " ",
            button(
                "Show the evidence",
                "show",
                *verdict.edge,
                verdict.statement and verdict.statement.context,
                cls="ag-link",
            ),
        )
        for verdict in verdicts[:_MOST_DETAILS]
    )
    more = len(verdicts) - _MOST_DETAILS
    rest = more > 0 and h("p.ag-muted", f"The edge’s own list has {counted(more, 'more statement')}.")
    return h("div.ag-details", lines, rest, data_unfolded=True)
