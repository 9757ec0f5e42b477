"""Any one independence question, put to the data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import AldagError
from ...common.notes import Note
from ...common.text import condition, counted, listing, when
from ...data.levels import Context, context_ranges, range_labels
from ...model.graph import separate_sets
from ...model.record import Model
from ...model.verdicts import CANNOT_CHECK, VerdictText
from ..evidence.p_values import LEVEL, p_values
from ..evidence.strata import stratified
from . import words
from .table_test import TableTest, Wording


@dataclass(frozen=True, repr=False)
class IndependenceTest:
    """What the data say to an independence question. Made by `tree.test_independence`.

    Attributes
    ----------
    question : str
        The independence, as a sentence.
    verdict : {"holds", "too few rows", "contradicted"}
        At the 5% level, for this one question alone.
    p_value : float
    rows : float
        Those within the context.
    difference : float
        The clearest gap between two observed shares; NaN if there is nothing to compare.
    size : str
        That gap in words.
    """

    question: str
    verdict: str
    p_value: float
    rows: float
    difference: float
    size: str

    def __str__(self) -> str:
        return f"“{self.question}” ({counted(self.rows, 'row')}). {verdict_of(self)}"

    def __repr__(self) -> str:
        return f"<{self}>"


def verdict_of(test: IndependenceTest) -> VerdictText:
    return VerdictText(test.verdict, test.p_value, test.size)


def independence_words(a: Sequence[str], b: Sequence[str], given: Sequence[str], context: Context) -> str:
    verb, known = "is" if len(a) == 1 else "are", f" given {listing(given)}" if given else ""
    return f"{listing(a)} {verb} independent of {listing(b)}{known}{when(context)}"


def ask_data(tree: Model, a: Any, b: Any, given: Any, context: Context | None) -> IndependenceTest:
    if not tree.fitted:
        raise AldagError(Note("no data", CANNOT_CHECK, advice="Call tree.fit(data) first."))
    fixed = context_ranges(tree.levels, context)
    first, second, known = separate_sets(tree.variables, a, b, given, fixed)
    counts = tree.data()
    rows = np.flatnonzero(counts.matching(fixed))
    held = (*known, *(name for name, codes in fixed.items() if len(codes) > 1))  # A range, level by level.
    table, (strata, groups, outcomes) = stratified(counts, held, second, first, rows)

    def event(codes: tuple[int, ...]) -> str:
        return (
            words.event_words(tree, first[0], codes)
            if len(first) == 1
            else condition(outcomes.context(codes[0]))
        )

    def compared(low: int, high: int) -> str:
        if len(second) == 1:
            return words.from_to(second[0], tree.levels[second[0]], low, high)
        return words.between([groups.context(low), groups.context(high)], 0, 1)

    wording = Wording(event, compared, lambda stratum: when(strata.context(stratum)), words.held_fixed(held))
    ordered = tree.ordered(first[0]) if len(first) == 1 else 0
    test = TableTest(table, float(p_values([table], thorough=True)[0]), ordered, lambda: wording)
    word, total = test.verdict_on_equality(LEVEL), float(counts.unweighted().weights[rows].sum())
    question = independence_words(first, second, known, range_labels(tree.levels, fixed))
    total = round(total) if total.is_integer() else total
    return IndependenceTest(question, word, test.p_value, total, test.difference, test.size_with_bound(word))
