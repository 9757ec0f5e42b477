"""Words for the tables that the check tests."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ...common.text import condition, listing, when
from ...data.levels import Level, Levels, context_at
from ...model.reading import Covered
from ...model.record import Model
from ...model.rules import Box, Where, rule_words, stage_rule
from .table_test import Wording


def event_words(tree: Model, variable: str, codes: Sequence[int]) -> str:
    return f"{variable} is {tree.level_words(variable, codes)}"


def logic(tree: Model, first: str, second: str) -> str:
    """If one of the two decides whether the other is asked, says so."""
    for gate, name in ((first, second), (second, first)):
        if (skip := tree.skip(name)) and skip.gate == gate:
            return (
                f"the questionnaire’s logic, and no finding: {name} was not asked{when({gate: skip.levels})}"
            )
    return ""


def from_to(name: str, levels: Sequence[Level], low: int, high: int) -> str:
    return f"as {name} goes from {levels[low]} to {levels[high]}"


def held_fixed(names: Sequence[str]) -> str:
    return f", with {listing(names, limit=3)} held fixed" if names else ""


def _where(levels: Levels, names: Sequence[str], index: int) -> str:
    return when(context_at(levels, names, index))


def within(tree: Model, parent: str, child: str, others: Sequence[str], box: Box | None = None) -> Wording:
    """The strata are the contexts of `others`, or those of them within a `box`."""
    levels = dict(tree.levels)
    for name, codes in (box or {}).items():
        levels[name] = tuple(levels[name][code] for code in codes)
    groups = partial(from_to, parent, tree.levels[parent])
    return Wording(
        partial(event_words, tree, child), groups, partial(_where, levels, others), held_fixed(others)
    )


def unstratified(tree: Model, child: str, groups: Callable[[int, int], str]) -> Wording:
    return Wording(partial(event_words, tree, child), groups, partial(_where, tree.levels, ()), "")


def of_absent_edge(tree: Model, parent: str, child: str, stages: Sequence[int]) -> Wording:
    """The strata are these stages of the child."""
    staging = tree.stagings[child]

    def stratum(number: int) -> str:
        return f" when {rule_words(tree, stage_rule(tree, child, stages[number]), most=1)}" * bool(
            staging.parents
        )

    groups = partial(from_to, parent, tree.levels[parent])
    # Within a stage of several contexts the parents still vary.
    pooled = staging.n_stages < staging.stages.size
    overall = f", within the stages of {child}" if pooled else held_fixed(staging.parents)
    return Wording(partial(event_words, tree, child), groups, stratum, overall)


def of_statement(tree: Model, covered: Covered) -> Wording:
    statement = covered.statement
    groups = partial(from_to, statement.parent, statement.levels)
    if statement.kind == "local":
        groups = partial(between, statement.contexts)
    event = partial(event_words, tree, statement.variable)
    return Wording(
        event,
        groups,
        partial(_where, covered.strata, tuple(covered.strata)),
        held_fixed(tuple(covered.strata)),
    )


def between(contexts: Sequence[Where], low: int, high: int) -> str:
    return f"between ({condition(contexts[low])}) and ({condition(contexts[high])})"
