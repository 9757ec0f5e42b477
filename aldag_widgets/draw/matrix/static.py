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

_WIDTH = 520  # Pixels: half of the report's page. More columns go on in further tables.
_CELL_HEIGHT = 42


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
    is_target = outcome is not None and outcome.target == matrix.child
    event = outcome.event if outcome and is_target else shown_event(tree, matrix.child, matrix.parent)
    painter = StagePainter(tree, matrix.child, event)
    per_table = columns_that_fit(matrix, _WIDTH)
    listed = columns.listed(per_table, everything=True)[:most_columns]
    first, *further = (
        MatrixTable(columns, painter, columns.side_by_side(listed[start : start + per_table])).markup(
            _CELL_HEIGHT
        )
        for start in range(0, len(listed), per_table)
    )
    key = f" The cells give the observed share where {matrix.child} is {painter.event_words}."
    more_columns = matrix.shape[1] - len(listed)
    more_statements = len(columns.statements) - most_statements
    details = [
        tree.fitted
        and matrix.label
        and h("p", edge_verdict(verdict_on_edge(tree, (matrix.parent, matrix.child)))),
        statement_list(columns.statements[:most_statements], sentences.recurrence(resamples)),
        more_statements > 0 and h("p.ag-muted", f"And {counted(more_statements, 'more statement')}."),
        further,
        more_columns > 0 and h("p.ag-muted", f"And {counted(more_columns, 'more column')}, with fewer rows."),
    ]
    return join(
        h("div.ag-heading", sentences.heading(matrix), sentences.edge_badge(matrix)),
        h("p.ag-muted", sentences.label_meaning(matrix), tree.fitted and key),
        first,
        sentences.column_sentence(columns, painter, listed[0]),
        sentences.driver_sentence(matrix, outcome),
        resamples and h("p.ag-muted", sentences.edge_recurrence(matrix, resamples)),
        h("details.ag-more", h("summary", "All statements, tests and columns"), details),
    )
