"""Moves: changes to one variable's stages, stated in levels so that they can be saved and replayed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..common.arrays import Ints
from ..common.errors import AldagError
from ..common.limits import check_contexts
from ..common.text import condition, counted, listing, when
from ..data.levels import Context, context_codes, context_labels, shape_of
from ..model.construct import varying
from ..model.record import Model
from ..model.staging import Staging, as_matrix, index_of, joined, reassigned


@dataclass(frozen=True, repr=False)
class Move:
    """One step of a search, or an edit. `str()` gives it as a sentence.

    `gain` is how much it lowers the score. A search fills it in; it is None on a move made by hand.
    """

    kind: str  # "independence", "join", "transfer" or "restage"
    variable: str
    parent: str | None = None  # of an "independence"
    context: Context = field(default_factory=dict)
    others: tuple[Context, ...] = ()  # the contexts whose stages `context` joins
    staging: Staging | None = None  # of a "restage"
    gain: float | None = field(default=None, compare=False)

    @classmethod
    def independence(cls, variable: str, parent: str, context: Context | None = None) -> Move:
        """CSBHC's move: join stages so that a variable does not depend on a parent.

        Parameters
        ----------
        variable, parent : str
        context : dict, optional
            Where that is to hold; by default everywhere.

        Returns
        -------
        Move
        """
        return cls("independence", variable, parent, context or {})

    @classmethod
    def join(cls, variable: str, context: Context, *others: Context) -> Move:
        """BHC's move: join whole stages.

        Parameters
        ----------
        variable : str
        context, *others : dict
            A context from each stage.

        Returns
        -------
        Move
        """
        return cls("join", variable, None, context, others)

    @classmethod
    def transfer(cls, variable: str, context: Context, to: Context) -> Move:
        """HC's move: put one context into another stage.

        Parameters
        ----------
        variable : str
        context : dict
            The one that moves.
        to : dict
            A context of the stage that it joins.

        Returns
        -------
        Move
        """
        return cls("transfer", variable, None, context, (to,))

    @classmethod
    def split(cls, variable: str, context: Context) -> Move:
        """Give a context a stage of its own.

        Parameters
        ----------
        variable : str
        context : dict

        Returns
        -------
        Move
        """
        return cls("transfer", variable, None, context)

    @classmethod
    def restage(cls, staging: Staging) -> Move:
        """Replace a variable's whole staging.

        Parameters
        ----------
        staging : Staging
            That of another tree, `other.staging(variable)`.

        Returns
        -------
        Move
        """
        return cls("restage", staging.variable, staging=staging)

    def __str__(self) -> str:
        if self.kind == "independence":
            return f"{self.variable} does not depend on {self.parent}{when(self.context)}"
        if self.staging is not None:
            return f"{self.variable} is regrouped into {counted(self.staging.n_stages, 'stage')}"
        if not self.others:
            return f"{self.variable} has a distribution of its own{when(self.context)}"
        others = listing((f"when {condition(other)}" for other in self.others), "or", limit=2)
        if self.kind == "join":
            return f"{self.variable} is distributed the same{when(self.context)} as {others}"
        return f"{self.variable}{when(self.context)} moves to the stage that it has {others}"

    def __repr__(self) -> str:
        return f"<Move: {self}{'' if self.gain is None else f'; gain {self.gain:.3f}'}>"

    def __hash__(self) -> int:
        return hash((self.kind, self.variable, self.parent, frozenset(self.context.items())))


def checked(move: Any, tree: Model) -> Move:
    """The move with its names checked and its levels spelled as the tree spells them."""
    if not isinstance(move, Move):
        raise AldagError(f"Expected a Move, such as one from candidates(), not {move!r}.")
    variable = tree.staging(move.variable).variable
    parent = None if move.parent is None else tree.staging(move.parent).variable
    contexts = [context_codes(tree.levels, context) for context in (move.context, *move.others)]
    named = {name for codes in contexts for name in codes} | ({parent} if parent else set())
    for name in named.union(move.staging.parents if move.staging else ()) - set(tree.earlier(variable)):
        raise AldagError(f"{name!r} does not come before {variable!r}, so it is no part of its contexts.")
    if parent in contexts[0]:
        raise AldagError(f"{parent!r} cannot be part of the context in which it makes no difference.")
    if move.staging and move.staging.stages.shape != shape_of(tree.levels, move.staging.parents):
        raise AldagError("That move belongs to a tree with other levels.")
    context, *others = (context_labels(tree.levels, codes) for codes in contexts)
    return replace(move, variable=variable, parent=parent, context=context, others=tuple(others))


def stages_at(tree: Model, staging: Staging, context: Mapping[str, Any]) -> Ints:
    return np.asarray(staging.stages[index_of(staging.parents, context_codes(tree.levels, context))])


def touched_stages(move: Move, tree: Model, staging: Staging) -> Ints:
    """The stages within any of the move's contexts."""
    contexts = (move.context, *move.others)
    return np.unique(np.concatenate([stages_at(tree, staging, context).ravel() for context in contexts]))


def applied(move: Move, tree: Model, spare_empty: bool = False) -> Staging:
    """The variable's staging after the move; an equal one if the move holds already."""
    staging = tree.stagings[move.variable]
    if move.staging is not None:
        return move.staging
    if move.kind == "transfer":
        return _transferred(move, tree, staging)
    if move.kind == "join":
        group = touched_stages(move, tree, staging)
        return joined(staging, group) if len(group) > 1 else staging
    spared = staging.names[~tree.has_data(move.variable)] if spare_empty else None
    while (column := _column_to_join(move, tree, staging, spared)) is not None:
        staging = joined(staging, column)
    return staging


def _column_to_join(move: Move, tree: Model, staging: Staging, spared: Ints | None) -> Ints | None:
    """The stages of the first column within the move's context that holds several."""
    if move.parent not in staging.parents:
        return None
    free = [name for name in staging.parents if name not in move.context]
    for column in as_matrix(stages_at(tree, staging, move.context), free.index(move.parent)).T:
        group = np.array(sorted(set(column.tolist())))
        if spared is not None:
            group = group[~np.isin(staging.names[group], spared)]
        if len(group) > 1:
            return group
    return None


def _transferred(move: Move, tree: Model, staging: Staging) -> Staging:
    codes = context_codes(tree.levels, move.context)
    over = varying(tree.levels, (name for name in tree.variables if name in codes or name in staging.parents))
    shape = shape_of(tree.levels, over)
    check_contexts(
        move.variable, shape, len(tree.levels[move.variable]), "Name fewer variables in the context."
    )
    cells = np.zeros(shape, dtype=bool)
    cells[index_of(over, codes)] = True
    target = None
    for other in move.others:
        stages = np.unique(stages_at(tree, staging, other))
        if len(stages) > 1:
            raise AldagError(
                f"{dict(other)} spans several stages. Give a level for {listing(staging.parents)}."
            )
        target = int(stages[0])
    return reassigned(staging, over, shape, cells, target)
