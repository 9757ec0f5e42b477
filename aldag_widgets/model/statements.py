"""The evidence for an edge label, as sentences."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ..common.text import condition, counted, listing
from ..data.levels import Level, Levels, context_sets
from .rules import Box, Where, within_box
from .staging import Staging
from .verdicts import CONTRADICTED, VerdictText
from .wording import does_not_depend, same_at_levels, same_in_cases


class HasStages(Protocol):
    """A tree, as far as a statement needs to know it."""

    @property
    def levels(self) -> Levels:
        """The levels of each variable."""

    def staging(self, variable: str) -> Staging:
        """Return the staging of a variable."""


@dataclass(frozen=True, repr=False)
class Statement:
    """One equality of distributions that the model asserts. `str()` gives the sentence.

    Attributes
    ----------
    kind : {"context", "partial", "local"}
    variable, parent : str
        The ends of the edge.
    context : dict
        Where it holds; empty for "local", and where it always holds. Of a grown staging, a tuple of levels
        stands for any of them.
    levels : tuple
        The parent's levels that are alike.
    contexts : tuple of dict
        For "local": the contexts that are alike.
    rows : float or None
        The rows that it covers; None for a tree without data.
    n_contexts, n_empty : int
        The contexts that it covers, and those without data among them.
    """

    kind: str
    variable: str
    parent: str
    context: Where
    levels: tuple[Level, ...]
    contexts: tuple[Where, ...]
    rows: float | None
    n_contexts: int
    n_empty: int
    # This function runs the test and returns the verdict. It is called only when the verdict is needed.
    _judge: Callable[[], VerdictText] | None = field(default=None, compare=False)
    _words: str = field(default="", compare=False)  # The claim in words, if it uses sets of levels.

    @property
    def claim(self) -> str:
        """The sentence without its support."""
        if self._words:
            return self._words
        if self.kind == "context":
            return does_not_depend(self.variable, self.parent, condition(self.context))
        if self.kind == "partial":
            levels = f"whether {self.parent} is {listing(self.levels, 'or')}"
            return same_at_levels(self.variable, levels, condition(self.context))
        return same_in_cases(self.variable, self.contexts, condition, noun="context")

    @property
    def support(self) -> str:
        """The rows behind the claim, and how much of it rests on none."""
        if self.rows is None:
            return ""
        if not self.rows:
            return "0 rows: no data supports this"
        text = counted(self.rows, "row")
        if self.n_empty:
            text += f"; no data in {self.n_empty:,} of its {self.n_contexts:,} contexts"
        return text

    @property
    def verdict(self) -> str | None:
        """What the data say: "holds", "too few rows" or "contradicted". None for a tree without data."""
        return self._judge().word if self._judge else None

    def holds_in(self, tree: HasStages) -> bool:
        """Return whether another tree asserts this too.

        Parameters
        ----------
        tree : StagedTree
            A tree over the same variables.

        Returns
        -------
        bool
        """
        return assertion(self, tree.levels)(tree.staging(self.variable))

    def _verdict_text(self) -> VerdictText | None:
        return self._judge() if self._judge else None

    def __str__(self) -> str:
        return sentence(self, self._verdict_text())

    def __repr__(self) -> str:
        return f"<{sentence(self, self._verdict_text(), full=True)}>"

    def __hash__(self) -> int:
        return hash((self.claim, self.rows))


def sentence(statement: Statement, verdict: VerdictText | None, full: bool = False) -> str:
    """Return a statement as a sentence. What the data contradict is never worded as a fact.

    With `full`, the sentence gives any other verdict too.
    """
    claim = f"{statement.claim} ({statement.support})" if statement.support else statement.claim
    if full and statement.n_contexts > len(statement.levels) and statement.kind != "local":
        claim += ", with the other parents held fixed"
    if verdict is not None and verdict.word == CONTRADICTED:
        return f"{verdict.source} {claim}. {verdict}"
    return f"{claim}. {verdict}" if verdict and full else f"{claim}."


def assertion(statement: Statement, levels: Levels) -> Callable[[Staging], bool]:
    """Return a function that says whether a staging asserts the statement.

    It does if the statement's contexts share a stage at every level of the variables that they leave free.
    """
    if statement.contexts:
        boxes = [context_sets(levels, context) for context in statement.contexts]
        are_aligned = all(_is_context_of(box, boxes[0].keys()) for box in boxes)
    else:
        contexts = [{**statement.context, statement.parent: level} for level in statement.levels]
        boxes = [context_sets(levels, context) for context in contexts]
        are_aligned = True

    def holds(staging: Staging) -> bool:
        first, *others = (within_box(staging.stages, staging.parents, box) for box in boxes)
        if are_aligned:
            return all(np.array_equal(first, other) for other in others)
        # Boxes of different shapes cannot be matched context by context, so all have to be one stage.
        return all((part == first.flat[0]).all() for part in (first, *others))

    return holds


def _is_context_of(box: Box, names: Iterable[str]) -> bool:
    """Return whether a box gives one level to each of these variables, and limits no others."""
    return set(box) == set(names) and all(len(codes) == 1 for codes in box.values())
