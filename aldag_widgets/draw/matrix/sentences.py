"""What is said above and below a staging matrix."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from ...analysis.bootstrap import NO_COMFORT, Resamples
from ...analysis.check.tree_check import Verdict, verdict_on_edge
from ...analysis.check.words import held_fixed
from ...analysis.evidence.sizes import LARGE
from ...analysis.findings import prose
from ...analysis.findings.finding import finding_of
from ...analysis.outcome import Outcome
from ...common.text import counted, percent, when
from ...data.intervals import with_few_digits
from ...model.matrix import Matrix
from ...model.statements import Statement
from ...model.verdicts import CHANCE, CONTRADICTED, HOLDS, LEFT_OUT, SUPPORTED, shown_word
from ..html import Html, h, join
from ..stages import StagePainter
from ..theme import LABEL_STYLES
from ..verdicts import badge, edge_verdict, observed_table, verdict_markup
from .columns import Columns

# A sentence names this many parents that are held fixed. More are "the other parents".
_MOST_NAMED_PARENTS = 2


def heading(matrix: Matrix) -> Html:
    """Return the edge and its label."""
    edge = f"{matrix.parent} → {matrix.child} "
    if matrix.label is None:
        return h("h4", edge, h("span.ag-label.ag-muted", "no edge"))
    style = LABEL_STYLES[matrix.label]
    return h("h4", edge, h("span.ag-label", style.name, style=f"color:var(--aldag-{style.colour})"))


def label_meaning(matrix: Matrix) -> str:
    """Return what the label means for these two variables."""
    if not matrix.label:
        claim = f"In the model, {matrix.child} does not depend on {matrix.parent}"
        return f"{claim}{held_fixed(matrix.column_variables)}."
    meaning = LABEL_STYLES[matrix.label].explain(matrix.parent, matrix.child)
    matching = len(matrix.matching)
    total = matrix.shape[1]
    if not 0 < matching < total:
        return meaning
    verb = "shows" if matching == 1 else "show"
    return f"{meaning} {matching:,} of {total:,} columns {verb} it."


def edge_badge(matrix: Matrix) -> Html:
    """Return the verdict on the edge as a badge, with the evidence in its tooltip."""
    if not matrix.tree.fitted:
        return Html()
    verdict = verdict_on_edge(matrix.tree, (matrix.parent, matrix.child))
    if verdict.test.skip_logic:
        return h("span.ag-muted", "questionnaire’s logic", title=f"This is {verdict.test.skip_logic}.")
    if verdict.word not in (SUPPORTED, CHANCE):  # The sentence below gives the verdict on an absent edge.
        return Html()
    return badge(verdict.word, f"edge {verdict.word}", verdict.text.detail)


def absent_edge(matrix: Matrix, painter: StagePainter) -> Html:
    """Return the data's verdict on an edge that the model lacks.

    If the data show a dependence there, the observed shares at each level of the parent follow.
    """
    if not matrix.tree.fitted:
        return Html()
    verdict = verdict_on_edge(matrix.tree, (matrix.parent, matrix.child))
    sentence = h("p", edge_verdict(verdict))
    if verdict.word != LEFT_OUT:
        return sentence
    return join(sentence, observed_table(matrix.tree, matrix.parent, matrix.child, painter.event))


def _range_of_shares(cells: Iterable[tuple[float, float]]) -> str | None:
    """Return what some (hits, rows) show, as in "641 rows show 34% to 44%", or None without rows."""
    filled = [(hits, rows) for hits, rows in cells if rows]
    if not filled:
        return None
    total = round(sum(rows for _, rows in filled))
    shares = [hits / rows for hits, rows in filled]
    low = percent(min(shares))
    high = percent(max(shares))
    verb = "shows" if total == 1 else "show"
    span = low if low == high else f"{low} to {high}"
    return f"{counted(total, 'row')} {verb} {span}"


def column_shares(matrix: Matrix, painter: StagePainter, column: int) -> str:
    """Return the end of a sentence on a column's cells, as in "641 rows show 34% to 44%".

    The text is empty if the tree has no data.
    """
    if matrix.counts is None:
        return ""
    return _range_of_shares(map(painter.hits_and_rows, matrix.counts[:, column])) or "cells have no rows"


def column_sentence(columns: Columns, painter: StagePainter, column: int, row: int | None = None) -> Html:
    """Return what the model says of one column, and then what the data say to that."""
    matrix = columns.matrix
    if matrix.label is None:
        return absent_edge(matrix, painter)
    judged = columns.statement_of(column, row)
    if judged is None:
        where = _with_rounded_breaks(when(matrix.heading(column)), matrix)
        sentence = f"The stages differ: in the model, {matrix.child} depends on {matrix.parent}{where}."
        if shares := column_shares(matrix, painter, column):
            sentence += f" The {shares}."
        return h("p.ag-sentence", sentence)
    statement, verdict = judged
    evidence = _verdict_sentence(matrix, painter, verdict) if verdict else None
    return h("p.ag-sentence", _statement_sentence(matrix, statement), " ", evidence)


def _statement_sentence(matrix: Matrix, statement: Statement) -> str:
    """Return what the stages of a column look like, and the statement that this makes."""
    opening = "One stage, so one distribution" if statement.kind == "context" else "A stage repeats (=)"
    claim = _with_rounded_breaks(statement.claim, matrix)
    return f"{opening}: in the model, {claim}{_held_fixed_words(matrix, statement)}."


def _with_rounded_breaks(words: str, matrix: Matrix) -> str:
    """Return words about a matrix with the breaks of its cut variables rounded, as in its headings."""
    for name in (matrix.parent, *matrix.column_variables, matrix.child):
        words = with_few_digits(words, matrix.tree.levels[name])
    return words


def _held_fixed_words(matrix: Matrix, statement: Statement) -> str:
    """Return the clause on the other parents that a statement does not limit to one level."""
    if statement.kind == "local":
        return ""
    names = [name for name in matrix.column_variables if isinstance(statement.context.get(name, ()), tuple)]
    if len(names) > _MOST_NAMED_PARENTS:
        return ", with the other parents held fixed"
    return held_fixed(names)


def preview_sentence(matrix: Matrix, painter: StagePainter, column: int, joining: tuple[int, ...]) -> Html:
    """Return what a move would do to a column, whose stages are `joining`."""
    sentence = f"The move would join these {len(joining)} stages."
    if shares := column_shares(matrix, painter, column):
        sentence += f" The column’s {shares}."
    elsewhere = int(matrix.staging.sizes[list(joining)].sum()) - matrix.shape[0]
    if elsewhere > 0 and not matrix.staging.sets:
        sentence += f" Those stages also hold {counted(elsewhere, 'cell')} in other columns."
    return h("p.ag-sentence", sentence)


def _verdict_sentence(matrix: Matrix, painter: StagePainter, verdict: Verdict) -> Html:
    """Return the plain shares in all the rows of a statement, and the verdict with its reason."""
    test = verdict.test
    if verdict.word == CONTRADICTED:
        size = _with_rounded_breaks(verdict.text.size, matrix)
        return verdict_markup(verdict.text._replace(size=size))
    shares = _range_of_shares(map(painter.hits_and_rows, test.table.sum(axis=0)))
    word = h("b", shown_word(verdict.word), title=verdict.text.detail)
    if shares is None:
        return join("No rows are there, which leaves it ", word, ".")
    gap = f"{math.ceil(100 * test.bound)} points"
    if verdict.word == HOLDS:
        return join(f"Those {shares}. It ", word, f": a gap of over {gap} is ruled out.")
    if test.bound < LARGE:
        reason = "a rare share could still double"
    elif test.bound < 1:
        reason = f"the gap could be {gap}"
    else:
        reason = "some levels have no rows to compare"
    return join(f"Those {shares}. It is ", word, f": {reason}.")


def driver_sentence(matrix: Matrix, outcome: Outcome | None) -> Html:
    """Return a sentence with a driver's adjusted difference, as the findings give it.

    The sentence is empty unless the edge joins the outcome's variable with one of its drivers.
    """
    if outcome is None or not matrix.tree.fitted or outcome.target not in (matrix.parent, matrix.child):
        return Html()
    finding = finding_of(matrix.tree, outcome)
    driver = finding.driver(matrix.parent if matrix.child == outcome.target else matrix.child)
    if driver is None:
        return Html()
    first, second = (matrix.tree.shown_words(driver.name, codes) for codes in driver.arms)
    figure = h("b", prose.with_interval(driver.adjusted, " points"))
    sentence = (
        f"“{finding.subject}”, as {driver.name} goes from {first} to {second}, "
        "with the other drivers held fixed: "
    )
    return h("p.ag-small", sentence, figure, ".")


def recurrence(resamples: Resamples | None) -> Callable[[Statement], str] | None:
    """Return a function that says how often a statement came back, if there are resamples."""
    if resamples is None:
        return None
    return lambda statement: f"In {percent(resamples.statement_frequency(statement))} of resamples."


def edge_recurrence(matrix: Matrix, resamples: Resamples) -> str:
    """Return how often the edge, and its label, came back in the resamples."""
    edge = (matrix.parent, matrix.child)
    sentence = f"Of {resamples.n:,} resamples, {percent(resamples.edge_frequency(*edge))} have this edge"
    if matrix.label is None:
        return f"{sentence}."
    sentence += f", and {percent(resamples.edge_frequency(*edge, matrix.label))} with this label."
    return f"{sentence} {NO_COMFORT}" if verdict_on_edge(matrix.tree, edge).word == CHANCE else sentence
