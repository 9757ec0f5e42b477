"""The statements, and other tables, as CSV files."""

from __future__ import annotations

import pandas as pd

from ..analysis.bootstrap import Resamples
from ..analysis.check.frames import statement_frame
from ..analysis.check.tree_check import all_statements
from ..model.record import Model

_BYTE_ORDER_MARK = "\ufeff"  # Without it, Excel does not read a file as UTF-8.
_FORMULA_SIGNS = ("=", "+", "-", "@")  # A spreadsheet runs a cell that begins with one of these.


def csv(tree: Model, resamples: Resamples | None) -> str:
    """Return a tree's statements as CSV, with their frequencies if there are resamples."""
    table = resamples.statement_table(tree) if resamples else statement_frame(all_statements(tree))
    return table_csv(table)


def table_csv(table: pd.DataFrame) -> str:
    """Return a table as CSV that is safe to open in a spreadsheet."""
    safe = table.astype(object).map(_never_formula)
    safe = safe.rename(columns=lambda name: str(_never_formula(name)))
    return _BYTE_ORDER_MARK + safe.to_csv(index=False, lineterminator="\r\n")


def _never_formula(cell: object) -> object:
    """Return a cell, with an apostrophe before it if a spreadsheet would take it for a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_SIGNS):
        return f"'{cell}"
    return cell
