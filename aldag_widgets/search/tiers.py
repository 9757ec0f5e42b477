"""Tiers say what comes before what. Variables in no tier come after them all."""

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
    if tiers is None:
        return ()
    if isinstance(tiers, str) or not isinstance(tiers, Iterable):
        raise AldagError(f'Tiers are a list of lists, such as [["sex", "age"], ["income"]], not {tiers!r}.')
    found = tuple(known_names(tier, variables) for tier in tiers)
    known_names([name for tier in found for name in tier], variables)
    if target is not None:
        check_tiers([(name, target) for name in variables], found)
    if fixed_order:
        check_tiers(itertools.pairwise(variables), found)
    return found


def tier_of(name: str, tiers: Tiers) -> int:
    return next((number for number, tier in enumerate(tiers) if name in tier), len(tiers))


def gates_first(counts: Counts, target: str | None, tiers: Tiers) -> list[Arc]:
    """A question comes after the one that decides whether it is asked, unless the user has said otherwise."""
    return [(a, b) for a, b in counts.gate_arcs() if a != target and tier_of(a, tiers) <= tier_of(b, tiers)]


def sorted_by_tier(variables: Sequence[str], tiers: Tiers) -> list[str]:
    return sorted(variables, key=lambda name: tier_of(name, tiers))


def check_tiers(pairs: Iterable[Arc], tiers: Tiers) -> None:
    """The first of each pair has to come before the second."""
    for first, second in pairs:
        if tier_of(first, tiers) > tier_of(second, tiers):
            text = f"The tiers put {second!r} before {first!r}, but the order, target or arcs put it after."
            raise AldagError(
                Note("clash", text, (first, second)).advising("Change those, or {}.", Remedy("tiers"))
            )
