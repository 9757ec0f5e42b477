"""Variable elimination, which sums a product of probability tables over one variable at a time.

Queries and predictions compute with floats. Questions of independence compute modulo a prime, which is exact.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.errors import TooLargeError
from ..common.limits import MAX_AXES, MAX_CELLS
from ..common.progress import pulse
from ..model.record import Model

ROWS = ("rows",)  # This names the axis of a batch of evidence. No variable's name is a tuple.


class Factor(NamedTuple):
    """An array with a name for each of its axes."""

    names: tuple[Hashable, ...]
    values: NDArray[Any]


def ancestors(tree: Model, names: Iterable[str], cut: Iterable[str] = ()) -> list[str]:
    """Return `names` and all their ancestors, in the tree's order.

    The variables in `cut` are left out, and their parents are not followed, as under an intervention.
    """
    needed = set(names)
    excluded = set(cut)
    for name in reversed(tree.variables):
        if name in needed and name not in excluded:
            needed.update(tree.stagings[name].parents)
    return [name for name in tree.variables if name in needed and name not in excluded]


def family_factor(tree: Model, name: str, by_stage: NDArray[Any], fixed: Mapping[str, Any]) -> Factor:
    """Return a variable's (stages, levels) table spread over its parents, at the `fixed` levels.

    The levels are codes, or equally long arrays of codes, which give the factor a `ROWS` axis.
    """
    staging = tree.stagings[name]
    names = (*staging.parents, name)
    fixed_axes = [axis for axis, other in enumerate(names) if other in fixed]
    free_axes = [axis for axis, other in enumerate(names) if other not in fixed]
    fixed_first = by_stage[staging.stages].transpose(fixed_axes + free_axes)
    fixed_codes = tuple(fixed[names[axis]] for axis in fixed_axes)
    values = fixed_first[(*fixed_codes, ...)]
    free_names = tuple(names[axis] for axis in free_axes)
    has_rows = values.ndim > len(free_axes)
    return Factor((ROWS, *free_names) if has_rows else free_names, values)


def indicator(tree: Model, name: str, codes: tuple[int, ...]) -> Factor:
    """Return the factor that is 1 at these levels of a variable, and 0 at the others."""
    return Factor((name,), np.isin(np.arange(len(tree.levels[name])), codes).astype(float))


def connected(
    factors: Sequence[Factor], start: Iterable[Hashable], walls: Iterable[Hashable]
) -> list[Factor]:
    """Return the factors that a chain of shared variables links to one of the variables in `start`.

    A chain cannot pass through a variable in `walls`.
    """
    reached = set(start)
    blocked = set(walls)
    is_growing = True
    while is_growing:
        size_before = len(reached)
        for factor in factors:
            if not reached.isdisjoint(factor.names):
                reached.update(name for name in factor.names if name not in blocked)
        is_growing = len(reached) > size_before
    return [factor for factor in factors if not reached.isdisjoint(factor.names)]


def eliminate(
    factors: Iterable[Factor], keep: Sequence[Hashable], prime: int | None = None, most_cells: int = MAX_CELLS
) -> NDArray[Any]:
    """Return the product of the factors, summed over all the variables but `keep`."""
    pending = list(factors)
    sizes = {name: size for factor in pending for name, size in zip(factor.names, factor.values.shape)}
    for name, neighbours in _elimination_order(pending, keep, sizes):
        involved = [factor for factor in pending if name in factor.names]
        summed = _product(involved, (name, *neighbours), sizes, prime, most_cells).sum(axis=0)
        pending = [factor for factor in pending if name not in factor.names]
        pending.append(Factor(neighbours, np.asarray(summed % prime if prime else summed)))
        pulse()
    return _product(pending, keep, sizes, prime, most_cells)


def _elimination_order(
    factors: Sequence[Factor], keep: Sequence[Hashable], sizes: Mapping[Hashable, int]
) -> Iterator[tuple[Hashable, tuple[Hashable, ...]]]:
    """Yield each variable to sum out, with those that then share a factor with it.

    The next is always the one whose product has the fewest cells, which is the minimum-weight heuristic.
    """
    # A clique is a variable and its neighbours. A dict serves as a set that keeps its order.
    cliques: dict[Hashable, dict[Hashable, None]] = {name: {} for name in sizes if name not in keep}
    for factor in factors:
        for name in factor.names:
            if name in cliques:
                cliques[name].update(dict.fromkeys(factor.names))
    cells = {name: math.prod(sizes[member] for member in clique) for name, clique in cliques.items()}
    while cells:
        name = min(cells, key=cells.__getitem__)
        del cells[name]
        neighbours = tuple(member for member in cliques.pop(name) if member != name)
        yield name, neighbours
        for neighbour in neighbours:
            if neighbour in cliques:
                cliques[neighbour].update(dict.fromkeys(neighbours))
                del cliques[neighbour][name]
                cells[neighbour] = math.prod(sizes[member] for member in cliques[neighbour])


def _product(
    factors: Sequence[Factor],
    names: Sequence[Hashable],
    sizes: Mapping[Hashable, int],
    prime: int | None,
    most_cells: int,
) -> NDArray[Any]:
    """Return the product of factors, with an axis for each name.

    The axis of a name that no factor has is of length 1.
    """
    cells = math.prod(sizes.get(name, 1) for name in names)
    if cells > most_cells or len(names) > MAX_AXES:
        raise TooLargeError(
            f"This question needs a table of {cells:,} cells over {len(names)} variables; the limit is "
            f"{most_cells:,} over {MAX_AXES}. Ask about fewer variables, or fix some at a level."
        )
    product: NDArray[Any] = np.ones((1,) * len(names), dtype=np.int64 if prime else np.float64)
    for factor in factors:
        axes = [factor.names.index(name) for name in names if name in factor.names]
        shape = [sizes[name] if name in factor.names else 1 for name in names]
        product = product * factor.values.transpose(axes).reshape(shape)
        if prime:
            product %= prime
    return np.asarray(product)
