"""The staging methods by name, and the problem that each is set for a variable of a tree."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from ..common.errors import AldagError, check_choice, check_whole, clash
from ..common.limits import check_contexts, too_large
from ..common.notes import Note, Remedy
from ..common.progress import track
from ..data.arcs import Arc, arc_list, check_forward, parents_of
from ..data.counts import Counts
from ..data.levels import known_name, known_names, shape_of
from ..model import scores
from ..model.construct import all_earlier, varying
from ..model.origin import STARTS, Origin
from ..model.record import Model
from ..model.staging import make_staging, reassigned, saturated_staging, spread
from .bhc import BHC
from .climber import Climber, Problem
from .csbhc import CSBHC
from .grow.growing import check_growable, grown, regrown_on
from .hc import HC
from .optimal import Optimal, is_exact

CLIMBERS: dict[str, Callable[[Problem], Climber]] = {"csbhc": CSBHC, "bhc": BHC, "hc": HC, "best": Optimal}
METHODS = (*CLIMBERS, "grow")
SPLITTING = ("hc", "best")  # the climbers that can add a parent; the others only join
MOST_CONTEXTS = {"csbhc": 100_000, "bhc": 20_000, "hc": 20_000, "best": 20_000}  # time grows with the square


def checked_origin(origin: Origin, variables: Sequence[str]) -> Origin:
    method = origin.method.lower() if isinstance(origin.method, str) else origin.method
    check_choice("method", method, METHODS)
    bayesian = str(origin.score).lower() == "bayes"
    if not (bayesian and method == "bhc"):
        scores.penalty(origin.score, 2)
    if origin.prior is not None and not bayesian:
        note = Note("clash", "A prior belongs to the Bayesian score.")
        raise AldagError(note.advising("Use {}, or leave it out.", Remedy("score", "bayes")))
    if method == "grow" and (str(origin.score).lower() != "bic" or origin.pool_empty):
        text = "Growing has a score of its own, and gives no stage to contexts without data."
        raise clash(
            "Leave {} and {} out; {} sets how readily it splits.", "score", "pool_empty", "caution", text=text
        )
    if not scores.check_not_negative("caution", origin.caution):
        raise AldagError("caution must be above 0. The default is 1.")
    required, forbidden = (tuple(arc_list(arcs)) for arcs in (origin.required, origin.forbidden))
    parents_of([*required, *forbidden], variables)
    return replace(
        origin,
        required=required,
        forbidden=forbidden,
        caution=float(origin.caution),
        prior=scores.checked_prior(origin.prior),
        max_parents=None if origin.max_parents is None else check_whole("max_parents", origin.max_parents, 0),
        target=None if origin.target is None else known_name(origin.target, variables),
        repaired=bool(origin.repaired),
        method=method,
        score=origin.score.lower() if isinstance(origin.score, str) else float(origin.score),
        pool_empty=bool(origin.pool_empty),
        variables=None if origin.variables is None else known_names(origin.variables, variables),
    )


def with_origin(tree: Model, origin: Origin, dag: Iterable[Arc] | None) -> Model:
    """Return the tree as if this search had found it, starting from `dag` if one is given."""
    if not isinstance(origin, Origin):
        raise AldagError(f"Expected an Origin, such as another tree's, not {type(origin).__name__}.")
    check_choice("start", origin.start, STARTS)
    result = tree.with_stagings(origin=checked_origin(origin, tree.variables))
    if dag is not None:
        arcs = arc_list(dag)
        result.scope = parents_of(arcs, tree.variables)
        check_forward(arcs, tree.variables)
    return result


def with_start(options: Origin, tree: Model) -> Origin:
    """`options`, saying which kind of start `tree` is."""
    before = tree.origin
    if before and replace(options, start=before.start, **_unless_given(options, before)) == before:
        return before  # the same search goes on
    return replace(
        options, start=start_kind(tree), target=options.target or (before.target if before else None)
    )


def _unless_given(options: Origin, before: Origin) -> dict[str, Any]:
    limits = ("max_parents", "required", "forbidden")
    return {name: getattr(before, name) for name in limits if getattr(options, name) in (None, ())}


def start_kind(tree: Model) -> str:
    kinds = {"given dag": tree.scope, "saturated": all_earlier(tree.variables), "independent": {}}
    for kind, parents in kinds.items():
        if parents is not None and all(
            staging.n_stages == math.prod(shape_of(tree.levels, parents.get(name, ())))
            and staging.parents == varying(tree.levels, parents.get(name, ()))
            for name, staging in tree.stagings.items()
            if len(tree.levels[name]) > 1
        ):
            return kind
    return "tree"


def searched(tree: Model, origin: Origin) -> list[str]:
    """The variables that a search works on, in its order."""
    chosen = tree.variables if origin.variables is None else origin.variables
    return [name for name in varying(tree.levels, tree.variables) if name in chosen]


def reach(tree: Model, variable: str, method: str) -> tuple[str, ...]:
    """The variables over whose contexts a method can tell `variable`'s stages apart."""
    parents = tree.stagings[variable].parents
    if method not in SPLITTING:
        return parents
    earlier = varying(tree.levels, tree.earlier(variable))
    allowed = earlier if tree.scope is None else tree.scope[variable]
    return tuple(name for name in earlier if name in allowed or name in parents)


def check_search_size(
    variable: str, shape: Sequence[int], levels: int, method: str, smoothing: float
) -> None:
    check_contexts(variable, shape, levels)
    if math.prod(shape) > MOST_CONTEXTS[method] and not (method == "best" and is_exact(levels, smoothing)):
        raise too_large(
            f"The tree is too large to search: {variable!r} has {math.prod(shape):,} contexts, and "
            f"the method {method!r} takes at most {MOST_CONTEXTS[method]:,}.",
            variable,
        )


def prepared(tree: Model, origin: Origin) -> Model:
    """The tree that a search begins with: checked for size, and with empty contexts pooled if asked."""
    if not tree.fitted:
        raise AldagError("A search needs data. Pass tree.fit(data).")
    if origin.score != "bayes":
        scores.penalty(origin.score, tree.n)
    elif tree.smoothing:
        raise clash("A prior smooths by itself, so leave {} out.", "smoothing")
    if origin.method == "grow":
        check_growable(tree, origin, searched(tree, origin))
        return tree
    for name in reversed(searched(tree, origin)):
        shape = shape_of(tree.levels, reach(tree, name, origin.method))
        check_search_size(name, shape, len(tree.levels[name]), origin.method, tree.smoothing)
    if not origin.pool_empty:
        return tree
    pooled = []
    for name in varying(tree.levels, tree.variables):
        over = reach(tree, name, origin.method if name in searched(tree, origin) else "bhc")
        empty = tree.table((*over, name)).sum(axis=-1) == 0
        staging = reassigned(tree.stagings[name], over, empty.shape, empty, None)
        if staging != tree.stagings[name]:
            pooled.append(staging)
    return tree.with_stagings(*pooled)


def climber_for(tree: Model, variable: str, origin: Origin) -> tuple[Climber, tuple[str, ...]]:
    """A search on one variable, and the variables of its axes."""
    over = reach(tree, variable, origin.method)
    check_search_size(
        variable, shape_of(tree.levels, over), len(tree.levels[variable]), origin.method, tree.smoothing
    )
    table = tree.table((*over, variable))
    problem = Problem(
        table.reshape(-1, table.shape[-1]),
        spread(tree.stagings[variable], over, table.shape[:-1]),
        0.0 if origin.score == "bayes" else scores.penalty(origin.score, tree.n),
        tree.smoothing,
        origin.pool_empty,
        tree.prior_size(origin.prior) if origin.score == "bayes" else 0.0,
    )
    return CLIMBERS[origin.method](problem), over


def run_method(start: Model, origin: Origin) -> Model:
    """The result of a search, without its history."""
    tree = prepared(start, origin)
    if origin.method == "grow":
        return tree.with_stagings(*grown(tree, searched(tree, origin), origin), origin=origin)
    names = [name for name in searched(tree, origin) if reach(tree, name, origin.method)]
    stagings = []
    with track("Searching stages", len(names)) as progress:
        for name in names:
            climber, over = climber_for(tree, name, origin)
            stagings.append(replace(make_staging(name, over, climber.run()), sets=tree.stagings[name].sets))
            progress.advance()
    return tree.with_stagings(*stagings, origin=origin)


def restaged(tree: Model, variable: str, counts: Counts) -> Model:
    """Return the tree on other counts, with one variable's stages searched as they first were."""
    fresh = Model(tree.levels, tree.stagings, counts, tree.smoothing, tree.scope)
    origin = tree.origin
    if origin is None or variable not in searched(tree, origin):
        return fresh
    if origin.method == "grow" or origin.repaired:
        return fresh.with_stagings(regrown_on(fresh, tree, variable, origin))
    starts = {"saturated": tree.earlier(variable), "independent": ()}
    parents = starts.get(
        origin.start, tree.scope[variable] if tree.scope else tree.stagings[variable].parents
    )
    start = fresh.with_stagings(saturated_staging(variable, parents, shape_of(tree.levels, parents)))
    return run_method(start, replace(origin, variables=(variable,)))
