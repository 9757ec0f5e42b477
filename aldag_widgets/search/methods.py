"""The table of search methods, and what holds for all of them: checking their options, and running one."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from ..common.errors import AldagError, check_choice, check_whole, clash
from ..common.notes import Note, Remedy
from ..data.arcs import Arc, arc_list, check_forward, parents_of
from ..data.counts import Counts
from ..data.levels import known_name, known_names, shape_of
from ..model import scores
from ..model.construct import all_earlier, varying
from ..model.origin import STARTS, Origin
from ..model.record import Model
from ..model.staging import saturated_staging
from .bhc import BHC
from .climbing import Climbing
from .csbhc import CSBHC
from .grow.growing import regrown_on
from .grow.method import Growing
from .hc import HC
from .method import Method, searched
from .optimal import Optimal, is_exact

GROWING = Growing()
# In the order of the menus. The limits on the contexts were tuned to keep a search bearably short.
_ALL = (
    Climbing("csbhc", "CSBHC", CSBHC, most_contexts=100_000, is_narrow=True),
    GROWING,
    Climbing("bhc", "BHC", BHC, most_contexts=20_000, takes_prior=True),
    Climbing("hc", "HC", HC, most_contexts=20_000, can_split=True),
    Climbing("best", "Best staging", Optimal, most_contexts=20_000, can_split=True, is_unlimited=is_exact),
)
METHODS: dict[str, Method] = {method.name: method for method in _ALL}


def method_named(name: object) -> Method:
    """Return the method that a user names, in any letter case."""
    key = name.lower() if isinstance(name, str) else name
    check_choice("method", key, METHODS)
    return METHODS[str(key)]


def method_of(origin: Origin) -> Method:
    """Return the method that a search runs with."""
    return method_named(origin.method)


def was_grown(tree: Model) -> bool:
    """Return whether a tree's parents were chosen together with its stages."""
    return tree.origin is not None and method_of(tree.origin).chooses_parents


def score_label(origin: Origin) -> str:
    """Return what a sentence calls the score of a search."""
    return method_of(origin).score_name(origin)


def checked_origin(origin: Origin, variables: Sequence[str]) -> Origin:
    """Return a search's options in their standard form, or refuse those that do not go together."""
    method = method_of(origin)
    bayesian = str(origin.score).lower() == "bayes"
    if not (bayesian and method.takes_prior):
        scores.penalty(origin.score, 2)
    if origin.prior is not None and not bayesian:
        note = Note("clash", "A prior belongs to the Bayesian score.")
        raise AldagError(note.advising("Use {}, or leave it out.", Remedy("score", "bayes")))
    if not method.takes_score and (str(origin.score).lower() != "bic" or origin.pool_empty):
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
        method=method.name,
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


def prepared(tree: Model, origin: Origin) -> Model:
    """The tree that a search begins with: checked for size, and with empty contexts pooled if asked."""
    if not tree.fitted:
        raise AldagError("A search needs data. Pass tree.fit(data).")
    if origin.score != "bayes":
        scores.penalty(origin.score, tree.n)
    elif tree.smoothing:
        raise clash("A prior smooths by itself, so leave {} out.", "smoothing")
    return method_of(origin).prepared(tree, origin)


def run_method(start: Model, origin: Origin) -> Model:
    """Return the result of a search, without its history."""
    tree = prepared(start, origin)
    return tree.with_stagings(*method_of(origin).run(tree, origin), origin=origin)


def restaged(tree: Model, variable: str, counts: Counts) -> Model:
    """Return the tree on other counts, with one variable's stages searched as they first were."""
    fresh = Model(tree.levels, tree.stagings, counts, tree.smoothing, tree.scope)
    origin = tree.origin
    if origin is None or variable not in searched(tree, origin):
        return fresh
    if was_grown(tree) or origin.repaired:
        return fresh.with_stagings(regrown_on(fresh, tree, variable, origin))
    starts = {"saturated": tree.earlier(variable), "independent": ()}
    parents = starts.get(
        origin.start, tree.scope[variable] if tree.scope else tree.stagings[variable].parents
    )
    start = fresh.with_stagings(saturated_staging(variable, parents, shape_of(tree.levels, parents)))
    return run_method(start, replace(origin, variables=(variable,)))
