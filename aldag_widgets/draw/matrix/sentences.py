"""What is said above and below a staging matrix."""

from __future__ import annotations

from collections.abc import Callable

from ...analysis.bootstrap import NO_COMFORT, Resamples
from ...analysis.check.audit import Ruling, edge_ruling
from ...analysis.check.words import held_fixed
from ...common.text import counted, percent, when
from ...model.matrix import Matrix
from ...model.statements import Statement
from ...model.verdicts import CHANCE, CONTRADICTED, HOLDS, LEFT_OUT, SUPPORTED, shown_word
from ..html import Html, h, join
from ..stages import StagePainter
from ..theme import LABEL_STYLES
from ..verdicts import badge, edge_verdict, observed_table, verdict_text
from .columns import Columns


def heading(matrix: Matrix) -> Html:
    """Return the edge and its label."""
    edge = f"{matrix.parent} → {matrix.child} "
    if matrix.label is None:
        return h("h4", edge, h("span.ag-label.ag-muted", "no edge"))
    style = LABEL_STYLES[matrix.label]
    return h("h4", edge, h("span.ag-label", style.name, style=f"color:var(--aldag-{style.colour})"))


def label_meaning(matrix: Matrix) -> str:
    """Return what the label means for these two variables."""
    if matrix.label:
        return LABEL_STYLES[matrix.label].explain(matrix.parent, matrix.child)
    claim = f"In the model, {matrix.child} does not depend on {matrix.parent}"
    return f"{claim}{held_fixed(matrix.column_variables)}."


def edge_badge(matrix: Matrix) -> Html:
    """Return the verdict on the edge in a word, with its evidence a hover away."""
    if not matrix.tree.fitted:
        return Html()
    ruling = edge_ruling(matrix.tree, (matrix.parent, matrix.child))
    if ruling.trial.logic:
        return h("span.ag-muted", "questionnaire’s logic", title=f"This is {ruling.trial.logic}.")
    if ruling.word not in (SUPPORTED, CHANCE):  # The sentence below gives the verdict on an absent edge.
        return Html()
    return badge(ruling.word, f"edge {ruling.word}", ruling.verdict.detail)


def absent_edge(matrix: Matrix, painter: StagePainter) -> Html:
    """Return the data's verdict on an edge that the model lacks, with the cross-table if it is left out."""
    if not matrix.tree.fitted:
        return Html()
    ruling = edge_ruling(matrix.tree, (matrix.parent, matrix.child))
    table = ruling.word == LEFT_OUT and observed_table(
        matrix.tree, matrix.parent, matrix.child, painter.event
    )
    return join(h("p", edge_verdict(ruling)), table)


def column_shares(matrix: Matrix, painter: StagePainter, column: int, rows: list[int] | None = None) -> str:
    """Return what a column's cells show, as in "641 rows show 34% to 44%". `rows` picks some cells."""
    if matrix.counts is None:
        return ""
    cells = [painter.hits_and_rows(matrix.counts[row, column]) for row in rows or range(matrix.shape[0])]
    total = round(sum(count for _, count in cells))
    shares = [hits / count for hits, count in cells if count]
    if not shares:
        return "cells have no rows"
    low = percent(min(shares))
    high = percent(max(shares))
    verb = "shows" if total == 1 else "show"
    return f"{counted(total, 'row')} {verb} {low if low == high else f'{low} to {high}'}"


def column_sentence(columns: Columns, painter: StagePainter, column: int, row: int | None = None) -> Html:
    """Return what the model says of one column, and then what the data say to that."""
    matrix = columns.matrix
    if matrix.label is None:
        return absent_edge(matrix, painter)
    judged = columns.statement_of(column, row)
    if judged is None:
        where = when(matrix.heading(column))
        said = f"The stages differ: in the model, {matrix.child} depends on {matrix.parent}{where}."
        shares = column_shares(matrix, painter, column)
        return h("p.ag-sentence", said, shares and f" The {shares}.")
    statement, ruling = judged
    opening = "These cells are one stage" if statement.kind == "context" else "A stage repeats (=)"
    fixed = ""
    if statement.kind != "local":
        fixed = held_fixed([name for name in matrix.column_variables if name not in statement.context])
    said = f"{opening}: in the model, {statement.claim}{fixed}. "
    return h("p.ag-sentence", said, ruling and _verdict_sentence(matrix, painter, column, statement, ruling))


def preview_sentence(matrix: Matrix, painter: StagePainter, column: int, joining: tuple[int, ...]) -> Html:
    """Return what a move would do to a column, whose stages are `joining`."""
    said = f"The move would join these {len(joining)} stages."
    if shares := column_shares(matrix, painter, column):
        said += f" The column’s {shares}."
    elsewhere = int(matrix.staging.sizes[list(joining)].sum()) - matrix.shape[0]
    if elsewhere > 0 and not matrix.staging.sets:
        said += f" They bring along {counted(elsewhere, 'context')} of other columns."
    return h("p.ag-sentence", said)


def _verdict_sentence(
    matrix: Matrix, painter: StagePainter, column: int, statement: Statement, ruling: Ruling
) -> Html:
    if ruling.word == CONTRADICTED:
        return verdict_text(ruling.verdict)
    verdict = h("b", shown_word(ruling.word), title=ruling.verdict.detail)
    if statement.kind != "local" and matrix.rows is not None:
        levels = matrix.tree.levels[matrix.parent]
        alike = [row for row, codes in enumerate(matrix.row_codes) if levels[codes[0]] in statement.levels]
        shares = column_shares(matrix, painter, column, alike)
        if abs(matrix.rows[alike, column].sum() - (statement.rows or 0)) < 0.5:
            link = ", so it " if ruling.word == HOLDS else ", which leaves it "
            return join(f"Their {shares}{link}", verdict, ".")
        opening = f"Their {shares}; over all its"
    else:
        opening = "Over its"
    verb = "" if ruling.word == HOLDS else "is "
    return join(f"{opening} {counted(round(statement.rows or 0), 'row')}, the statement {verb}", verdict, ".")


def recurrence(resamples: Resamples | None) -> Callable[[Statement], str] | None:
    """Return a function that says how often a statement came back, if there are resamples."""
    if resamples is None:
        return None
    return lambda statement: f"In {percent(resamples.statement_frequency(statement))} of resamples."


def edge_recurrence(matrix: Matrix, resamples: Resamples) -> str:
    """Return how often the edge, and its label, came back in the resamples."""
    edge = (matrix.parent, matrix.child)
    said = f"Of {resamples.n:,} resamples, {percent(resamples.edge_frequency(*edge))} have this edge"
    if matrix.label is None:
        return f"{said}."
    said += f", and {percent(resamples.edge_frequency(*edge, matrix.label))} with this label."
    return f"{said} {NO_COMFORT}" if edge_ruling(matrix.tree, edge).word == CHANCE else said
