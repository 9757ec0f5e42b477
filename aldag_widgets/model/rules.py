"""Rules, which describe a set of contexts, such as a stage, in a few conditions.

A *box* allows a set of levels for some variables, and leaves the other variables free. It holds the levels as
codes, which are their positions: {"A": (0,), "B": (1, 2)} means that A has its first level, and B its second
or third. A *rule* is a list of boxes, and stands for their union.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Bools
from ..common.text import listing
from ..data.levels import Level
from .record import Model

Box = Mapping[str, tuple[int, ...]]  # The codes of each variable that the box limits.
Where = Mapping[str, Level | tuple[Level, ...]]  # A box in levels, such as {"A": "a", "B": ("x", "y")}.
_Sides = list[list[int]]  # A box as the sorted codes on every axis of an array.


def cover(chosen: Bools, names: Sequence[str], free: Bools | None = None) -> list[Box]:
    """Return a few boxes that together hold all the chosen cells, the widest box first.

    `chosen` and `free` have an axis for each of `names`. A box may also take in `free` cells, but no others.
    The boxes may overlap. They are found greedily, so there may be a cover with fewer.
    """
    allowed = chosen if free is None else chosen | free
    uncovered = np.array(chosen)
    shape = uncovered.shape
    grown = []
    while uncovered.any():
        sides = _grow_box(allowed, np.unravel_index(uncovered.argmax(), shape))
        uncovered[_index(sides)] = False
        grown.append(sides)
    boxes = [_as_box(sides, names, shape) for sides in _without_needless(grown, chosen)]
    return sorted(boxes, key=lambda box: -size_of(box, names, shape))


def _without_needless(boxes: list[_Sides], chosen: Bools) -> list[_Sides]:
    """Return the boxes that are needed to cover the chosen cells.

    A box is dropped if the remaining boxes cover all its chosen cells. The smallest boxes are tried first.
    """
    times_covered = np.zeros(np.shape(chosen), dtype=np.int32)
    for sides in boxes:
        times_covered[_index(sides)] += 1
    needed = []
    for sides in sorted(boxes, key=lambda sides: math.prod(map(len, sides))):
        cells = _index(sides)
        if ((times_covered[cells] > 1) | ~chosen[cells]).all():
            times_covered[cells] -= 1
        else:
            needed.append(sides)
    return needed


def _as_box(sides: _Sides, names: Sequence[str], shape: Sequence[int]) -> Box:
    return {name: tuple(codes) for name, codes, size in zip(names, sides, shape) if len(codes) < size}


def _index(sides: _Sides) -> tuple[Any, ...]:
    """Return the index of a box in an array. Slices are much faster, and serve where the codes are runs."""
    if all(codes[-1] - codes[0] + 1 == len(codes) for codes in sides):
        return (*(slice(codes[0], codes[-1] + 1) for codes in sides), ...)
    return np.ix_(*sides)


def _grow_box(allowed: Bools, cell: Sequence[Any]) -> _Sides:
    """Return a box of allowed cells around a cell, widened until no further level fits.

    Axes that can be taken whole are widened first, since each one removes a condition from the rule.
    """
    sides = [[int(code)] for code in cell]
    partial_axes = []
    for axis in reversed(range(allowed.ndim)):
        codes = _allowed_codes(allowed, sides, axis)
        if len(codes) == allowed.shape[axis]:
            sides[axis] = codes
        elif len(codes) > 1:
            partial_axes.append(axis)
    for axis in partial_axes:
        sides[axis] = _allowed_codes(allowed, sides, axis)
    return sides


def _allowed_codes(allowed: Bools, sides: _Sides, axis: int) -> list[int]:
    """Return the codes on an axis at which the rest of the box is allowed."""
    other_axes = tuple(other for other in range(len(sides)) if other != axis)
    # Single codes go first, since they shrink the array without a copy.
    index = [slice(None)] * len(sides)
    for other in other_axes:
        if len(sides[other]) == 1:
            (code,) = sides[other]
            index[other] = slice(code, code + 1)
    allowed = allowed[tuple(index)]
    for other in other_axes:
        if len(sides[other]) < allowed.shape[other]:
            allowed = allowed.take(sides[other], other)
    return np.flatnonzero(allowed.all(axis=other_axes)).tolist()


def size_of(box: Box, names: Sequence[str], shape: Sequence[int]) -> int:
    """Return the number of contexts in a box."""
    return math.prod(len(box[name]) if name in box else size for name, size in zip(names, shape))


def within_box(array: NDArray[Any], names: Sequence[str], box: Box) -> NDArray[Any]:
    """Return the part of an array that lies in a box, without dropping any axis.

    The first axes of the array belong to the variables in `names`.
    """
    for axis, name in enumerate(names):
        codes = tuple(box.get(name, ()))
        if codes and codes == tuple(range(codes[0], codes[-1] + 1)):  # A run needs no copy.
            earlier_axes = (slice(None),) * axis
            array = array[(*earlier_axes, slice(codes[0], codes[-1] + 1))]
        elif name in box:
            array = array.take(codes, axis)
    return array


def overlap(first: Box, second: Box) -> bool:
    """Return whether two boxes have a context in common."""
    return all(not set(codes).isdisjoint(second[name]) for name, codes in first.items() if name in second)


def box_cells(box: Box, names: Sequence[str], shape: Sequence[int]) -> Bools:
    """Return an array of this shape that is true inside the box."""
    cells = np.zeros(shape, dtype=bool)
    cells[np.ix_(*(box.get(name, range(size)) for name, size in zip(names, shape)))] = True
    return cells


def box_words(tree: Model, box: Box) -> str:
    """Return a box in words, such as "employed is Yes and checks is 3 or more"."""
    return listing(f"{name} is {tree.level_words(name, codes)}" for name, codes in box.items())


def rule_words(tree: Model, boxes: Sequence[Box], most: int | None = None) -> str:
    """Return a rule in words, or "always" if it has no conditions.

    A long rule is cut off after `most` boxes, and ends in words such as "or 3 more".
    """
    shown = boxes if most is None or len(boxes) <= most + 1 else boxes[:most]
    parts = [box_words(tree, box) for box in shown]
    if len(shown) < len(boxes):
        return f"{'; or '.join(parts)}; or {len(boxes) - len(shown):,} more"
    return "; or ".join(parts) or "always"


def as_where(tree: Model, box: Box) -> dict[str, Level | tuple[Level, ...]]:
    """Return a box with levels in place of its codes."""
    where: dict[str, Level | tuple[Level, ...]] = {}
    for name, codes in box.items():
        levels = tuple(tree.levels[name][code] for code in codes)
        where[name] = levels if len(levels) > 1 else levels[0]
    return where


def stage_rule(tree: Model, variable: str, stage: int) -> list[Box]:
    """Return the boxes that together hold the contexts of a stage, the widest first."""
    staging = tree.stagings[variable]
    rules: dict[int, list[Box]] = tree.remembered(("rules", staging), dict)
    if stage not in rules:
        rules[stage] = cover(staging.stages == stage, staging.parents)
    return rules[stage]


def stage_rules(tree: Model, variable: str) -> list[list[Box]]:
    """Return the rule of each stage of a variable."""
    staging = tree.stagings[variable]
    if not staging.parents:
        return [[{}]]
    _, first_cells = np.unique(staging.stages, return_index=True)
    first_contexts = np.transpose(np.unravel_index(first_cells, staging.stages.shape)).tolist()
    rules: list[list[Box]] = []
    for stage, size in enumerate(staging.sizes.tolist()):
        if size == 1:  # A single context is its own rule, and needs no search.
            rules.append([{name: (code,) for name, code in zip(staging.parents, first_contexts[stage])}])
        else:
            rules.append(stage_rule(tree, variable, stage))
    return rules
