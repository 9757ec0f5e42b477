"""The sentences in which statements and moves say that distributions are equal."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..common.text import counted

Case = TypeVar("Case")
_SHOWN_CASES = 3  # More would make the sentence too long to read.


def does_not_depend(variable: str, parent: str, condition: str) -> str:
    """Return "Y does not depend on X", followed by "when" and the condition if there is one."""
    claim = f"{variable} does not depend on {parent}"
    return f"{claim} when {condition}" if condition else claim


def distributed_the_same(variable: str, comparison: str) -> str:
    """Return "Y is distributed the same", followed by the words that say what is compared."""
    return f"{variable} is distributed the same {comparison}"


def same_at_levels(variable: str, levels: str, condition: str) -> str:
    """Return the claim that some levels of a parent are alike. `levels` reads as "whether X is a or b"."""
    claim = distributed_the_same(variable, levels)
    return f"{claim}, when {condition}" if condition else claim


def same_when(variable: str, conditions: Sequence[str]) -> str:
    """Return "Y is distributed the same when A as when B, or when C", with all of the conditions."""
    first, *others = conditions
    return distributed_the_same(variable, f"when {first} as when {', or when '.join(others)}")


def same_in_cases(variable: str, cases: Sequence[Case], words: Callable[[Case], str], noun: str) -> str:
    """Return `same_when` for the first few cases, and an ending such as "and in 2 more contexts".

    `words` turns a case into its condition, and `noun` is what the ending calls a case.
    """
    claim = same_when(variable, [words(case) for case in cases[:_SHOWN_CASES]])
    n_hidden = len(cases) - _SHOWN_CASES
    if n_hidden > 0:
        claim += f", and in {counted(n_hidden, f'more {noun}')}"
    return claim
