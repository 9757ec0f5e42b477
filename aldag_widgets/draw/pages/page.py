"""What the figures for a page share: their size, their title, and the remarks below them."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from ...common.text import shorten
from ..scene import Scene, Shape, Text
from ..stages import with_remarks
from ..theme import TEXT_MARGIN, TITLE_SIZE

# In pixels. The page has room for about 16 by 21 cm.
PAGE_WIDTH = 620
PAGE_HEIGHT = 800
LINE_HEIGHT = 13
_TITLE_Y = 12

# This many letters fit across the page.
_LONGEST_TITLE = 80
_LONGEST_REMARK_LINE = 96

_MOST_LINES = 3


def wrapped(text: str, letters: int) -> list[str]:
    """Return a text as one to three lines no longer than `letters`. An ellipsis stands for the rest."""
    return textwrap.wrap(text, letters, max_lines=_MOST_LINES, placeholder=" …") or [""]


def line_middle(top: float, number: int) -> float:
    """Return the y of a line, counted from 0, in a block of text that begins at `top`."""
    return top + LINE_HEIGHT * (number + 0.5)


def page_scene(title: str, shapes: Sequence[Shape], bottom: float, remarks: Sequence[str]) -> Scene:
    """Return a figure with a title above its shapes, which end at `bottom`, and remarks below them."""
    heading = Text(TEXT_MARGIN, _TITLE_Y, shorten(title, _LONGEST_TITLE), size=TITLE_SIZE, bold=True)
    body = Scene(PAGE_WIDTH, bottom, shapes, description=title)
    lines = [line for remark in remarks for line in wrapped(remark, _LONGEST_REMARK_LINE)]
    return with_remarks(Scene(PAGE_WIDTH, 0, [heading]), body, lines)
