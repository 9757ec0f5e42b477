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

_MANY_ROWS = 10_000  # From here on, narrow integers save more than the cast at the end costs.


def frozen(array: Array) -> Array:
    """Make an array read-only, and return it."""
    array.flags.writeable = False
    return array


def whole_if_possible(counts: Floats) -> NDArray[Any]:
    """Return the counts as integers, unless any has a fraction."""
    return counts if (counts % 1).any() else counts.astype(np.int64)


def flat_index(columns: Sequence[Ints], sizes: Sequence[int], length: int) -> Ints:
    """Return the number of each row's combination of codes. `length` is the number of rows."""
    if length > _MANY_ROWS:
        return narrow_index(columns, sizes, length).astype(np.intp, copy=False)
    return _fill_index(columns, sizes, np.zeros(length, dtype=np.intp))


def narrow_index(columns: Sequence[Ints], sizes: Sequence[int], length: int) -> Ints:
    """Return the same numbers as `flat_index`, in as few bits as hold them."""
    cells = math.prod(map(int, sizes))
    return _fill_index(columns, sizes, np.zeros(length, dtype=_narrowest_type(cells)))


def _narrowest_type(cells: int) -> type[np.integer[Any]]:
    if cells < 2**15:
        return np.int16
    return np.int32 if cells < 2**31 else np.intp


def _fill_index(columns: Sequence[Ints], sizes: Sequence[int], index: Ints) -> Ints:
    """Write the number of each row's combination into `index`, which must hold zeros, and return it."""
    for codes, size in zip(columns, sizes):
        index *= int(size)
        index += codes
    return index


def first_appearance(values: NDArray[Any]) -> tuple[Ints, Ints]:
    """Return `values` renumbered 0, 1, ... in order of first appearance, and where each first appears.

    For example, [7, 7, 3, 7, 5] gives [0, 0, 1, 0, 2] and [0, 2, 4]. The positions are in the flat array.
    """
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
