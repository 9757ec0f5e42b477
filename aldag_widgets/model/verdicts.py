"""The verdicts that a test can give on a claim of the model, and the words that report them."""

from __future__ import annotations

from typing import NamedTuple

from ..common.text import p_text

# The verdicts on a dependence.
SUPPORTED = "supported"
CHANCE = "could be chance"
LEFT_OUT = "left out"
# The verdicts on a statement that distributions are equal.
HOLDS = "holds"
TOO_FEW = "too few rows"
CONTRADICTED = "contradicted"

CANNOT_CHECK = "This tree has no data, so it cannot be checked."

_HEADS = {CONTRADICTED: "The data contradict this", HOLDS: "It holds", TOO_FEW: "Undecided"}


def shown_word(word: str) -> str:
    """Return the word that people are shown for a verdict.

    Frames say "too few rows". That would look odd beside a count of thousands, so people see "undecided".
    """
    return "undecided" if word == TOO_FEW else word


class VerdictText(NamedTuple):
    """A verdict, with what a sentence needs to explain it."""

    word: str
    p_value: float
    size: str  # The size of the difference, in words.
    source: str = "The model assumes that"  # The words that introduce a contradicted claim.

    @property
    def head(self) -> str:
        """The verdict, as the opening words of a sentence."""
        return _HEADS.get(self.word, self.word.capitalize())

    @property
    def detail(self) -> str:
        """The size of the difference and its p-value."""
        return f"{self.size} ({p_text(self.p_value)})."

    def __str__(self) -> str:
        return f"{self.head}: {self.detail}"
