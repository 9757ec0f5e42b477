"""Learning a DAG: which arcs it must and may have, and the search within those limits."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..common.arrays import Bools
from ..common.errors import AldagError, check_choice, check_whole
from ..common.limits import check_contexts
from ..common.progress import track
from ..data.arcs import Arc, check_forward, check_required, parents_of, topological_order
from ..data.counts import Counts
from ..data.levels import known_name, shape_of
from ..model import scores
from .families import Families, FamilyScore, Penalised
from .tiers import Tiers, check_tiers, gates_first, sorted_by_tier, tier_of
from .walk import Walk

_TABU_PATIENCE = 20  # Tabu search makes this many moves without a new best. It is tuned.


def search_dag(
    counts: Counts,
    method: str = "tabu",
    score: scores.Score | FamilyScore = "bic",
    *,
    fixed_order: bool = False,
    target: str | None = None,
    required: Sequence[Arc] = (),
    forbidden: Sequence[Arc] = (),
    max_parents: int | None = None,
    tiers: Tiers = (),
    kicks: bool = True,
) -> dict[str, tuple[str, ...]]:
    """Return each variable's parents in the best DAG found, with the variables in an order that suits it.

    If `fixed_order`, arcs run only from earlier columns to later ones. The `target` gets no children. With
    `kicks`, tabu search ends with restarts from random disturbances.
    """
    check_choice("DAG search", method, ("tabu", "hc"))
    if not fixed_order:
        counts = counts.select(sorted_by_tier(counts.variables, tiers))
    names = counts.variables
    if max_parents != 0:
        required = _with_gate_arcs(
            required, forbidden, counts, target=target, tiers=tiers, fixed_order=fixed_order
        )
    most_parents = len(names) if max_parents is None else check_whole("max_parents", max_parents, 0)

    is_required = _as_matrix(required, names)
    is_allowed = ~_as_matrix(forbidden, names)
    _check_feasible(required, forbidden, counts, most_parents)
    if fixed_order:
        check_forward(required, names)
        is_allowed = np.triu(is_allowed)
    check_tiers(required, tiers)
    tier_numbers = np.array([tier_of(name, tiers) for name in names])
    is_allowed &= tier_numbers[:, None] <= tier_numbers
    if target is not None:
        is_allowed[names.index(known_name(target, names))] = False
    _check_none_leaves_target(_as_arcs(is_required & ~is_allowed, names))

    with track("Searching DAGs: moves") as progress:
        scorer = score if isinstance(score, FamilyScore) else Penalised(scores.penalty(score, counts.n))
        walk = Walk(Families(counts, scorer), is_allowed, is_required, most_parents, progress)
        if method == "hc":
            walk.climb(patience=0)
        else:
            _search_by_tabu(walk, counts, kicks)
        if isinstance(scorer, Penalised):  # Other scores tell the directions of an arc apart.
            walk.follow_columns()
    arcs = _as_arcs(walk.arcs, names)
    return parents_of(arcs, topological_order(parents_of(arcs, names), target))


def _search_by_tabu(walk: Walk, counts: Counts, kicks: bool) -> None:
    """Run tabu search, and then restart it around each variable that has several levels."""
    walk.climb(_TABU_PATIENCE)
    nodes = [node for node, name in enumerate(counts.variables) if len(counts.levels[name]) > 1]
    walk.shake(nodes)
    if kicks:
        walk.kick(nodes)


def _with_gate_arcs(
    required: Sequence[Arc],
    forbidden: Sequence[Arc],
    counts: Counts,
    *,
    target: str | None,
    tiers: Tiers,
    fixed_order: bool,
) -> list[Arc]:
    """Return the required arcs, and an arc into each question from the one that decides if it is asked.

    Such an arc is left out if it is forbidden, runs against a fixed order, or ends at a question for
    which the user has required an arc.
    """
    names = counts.variables
    arcs = list(required)
    for gate, question in gates_first(counts, target, tiers):
        has_users_arc = any(question in arc for arc in required if arc not in counts.gate_arcs())
        runs_backwards = fixed_order and names.index(gate) > names.index(question)
        if not ((gate, question) in forbidden or has_users_arc or runs_backwards):
            arcs.append((gate, question))
    return arcs


def _check_feasible(
    required: Sequence[Arc], forbidden: Sequence[Arc], counts: Counts, most_parents: int
) -> None:
    """Refuse required arcs that make too large a family, clash with the other limits, or form a cycle."""
    required_parents = parents_of(required, counts.variables)
    for child, parents in required_parents.items():
        shape = shape_of(counts.levels, parents)
        check_contexts(child, shape, len(counts.levels[child]), "Require fewer arcs.")
    check_required(required, forbidden, most_parents)
    topological_order(required_parents)


def _check_none_leaves_target(barred: Sequence[Arc]) -> None:
    """Refuse the `barred` arcs, which are required but not allowed.

    The other checks have run by now, so such an arc can only be one that leaves the target.
    """
    if barred:
        parent, child = barred[0]
        raise AldagError(f"The required arc {parent} → {child} leaves the target. Drop one of the two.")


def _as_matrix(arcs: Sequence[Arc], names: Sequence[str]) -> Bools:
    parents = parents_of(arcs, names)
    return np.array([[parent in parents[child] for child in names] for parent in names])


def _as_arcs(matrix: Bools, names: Sequence[str]) -> list[Arc]:
    return [(names[parent], names[child]) for parent, child in np.argwhere(matrix)]
