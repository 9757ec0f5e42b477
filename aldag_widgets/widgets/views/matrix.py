"""The staging matrix of the selected edge, and what it says."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from ...analysis.check.tree_check import verdict_on_edge
from ...common.text import condition, when
from ...data.levels import Level, context_codes
from ...draw import overview
from ...draw.graph import label_sample
from ...draw.html import Html, h, join
from ...draw.matrix import sentences
from ...draw.matrix.table import Highlight, MatrixTable, cell_height, columns_that_fit
from ...draw.stages import StagePainter
from ...draw.verdicts import edge_verdict, share_lines, statement_list, statement_markup, summary_badge
from ...exploration.focus import Focus
from ...fronts.matrix import StagingMatrix
from ...model.matrix import Matrix
from ...search.moves import touched_stages
from ..base.controls import (
    button,
    checkbox,
    context_after_pick,
    context_picker,
    disclosure,
    icon_button,
    paged,
    position_of,
    row,
    select,
)
from .stages import StagesView

_STATEMENTS_A_PAGE = 6
_MOST_PAGES_WITHOUT_FILTER = 2
_OVERVIEW_LINE = 68  # Pixels for one edge's statement, which may wrap.
_CONTROLS_HEIGHT = 100  # Pixels for the heading, the choice of level, the pager and the details.
_LINE_HEIGHT = 18.2  # Pixels for a line of text.
_LETTER_WIDTH = 6.3  # Pixels on average. It is tuned, and allows for the ragged ends of lines.
_TAG = re.compile("<[^>]*>")  # A tag of markup, which takes no room.


class StagingMatrixView(StagesView):
    """The staging matrix of the selected edge, which is the evidence for the edge's label.

    With no edge selected, the view lists the leading statements of the model.
    """

    _css_class = "aldag-matrix"

    def _reset(self) -> None:
        self._lists_all = False  # See `show_all`.
        self._turn_to(None)

    def _turn_to(self, edge: object) -> None:
        """Show this edge from now on, from its first page and without a filter."""
        self._edge = edge
        # The highlighted column and the size of a page, as they were at the last drawing. When they change,
        # the view turns to that column's page.
        self._sought: object = None
        self._page = 0
        self._statement_page = 0
        self._details_open = False
        self._only: dict[str, Level] = {}  # The filter: only columns with these levels are listed.

    @property
    def matrix(self) -> StagingMatrix | None:
        """The selected edge's matrix."""
        edge = self.exploration.selected_edge
        return self.tree.staging_matrix(*edge) if edge else None

    @property
    def show_all(self) -> bool:
        """Whether all columns are listed.

        If not, the view lists the columns that are evidence for the edge's label, and fills the last page
        with others for contrast.
        """
        return self._lists_all

    @show_all.setter
    def show_all(self, everything: bool) -> None:
        self._on_all(everything)
        self._redraw()

    def _watched(self) -> object:
        state = self._state
        selection = state.selection
        place = selection.edge, selection.column, selection.row, selection.flash
        shares = state.chosen, dict(state.shown_levels)
        return (
            place,
            shares,
            self.exploration.previewed,
            state.resamples,
            state.scenario,
            self._in_sight("moves"),
        )

    def _draw(self) -> Html:
        """Return the selected edge's matrix between the sentences that explain it.

        With no edge selected, return the overview of the model.
        """
        if self._state.selection.edge != self._edge:
            self._turn_to(self._state.selection.edge)
        focus = self._state.focus
        if focus is None:
            return join(self._overview(), self._gauge())
        matrix = focus.columns.matrix
        painter = StagePainter(self._model, matrix.child, self._state.shown_event(matrix.child))
        meaning = sentences.label_meaning(matrix)
        sentence = self._sentence(focus, painter)
        preview = self._preview_here()
        driver = sentences.driver_sentence(matrix, self._state.outcome if self._state.target else None)
        height = self._room.height - _CONTROLS_HEIGHT - self._height_of(meaning, sentence, preview, driver)
        table, pager = self._columns(focus, painter, height)
        return join(
            self._heading(matrix),
            h("p.ag-meaning", meaning),
            h("p.ag-muted", self._share_chooser(matrix.child)),
            h(
                "div.ag-cells",
                table,
                data_reveal=repr((self._edge, focus.column, focus.row)),
                data_flash=self._state.selection.flash,
            ),
            pager,
            sentence,
            preview,
            driver,
            h("p.ag-muted", self._remarks(matrix)),
            disclosure("All statements, tests and counts", self._details_open, "details"),
            self._all_details(focus, painter) if self._details_open else None,
            self._gauge(),
        )

    def _heading(self, matrix: Matrix) -> Html:
        close = icon_button("×", "Back to the summary", "clear", cls="ag-close")
        badge = sentences.edge_badge(matrix)
        return h("div.ag-heading", sentences.heading(matrix), badge, self._edge_chooser(), close)

    def _height_of(self, *paragraphs: str) -> float:
        """Return about how many pixels some paragraphs take."""
        letters = (len(_TAG.sub("", paragraph)) for paragraph in paragraphs)
        return _LINE_HEIGHT * sum(math.ceil(count * _LETTER_WIDTH / self._room.width) for count in letters)

    def _edge_chooser(self) -> Html:
        """Return a list of the edges, for a view that has no graph beside it."""
        if not self._alone:
            return Html()
        edges = list(self._model.aldag().edges)
        chosen = position_of(edges, self.exploration.selected_edge)
        return select("Edge", map(" → ".join, edges), chosen, "choose", prompt="Choose an edge")

    def _overview(self) -> Html:
        """Return a page of the edges' leading statements. A click on one selects its edge."""
        tree = self._model
        labels = tree.aldag().edges
        leading = overview.leading_statements(tree)
        per_page = max(int(self._room.height // _OVERVIEW_LINE) - 1, 2)  # The heading takes one line.
        shown, pager = paged(leading, self._page, per_page, noun="edges", remark=", best supported first")
        lines = []
        for statement, verdict in shown:
            edge = statement.parent, statement.variable
            words = h("span", statement_markup(statement, verdict))
            lines.append(button(join(label_sample(labels[edge]), words), "edge", *edge, cls="ag-line"))
        lead = ""
        if self._alone:
            lead = summary_badge(tree)
        elif labels:
            lead = "Click an edge for the columns behind its label, or a variable for its subtree."
        return join(
            h("div.ag-heading", h("h4", "What the model says"), self._edge_chooser()),
            h("p.ag-muted", lead),
            h("div.ag-lines", lines) if leading else h("p", overview.nothing_leads(tree)),
            row(pager),
        )

    def _columns(self, focus: Focus, painter: StagePainter, height: float) -> tuple[Html, Html]:
        """Return the table of one page of columns, and the controls that choose the page."""
        columns = focus.columns
        matrix = columns.matrix
        per_page = columns_that_fit(matrix, self._room.width)
        listed = self._listed(focus, per_page)  # This may turn the page.
        shown, pager = paged(listed, self._page, per_page, noun="columns")
        total = matrix.shape[1]
        controls = [pager]
        if self._lists_all or len(columns.listed(per_page)) < total:
            controls.append(
                checkbox(f"list all {total:,}", self._lists_all, "all", aria_label="Show all columns")
            )
        if self._only or total > _MOST_PAGES_WITHOUT_FILTER * per_page:
            variables = matrix.column_variables
            controls.append(
                context_picker(self._model.levels, variables, self._only, "Only where…", "filter")
            )
        highlight = Highlight(focus.column, focus.row, self._joining(matrix))
        table = MatrixTable(columns, painter, columns.side_by_side(list(shown)), highlight, live=True)
        return table.markup(cell_height(matrix, height)), row(controls)

    def _filtered(self, focus: Focus, per_page: int) -> list[int]:
        """Return the columns that the checkbox "list all" and the filter let through."""
        only = context_codes(self._model.levels, self._only)
        return focus.columns.listed(per_page, self._lists_all, only)

    def _listed(self, focus: Focus, per_page: int) -> Sequence[int]:
        """Return the columns to page through, and turn to the highlighted one if that has changed."""
        selection = self._state.selection
        sought = selection.column, focus.column, per_page
        is_new = sought != self._sought
        self._sought = sought
        listed = self._filtered(focus, per_page)
        if is_new and self._only and focus.column not in listed and selection.column is not None:
            # The filter would hide the column that was just selected.
            self._only = {}
            listed = focus.columns.listed(per_page, self._lists_all)
        if focus.column not in listed and not self._only:
            # The highlighted column is no evidence for the label, and so is not listed. It is put on the
            # first page. If the pages are full, the last column that is there for contrast makes room.
            if not focus.columns.matches[listed[-1]] and len(listed) % per_page == 0:
                listed.pop()
            listed.insert(min(len(listed), per_page - 1), focus.column)
        if is_new and focus.column in listed:
            self._page = listed.index(focus.column) // per_page
        return listed

    def _joining(self, matrix: Matrix) -> tuple[int, ...]:
        """Return the stages that the previewed move would join."""
        move = self.exploration.previewed
        if move is None or move.kind != "independence":
            return ()
        return tuple(touched_stages(move, self._model, matrix.staging).tolist())

    def _sentence(self, focus: Focus, painter: StagePainter) -> Html:
        """Return what the highlighted column says, or what the previewed move would do to it."""
        matrix = focus.columns.matrix
        if joining := self._joining(matrix):
            return sentences.preview_sentence(matrix, painter, focus.column, joining)
        return sentences.column_sentence(focus.columns, painter, focus.column, focus.row)

    def _remarks(self, matrix: Matrix) -> str:
        """Return what the resamples and the what-if scenario say of the edge, if there are any."""
        remarks = []
        if resamples := self._state.resamples:
            remarks.append(sentences.edge_recurrence(matrix, resamples))
        if scenario := self._state.scenario.fixed:
            label = self._model.aldag(scenario).edges.get((matrix.parent, matrix.child))
            if matrix.parent in scenario:
                remarks.append(f"The what-if scenario holds {matrix.parent} fixed.")
            elif label != matrix.label:
                change = f"is {label}" if label else "vanishes"
                remarks.append(f"The edge {change}{when(scenario)}.")
        return " ".join(remarks)

    def _all_details(self, focus: Focus, painter: StagePainter) -> Html:
        """Return the highlighted column's counts, the edge's verdict, and a page of its statements."""
        matrix = focus.columns.matrix
        statements = focus.columns.statements
        shown, pager = paged(
            statements, self._statement_page, _STATEMENTS_A_PAGE, noun="statements", name="statements"
        )
        parts = []
        if matrix.counts is not None:
            cells = (
                (matrix.row_heading(number), *painter.hits_and_rows(counts))
                for number, counts in enumerate(matrix.counts[:, focus.column])
            )
            parts += [
                h("h5", f"The column where {condition(matrix.heading(focus.column)) or 'nothing is fixed'}"),
                share_lines(cells),
                h("h5", "The edge"),
                h("p", edge_verdict(verdict_on_edge(self._model, (matrix.parent, matrix.child)))),
            ]
        if statements:
            parts += [
                h("h5", "Its statements"),
                statement_list(shown, sentences.recurrence(self._state.resamples)),
            ]
        return h("div.ag-details", parts, row(pager), data_unfolded=True)

    def _on_cell(self, column: int, row: int | None) -> None:
        """Select the clicked cell of the matrix. `row` is None for a click on a heading or a footer."""
        focus = self._state.focus
        if focus is None or column >= focus.columns.matrix.shape[1]:  # A late click, on an earlier matrix.
            return
        matrix = focus.columns.matrix
        is_second_click = (column, row) == (focus.column, focus.row)  # It leaves only the column selected.
        code = None
        if row is not None and row < matrix.shape[0] and not is_second_click:
            code = matrix.row_codes[row][0]
        self._state.selection.choose_column(self._model, matrix.context(column), code)

    def _on_all(self, everything: bool) -> None:
        self._lists_all = bool(everything)
        self._sought = None

    def _on_page(self, page: int) -> None:
        self._page = page
        self._select_first_on_page()

    def _on_filter(self, removed: str | None, value: int) -> None:
        """Change the filter of the columns. `context_after_pick` explains the arguments."""
        self._only = context_after_pick(self._model.levels, self._only, removed, value)
        self._page = 0
        self._select_first_on_page()

    def _select_first_on_page(self) -> None:
        """Select the page's first column, so that the sentence and the subtree are about one in sight."""
        if focus := self._state.focus:
            per_page = columns_that_fit(focus.columns.matrix, self._room.width)
            listed = self._filtered(focus, per_page)
            first = listed[min(self._page * per_page, len(listed) - 1)]
            self._state.selection.choose_column(self._model, focus.columns.matrix.context(first))

    def _on_details(self) -> None:
        self._details_open = not self._details_open

    def _on_statements(self, page: int) -> None:
        self._statement_page = page

    def _on_edge(self, parent: str, child: str) -> None:
        self.exploration.select_edge(parent, child)

    def _on_choose(self, number: int) -> None:
        """Select the edge at position `number` of the list. The prompt sends -1, and clears the selection."""
        edges = list(self._model.aldag().edges)
        if 0 <= number < len(edges):
            self.exploration.select_edge(*edges[number])
        else:
            self.exploration.clear_selection()

    def _on_clear(self) -> None:
        self.exploration.clear_selection()
