"""The statements, and other tables, as CSV files."""

from __future__ import annotations

import pandas as pd

from ..analysis.bootstrap import Resamples
from ..analysis.check.frames import statement_frame
from ..analysis.check.tree_check import all_statements
from ..model.record import Model


def csv(tree: Model, resamples: Resamples | None) -> str:
    return table_csv(resamples.statement_table(tree) if resamples else statement_frame(all_statements(tree)))


def table_csv(table: pd.DataFrame) -> str:
    """With a byte-order mark, without which Excel does not read UTF-8."""
    safe = table.astype(object).map(_as_text).rename(columns=lambda name: str(_as_text(name)))
    return "\ufeff" + safe.to_csv(index=False, lineterminator="\r\n")


def _as_text(cell: object) -> object:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
