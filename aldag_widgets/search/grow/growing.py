"""Growing within a tree: setting up the search for each variable, and the score that growing lowers."""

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
from ...model.construct import varying
from ...model.origin import Origin
from ...model.record import Model
from ...model.staging import Staging, make_staging, saturated_staging
from ..dag import search_dag
from .grower import MOST_CONTEXTS, MOST_STAGES, Grower, Limits
from .order import coarsened
from .prices import Prices
from .rehearsal import Rehearsal, rehearse
from .rows import Rows

# With fine cuts and much data, the variables that nobody asked about would take most of the time.
# So the variables other than the target get few stages. With many rows they also skip the trials of
# `rehearse`, since few parents are doubtful then. Both numbers are tuned.
_MOST_STAGES_BESIDE_TARGET = 24
_MOST_ROWS_FOR_TRIALS = 20_000


def rows_for(tree: Model, origin: Origin) -> Rows:
    """Return the tree's data, ready for growing. All its variables share them."""
    ordered = [tree.ordered(name) for name in tree.variables]
    return tree.remembered(("rows", origin.caution), partial(Rows, tree.data(), ordered, origin.caution))


def prices_for(tree: Model, origin: Origin) -> Prices:
    """Return the prices of growing on the tree's data."""
    return Prices(tree.remembered("density", partial(_density, tree)), origin.caution, tree.n)


def _density(tree: Model) -> float:
    """Return the share of pairs of variables that have an edge in a quick network in the tree's order.

    It is estimated as (edges + 1/2) / (pairs + 1), which is never 0 or 1.
    """
    counts = coarsened(tree.data()) if tree.fine else tree.data()
    network = search_dag(counts, "hc", fixed_order=True)
    n_edges = sum(len(parents) for parents in network.values())
    n_pairs = math.comb(len(varying(tree.levels, tree.variables)), 2)
    return (n_edges + 1 / 2) / (n_pairs + 1)


def check_growable(tree: Model, origin: Origin, names: Iterable[str]) -> None:
    """Refuse required arcs that cannot be met, and variables that have too many stages to start from."""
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
    """Return the limits on the parents and the stages of a variable."""
    earlier = tree.earlier(variable)
    # A question that was asked only after this answer would predict it, and mean nothing.
    backward_arcs = [(question, gate) for gate, question in tree.data().gate_arcs()]
    barred = {*origin.forbidden, *backward_arcs}
    limits = Limits(
        allowed=np.array([(name, variable) not in barred for name in earlier]),
        required=tuple(earlier.index(parent) for parent, child in origin.required if child == variable),
        most_parents=len(earlier) if origin.max_parents is None else origin.max_parents,
    )
    if origin.target is None or not tree.fine:
        return limits
    if variable == origin.target:  # Four finely cut parents could fill the usual number of contexts.
        return limits._replace(most_contexts=MAX_CONTEXTS)
    if tree.n > _MOST_ROWS_FOR_TRIALS:
        limits = limits._replace(most_trials=0)
    return limits._replace(most_stages=_MOST_STAGES_BESIDE_TARGET)


def _grower(tree: Model, staging: Staging, origin: Origin, limits: Limits) -> Grower:
    return Grower(
        data=rows_for(tree, origin),
        child=tree.variables.index(staging.variable),
        parents=[tree.variables.index(parent) for parent in staging.parents],
        cells=staging.stages,
        prices=prices_for(tree, origin),
        limits=limits,
    )


def _one_stage(variable: str) -> Staging:
    return saturated_staging(variable, over=(), shape=())


def _rehearsal(tree: Model, variable: str, origin: Origin) -> Rehearsal:
    """Return the rehearsal of a variable, which is remembered with all the options that it depends on."""

    def table(parents: tuple[int, ...]) -> Floats:
        return tree.data().table([*(tree.variables[parent] for parent in parents), variable])

    start = partial(_grower, tree, _one_stage(variable), origin)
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
    """Return a search from a variable's present stages, without the parents that its rehearsal set aside.

    The variable must not be the tree's first.
    """
    allowed = _rehearsal(tree, variable, origin).allowed
    limits = _limits(tree, variable, origin)._replace(allowed=allowed)
    return _grower(tree, tree.stagings[variable], origin, limits)


def grown(tree: Model, names: Iterable[str], origin: Origin) -> list[Staging]:
    """Return the stagings that these variables reach by growing from their present stages.

    The tree's first variable has nothing to be split by, and is left out.
    """
    growable = [name for name in names if tree.earlier(name)]
    stagings = []
    with track("Growing stages", len(growable)) as progress:
        for name in growable:
            stagings.append(_grown_staging(tree, name, origin))
            progress.advance()
    return stagings


def _grown_staging(tree: Model, variable: str, origin: Origin) -> Staging:
    """Return the staging that one variable reaches by growing.

    A staging that has changed is marked with `sets`, so that its statements use sets of levels.
    """
    if tree.stagings[variable].parents:
        grower = grower_for(tree, variable, origin)
        stages = grower.run()
        parents = grower.parents
    else:  # The rehearsal has made this very search, from one stage.
        rehearsal = _rehearsal(tree, variable, origin)
        stages = rehearsal.cells
        parents = rehearsal.parents
    staging = make_staging(variable, [tree.variables[parent] for parent in parents], stages)
    return staging if staging == tree.stagings[variable] else replace(staging, sets=True)


def regrown_on(tree: Model, like: Model, variable: str, origin: Origin) -> Staging:
    """Return a variable's staging, grown from a single stage on the data of `tree`.

    The density of edges, which sets the price of a new parent, is taken from the tree `like`.
    """
    tree.remembered("density", lambda: prices_for(like, origin).density)
    (staging,) = grown(tree.with_stagings(_one_stage(variable)), [variable], origin)
    return staging


def minus_twice_log_evidence(tree: Model, origin: Origin, names: Iterable[str]) -> float:
    """Return -2 Σ log evidence over the stages of these variables.

    This is the score of growing, before the prices of its moves. A stage with counts c over k levels, and
    n = Σ c, has the log evidence

        lnΓ(k) - lnΓ(k + n) + Σ lnΓ(1 + c) + (k - 1) / 2 ln(1 + n / 60),

    which the module `evidence` explains.
    """
    evidence = rows_for(tree, origin).splitter.evidence
    return -2 * sum(float(evidence(tree.stage_counts(name).T).sum()) for name in names)
