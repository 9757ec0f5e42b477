"""Verdicts as markup."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ..analysis.check.audit import Ruling, audit
from ..common.text import counted
from ..model.record import Model
from ..model.statements import Statement
from ..model.verdicts import CANNOT_CHECK, CHANCE, CONTRADICTED, HOLDS, LEFT_OUT, SUPPORTED, TOO_FEW, Verdict
from .html import Html, h, join
from .scene import Line, Scene, to_svg
from .stages import dots, share_text

_LOOKS = {  # a sign too, so that colour is not the only one
    SUPPORTED: ("✓", "ag-good"),
    HOLDS: ("✓", "ag-good"),
    CHANCE: ("?", "ag-doubt"),
    TOO_FEW: ("?", "ag-doubt"),
    CONTRADICTED: ("⚠", "ag-alarm"),
    LEFT_OUT: ("⚠", "ag-alarm"),
}
_MOST_LEVELS = 24
NOT_CAUSES = "Arrows are not causes: their direction follows the order of the variables."


def badge(word: str, text: str | None = None, title: str | None = None) -> Html:
    sign, css_class = _LOOKS[word]
    return h("span.ag-badge", f"{sign}\u00a0{text or word}", cls=css_class, title=title)


def verdict_text(verdict: Verdict) -> Html:
    return join(badge(verdict.word, f"{verdict.head}:"), " ", verdict.detail)


def edge_verdict(ruling: Ruling) -> Html:
    verdict = ruling.verdict
    if ruling.trial.logic:
        return h("span.ag-muted", f"This is {ruling.trial.logic}.")
    if ruling.word == LEFT_OUT and ruling.trial.slight:
        return join(badge(HOLDS, "Left out, but slight:"), " ", verdict.detail)
    return verdict_text(verdict)


def summary_badge(tree: Model, variable: str | None = None) -> Html:
    """Of the whole tree, or of one variable's stages."""
    if not tree.fitted:
        return h("span.ag-muted", CANNOT_CHECK)
    checked = audit(tree, variable)
    word = CONTRADICTED if checked.contradicted or checked.missed else CHANCE if checked.chance else HOLDS
    return badge(word, checked.summary[0].upper() + checked.summary[1:])


def statement_text(statement: Statement, ruling: Ruling | None) -> Html:
    """A contradicted one spells its evidence out. The others keep theirs one hover away."""
    support = statement.support and h(
        "span", f"({statement.support})", cls="ag-warn" if statement.n_empty else "ag-muted ag-short"
    )
    claim = join(statement.claim, support and " ", support, ".")
    if ruling is None:
        return claim
    verdict = ruling.verdict
    if verdict.word == CONTRADICTED:
        return join(verdict.source, " ", claim, " ", verdict_text(verdict))
    if ruling.trial.vacuous and statement.rows:
        return join(claim, " ", badge(verdict.word), h("span.ag-muted", f" ({verdict.size})"))
    return join(claim, " ", badge(verdict.word, title=verdict.detail))


def statement_list(
    statements: Iterable[tuple[Statement, Ruling | None]], remark: Callable[[Statement], str] | None = None
) -> Html:
    items = (
        h("li", statement_text(statement, ruling), remark and h("span.ag-muted", " ", remark(statement)))
        for statement, ruling in statements
    )
    return h("ul.ag-statements", items)


def failure_text(ruling: Ruling) -> Html:
    if ruling.statement is not None:
        return statement_text(ruling.statement, ruling)
    return join(h("b", " → ".join(ruling.edge)), " ", edge_verdict(ruling))


def share_plot(hits: float, rows: float, width: int = 110) -> Html:
    """An observed share on a scale from 0 to 1."""
    shapes = [
        Line([(3, 6), (width + 3, 6)], "faint"),
        *(dots(np.array([hits]), rows, 3, 6, width) if rows else ()),
    ]
    return to_svg(Scene(width + 6, 12, shapes), live=True)


def observed_table(tree: Model, parent: str, child: str, event: tuple[int, ...]) -> Html:
    """The plain cross-table, with nothing held fixed. Of very many levels it keeps the commonest."""
    table = tree.table((parent, child))
    hits, rows = table[:, event].sum(axis=1).tolist(), table.sum(axis=1)
    shown = sorted(np.argsort(-rows, kind="stable")[:_MOST_LEVELS].tolist())
    outcome = f"{child} is {tree.level_words(child, event)}"
    head = h("tr", h("th", parent), h("th", f"{outcome}, as observed (95% interval)", colspan=2), h("th"))
    lines = (
        h(
            "tr",
            h("td", str(tree.levels[parent][code])),
            h("td", share_plot(hits[code], rows[code])),
            h("td.ag-number", share_text(hits[code], rows[code])),
            h("td.ag-number.ag-muted", counted(rows[code], "row")),
        )
        for code in shown
    )
    more = len(rows) > len(shown) and h(
        "p.ag-muted", f"And {counted(len(rows) - len(shown), 'rarer level')}."
    )
    return join(h("div.ag-scroll", h("table.ag-table.ag-observed", head, lines)), more)
