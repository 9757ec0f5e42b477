"""Rules: a set of contexts as a few boxes, each a set of levels for some variables."""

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

Box = Mapping[str, tuple[int, ...]]  # the codes of each variable that it limits
Where = Mapping[str, Level | tuple[Level, ...]]  # the same in levels; a single level stands alone


def cover(chosen: Bools, names: Sequence[str], free: Bools | None = None) -> list[Box]:
    """Boxes, widest first, that hold all the chosen cells and no others but `free` ones. They may overlap."""
    allowed, left, boxes = chosen if free is None else chosen | free, np.array(chosen), []
    while left.any():
        box = _widest(allowed, np.unravel_index(left.argmax(), left.shape))
        left[_index(box)] = False
        boxes.append(box)
    boxes.sort(key=lambda box: math.prod(map(len, box)))
    times, needed = np.zeros(left.shape, dtype=np.int32), []
    for box in boxes:
        times[_index(box)] += 1
    for box in boxes:  # drop those that the others make needless
        at = _index(box)
        if ((times[at] > 1) | ~chosen[at]).all():
            times[at] -= 1
        else:
            needed.append(
                {name: tuple(codes) for name, codes, size in zip(names, box, left.shape) if len(codes) < size}
            )
    return sorted(needed, key=lambda box: -size_of(box, names, left.shape))


def _index(box: Sequence[Sequence[int]]) -> tuple[Any, ...]:
    """Return the index of a box in an array. Slices are much faster, and serve where the codes are runs."""
    if all(codes[-1] - codes[0] + 1 == len(codes) for codes in box):
        return (*(slice(codes[0], codes[-1] + 1) for codes in box), ...)
    return np.ix_(*box)


def _widest(allowed: Bools, cell: Sequence[Any]) -> list[list[int]]:
    """Grow a box from a cell. Whole axes go first, since each makes the rule shorter."""
    box, narrow = [[int(code)] for code in cell], []
    for axis in reversed(range(allowed.ndim)):
        if len(codes := _reach(allowed, box, axis)) == allowed.shape[axis]:
            box[axis] = codes
        elif len(codes) > 1:
            narrow.append(axis)
    for axis in narrow:
        box[axis] = _reach(allowed, box, axis)
    return box


def _reach(allowed: Bools, box: list[list[int]], axis: int) -> list[int]:
    """The levels on an axis at which the rest of the box is allowed."""
    for other, codes in enumerate(box):
        if other != axis and len(codes) == 1:
            allowed = allowed[(*[slice(None)] * other, slice(codes[0], codes[0] + 1))]
    for other, codes in enumerate(box):
        if other != axis and len(codes) < allowed.shape[other]:
            allowed = allowed.take(codes, other)
    return np.flatnonzero(
        allowed.all(axis=tuple(other for other in range(len(box)) if other != axis))
    ).tolist()


def size_of(box: Box, names: Sequence[str], shape: Sequence[int]) -> int:
    return math.prod(len(box[name]) if name in box else size for name, size in zip(names, shape))


def within_box(array: NDArray[Any], names: Sequence[str], box: Box) -> NDArray[Any]:
    """The part of an array whose first axes are those of `names`. Every axis stays."""
    for axis, name in enumerate(names):
        codes = tuple(box.get(name, ()))
        if codes and codes == tuple(range(codes[0], codes[-1] + 1)):  # A run needs no copy.
            array = array[(*[slice(None)] * axis, slice(codes[0], codes[-1] + 1))]
        elif name in box:
            array = array.take(codes, axis)
    return array


def overlap(first: Box, second: Box) -> bool:
    return all(not set(codes).isdisjoint(second[name]) for name, codes in first.items() if name in second)


def box_cells(box: Box, names: Sequence[str], shape: Sequence[int]) -> Bools:
    cells = np.zeros(shape, dtype=bool)
    cells[np.ix_(*(box.get(name, range(size)) for name, size in zip(names, shape)))] = True
    return cells


def box_words(tree: Model, box: Box) -> str:
    """ "employed is Yes and checks is 3 or more"."""
    return listing(f"{name} is {tree.level_words(name, codes)}" for name, codes in box.items())


def rule_words(tree: Model, boxes: Sequence[Box], most: int | None = None) -> str:
    """ "always" for a rule without conditions. Past `most` boxes the rest is counted."""
    shown = boxes if most is None or len(boxes) <= most + 1 else boxes[:most]
    more = f"; or {len(boxes) - len(shown):,} more" if len(shown) < len(boxes) else ""
    return "; or ".join(box_words(tree, box) for box in shown) + more or "always"


def as_where(tree: Model, box: Box) -> dict[str, Level | tuple[Level, ...]]:
    found = {name: tuple(tree.levels[name][code] for code in codes) for name, codes in box.items()}
    return {name: levels if len(levels) > 1 else levels[0] for name, levels in found.items()}


def stage_rule(tree: Model, variable: str, stage: int) -> list[Box]:
    staging = tree.stagings[variable]
    rules: dict[int, list[Box]] = tree.remembered(("rules", staging), dict)
    if stage not in rules:
        rules[stage] = cover(staging.stages == stage, staging.parents)
    return rules[stage]


def stage_rules(tree: Model, variable: str) -> list[list[Box]]:
    """Of all stages. One of a single context needs no search."""
    staging = tree.stagings[variable]
    firsts = np.unique(staging.stages, return_index=True)[1]
    cells = np.array(np.unravel_index(firsts, staging.stages.shape)).T.tolist() if staging.parents else [[]]
    return [
        [{name: (code,) for name, code in zip(staging.parents, cell)}]
        if size == 1
        else stage_rule(tree, variable, stage)
        for stage, (cell, size) in enumerate(zip(cells, staging.sizes.tolist()))
    ]
