"""Moves: changes to one variable's stages, stated in levels so that they can be saved and replayed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..common.arrays import Ints
from ..common.errors import AldagError
from ..common.limits import check_contexts
from ..common.text import condition, counted, listing, when
from ..data.intervals import breaks_of
from ..data.levels import Context, Level, context_sets, shape_of
from ..model.construct import varying
from ..model.record import Model
from ..model.rules import Where, as_where, box_cells, rule_words, stage_rule, within_box
from ..model.staging import Staging, as_matrix, joined, reassigned, spread


@dataclass(frozen=True, repr=False)
class Move:
    """One step of a search, or an edit. `str()` gives it as a sentence.

    `gain` is how much it lowers the score. A search fills it in; it is None on a move made by hand.
    """

    kind: str  # "independence", "join", "transfer", "branch", "restage" or "repair"
    variable: str
    parent: str | None = None  # of an "independence" or a "branch"
    context: Where = field(default_factory=dict)
    others: tuple[Where, ...] = ()  # the contexts whose stages `context` joins
    staging: Staging | None = None  # of a "restage" or a "repair"; the first, if there are several
    gain: float | None = field(default=None, compare=False)
    levels: tuple[Level, ...] = ()  # of the parent, that a "branch" takes out of their stage
    more: tuple[Staging, ...] = ()  # the stagings after `staging`
    _words: str = field(default="", compare=False)  # the sentence, where it needs the tree's rules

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
        return cls("join", variable, None, _hashable(context), tuple(map(_hashable, others)))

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
        where = _hashable(context or {})
        return cls(
            "branch", variable, parent, where, levels=(levels,) if isinstance(levels, str) else tuple(levels)
        )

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
            done = "grown anew" if self.kind == "repair" else "regrouped"
            return f"{names} {'are' if self.more else 'is'} {done}"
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


def new_stagings(move: Move) -> tuple[Staging, ...]:
    return () if move.staging is None else (move.staging, *move.more)


def changed_variables(move: Move) -> list[str]:
    return [move.variable, *(staging.variable for staging in move.more)]


def _hashable(context: Where) -> Where:
    return {name: tuple(x) if isinstance(x, list | set) else x for name, x in context.items()}


def checked(move: Any, tree: Model) -> Move:
    """The move with its names checked and its levels spelled as the tree spells them."""
    if not isinstance(move, Move):
        raise AldagError(f"Expected a Move, such as one from candidates(), not {move!r}.")
    variable = tree.staging(move.variable).variable
    parent = None if move.parent is None else tree.staging(move.parent).variable
    boxes = [context_sets(tree.levels, context) for context in (move.context, *move.others)]
    _check_earlier(tree, variable, {name for box in boxes for name in box} | ({parent} if parent else set()))
    if move.kind == "independence" and parent in boxes[0]:
        raise AldagError(f"{parent!r} cannot be part of the context in which it makes no difference.")
    if not all(codes for box in boxes for codes in box.values()):
        raise AldagError("A context needs at least one level for each of its variables.")
    several = {name for box in boxes for name, codes in box.items() if len(codes) > 1}
    if move.kind not in ("branch", "join") and not all(breaks_of(tree.levels[name]) for name in several):
        raise AldagError("This kind of move takes one level or one range for each variable of a context.")
    for staging in new_stagings(move):
        _check_earlier(tree, tree.staging(staging.variable).variable, staging.parents)
        if staging.stages.shape != shape_of(tree.levels, staging.parents):
            raise AldagError("That move belongs to a tree with other levels.")
    codes = context_sets(tree.levels, {parent: move.levels})[parent] if parent and move.levels else ()
    context, *others = (as_where(tree, box) for box in boxes)
    levels = tuple(tree.levels[str(parent)][code] for code in codes)
    return replace(
        move, variable=variable, parent=parent, context=context, others=tuple(others), levels=levels
    )


def _check_earlier(tree: Model, variable: str, names: Iterable[str]) -> None:
    for name in set(names) - set(tree.earlier(variable)):
        raise AldagError(f"{name!r} does not come before {variable!r}, so it is no part of its contexts.")


def in_rules(move: Move, tree: Model) -> Move:
    """A checked move, whose sentence names whole stages by their rules where that is how they were grown."""
    staging = tree.stagings[move.variable]
    if move.kind != "branch" and not (move.kind == "join" and staging.sets):
        return move
    stages = dict.fromkeys(
        s for c in (move.context, *move.others) for s in np.unique(stages_at(tree, staging, c)).tolist()
    )
    rules = [stage_rule(tree, move.variable, stage) for stage in stages]
    if move.kind == "join":
        first, *others = (rule_words(tree, boxes, most=1) for boxes in rules)
        words = f"{move.variable} is distributed the same when {first} as when {', or when '.join(others)}"
        return replace(move, _words=words)
    parent = str(move.parent)
    words = f"{move.variable} depends on {parent}" + f" when {rule_words(tree, rules[0], most=1)}" * bool(
        staging.parents
    )
    if len(tree.levels[parent]) > 2:
        words += f": {tree.level_words(parent, branch_codes(move, tree))} against the rest"
    return replace(move, _words=words)


def branch_codes(move: Move, tree: Model) -> tuple[int, ...]:
    return context_sets(tree.levels, {move.parent: move.levels})[str(move.parent)]


def stages_at(tree: Model, staging: Staging, context: Mapping[str, Any]) -> Ints:
    """With an axis for each parent."""
    return within_box(staging.stages, staging.parents, context_sets(tree.levels, context))


def only_stage(tree: Model, staging: Staging, context: Mapping[str, Any]) -> int:
    stages = stages_at(tree, staging, context)
    if (stages != stages.flat[0]).any():
        raise AldagError(
            f"{dict(context)} spans several stages. Give a level for {listing(staging.parents)}."
        )
    return int(stages.flat[0])


def touched_stages(move: Move, tree: Model, staging: Staging) -> Ints:
    """The stages within any of the move's contexts."""
    contexts = (move.context, *move.others)
    return np.unique(np.concatenate([stages_at(tree, staging, context).ravel() for context in contexts]))


def applied(move: Move, tree: Model, spare_empty: bool = False) -> tuple[Staging, ...]:
    """The stagings that the move sets; equal to the present ones if it holds already."""
    return new_stagings(move) or (_moved(move, tree, spare_empty),)


def holds(move: Move, tree: Model, spare_empty: bool) -> bool:
    """Whether the tree has what the move would bring about."""
    if move.kind == "branch":  # by any levels of its parent
        staging = tree.stagings[move.variable]
        inside = stages_at(tree, staging, move.context)
        return move.parent in staging.parents and bool(
            np.ptp(inside, axis=staging.parents.index(move.parent)).any()
        )
    try:
        return all(staging == tree.stagings[staging.variable] for staging in applied(move, tree, spare_empty))
    except AldagError:  # its target has been split since
        return False


def _moved(move: Move, tree: Model, spare_empty: bool) -> Staging:
    staging = tree.stagings[move.variable]
    if move.kind == "branch":
        return _branched(move, tree, staging)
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
    for column in as_matrix(stages_at(tree, staging, move.context), staging.parents.index(move.parent)).T:
        group = np.array(sorted(set(column.tolist())))
        if spared is not None:
            group = group[~np.isin(staging.names[group], spared)]
        if len(group) > 1:
            return group
    return None


def _wider(tree: Model, staging: Staging, names: Iterable[str]) -> tuple[tuple[str, ...], tuple[int, ...]]:
    """The parents together with `names`, and their sizes."""
    wanted = {*names, *staging.parents}
    over = varying(tree.levels, (name for name in tree.variables if name in wanted))
    shape = shape_of(tree.levels, over)
    check_contexts(
        staging.variable, shape, len(tree.levels[staging.variable]), "Name fewer variables in the context."
    )
    return over, shape


def _transferred(move: Move, tree: Model, staging: Staging) -> Staging:
    over, shape = _wider(tree, staging, move.context)
    target = only_stage(tree, staging, move.others[-1]) if move.others else None
    return reassigned(
        staging, over, shape, box_cells(context_sets(tree.levels, move.context), over, shape), target
    )


def _branched(move: Move, tree: Model, staging: Staging) -> Staging:
    stage, parent = only_stage(tree, staging, move.context), str(move.parent)
    over, shape = _wider(tree, staging, [parent])
    cells = (spread(staging, over, shape) == stage) & box_cells(
        {parent: branch_codes(move, tree)}, over, shape
    )
    return replace(reassigned(staging, over, shape, cells, None), sets=True)
