"""A document as plain HTML, which keeps its tables when it is pasted into a word processor."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..common.document import Block, Paragraph, Table
from .html import Html, h, join


def document_markup(blocks: Iterable[Block]) -> Html:
    """Return the paragraphs and tables of a document, one after another."""
    return join(_paragraph(block) if isinstance(block, Paragraph) else _table(block) for block in blocks)


def _paragraph(paragraph: Paragraph) -> Html:
    heading = h("b", f"{paragraph.heading}. ") if paragraph.heading else None
    return h("p", heading, paragraph.text)


def _table(table: Table) -> Html:
    head = h("thead", _line("th", table.heads, table.text_columns))
    body = h("tbody", (_line("td", row, table.text_columns) for row in table.rows))
    return join(h("p", h("i", table.caption)), h("table.ag-table.ag-pasted", head, body))


def _line(tag: str, cells: Sequence[str], text_columns: int) -> Html:
    """Return a line of a table. The first columns hold text and are set left, and numbers are set right."""
    elements = []
    for column, cell in enumerate(cells):
        side = "left" if column < text_columns else "right"
        elements.append(h(tag, cell, style=f"text-align:{side}"))
    return h("tr", elements)
