"""Finding the character that separates the fields of a text file."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections import Counter
from typing import NamedTuple

from ...common.notes import Note, Remedy
from .numbers import NUMBER

SAMPLE_ROWS = 200  # The layout of a file is judged by this many rows at its start.
_LONGEST_FIELD = 2_000_000  # This is longer than any sample, so that `csv` refuses no field for its length.
_SEPARATORS = "\t;,|"  # On a tie the earlier one is taken, as it is less likely to stand inside a value.
_NO_SEPARATOR = "\x1f"  # A file of one column is parsed with this control character, which no text holds.
_CONVINCING_SHARE = 0.6  # If no separator fits this share of the rows, spaces are tried.
_ALIGNED_OR_QUOTED = re.compile(r'\S  +\S|" "')  # Several spaces in a row, or one between quoted fields.


class _Fit(NamedTuple):
    """How well a separator cuts the rows. The better of two fits compares as the greater."""

    share: float  # The share of the rows that have the commonest number of fields.
    width: int  # That number of fields.


_NO_FIT = _Fit(share=0, width=0)


def sample_rows(text: str, separator: str) -> list[list[str]]:
    """Return the fields of the first rows, or no rows if the text cannot be parsed."""
    earlier_limit = csv.field_size_limit(_LONGEST_FIELD)
    try:
        rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        return list(itertools.islice(rows, SAMPLE_ROWS))
    except csv.Error:
        return []
    finally:
        csv.field_size_limit(earlier_limit)


def filled_fields(row: list[str]) -> int:
    """Return how many fields of a row are not empty."""
    return len(row) - row.count("")


def find_separator(text: str, is_called_csv: bool, has_header: bool, notes: list[Note]) -> str:
    """Return the separator that cuts the most rows into equally many fields.

    A note is added to `notes` if two separators fit equally well, or if spaces are taken.
    """
    fits = {separator: _fit(text, separator, has_header) for separator in _SEPARATORS}
    best, second = sorted(fits, key=lambda separator: fits[separator], reverse=True)[:2]
    if fits[best].share < _CONVINCING_SHARE and _is_separated_by_spaces(text, is_called_csv):
        note = Note("separator", "Took spaces to separate the fields.", warn=False)
        notes.append(note.advising("If there is only one column, set {}.", Remedy("sep", ",")))
        return " "
    if fits[best] == _NO_FIT:
        return _NO_SEPARATOR
    if fits[best] == fits[second]:
        note = Note("separator", f"Both {best!r} and {second!r} could separate the fields. Took {best!r}.")
        notes.append(note.advising("; see {}.", Remedy("sep")))
    return best


def _fit(text: str, separator: str, has_header: bool) -> _Fit:
    """Return how well a separator cuts the rows that are not blank."""
    rows = [row for row in sample_rows(text, separator) if any(map(str.strip, row))]
    cut_rows = [row for row in rows if len(row) > 1]
    if not cut_rows:
        return _NO_FIT
    width, n_rows = Counter(map(len, cut_rows)).most_common(1)[0]
    if len(rows[0]) == 1:
        # The first row is a title, or else the header of a single column whose values hold the separator.
        # Under a title, most rows are cut alike and the first of them is a header.
        if n_rows <= len(rows) / 2:
            return _NO_FIT
        if has_header and _looks_like_data(cut_rows[0], cut_rows[1:]):
            return _NO_FIT
    return _Fit(share=n_rows / len(rows), width=width)


def _looks_like_data(row: list[str], below: list[list[str]]) -> bool:
    """Return whether each cell of a row is a number, or stands again in the rows below."""
    return all(NUMBER.fullmatch(cell) or any(cell in other for other in below) for cell in row)


def _is_separated_by_spaces(text: str, is_called_csv: bool) -> bool:
    """Return whether spaces cut the header and every row into the same two or more fields.

    The header may be one field short, as R writes it above row names.
    """
    if is_called_csv and not _ALIGNED_OR_QUOTED.search(text):
        return False  # In a CSV file, single spaces stand within an answer.
    widths = [filled_fields(row) for row in sample_rows(text, " ") if any(row)]
    widths = widths[: SAMPLE_ROWS - 1]
    if len(widths) < 2:
        return False
    header_width, *row_widths = widths
    if len(row_widths) > 1:
        row_widths.pop()  # The sample may end in the middle of its last row.
    width = row_widths[0]
    are_equally_wide = all(other == width for other in row_widths)
    return are_equally_wide and header_width > 1 and header_width in (width, width - 1)
