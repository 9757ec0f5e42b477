"""The evidence for an edge label, as sentences."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ..common.text import condition, counted, listing, when
from ..data.levels import Level, Levels, context_sets
from .rules import Where, within_box
from .staging import Staging
from .verdicts import CONTRADICTED, VerdictText

_SHOWN_CONTEXTS = 3


class HasStages(Protocol):
    @property
    def levels(self) -> Levels: ...

    def staging(self, variable: str) -> Staging: ...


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
    _judge: Callable[[], VerdictText] | None = field(
        default=None, compare=False
    )  # the check waits until asked
    _words: str = field(default="", compare=False)  # the claim, where it has ranges in it

    @property
    def claim(self) -> str:
        """The sentence without its support."""
        if self._words:
            return self._words
        if self.kind == "context":
            return f"{self.variable} does not depend on {self.parent}{when(self.context)}"
        if self.kind == "partial":
            alike = listing(self.levels, "or")
            return f"{self.variable} is distributed the same whether {self.parent} is {alike}" + (
                f",{when(self.context)}" if self.context else ""
            )
        first, *others = (condition(context) for context in self.contexts[:_SHOWN_CONTEXTS])
        more = len(self.contexts) - _SHOWN_CONTEXTS
        return f"{self.variable} is distributed the same when {first} as when {', or when '.join(others)}" + (
            f", and in {counted(more, 'more context')}" if more > 0 else ""
        )

    @property
    def support(self) -> str:
        """The rows behind the claim, and how much of it rests on none."""
        if self.rows is None:
            return ""
        if not self.rows:
            return "0 rows: no data supports this"
        text = counted(self.rows, "row")
        return (
            f"{text}; no data in {self.n_empty:,} of its {self.n_contexts:,} contexts"
            if self.n_empty
            else text
        )

    @property
    def verdict(self) -> str | None:
        """What the data say: "holds", "too few rows" or "contradicted". None for a tree without data."""
        return self._judge().word if self._judge else None

    def holds_in(self, tree: HasStages) -> bool:
        """Whether another tree asserts this too.

        Parameters
        ----------
        tree : StagedTree
            A tree over the same variables.

        Returns
        -------
        bool
        """
        return assertion(self, tree.levels)(tree.staging(self.variable))

    def __str__(self) -> str:
        return sentence(self, self._judge() if self._judge else None)

    def __repr__(self) -> str:
        return f"<{sentence(self, self._judge() if self._judge else None, full=True)}>"

    def __hash__(self) -> int:
        return hash((self.claim, self.rows))


def sentence(statement: Statement, verdict: VerdictText | None, full: bool = False) -> str:
    """What the data contradict is never worded as a fact. `full` adds any other verdict too."""
    claim = f"{statement.claim} ({statement.support})" if statement.support else statement.claim
    if full and statement.n_contexts > len(statement.levels) and statement.kind != "local":
        claim += ", with the other parents held fixed"
    if verdict is not None and verdict.word == CONTRADICTED:
        return f"{verdict.source} {claim}. {verdict}"
    return f"{claim}. {verdict}" if verdict and full else f"{claim}."


def assertion(statement: Statement, levels: Levels) -> Callable[[Staging], bool]:
    """Whether a staging asserts it: its contexts share stages at every level of the variables left free."""
    contexts = statement.contexts or [{**statement.context, statement.parent: x} for x in statement.levels]
    cases = [context_sets(levels, context) for context in contexts]
    # Boxes of different shapes cannot be matched context by context, so all of them have to be one stage.
    matched = not statement.contexts or all(
        case.keys() == cases[0].keys() and all(len(c) == 1 for c in case.values()) for case in cases
    )

    def holds(staging: Staging) -> bool:
        first, *others = (within_box(staging.stages, staging.parents, case) for case in cases)
        if matched:
            return all(np.array_equal(first, other) for other in others)
        return all((part == first.flat[0]).all() for part in (first, *others))

    return holds
