"""What goes with an outcome, who is most at risk, and what to write."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...analysis.findings import prose
from ...analysis.findings.finding import Finding, finding_of
from ...analysis.outcome import Outcome, events
from ...draw.findings import driver_table, exception_list, group_table, headline, text_blocks
from ...draw.html import Html, h, join, pressed
from ...fronts.findings import Findings
from ...model.verdicts import CANNOT_CHECK
from ..base.controls import button, paged, position_of, row, select
from ..base.panel import Source, View

_GROUPS, _DRIVERS = 12, 4


class FindingsView(View):
    """The drivers, groups and exceptions of an outcome. `exploration.select_outcome` chooses another."""

    _css_class = "aldag-findings"

    def __init__(
        self, source: Source, *, _explain: Callable[[str], None] | None = None, **kwargs: Any
    ) -> None:
        self._grow_for = _explain
        super().__init__(source, **kwargs)

    def _reset(self) -> None:
        self._page, self._writing, self._all = 0, False, False

    @property
    def findings(self) -> Findings:
        """What is shown."""
        return Findings(self._finding)

    @property
    def _finding(self) -> Finding:
        return finding_of(self._model, self._state.outcome)

    def _watched(self) -> object:
        return self._state.chosen, self._state.selection.stages

    def _draw(self) -> Html:
        tree = self._model
        if not tree.fitted:
            return h("p.ag-muted", CANNOT_CHECK)
        finding, (target, event) = self._finding, self._state.outcome
        offered = events(tree, target)
        words = (tree.level_words(target, codes) for codes in offered)
        grown = tree.origin is not None and (tree.origin.method, tree.origin.target) == ("grow", target)
        controls = row(
            h("label", "Explain ", select("Outcome", tree.variables, tree.variables.index(target), "target")),
            h(
                "label",
                "being ",
                select(
                    "Level",
                    words,
                    position_of(offered, event),
                    "event",
                    prompt=None if event in offered else tree.level_words(target, event),
                ),
            ),
            self._grow_for is not None
            and not grown
            and button(
                "Grow a model for it",
                "grow",
                title="Learn again, with groups that every other variable can shape",
            ),
            h("span.ag-grow"),
            self._writing and h("button", "Copy", type="button", data_copy=prose.full_text(finding)),
            button("Text to paste", "text", aria_pressed=pressed(self._writing)),
        )
        if self._writing:
            return join(controls, text_blocks(finding))
        groups, pager = paged(finding.groups, self._page, _GROUPS, "groups", "page")
        more = len(finding.drivers) > _DRIVERS or len(finding.exceptions) > 1
        selection = self._state.selection
        marked = selection.stages[0] if selection.stages and selection.variable == target else None
        return join(
            controls,
            headline(finding),
            driver_table(finding, True, None if self._all else _DRIVERS),
            exception_list(finding, _GROUPS if self._all else 1),
            more and button("Fewer" if self._all else "All drivers and exceptions", "all", cls="ag-link"),
            group_table(finding, groups, True, marked),
            row(pager),
            h("p.ag-muted.ag-small", " ".join(prose.caveats(finding)[:2])),
        )

    def _on_target(self, number: int) -> None:
        self._page = 0
        self.exploration.select_outcome(self._model.variables[number])

    def _on_event(self, number: int) -> None:
        target = self._state.outcome.target
        if number >= 0:
            self._state.chosen = Outcome(target, events(self._model, target)[number])

    def _on_driver(self, name: str) -> None:
        self._state.chosen = outcome = self._state.outcome
        self.exploration.select_edge(*sorted((name, outcome.target), key=self._model.variables.index))

    def _on_group(self, stage: int) -> None:
        self._state.chosen = self._state.outcome
        self.exploration.clear_selection()
        self.exploration.select_variable(self._state.outcome.target)
        self._state.selection.stages = (stage,)

    def _on_grow(self) -> None:
        if self._grow_for:
            outcome, levels = self._state.outcome, self.findings.levels
            self._grow_for(outcome.target)
            self.exploration.select_outcome(outcome.target, levels)

    def _on_all(self) -> None:
        self._all = not self._all

    def _on_text(self) -> None:
        self._writing = not self._writing
