"""What becomes of missing values: they get a level, or their rows are dropped.

A *gap* is a missing value in one row of one variable.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.errors import AldagError
from ...common.notes import Note, Remedy
from ...common.text import counted, listing, number
from ..levels import NOT_ASKED, is_gap_label
from ..options import Options
from .coded import CodedTable
from .skips import find_skips, mark_skips

_SMALL_LOSS = 0.05  # The share of rows that missing="auto" may drop, as the option's help states.


def settle_missing(coded: CodedTable, options: Options, keep_rows: bool = False) -> None:
    """Give missing values a level or drop their rows, and add notes that say so.

    With `keep_rows`, the rows that would be dropped stay, and so do their missing values.
    """
    weights = coded.row_counts()
    is_automatic = options.missing == "auto" and not options.is_new_data
    mark_skips(coded, find_skips(coded, weights) if is_automatic else options.skips, options)
    gaps = _remaining_gaps(coded, options)

    if is_automatic:
        dropping = _cheap_to_drop(coded, gaps, weights)
    elif options.missing == "level":
        dropping = []
    else:
        dropping = list(gaps)
    lost = np.zeros(len(weights), dtype=bool)
    for name in dropping:
        lost |= gaps[name]

    kept_gaps = {name: weights[rows & ~lost].sum() for name, rows in gaps.items() if name not in dropping}
    if kept_gaps:
        _add_missing_levels(coded, kept_gaps)
    if dropping and not keep_rows:
        causes = {name: weights[gaps[name]].sum() for name in dropping}
        coded.notes.append(_loss_note(coded, causes, lost, weights, warn=not is_automatic))
        coded.keep(~lost)


def _remaining_gaps(coded: CodedTable, options: Options) -> dict[str, Bools]:
    """Return a mask of the rows with a missing value, for each variable that still has any.

    If the option `levels` gives a variable the level "(missing)", its missing values are put into that level
    here, and the variable is not returned.
    """
    gaps = {}
    for name, levels in coded.levels.items():
        rows = coded.is_missing(name)
        if not rows.any():
            continue
        missing_level = _missing_level(coded, name)
        if name in options.levels and missing_level:
            coded.codes[name] = np.where(rows, levels.index(missing_level), coded.codes[name])
        else:
            gaps[name] = rows
    return gaps


def _missing_level(coded: CodedTable, name: str) -> str | None:
    """Return a variable's level "(missing)", or None if it has no such level.

    If it also has "((missing))", the level with the most brackets is returned.
    """
    labels = [level for level in map(str, coded.levels[name]) if is_gap_label(level) and level != NOT_ASKED]
    return max(labels, key=len, default=None)


def _add_missing_levels(coded: CodedTable, gaps: Mapping[str, float]) -> None:
    """Give these variables a last level, which has the code that their missing values have already."""
    for name in gaps:
        # If the data has an answer "(missing)" of its own, the new level gets more brackets.
        coded.levels[name] += (f"({_missing_level(coded, name) or 'missing'})",)
    text = f"Made missing values a level in {_by_column(gaps)}."
    coded.notes.append(Note("missing level", text, tuple(gaps), warn=False))


def _cheap_to_drop(coded: CodedTable, gaps: Mapping[str, Bools], weights: Floats) -> list[str]:
    """Return the columns whose incomplete rows missing="auto" drops.

    The columns are tried from the fewest gaps to the most. One is taken if the rows lost in all stay within
    `_SMALL_LOSS` of the data, and no level loses all its rows.
    """
    lost = np.zeros(len(weights), dtype=bool)
    chosen = []
    for name in sorted(gaps, key=lambda name: weights[gaps[name]].sum()):
        lost_then = lost | gaps[name]
        if weights[lost_then].sum() <= _SMALL_LOSS * weights.sum() and not _lost_levels(coded, lost_then):
            lost = lost_then
            chosen.append(name)
    return chosen


def _lost_levels(coded: CodedTable, lost: Bools) -> list[str]:
    """Return the levels that occur only in the lost rows, each as "variable = level"."""
    texts = []
    for name, levels in coded.levels.items():
        codes = coded.codes[name]
        before = np.bincount(codes, minlength=len(levels) + 1)[:-1]
        after = np.bincount(codes[~lost], minlength=len(levels) + 1)[:-1]
        texts += [f"{name} = {levels[code]!r}" for code in np.flatnonzero((before > 0) & (after == 0))]
    return texts


def _loss_note(
    coded: CodedTable, causes: Mapping[str, float], lost: Bools, weights: Floats, warn: bool
) -> Note:
    """Return the note on the rows that are dropped. Raise an error if none would be left."""
    level = Remedy("missing", "level")
    auto = Remedy("missing", "auto")
    if not weights[~lost].any():
        note = Note("no rows", f"Every row has a missing value, in {_by_column(causes)}.", tuple(causes))
        raise AldagError(note.advising("Use {} or {}, or leave those columns out.", auto, level))
    share = f"{number(weights[lost].sum())} of {counted(weights.sum(), 'row')}"
    text = f"Dropped {share} for missing values in {_by_column(causes)}."
    lost_levels = _lost_levels(coded, lost)
    if lost_levels:
        text += f" No row is left with {listing(lost_levels, 'or', limit=6)}."
    note = Note("dropped rows", text, tuple(causes), warn=warn)
    if lost_levels or weights[lost].sum() > _SMALL_LOSS * weights.sum():
        return note.advising("{} or {} keeps them.", auto, level)
    return note.advising("{} keeps them.", level)


def _by_column(gaps: Mapping[str, float]) -> str:
    """Return the columns with their numbers of gaps, the largest first."""
    ranked = sorted(gaps, key=lambda name: -gaps[name])
    return listing(f"{name!r} ({number(gaps[name])})" for name in ranked)
