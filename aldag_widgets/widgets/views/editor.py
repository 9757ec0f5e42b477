"""Join stages and split contexts off, by hand."""

from __future__ import annotations

import numpy as np

from ...common.text import listing, number, percent
from ...data.levels import Context, Level, context_at
from ...draw.html import Html, h, join
from ...draw.stages import StagePainter, share_bar
from ...draw.verdicts import summary_badge
from ...model.rules import rule_words, stage_rule
from ...search.moves import Move
from ..base.controls import button, checkbox, context_picker, paged, picked, position_of, row, select
from ..base.panel import View
from .preview import PreviewActions, preview_box

_STAGES = 8


class StageEditor(PreviewActions, View):
    """Each edit is previewed first, and then enters the history like any move of the search."""

    _css_class = "aldag-editor"

    def _reset(self) -> None:
        self._followed: str | None = None
        self._turn_to(
            next(
                (v for v in reversed(self._model.variables) if self._model.staging(v).parents),
                self._model.variables[-1],
            )
        )

    def _turn_to(self, variable: str) -> None:
        self._variable, self._page = variable, 0
        self._ticked: set[int] = set()  # stage names
        self._context: dict[str, Level] = {}

    def _watched(self) -> object:
        return self.exploration.previewed, self.exploration.selected_variable, self.exploration.selected_edge

    def _splitters(self) -> tuple[str, ...]:
        """The parents, and those that the search has removed, so that a split can bring one back."""
        once = self._state.history.start.staging(self._variable).parents
        return tuple(
            v for v in self._model.variables if v in once or v in self._model.staging(self._variable).parents
        )

    def _draw(self) -> Html:
        tree = self._model
        exploration = self.exploration
        tree.data()
        followed = self._state.selection.subject
        if followed not in (None, self._followed, self._variable):
            self._turn_to(str(followed))
        self._followed = followed
        painter = StagePainter(tree, self._variable, self._state.event_of(self._variable))
        staging = painter.staging
        self._ticked &= set(staging.names.tolist())
        ranked = np.argsort(-tree.stage_counts(self._variable).sum(axis=1), kind="stable").tolist()
        shown, pager = paged(ranked, self._page, _STAGES, "stages", "page", ", most rows first")
        chooser = select(
            "Variable to edit", tree.variables, position_of(tree.variables, self._variable), "variable"
        )
        names = self._splitters()
        fitted = h("th.ag-number", f"fitted share of {painter.event_words}", colspan=2)
        head = h("tr", h("th", "stage"), h("th", "contexts"), fitted, h("th.ag-number", "rows"))
        return join(
            h(
                "div.ag-heading",
                h("h4", "Stages of ", chooser),
                h("span.ag-small", summary_badge(tree, self._variable)),
            ),
            h("p.ag-muted", "Tick stages to join them, or split a context off. You see the result first."),
            h("table.ag-table", head, (self._line(painter, stage) for stage in shown)),
            row(pager),
            row(
                button(
                    f"Join stages {listing(sorted(self._ticked), limit=5)}"
                    if len(self._ticked) > 1
                    else "Join the ticked stages",
                    "join",
                    disabled=len(self._ticked) < 2,
                ),
                bool(names)
                and join(
                    h("span.ag-muted", "or"),
                    context_picker(tree.levels, names, self._context, "choose a context…", "context"),
                    button("Split it off", "split", disabled=not self._context),
                ),
            ),
            exploration.previewed
            and exploration.previewed.parent is None
            and preview_box(self._state, can_forbid=False),
        )

    def _line(self, painter: StagePainter, stage: int) -> Html:
        name = painter.name(stage)
        rows = painter.rows(stage)
        share = painter.fitted_share(stage)
        tick = checkbox(painter.chip(stage), name in self._ticked, "tick", name, aria_label=f"Stage {name}")
        return h(
            "tr",
            h("td", tick),
            h("td.ag-wide", rule_words(self._model, stage_rule(self._model, self._variable, stage), most=2)),
            h("td", bool(rows) and share_bar(share)),
            h("td.ag-number", percent(share) if rows else "–", title=painter.tooltip(stage)),
            h("td.ag-number.ag-muted", number(round(rows))),
        )

    def _example(self, name: int) -> Context:
        """The best-supported context of a stage."""
        staging = self._model.staging(self._variable)
        rows = np.where(staging.names[staging.stages] == name, self._model.context_rows(self._variable), -1)
        return context_at(self._model.levels, staging.parents, int(rows.argmax()))

    def _on_variable(self, number: int) -> None:
        self._turn_to(self._model.variables[number])

    def _on_tick(self, name: int, ticked: bool) -> None:
        self._ticked = self._ticked | {name} if ticked else self._ticked - {name}

    def _on_context(self, removed: str | None, value: int) -> None:
        self._context = picked(self._model.levels, self._context, removed, value)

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
