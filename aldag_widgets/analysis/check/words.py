"""Words for the tables that the check tests."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ...common.text import condition, listing, when
from ...data.levels import Context, Level, context_at, context_labels
from ...model.folding import fold
from ...model.record import Model
from ...model.statements import Covered
from .trial import Wording


def event_words(tree: Model, variable: str, codes: Sequence[int]) -> str:
    return f"{variable} is {tree.level_words(variable, codes)}"


def from_to(name: str, levels: Sequence[Level], low: int, high: int) -> str:
    return f"as {name} goes from {levels[low]} to {levels[high]}"


def held_fixed(names: Sequence[str]) -> str:
    return f", with {listing(names, limit=3)} held fixed" if names else ""


def _where(tree: Model, names: Sequence[str], index: int) -> str:
    return when(context_at(tree.levels, names, index))


def within(tree: Model, parent: str, child: str, others: Sequence[str]) -> Wording:
    """The strata are the contexts of `others`."""
    groups = partial(from_to, parent, tree.levels[parent])
    return Wording(
        partial(event_words, tree, child), groups, partial(_where, tree, others), held_fixed(others)
    )


def unstratified(tree: Model, child: str, groups: Callable[[int, int], str]) -> Wording:
    return Wording(partial(event_words, tree, child), groups, partial(_where, tree, ()), "")


def of_absent_edge(tree: Model, parent: str, child: str, stages: Sequence[int]) -> Wording:
    """The strata are these stages of the child."""
    staging = tree.stagings[child]

    def stratum(number: int) -> str:
        contexts = fold(staging.stages == stages[number], staging.parents)
        if len(contexts) == 1:
            return when(context_labels(tree.levels, contexts[0]))
        return f" in the stage that includes {condition(context_labels(tree.levels, contexts[0]))}"

    groups = partial(from_to, parent, tree.levels[parent])
    return Wording(partial(event_words, tree, child), groups, stratum, held_fixed(staging.parents))


def of_statement(tree: Model, covered: Covered) -> Wording:
    statement = covered.statement
    groups = partial(from_to, statement.parent, statement.levels)
    if statement.kind == "local":
        groups = partial(between, statement.contexts)
    event = partial(event_words, tree, statement.variable)
    return Wording(event, groups, partial(_where, tree, covered.free), held_fixed(covered.free))


def between(contexts: Sequence[Context], low: int, high: int) -> str:
    return f"between ({condition(contexts[low])}) and ({condition(contexts[high])})"
