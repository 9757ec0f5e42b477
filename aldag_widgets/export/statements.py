"""The statements as a CSV file."""

from __future__ import annotations

from ..model.record import Model
from ..model.statements import all_statements, statement_frame


def csv(tree: Model) -> str:
    """With a byte-order mark, without which Excel does not read UTF-8."""
    return "\ufeff" + statement_frame(all_statements(tree)).map(_as_text).to_csv(
        index=False, lineterminator="\r\n"
    )


def _as_text(cell: object) -> object:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
