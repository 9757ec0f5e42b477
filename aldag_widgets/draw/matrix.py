"""A staging matrix and its statements as HTML."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from ..common.arrays import Ints
from ..common.text import condition, counted
from ..data.levels import shape_of
from ..model.matrix import Matrix
from ..model.statements import Statement, statements_of
from .graph import label_sample
from .html import Html, action, h, join, pressed
from .scene import text_width
from .stages import StagePainter
from .theme import LABEL_STYLES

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


def verdict(matrix: Matrix) -> str:
    """What there is to say where no statement says it."""
    if matrix.label == "total":
        return (
            f"{matrix.child} depends on {matrix.parent} in every case: no two levels of {matrix.parent} "
            "ever share a stage, so no column stands out."
        )
    if matrix.label is None:
        others = ", once its parents are known" if matrix.column_variables else ""
        return f"{matrix.child} does not depend on {matrix.parent} at all{others}."
    return ""


def statement_list(statements: Sequence[Statement], remark: Callable[[Statement], str] | None = None) -> Html:
    def item(statement: Statement) -> Html:
        support = statement.support and h(
            "span", f"({statement.support})", cls="ag-warn" if statement.n_empty else "ag-muted ag-short"
        )
        return h(
            "li",
            statement.claim,
            support and " ",
            support,
            ".",
            remark and h("span.ag-muted", " ", remark(statement)),
        )

    return h("ul.ag-statements", map(item, statements))


def columns_to_show(matrix: Matrix, everything: bool, only: Mapping[str, int], page: int) -> Ints:
    """The matching columns or all, within a context. Past one page, the best supported come first."""
    columns = matrix.matching if len(matrix.matching) and not everything else np.arange(matrix.shape[1])
    names = matrix.column_variables
    if names:
        codes = dict(zip(names, np.unravel_index(columns, shape_of(matrix.tree.levels, names))))
        keep = np.ones(len(columns), dtype=bool)
        for name in only.keys() & codes.keys():
            keep &= codes[name] == only[name]
        columns = columns[keep]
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
    figures = StagePainter(matrix.tree, matrix.child).figures_width() * 1.05
    rows = 0 if matrix.rows is None else text_width(counted(matrix.rows.max(), "row"), 11) + 23
    return int(max(2, min(12, (width - first) // (max(headings, figures, rows, 70) + 13))))


def matrix_table(
    matrix: Matrix, columns: Sequence[int], marked: int | None = None, clickable: bool = False
) -> Html:
    tree, painter = matrix.tree, StagePainter(matrix.tree, matrix.child)
    contexts = [matrix.context(column) for column in columns]
    looks: dict[int, tuple[Html, Html, str]] = {}

    def column_attributes(column: int) -> dict[str, object]:
        return {"data_act": action("column", column) if clickable else None, "data_marked": column == marked}

    def cell(row: int, column: int) -> Html:
        stage = int(matrix.cells[row, column])
        if stage not in looks:
            look = painter.bar_html(stage, 58) if painter.fitted else Html()
            looks[stage] = look, h("div", painter.figures(stage)), painter.tooltip(stage)
        kind = next((kind for kind, cells in matrix.evidence.items() if cells[row, column]), None)
        rows = None if matrix.rows is None else float(matrix.rows[row, column])
        count = rows is not None and h("span", counted(rows, "row"), cls="ag-muted" if rows else "ag-warn")
        bar, figures, tooltip = looks[stage]
        mark = kind and h("b.ag-mark", _MARKS[kind])
        lines = h("div.ag-cell-line", painter.chip(stage), count), h("div.ag-cell-line", bar, mark), figures
        return h(
            "td",
            lines,
            cls=kind and f"ag-{kind}",
            title=tooltip,
            **column_attributes(column),
        )

    head = []
    for position, name in enumerate(matrix.column_variables):
        cells = []
        for column, context in zip(columns, contexts):
            attributes = column_attributes(column)
            if clickable and position == 0:  # one stop for the keyboard in each column
                attributes |= {"tabindex": 0, "role": "button", "aria_label": condition(context)}
                attributes["aria_pressed"] = pressed(column == marked)
            cells.append(h("th", h("div", str(context[name])), **attributes))
        head.append(h("tr", h("th.ag-name", h("div", name)), cells))
    alone = None
    if not matrix.column_variables:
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


def matrix_key(matrix: Matrix) -> Html:
    painter = StagePainter(matrix.tree, matrix.child)
    marks = [
        h(f"span.ag-swatch.ag-{kind}", h("b.ag-mark", _MARKS[kind]), f" {_MARK_MEANINGS[kind]}")
        for kind in matrix.evidence
    ]
    lines = " Lines under a bar are 95% intervals." if painter.fitted else ""
    return h(
        "div.ag-key",
        h("div", painter.key(), marks),
        h("div", f"Cells with the same number (a stage) share one distribution of {matrix.child}.{lines}"),
    )


def static_matrix(matrix: Matrix, most_columns: int, most_statements: int) -> Html:
    """The whole view without a kernel: a <details> stands in for the switch."""

    def table(everything: bool) -> Html:
        columns = columns_to_show(matrix, everything, {}, most_columns).tolist()
        cut = len(columns) > most_columns and h(
            "p.ag-muted", f"Showing {most_columns} of {len(columns):,} columns, best supported first."
        )
        return join(matrix_table(matrix, columns[:most_columns]), cut)

    statements = statements_of(matrix) if matrix.label else ()
    more = len(statements) - most_statements
    reduced = 0 < len(matrix.matching) < matrix.shape[1]
    return join(
        heading(matrix),
        h("p", verdict(matrix)) if verdict(matrix) else statement_list(statements[:most_statements]),
        more > 0 and h("p.ag-muted", f"And {counted(more, 'statement')} with fewer rows."),
        matrix_key(matrix),
        table(False),
        reduced and h("details", h("summary", f"Show all {matrix.shape[1]:,} columns"), table(True)),
    )
