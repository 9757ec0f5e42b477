"""Growing within a tree: the search for each variable, and its own score."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from ...common.arrays import Floats
from ...common.limits import MAX_CONTEXTS, too_large
from ...common.progress import track
from ...data.arcs import check_forward, check_required, parents_of
from ...data.levels import shape_of
from ...model.origin import Origin
from ...model.record import Model
from ...model.staging import Staging, make_staging, saturated_staging
from ..dag import search_dag
from .grower import MOST_CONTEXTS, MOST_STAGES, Grower, Limits
from .order import coarsened
from .prices import Prices
from .rehearsal import Rehearsal, rehearse
from .rows import Rows

# With fine cuts and much data, the variables that nobody asked about would take most of the time. Tuned.
_MOST_STAGES_BESIDE_TARGET = 24
_MANY_ROWS = 20_000  # From here those variables are grown only once, since few parents are in doubt.


def rows_for(tree: Model, origin: Origin) -> Rows:
    ordered = [tree.ordered(name) for name in tree.variables]
    return tree.remembered(("rows", origin.caution), partial(Rows, tree.data(), ordered, origin.caution))


def prices_for(tree: Model, origin: Origin) -> Prices:
    return Prices(tree.remembered("density", partial(_density, tree)), origin.caution, tree.n)


def _density(tree: Model) -> float:
    """How common edges are here, by a quick network in the tree's order."""
    counts = coarsened(tree.data()) if tree.fine else tree.data()
    edges = sum(map(len, search_dag(counts, "hc", ordered=True).values()))
    varying = sum(len(levels) > 1 for levels in tree.levels.values())
    return (edges + 0.5) / (math.comb(varying, 2) + 1)


def check_growable(tree: Model, origin: Origin, names: Iterable[str]) -> None:
    check_forward(origin.required, tree.variables)
    check_required(origin.required, origin.forbidden, origin.max_parents)
    for child, parents in parents_of(origin.required, tree.variables).items():
        if math.prod(shape_of(tree.levels, parents)) > MOST_CONTEXTS:
            raise too_large(
                f"The required parents of {child!r} have over {MOST_CONTEXTS:,} contexts.",
                child,
                advice="Require fewer arcs.",
            )
    for name in names:
        if tree.stagings[name].n_stages > MOST_STAGES:
            text = f"{name!r} has more than {MOST_STAGES:,} stages, which is all that growing takes."
            raise too_large(text, name, advice="Start from the independent tree.")


def _limits(tree: Model, variable: str, origin: Origin) -> Limits:
    earlier = tree.earlier(variable)
    # A question that was asked only after this answer would predict it, and mean nothing.
    barred = {*origin.forbidden, *((name, gate) for gate, name in tree.data().gate_arcs())}
    limits = Limits(
        np.array([(name, variable) not in barred for name in earlier]),
        tuple(earlier.index(parent) for parent, child in origin.required if child == variable),
        len(earlier) if origin.max_parents is None else origin.max_parents,
    )
    if origin.target is None or not tree.fine:
        return limits
    if variable == origin.target:  # Four finely cut parents could fill the usual number of contexts.
        return limits._replace(most_contexts=MAX_CONTEXTS)
    return limits._replace(
        most_stages=_MOST_STAGES_BESIDE_TARGET, most_trials=0 if tree.n > _MANY_ROWS else limits.most_trials
    )


def _grower(tree: Model, staging: Staging, origin: Origin, limits: Limits) -> Grower:
    child, *parents = map(tree.variables.index, (staging.variable, *staging.parents))
    return Grower(rows_for(tree, origin), child, parents, staging.stages, prices_for(tree, origin), limits)


def _rehearsal(tree: Model, variable: str, origin: Origin) -> Rehearsal:
    def table(parents: tuple[int, ...]) -> Floats:
        return tree.data().table([*(tree.variables[parent] for parent in parents), variable])

    start = partial(_grower, tree, saturated_staging(variable, (), ()), origin)
    key = (
        "rehearsal",
        variable,
        origin.caution,
        origin.required,
        origin.forbidden,
        origin.max_parents,
        origin.target,
    )
    return tree.remembered(key, lambda: rehearse(start, _limits(tree, variable, origin), table))


def grower_for(tree: Model, variable: str, origin: Origin) -> Grower:
    """It needs an earlier variable."""
    limits = _limits(tree, variable, origin)._replace(allowed=_rehearsal(tree, variable, origin).allowed)
    return _grower(tree, tree.stagings[variable], origin, limits)


def grown(tree: Model, names: Iterable[str], origin: Origin) -> list[Staging]:
    """The stagings that these variables reach from their present ones."""
    names, stagings = [name for name in names if tree.earlier(name)], []
    with track("Growing stages", len(names)) as progress:
        for name in names:
            if tree.stagings[name].parents:
                grower = grower_for(tree, name, origin)
                stages, parents = grower.run(), grower.parents
            else:
                _, parents, stages, _ = _rehearsal(tree, name, origin)
            staging = make_staging(name, [tree.variables[parent] for parent in parents], stages)
            stagings.append(staging if staging == tree.stagings[name] else replace(staging, sets=True))
            progress.advance()
    return stagings


def regrown_on(tree: Model, like: Model, variable: str, origin: Origin) -> Staging:
    """Return a variable's stages grown from one, with edges as common as in the data of `like`."""
    tree.remembered("density", lambda: prices_for(like, origin).density)
    (staging,) = grown(tree.with_stagings(saturated_staging(variable, (), ())), [variable], origin)
    return staging


def minus_twice_log_evidence(tree: Model, origin: Origin, names: Iterable[str]) -> float:
    """-2 log evidence of these variables: the search's score, before the prices of its moves."""
    evidence = rows_for(tree, origin).splitter.evidence
    return -2 * sum(float(evidence(tree.stage_counts(name).T).sum()) for name in names)
