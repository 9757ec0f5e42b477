"""What a move would do, as markup."""

from __future__ import annotations

from ...analysis.check.moves import objection
from ...analysis.comparison import changed_edges
from ...draw.html import Html, h, join
from ...draw.theme import LABEL_STYLES
from ...draw.verdicts import badge, verdict_text
from ...exploration.state import State
from ...fronts.exploration import Exploration
from ...fronts.front import inner
from ...model.record import Model
from ...search.methods import score_label
from ...search.moves import Move, touched_stages
from ..base.controls import button, icon_button, row

_MOST_CHANGES = 4


def score_change(gain: float, name: str) -> Html:
    """Return the change of a score, as in "BIC −16.7". It keeps two digits of a small one."""
    size = f"{abs(gain):,.1f}" if abs(gain) >= 1 else f"{abs(gain):.2f}"
    better = gain >= 0
    return h(
        "span.ag-gain",
        f"{name[0].upper()}{name[1:]} {'−' if better else '+'}{size}",
        cls=None if better else "ag-warn",
        title=f"{size} {'better' if better else 'worse'}: lower is better",
    )


def move_doubts(tree: Model, move: Move) -> Html:
    """Return a badge if the data contradict a move, or if one of its stages has no rows."""
    if against := objection(tree, move):
        return badge(against.word, title=against.detail)
    if move.staging or move.kind == "branch":
        return Html()
    if tree.has_data(move.variable)[touched_stages(move, tree, tree.stagings[move.variable])].all():
        return Html()
    return h("span.ag-doubt", "a stage has no rows")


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


def preview_details(state: State, can_forbid: bool) -> Html:
    """Return the buttons that send "apply" and "forbid", and what the previewed move would change."""
    if state.selection.preview is None:
        return Html()
    move, after = state.selection.preview
    against = objection(state.tree, move)
    never = "The search will never make this statement true"
    return join(
        row(
            button("Apply", "apply", cls="ag-primary", aria_label="Apply this move"),
            can_forbid and button("Forbid", "forbid", aria_label="Forbid it", title=never),
            icon_button("×", "Close preview", "discard", cls="ag-close"),
        ),
        h("p.ag-muted", edge_changes(state.tree, after)),
        against and h("p", verdict_text(against)),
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
    """The answers to `preview_details`'s buttons."""

    exploration: Exploration

    def _on_apply(self) -> None:
        if (move := self.exploration.previewed) and (made := self.exploration.step(move)):
            state = inner(self.exploration)
            state.selection.note_step(made, taken_back=False)
            state.selection.show_move(state.tree, made)

    def _on_forbid(self) -> None:
        if move := self.exploration.previewed:
            self.exploration.forbid(move)

    def _on_discard(self) -> None:
        self.exploration.preview(None)
