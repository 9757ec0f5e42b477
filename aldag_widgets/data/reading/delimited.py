"""Reading CSV, TSV and other delimited text files into raw tables."""

from __future__ import annotations

import io
import itertools
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import AldagError
from ...common.limits import MAX_VARIABLES, too_many_columns
from ...common.notes import Note
from ...common.text import counted
from ..options import Options
from ..raw import RawTable
from .arrow_csv import regular_grid
from .encoding import decode, is_binary
from .grid import grid_table
from .separators import SAMPLE_ROWS, filled_fields, find_separator, sample_rows

_SAMPLE_BYTES = 1_000_000  # The layout of a file is judged by this many bytes at its start.
_COMMENT_SIGNS = ("#", "|", "%", "//")
_ROWS_FOR_A_COMMENT = 10  # If more than one row in this many begins with such a sign, it is data.
_END_OF_FILE = "\x1a"  # DOS programs end a file with this character.
_CODE_FENCE = re.compile(r"(?m)^```\w*$")
# Some programs write a first line such as "sep=;" for Excel.
_STATED_SEPARATOR = re.compile(r'"?sep=(.)"?(?=\n)')
_SPARE_FIELDS = 2  # A second try at parsing allows this many more fields than the line that failed.


class _Text(NamedTuple):
    """The text of a file, ready to be parsed."""

    head: str  # Its start, which is enough to tell the separator and the width.
    data: bytes  # All of it, as UTF-8.
    # The number of lines, which exceeds the number of rows only if a quoted cell spans several lines.
    # It may be left at 0 if the file has no quotation marks.
    lines: int
    stated_separator: str | None = None  # The separator in a first line such as "sep=;".


def read_delimited(data: bytes, path: Path, options: Options) -> RawTable:
    """Return the table in the bytes of a text file."""
    notes: list[Note] = []
    if options.encoding is None and _needs_no_cleaning(data):
        text = _plain_text(data)
    else:
        decoded, notes = decode(data, options.encoding)
        text = _cleaned_text(decoded)
    n_comments = _count_leading_comments(text.head, options.header)
    separator = _given_separator(text, options)
    if not separator:
        separator = find_separator(
            _below(text.head, n_comments),
            is_called_csv=path.suffix.lower() == ".csv",
            has_header=options.header != 0,
            notes=notes,
        )
    text = _without_comments(text, n_comments, separator, notes)
    sample = sample_rows(text.head, separator)
    _check_width(sample, options)
    grid = _parse(text, separator, sample)
    widths = [len(row) for row in sample]
    return grid_table(grid, path.stem, notes, options, separator=separator, widths=widths)


def _needs_no_cleaning(data: bytes) -> bool:
    """Return whether a file is large, and plain enough to be parsed as it is.

    That is worth finding out, since each pass over a file takes a tenth of the time of parsing it.
    """
    if len(data) < _SAMPLE_BYTES or b"sep=" in data[:9] or is_binary(data):
        return False
    if any(sign in data for sign in (b"\0", b"`", _END_OF_FILE.encode())):
        return False
    if b"\r" in data and data.count(b"\r") != data.count(b"\r\n"):
        return False
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeError:
        return False


def _plain_text(data: bytes) -> _Text:
    """Return the text of a file that needs no cleaning."""
    head = data[:_SAMPLE_BYTES].decode("utf-8-sig", "ignore").replace("\r\n", "\n")
    lines = 0
    if b'"' in data:
        lines = data.count(b"\n")
        if not data.endswith(b"\n"):
            lines += 1
    return _Text(head, data, lines)


def _cleaned_text(text: str) -> _Text:
    """Return the text without what surrounds the table. Emptied lines stay, so that line numbers hold."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").rstrip(_END_OF_FILE)
    if "```" in text:  # It was copied from Markdown.
        text = _CODE_FENCE.sub("", text)
    separator = None
    if stated := _STATED_SEPARATOR.match(text):
        separator = stated[1]
        text = text[stated.end() :]
    if not text.strip():
        raise AldagError("The file is empty.")
    lines = text.rstrip("\n").count("\n") + 1
    return _Text(text[:_SAMPLE_BYTES], text.encode(), lines, separator)


def _given_separator(text: _Text, options: Options) -> str | None:
    """Return the separator that the user or the file states, if either does."""
    if options.sep == "\\t":  # This is how a tab is typed in a shell.
        return "\t"
    if options.sep and len(options.sep) != 1:
        raise AldagError(f"sep must be one character, not {options.sep!r}.")
    return options.sep or text.stated_separator


def _below(text: str, n_lines: int) -> str:
    """Return the text without the given number of lines at its start."""
    return text.split("\n", n_lines)[-1]


def _is_comment(line: str) -> bool:
    return line.startswith(_COMMENT_SIGNS)


def _count_leading_comments(head: str, header: int | None) -> int:
    """Return how many of the first lines begin with a comment sign, provided that those below do not."""
    lines = head.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
    n_comments = len(list(itertools.takewhile(_is_comment, lines)))
    below = [line for line in lines[n_comments:] if line.strip()]
    if not below or sum(map(_is_comment, below)) > len(below) / _ROWS_FOR_A_COMMENT:
        return 0
    if isinstance(header, int) and header > 0:
        return min(n_comments, header - 1)
    return n_comments


def _usual_width(rows: list[list[str]]) -> int | None:
    """Return the commonest number of fields in the rows that are not blank, if there are any."""
    widths = Counter(len(row) for row in rows if any(row))
    return widths.most_common(1)[0][0] if widths else None


def _without_comments(text: _Text, n_comments: int, separator: str, notes: list[Note]) -> _Text:
    """Return the text with its leading comment lines emptied.

    If the last of them has as many fields as the table, it is taken as the header and stays.
    """
    if not n_comments:
        return text
    *comments, below = text.head.split("\n", n_comments)
    if len(comments[-1].split(separator)) == _usual_width(sample_rows(below, separator)):
        n_comments -= 1
    if not n_comments:
        return text
    notes.append(Note("skipped rows", f"Skipped {counted(n_comments, 'line')} of comments at the top."))
    head = "\n" * n_comments + _below(text.head, n_comments)
    data = b"\n" * n_comments + text.data.split(b"\n", n_comments)[-1]
    return text._replace(head=head, data=data)


def _check_width(sample: list[list[str]], options: Options) -> None:
    """Refuse a file that has far too many columns, before time is spent on parsing it.

    A file that is only a little over the limit is refused later, when its variables are known.
    """
    width = max(map(filled_fields, sample), default=0)
    if (
        width > 2 * MAX_VARIABLES
        and options.columns is None
        and not (options.browsing or options.is_new_data)
    ):
        raise too_many_columns(width)


def _parse(text: _Text, separator: str, sample: list[list[str]]) -> pd.DataFrame:
    """Return every cell as text, with a row for each record, blank ones included."""
    widths = [len(row) for row in sample]
    greatest_width = max([*widths, 1])
    grid = _grid(text.data, separator, greatest_width)
    usual_width = _usual_width(sample)
    if usual_width is None:
        usual_width = grid.shape[1]
    first_usual_row = widths.index(usual_width) if usual_width in widths else 0
    # Some programs leave out the empty fields at the end of a row, so a wider header sets the width.
    table_width = max(widths[: first_usual_row + 1], default=1)
    if len(grid) < text.lines:
        _check_quotes(grid, separator, table_width)
    _check_extra_fields(grid, separator, table_width, first_row=first_usual_row + 1)
    return grid


def _grid(data: bytes, separator: str, width: int, may_widen: bool = True) -> pd.DataFrame:
    """Return the cells in `width` columns. If a line has more fields, try once with room for them."""
    try:
        grid = regular_grid(data, separator, width)
        return _any_grid(data, separator, width) if grid is None else grid
    except pd.errors.ParserError as error:
        message = str(error)
    if "out of memory" in message:
        raise MemoryError
    if too_wide := re.search(r"Expected \d+ fields in line (?P<line>\d+), saw (?P<fields>\d+)", message):
        if not may_widen:
            raise _too_many_fields(int(too_wide["line"]), separator)
        # The extra fields may be empty, and then they do no harm.
        return _grid(data, separator, int(too_wide["fields"]) + _SPARE_FIELDS, may_widen=False)
    row = re.search(r"row (\d+)", message)
    where = f" on line {int(row[1]) + 1}" if row else ""
    raise AldagError(f'A quotation mark (") opens{where} and never closes.')


def _any_grid(data: bytes, separator: str, width: int) -> pd.DataFrame:
    """Return the cells as pandas parses them, which allows rows with fewer fields."""
    # A last row of words keeps pandas from reading a column's categories as numbers.
    word = "y" if separator == "x" else "x"
    last_row = separator.join([word] * width)
    if not data.endswith(b"\n"):
        last_row = "\n" + last_row
    grid = pd.read_csv(
        io.BytesIO(data + last_row.encode()),
        sep=separator,
        header=None,
        names=range(width),
        index_col=False,
        dtype="category",  # The parser then makes no string for each cell.
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
    )
    return grid.iloc[:-1]


def _too_many_fields(line: int, separator: str) -> AldagError:
    return AldagError(
        f"Line {line} has more fields than the lines above. Quote values that hold {separator!r}."
    )


def _check_extra_fields(grid: pd.DataFrame, separator: str, width: int, first_row: int) -> None:
    """Refuse a row, from `first_row` on, that holds anything beyond the width of the table."""
    is_too_wide = np.zeros(len(grid), dtype=bool)
    for _, cells in grid.iloc[first_row:, width:].items():
        is_too_wide[first_row:] |= (cells.astype(str).str.strip() != "").to_numpy(bool)
    if is_too_wide.any():
        raise _too_many_fields(int(is_too_wide.argmax()) + 1, separator)


def _check_quotes(grid: pd.DataFrame, separator: str, width: int) -> None:
    """Refuse a cell that holds whole lines, which two stray quotation marks have swallowed."""
    if width <= 1:
        return
    for _, column in grid.items():
        for cell in column.unique():
            if "\n" in cell and _holds_whole_lines(cell, separator, width):
                line = int((column == cell).argmax()) + 1
                raise AldagError(f'A quotation mark (") in row {line} encloses whole lines. Remove it.')


def _holds_whole_lines(cell: str, separator: str, width: int) -> bool:
    """Return whether a cell has about as many separators as its lines would have as rows of the table."""
    expected = (width - 1) * cell.count("\n")
    return cell.count(separator) >= max(expected - 1, 2)
