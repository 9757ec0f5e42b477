"""The what-if scenario that the views share: which levels are observed, and which are set by intervention."""

from __future__ import annotations

from typing import NamedTuple

from ..data.levels import Context, Level, Levels, context_ranges, range_labels


class Scenario(NamedTuple):
    """A what-if scenario: the levels that are observed (`given`), and those set by intervention (`do`)."""

    given: dict[str, Level]
    do: dict[str, Level]

    @property
    def fixed(self) -> dict[str, Level]:
        """The level of each variable that the scenario fixes, in either way."""
        return self.given | self.do


def checked_scenario(levels: Levels, given: Context | None, do: Context | None) -> Scenario:
    """Return a scenario with its names checked, and with its levels spelled as the tree spells them."""
    # `context_ranges` turns the user's labels into level codes, and `range_labels` turns them back.
    return Scenario(
        given=range_labels(levels, context_ranges(levels, given)),
        do=range_labels(levels, context_ranges(levels, do)),
    )
