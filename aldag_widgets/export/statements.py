"""The statements as a CSV file."""

from __future__ import annotations

from ..analysis.bootstrap import Resamples
from ..analysis.check.audit import all_statements
from ..analysis.check.frames import statement_frame
from ..model.record import Model


def csv(tree: Model, resamples: Resamples | None) -> str:
    """With a byte-order mark, without which Excel does not read UTF-8."""
    table = resamples.statement_table(tree) if resamples else statement_frame(all_statements(tree))
    return "\ufeff" + table.map(_as_text).to_csv(index=False, lineterminator="\r\n")


def _as_text(cell: object) -> object:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
