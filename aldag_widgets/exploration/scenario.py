"""The what-if scenario."""

from __future__ import annotations

from typing import NamedTuple

from ..data.levels import Context, Level, Levels, context_ranges, range_labels


class Supposition(NamedTuple):
    given: dict[str, Level]
    do: dict[str, Level]

    @property
    def fixed(self) -> dict[str, Level]:
        return self.given | self.do


def supposition(levels: Levels, given: Context | None, do: Context | None) -> Supposition:
    """With its names checked, and its levels spelled as the tree spells them."""
    return Supposition(*(range_labels(levels, context_ranges(levels, context)) for context in (given, do)))
