"""Repairing a tree: each variable that fails the check loses its parents, and is grown again."""

from __future__ import annotations

from dataclasses import replace

from ..model.origin import Origin
from ..model.record import Model
from ..model.staging import Staging, saturated_staging
from ..search.grow.growing import grown
from ..search.methods import GROWING, was_grown
from .check.verdicts import check_of


def repairable(tree: Model) -> bool:
    """Return whether the tree fails its check, and has been neither grown nor repaired.

    No growing is done here, so a repair may still turn out to change nothing.
    """
    if was_grown(tree) or (tree.origin and tree.origin.repaired):
        return False
    check = check_of(tree)
    return bool(check.chance or check.contradicted or check.missed)


def regrown(tree: Model) -> list[Staging]:
    """Return the stagings that change when the failing variables are grown anew, each at most once.

    The order of the variables and the limits of the tree's search stay as they are.
    """
    origin = tree.origin or Origin(GROWING.name, "independent")
    current = tree
    tried: set[str] = set()
    # The verdicts share their cutoffs, so mending some variables can make others fail.
    while failing := _failing_variables(current) - tried:
        names = [name for name in tree.variables if name in failing]
        without_parents = current.with_stagings(*(saturated_staging(name, (), ()) for name in names))
        current = without_parents.with_stagings(*grown(without_parents, names, origin))
        tried |= failing
    changed = [name for name in tree.variables if current.stagings[name] != tree.stagings[name]]
    return [current.stagings[name] for name in changed]


def _failing_variables(tree: Model) -> set[str]:
    return {verdict.edge[1] for verdict in check_of(tree).failures}


def repaired(tree: Model) -> Model:
    """Return the tree with its failing variables grown anew, or the same tree if that changes nothing."""
    stagings = regrown(tree)
    if not stagings:
        return tree
    origin = replace(tree.origin, repaired=True) if tree.origin else None
    return tree.with_stagings(*stagings, origin=origin)
