"""Words for the tables that the check tests."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ...common.text import condition, listing, when
from ...data.levels import Level, Levels, context_at
from ...model.reading import Covered
from ...model.record import Model
from ...model.rules import Box, Where, rule_words, stage_rule
from ..outcome import event_words
from .table_test import Wording

_MOST_HELD_FIXED = 3  # Further variables are counted, and not named.


def skip_logic(tree: Model, first: str, second: str) -> str:
    """Return the words for a skip between two questions, which are empty if there is none.

    In a skip, the answer to one question decides whether the other is asked.
    """
    for gate, name in ((first, second), (second, first)):
        skip = tree.skip(name)
        if skip and skip.gate == gate:
            skipped = when({gate: skip.levels})
            return f"the questionnaire’s logic, and no finding: {name} was not asked{skipped}"
    return ""


def from_to(name: str, levels: Sequence[Level], first: int, second: int) -> str:
    """Return the words for two groups that are levels of one variable."""
    return f"as {name} goes from {levels[first]} to {levels[second]}"


def between(contexts: Sequence[Where], first: int, second: int) -> str:
    """Return the words for two groups that are contexts."""
    return f"between ({condition(contexts[first])}) and ({condition(contexts[second])})"


def held_fixed(names: Sequence[str]) -> str:
    """Return a clause such as ", with age and sex held fixed", or "" if there are no names."""
    return f", with {listing(names, limit=_MOST_HELD_FIXED)} held fixed" if names else ""


def _when_in_context(levels: Levels, names: Sequence[str], position: int) -> str:
    return when(context_at(levels, names, position))


def of_edge(tree: Model, parent: str, child: str, others: Sequence[str], box: Box | None = None) -> Wording:
    """Return the wording of a table whose groups are the levels of `parent`.

    Its strata are the contexts of `others`. A `box` limits some of those variables to the given level codes.
    """
    levels = dict(tree.levels)
    for name, codes in (box or {}).items():
        levels[name] = tuple(levels[name][code] for code in codes)
    return Wording(
        event=partial(event_words, tree, child),
        groups=partial(from_to, parent, tree.levels[parent]),
        stratum=partial(_when_in_context, levels, others),
        overall=held_fixed(others),
    )


def of_one_stratum(tree: Model, child: str, groups: Callable[[int, int], str]) -> Wording:
    """Return the wording of a table in which nothing is held fixed."""
    return Wording(
        event=partial(event_words, tree, child),
        groups=groups,
        stratum=partial(_when_in_context, tree.levels, ()),
        overall="",
    )


def of_absent_edge(tree: Model, parent: str, child: str, stages: Sequence[int]) -> Wording:
    """Return the wording of a table whose strata are these stages of the child."""
    staging = tree.stagings[child]

    def when_in_stage(position: int) -> str:
        if not staging.parents:
            return ""
        return f" when {rule_words(tree, stage_rule(tree, child, stages[position]), most=1)}"

    # Within a stage of several contexts the parents still vary, and so are not held fixed.
    pools_contexts = staging.n_stages < staging.stages.size
    return Wording(
        event=partial(event_words, tree, child),
        groups=partial(from_to, parent, tree.levels[parent]),
        stratum=when_in_stage,
        overall=f", within the stages of {child}" if pools_contexts else held_fixed(staging.parents),
    )


def of_statement(tree: Model, covered: Covered) -> Wording:
    """Return the wording of the table that a statement covers."""
    statement = covered.statement
    if statement.kind == "local":
        groups = partial(between, statement.contexts)
    else:
        groups = partial(from_to, statement.parent, statement.levels)
    fixed = tuple(covered.strata)
    return Wording(
        event=partial(event_words, tree, statement.variable),
        groups=groups,
        stratum=partial(_when_in_context, covered.strata, fixed),
        overall=held_fixed(fixed),
    )
