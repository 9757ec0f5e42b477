"""A document as plain HTML, which keeps its tables when it is pasted into a word processor."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..common.document import Block, Paragraph, Table
from .html import Html, h, join


def document_markup(blocks: Iterable[Block]) -> Html:
    return join(_paragraph(block) if isinstance(block, Paragraph) else _table(block) for block in blocks)


def _paragraph(paragraph: Paragraph) -> Html:
    return h("p", bool(paragraph.heading) and h("b", f"{paragraph.heading}. "), paragraph.text)


def _table(table: Table) -> Html:
    def line(tag: str, cells: Sequence[str]) -> Html:
        sides = ("left" if column < table.text_columns else "right" for column in range(len(cells)))
        return h("tr", (h(tag, cell, style=f"text-align:{side}") for cell, side in zip(cells, sides)))

    body = h("tbody", (line("td", row) for row in table.rows))
    return join(
        h("p", h("i", table.caption)),
        h("table.ag-table.ag-pasted", h("thead", line("th", table.heads)), body),
    )
