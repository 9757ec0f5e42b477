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
from ..options import Options
from ..raw import RawTable
from .encoding import decode
from .grid import grid_table

_SEPARATORS = ",;\t|"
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
    separator = separator or _sniff(text)
    if len(separator) != 1:
        raise AldagError(f"sep must be one character, not {separator!r}.")
    grid = _parse(text, separator)
    return grid_table(grid, path.stem, notes, options, decimal_hint="." if separator == "," else None)


def _sample(text: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(text[:1_000_000])
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return list(itertools.islice(rows, _SAMPLE_ROWS))
    except csv.Error:
        return []


def _sniff(text: str) -> str:
    """The separator that cuts the most rows into equally many fields."""

    def merit(separator: str) -> tuple[float, bool, int]:
        widths = [len(row) for row in _sample(text, separator) if any(map(str.strip, row))]
        if not widths:
            return 0, False, 0
        width, rows = Counter(widths).most_common(1)[0]
        # On a tie the comma is the likelier one to stand inside values.
        return (rows / len(widths) if width > 1 else 0), separator != ",", width

    best = max(_SEPARATORS, key=merit)
    return best if merit(best)[0] else _NO_SEPARATOR


def _parse(text: str, separator: str) -> pd.DataFrame:
    """Every cell as text, one row of the frame for each record, blank ones included."""
    rows = _sample(text, separator)
    widths = [len(row) for row in rows]
    width = max(widths, default=1)
    usual = (
        Counter(len(row) for row in rows if any(row)).most_common(1)[0][0] if any(map(any, rows)) else width
    )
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
        if found := re.search(r"Expected \d+ fields in line (\d+)", str(error)):
            raise _too_many_fields(int(found[1]), separator) from None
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
