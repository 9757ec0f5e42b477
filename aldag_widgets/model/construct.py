"""New trees: saturated, independent, from a DAG, from stage vectors, or from another tree."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.errors import AldagError
from ..common.limits import check_contexts
from ..common.text import listing
from ..data.arcs import Parents, check_forward, parents_of, topological_order
from ..data.counts import Counts
from ..data.levels import Levels, declared_levels, known_name, known_names, shape_of
from ..data.reading.networks import read_network
from .record import Model
from .staging import Staging, make_staging, saturated_staging


def all_earlier(variables: Sequence[str]) -> dict[str, tuple[str, ...]]:
    return {name: tuple(variables[:position]) for position, name in enumerate(variables)}


def varying(levels: Levels, names: Iterable[str]) -> tuple[str, ...]:
    """A constant variable cannot be a parent, and so never takes an axis."""
    return tuple(name for name in names if len(levels[name]) > 1)


def saturated_stagings(levels: Levels, parents: Parents, advice: str | None = None) -> dict[str, Staging]:
    """A stage for each context of each variable's parents."""
    # Nothing can depend on a constant, nor a constant on anything.
    needed = {name: varying(levels, parents[name]) if len(levels[name]) > 1 else () for name in levels}
    for name in reversed(needed):
        check_contexts(name, shape_of(levels, needed[name]), len(levels[name]), advice)
    return {name: saturated_staging(name, over, shape_of(levels, over)) for name, over in needed.items()}


def saturated(counts: Counts, smoothing: float) -> Model:
    stagings = saturated_stagings(counts.levels, all_earlier(counts.variables))
    return Model(counts.levels, stagings, counts, smoothing)


def independent(counts: Counts, smoothing: float) -> Model:
    stagings = saturated_stagings(counts.levels, dict.fromkeys(counts.levels, ()))
    return Model(counts.levels, stagings, counts, smoothing)


def of_network(counts: Counts, parents: Parents, smoothing: float) -> Model:
    """The variables stand in the order of `parents`."""
    counts = counts.select(tuple(parents))
    stagings = saturated_stagings(counts.levels, parents, "Give it fewer parents.")
    return Model(counts.levels, stagings, counts, smoothing, parents)


def dependence_subtree(tree: Model, variable: str) -> Model:
    staging = tree.staging(variable)
    levels = {name: tree.levels[name] for name in (*staging.parents, staging.variable)}
    above = {name: levels[name] for name in staging.parents}
    stagings = saturated_stagings(above, all_earlier(staging.parents))
    counts = tree.counts and tree.counts.select(tuple(levels)).merged()
    subtree = Model(levels, {**stagings, staging.variable: staging}, counts, tree.smoothing, prior=tree.prior)
    subtree.whole = tree
    return subtree


def beginning(tree: Model, size: int) -> Model:
    """The tree up to its `size`-th variable."""
    names = tree.variables[:size]
    stagings, counts = (
        {name: tree.stagings[name] for name in names},
        tree.counts and tree.counts.select(names),
    )
    return Model(
        {name: tree.levels[name] for name in names}, stagings, counts, tree.smoothing, prior=tree.prior
    )


def dag_family(
    dag: Any, counts: Counts, fixed_order: bool, last: str | None = None
) -> dict[str, tuple[str, ...]]:
    """Each variable's parents in `dag`, with the variables in an order that suits it."""
    nodes, arcs = read_network(dag)
    if not fixed_order:
        known_names(nodes, counts.levels)
    parents = parents_of(arcs, counts.variables)
    order = topological_order(parents, last)
    if fixed_order:
        check_forward(arcs, counts.variables)
        return parents
    return parents_of(arcs, order)


def from_vectors(
    levels: Mapping[str, Iterable[Any]],
    stages: Mapping[str, Any],
    parents: Mapping[str, Any] | None,
    sets: bool = False,
) -> Model:
    if not isinstance(levels, Mapping) or not levels or not isinstance(stages, Mapping):
        raise AldagError("Expected a dict of variables and their levels, and a dict of their stage vectors.")
    known = {str(name): declared_levels(name, values) for name, values in levels.items()}
    vectors = {known_name(name, known): vector for name, vector in stages.items()}
    over = all_earlier(tuple(known))
    for name, given in (parents or {}).items():
        name = known_name(name, known)
        over[name] = known_names(given, known)
        check_forward([(parent, name) for parent in over[name]], tuple(known))
    stagings = {}
    for name, names in over.items():
        names = varying(known, names)
        shape = shape_of(known, names)
        check_contexts(name, shape, len(known[name]), "Give its stages over its parents only, with parents=.")
        if name not in vectors and math.prod(shape) > 1:
            raise AldagError(f"There is no stage vector for {name!r}. It needs {math.prod(shape):,} entries.")
        codes = pd.factorize(np.array(vectors.get(name, [0]), dtype=object).ravel())[0]
        if len(codes) != math.prod(shape) or (codes < 0).any():
            raise AldagError(
                f"The stage vector of {name!r} has {int((codes >= 0).sum()):,} entries, but needs "
                f"{math.prod(shape):,}: one for each context of {listing(names) or 'no variable'}."
            )
        in_order = [other for other in known if other in names]
        array = codes.reshape(shape).transpose([names.index(other) for other in in_order])
        stagings[name] = replace(make_staging(name, in_order, array), sets=sets)
    return Model(known, stagings)
