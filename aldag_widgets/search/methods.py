"""The table of search methods, and what holds for all of them: checking their options, and running one."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..common.errors import AldagError, check_choice, check_whole, clash
from ..common.notes import Note, Remedy
from ..data.arcs import Arc, Parents, arc_list, check_forward, parents_of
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
from .method import Method, searched_variables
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
    _check_score(origin, method)
    if scores.check_not_negative("caution", origin.caution) == 0:
        raise AldagError("caution must be above 0. The default is 1.")
    required = tuple(arc_list(origin.required))
    forbidden = tuple(arc_list(origin.forbidden))
    parents_of([*required, *forbidden], variables)  # This refuses unknown names.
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


def _check_score(origin: Origin, method: Method) -> None:
    """Refuse an unknown score, a score that the method does not take, and a prior without its score."""
    score = str(origin.score).lower()
    if not (score == "bayes" and method.takes_prior):
        scores.check_penalised(origin.score)
    if origin.prior is not None and score != "bayes":
        note = Note("clash", "A prior belongs to the Bayesian score.")
        raise AldagError(note.advising("Use {}, or leave it out.", Remedy("score", "bayes")))
    if not method.takes_score and (score != "bic" or origin.pool_empty):
        text = "Growing has a score of its own, and gives no stage to contexts without data."
        advice = "Leave {} and {} out; {} sets how readily it splits."
        raise clash(advice, "score", "pool_empty", "caution", text=text)


def check_takes_arcs(method: Method, *other_remedies: Remedy) -> None:
    """Refuse a method that would ignore required and forbidden arcs."""
    if "required" not in method.options:
        note = Note("clash", "Required and forbidden arcs steer a search that chooses parents.")
        remedies = [Remedy("method", GROWING.name), *other_remedies]
        blanks = " or ".join("{}" for _ in remedies)
        raise AldagError(note.advising(f"Use {blanks}.", *remedies))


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
    """Return the origin of a search that starts from `tree` with these options.

    That is the tree's own origin if the same search goes on. Otherwise it names the kind of start.
    """
    previous = tree.origin
    if previous is None:
        return replace(options, start=start_kind(tree), target=options.target or None)
    if _continues(options, previous):
        return previous
    return replace(options, start=start_kind(tree), target=options.target or previous.target)


def _continues(options: Origin, previous: Origin) -> bool:
    """Return whether these options go on with a previous search.

    They must equal the previous options, but may leave out `max_parents`, `required` and `forbidden`.
    """
    limits = ("max_parents", "required", "forbidden")
    inherited = {name: getattr(previous, name) for name in limits if getattr(options, name) in (None, ())}
    return replace(options, start=previous.start, **inherited) == previous


def start_kind(tree: Model) -> str:
    """Return the key of `STARTS` that describes a tree as the start of a search."""
    if tree.scope is not None and _is_network(tree, tree.scope):
        return "given dag"
    if _is_network(tree, all_earlier(tree.variables)):
        return "saturated"
    if _is_network(tree, parents={}):
        return "independent"
    return "tree"


def _is_network(tree: Model, parents: Parents) -> bool:
    """Return whether each variable has a stage for each context of these parents, and no other parents."""
    for name in varying(tree.levels, tree.variables):
        staging = tree.stagings[name]
        expected = varying(tree.levels, parents.get(name, ()))
        if staging.parents != expected or staging.n_stages != math.prod(shape_of(tree.levels, expected)):
            return False
    return True


def starting_tree(tree: Model, origin: Origin) -> Model:
    """Return the tree that a search begins with, checked for size and with any empty contexts pooled."""
    if not tree.fitted:
        raise AldagError("A search needs data. Pass tree.fit(data).")
    if origin.score != "bayes":
        scores.penalty(origin.score, tree.n)  # This refuses weights that are too small for the BIC.
    elif tree.smoothing:
        raise clash("A prior smooths by itself, so leave {} out.", "smoothing")
    return method_of(origin).prepared(tree, origin)


def run_method(start: Model, origin: Origin) -> Model:
    """Return the result of a search, without its history."""
    tree = starting_tree(start, origin)
    return tree.with_stagings(*method_of(origin).run(tree, origin), origin=origin)


def search_again(tree: Model, variable: str, counts: Counts) -> Model:
    """Return the tree on other counts, with one variable's stages learned again by the tree's own search."""
    fresh = Model(tree.levels, tree.stagings, counts, tree.smoothing, tree.scope)
    origin = tree.origin
    if origin is None or variable not in searched_variables(tree, origin):
        return fresh
    if was_grown(tree) or origin.repaired:
        return fresh.with_stagings(regrown_on(fresh, tree, variable, origin))
    parents = _parents_at_start(tree, variable, origin)
    start = fresh.with_stagings(saturated_staging(variable, parents, shape_of(tree.levels, parents)))
    return run_method(start, replace(origin, variables=(variable,)))


def _parents_at_start(tree: Model, variable: str, origin: Origin) -> tuple[str, ...]:
    """Return the parents that a variable had when the search began.

    If the start cannot be rebuilt, its present parents are returned.
    """
    if origin.start == "saturated":
        return tree.earlier(variable)
    if origin.start == "independent":
        return ()
    return tree.scope[variable] if tree.scope else tree.stagings[variable].parents
