"""The codebook: what a model knows of its variables besides their levels."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..common.errors import check_whole
from .options import Options, Skip


@dataclass(frozen=True)
class Codebook:
    """How raw answers became levels, and what the levels mean.

    A model's check and its predictions depend on all of this, so it is saved and exported whole.
    """

    # The options by which new rows are read as the model's own were, in JSON's types.
    reading: Mapping[str, Any] = field(default_factory=dict)
    # How many of a variable's first levels were declared to be in order.
    ordered: Mapping[str, int] = field(default_factory=dict)
    # The question behind a variable.
    titles: Mapping[str, str] = field(default_factory=dict)
    # The questions that were not asked of everyone.
    skips: Mapping[str, Skip] = field(default_factory=dict)
    # The numeric variables that bins="auto" cut into many narrow intervals.
    fine: frozenset[str] = frozenset()

    def as_record(self) -> dict[str, Any]:
        """Return the codebook in JSON's types."""
        return {
            "reading": dict(self.reading),
            "titles": dict(self.titles),
            "skips": {name: [skip.gate, list(skip.levels)] for name, skip in self.skips.items()},
            "ordered": dict(self.ordered),
            "fine": sorted(self.fine),
        }

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Codebook:
        """Return the codebook that `as_record` wrote. A part that is absent is empty."""
        reading = record.get("reading", {})
        Options.of(reading)  # This refuses options that are damaged.
        ordered = record.get("ordered", {})
        skips = record.get("skips", {})
        return cls(
            reading=reading,
            ordered={name: check_whole("ordered", size, 2) for name, size in ordered.items()},
            titles={name: str(title) for name, title in record.get("titles", {}).items()},
            skips={name: Skip(str(gate), tuple(levels)) for name, (gate, levels) in skips.items()},
            fine=frozenset(map(str, record.get("fine", ()))),
        )
