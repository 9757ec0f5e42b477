"""What the user has set in the graph's legend and menu."""

from __future__ import annotations

from dataclasses import dataclass, field

from ....model.labels import Label


@dataclass
class Settings:
    """The settings of a graph, as `ALDAGView.configure` describes them."""

    labels: set[Label] = field(default_factory=set)  # With none chosen, all are shown.
    neighbours: bool = False
    strength: bool = False
    left_out: bool = False
