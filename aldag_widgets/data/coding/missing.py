"""What becomes of rows with missing values."""

from __future__ import annotations

from collections.abc import Mapping
from graphlib import TopologicalSorter

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.errors import AldagError
from ...common.notes import Note, Remedy
from ...common.text import counted, listing, number
from ..levels import NOT_ASKED, is_gap_label
from ..options import Options, Skip
from .skips import find_skips
from .table import Coded

_SMALL_LOSS = 0.05


def settle_missing(coded: Coded, options: Options, keep_rows: bool = False) -> None:
    """Give missing values a level or drop their rows, and say so."""
    weights = np.ones(len(next(iter(coded.codes.values())))) if coded.weights is None else coded.weights
    automatic = options.missing == "auto" and not options.again
    _mark_skips(coded, find_skips(coded, weights) if automatic else options.skips, options)
    gaps = {
        name: rows
        for name, levels in coded.levels.items()
        if (rows := coded.codes[name] == len(levels)).any()
    }
    for name in [name for name in gaps if name in options.levels and _gap_levels(coded, name)]:
        level = coded.levels[name].index(max(_gap_levels(coded, name), key=len))  # it was learned with one
        coded.codes[name] = np.where(gaps.pop(name), level, coded.codes[name])
    dropping = (
        _cheap_to_drop(coded, gaps, weights)
        if automatic
        else []
        if options.missing == "level"
        else list(gaps)
    )
    lost = (
        np.any([gaps[name] for name in dropping], axis=0) if dropping else np.zeros(len(weights), dtype=bool)
    )
    levelled = {name: weights[rows & ~lost].sum() for name, rows in gaps.items() if name not in dropping}
    for name in levelled:
        coded.levels[name] += (f"({max(_gap_levels(coded, name), key=len, default='missing')})",)
    if levelled:
        text = f"Made missing values a level in {_by_column(levelled)}."
        coded.notes.append(Note("missing level", text, tuple(levelled), warn=False))
    if not dropping or keep_rows:
        return
    coded.notes.append(
        _loss(coded, {name: weights[gaps[name]].sum() for name in dropping}, lost, weights, automatic)
    )
    coded.keep(~lost)


def _gap_levels(coded: Coded, name: str) -> list[str]:
    return [level for level in map(str, coded.levels[name]) if is_gap_label(level) and level != NOT_ASKED]


def _mark_skips(coded: Coded, skips: Mapping[str, Skip], options: Options) -> None:
    """A gate comes first, since its own skipped rows skip what depends on it."""
    skips = {name: skip for name, skip in skips.items() if name in coded.levels and skip.gate in coded.levels}
    for name in TopologicalSorter({name: [skip.gate] for name, skip in skips.items()}).static_order():
        if name not in skips:
            continue
        gate, closing = skips[name]
        codes, levels, own = coded.codes[name], coded.levels[name], coded.levels[gate]
        if (
            not options.again
            and NOT_ASKED in own
            and (codes[coded.codes[gate] == own.index(NOT_ASKED)] == len(levels)).all()
        ):
            closing = (*closing, NOT_ASKED)
        skipped = (codes == len(levels)) & np.isin(
            coded.codes[gate], [i for i, x in enumerate(own) if x in closing]
        )
        if NOT_ASKED not in levels:
            coded.levels[name], codes = (
                (*levels, NOT_ASKED),
                np.where(codes == len(levels), len(levels) + 1, codes),
            )
        coded.codes[name] = np.where(skipped, coded.levels[name].index(NOT_ASKED), codes).astype(np.int16)
        coded.skips[name] = Skip(gate, closing)
        coded.notes.append(
            Note(
                "skip",
                f"{name!r} was not asked where {gate!r} is {listing(map(repr, closing), 'or')}.",
                (name,),
                warn=False,
            )
        )


def _cheap_to_drop(coded: Coded, gaps: Mapping[str, Bools], weights: Floats) -> list[str]:
    """The columns with the fewest gaps, while the rows lost stay few and take no level with them."""
    lost, chosen = np.zeros(len(weights), dtype=bool), []
    for name in sorted(gaps, key=lambda name: weights[gaps[name]].sum()):
        more = lost | gaps[name]
        if weights[more].sum() <= _SMALL_LOSS * weights.sum() and not _lost_levels(coded, more):
            lost = more
            chosen.append(name)
    return chosen


def _lost_levels(coded: Coded, lost: Bools) -> list[str]:
    found = []
    for name, levels in coded.levels.items():
        before, after = (
            np.bincount(codes, minlength=len(levels) + 1)[:-1]
            for codes in (coded.codes[name], coded.codes[name][~lost])
        )
        found += [f"{name} = {levels[code]!r}" for code in np.flatnonzero((before > 0) & (after == 0))]
    return found


def _loss(coded: Coded, causes: Mapping[str, float], lost: Bools, weights: Floats, automatic: bool) -> Note:
    level, auto = Remedy("missing", "level"), Remedy("missing", "auto")
    if not weights[~lost].any():
        note = Note("no rows", f"Every row has a missing value, in {_by_column(causes)}.", tuple(causes))
        raise AldagError(note.advising("Use {} or {}, or leave those columns out.", auto, level))
    share = f"{number(weights[lost].sum())} of {counted(weights.sum(), 'row')}"
    text = f"Dropped {share} for missing values in {_by_column(causes)}."
    if gone := _lost_levels(coded, lost):
        text += f" No row is left with {listing(gone, 'or', limit=6)}."
    note = Note("dropped rows", text, tuple(causes), warn=not automatic)
    if gone or weights[lost].sum() > _SMALL_LOSS * weights.sum():
        return note.advising("{} or {} keeps them.", auto, level)
    return note.advising("{} keeps them.", level)


def _by_column(rows: Mapping[str, float]) -> str:
    ranked = sorted(rows.items(), key=lambda item: -item[1])
    return listing(f"{name!r} ({number(total)})" for name, total in ranked)
