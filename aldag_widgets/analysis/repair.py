"""Growing anew the variables that fail the check."""

from __future__ import annotations

from dataclasses import replace

from ..model.origin import Origin
from ..model.record import Model
from ..model.staging import Staging, saturated_staging
from ..search.grow.growing import grown
from ..search.methods import GROWING, was_grown
from .check.tree_check import check_of


def repairable(tree: Model) -> bool:
    """Whether anything fails that growing has not been tried on. It does no growing itself."""
    if was_grown(tree) or (tree.origin and tree.origin.repaired):
        return False
    checked = check_of(tree)
    return bool(checked.chance or checked.contradicted or checked.missed)


def regrown(tree: Model) -> list[Staging]:
    """The new stagings, where they differ. The order and the limits of the tree's search stay."""
    origin = tree.origin or Origin(GROWING.name, "independent")
    now, done = tree, set[str]()
    # The verdicts share one allowance for false discoveries, so mending some variables can make others fail.
    while failing := {verdict.edge[1] for verdict in check_of(now).failures} - done:
        names = [name for name in tree.variables if name in failing]
        bare = now.with_stagings(*(saturated_staging(name, (), ()) for name in names))
        now, done = bare.with_stagings(*grown(bare, names, origin)), done | failing
    return [now.stagings[name] for name in tree.variables if now.stagings[name] != tree.stagings[name]]


def repaired(tree: Model) -> Model:
    stagings = regrown(tree)
    return (
        tree.with_stagings(*stagings, origin=tree.origin and replace(tree.origin, repaired=True))
        if stagings
        else tree
    )
