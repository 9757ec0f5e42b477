"""CSV, TSV and their relatives."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections import Counter
from pathlib import Path

import pandas as pd

from ...common.errors import AldagError
from ...common.notes import Note, Remedy
from ..options import Options
from ..raw import RawTable
from .encoding import decode
from .grid import grid_table
from .numbers import NUMBER

_SEPARATORS = "\t;,|"  # on a tie the earlier one: it is less likely to stand inside a value
_NO_SEPARATOR = "\x1f"
_SAMPLE_ROWS = 200


def read_delimited(path: Path, options: Options) -> RawTable:
    text, notes = decode(path.read_bytes(), options.encoding)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").rstrip("\x1a")
    if "```" in text:  # copied with its code fence; the lines stay, so that their numbers hold
        text = re.sub(r"(?m)^```\w*$", "", text)
    separator = "\t" if options.sep == "\\t" else options.sep
    if stated := re.match(r'"?sep=(.)"?(?=\n)', text):
        separator, text = separator or stated[1], text[stated.end() :]
    if not text.strip():
        raise AldagError("The file is empty.")
    separator = separator or _sniff(text, notes)
    if len(separator) != 1:
        raise AldagError(f"sep must be one character, not {separator!r}.")
    grid = _parse(text, separator, 0)
    return grid_table(grid, path.stem, notes, options, separator)


def _sample(text: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(text[:1_000_000])
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return list(itertools.islice(rows, _SAMPLE_ROWS))
    except csv.Error:
        return []


def _sniff(text: str, notes: list[Note]) -> str:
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
            if number <= len(rows) / 2 or all(usual):
                return 0, 0
        return number / len(rows), width

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    best, second = sorted(merits, key=merits.__getitem__, reverse=True)[:2]
    if merits[best][0] and merits[best] == merits[second]:
        notes.append(
            Note(
                "separator", f"Both {best!r} and {second!r} could separate the fields. Took {best!r}."
            ).advising("; see {}.", Remedy("sep"))
        )
    return best if merits[best][0] else _NO_SEPARATOR


def _parse(text: str, separator: str, least_width: int) -> pd.DataFrame:
    """Every cell as text, one row of the frame for each record, blank ones included."""
    rows = _sample(text, separator)
    widths = [len(row) for row in rows]
    width = max([*widths, least_width, 1])
    filled = Counter(len(row) for row in rows if any(row))
    usual = filled.most_common(1)[0][0] if filled else width
    first = widths.index(usual) if usual in widths else 0
    # Some programs leave out the empty fields at the end of a row, so a wider header sets the width.
    usual = max(widths[: first + 1], default=1)
    try:
        grid = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=separator,
            header=None,
            names=range(width),
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        if found := re.search(r"Expected \d+ fields in line (\d+), saw (\d+)", str(error)):
            if least_width:
                raise _too_many_fields(int(found[1]), separator) from None
            return _parse(text, separator, int(found[2]) + 2)  # the extra fields may be empty
        found = re.search(r"row (\d+)", str(error))
        where = f" on line {int(found[1]) + 1}" if found else ""
        raise AldagError(f'A quotation mark (") opens{where} and never closes.') from None
    if len(grid) < text.rstrip("\n").count("\n") + 1:
        _check_quotes(grid, separator, usual)
    ragged = (grid.iloc[:, usual:].map(str.strip) != "").any(axis=1) & (grid.index > first)
    if ragged.any():
        raise _too_many_fields(int(ragged.argmax()) + 1, separator)
    return grid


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
