"""The five edge labels, read from a staging matrix: a row a level of the parent, a column a context."""

from __future__ import annotations

from typing import Literal

import numpy as np

from ..common.arrays import Bools, Ints

Label = Literal["total", "context", "partial", "context/partial", "local"]
LABELS: tuple[Label, ...] = ("total", "context", "partial", "context/partial", "local")


def column_kinds(matrix: Ints) -> tuple[Bools, Bools]:
    """Which columns hold one stage, and which hold several but repeat one."""
    ordered = np.sort(matrix, axis=0)
    repeats = (ordered[1:] == ordered[:-1]).sum(axis=0)
    constant = repeats == len(matrix) - 1
    return constant, (repeats > 0) & ~constant


def crosses_rows(matrix: Ints) -> Bools:
    """For each stage, whether it occurs in more than one row."""
    rows = np.arange(len(matrix))[:, None]
    some_row = np.zeros(matrix.max() + 1, dtype=np.intp)
    some_row[matrix] = rows
    crossing = np.zeros(len(some_row), dtype=bool)
    crossing[matrix[some_row[matrix] != rows]] = True
    return crossing


def label_of(matrix: Ints) -> Label | None:
    """None where there is no edge."""
    constant, partial = column_kinds(matrix)
    if constant.all():
        return None
    if constant.any():
        return "context/partial" if partial.any() else "context"
    if partial.any():
        return "partial"
    return "local" if crosses_rows(matrix).any() else "total"


def first_alike(matrix: Ints) -> Ints:
    """For each cell, the first row of its column that has the same stage."""
    first = np.empty(matrix.shape, dtype=np.intp)
    for row in reversed(range(len(matrix))):
        first[matrix == matrix[row]] = row
    return first


def evidence_of(matrix: Ints, label: Label | None) -> dict[str, Bools]:
    """The cells that prove the label, by kind: "context", "partial" or "local"."""
    if label == "total":
        return {}
    if label == "local":
        return {"local": crosses_rows(matrix)[matrix]}
    constant, partial = column_kinds(matrix)
    repeated = np.array([(matrix == row).sum(axis=0) > 1 for row in matrix])
    found = {"context": np.broadcast_to(constant, matrix.shape), "partial": repeated & partial}
    return {kind: cells for kind, cells in found.items() if cells.any()}
