"""Finding and marking the questions that were skipped because of the answer to another question.

That other question is the *gate*. If only the employed are asked for their hours, then "employed" is the gate
of "hours", and its level "No" *closes* that question. A *gap* is a missing value.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.notes import Note
from ...common.text import listing
from ..levels import NOT_ASKED
from ..options import Options, Skip
from .coded import CodedTable

# These thresholds are rules of thumb.
_NEARLY_ALL = 0.98  # A level closes a question if this share lacks an answer. A few answer it by mistake.
_LEVEL_BY_CHANCE = 0.01  # The gaps at each closing level must be less probable than this by chance.
_SKIP_BY_CHANCE = 1e-6  # The gaps at all closing levels together must be less probable than this.
_TIE_DECIMALS = 6  # Two gates are tied if the gaps that they explain agree to this many decimals.


class _Candidate(NamedTuple):
    """A possible skip, and the number of gaps that it explains."""

    skip: Skip
    explained: float


def find_skips(coded: CodedTable, weights: Floats) -> dict[str, Skip]:
    """Return the skip of each question that has a gate.

    Of several possible gates, the one that explains the most gaps is taken. Ties go to the nearest column
    before the question, and then to the nearest after it.
    """
    names = list(coded.levels)
    skips: dict[str, Skip] = {}
    for position, name in enumerate(names):
        is_missing = coded.is_missing(name)
        if not is_missing.any():
            continue
        candidates = []
        for gate in (*reversed(names[:position]), *names[position + 1 :]):
            if _depends_on(gate, name, skips):
                continue
            if candidate := _as_gate(coded, gate, is_missing, weights):
                candidates.append(candidate)
        if candidates:
            best = max(candidates, key=lambda candidate: round(candidate.explained, _TIE_DECIMALS))
            skips[name] = best.skip
    return skips


def _depends_on(name: str, other: str, skips: Mapping[str, Skip]) -> bool:
    """Return whether `other` is the gate of a question, or the gate of its gate, and so on."""
    while name in skips:
        name = skips[name].gate
        if name == other:
            return True
    return False


def _as_gate(coded: CodedTable, gate: str, is_missing: Bools, weights: Floats) -> _Candidate | None:
    """Return the skip by which a variable explains the gaps of a question, or None if it is no gate.

    If gaps arose by chance at the rate r, all n rows of a level would be gaps with probability r^n.
    """
    levels = coded.levels[gate]
    # The last entry of these arrays is for the rows in which the gate itself is missing.
    rows = np.bincount(coded.codes[gate], weights, minlength=len(levels) + 1)
    gaps = np.bincount(coded.codes[gate], weights * is_missing, minlength=len(levels) + 1)
    is_closed = (rows > 0) & (gaps >= _NEARLY_ALL * rows)
    level_rows = rows[:-1]
    level_gaps = gaps[:-1]
    if not is_closed[:-1].any() or not level_rows[~is_closed[:-1]].any():
        return None
    # This is the rate of gaps among those who were asked, by Laplace's rule of succession.
    log_rate = math.log((gaps[~is_closed].sum() + 1) / (rows[~is_closed].sum() + 2))
    is_closed[:-1] &= level_rows * log_rate < math.log(_LEVEL_BY_CHANCE)
    closing = np.flatnonzero(is_closed[:-1])
    is_beyond_chance = level_rows[closing].sum() * log_rate < math.log(_SKIP_BY_CHANCE)
    explains_most = level_gaps[closing].sum() >= level_gaps.sum() / 2
    if not (is_beyond_chance and explains_most):
        return None
    skip = Skip(gate, tuple(levels[code] for code in closing.tolist()))
    return _Candidate(skip, explained=float(gaps[is_closed].sum()))


def mark_skips(coded: CodedTable, skips: Mapping[str, Skip], options: Options) -> None:
    """Give the level "(not asked)" to the gaps that these skips explain."""
    skips = {name: skip for name, skip in skips.items() if name in coded.levels and skip.gate in coded.levels}
    # A gate is marked first, since anyone who skipped the gate also skipped the questions behind it.
    for name in TopologicalSorter({name: [skip.gate] for name, skip in skips.items()}).static_order():
        if name in skips:
            skip = skips[name] if options.is_new_data else _with_unasked_gate(coded, name, skips[name])
            _mark_skip(coded, name, skip)


def _with_unasked_gate(coded: CodedTable, name: str, skip: Skip) -> Skip:
    """Return the skip with the gate's level "(not asked)" added to its closing levels.

    The skip stays as it is if the gate has no such level, or if anyone at that level answered the question.
    """
    gate_levels = coded.levels[skip.gate]
    if NOT_ASKED not in gate_levels:
        return skip
    was_not_asked = coded.codes[skip.gate] == gate_levels.index(NOT_ASKED)
    if coded.is_missing(name)[was_not_asked].all():
        return Skip(skip.gate, (*skip.levels, NOT_ASKED))
    return skip


def _mark_skip(coded: CodedTable, name: str, skip: Skip) -> None:
    """Mark the rows in which one question was skipped, and add a note."""
    is_missing = coded.is_missing(name)
    closing = [code for code, level in enumerate(coded.levels[skip.gate]) if level in skip.levels]
    is_skipped = is_missing & np.isin(coded.codes[skip.gate], closing)
    codes = coded.codes[name]
    if NOT_ASKED not in coded.levels[name]:
        coded.levels[name] += (NOT_ASKED,)
        codes = np.where(is_missing, len(coded.levels[name]), codes)  # The missing code moves up by one.
    coded.codes[name] = np.where(is_skipped, coded.levels[name].index(NOT_ASKED), codes).astype(np.int16)
    coded.skips[name] = skip
    text = f"{name!r} was not asked where {skip.gate!r} is {listing(map(repr, skip.levels), 'or')}."
    coded.notes.append(Note("skip", text, (name,), warn=False))
