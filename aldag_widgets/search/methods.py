"""The staging methods by name, and the problem that each is set for a variable of a tree."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..common.errors import AldagError, TooLargeError, check_choice
from ..common.limits import FEWER_PARENTS, check_contexts
from ..common.progress import track
from ..data.levels import known_names, shape_of
from ..model import scores
from ..model.construct import all_earlier, varying
from ..model.origin import Origin
from ..model.staging import make_staging, reassigned, spread
from ..model.tree import StagedTree
from .bhc import BHC
from .climber import Climber, Problem
from .csbhc import CSBHC
from .hc import HC
from .optimal import Optimal, is_exact

METHODS: dict[str, Callable[[Problem], Climber]] = {"csbhc": CSBHC, "bhc": BHC, "hc": HC, "best": Optimal}
SPLITTING = ("hc", "best")  # these can add a parent; the others only join
MOST_CONTEXTS = {"csbhc": 100_000, "bhc": 20_000, "hc": 20_000, "best": 20_000}  # time grows with the square


def checked_origin(origin: Origin, variables: Sequence[str]) -> Origin:
    method = origin.method.lower() if isinstance(origin.method, str) else origin.method
    check_choice("method", method, METHODS)
    scores.penalty(origin.score, 2)
    return replace(
        origin,
        method=method,
        score=origin.score.lower() if isinstance(origin.score, str) else float(origin.score),
        pool_empty=bool(origin.pool_empty),
        variables=None if origin.variables is None else known_names(origin.variables, variables),
    )


def with_start(options: Origin, tree: StagedTree) -> Origin:
    """`options`, saying which kind of start `tree` is."""
    before = tree.origin
    if before and replace(options, start=before.start, max_parents=before.max_parents) == before:
        return before  # the same search goes on
    return replace(options, start=start_kind(tree))


def start_kind(tree: StagedTree) -> str:
    kinds = {"given dag": tree._scope, "saturated": all_earlier(tree.variables), "independent": {}}
    for kind, parents in kinds.items():
        if parents is not None and all(
            staging.n_stages == math.prod(shape_of(tree._levels, parents.get(name, ())))
            and staging.parents == varying(tree._levels, parents.get(name, ()))
            for name, staging in tree._stagings.items()
            if len(tree._levels[name]) > 1
        ):
            return kind
    return "tree"


def searched(tree: StagedTree, origin: Origin) -> list[str]:
    """The variables that a search works on, in its order."""
    chosen = tree.variables if origin.variables is None else origin.variables
    return [name for name in varying(tree._levels, tree.variables) if name in chosen]


def reach(tree: StagedTree, variable: str, method: str) -> tuple[str, ...]:
    """The variables over whose contexts a method can tell `variable`'s stages apart."""
    parents = tree._stagings[variable].parents
    if method not in SPLITTING:
        return parents
    earlier = varying(tree._levels, tree._earlier(variable))
    allowed = earlier if tree._scope is None else tree._scope[variable]
    return tuple(name for name in earlier if name in allowed or name in parents)


def check_search_size(
    variable: str, shape: Sequence[int], levels: int, method: str, smoothing: float
) -> None:
    check_contexts(variable, shape, levels)
    if math.prod(shape) > MOST_CONTEXTS[method] and not (method == "best" and is_exact(levels, smoothing)):
        raise TooLargeError(
            f"The tree is too large to search: {variable!r} has {math.prod(shape):,} contexts, and "
            f"method={method!r} takes at most {MOST_CONTEXTS[method]:,}. {FEWER_PARENTS}"
        )


def prepared(tree: StagedTree, origin: Origin) -> StagedTree:
    """The tree that a search begins with: checked for size, and with empty contexts pooled if asked."""
    if not tree.fitted:
        raise AldagError("A search needs data. Pass tree.fit(data).")
    scores.penalty(origin.score, tree.n)
    for name in reversed(searched(tree, origin)):
        shape = shape_of(tree._levels, reach(tree, name, origin.method))
        check_search_size(name, shape, len(tree._levels[name]), origin.method, tree.smoothing)
    if not origin.pool_empty:
        return tree
    pooled = []
    for name in varying(tree._levels, tree.variables):
        over = reach(tree, name, origin.method if name in searched(tree, origin) else "bhc")
        empty = tree._table((*over, name)).sum(axis=-1) == 0
        staging = reassigned(tree._stagings[name], over, empty.shape, empty, None)
        if staging != tree._stagings[name]:
            pooled.append(staging)
    return tree._with(*pooled)


def climber_for(tree: StagedTree, variable: str, origin: Origin) -> tuple[Climber, tuple[str, ...]]:
    """A search on one variable, and the variables of its axes."""
    over = reach(tree, variable, origin.method)
    table = tree._table((*over, variable))
    problem = Problem(
        table.reshape(-1, table.shape[-1]),
        spread(tree._stagings[variable], over, table.shape[:-1]),
        scores.penalty(origin.score, tree.n),
        tree.smoothing,
        origin.pool_empty,
    )
    return METHODS[origin.method](problem), over


def run_method(start: StagedTree, origin: Origin) -> StagedTree:
    """The result of a search, without its history."""
    tree = prepared(start, origin)
    names = [name for name in searched(tree, origin) if reach(tree, name, origin.method)]
    stagings = []
    with track("Searching stages", len(names)) as progress:
        for name in names:
            climber, over = climber_for(tree, name, origin)
            stagings.append(make_staging(name, over, climber.run()))
            progress.advance()
    return tree._with(*stagings, origin=origin)
