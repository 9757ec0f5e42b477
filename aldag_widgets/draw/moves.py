"""The moves of a search in words, as HTML: those that were made, and those that are on offer."""

from __future__ import annotations

from ..data.levels import context_sets
from ..model.record import Model
from ..model.rules import Where
from ..search.moves import Move, branch_codes
from .conditions import condition_chips
from .html import Html, h, join

_LEAD_INS = {
    "independence": "does not depend on …",
    "branch": "depends on …",
    "join": "is distributed the same …",
    "transfer": "changes its stage …",
}


def _chips(tree: Model, context: Where) -> Html:
    return condition_chips(tree, context_sets(tree.levels, context))


def _where(tree: Model, context: Where) -> Html:
    return join(" where ", _chips(tree, context)) if context else join(" everywhere")


def _others(tree: Model, move: Move) -> Html:
    """Return the contexts whose stages a move joins, with "and" between them."""
    parts: list[str] = []
    for context in move.others:
        if parts:
            parts.append("and ")
        parts.append(_chips(tree, context))
    return join(parts)


def made_move(tree: Model, move: Move) -> Html:
    """Return what a move did, as in "Joined Age over Class where Gender Female"."""
    variable = h("b", move.variable)
    if move.kind == "independence":
        return join("Joined ", variable, " over ", h("b", move.parent), _where(tree, move.context))
    if move.kind == "branch":
        levels = condition_chips(tree, {str(move.parent): branch_codes(move, tree)})
        where = _where(tree, move.context) if move.context else None
        return join("Split ", variable, " by ", levels, where)
    if move.kind == "join":
        return join("Joined ", variable, " at ", _chips(tree, move.context), "with ", _others(tree, move))
    if move.kind == "transfer" and move.others:
        return join("Moved ", variable, " at ", _chips(tree, move.context), "to ", _others(tree, move))
    if move.kind == "transfer":
        return join("Split ", variable, " off", _where(tree, move.context))
    return join(str(move))


def lead_in(move: Move) -> str:
    """Return the words that introduce a list of moves like this one, as in "Age does not depend on …".

    Each `offered_move` in the list completes the sentence. Some kinds of move have no such words, and give
    "".
    """
    if move.kind not in _LEAD_INS:
        return ""
    return f"{move.variable} {_LEAD_INS[move.kind]}"


def offered_move(tree: Model, move: Move) -> tuple[Html, Html]:
    """Return a move's headline and its conditions, for a list under its `lead_in`."""
    conditions = _chips(tree, move.context)
    if move.kind in ("independence", "branch") and move.context:
        conditions = join(h("span.ag-muted.ag-small", "when "), conditions)
    if move.kind == "independence":
        return h("b", move.parent), conditions or h("span.ag-muted", "everywhere")
    if move.kind == "branch":
        levels = tree.level_words(str(move.parent), branch_codes(move, tree))
        return join(h("b", move.parent), f": {levels} against the rest"), conditions
    if move.kind not in ("join", "transfer"):
        return join(str(move)), Html()
    if not move.others:
        return conditions, join("to a new one")
    link = "as " if move.kind == "join" else "to that of "
    return conditions, join(link, _others(tree, move))
