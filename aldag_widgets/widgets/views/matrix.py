"""The staging matrix and the sentences behind the selected edge."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...common.text import when
from ...data.levels import context_sets
from ...draw import overview
from ...draw.graph import label_sample
from ...draw.html import Html, action, h, join
from ...draw.matrix import (
    columns_that_fit,
    columns_to_show,
    edge_account,
    edge_recurrence,
    heading,
    matrix_key,
    matrix_table,
    recurrence,
    shown_statements,
)
from ...draw.stages import shown_event
from ...draw.theme import LABEL_STYLES
from ...draw.verdicts import statement_list, statement_text, summary_badge
from ...fronts.matrix import StagingMatrix
from ...model.matrix import Matrix, shown_matrix
from ..base.controls import (
    button,
    checkbox,
    context_picker,
    icon_button,
    paged,
    picked,
    position_of,
    row,
    select,
)
from ..base.panel import Source, View

_STATEMENTS, _FINDINGS = 3, 7


class StagingMatrixView(View):
    """The evidence for an edge's label. With no edge selected, it lists what the model says."""

    _css_class = "aldag-matrix"

    def __init__(self, source: Source, *, _beside_graph: bool = False, **kwargs: Any) -> None:
        self._beside_graph = _beside_graph
        super().__init__(source, **kwargs)

    def _reset(self) -> None:
        self._everything = False
        self._last_table: tuple[object, Html] = None, Html()
        self._turn_to(None)

    def _turn_to(self, edge: object) -> None:
        self._about = edge
        self._sought: object = None  # the marked column whose page was last turned to
        self._page = self._statement_page = 0
        self._only: dict[str, int] = {}

    @property
    def matrix(self) -> StagingMatrix | None:
        """The selected edge's matrix."""
        edge = self.exploration.selected_edge
        return self.tree.staging_matrix(*edge) if edge else None

    @property
    def _matrix(self) -> Matrix | None:
        edge = self.exploration.selected_edge
        return shown_matrix(self._model, *edge) if edge else None

    @property
    def show_all(self) -> bool:
        """Whether all columns are shown, or only those that prove the label."""
        return self._everything

    @show_all.setter
    def show_all(self, everything: bool) -> None:
        self._on_all(everything)
        self._redraw()

    def _watched(self) -> object:
        e = self.exploration
        return (
            e.selected_edge,
            e.selected_column,
            e.selected_variable,
            e.previewed,
            self._state.chosen,
            self._state.resamples,
            e.given,
            e.interventions,
        )

    def _draw(self) -> Html:
        exploration, matrix = self.exploration, self._matrix
        if exploration.selected_edge != self._about:
            self._turn_to(exploration.selected_edge)
        if matrix is None:
            return self._overview()
        subtree = self._beside_graph and exploration.selected_variable is None
        return join(
            row(
                h("div.ag-grow", heading(matrix), data_subject=repr(exploration.selected_edge)),
                self._chooser(),
                subtree
                and button("Subtree", "subtree", title=f"Open the dependence subtree of {matrix.child}"),
                icon_button("×", "Back to the summary", "clear"),
            ),
            self._sentences(matrix),
            self._columns(matrix),
        )

    def _chooser(self) -> Html:
        if self._beside_graph:
            return Html()
        edges = list(self._model.aldag().edges)
        options = (f"{parent} → {child}" for parent, child in edges)
        return select(
            "Edge",
            options,
            position_of(edges, self.exploration.selected_edge),
            "choose",
            prompt="Choose an edge",
        )

    def _overview(self) -> Html:
        tree, leading = self._model, overview.leading_statements(self._model)
        edges = tree.aldag().edges
        shown, pager = paged(leading, self._page, _FINDINGS, "edges", "page", ", best supported first")
        hint = "Click an edge for the cases behind its label, or a variable for its probabilities."
        lines = (
            button(
                join(label_sample(edges[s.parent, s.variable]), h("span", statement_text(s, ruling))),
                "edge",
                s.parent,
                s.variable,
                cls="ag-move",
            )
            for s, ruling in shown
        )
        return join(
            row(h("h4.ag-grow", "What the model says"), self._chooser()),
            h("div.ag-moves", lines) if leading else h("p", overview.nothing_leads(tree)),
            row(pager),
            h("p", summary_badge(tree)),
            self._beside_graph
            and h("p.ag-muted", hint if edges else "Click a variable for its probabilities."),
        )

    def _sentences(self, matrix: Matrix) -> Html:
        stability = self._state.resamples
        edge, remarks = (matrix.parent, matrix.child), []
        if stability:
            remarks.append(edge_recurrence(matrix, stability))
        if scenario := self._state.scenario.fixed:
            label = self._model.aldag(scenario).edges.get(edge)
            if matrix.parent in scenario:
                remarks.append(f"The what-if scenario holds {matrix.parent} fixed.")
            elif label != matrix.label:
                remarks.append(
                    f"The edge {f'is {LABEL_STYLES[label].name}' if label else 'vanishes'}{when(scenario)}."
                )

        statements = shown_statements(matrix)
        shown, pager = paged(
            statements,
            self._statement_page,
            _STATEMENTS + (len(statements) == _STATEMENTS + 1),
            "statements",
            "statements",
        )
        return join(
            edge_account(matrix),
            statement_list(shown, recurrence(stability)),
            row(pager),
            (h("p.ag-muted", remark) for remark in remarks),
        )

    def _columns(self, matrix: Matrix) -> Html:
        levels, names = self._model.levels, matrix.column_variables
        size = columns_that_fit(matrix, self._width)
        columns = columns_to_show(matrix, self._everything, self._only, size).tolist()
        marked, event = self._marked(matrix), self._state.event_of(matrix.child)
        if marked is not None and marked not in columns and (self.exploration.previewed or not self._only):
            columns.insert(0, marked)  # a previewed column does not match yet
        if marked in columns and self._sought != self.exploration.selected_column:
            self._page = columns.index(marked) // size
        self._sought = self.exploration.selected_column
        order = ", most rows first" if self._model.fitted else ""
        shown, pager = paged(columns, self._page, size, "columns", "page", order)
        matching, total = len(matrix.matching), matrix.shape[1]
        previewing = self.exploration.previewed and h(
            "p.ag-hint", "The previewed move would join the stages of the marked column."
        )
        return join(
            row(
                0 < matching < total
                and checkbox(f"Show all columns ({matching:,} of {total:,} match)", self._everything, "all"),
                (total > size or bool(self._only))
                and context_picker(levels, names, self._only, "Only where…", "filter"),
                pager,
            ),
            previewing,
            self._table(matrix, shown, marked, event or shown_event(self._model, matrix.child, matrix.parent))
            if shown
            else h("p.ag-muted", "No matching column lies in this context."),
            matrix_key(matrix, event),
            h("div", data_measure=action("width")),
        )

    def _table(
        self, matrix: Matrix, columns: Sequence[int], marked: int | None, event: tuple[int, ...] | None
    ) -> Html:
        """Most steps leave this variable's stages as they are."""
        key = id(matrix.staging), matrix.staging, matrix.parent, list(columns), marked, event
        if key != self._last_table[0]:
            self._last_table = key, matrix_table(matrix, columns, marked, clickable=True, event=event)
        return self._last_table[1]

    def _marked(self, matrix: Matrix) -> int | None:
        if (context := self.exploration.selected_column) is None:
            return None
        return int(matrix.meeting(context_sets(self._model.levels, context)).argmax())

    def _on_column(self, column: int) -> None:
        if (matrix := self._matrix) and column < matrix.shape[1]:
            again = column == self._marked(matrix) and self.exploration.selected_variable
            self.exploration.select_column(None if again else matrix.context(column))

    def _on_all(self, everything: bool) -> None:
        self._everything, self._page = bool(everything), 0

    def _on_statements(self, page: int) -> None:
        self._statement_page = page

    def _on_filter(self, removed: str | None, value: int) -> None:
        self._only, self._page = picked(self._model.levels, self._only, removed, value), 0

    def _on_edge(self, parent: str, child: str) -> None:
        self.exploration.select_edge(parent, child)

    def _on_choose(self, number: int) -> None:
        for edge in list(self._model.aldag().edges)[number : number + 1]:
            self.exploration.select_edge(*edge)

    def _on_subtree(self) -> None:
        if edge := self.exploration.selected_edge:
            self.exploration.select_variable(edge[1])

    def _on_clear(self) -> None:
        self.exploration.clear_selection()
