"""The statements as a CSV file."""

from __future__ import annotations

from ..model.tree import StagedTree


def csv(tree: StagedTree) -> str:
    """With a byte-order mark, without which Excel does not read UTF-8."""
    return "\ufeff" + tree.statement_table().map(_as_text).to_csv(index=False, lineterminator="\r\n")


def _as_text(cell: object) -> object:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
