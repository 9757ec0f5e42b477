"""Variable elimination, over floats or modulo a prime."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.errors import TooLargeError
from ..common.limits import MAX_AXES, MAX_CELLS
from ..common.progress import pulse
from ..model.record import Model

ROWS = ("rows",)  # the axis of a batch of evidence; no variable's name is a tuple


class Factor(NamedTuple):
    names: tuple[Hashable, ...]
    values: NDArray[Any]  # one axis a name


def ancestors(tree: Model, names: Iterable[str], cut: Iterable[str] = ()) -> list[str]:
    """`names` and all that they descend from, in tree order, without those in `cut` or behind them."""
    needed, stop = set(names), set(cut)
    for name in reversed(tree.variables):
        if name in needed and name not in stop:
            needed.update(tree.stagings[name].parents)
    return [name for name in tree.variables if name in needed and name not in stop]


def family_factor(tree: Model, name: str, by_stage: NDArray[Any], fixed: Mapping[str, Any]) -> Factor:
    """A variable's (stages, levels) table spread over its parents, and cut down to the `fixed` levels.

    The levels are codes, or equally long arrays of codes, which give the factor a `ROWS` axis.
    """
    staging = tree.stagings[name]
    names = (*staging.parents, name)
    known = [axis for axis, other in enumerate(names) if other in fixed]
    free = [axis for axis, other in enumerate(names) if other not in fixed]
    values = by_stage[staging.stages].transpose(known + free)[(*(fixed[names[axis]] for axis in known), ...)]
    batch = (ROWS,) * (values.ndim - len(free))
    return Factor((*batch, *(names[axis] for axis in free)), values)


def indicator(tree: Model, name: str, codes: tuple[int, ...]) -> Factor:
    """Return the factor that is 1 at these levels of a variable, and 0 at the others."""
    return Factor((name,), np.isin(np.arange(len(tree.levels[name])), codes).astype(float))


def connected(
    factors: Sequence[Factor], start: Iterable[Hashable], walls: Iterable[Hashable]
) -> list[Factor]:
    """The factors that `start` reaches through variables other than `walls`."""
    reached, blocked, size = set(start), set(walls), -1
    while size != len(reached):
        size = len(reached)
        for factor in factors:
            if not reached.isdisjoint(factor.names):
                reached.update(name for name in factor.names if name not in blocked)
    return [factor for factor in factors if not reached.isdisjoint(factor.names)]


def eliminate(
    factors: Iterable[Factor], keep: Sequence[Hashable], prime: int | None = None, most: int = MAX_CELLS
) -> NDArray[Any]:
    """The product of the factors, summed over all but `keep`. The cheapest variable goes first."""
    pending = list(factors)
    sizes = {name: size for factor in pending for name, size in zip(factor.names, factor.values.shape)}
    around: dict[Hashable, dict[Hashable, None]] = {name: {} for name in sizes if name not in keep}
    for factor in pending:
        for name in factor.names:
            if name in around:
                around[name].update(dict.fromkeys(factor.names))
    cost = {name: math.prod(sizes[other] for other in near) for name, near in around.items()}
    while cost:
        name = min(cost, key=cost.__getitem__)
        del cost[name]
        rest = tuple(other for other in around.pop(name) if other != name)
        summed = _product([f for f in pending if name in f.names], (name, *rest), sizes, prime, most).sum(
            axis=0
        )
        pending = [f for f in pending if name not in f.names]
        pending.append(Factor(rest, np.asarray(summed % prime if prime else summed)))
        for other in rest:
            if other in around:
                around[other].update(dict.fromkeys(rest))
                del around[other][name]
                cost[other] = math.prod(sizes[near] for near in around[other])
        pulse()
    return _product(pending, keep, sizes, prime, most)


def _product(
    factors: Sequence[Factor],
    names: Sequence[Hashable],
    sizes: Mapping[Hashable, int],
    prime: int | None,
    most: int,
) -> NDArray[Any]:
    """An axis that no factor has is of length 1."""
    cells = math.prod(sizes.get(name, 1) for name in names)
    if cells > most or len(names) > MAX_AXES:
        raise TooLargeError(
            f"This question needs a table of {cells:,} cells over {len(names)} variables; the limit is "
            f"{most:,} over {MAX_AXES}. Ask about fewer variables, or fix some at a level."
        )
    product: NDArray[Any] = np.ones((1,) * len(names), dtype=np.int64 if prime else np.float64)
    for factor in factors:
        axes = [factor.names.index(name) for name in names if name in factor.names]
        shape = [sizes[name] if name in factor.names else 1 for name in names]
        product = product * factor.values.transpose(axes).reshape(shape)
        if prime:
            product %= prime
    return np.asarray(product)
