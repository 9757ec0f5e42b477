"""What a move would do, as markup."""

from __future__ import annotations

from ...analysis.check.moves import objection
from ...analysis.comparison import changed_edges
from ...draw.html import Html, h, join
from ...draw.theme import LABEL_STYLES
from ...draw.verdicts import badge, verdict_markup
from ...exploration.state import State
from ...fronts.exploration import Exploration
from ...fronts.front import inner
from ...model.labels import Label
from ...model.record import Model
from ...search.methods import score_label
from ...search.moves import Move, touched_stages
from ..base.controls import button, icon_button, row

_MOST_CHANGES = 4


def score_change(gain: float, name: str) -> Html:
    """Return the change of a score, as in "BIC −16.7".

    A positive `gain` lowers the score. A change of less than 1 is given to two decimals.
    """
    size = f"{abs(gain):,.1f}" if abs(gain) >= 1 else f"{abs(gain):.2f}"
    score = name[0].upper() + name[1:]
    if gain >= 0:
        return h("span.ag-gain", f"{score} −{size}", title=f"{size} better: lower is better")
    return h("span.ag-gain.ag-warn", f"{score} +{size}", title=f"{size} worse: lower is better")


def move_doubts(tree: Model, move: Move) -> Html:
    """Return a badge if the data contradict a move, or if one of its stages has no rows."""
    if verdict := objection(tree, move):
        return badge(verdict.word, title=verdict.detail)
    if move.staging or move.kind == "branch":
        return Html()
    stages = touched_stages(move, tree, tree.stagings[move.variable])
    if tree.has_data(move.variable)[stages].all():
        return Html()
    return h("span.ag-doubt", "a stage has no rows")


def edge_changes(before: Model, after: Model) -> str:
    """Return a sentence on the first few edges that appear, vanish or change their label."""
    changes = [
        f"{parent} → {child} {_label_change(old, new)}"
        for (parent, child), (old, new) in changed_edges(before, after).items()
    ]
    if not changes:
        return "No edge changes its label."
    listed = changes[:_MOST_CHANGES]
    if len(changes) > _MOST_CHANGES:
        listed.append(f"and {len(changes) - _MOST_CHANGES} more")
    return "; ".join(listed) + "."


def _label_change(old: Label | None, new: Label | None) -> str:
    if new is None:
        return "vanishes"
    if old is None:
        return f"appears as {LABEL_STYLES[new].name}"
    return f"turns from {LABEL_STYLES[old].name} to {LABEL_STYLES[new].name}"


def preview_details(state: State, can_forbid: bool) -> Html:
    """Return the buttons that send "apply" and "forbid", and what the previewed move would change."""
    if state.selection.preview is None:
        return Html()
    move, after = state.selection.preview
    verdict = objection(state.tree, move)
    hint = "The search will never make this statement true"
    return join(
        row(
            button("Apply", "apply", cls="ag-primary", aria_label="Apply this move"),
            button("Forbid", "forbid", aria_label="Forbid it", title=hint) if can_forbid else None,
            icon_button("×", "Close preview", "discard", cls="ag-close"),
        ),
        h("p.ag-muted", edge_changes(state.tree, after)),
        h("p", verdict_markup(verdict)) if verdict else None,
    )


def preview_box(state: State, can_forbid: bool) -> Html:
    """Return the previewed move with its details, for a move that stands in no list."""
    if state.selection.preview is None:
        return Html()
    move = state.selection.preview[0]
    change = score_change(move.gain or 0.0, score_label(state.history.search.origin))
    headline = h("div.ag-headline", h("span", h("b", "Preview: "), f"{move}."), change)
    return h("div.ag-offer.ag-chosen", headline, preview_details(state, can_forbid), data_unfolded=True)


class PreviewActions:
    """A mixin that answers the buttons of `preview_details`."""

    exploration: Exploration

    def _on_apply(self) -> None:
        move = self.exploration.previewed
        made = self.exploration.step(move) if move else None
        if made:
            state = inner(self.exploration)
            state.selection.note_step(made, taken_back=False)
            state.selection.show_move(state.tree, made)

    def _on_forbid(self) -> None:
        if move := self.exploration.previewed:
            self.exploration.forbid(move)

    def _on_discard(self) -> None:
        self.exploration.preview(None)
