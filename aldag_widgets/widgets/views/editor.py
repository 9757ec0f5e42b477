"""Join stages and split contexts off, by hand."""

from __future__ import annotations

import numpy as np

from ...common.text import counted, listing
from ...data.levels import Context, context_at, context_labels
from ...draw.html import Html, h, join
from ...draw.stages import StagePainter
from ...draw.verdicts import summary_badge
from ...model.rules import rule_words, stage_rule
from ...search.moves import Move
from ..base.controls import button, checkbox, context_picker, paged, picked, position_of, row, select
from ..base.panel import View
from .preview import PreviewActions, preview_box

_STAGES = 10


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
        self._context: dict[str, int] = {}

    def _watched(self) -> object:
        return self.exploration.previewed, self.exploration.selected_variable, self.exploration.selected_edge

    def _splitters(self) -> tuple[str, ...]:
        """The parents, and those that the search has removed, so that a split can bring one back."""
        once = self._state.history.start.staging(self._variable).parents
        return tuple(
            v for v in self._model.variables if v in once or v in self._model.staging(self._variable).parents
        )

    def _draw(self) -> Html:
        tree, exploration, edge = self._model, self.exploration, self.exploration.selected_edge
        tree.data()
        followed = exploration.selected_variable or (edge[1] if edge else None)
        if followed not in (None, self._followed, self._variable):
            self._turn_to(str(followed))
        self._followed = followed
        painter = StagePainter(tree, self._variable)
        staging = painter.staging
        self._ticked &= set(staging.names.tolist())
        ranked = np.argsort(-tree.stage_counts(self._variable).sum(axis=1), kind="stable").tolist()
        shown, pager = paged(ranked, self._page, _STAGES, "stages", "page", ", most rows first")
        lines = []
        for stage in shown:
            name = int(staging.names[stage])
            lines.append(
                h(
                    "tr",
                    h(
                        "td",
                        checkbox(
                            painter.chip(stage),
                            name in self._ticked,
                            "tick",
                            name,
                            aria_label=f"Stage {name}",
                        ),
                    ),
                    h("td.ag-wide", rule_words(tree, stage_rule(tree, self._variable, stage), most=3)),
                    h(
                        "td",
                        painter.bar_html(stage),
                        " ",
                        painter.figures(stage),
                        title=painter.tooltip(stage),
                    ),
                    h("td.ag-number", counted(painter.rows(stage), "row")),
                )
            )
        chooser = select(
            "Variable to edit", tree.variables, position_of(tree.variables, self._variable), "variable"
        )
        names = self._splitters()
        return join(
            row(h("label", "Stages of ", chooser), h("span.ag-key.ag-grow", painter.key()), pager),
            h("p", summary_badge(tree, self._variable)),
            h("div.ag-scroll", h("table.ag-table", lines)),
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
        self.exploration.preview(
            Move.split(self._variable, context_labels(self._model.levels, self._context))
        )

    def _on_apply(self) -> None:
        self._ticked, self._context = set(), {}
        super()._on_apply()
