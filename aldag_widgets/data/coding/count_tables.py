"""Noticing an overlooked count column, lines of totals, and sampling weights that were given as counts.

A *line* is a row of the table as it was given. In a count table, one line stands for many observations.
"""

from __future__ import annotations

import math
import re

import numpy as np

from ...common.notes import Note, Remedy
from ...common.text import counted, listing
from ..counts import row_ranks
from ..options import Options
from ..raw import COUNT_NAMES, RawColumn, RawTable
from .amounts import as_numbers
from .coded import CodedTable

_TOTAL = re.compile(r"(?i)\(?(grand |sub-?)?(totals?|sum|all|summe|gesamt|totale|totaal)\)?|.+ total")
_WEIGHT_NAME = re.compile(r"(?i)weight|wgt|wght|wt\d*$|^wt|gewicht|peso|poids")

# These thresholds are rules of thumb.
_MOST_LINES = 5000  # A longer table is not searched for counts or totals.
_FEWEST_CELLS = 4  # The smallest count table is 2 × 2.
_DISTINCT_COUNTS = 0.6  # Counts seldom repeat: they have at least this many values for each line.
_FILLED_CELLS = 0.7  # A count table has a line for at least this share of the combinations.
_FEWEST_RESPONDENTS = 20  # A shorter table is not taken for a survey.
_LINES_A_COMBINATION = 1.2  # With more, the lines are persons and not cells.
_COMBINATIONS_A_LINE = 10  # With more, even the lines of a survey need not repeat.


def _are_counts(column: RawColumn) -> bool:
    """Return whether every row holds a whole number of at least 0."""
    if column.declared or (column.codes < 0).any():
        return False
    numbers = as_numbers(column.values)[column.totals(None) > 0]
    return bool(np.isfinite(numbers).all() and ((numbers >= 0) & (numbers % 1 == 0)).all())


def holds_counts(column: RawColumn) -> bool:
    """Return whether a column has both the name and the values of a count column."""
    return column.name.casefold() in COUNT_NAMES and _are_counts(column)


def count_doubts(table: RawTable, coded: CodedTable) -> list[Note]:
    """Return warnings if a table that was given no count column seems to have one."""
    columns = list(table.columns.values())
    named = [column.name for column in columns if column.name in coded.levels and holds_counts(column)]
    if named:
        return [_count_column_note(name) for name in named]
    lines = len(columns[0].codes)
    if table.weights is not None or not 2 <= lines <= _MOST_LINES:
        return []
    count_names = [column.name for column in columns if _varies_like_counts(column)]
    factors = [column for column in columns if column.name not in count_names]
    if not count_names or not _has_a_line_a_cell(factors, lines):
        return []
    if len(count_names) > 1 and count_names[0] != columns[0].name:
        text = f"This looks like a cross-table, with counts under {listing(map(repr, count_names), limit=3)}."
        advice = "Give it a line for each cell and a column of counts (pandas' melt), named in {}."
        return [Note("cross-table", text).advising(advice, Remedy("weights"))]
    if len(factors) > 1 and lines >= _FEWEST_CELLS:
        return [_count_column_note(count_names[-1])]
    return []


def _varies_like_counts(column: RawColumn) -> bool:
    """Return whether a column holds counts that seldom repeat, and are too large to number the lines."""
    lines = len(column.codes)
    if len(column.values) < _DISTINCT_COUNTS * lines:
        return False
    return _are_counts(column) and bool(as_numbers(column.values).max() > lines)


def _has_a_line_a_cell(factors: list[RawColumn], lines: int) -> bool:
    """Return whether no combination of these columns stands on two lines, and most stand on one."""
    combinations = set(zip(*(column.codes.tolist() for column in factors)))
    cells = math.prod(len(column.values) for column in factors)
    return len(combinations) == lines and lines >= _FILLED_CELLS * cells


def _count_column_note(name: str) -> Note:
    note = Note("count column", f"{name!r} was taken as a variable.", (name,))
    return note.advising("If it counts rows, pass {}.", Remedy("weights", name))


def drop_subtotals(coded: CodedTable) -> None:
    """Leave out each line that is called a total, and is the sum of the lines that it covers."""
    total_codes = {
        name: [code for code, level in enumerate(levels) if _TOTAL.fullmatch(str(level))]
        for name, levels in coded.levels.items()
    }
    weights = coded.weights
    if weights is None or not any(total_codes.values()) or len(weights) > _MOST_LINES:
        return
    says_total = {name: np.isin(coded.codes[name], codes) for name, codes in total_codes.items()}
    is_called_total = np.any(list(says_total.values()), axis=0)
    is_sum = np.zeros(len(weights), dtype=bool)
    for line in np.flatnonzero(is_called_total):
        covered = ~is_called_total
        for name, codes in coded.codes.items():
            # A blank cell in a line of totals covers all levels, as the word "Total" does.
            if not says_total[name][line] and codes[line] < len(coded.levels[name]):
                covered &= codes == codes[line]
        is_sum[line] = covered.any() and math.isclose(weights[covered].sum(), weights[line])
    # If most such lines are not sums, a word such as "All" is a real level, and any match is chance.
    if is_sum[is_called_total].mean() < 0.5:
        return
    coded.keep(~is_sum)
    coded.notes.append(Note("skipped rows", f"Skipped {counted(is_sum.sum(), 'line')} of totals."))


def weight_doubts(table: RawTable, coded: CodedTable, options: Options) -> list[Note]:
    """Return a warning if the column that was given as counts seems to hold sampling weights.

    A count table has whole counts and a line for each combination. A survey has a line for each person.
    """
    name = str(options.weights)
    weights = coded.weights
    if weights is None or options.sampling_weights is not None or options.is_new_data:
        return []
    lines = len(weights) if table.lines is None else table.lines.sum()
    are_shares = weights.sum() < lines / 2
    if lines < _FEWEST_RESPONDENTS or are_shares or name.casefold() in COUNT_NAMES:
        return []
    has_fractions = bool((weights % 1).any())
    is_called_weight = bool(_WEIGHT_NAME.search(name))
    if not (has_fractions or is_called_weight):
        return []
    sizes = coded.sizes_with_missing()
    combinations = row_ranks(list(coded.codes.values()), sizes).max() + 1
    lines_repeat = lines > _LINES_A_COMBINATION * combinations
    is_sparse = math.prod(sizes) > _COMBINATIONS_A_LINE * lines
    if not (lines_repeat or (has_fractions and is_called_weight and is_sparse)):
        return []
    text = (
        f"{name!r} looks like sampling weights. "
        f"As counts, they make {counted(lines, 'line')} {counted(round(weights.sum()), 'row')}."
    )
    return [Note("sampling weights", text).advising("Pass {} instead.", Remedy("sampling_weights", name))]
