"""The Repair button, for the header and the Check view."""

from __future__ import annotations

from ...analysis.repair import repairable
from ...common.errors import AldagError
from ...draw.html import Html
from ...fronts.exploration import Exploration
from ...model.record import Model
from ..base.controls import button


def repair_button(tree: Model) -> Html:
    if not (tree.fitted and repairable(tree)):
        return Html()
    return button(
        "Repair", "repair", cls="ag-primary", title="Grow the failing variables anew. Step back undoes it."
    )


class RepairAction:
    exploration: Exploration

    def _on_repair(self) -> None:
        if self.exploration.repair() is None:
            raise AldagError("Growing gives the same stages, so there is nothing to repair.")
