"""Moves: changes to one variable's stages, stated in levels so that they can be saved and replayed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..common.arrays import Ints
from ..common.errors import AldagError
from ..common.text import condition, counted, listing, when
from ..data.intervals import breaks_of
from ..data.levels import Context, Level, context_sets, shape_of
from ..model.record import Model
from ..model.rules import Box, Where, as_where, rule_words, stage_rule, within_box
from ..model.staging import Staging
from ..model.wording import distributed_the_same, does_not_depend, same_when


@dataclass(frozen=True, repr=False)
class Move:
    """One step of a search, or an edit. `str()` gives it as a sentence.

    `gain` is how much it lowers the score. A search fills it in; it is None on a move made by hand.
    """

    kind: str  # One of "independence", "join", "transfer", "branch", "restage" or "repair"
    variable: str
    parent: str | None = None  # Only an "independence" and a "branch" have one.
    context: Where = field(default_factory=dict)
    others: tuple[Where, ...] = ()  # The contexts whose stages `context` joins.
    staging: Staging | None = None  # The first new staging of a "restage" or a "repair".
    gain: float | None = field(default=None, compare=False)
    levels: tuple[Level, ...] = ()  # The levels of the parent that a "branch" takes out of their stage.
    more: tuple[Staging, ...] = ()  # The stagings after `staging`.
    _words: str = field(default="", compare=False)  # The sentence, if `in_rules` has worded it.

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
        return cls("join", variable, context=_hashable(context), others=tuple(map(_hashable, others)))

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
        return cls("transfer", variable, context=context, others=(to,))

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
        return cls("transfer", variable, context=context)

    @classmethod
    def branch(
        cls, variable: str, parent: str, levels: Iterable[Level], context: Where | None = None
    ) -> Move:
        """Growing's move: split a stage by some levels of an earlier variable.

        Parameters
        ----------
        variable, parent : str
        levels : list
            Those of `parent` that get a new stage.
        context : dict, optional
            Any part of the stage; the whole stage is split. A list of levels stands for any of them.

        Returns
        -------
        Move
        """
        leaving = (levels,) if isinstance(levels, str) else tuple(levels)
        return cls("branch", variable, parent, _hashable(context or {}), levels=leaving)

    @classmethod
    def restage(cls, staging: Staging, *more: Staging) -> Move:
        """Replace whole stagings, in one move.

        Parameters
        ----------
        staging, *more : Staging
            Those of another tree, `other.staging(variable)`.

        Returns
        -------
        Move
        """
        return cls("restage", staging.variable, staging=staging, more=more)

    def __str__(self) -> str:
        if self._words:
            return self._words
        if self.kind == "branch":
            return f"{self.variable} depends on {self.parent}{when(self.context)}"
        if self.kind == "repair" or self.more:
            names = listing((staging.variable for staging in new_stagings(self)), limit=4)
            verb = "are" if self.more else "is"
            change = "grown anew" if self.kind == "repair" else "regrouped"
            return f"{names} {verb} {change}"
        if self.kind == "independence":
            return does_not_depend(self.variable, str(self.parent), condition(self.context))
        if self.staging is not None:
            return f"{self.variable} is regrouped into {counted(self.staging.n_stages, 'stage')}"
        if not self.others:
            return f"{self.variable} has a distribution of its own{when(self.context)}"
        others = listing((f"when {condition(other)}" for other in self.others), "or", limit=2)
        if self.kind == "join":
            return distributed_the_same(self.variable, f"{when(self.context)} as {others}".lstrip())
        return f"{self.variable}{when(self.context)} moves to the stage that it has {others}"

    def __repr__(self) -> str:
        if self.gain is None:
            return f"<Move: {self}>"
        return f"<Move: {self}; gain {self.gain:.3f}>"

    def __hash__(self) -> int:
        return hash((self.kind, self.variable, self.parent, frozenset(self.context.items())))


def new_stagings(move: Move) -> tuple[Staging, ...]:
    """Return the stagings that a "restage" or a "repair" sets. Other moves carry none."""
    return () if move.staging is None else (move.staging, *move.more)


def changed_variables(move: Move) -> list[str]:
    """Return the variables whose stages a move changes."""
    return [move.variable, *(staging.variable for staging in move.more)]


def _hashable(context: Where) -> Where:
    """Return a context with tuples in place of lists and sets of levels."""
    return {name: tuple(value) if isinstance(value, list | set) else value for name, value in context.items()}


def checked_move(move: Any, tree: Model) -> Move:
    """Return the move with its names and levels spelled as the tree spells them, or refuse it."""
    if not isinstance(move, Move):
        raise AldagError(f"Expected a Move, such as one from candidates(), not {move!r}.")
    variable = tree.staging(move.variable).variable
    parent = None if move.parent is None else tree.staging(move.parent).variable
    boxes = [context_sets(tree.levels, context) for context in (move.context, *move.others)]
    named = {name for box in boxes for name in box}
    if parent:
        named.add(parent)
    _check_earlier(tree, variable, named)
    if move.kind == "independence" and parent in boxes[0]:
        raise AldagError(f"{parent!r} cannot be part of the context in which it makes no difference.")
    _check_contexts(move.kind, boxes, tree)
    for staging in new_stagings(move):
        _check_staging(staging, tree)

    levels: tuple[Level, ...] = ()
    if parent and move.levels:
        codes = context_sets(tree.levels, {parent: move.levels})[parent]
        levels = tuple(tree.levels[parent][code] for code in codes)
    context, *others = (as_where(tree, box) for box in boxes)
    return replace(
        move, variable=variable, parent=parent, context=context, others=tuple(others), levels=levels
    )


def _check_contexts(kind: str, boxes: Sequence[Box], tree: Model) -> None:
    """Refuse a context that gives a variable no level, or more levels than this kind of move takes.

    A "branch" and a "join" take any sets of levels. Other moves take several only of a cut variable.
    """
    if not all(codes for box in boxes for codes in box.values()):
        raise AldagError("A context needs at least one level for each of its variables.")
    with_several = {name for box in boxes for name, codes in box.items() if len(codes) > 1}
    if kind not in ("branch", "join") and not all(breaks_of(tree.levels[name]) for name in with_several):
        raise AldagError("This kind of move takes one level or one range for each variable of a context.")


def _check_staging(staging: Staging, tree: Model) -> None:
    """Refuse a staging that does not suit the tree's order or its levels."""
    _check_earlier(tree, tree.staging(staging.variable).variable, staging.parents)
    if staging.stages.shape != shape_of(tree.levels, staging.parents):
        raise AldagError("That move belongs to a tree with other levels.")


def _check_earlier(tree: Model, variable: str, names: Iterable[str]) -> None:
    not_earlier = set(names) - set(tree.earlier(variable))
    if not_earlier:
        name = not_earlier.pop()
        raise AldagError(f"{name!r} does not come before {variable!r}, so it is no part of its contexts.")


def in_rules(move: Move, tree: Model) -> Move:
    """Return the move with a sentence that names each stage by its rule, such as "age is 3 or more".

    This applies to a "branch", and to a "join" in a grown staging. Other moves are returned as they are. The
    move must have been checked against the tree.
    """
    if move.kind == "branch":
        return replace(move, _words=_branch_words(move, tree))
    if move.kind == "join" and tree.stagings[move.variable].sets:
        return replace(move, _words=same_when(move.variable, _rules_of_stages(move, tree)))
    return move


def _branch_words(move: Move, tree: Model) -> str:
    parent = str(move.parent)
    words = f"{move.variable} depends on {parent}"
    if tree.stagings[move.variable].parents:
        words += f" when {_rules_of_stages(move, tree)[0]}"
    if len(tree.levels[parent]) > 2:
        words += f": {tree.level_words(parent, branch_codes(move, tree))} against the rest"
    return words


def _rules_of_stages(move: Move, tree: Model) -> list[str]:
    """Return a short rule for each stage within the move's contexts, in the order of those contexts."""
    staging = tree.stagings[move.variable]
    stages: list[int] = []
    for context in (move.context, *move.others):
        stages += np.unique(stages_at(tree, staging, context)).tolist()
    rules = [stage_rule(tree, move.variable, stage) for stage in dict.fromkeys(stages)]
    return [rule_words(tree, boxes, most=1) for boxes in rules]


def branch_codes(move: Move, tree: Model) -> tuple[int, ...]:
    """Return the codes of the levels that a "branch" takes out of their stage."""
    return context_sets(tree.levels, {move.parent: move.levels})[str(move.parent)]


def stages_at(tree: Model, staging: Staging, context: Mapping[str, Any]) -> Ints:
    """Return the stages within a context, with an axis for each parent."""
    return within_box(staging.stages, staging.parents, context_sets(tree.levels, context))


def only_stage(tree: Model, staging: Staging, context: Mapping[str, Any]) -> int:
    """Return the stage of a context, or refuse a context that spans several."""
    stages = stages_at(tree, staging, context)
    if (stages != stages.flat[0]).any():
        raise AldagError(
            f"{dict(context)} spans several stages. Give a level for {listing(staging.parents)}."
        )
    return int(stages.flat[0])


def touched_stages(move: Move, tree: Model, staging: Staging) -> Ints:
    """Return the stages within any of the move's contexts, sorted and distinct."""
    contexts = (move.context, *move.others)
    return np.unique(np.concatenate([stages_at(tree, staging, context).ravel() for context in contexts]))
