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
    """Return each variable with all the variables before it."""
    return {name: tuple(variables[:position]) for position, name in enumerate(variables)}


def varying(levels: Levels, names: Iterable[str]) -> tuple[str, ...]:
    """Return the variables that have several levels. A constant cannot be a parent, and takes no axis."""
    return tuple(name for name in names if len(levels[name]) > 1)


def saturated_stagings(levels: Levels, parents: Parents, advice: str | None = None) -> dict[str, Staging]:
    """Return stagings with a stage for each context of each variable's parents.

    A variable with too many contexts raises an error, which gives the `advice`.
    """
    # Nothing can depend on a constant, nor a constant on anything.
    axes = {name: varying(levels, parents[name]) if len(levels[name]) > 1 else () for name in levels}
    for name in reversed(axes):
        check_contexts(name, shape_of(levels, axes[name]), len(levels[name]), advice)
    return {name: saturated_staging(name, axes[name], shape_of(levels, axes[name])) for name in axes}


def saturated(counts: Counts, smoothing: float) -> Model:
    """Return the tree in which every context has a stage of its own."""
    stagings = saturated_stagings(counts.levels, all_earlier(counts.variables))
    return Model(counts.levels, stagings, counts, smoothing)


def independent(counts: Counts, smoothing: float) -> Model:
    """Return the tree in which every variable has one stage."""
    stagings = saturated_stagings(counts.levels, dict.fromkeys(counts.levels, ()))
    return Model(counts.levels, stagings, counts, smoothing)


def of_network(counts: Counts, parents: Parents, smoothing: float) -> Model:
    """Return the tree of a Bayesian network, with its variables in the order of `parents`."""
    counts = counts.select(tuple(parents))
    stagings = saturated_stagings(counts.levels, parents, "Give it fewer parents.")
    return Model(counts.levels, stagings, counts, smoothing, parents)


def dependence_subtree(tree: Model, variable: str) -> Model:
    """Return the tree over a variable and its parents. The parents are saturated."""
    staging = tree.staging(variable)
    parent_levels = {name: tree.levels[name] for name in staging.parents}
    stagings = saturated_stagings(parent_levels, all_earlier(staging.parents))
    stagings[staging.variable] = staging
    levels = {name: tree.levels[name] for name in stagings}
    counts = tree.counts.select(tuple(levels)).merged() if tree.counts else None
    subtree = Model(levels, stagings, counts, tree.smoothing, prior=tree.prior)
    subtree.whole = tree
    return subtree


def beginning(tree: Model, size: int) -> Model:
    """Return the tree over its first `size` variables."""
    names = tree.variables[:size]
    levels = {name: tree.levels[name] for name in names}
    stagings = {name: tree.stagings[name] for name in names}
    counts = tree.counts.select(names) if tree.counts else None
    return Model(levels, stagings, counts, tree.smoothing, prior=tree.prior)


def dag_family(
    dag: Any, counts: Counts, fixed_order: bool, last: str | None = None
) -> dict[str, tuple[str, ...]]:
    """Return each variable's parents in `dag`, with the variables in a topological order.

    With `fixed_order` the order is that of `counts`, and an arc against it is refused. Otherwise the variable
    `last` comes as late as the arcs allow.
    """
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
    """Return a tree without data from a user's levels and stage vectors.

    A variable's vector runs over the contexts of its `parents`, or else of all earlier variables.
    """
    if not isinstance(levels, Mapping) or not levels or not isinstance(stages, Mapping):
        raise AldagError("Expected a dict of variables and their levels, and a dict of their stage vectors.")
    tree_levels = {str(name): declared_levels(name, values) for name, values in levels.items()}
    variables = tuple(tree_levels)
    vectors = {known_name(name, tree_levels): vector for name, vector in stages.items()}
    axes = all_earlier(variables)
    for given_name, given_parents in (parents or {}).items():
        child = known_name(given_name, tree_levels)
        axes[child] = known_names(given_parents, tree_levels)
        check_forward([(parent, child) for parent in axes[child]], variables)
    stagings = {}
    for name in variables:
        staging = _staging_from_vector(name, varying(tree_levels, axes[name]), tree_levels, vectors)
        stagings[name] = replace(staging, sets=sets)
    return Model(tree_levels, stagings)


def _staging_from_vector(
    variable: str, parents: Sequence[str], levels: Levels, vectors: Mapping[str, Any]
) -> Staging:
    """Return a variable's staging from its vector. Only a variable with one context may lack a vector."""
    shape = shape_of(levels, parents)
    n_contexts = math.prod(shape)
    advice = "Give its stages over its parents only, with parents=."
    check_contexts(variable, shape, len(levels[variable]), advice)
    if variable not in vectors and n_contexts > 1:
        raise AldagError(f"There is no stage vector for {variable!r}. It needs {n_contexts:,} entries.")
    codes, _ = pd.factorize(np.array(vectors.get(variable, [0]), dtype=object).ravel())
    if len(codes) != n_contexts or (codes < 0).any():
        raise AldagError(
            f"The stage vector of {variable!r} has {int((codes >= 0).sum()):,} entries, but needs "
            f"{n_contexts:,}: one for each context of {listing(parents) or 'no variable'}."
        )
    in_tree_order = [name for name in levels if name in parents]
    stages = codes.reshape(shape).transpose([parents.index(name) for name in in_tree_order])
    return make_staging(variable, in_tree_order, stages)
