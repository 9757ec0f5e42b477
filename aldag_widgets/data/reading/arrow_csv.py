"""Large, regular text files through Arrow's parser, which is twice as fast as pandas'."""

from __future__ import annotations

import pandas as pd

_LEAST_BYTES = 4_000_000  # For a smaller file, importing Arrow costs more than it saves.


def regular_grid(data: bytes, separator: str, width: int) -> pd.DataFrame | None:
    """Return every cell as text, or None to leave the file to pandas.

    The result is None if Arrow is not installed, if the file is small, or if pandas might read it
    differently.
    """
    if len(data) < _LEAST_BYTES or separator == " " or not separator.isascii() or width == 1:
        return None
    try:
        import pyarrow as pa
        from pyarrow import csv
    except ImportError:
        return None
    names = list(map(str, range(width)))
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False, newlines_in_values=b'"' in data),
            csv.ConvertOptions(
                check_utf8=False,  # The text has been decoded once already.
                column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string())),
            ),
        )
    except pa.ArrowException:  # Some row has another width.
        return None
    grid: pd.DataFrame = table.to_pandas()
    # Arrow lets a quotation stay open at the end of the file, and sees none that follows a space.
    last_cell = grid.iloc[-1].iloc[-1]
    is_left_open = data.endswith(b'"' + last_cell.replace('"', '""').encode())
    if is_left_open or any(grid[name].cat.categories.str.match(' +"').any() for name in names):
        return None
    return grid
