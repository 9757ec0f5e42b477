"""The view that lists where the data disagree with the model."""

from __future__ import annotations

from collections import defaultdict

from ...analysis.check.tree_check import TreeCheck, Verdict, check_of
from ...analysis.repair import repairable
from ...common.errors import AldagError
from ...common.text import counted
from ...draw.html import Html, aria_state, h, join
from ...draw.verdicts import badge, failure_markup, summary_badge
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

Failures = dict[tuple[str, str], list[Verdict]]  # One variable's failures, by (verdict, parent).


class CheckView(View):
    """A list of what fails the check, by variable and worst first. A click gives the details."""

    _css_class = "aldag-check"

    def _reset(self) -> None:
        self._page = 0
        # The failure whose details are open, as (variable, verdict, parent). It is empty if none is open.
        self._opened: tuple[str, ...] = ()

    def _watched(self) -> object:
        return self._state.target

    def _draw(self) -> Html:
        """Return the check's summary, and a table of one page of the failing variables."""
        tree = self._model
        if not tree.fitted:
            return h("p", summary_badge(tree))
        check = check_of(tree)
        by_variable = _failures_by_variable(check)
        names = sorted(by_variable, key=lambda name: name != self._state.target)
        shown, pager = paged(names, self._page, _VARIABLES_A_PAGE, noun="variables", remark=", worst first")
        words = [word for word in _MEANINGS if any(verdict.word == word for verdict in check.failures)]
        head = h("tr", h("th", "variable"), (h("th", badge(word, title=_MEANINGS[word])) for word in words))
        lines = (self._lines(name, by_variable[name], words) for name in shown)
        about = "Every edge, statement and absent edge was tested, allowing for the number of tests."
        if shown:
            about += " Click a parent for the details."
        return join(
            self._heading(check),
            h("p.ag-muted", about),
            h("table.ag-table.ag-failures", head, lines) if shown else None,
            row(pager),
            h("p.ag-muted.ag-small", self._footnote(check)),
        )

    def _heading(self, check: TreeCheck) -> Html:
        summary = check.summary[0].upper() + check.summary[1:]
        hint = "Grow the failing variables anew. A step back undoes it."
        repair = button("Repair", "repair", cls="ag-primary", title=hint) if repairable(self._model) else None
        return h("div.ag-heading", h("h4", summary), repair)

    def _lines(self, variable: str, failures: Failures, words: list[str]) -> Html:
        """Return a variable's line of the table, and under it the details that the user has opened."""
        cells: dict[str, list[Html]] = {word: [] for word in words}
        details = Html()
        for (word, parent), verdicts in failures.items():
            is_open = (variable, word, parent) == self._opened
            count = h("span.ag-muted", f" ×{len(verdicts)}") if len(verdicts) > 1 else None
            chip = button(
                [parent, count],
                "open",
                variable,
                word,
                parent,
                cls="ag-tag",
                aria_expanded=aria_state(is_open),
            )
            cells[word].append(chip)
            if is_open:
                details = h("tr", h("td", _details(verdicts), colspan=len(words) + 1))
        return join(h("tr", h("td", h("b", variable)), (h("td", chips) for chips in cells.values())), details)

    def _footnote(self, check: TreeCheck) -> str:
        """Return why there is no repair, and how many slight dependences are not listed."""
        sentences = []
        if check.failures and not repairable(self._model):
            sentences.append("These variables are grown already: the search found no better stages for them.")
        if slight := len(check.left_out) - len(check.missed):
            sentences.append(
                f"Also left out: {counted(slight, 'dependence')} of under 3 points, real but slight."
            )
        return " ".join(sentences)

    def _on_open(self, *failure: str) -> None:
        """Open or close the details of a failure, which is given as its variable, verdict and parent."""
        self._opened = () if failure == self._opened else failure

    def _on_show(self, parent: str, child: str, context: dict[str, str] | None) -> None:
        """Select a failure's edge, and also its column of the matrix if `context` names exactly one."""
        self.exploration.select_edge(parent, child)
        if context and set(context) == set(Matrix(self._model, parent, child).column_variables):
            self.exploration.select_column(context)

    def _on_repair(self) -> None:
        if self.exploration.repair() is None:
            raise AldagError("Growing gives the same stages, so there is nothing to repair.")


def _failures_by_variable(check: TreeCheck) -> dict[str, Failures]:
    """Return the failures of each variable that has any, worst first."""
    by_variable: dict[str, Failures] = defaultdict(lambda: defaultdict(list))
    for verdict in check.failures:
        parent, child = verdict.edge
        by_variable[child][verdict.word, parent].append(verdict)
    return by_variable


def _details(verdicts: list[Verdict]) -> Html:
    """Return the first few failures of an edge in words, each with a link to its evidence."""
    lines = []
    for verdict in verdicts[:_MOST_DETAILS]:
        context = verdict.statement.context if verdict.statement else None
        link = button("Show the evidence", "show", *verdict.edge, context, cls="ag-link")
        lines.append(h("p", failure_markup(verdict), " ", link))
    more = len(verdicts) - _MOST_DETAILS
    if more > 0:
        lines.append(h("p.ag-muted", f"The edge’s own list has {counted(more, 'more statement')}."))
    return h("div.ag-details", lines, data_unfolded=True)
