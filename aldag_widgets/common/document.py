"""A short document of paragraphs and tables, and its Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

# What Markdown, or the mathematics of a notebook, could take as markup. An underscore within a word is safe.
_MARKUP = re.compile(
    r"[\\`*|$~]"  # These signs are markup anywhere.
    r"|(?<![^\W_])_|_(?![^\W_])"  # An underscore at the edge of a word.
    r"|<(?=[A-Za-z/!?])"  # The start of an HTML tag.
    r"|&(?=#?\w+;)"  # The start of an HTML entity.
    r"|\](?=[(\[:])"  # The end of a link's text.
    r"|^[#>+=-]"  # The start of a heading, a quotation or a list.
)
_LIST_NUMBER = re.compile(r"^(\d+)([.)])")  # The start of a numbered list.


class Paragraph(NamedTuple):
    """A paragraph, which begins with its heading unless that is empty."""

    heading: str
    text: str


class Table(NamedTuple):
    """A table of text cells under a caption."""

    caption: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # The columns after these hold numbers.


Block = Paragraph | Table


def _escaped(text: str, in_cell: bool = False) -> str:
    """Return text that Markdown shows as it is. In a cell, nothing can start a heading or a list."""
    line = " ".join(text.split())
    if in_cell:
        line = f" {line}"  # The patterns for the start of a line then find nothing.
    line = _MARKUP.sub(r"\\\g<0>", line)
    return _LIST_NUMBER.sub(r"\1\\\2", line).strip()


def _table_line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(_escaped(cell, in_cell=True) for cell in cells)} |"


def _paragraph_markdown(paragraph: Paragraph) -> str:
    heading = f"**{paragraph.heading}.** " if paragraph.heading else ""
    return heading + _escaped(paragraph.text)


def _table_markdown(table: Table) -> str:
    alignments = ["---" if column < table.text_columns else "---:" for column in range(len(table.heads))]
    lines = [_table_line(table.heads), f"| {' | '.join(alignments)} |", *map(_table_line, table.rows)]
    return _escaped(table.caption) + "\n\n" + "\n".join(lines)


def markdown(blocks: Iterable[Block]) -> str:
    """Return a document as Markdown."""
    return "\n\n".join(
        _paragraph_markdown(block) if isinstance(block, Paragraph) else _table_markdown(block)
        for block in blocks
    )
