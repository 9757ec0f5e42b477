"""The verdicts of the check as HTML: badges, statements with their evidence, and observed shares."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ..analysis.check.tree_check import Verdict, check_of
from ..common.text import counted
from ..model.record import Model
from ..model.scores import interval
from ..model.statements import Statement
from ..model.verdicts import (
    CANNOT_CHECK,
    CHANCE,
    CONTRADICTED,
    HOLDS,
    LEFT_OUT,
    SUPPORTED,
    TOO_FEW,
    VerdictText,
    shown_word,
)
from .html import Html, h, join
from .stages import interval_mark, share_bar, share_text

# Each verdict has a sign as well as a CSS class, so that it is not told by colour alone.
_GOOD = ("✓", "ag-good")
_DOUBT = ("?", "ag-doubt")
_ALARM = ("⚠", "ag-alarm")
_LOOKS = {
    SUPPORTED: _GOOD,
    HOLDS: _GOOD,
    CHANCE: _DOUBT,
    TOO_FEW: _DOUBT,
    CONTRADICTED: _ALARM,
    LEFT_OUT: _ALARM,
}
_MOST_LEVELS = 24  # A cross-table shows at most this many levels, and counts the rest.
NOT_CAUSES = "Arrows are not causes: their direction follows the order of the variables."


def badge(word: str, text: str | None = None, title: str | None = None) -> Html:
    """Return a verdict's word, or another `text`, with the verdict's sign and colour."""
    return _badge_with_look(_LOOKS[word], text or shown_word(word), title)


def _badge_with_look(look: tuple[str, str], text: str, title: str | None = None) -> Html:
    sign, css_class = look
    return h("span.ag-badge", f"{sign}\u00a0{text}", cls=css_class, title=title)


def verdict_markup(text: VerdictText) -> Html:
    """Return a verdict as a badge, followed by its evidence."""
    return join(badge(text.word, f"{text.head}:"), " ", text.detail)


def edge_verdict(verdict: Verdict) -> Html:
    """Return the verdict on an edge, whether the model has it or not, with its evidence."""
    if verdict.test.skip_logic:
        return h("span.ag-muted", f"This is {verdict.test.skip_logic}.")
    if verdict.word == LEFT_OUT and verdict.test.slight:
        return join(_badge_with_look(_GOOD, "Left out, but slight:"), " ", verdict.text.detail)
    return verdict_markup(verdict.text)


def summary_badge(tree: Model, variable: str | None = None) -> Html:
    """Return the summary of the check, for the whole tree or for one variable's stages."""
    if not tree.fitted:
        return h("span.ag-muted", CANNOT_CHECK)
    check = check_of(tree, variable)
    # Failures take the amber look, since red is for the one claim that the user is looking at.
    look = _DOUBT if check.failures else _GOOD
    return _badge_with_look(look, check.summary[0].upper() + check.summary[1:])


def check_phrase(tree: Model) -> Html:
    """Return a short summary of the check, with the full one as its tooltip."""
    check = check_of(tree)
    return h(
        "span.ag-small", check.brief, cls="ag-doubt" if check.failures else "ag-good", title=check.summary
    )


def _claim(statement: Statement, verdict: Verdict | None) -> Html:
    """Return a statement as a sentence, with the rows that support it."""
    parts = [statement.claim]
    if verdict:
        parts.append(verdict.test.wording().overall)
    if statement.support:
        css_class = "ag-warn" if statement.n_empty else "ag-muted ag-short"
        parts += [" ", h("span", f"({statement.support})", cls=css_class)]
    return join(parts, ".")


def statement_markup(statement: Statement, verdict: Verdict | None) -> Html:
    """Return a statement with its verdict.

    The evidence is written out if the data contradict the statement. Otherwise the verdict is a short badge,
    usually with the evidence in its tooltip.
    """
    claim = _claim(statement, verdict)
    if verdict is None:
        return claim
    text = verdict.text
    if verdict.word == CONTRADICTED:
        return join(text.source, " ", claim, " ", verdict_markup(text))
    if verdict.test.vacuous and statement.rows:
        return join(claim, " ", badge(verdict.word), h("span.ag-muted", f" ({text.size})"))
    shares = verdict.test.plain_shares
    remark = h("span.ag-muted", f" ({shares})") if shares else None
    return join(claim, " ", badge(verdict.word, title=text.detail), remark)


def statement_list(
    statements: Iterable[tuple[Statement, Verdict | None]], remark: Callable[[Statement], str] | None = None
) -> Html:
    """Return a list of statements with their verdicts. `remark` gives some words to add to each."""
    items = []
    for statement, verdict in statements:
        added = h("span.ag-muted", " ", remark(statement)) if remark else None
        items.append(h("li", statement_markup(statement, verdict), added))
    return h("ul.ag-statements", items)


def failure_markup(verdict: Verdict) -> Html:
    """Return a failure of the check, which is a contradicted statement or a left-out edge."""
    if verdict.statement is not None:
        return statement_markup(verdict.statement, verdict)
    return join(h("b", " → ".join(verdict.edge)), " ", edge_verdict(verdict))


def share_lines(lines: Iterable[tuple[str, float, float]], of_all: bool = False) -> Html:
    """Return a bar with its 95% interval for each (label, hits, rows).

    With `of_all`, the lines are the levels of one distribution, so the count shown is `hits` and not `rows`.
    """
    cells = (
        [
            h("span", label),
            share_bar(hits / rows, interval_mark(*interval(hits, rows))) if rows else h("span"),
            h("span.ag-number", share_text(hits, rows)),
            h("span.ag-number.ag-muted", counted(round(hits if of_all else rows), "row")),
        ]
        for label, hits, rows in lines
    )
    return h("div.ag-observed", cells)


def observed_table(tree: Model, parent: str, child: str, event: tuple[int, ...]) -> Html:
    """Return the observed share of the child's levels `event` at each level of the parent.

    No other variable is held fixed. If the parent has more than `_MOST_LEVELS` levels, only the commonest are
    shown.
    """
    table = tree.table((parent, child))
    hits = table[:, event].sum(axis=1).tolist()
    rows = table.sum(axis=1)
    commonest_first = np.argsort(-rows, kind="stable")
    shown = sorted(commonest_first[:_MOST_LEVELS].tolist())
    rarer = len(rows) - len(shown)
    outcome = f"{child} is {tree.level_words(child, event)}"
    return join(
        h("p.ag-muted", f"Share where {outcome}, by {parent} alone, with 95% intervals:"),
        share_lines((str(tree.levels[parent][code]), hits[code], rows[code]) for code in shown),
        h("p.ag-muted", f"And {counted(rarer, 'rarer level')}.") if rarer > 0 else None,
    )
