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

_NO_SLOT = -1
Name = TypeVar("Name", str, int)


@dataclass(frozen=True, eq=False, repr=False)
class Staging:
    """A partition of a variable's contexts.

    `stages` has one axis for each of `parents`, the variables that it really depends on, and numbers the
    stages from 0 as they first appear. `names[s]` is the number by which tables and pictures call stage
    `s`; unlike `s`, it stays the same while a search goes on. So does `colours[s]`, its place in the
    palette, which is -1 for a stage of one context. `sets` says that its statements use sets and ranges of
    levels, as those of a grown staging do.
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
        """Unlike a string's hash, it holds in the process that a pickle goes to."""
        return zlib.crc32(
            self.stages.astype(np.int32).tobytes() + repr((self.variable, self.parents)).encode()
        )

    def __repr__(self) -> str:
        over = f"{counted(self.stages.size, 'context')} of {listing(self.parents)}"
        over = over if self.parents else "no parents"
        return f"<Staging of {self.variable}: {counted(self.n_stages, 'stage')}, {over}>"


def make_staging(variable: str, over: Sequence[str], stages: NDArray[Any]) -> Staging:
    """A staging from any labels, with one axis for each variable in `over`."""
    parents, needed = needed_axes(over, stages)
    numbered, first = first_appearance(needed)
    shared = np.bincount(numbered.ravel()) > 1
    slots = np.where(shared, np.cumsum(shared) - 1, _NO_SLOT)
    return Staging(variable, parents, frozen(numbered), frozen(np.arange(1, len(first) + 1)), slots)


def saturated_staging(variable: str, over: Sequence[str], shape: Sequence[int]) -> Staging:
    size = math.prod(shape)
    parents = tuple(name for name, length in zip(over, shape) if length > 1)
    stages = np.arange(size, dtype=np.int32).reshape([length for length in shape if length > 1])
    return Staging(variable, parents, frozen(stages), frozen(np.arange(1, size + 1)), np.full(size, _NO_SLOT))


def as_matrix(array: NDArray[Any], axis: int) -> NDArray[Any]:
    """A row for each level on `axis`, and a column for each context of the other axes."""
    return array.transpose(axis, *range(axis), *range(axis + 1, array.ndim)).reshape(array.shape[axis], -1)


def spread(staging: Staging, over: Sequence[str], shape: Sequence[int]) -> Ints:
    """The stages repeated over more variables, which include the parents in the same order."""
    kept = [length if name in staging.parents else 1 for name, length in zip(over, shape)]
    return np.broadcast_to(staging.stages.reshape(kept), tuple(shape))


def index_of(over: Sequence[str], codes: Mapping[str, Any]) -> tuple[Any, ...]:
    """Indexes an array over these variables at a context, leaving the variables it omits free."""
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
    """Join the stages in `group`, sorted and distinct. The largest coloured one gives its name and colour."""
    sizes, slots = staging.sizes, staging.colours
    heir = max(group.tolist(), key=lambda stage: (slots[stage] != _NO_SLOT, sizes[stage], -stage))
    keep = np.ones(staging.n_stages, dtype=bool)
    keep[group[1:]] = False
    renumber = np.cumsum(keep, dtype=np.int32) - 1
    renumber[group] = renumber[group[0]]
    names, new_slots = staging.names[keep], slots[keep]
    names[group[0]] = staging.names[heir]
    new_slots[group[0]] = slots[heir] if slots[heir] != _NO_SLOT else _lowest_free(new_slots, 0)
    parents, stages = needed_axes(staging.parents, renumber[staging.stages], len(names))
    return Staging(staging.variable, parents, frozen(stages), frozen(names), new_slots, staging.sets)


def reassigned(
    staging: Staging, over: Sequence[str], shape: Sequence[int], cells: Bools, stage: int | None
) -> Staging:
    """Put the marked contexts into `stage`, or into a new one. The other stages keep names and colours."""
    target = staging.n_stages if stage is None else stage
    edited = np.array(spread(staging, over, shape), dtype=np.int32)
    np.copyto(edited, target, where=cells)
    parents, edited = needed_axes(over, edited)
    stages, first = first_appearance(edited)
    old = edited.ravel()[first]
    names = np.append(staging.names, _lowest_free(staging.names, 1))[old]
    slots = np.append(staging.colours, _NO_SLOT)[old]
    for uncoloured in np.flatnonzero((np.bincount(stages.ravel()) > 1) & (slots == _NO_SLOT)):
        slots[uncoloured] = _lowest_free(slots, 0)
    return Staging(staging.variable, parents, frozen(stages), frozen(names), slots, staging.sets)


def _lowest_free(taken: Ints, start: int) -> int:
    free = np.ones(len(taken) + start + 1, dtype=bool)
    free[taken[(taken >= 0) & (taken < len(free))]] = False
    return start + int(free[start:].argmax())


def needed_axes(
    over: Sequence[Name], stages: NDArray[Any], n_stages: int = 0
) -> tuple[tuple[Name, ...], NDArray[Any]]:
    """Drop each axis along which nothing changes. A known `n_stages` rules some out unseen."""
    stages = np.asarray(stages)
    parents: list[Name] = []
    for name in over:
        before: tuple[Any, ...] = (slice(None),) * len(parents)
        first = stages[(*before, slice(1))]
        if n_stages > first.size or _varies(stages, len(parents)):
            parents.append(name)
        else:
            stages = first.squeeze(len(parents))
    return tuple(parents), stages.copy()


def _varies(stages: NDArray[Any], axis: int) -> bool:
    """Return whether anything changes along an axis. The ends most often differ, and are compared first."""
    first, *others = np.moveaxis(stages, axis, 0)
    return any((other != first).any() for other in reversed(others))
