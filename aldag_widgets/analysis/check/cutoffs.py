"""The control of false discoveries over all the tests of a check.

Benjamini and Hochberg's rule is applied twice: to the edges, and to the tests that can raise an alarm, which
are those of statements and of absent edges.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from ...model.record import Model
from ..evidence.p_values import benjamini_hochberg_cutoff
from .family import Family


class Cutoffs(NamedTuple):
    """The p-values up to which a test is a discovery."""

    edge: float  # The cutoff for the tests of edges.
    alarm: float  # The cutoff for the tests of statements and of absent edges.


def separate_target(tree: Model) -> str | None:
    """Return the target of the tree's search if some variables were cut finely, and otherwise None.

    Such a target has cutoffs of its own, and so can be checked without testing the other variables.
    """
    return tree.origin.target if tree.origin and tree.fine else None


def shared_cutoffs(tree: Model, families: Mapping[str, Family]) -> Cutoffs:
    """Return the cutoffs of all the variables but a separate target."""
    target = separate_target(tree)
    sharing = [family for child, family in families.items() if child != target]
    return _cutoffs(sharing, pairs=math.comb(len(sharing), 2))


def separate_cutoffs(tree: Model, families: Mapping[str, Family]) -> dict[str, Cutoffs]:
    """Return the cutoffs of the separate target under its name, if it is among the families."""
    target = separate_target(tree)
    if target is None or target not in families:
        return {}
    return {target: _cutoffs([families[target]], pairs=len(tree.variables) - 1)}


def _cutoffs(families: Collection[Family], pairs: int) -> Cutoffs:
    """Return the cutoffs that the tests of some variables share.

    For the edges, each of the `pairs` of variables counts as a test, since a search looked at them all.
    """
    edges = np.concatenate([np.zeros(0), *(family.edge_p_values for family in families)])
    alarms = np.concatenate([np.zeros(0), *(family.alarm_p_values for family in families)])
    return Cutoffs(
        edge=benjamini_hochberg_cutoff(edges, tests=pairs),
        alarm=benjamini_hochberg_cutoff(alarms, tests=len(alarms) + len(edges)),
    )
