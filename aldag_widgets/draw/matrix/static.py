"""A staging matrix without a kernel, for reprs and the report."""

from __future__ import annotations

from ...analysis.bootstrap import Resamples
from ...analysis.check.tree_check import verdict_on_edge
from ...analysis.outcome import Outcome
from ...common.text import counted
from ...model.matrix import Matrix
from ..html import Html, h, join
from ..stages import StagePainter, shown_event
from ..verdicts import edge_verdict, statement_list
from . import sentences
from .columns import Columns
from .table import MatrixTable, columns_that_fit

# Both in pixels.
HALF_PAGE_WIDTH = 520  # It is half of the report's page. More columns go on in further tables.
_CELL_HEIGHT = 42  # Tuned by eye.


def static_matrix(
    matrix: Matrix,
    most_columns: int,
    most_statements: int,
    resamples: Resamples | None = None,
    outcome: Outcome | None = None,
) -> Html:
    """Return the first columns and the leading statement, and under a <details> all the rest."""
    tree = matrix.tree
    columns = Columns(matrix)
    if outcome is not None and outcome.target == matrix.child:
        event = outcome.event
    else:
        event = shown_event(tree, matrix.child, matrix.parent)
    painter = StagePainter(tree, matrix.child, event)
    per_table = columns_that_fit(matrix, HALF_PAGE_WIDTH)
    listed = columns.listed(per_table, everything=True)[:most_columns]
    first_table, *further_tables = (
        MatrixTable(columns, painter, page).markup(_CELL_HEIGHT)
        for page in columns.in_pages(listed, per_table)
    )

    folded = [*_all_verdicts(columns, most_statements, resamples), *further_tables]
    more_columns = matrix.shape[1] - len(listed)
    if more_columns > 0:
        folded.append(h("p.ag-muted", f"And {counted(more_columns, 'more column')}, with fewer rows."))

    meaning = sentences.label_meaning(matrix)
    if tree.fitted:
        meaning += f" The cells give the observed share where {matrix.child} is {painter.event_words}."
    return join(
        h("div.ag-heading", sentences.heading(matrix), sentences.edge_badge(matrix)),
        h("p.ag-muted", meaning),
        first_table,
        sentences.column_sentence(columns, painter, listed[0]),
        sentences.driver_sentence(matrix, outcome),
        h("p.ag-muted", sentences.edge_recurrence(matrix, resamples)) if resamples else None,
        h("details.ag-more", h("summary", "All statements, tests and columns"), folded),
    )


def _all_verdicts(columns: Columns, most_statements: int, resamples: Resamples | None) -> list[Html]:
    """Return the verdict on the edge, and its first statements with their verdicts."""
    matrix = columns.matrix
    parts = []
    if matrix.tree.fitted and matrix.label:
        parts.append(h("p", edge_verdict(verdict_on_edge(matrix.tree, (matrix.parent, matrix.child)))))
    parts.append(statement_list(columns.statements[:most_statements], sentences.recurrence(resamples)))
    more_statements = len(columns.statements) - most_statements
    if more_statements > 0:
        parts.append(h("p.ag-muted", f"And {counted(more_statements, 'more statement')}."))
    return parts
