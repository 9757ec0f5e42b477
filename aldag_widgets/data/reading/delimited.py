"""CSV, TSV and their relatives."""

from __future__ import annotations

import csv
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
from ...common.notes import Note, Remedy
from ...common.text import counted
from ..options import Options
from ..raw import RawTable
from .arrow_csv import regular_grid
from .encoding import decode, is_binary
from .grid import grid_table
from .numbers import NUMBER

_SEPARATORS = "\t;,|"  # on a tie the earlier one: it is less likely to stand inside a value
_COMMENT_SIGNS = ("#", "|", "%", "//")
_NO_SEPARATOR = "\x1f"
_SAMPLE_ROWS, _SAMPLE_BYTES = 200, 1_000_000


class _Text(NamedTuple):
    head: str  # enough to tell the separator and the width
    lines: int  # more than its rows only if quotation marks enclose some; 0 if there are none
    data: bytes  # all of it, as UTF-8


def read_delimited(data: bytes, path: Path, options: Options) -> RawTable:
    separator, notes = "\t" if options.sep == "\\t" else options.sep, list[Note]()
    if options.encoding is None and _needs_no_cleaning(data):
        head = data[:_SAMPLE_BYTES].decode("utf-8-sig", "ignore").replace("\r\n", "\n")
        text = _Text(head, data.count(b"\n") + (not data.endswith(b"\n")) if b'"' in data else 0, data)
    else:
        whole, notes = decode(data, options.encoding)
        whole = whole.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").rstrip("\x1a")
        if "```" in whole:  # copied with its code fence; the lines stay, so that their numbers hold
            whole = re.sub(r"(?m)^```\w*$", "", whole)
        if stated := re.match(r'"?sep=(.)"?(?=\n)', whole):
            separator, whole = separator or stated[1], whole[stated.end() :]
        if not whole.strip():
            raise AldagError("The file is empty.")
        text = _Text(whole[:_SAMPLE_BYTES], whole.rstrip("\n").count("\n") + 1, whole.encode())
    comments = _leading_comments(text.head, options.header)
    below_comments = text.head.split("\n", len(comments))[-1]
    separator = separator or _sniff(below_comments, path.suffix.lower() == ".csv", options.header != 0, notes)
    if len(separator) != 1:
        raise AldagError(f"sep must be one character, not {separator!r}.")
    text = _without_comments(text, len(comments), separator, notes)
    sample = _sample(text.head, separator)
    _check_width(sample, options)
    widths = [len(row) for row in sample]
    return grid_table(_parse(text, separator, 0), path.stem, notes, options, separator, widths)


def _leading_comments(head: str, header: int | None) -> list[str]:
    """Return the first lines if they begin with a comment sign, as the lines below them do not."""
    lines = head.split("\n", _SAMPLE_ROWS)[:_SAMPLE_ROWS]
    comments = list(itertools.takewhile(lambda line: line.startswith(_COMMENT_SIGNS), lines))
    below = [line for line in lines[len(comments) :] if line.strip()]
    if not below or sum(line.startswith(_COMMENT_SIGNS) for line in below) > len(below) / 10:
        return []
    return comments[: header - 1] if isinstance(header, int) and header > 0 else comments


def _without_comments(text: _Text, n_comments: int, separator: str, notes: list[Note]) -> _Text:
    """Return the text with its comment lines emptied. One as wide as the table is its header, and stays."""
    if not n_comments:
        return text
    *comments, below = text.head.split("\n", n_comments)
    widths = Counter(len(row) for row in _sample(below, separator) if any(row))
    if widths and len(comments[-1].split(separator)) == widths.most_common(1)[0][0]:
        n_comments -= 1
    if not n_comments:
        return text
    notes.append(Note("skipped rows", f"Skipped {counted(n_comments, 'line')} of comments at the top."))
    head = "\n" * n_comments + text.head.split("\n", n_comments)[-1]
    data = b"\n" * n_comments + text.data.split(b"\n", n_comments)[-1]
    return _Text(head, text.lines, data)


def _check_width(sample: list[list[str]], options: Options) -> None:
    """Refuse a file that is far too wide before it is parsed. A narrow miss is judged later, and exactly."""
    width = max((sum(map(bool, row)) for row in sample), default=0)
    if width > 2 * MAX_VARIABLES and options.columns is None and not (options.browsing or options.again):
        raise too_many_columns(width)


def _needs_no_cleaning(data: bytes) -> bool:
    """A large, plain file is parsed as it is: each pass over it takes a tenth of the parsing."""
    if (
        len(data) < _SAMPLE_BYTES
        or any(sign in data for sign in (b"\0", b"`", b"\x1a"))
        or b"sep=" in data[:9]
        or is_binary(data)
    ):
        return False
    if b"\r" in data and data.count(b"\r") != data.count(b"\r\n"):
        return False
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeError:
        return False


def _sample(text: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(text)
    limit = csv.field_size_limit(2 * _SAMPLE_BYTES)
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return list(itertools.islice(rows, _SAMPLE_ROWS))
    except csv.Error:
        return []
    finally:
        csv.field_size_limit(limit)


def _sniff(text: str, called_csv: bool, has_header: bool, notes: list[Note]) -> str:
    """The separator that cuts the most rows, and a header, into equally many fields."""

    def merit(separator: str) -> tuple[float, int]:
        rows = [row for row in _sample(text, separator) if any(map(str.strip, row))]
        wide = [row for row in rows if len(row) > 1]
        if not wide:
            return 0, 0
        width, number = Counter(map(len, wide)).most_common(1)[0]
        if len(rows[0]) == 1:  # a title, or the header of a single column whose values hold the separator
            header, *body = wide
            usual = (NUMBER.fullmatch(cell) or any(cell in row for row in body) for cell in header)
            if number <= len(rows) / 2 or (has_header and all(usual)):
                return 0, 0
        return number / len(rows), width

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    best, second = sorted(merits, key=merits.__getitem__, reverse=True)[:2]
    if merits[best][0] < 0.6 and _in_columns(text, called_csv):
        note = Note("separator", "Took spaces to separate the fields.", warn=False)
        notes.append(note.advising("If there is only one column, set {}.", Remedy("sep", ",")))
        return " "
    if merits[best][0] and merits[best] == merits[second]:
        notes.append(
            Note(
                "separator", f"Both {best!r} and {second!r} could separate the fields. Took {best!r}."
            ).advising("; see {}.", Remedy("sep"))
        )
    return best if merits[best][0] else _NO_SEPARATOR


def _in_columns(text: str, called_csv: bool) -> bool:
    """Whether spaces cut every row into equally many fields, and the header too, or into one fewer."""
    if called_csv and not re.search(r'\S  +\S|" "', text):  # there, single spaces stand within an answer
        return False
    header, *body = [size for row in _sample(text, " ") if (size := sum(map(bool, row)))][
        : _SAMPLE_ROWS - 1
    ] or [0]
    return (
        len(set(body[:-1] or body)) == 1 and body[0] > 1 and header in (body[0], body[0] - 1) and header > 1
    )


def _parse(text: _Text, separator: str, least_width: int) -> pd.DataFrame:
    """Every cell as text, one row of the frame for each record, blank ones included."""
    rows = _sample(text.head, separator)
    widths = [len(row) for row in rows]
    width = max([*widths, least_width, 1])
    filled = Counter(len(row) for row in rows if any(row))
    usual = filled.most_common(1)[0][0] if filled else width
    first = widths.index(usual) if usual in widths else 0
    # Some programs leave out the empty fields at the end of a row, so a wider header sets the width.
    usual = max(widths[: first + 1], default=1)
    try:
        grid = regular_grid(text.data, separator, width)
        if grid is None:
            grid = _any_grid(text.data, separator, width)
    except pd.errors.ParserError as error:
        if "out of memory" in str(error):
            raise MemoryError from None
        if found := re.search(r"Expected \d+ fields in line (\d+), saw (\d+)", str(error)):
            if least_width:
                raise _too_many_fields(int(found[1]), separator) from None
            return _parse(text, separator, int(found[2]) + 2)  # the extra fields may be empty
        found = re.search(r"row (\d+)", str(error))
        where = f" on line {int(found[1]) + 1}" if found else ""
        raise AldagError(f'A quotation mark (") opens{where} and never closes.') from None
    if len(grid) < text.lines:
        _check_quotes(grid, separator, usual)
    ragged = np.zeros(len(grid), dtype=bool)
    for _, column in grid.iloc[:, usual:].items():
        ragged[first + 1 :] |= (column.iloc[first + 1 :].astype(str).str.strip() != "").to_numpy(bool)
    if ragged.any():
        raise _too_many_fields(int(ragged.argmax()) + 1, separator)
    return grid


def _any_grid(data: bytes, separator: str, width: int) -> pd.DataFrame:
    # A last row of words keeps pandas from reading a column's categories as numbers.
    words = "\n" * (not data.endswith(b"\n")) + separator.join(
        "y" * width if separator == "x" else "x" * width
    )
    return pd.read_csv(
        io.BytesIO(data + words.encode()),
        sep=separator,
        header=None,
        names=range(width),
        index_col=False,
        dtype="category",  # the parser then makes no string for each cell
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
    ).iloc[:-1]


def _too_many_fields(line: int, separator: str) -> AldagError:
    return AldagError(
        f"Line {line} has more fields than the lines above. Quote values that hold {separator!r}."
    )


def _check_quotes(grid: pd.DataFrame, separator: str, width: int) -> None:
    """Two stray quotation marks swallow the rows between them."""
    for _, column in grid.items():
        for cell in column.unique():
            if (
                width > 1
                and "\n" in cell
                and cell.count(separator) >= max((width - 1) * cell.count("\n") - 1, 2)
            ):
                line = int((column == cell).argmax()) + 1
                raise AldagError(f'A quotation mark (") in row {line} encloses whole lines. Remove it.')
