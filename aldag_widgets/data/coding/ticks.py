"""Tick boxes: columns that hold one value where the box was ticked, and are blank elsewhere."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ...common.notes import Note
from ...common.text import listing
from ..levels import NOT_CHOSEN, as_level
from ..options import Options, as_list
from ..raw import RawColumn, RawTable, objects
from .recoding import matches
from .spelling import means_missing, tidy
from .unusable import looks_like_comment

_FEWEST_ROWS = 10  # In fewer, any question may happen to have a single answer.
_NO_TICKS = ("0", "0.0", "no", "false", NOT_CHOSEN)
_MOST_VALUES = 4  # The tick, and a few spellings of a blank.


def with_tick_boxes(table: RawTable, options: Options) -> RawTable:
    """Return the table with the blanks of each tick box as the level "not chosen", and not as missing."""
    boxes = {}
    for name, column in table.columns.items():
        if box := as_tick_box(column, table.weights, options):
            boxes[name] = box
    if not boxes:
        return table
    text = f"Took a blank as {NOT_CHOSEN!r} in {listing(map(repr, boxes), limit=4)}, as in a tick box."
    note = Note("tick box", text, tuple(boxes), warn=False)
    return replace(table, columns={**table.columns, **boxes}, notes=[*table.notes, note])


def as_tick_box(column: RawColumn, weights: Floats | None, options: Options) -> RawColumn | None:
    """Return the column with its blanks as a level, or None if it is no tick box."""
    name = column.name
    if len(column.values) > _MOST_VALUES or column.cut or column.non_answers:
        return None
    if name in (options.weights, options.sampling_weights):
        return None
    texts = [tidy(str(value)) for value in column.values]
    is_blank = np.array([not text for text in texts], dtype=bool)
    ticks = np.flatnonzero(~is_blank)
    if len(ticks) > 1:
        return None
    blank_rows = column.by_row(is_blank, if_missing=True)
    is_code = matches(column, options.missing_codes(name))
    if not blank_rows.any() or is_code[ticks].any():
        return None
    if not _names_blanks(name, options):
        if options.is_new_data or name in options.levels or len(ticks) == 0:
            return None
        rows = np.ones(len(blank_rows)) if weights is None else weights
        if not _could_be_tick(name, texts[ticks[0]], rows[~blank_rows].sum(), rows.sum()):
            return None
    values = [*map(_whole_if_possible, column.values[ticks]), NOT_CHOSEN]
    codes = np.where(blank_rows, len(ticks), 0).astype(np.int8)
    return RawColumn(name, codes, objects(values), declared=True, title=column.title)


def _could_be_tick(name: str, text: str, ticked: float, rows: float) -> bool:
    """Return whether the only answer in a column, which `ticked` of the rows hold, could be a tick."""
    if means_missing(text) or text.casefold() in _NO_TICKS:
        return False
    return rows >= _FEWEST_ROWS and not looks_like_comment(name, 1, ticked, rows)


def _names_blanks(name: str, options: Options) -> bool:
    """Return whether the options expect this column to be a tick box, as those of a learned tree do."""
    levels = as_list(options.levels.get(name, ()))
    named = [
        *(levels if len(levels) <= 2 else ()),
        *options.recode.get(name, ()),
        *as_list(options.where.get(name, ())),
    ]
    return NOT_CHOSEN in named


def _whole_if_possible(value: object) -> object:
    """Return 1 for 1.0. The blanks make pandas hold, and write, whole numbers with a decimal."""
    level = as_level(value)
    if isinstance(level, float) and level.is_integer():
        return int(level)
    return "1" if level == "1.0" else level
