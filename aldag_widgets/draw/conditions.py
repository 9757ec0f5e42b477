"""Conditions such as "Class 3rd", each drawn as a small label, which is called a chip."""

from __future__ import annotations

from ..model.record import Model
from ..model.rules import Box
from .html import Html, h, join


def condition_chips(tree: Model, box: Box) -> Html:
    """Return a chip for each variable that a box limits.

    A box gives the codes of the allowed levels of some variables, as in {"Class": (0, 1), "Age": (1,)}. It
    stands for the contexts that meet all these conditions at once.
    """
    chips = (
        h("span.ag-condition", h("span.ag-muted", name), " ", tree.shown_words(name, codes))
        for name, codes in box.items()
    )
    return join([chip, " "] for chip in chips)
