"""Tables of counts that could be taken for rows, and weights that could be taken for counts."""

from __future__ import annotations

import math
import re

import numpy as np

from ...common.notes import Note, Remedy
from ...common.text import counted, listing
from ..counts import row_ranks
from ..levels import shape_of
from ..options import Options
from ..raw import COUNT_NAMES, RawColumn, RawTable
from .amounts import as_numbers
from .table import Coded

_TOTAL = re.compile(r"(?i)\(?(grand |sub-?)?(totals?|sum|all|summe|gesamt|totale|totaal)\)?|.+ total")
_WEIGHT = re.compile(r"(?i)weight|wgt|wght|wt\d*$|^wt|gewicht|peso|poids")
_MOST_LINES = 5000


def _are_counts(column: RawColumn) -> bool:
    if column.declared or (column.codes < 0).any():
        return False
    numbers = as_numbers(column.values)[column.totals(None) > 0]
    return bool(np.isfinite(numbers).all() and ((numbers >= 0) & (numbers % 1 == 0)).all())


def holds_counts(column: RawColumn) -> bool:
    """By its name and values."""
    return column.name.casefold() in COUNT_NAMES and _are_counts(column)


def count_doubts(table: RawTable, coded: Coded) -> list[Note]:
    """For a table that was given no count column."""
    columns = list(table.columns.values())
    suspects = [column.name for column in columns if column.name in coded.levels and holds_counts(column)]
    lines = len(columns[0].codes)
    if not suspects and 2 <= lines <= _MOST_LINES and table.weights is None:
        varied = [
            c
            for c in columns
            if len(c.values) >= 0.6 * lines and _are_counts(c) and as_numbers(c.values).max() > lines
        ]
        labels = [column for column in columns if not any(column is other for other in varied)]
        cells = len({*zip(*(column.codes.tolist() for column in labels))})
        if varied and cells == lines >= 0.7 * math.prod(len(column.values) for column in labels):
            if len(varied) > 1 and varied[0] is not columns[0]:
                heads = listing((repr(column.name) for column in varied), limit=3)
                text = f"This looks like a cross-table, with counts under {heads}."
                advice = "Give it a line for each cell and a column of counts (pandas' melt), named in {}."
                return [Note("cross-table", text).advising(advice, Remedy("weights"))]
            suspects = [varied[-1].name] * (len(labels) > 1 and lines >= 4)
    return [
        Note("count column", f"{name!r} was taken as a variable.", (name,)).advising(
            "If it counts rows, pass {}.", Remedy("weights", name)
        )
        for name in suspects
    ]


def drop_subtotals(coded: Coded) -> None:
    """Leave out each line that is called a total, and is the sum of the lines that it covers."""
    marks = {
        name: [code for code, level in enumerate(levels) if _TOTAL.fullmatch(str(level))]
        for name, levels in coded.levels.items()
    }
    if coded.weights is None or not any(marks.values()) or len(coded.weights) > _MOST_LINES:
        return
    marked = {name: np.isin(coded.codes[name], codes) for name, codes in marks.items()}
    totals = np.any(list(marked.values()), axis=0)
    keep = np.ones(len(totals), dtype=bool)
    for line in np.flatnonzero(totals):
        covered = ~totals
        for name, codes in coded.codes.items():
            if not marked[name][line] and codes[line] < len(coded.levels[name]):
                covered &= codes == codes[line]
        keep[line] = not (covered.any() and math.isclose(coded.weights[covered].sum(), coded.weights[line]))
    if keep[totals].mean() > 0.5:  # a real answer, whose count matched by accident
        return
    coded.keep(keep)
    coded.notes.append(Note("skipped rows", f"Skipped {counted((~keep).sum(), 'line')} of totals."))


def weight_doubts(table: RawTable, coded: Coded, options: Options) -> list[Note]:
    """A count table has a line for each combination and whole counts; a survey has a line for each person."""
    weights, name = coded.weights, str(options.weights)
    if weights is None or options.sampling_weights is not None or options.again:
        return []
    lines = len(weights) if table.lines is None else table.lines.sum()
    fractions, named = bool((weights % 1).any()), bool(_WEIGHT.search(name))
    if lines < 20 or weights.sum() < lines / 2 or not (fractions or named) or name.casefold() in COUNT_NAMES:
        return []
    sizes = [size + 1 for size in shape_of(coded.levels, coded.levels)]
    repeats = lines > 1.2 * (row_ranks(list(coded.codes.values()), sizes).max() + 1)
    if not (repeats or (fractions and named and math.prod(sizes) > 10 * lines)):
        return []
    note = Note(
        "sampling weights",
        f"{name!r} looks like sampling weights. "
        f"As counts, they make {counted(lines, 'line')} {counted(round(weights.sum()), 'row')}.",
    )
    return [note.advising("Pass {} instead.", Remedy("sampling_weights", name))]
