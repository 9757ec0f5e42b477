"""A short document of paragraphs and tables, and its Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

# What Markdown, or the mathematics of a notebook, could take as markup. An underscore within a word is safe.
_MARKUP = re.compile(
    r"[\\`*|$~]|(?<![^\W_])_|_(?![^\W_])|<(?=[A-Za-z/!?])|&(?=#?\w+;)|\](?=[(\[:])|^[#>+=-]|(?<=^\d)[.)]"
)


class Paragraph(NamedTuple):
    heading: str
    text: str


class Table(NamedTuple):
    caption: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # The columns after these hold numbers.


Block = Paragraph | Table


def _escaped(text: str, in_cell: bool = False) -> str:
    """Return text that Markdown shows as it is. In a cell, nothing can start a heading or a list."""
    line = " ".join(text.split())
    return _MARKUP.sub(r"\\\g<0>", f" {line}" if in_cell else line).strip()


def _table_line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(_escaped(cell, in_cell=True) for cell in cells)} |"


def markdown(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Paragraph):
            heading = f"**{block.heading}.** " if block.heading else ""
            parts.append(heading + _escaped(block.text))
            continue
        rule = ["---" if column < block.text_columns else "---:" for column in range(len(block.heads))]
        lines = [_table_line(block.heads), f"| {' | '.join(rule)} |", *map(_table_line, block.rows)]
        parts += [_escaped(block.caption), "\n".join(lines)]
    return "\n\n".join(parts)
