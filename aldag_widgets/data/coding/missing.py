"""What becomes of rows with missing values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.errors import AldagError
from ...common.notes import Note, Remedy
from ...common.text import counted, listing, number
from ..levels import is_gap_label
from ..options import Options
from .table import Coded


def settle_missing(coded: Coded, options: Options, keep_rows: bool = False) -> Any:
    """Give missing values a level or drop their rows, and say so. Returns an index of the rows kept."""
    length = len(next(iter(coded.codes.values())))
    weights = np.ones(length) if coded.weights is None else coded.weights
    lost, causes, levelled = np.zeros(length, dtype=bool), {}, {}
    for name, levels in coded.levels.items():
        missing = coded.codes[name] == len(levels)
        if not missing.any():
            continue
        marks = [level for level in map(str, levels) if is_gap_label(level)]
        if name in options.levels and marks:  # a model that was learned with missing="level"
            coded.codes[name] = np.where(missing, levels.index(max(marks, key=len)), coded.codes[name])
        elif options.missing == "level":
            label = f"({max(marks, key=len, default='missing')})"
            coded.levels[name] = (*levels, label)
            levelled[name] = weights[missing].sum()
        elif not keep_rows:
            lost |= missing
            causes[name] = weights[missing].sum()
    if levelled:
        coded.notes.append(
            Note(
                "missing level",
                f"Made missing values a level in {_by_column(levelled)}.",
                tuple(levelled),
                warn=False,
            )
        )
    if not causes:
        return slice(None)
    if not weights[~lost].any():
        note = Note("no rows", f"Every row has a missing value, in {_by_column(causes)}.", tuple(causes))
        raise AldagError(note.advising("Use {}, or leave those columns out.", Remedy("missing", "level")))
    share = f"{number(weights[lost].sum())} of {counted(weights.sum(), 'row')}"
    note = Note("dropped rows", f"Dropped {share} for missing values in {_by_column(causes)}.", tuple(causes))
    coded.notes.append(note.advising("{} keeps them.", Remedy("missing", "level")))
    coded.codes = {name: codes[~lost] for name, codes in coded.codes.items()}
    if coded.weights is not None:
        coded.weights = coded.weights[~lost]
    return ~lost


def _by_column(rows: Mapping[str, float]) -> str:
    ranked = sorted(rows.items(), key=lambda item: -item[1])
    return listing(f"{name!r} ({number(total)})" for name, total in ranked)
