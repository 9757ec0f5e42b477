"""The view in which the user joins stages and splits contexts off by hand."""

from __future__ import annotations

import numpy as np

from ...common.text import listing, number, percent
from ...data.levels import Context, Level, context_at
from ...draw.html import Html, h, join
from ...draw.stages import StagePainter, share_bar
from ...draw.verdicts import summary_badge
from ...model.rules import rule_words, stage_rule
from ...search.moves import Move
from ..base.controls import (
    button,
    checkbox,
    context_after_pick,
    context_picker,
    paged,
    position_of,
    row,
    select,
)
from ..base.panel import View
from .preview import PreviewActions, preview_box

_STAGES_A_PAGE = 8


class StageEditor(PreviewActions, View):
    """An editor of stages. Each edit is previewed, and then enters the history like a move of the search."""

    _css_class = "aldag-editor"

    def _reset(self) -> None:
        self._followed: str | None = None  # The selected variable at the last redraw.
        tree = self._model
        with_parents = [name for name in tree.variables if tree.staging(name).parents]
        self._turn_to((with_parents or tree.variables)[-1])

    def _turn_to(self, variable: str) -> None:
        """Edit this variable from now on, with nothing ticked or chosen."""
        self._variable = variable
        self._page = 0
        self._ticked: set[int] = set()  # The ticked stages, by the numbers that the user sees.
        self._context: dict[str, Level] = {}  # The context to split off, such as {"Class": "3rd"}.

    def _follow_selection(self) -> None:
        """Turn to a variable when it is newly selected. The user can then still choose another here."""
        selected = self._state.selection.subject
        if selected is not None and selected not in (self._followed, self._variable):
            self._turn_to(selected)
        self._followed = selected

    def _watched(self) -> object:
        return self.exploration.previewed, self.exploration.selected_variable, self.exploration.selected_edge

    def _splitting_variables(self) -> list[str]:
        """Return the parents, and those that the search has removed, so that a split can bring one back."""
        at_start = self._state.history.start.staging(self._variable).parents
        now = self._model.staging(self._variable).parents
        return [name for name in self._model.variables if name in at_start or name in now]

    def _draw(self) -> Html:
        """Return a page of the variable's stages, the buttons that edit them, and the previewed edit."""
        tree = self._model
        tree.data()  # It raises an error if there are no data, and the view shows that.
        self._follow_selection()
        painter = StagePainter(tree, self._variable, self._state.event_of(self._variable))
        self._ticked &= set(painter.staging.names.tolist())
        rows = tree.stage_counts(self._variable).sum(axis=1)
        ranked = np.argsort(-rows, kind="stable").tolist()
        shown, pager = paged(ranked, self._page, _STAGES_A_PAGE, noun="stages", remark=", most rows first")
        fitted = h("th.ag-number", f"fitted share of {painter.event_words}", colspan=2)
        head = h("tr", h("th", "stage"), h("th", "contexts"), fitted, h("th.ag-number", "rows"))
        previewed = self.exploration.previewed
        previews_edit = previewed is not None and previewed.parent is None
        return join(
            self._heading(),
            h("p.ag-muted", "Tick stages to join them, or split a context off. You see the result first."),
            h("table.ag-table", head, (self._line(painter, stage) for stage in shown)),
            row(pager),
            row(self._join_button(), self._split_controls()),
            preview_box(self._state, can_forbid=False) if previews_edit else None,
        )

    def _heading(self) -> Html:
        variables = self._model.variables
        chooser = select("Variable to edit", variables, position_of(variables, self._variable), "variable")
        verdict = h("span.ag-small", summary_badge(self._model, self._variable))
        return h("div.ag-heading", h("h4", "Stages of ", chooser), verdict)

    def _join_button(self) -> Html:
        if len(self._ticked) < 2:
            return button("Join the ticked stages", "join", disabled=True)
        return button(f"Join stages {listing(sorted(self._ticked), limit=5)}", "join")

    def _split_controls(self) -> Html:
        variables = self._splitting_variables()
        if not variables:
            return Html()
        return join(
            h("span.ag-muted", "or"),
            context_picker(self._model.levels, variables, self._context, "choose a context…", "context"),
            button("Split it off", "split", disabled=not self._context),
        )

    def _line(self, painter: StagePainter, stage: int) -> Html:
        """Return a stage's line of the table: its checkbox, its rule, its fitted share and its rows."""
        name = painter.name(stage)
        rows = painter.rows(stage)
        share = painter.fitted_share(stage)
        tick = checkbox(painter.chip(stage), name in self._ticked, "tick", name, aria_label=f"Stage {name}")
        return h(
            "tr",
            h("td", tick),
            h("td.ag-wide", rule_words(self._model, stage_rule(self._model, self._variable, stage), most=2)),
            h("td", share_bar(share) if rows else None),
            h("td.ag-number", percent(share) if rows else "–", title=painter.tooltip(stage)),
            h("td.ag-number.ag-muted", number(round(rows))),
        )

    def _example(self, name: int) -> Context:
        """Return the context with the most rows in the stage of this name."""
        staging = self._model.staging(self._variable)
        in_stage = staging.names[staging.stages] == name
        rows = np.where(in_stage, self._model.context_rows(self._variable), -1)
        return context_at(self._model.levels, staging.parents, int(rows.argmax()))

    def _on_variable(self, number: int) -> None:
        """Edit the variable at position `number` in the tree's order."""
        self._turn_to(self._model.variables[number])

    def _on_tick(self, name: int, ticked: bool) -> None:
        """Tick or untick a stage. Its `name` is the number that the user sees."""
        self._ticked = self._ticked | {name} if ticked else self._ticked - {name}

    def _on_context(self, removed: str | None, value: int) -> None:
        """Change the context to split off. `context_after_pick` explains the arguments."""
        self._context = context_after_pick(self._model.levels, self._context, removed, value)

    def _on_join(self) -> None:
        self.exploration.preview(Move.join(self._variable, *map(self._example, sorted(self._ticked))))

    def _on_split(self) -> None:
        self.exploration.preview(Move.split(self._variable, self._context))

    def _on_apply(self) -> None:
        """Make the move, and stay in the editor."""
        self._ticked = set()
        self._context = {}
        if move := self.exploration.previewed:
            self.exploration.step(move)
