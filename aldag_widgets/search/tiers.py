"""Tiers, which are a user's limits on the order of the variables.

With [["sex", "age"], ["income"]], sex and age come before income, in either order. Variables in no tier come
last.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from ..common.errors import AldagError
from ..common.notes import Note, Remedy
from ..data.arcs import Arc
from ..data.counts import Counts
from ..data.levels import known_names

Tiers = tuple[tuple[str, ...], ...]


def checked_tiers(tiers: Any, variables: Sequence[str], target: str | None, fixed_order: bool) -> Tiers:
    """Return a user's tiers as tuples of names, or refuse those that go against the target or the order."""
    if tiers is None:
        return ()
    if isinstance(tiers, str) or not isinstance(tiers, Iterable):
        raise AldagError(f'Tiers are a list of lists, such as [["sex", "age"], ["income"]], not {tiers!r}.')
    named_tiers = tuple(known_names(tier, variables) for tier in tiers)
    known_names([name for tier in named_tiers for name in tier], variables)  # This refuses repeats.
    if target is not None:
        check_tiers([(name, target) for name in variables], named_tiers)
    if fixed_order:
        check_tiers(itertools.pairwise(variables), named_tiers)
    return named_tiers


def tier_of(name: str, tiers: Tiers) -> int:
    """Return the number of a variable's tier."""
    return next((number for number, tier in enumerate(tiers) if name in tier), len(tiers))


def gates_first(counts: Counts, target: str | None, tiers: Tiers) -> list[Arc]:
    """Return the arcs that put each question after its gate, the question that decides whether it is asked.

    An arc is left out if the target or the tiers ask for the opposite order.
    """
    return [
        (gate, question)
        for gate, question in counts.gate_arcs()
        if gate != target and tier_of(gate, tiers) <= tier_of(question, tiers)
    ]


def sorted_by_tier(variables: Sequence[str], tiers: Tiers) -> list[str]:
    """Return the variables tier by tier. Within a tier they keep their order."""
    return sorted(variables, key=lambda name: tier_of(name, tiers))


def check_tiers(pairs: Iterable[Arc], tiers: Tiers) -> None:
    """Refuse tiers that put the second variable of any pair before the first."""
    for first, second in pairs:
        if tier_of(first, tiers) > tier_of(second, tiers):
            text = f"The tiers put {second!r} before {first!r}, but the order, target or arcs put it after."
            note = Note("clash", text, (first, second))
            raise AldagError(note.advising("Change those, or {}.", Remedy("tiers")))
