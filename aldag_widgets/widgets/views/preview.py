"""What a move would do, as markup."""

from __future__ import annotations

from ...analysis.check.moves import objection
from ...analysis.comparison import changed_edges
from ...draw.html import Html, h
from ...draw.stages import StagePainter
from ...draw.theme import LABEL_STYLES
from ...draw.verdicts import badge, verdict_text
from ...exploration.state import State
from ...fronts.exploration import Exploration
from ...model.origin import score_label
from ...model.record import Model
from ...search.moves import Move, touched_stages
from ..base.controls import button, row

_MOST_CHIPS, _MOST_CHANGES = 6, 6


def score_change(gain: float, name: str) -> Html:
    words = f"{name[0].upper()}{name[1:]} {abs(gain):,.2f} {'better' if gain >= 0 else 'worse'}"
    return h("span.ag-gain", words, cls=None if gain >= 0 else "ag-warn")


def joined_stages(tree: Model, move: Move) -> Html:
    """The stages that a move joins, and a warning if the data contradict it or have nothing to say."""
    painter = StagePainter(tree, move.variable)
    stages = [] if move.staging else touched_stages(move, tree, painter.staging).tolist()
    chips = [painter.chip(stage) for stage in stages[:_MOST_CHIPS]]
    empty, against = not all(map(painter.has_data, stages)), objection(tree, move)
    return h(
        "span.ag-chips",
        against and badge(against.word, "the data contradict this", against.detail),
        empty and h("span.ag-warn", "a stage has no data"),
        chips,
        len(stages) > _MOST_CHIPS and "…",
    )


def edge_changes(before: Model, after: Model) -> str:
    changes = []
    for (parent, child), (old, new) in changed_edges(before, after).items():
        names = [LABEL_STYLES[label].name for label in (old, new) if label]
        what = (
            "vanishes"
            if new is None
            else f"appears as {names[0]}"
            if old is None
            else f"turns from {names[0]} to {names[1]}"
        )
        changes.append(f"{parent} → {child} {what}")
    more = f"; and {len(changes) - _MOST_CHANGES} more" if len(changes) > _MOST_CHANGES else ""
    return f"{'; '.join(changes[:_MOST_CHANGES])}{more}." if changes else "No edge changes its label."


def preview_box(state: State, can_forbid: bool) -> Html:
    """Sends "apply", "forbid" and "discard"."""
    if state.selection.preview is None:
        return Html()
    move, after = state.selection.preview
    name = score_label(state.history.search.origin)
    return h(
        "div.ag-preview",
        h(
            "div",
            h("b", "Preview: "),
            f"{move}. ",
            score_change(move.gain or 0.0, name),
            ". ",
            edge_changes(state.tree, after),
        ),
        (against := objection(state.tree, move)) and h("p", verdict_text(against)),
        row(
            button("Apply this move", "apply", cls="ag-primary"),
            can_forbid
            and button("Forbid it", "forbid", title="The search will never make this statement true"),
            button("Close preview", "discard"),
        ),
    )


class PreviewActions:
    """The answers to `preview_box`'s buttons."""

    exploration: Exploration

    def _on_apply(self) -> None:
        if move := self.exploration.previewed:
            self.exploration.step(move)

    def _on_forbid(self) -> None:
        if move := self.exploration.previewed:
            self.exploration.forbid(move)

    def _on_discard(self) -> None:
        self.exploration.preview(None)
