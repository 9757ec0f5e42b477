"""The view of the findings: what goes with an outcome, for whom it is likeliest, and text to paste."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...analysis.findings import prose
from ...analysis.findings.finding import Finding, finding_of
from ...analysis.findings.results import full_text, results_section
from ...analysis.findings.variables import VERDICTS
from ...analysis.outcome import outcome_of
from ...common.errors import AldagError
from ...common.text import percent
from ...draw.document import document_markup
from ...draw.findings import driver_table, group_table, other_table, remarks
from ...draw.html import Html, aria_state, h, join
from ...fronts.findings import Findings
from ...model.verdicts import CANNOT_CHECK
from ...search.methods import was_grown
from ..base.controls import button, checkbox, disclosure, paged, quiet_select, row
from ..base.panel import Source, View

_GROUPS_A_PAGE = 12


class FindingsView(View):
    """The drivers, groups and exceptions of an outcome. `exploration.select_outcome` chooses another."""

    _css_class = "aldag-findings"

    def __init__(
        self, source: Source, *, _grow_for: Callable[[str], None] | None = None, **kwargs: Any
    ) -> None:
        self._grow_for = _grow_for  # An Explorer gives this function, which learns again for a target.
        super().__init__(source, **kwargs)

    def _reset(self) -> None:
        self._page = 0
        self._shows_text = False  # Whether the text to paste is shown in place of the tables.
        self._unfolded: str | None = None  # The part that is unfolded, if any: "others" or "groups".

    @property
    def findings(self) -> Findings:
        """The findings that are shown."""
        return Findings(self._finding)

    @property
    def _finding(self) -> Finding:
        return finding_of(self._model, self._state.outcome)

    def _watched(self) -> object:
        return self._state.chosen, self._state.selection.stages

    def _draw(self) -> Html:
        """Return the findings as tables, or as text to paste."""
        if not self._model.fitted:
            return h("p.ag-muted", CANNOT_CHECK)
        finding = self._finding
        if self._shows_text:
            text = h("div", document_markup(results_section(finding)), data_to_copy=True)
            return join(self._heading(finding), text)
        return join(
            self._heading(finding),
            h("h5", "What goes with it"),
            driver_table(finding, live=True),
            remarks(finding, most_exceptions=1),
            self._others(finding),
            self._groups(finding),
            h("p.ag-muted.ag-small", "Associations, not causes. ", prose.prediction(finding)),
        )

    def _heading(self, finding: Finding) -> Html:
        """Return the question that the findings answer, and the buttons beside it."""
        buttons = []
        if self._grow_for is not None and not self._is_grown_for(finding.target):
            hint = "Learn again, with groups that every other variable can shape"
            buttons.append(button("Grow a model for it", "grow", title=hint))
        if self._shows_text:
            text = full_text(finding)
            buttons.append(h("button.ag-primary", "Copy", type="button", data_copy=text, aria_live="polite"))
        buttons.append(button("Text to paste", "text", aria_pressed=aria_state(self._shows_text)))
        return h("div.ag-heading", self._question(finding), buttons)

    def _is_grown_for(self, target: str) -> bool:
        origin = self._model.origin
        return origin is not None and origin.target == target and was_grown(self._model)

    def _question(self, finding: Finding) -> Html:
        """Return the outcome and its share as a sentence, in which the variable and levels can be chosen."""
        variables = self._model.variables
        target = quiet_select("Outcome", variables, variables.index(finding.target), "target")
        share = ""
        if finding.rows:
            share = f" in {percent(finding.hits / finding.rows)} of {prose.rows_counted(finding)}"
        overall = h("span", share, title=prose.overall(finding))
        return h("div.ag-question", target, " is ", self._level_menu(finding), overall)

    def _level_menu(self, finding: Finding) -> Html:
        """Return the menu of the target's levels.

        Each level has a checkbox that counts it as the outcome. If there are more than two levels, each has a
        second checkbox that leaves its rows out.
        """
        levels = self._model.levels[finding.target]
        outcome = finding.outcome
        cells = []
        for code, level in enumerate(levels):
            cells.append(checkbox(str(level), code in outcome.event, "event", code))
            if len(levels) > 2:
                is_left_out = code in outcome.left_out
                cells.append(
                    checkbox("leave out", is_left_out, "leave_out", code, aria_label=f"Leave out {level}")
                )
            else:
                cells.append(h("span"))  # The menu is a grid of two columns.
        words = self._model.shown_words(finding.target, outcome.event)
        return h("details.ag-menu", h("summary", words, title="Choose the levels"), h("div.ag-popup", cells))

    def _others(self, finding: Finding) -> Html:
        """Return the line that unfolds to the variables that are no drivers, and to further remarks."""
        named = {verdict: finding.named(verdict) for verdict in VERDICTS}
        counts = [f"{len(names)} {verdict}" for verdict, names in named.items() if names]
        has_more_remarks = len(finding.exceptions) > 1 or len(prose.driver_remarks(finding)) > 1
        if not (counts or has_more_remarks):
            return Html()
        label = f"Other variables: {', '.join(counts)}" if counts else "More on the drivers"
        if counts and has_more_remarks:
            label += "; and more on the drivers"
        is_open = self._unfolded == "others"
        toggle = disclosure(label, is_open, "unfold", "others")
        if not is_open:
            return toggle
        table = bool(counts) and other_table(finding, live=True)
        return join(
            toggle, h("div", table, remarks(finding) if has_more_remarks else None, data_unfolded=True)
        )

    def _groups(self, finding: Finding) -> Html:
        """Return a table of the first few groups, or a page of all of them once that is unfolded."""
        if len(finding.groups) < 2:
            return Html()
        selection = self._state.selection
        marked = selection.stages if selection.variable == finding.target else ()
        is_open = self._unfolded == "groups"
        toggle = disclosure(f"All {len(finding.groups):,} groups, in full", is_open, "unfold", "groups")
        if not is_open:
            table = group_table(finding, finding.first_groups, live=True, marked=marked)
            return join(h("h5", "For whom"), table, toggle)
        shown, pager = paged(finding.groups, self._page, _GROUPS_A_PAGE, noun="groups")
        doubts = h("p.ag-muted.ag-small", " ".join(prose.group_doubts(finding)))
        table = group_table(finding, shown, live=True, marked=marked, whole=True)
        return h("div", h("h5", "For whom"), table, row(pager), doubts, toggle, data_unfolded=True)

    def _choose(self, event: set[int] | None, left_out: set[int]) -> None:
        """Set the outcome from the codes of the levels that count as it, and of those that are left out.

        Without an `event`, the target's default levels count as the outcome.
        """
        target = self._state.outcome.target
        levels = self._model.levels[target]
        if event and len(event | left_out) == len(levels):
            raise AldagError(f"Leave a level of {target!r} unticked, to compare the others with.")
        chosen = [levels[code] for code in event] if event else None
        levels_left_out = [levels[code] for code in left_out]
        self._state.chosen = outcome_of(self._model, target, chosen, levels_left_out)
        self._state.shown_levels.pop(target, None)

    def _on_event(self, code: int, ticked: bool) -> None:
        """Count the target's level with this code as the outcome, or stop counting it."""
        outcome = self._state.outcome
        left_out = set(outcome.left_out) - {code}
        rest = set(range(len(self._model.levels[outcome.target]))) - left_out - {code}
        event = set(outcome.event) ^ {code}
        if len(rest) == 1:  # Of two levels, one is the outcome and the other is not.
            event = {code} if ticked else rest
        if not event:
            raise AldagError("Tick another level first: the outcome needs at least one.")
        self._choose(event, left_out)

    def _on_leave_out(self, code: int, ticked: bool) -> None:
        """Leave out the rows that have the target's level with this code, or bring them back."""
        outcome = self._state.outcome
        left_out = {*outcome.left_out, code} if ticked else set(outcome.left_out) - {code}
        event = set(outcome.event) - left_out
        has_contrast = len(event | left_out) < len(self._model.levels[outcome.target])
        self._choose(event if has_contrast else None, left_out)

    def _on_target(self, number: int) -> None:
        """Explain the variable at position `number` in the tree's order."""
        self._page = 0
        self.exploration.select_outcome(self._model.variables[number])

    def _on_driver(self, name: str) -> None:
        """Select the edge between the clicked variable and the target, even if the model lacks it."""
        self._state.chosen = self._state.outcome
        parent, child = sorted((name, self._state.outcome.target), key=self._model.variables.index)
        self.exploration.select_edge(parent, child)

    def _on_group(self, stage: int) -> None:
        """Select the target, and mark the clicked group's stage in its subtree."""
        self._state.chosen = self._state.outcome
        self.exploration.clear_selection()
        self.exploration.select_variable(self._state.outcome.target)
        self._state.selection.stages = (stage,)

    def _on_grow(self) -> None:
        if self._grow_for:
            findings = self.findings
            self._grow_for(findings.target)
            self.exploration.select_outcome(findings.target, findings.levels, leave_out=findings.left_out)

    def _on_unfold(self, part: str) -> None:
        """Unfold or fold a part of the findings, which is "others" or "groups"."""
        self._unfolded = None if part == self._unfolded else part

    def _on_text(self) -> None:
        self._shows_text = not self._shows_text
