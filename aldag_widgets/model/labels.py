"""The five edge labels, read from a staging matrix.

The matrix holds stages. It has a row for each level of the parent, and a column for each context of the other
parents. If every column holds a single stage, there is no edge. Otherwise the label is:

- "context" if some column holds a single stage;
- "partial" if some column repeats a stage but holds others too;
- "context/partial" if there are columns of both kinds;
- "local" if no column repeats a stage, but some stage occurs in several rows;
- "total" if no stage occurs in more than one row.
"""

from __future__ import annotations

from typing import Literal

import numpy as np

from ..common.arrays import Bools, Ints

Label = Literal["total", "context", "partial", "context/partial", "local"]
LABELS: tuple[Label, ...] = ("total", "context", "partial", "context/partial", "local")


def column_kinds(matrix: Ints) -> tuple[Bools, Bools]:
    """Return two masks of columns: those with a single stage, and the others that repeat a stage."""
    ordered = np.sort(matrix, axis=0)
    repeats = (ordered[1:] == ordered[:-1]).sum(axis=0)
    constant = repeats == len(matrix) - 1
    return constant, (repeats > 0) & ~constant


def crosses_rows(matrix: Ints) -> Bools:
    """Return for each stage whether it occurs in more than one row."""
    rows = np.arange(len(matrix))[:, None]
    # Each stage is given one of its rows. It crosses rows if it also stands in any other.
    row_of_stage = np.zeros(matrix.max() + 1, dtype=np.intp)
    row_of_stage[matrix] = rows
    crosses = np.zeros(len(row_of_stage), dtype=bool)
    crosses[matrix[row_of_stage[matrix] != rows]] = True
    return crosses


def label_of(matrix: Ints) -> Label | None:
    """Return the label of the edge, or None if the parent makes no difference and there is no edge."""
    constant, partial = column_kinds(matrix)
    if constant.all():
        return None
    if constant.any():
        return "context/partial" if partial.any() else "context"
    if partial.any():
        return "partial"
    return "local" if crosses_rows(matrix).any() else "total"


def first_alike(matrix: Ints) -> Ints:
    """Return for each cell the first row of its column that has the same stage."""
    first = np.empty(matrix.shape, dtype=np.intp)
    for row in reversed(range(len(matrix))):
        first[matrix == matrix[row]] = row
    return first


def evidence_of(matrix: Ints, label: Label | None) -> dict[str, Bools]:
    """Return the cells that prove the label, by kind: "context", "partial" or "local"."""
    if label == "total":
        return {}
    if label == "local":
        return {"local": crosses_rows(matrix)[matrix]}
    constant, partial = column_kinds(matrix)
    repeated = np.array([(matrix == row).sum(axis=0) > 1 for row in matrix])
    cells_by_kind = {"context": np.broadcast_to(constant, matrix.shape), "partial": repeated & partial}
    return {kind: cells for kind, cells in cells_by_kind.items() if cells.any()}
