"""The stages of one variable, held over its parents only."""

from __future__ import annotations

import math
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Bools, Ints, first_appearance, frozen
from ..common.text import counted, listing
from .labels import Label, label_of

_NO_COLOUR = -1
Name = TypeVar("Name", str, int)


@dataclass(frozen=True, eq=False, repr=False)
class Staging:
    """A partition of a variable's contexts.

    `stages` has one axis for each of `parents`, the variables that it really depends on, and numbers the
    stages from 0 as they first appear.

    `names[s]` is the number by which tables and pictures call stage `s`, and `colours[s]` is its place in the
    palette. Unlike `s`, both stay the same while a search goes on. A stage has the colour -1 until it first
    holds several contexts.

    `sets` says that the statements use sets and ranges of levels, as those of a grown staging do.
    """

    variable: str
    parents: tuple[str, ...]
    stages: Ints
    names: Ints
    colours: Ints
    sets: bool = False

    @property
    def n_stages(self) -> int:
        """The number of stages."""
        return len(self.names)

    @cached_property
    def sizes(self) -> Ints:
        """The number of contexts in each stage."""
        return np.bincount(self.stages.ravel())

    @cached_property
    def labels(self) -> Mapping[str, Label]:
        """The label of the edge from each parent."""
        if self.n_stages == self.stages.size:
            return dict.fromkeys(self.parents, "total")
        labels = (label_of(as_matrix(self.stages, axis)) for axis in range(self.stages.ndim))
        return {parent: label for parent, label in zip(self.parents, labels) if label}

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Staging)
            and (self.variable, self.parents) == (other.variable, other.parents)
            and np.array_equal(self.stages, other.stages)
        )

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """A checksum that, unlike the hash of a string, is the same in the process that a pickle goes to."""
        names = repr((self.variable, self.parents)).encode()
        return zlib.crc32(self.stages.astype(np.int32).tobytes() + names)

    def __repr__(self) -> str:
        contexts = "no parents"
        if self.parents:
            contexts = f"{counted(self.stages.size, 'context')} of {listing(self.parents)}"
        return f"<Staging of {self.variable}: {counted(self.n_stages, 'stage')}, {contexts}>"


def make_staging(variable: str, over: Sequence[str], stages: NDArray[Any]) -> Staging:
    """Return a staging from an array of any labels, which has an axis for each variable in `over`."""
    parents, labels = needed_axes(over, stages)
    numbered, first_cells = first_appearance(labels)
    is_shared = np.bincount(numbered.ravel()) > 1
    colours = np.where(is_shared, np.cumsum(is_shared) - 1, _NO_COLOUR)
    names = np.arange(1, len(first_cells) + 1)
    return Staging(variable, parents, frozen(numbered), frozen(names), colours)


def saturated_staging(variable: str, over: Sequence[str], shape: Sequence[int]) -> Staging:
    """Return the staging with a stage for each context of the variables in `over`, whose sizes are given."""
    n_contexts = math.prod(shape)
    parents = tuple(name for name, length in zip(over, shape) if length > 1)
    stages = np.arange(n_contexts, dtype=np.int32).reshape([length for length in shape if length > 1])
    names = np.arange(1, n_contexts + 1)
    return Staging(variable, parents, frozen(stages), frozen(names), np.full(n_contexts, _NO_COLOUR))


def as_matrix(array: NDArray[Any], axis: int) -> NDArray[Any]:
    """Return a matrix with a row for each level on `axis`, and a column for each context of the others."""
    return array.transpose(axis, *range(axis), *range(axis + 1, array.ndim)).reshape(array.shape[axis], -1)


def spread(staging: Staging, over: Sequence[str], shape: Sequence[int]) -> Ints:
    """Return the stages repeated over more variables, which must include the parents in the same order."""
    lengths = [length if name in staging.parents else 1 for name, length in zip(over, shape)]
    return np.broadcast_to(staging.stages.reshape(lengths), tuple(shape))


def index_of(over: Sequence[str], codes: Mapping[str, Any]) -> tuple[Any, ...]:
    """Return the index of a context in an array with an axis for each variable in `over`.

    A variable that `codes` omits keeps its whole axis.
    """
    return (*(codes.get(name, slice(None)) for name in over), ...)


def within(staging: Staging, ranges: Mapping[str, tuple[int, ...]]) -> Staging:
    """Return the staging that remains once some variables are limited to these codes."""
    if not any(name in ranges for name in staging.parents):
        return staging
    stages = staging.stages
    for axis, name in enumerate(staging.parents):
        if name in ranges:
            stages = stages.take(ranges[name], axis)
    return make_staging(staging.variable, staging.parents, stages)


def joined(staging: Staging, group: Ints) -> Staging:
    """Return the staging with the stages in `group` as one. They must be sorted and distinct.

    The largest of them that has a colour passes on its name and its colour.
    """

    def precedence(stage: int) -> tuple[bool, int, int]:
        return staging.colours[stage] != _NO_COLOUR, staging.sizes[stage], -stage

    heir = max(group.tolist(), key=precedence)
    kept = group[0]  # The joined stage has this number, so the stages stay numbered as they first appear.
    remains = np.ones(staging.n_stages, dtype=bool)
    remains[group[1:]] = False
    new_numbers = np.cumsum(remains, dtype=np.int32) - 1
    new_numbers[group] = new_numbers[kept]

    names = staging.names[remains]
    names[kept] = staging.names[heir]
    colours = staging.colours[remains]
    colour = staging.colours[heir]
    colours[kept] = _lowest_free(colours, start=0) if colour == _NO_COLOUR else colour
    parents, stages = needed_axes(staging.parents, new_numbers[staging.stages], len(names))
    return Staging(staging.variable, parents, frozen(stages), frozen(names), colours, sets=staging.sets)


def reassigned(
    staging: Staging, over: Sequence[str], shape: Sequence[int], cells: Bools, stage: int | None
) -> Staging:
    """Return the staging with the marked contexts in `stage`, or in a new stage if that is None.

    The other stages keep their names and colours.
    """
    target = staging.n_stages if stage is None else stage
    edited = np.array(spread(staging, over, shape), dtype=np.int32)
    np.copyto(edited, target, where=cells)
    parents, edited = needed_axes(over, edited)
    stages, first_cells = first_appearance(edited)

    # The appended name and colour are those of the new stage, if there is one.
    old_numbers = edited.ravel()[first_cells]
    names = np.append(staging.names, _lowest_free(staging.names, start=1))[old_numbers]
    colours = np.append(staging.colours, _NO_COLOUR)[old_numbers]
    is_shared = np.bincount(stages.ravel()) > 1
    for uncoloured in np.flatnonzero(is_shared & (colours == _NO_COLOUR)):
        colours[uncoloured] = _lowest_free(colours, start=0)
    return Staging(staging.variable, parents, frozen(stages), frozen(names), colours, sets=staging.sets)


def _lowest_free(taken: Ints, start: int) -> int:
    """Return the lowest number from `start` on that is not taken."""
    free = np.ones(len(taken) + start + 1, dtype=bool)
    free[taken[(taken >= 0) & (taken < len(free))]] = False
    return start + int(free[start:].argmax())


def needed_axes(
    over: Sequence[Name], stages: NDArray[Any], n_stages: int = 0
) -> tuple[tuple[Name, ...], NDArray[Any]]:
    """Return the variables along which the stages change, and a copy of the stages with only those axes.

    Giving `n_stages` saves time: an axis is needed if one of its slices is too small to hold all stages.
    """
    stages = np.asarray(stages)
    parents: list[Name] = []
    for name in over:
        axis = len(parents)
        earlier_axes: tuple[Any, ...] = (slice(None),) * axis
        first_slice = stages[(*earlier_axes, slice(1))]
        if n_stages > first_slice.size or _varies(stages, axis):
            parents.append(name)
        else:
            stages = first_slice.squeeze(axis)
    return tuple(parents), stages.copy()


def _varies(stages: NDArray[Any], axis: int) -> bool:
    """Return whether the stages change along an axis.

    The last slice is the most likely to differ from the first, so it is compared first.
    """
    first, *others = np.moveaxis(stages, axis, 0)
    return any((other != first).any() for other in reversed(others))
