"""Testing in the data whether some variables are independent of others, as `tree.test_independence` does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.text import condition, counted, listing, when
from ...data.levels import Context, context_ranges, range_labels
from ...model.graph import separate_sets
from ...model.record import Model
from ...model.verdicts import VerdictText
from ..evidence.p_values import SIGNIFICANCE, p_values
from ..evidence.strata import CrossTable, cross_table
from ..outcome import event_words
from . import words
from .table_test import TableTest, Wording
from .verdicts import require_data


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
        The number of rows within the context.
    difference : float
        The clearest difference between two observed shares; NaN if there is nothing to compare.
    size : str
        That difference in words.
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
    """Return the verdict of a test as people read it."""
    return VerdictText(test.verdict, test.p_value, test.size)


def independence_words(a: Sequence[str], b: Sequence[str], given: Sequence[str], context: Context) -> str:
    """Return a claim such as "a is independent of b given c when d is yes"."""
    verb = "is" if len(a) == 1 else "are"
    claim = f"{listing(a)} {verb} independent of {listing(b)}"
    if given:
        claim += f" given {listing(given)}"
    return claim + when(context)


def ask_data(tree: Model, a: Any, b: Any, given: Any, context: Context | None) -> IndependenceTest:
    """Return the test of whether `a` is independent of `b` given some variables, in the rows of a context."""
    require_data(tree)
    box = context_ranges(tree.levels, context)
    a_names, b_names, given_names = separate_sets(tree.variables, a, b, given, box)
    counts = tree.data()
    rows = np.flatnonzero(counts.matching(box))
    # Where the context has a range, each of its levels is a stratum.
    fixed = (*given_names, *(name for name, codes in box.items() if len(codes) > 1))
    crossed = cross_table(counts, rows, strata=fixed, groups=b_names, outcomes=a_names)
    test = TableTest(
        table=crossed.table,
        p_value=float(p_values([crossed.table], thorough=True)[0]),
        ordered=tree.ordered(a_names[0]) if len(a_names) == 1 else 0,
        wording=lambda: _wording(tree, crossed, a_names, b_names, fixed),
    )
    word = test.verdict_on_equality(SIGNIFICANCE)
    respondents = float(counts.unweighted().weights[rows].sum())
    return IndependenceTest(
        question=independence_words(a_names, b_names, given_names, range_labels(tree.levels, box)),
        verdict=word,
        p_value=test.p_value,
        rows=round(respondents) if respondents.is_integer() else respondents,
        difference=test.difference,
        size=test.size_with_bound(word),
    )


def _wording(
    tree: Model, crossed: CrossTable, a: Sequence[str], b: Sequence[str], fixed: Sequence[str]
) -> Wording:
    """Return the wording of a table whose outcomes are the levels of `a`, and whose groups those of `b`."""

    def event(codes: tuple[int, ...]) -> str:
        if len(a) == 1:
            return event_words(tree, a[0], codes)
        return condition(crossed.outcomes.context(codes[0]))

    def groups(first: int, second: int) -> str:
        if len(b) == 1:
            return words.from_to(b[0], tree.levels[b[0]], first, second)
        return words.between([crossed.groups.context(first), crossed.groups.context(second)], 0, 1)

    def stratum(position: int) -> str:
        return when(crossed.strata.context(position))

    return Wording(event, groups, stratum, overall=words.held_fixed(fixed))
