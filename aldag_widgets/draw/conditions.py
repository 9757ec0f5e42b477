"""Conditions as a line of chips."""

from __future__ import annotations

from ..model.record import Model
from ..model.rules import Box
from .html import Html, h, join


def condition_chips(tree: Model, box: Box) -> Html:
    """Return a chip for each condition. All the chips of a box hold at once."""
    chips = (
        h("span.ag-condition", h("span.ag-muted", name), " ", tree.shown_words(name, codes))
        for name, codes in box.items()
    )
    return join([chip, " "] for chip in chips)
