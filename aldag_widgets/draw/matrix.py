"""A staging matrix and its statements as HTML."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from ..analysis.bootstrap import NO_COMFORT, Resamples
from ..analysis.check.audit import Ruling, edge_ruling, ruled_statements, standing
from ..common.arrays import Ints
from ..common.text import condition, counted, percent
from ..model.matrix import Matrix
from ..model.statements import Statement
from ..model.verdicts import CHANCE, LEFT_OUT
from .graph import label_sample
from .html import Html, action, h, join, pressed
from .scene import text_width
from .stages import BAR_KEY, StagePainter, shown_event
from .theme import LABEL_STYLES
from .verdicts import edge_verdict, observed_table, statement_list

_WIDEST_HEADING = 122  # as in fragments.css
_MARKS = {"context": "=", "partial": "≈", "local": "~"}  # so that colour is not the only sign
_MARK_MEANINGS = {
    "context": "one stage down the column",
    "partial": "a stage repeats in the column",
    "local": "a stage recurs in another row",
}


def heading(matrix: Matrix) -> Html:
    edge = f"{matrix.parent} → {matrix.child}: "
    if matrix.label is None:
        return h("h4", edge, "no edge")
    style = LABEL_STYLES[matrix.label]
    name = h("span", style.name, " ", label_sample(matrix.label), style=f"color:var(--aldag-{style.colour})")
    return h("h4", edge, name)


def edge_account(matrix: Matrix) -> Html:
    """What the data say of the edge, and what the model says where no statement says it."""
    tree, parent, child = matrix.tree, matrix.parent, matrix.child
    ruling = edge_ruling(tree, (parent, child)) if tree.fitted else None
    verdict = ruling and h("p", edge_verdict(ruling))
    if matrix.label == "total":
        said = f"In the model, {child} depends on {parent} in every case: "
        said += f"no two levels of {parent} ever share a stage."
        return join(verdict, h("p.ag-muted", said))
    if matrix.label is not None:
        return join(verdict)
    claim = f"{child} does not depend on {parent} at all" + ", once its parents are known" * bool(
        matrix.column_variables
    )
    if ruling is None or ruling.word != LEFT_OUT or ruling.trial.contrast is None:
        return join(h("p", f"{claim}."), verdict)
    source = "The search assumed that" if tree.origin else "The model assumes that"
    table = observed_table(tree, parent, child, ruling.trial.contrast.event)
    return join(verdict, h("p.ag-muted", f"{source} {claim}."), table)


def shown_statements(matrix: Matrix) -> list[tuple[Statement, Ruling | None]]:
    """In the order in which to read them."""
    found = ruled_statements(Matrix(matrix.tree, matrix.parent, matrix.child)) if matrix.label else []
    return sorted(found, key=lambda pair: standing(pair[1]) if pair[1] else ())


def recurrence(resamples: Resamples | None) -> Callable[[Statement], str] | None:
    if resamples is None:
        return None
    return lambda statement: f"In {percent(resamples.statement_frequency(statement))} of resamples."


def edge_recurrence(matrix: Matrix, resamples: Resamples) -> str:
    edge = matrix.parent, matrix.child
    how = (
        f", and {percent(resamples.edge_frequency(*edge, matrix.label))} with this label"
        if matrix.label
        else ""
    )
    said = f"Of {resamples.n:,} resamples, {percent(resamples.edge_frequency(*edge))} have this edge{how}."
    doubted = matrix.label and edge_ruling(matrix.tree, edge).word == CHANCE
    return f"{said} {NO_COMFORT}" if doubted else said


def painter_of(matrix: Matrix, event: tuple[int, ...] | None = None) -> StagePainter:
    """`event` is the levels that the user has chosen, if any."""
    return StagePainter(
        matrix.tree, matrix.child, event or shown_event(matrix.tree, matrix.child, matrix.parent)
    )


def columns_to_show(matrix: Matrix, everything: bool, only: Mapping[str, int], page: int) -> Ints:
    """The matching columns or all, within a context. Past one page, the best supported come first."""
    columns = matrix.matching if len(matrix.matching) and not everything else np.arange(matrix.shape[1])
    columns = columns[matrix.meeting({name: (code,) for name, code in only.items()})[columns]]
    if len(columns) > page and matrix.rows is not None:
        columns = columns[np.argsort(-matrix.rows[:, columns].sum(axis=0), kind="stable")]
    return columns


def columns_that_fit(matrix: Matrix, width: float) -> int:
    levels = matrix.tree.levels

    def widest(texts: Iterable[object], by_word: bool = False) -> float:
        parts = (part for text in map(str, texts) for part in (text.split() if by_word else [text]))
        return min(max((text_width(part, 12) for part in parts), default=0), _WIDEST_HEADING)

    first = widest([*levels[matrix.parent], f"{matrix.parent} ↓", *matrix.column_variables]) * 1.1 + 10
    headings = widest((level for name in matrix.column_variables for level in levels[name]), by_word=True)
    figures = max(painter_of(matrix).figures_width() * 1.05 + 24, 100)
    rows = 0 if matrix.rows is None else text_width(counted(matrix.rows.max(), "row"), 11) + 23
    return int(max(2, min(12, (width - first) // (max(headings, figures, rows, 70) + 13))))


def matrix_table(
    matrix: Matrix,
    columns: Sequence[int],
    marked: int | None = None,
    clickable: bool = False,
    event: tuple[int, ...] | None = None,
) -> Html:
    tree, painter = matrix.tree, painter_of(matrix, event)
    contexts = [matrix.heading(column) for column in columns]
    names = [name for name in matrix.column_variables if any(name in context for context in contexts)]

    def column_attributes(column: int) -> dict[str, object]:
        return {"data_act": action("column", column) if clickable else None, "data_marked": column == marked}

    def cell(row: int, column: int) -> Html:
        stage = int(matrix.cells[row, column])
        kind = next((kind for kind, cells in matrix.evidence.items() if cells[row, column]), None)
        content, seen = (
            [h("div.ag-cell-line", painter.chip(stage), kind and h("b.ag-mark", _MARKS[kind]))],
            None,
        )
        if matrix.counts is not None:
            seen = matrix.counts[row, column]
            count = h("span", counted(seen.sum(), "row"), cls="ag-muted" if seen.any() else "ag-warn")
            content = [
                h("div.ag-cell-line", painter.chip(stage), count),
                h(
                    "div.ag-cell-line",
                    painter.bar_html(stage, 58, seen),
                    kind and h("b.ag-mark", _MARKS[kind]),
                ),
                h("div", painter.figures(stage)),
            ]
            if seen.any():
                look = "ag-alarm" if painter.far_off(stage, seen) else None
                content.append(h("div.ag-seen", "seen ", painter.seen_interval(seen), cls=look))
        return h(
            "td",
            content,
            cls=kind and f"ag-{kind}",
            title=painter.tooltip(stage, seen),
            **column_attributes(column),
        )

    head = []
    for position, name in enumerate(names):
        cells = []
        for column, context in zip(columns, contexts):
            attributes = column_attributes(column)
            if clickable and position == 0:  # one stop for the keyboard in each column
                attributes |= {"tabindex": 0, "role": "button", "aria_label": condition(context)}
                attributes["aria_pressed"] = pressed(column == marked)
            cells.append(
                h(
                    "th",
                    h("div", context.get(name, "any"), cls=None if name in context else "ag-muted"),
                    **attributes,
                )
            )
        head.append(h("tr", h("th.ag-name", h("div", name)), cells))
    alone = None
    if not names:
        keyboard = {"tabindex": 0, "role": "button"} if clickable else {}
        alone = h("th", "all rows", **column_attributes(0), **keyboard)
    head.append(
        h(
            "tr",
            h("th.ag-name", h("div", f"{matrix.parent}\u00a0↓")),
            alone or h("th", colspan=len(columns)),
        )
    )
    body = [
        h("tr", h("th", h("div", str(level)), scope="row"), (cell(row, column) for column in columns))
        for row, level in enumerate(tree.levels[matrix.parent])
    ]
    return h("div.ag-scroll", h("table.ag-matrix", h("thead", head), h("tbody", body)))


def matrix_key(matrix: Matrix, event: tuple[int, ...] | None = None) -> Html:
    painter = painter_of(matrix, event)
    marks = [
        h(f"span.ag-swatch.ag-{kind}", h("b.ag-mark", _MARKS[kind]), f" {_MARK_MEANINGS[kind]}")
        for kind in matrix.evidence
    ]
    lines = f" {BAR_KEY}" if painter.fitted else ""
    return h(
        "div.ag-key",
        h("div", painter.key(), marks),
        h("div", f"Cells with the same number (a stage) share one distribution of {matrix.child}.{lines}"),
    )


def static_matrix(
    matrix: Matrix, most_columns: int, most_statements: int, resamples: Resamples | None = None
) -> Html:
    """The whole view without a kernel: a <details> stands in for the switch."""

    def table(everything: bool) -> Html:
        columns = columns_to_show(matrix, everything, {}, most_columns).tolist()
        cut = len(columns) > most_columns and h(
            "p.ag-muted", f"Showing {most_columns} of {len(columns):,} columns, best supported first."
        )
        return join(matrix_table(matrix, columns[:most_columns]), cut)

    statements = shown_statements(matrix)
    more = len(statements) - most_statements
    reduced = 0 < len(matrix.matching) < matrix.shape[1]
    return join(
        heading(matrix),
        edge_account(matrix),
        statement_list(statements[:most_statements], recurrence(resamples)),
        resamples and h("p.ag-muted", edge_recurrence(matrix, resamples)),
        more > 0 and h("p.ag-muted", f"And {counted(more, 'more statement')}."),
        matrix_key(matrix),
        table(False),
        reduced and h("details", h("summary", f"Show all {matrix.shape[1]:,} columns"), table(True)),
    )
