"""What the data say of a claim."""

from __future__ import annotations

from typing import NamedTuple

from ..common.text import p_text

SUPPORTED, CHANCE, LEFT_OUT = "supported", "could be chance", "left out"
HOLDS, TOO_FEW, CONTRADICTED = "holds", "too few rows", "contradicted"
CANNOT_CHECK = "This tree has no data, so it cannot be checked."

_HEADS = {CONTRADICTED: "The data contradict this", HOLDS: "It holds", TOO_FEW: "Undecided"}


def shown_word(word: str) -> str:
    """Return a verdict as people read it. Frames say "too few rows", which can stand beside thousands."""
    return "undecided" if word == TOO_FEW else word


class VerdictText(NamedTuple):
    word: str
    p_value: float
    size: str  # in words
    source: str = "The model assumes that"  # how a contradicted claim is introduced

    @property
    def head(self) -> str:
        return _HEADS.get(self.word, self.word.capitalize())

    @property
    def detail(self) -> str:
        return f"{self.size} ({p_text(self.p_value)})."

    def __str__(self) -> str:
        return f"{self.head}: {self.detail}"
