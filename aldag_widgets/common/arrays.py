"""Array types, and the numbering of contexts: row-major, so the last variable runs fastest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Array = TypeVar("Array", bound=NDArray[Any])

_MANY_ROWS = 10_000  # from here, narrow numbers save more than the cast at the end costs


def frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def whole_if_possible(counts: Floats) -> NDArray[Any]:
    return counts if (counts % 1).any() else counts.astype(np.int64)


def flat_index(columns: Sequence[Ints], sizes: Sequence[int], length: int) -> Ints:
    """The number of each row's combination of codes."""
    if length > _MANY_ROWS:
        return narrow_index(columns, sizes, length).astype(np.intp, copy=False)
    return _number(columns, sizes, np.zeros(length, dtype=np.intp))


def narrow_index(columns: Sequence[Ints], sizes: Sequence[int], length: int) -> Ints:
    """As `flat_index`, in as few bits as hold it."""
    cells = math.prod(map(int, sizes))
    kind = np.int16 if cells < 1 << 15 else np.int32 if cells < 1 << 31 else np.intp
    return _number(columns, sizes, np.zeros(length, dtype=kind))


def _number(columns: Sequence[Ints], sizes: Sequence[int], index: Ints) -> Ints:
    for codes, size in zip(columns, sizes):
        index *= int(size)
        index += codes
    return index


def first_appearance(values: NDArray[Any]) -> tuple[Ints, Ints]:
    """Renumber `values` 0, 1, ... as they appear. Also gives the flat position of each first one."""
    flat = values.ravel()
    if len(flat) > _MANY_ROWS and flat.dtype.kind == "i" and 0 <= flat.min() <= flat.max() < len(flat):
        # Small whole numbers need no sorting. Stages come in long runs, so only their starts are read.
        starts = np.append(0, np.flatnonzero(flat[1:] != flat[:-1]) + 1)
        distinct, first_run = np.unique(flat[starts], return_index=True)
        by_appearance = first_run.argsort()
        numbers = np.zeros(distinct[-1] + 1, dtype=np.int32)
        numbers[distinct[by_appearance]] = np.arange(len(distinct))
        return numbers.take(values), starts[first_run[by_appearance]]
    _, first, inverse = np.unique(flat, return_index=True, return_inverse=True)
    order = first.argsort()
    rank = np.empty(len(order), dtype=np.int32)
    rank[order] = np.arange(len(order))
    return rank[inverse].reshape(values.shape), first[order]


def group_sums(rows: Floats, groups: Ints, size: int) -> Floats:
    """Add up the rows of an (n, k) array by group, giving (size, k)."""
    width = rows.shape[1]
    cells = groups.reshape(-1, 1) * width + np.arange(width)
    sums = np.bincount(cells.ravel(), rows.ravel(), size * width)
    return sums.astype(np.float64, copy=False).reshape(size, width)


def kronecker(first: ArrayLike, second: ArrayLike) -> Floats:
    """Return the Kronecker product, whose rows run through the second factor fastest."""
    return np.asarray(np.kron(np.asarray(first), np.asarray(second)), dtype=float)
