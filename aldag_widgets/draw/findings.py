"""Findings as markup, for the view, the repr and the report."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ..analysis.findings import prose
from ..analysis.findings.finding import Finding
from ..analysis.findings.groups import Group
from ..analysis.findings.results import observed, results_section, verdict_words
from ..analysis.findings.variables import Account
from ..common.document import Paragraph
from ..common.text import counted, number, percent
from .conditions import condition_chips
from .document import document_markup
from .html import Html, action, h, join
from .stages import interval_mark, share_bar

_MOST_GROUPS = 30
_MOST_BARS = 16
_LEAST_AXIS = 0.05  # The plot of differences spans at least so much.


def _clickable(live: bool, name: str, *arguments: Any) -> dict[str, Any]:
    return {"data_act": action(name, *arguments), "role": "button", "tabindex": 0} if live else {}


def _table(css_class: str, heads: Iterable[Html], lines: Iterable[Html]) -> Html:
    return h(f"table.ag-table.ag-findings.{css_class}", h("thead", h("tr", heads)), h("tbody", lines))


def _compared(finding: Finding, account: Account) -> str:
    if not account.arms[0]:
        return "–"
    return " → ".join(finding.tree.shown_words(account.name, codes) for codes in account.arms)


def _shape(finding: Finding, driver: Account) -> Html:
    """Return a small bar for the observed share at each level. Of very many levels it keeps the commonest."""
    hits, rows = finding.regression.sample.hits_and_rows(driver.name)
    commonest = sorted(range(len(rows)), key=lambda code: -rows[code])[:_MOST_BARS]
    shares = {code: hits[code] / rows[code] for code in sorted(commonest) if rows[code]}
    top = max(shares.values()) or 1
    lines = (
        f"{finding.tree.shown_words(driver.name, (code,))}: "
        f"{percent(share)} of {counted(round(rows[code]), 'row')}"
        for code, share in shares.items()
    )
    bars = (h("i", style=f"height:{share / top:.0%}") for share in shares.values())
    return h("span.ag-shape", bars, title="\n".join(lines))


def _difference_plots(accounts: Sequence[Account]) -> list[Html]:
    """Return a dot with its interval for each adjusted difference, all on one axis."""
    ends = [end for account in accounts if account.adjusted.rows for end in account.adjusted.interval]
    least = min([0.0, *ends])
    span = max(max([0.0, *ends]) - least, _LEAST_AXIS)

    def plot(account: Account) -> Html:
        if not account.adjusted.rows:
            return Html()
        low, high = ((end - least) / span for end in account.adjusted.interval)
        return h(
            "span.ag-forest",
            h("i.ag-zero", style=f"left:{-least / span:.1%}"),
            interval_mark(low, high),
            h("i.ag-point", style=f"left:{(account.adjusted.difference - least) / span:.1%}"),
        )

    return list(map(plot, accounts))


def _points(account: Account) -> Html:
    size, ends = prose.in_points(account.adjusted)
    ratio = f"The adjusted ratio is {prose.ratio_words(account.adjusted)}"
    return h("td.ag-number", h("b", size), bool(ends) and h("span.ag-muted", f" ({ends})"), title=ratio)


def driver_table(finding: Finding, live: bool = False) -> Html:
    """Return a line for each driver. If it is `live`, a click sends "driver"."""
    lines = (
        h(
            "tr",
            h(
                "td.ag-name",
                h("b", driver.name, title=finding.tree.title(driver.name) or None),
                bool(remarks := prose.remarks_on(finding, driver))
                and h("span.ag-muted", "\N{NO-BREAK SPACE}*", title=" ".join(remarks)),
            ),
            h("td", _shape(finding, driver)),
            h("td.ag-compared.ag-muted", _compared(finding, driver)),
            h("td.ag-number", observed(driver)),
            h("td.ag-plot", plot),
            _points(driver),
            **_clickable(live, "driver", driver.name),
        )
        for driver, plot in zip(finding.drivers, _difference_plots(finding.drivers))
    )
    heads = (
        h("th", "driver"),
        h("th", "by level"),
        h("th", "compared"),
        h("th.ag-number", "observed"),
        h("th.ag-plot", "with the others held fixed"),
        h("th.ag-number", "points (95%)"),
    )
    return _table("ag-drivers", heads, lines) if finding.drivers else h("p", prose.goes_with(finding))


def other_table(finding: Finding, live: bool = False) -> Html:
    lines = (
        h(
            "tr",
            h("td.ag-name", account.name),
            h("td.ag-compared", verdict_words(account)),
            h("td.ag-compared.ag-muted", _compared(finding, account)),
            h("td.ag-number", observed(account)),
            _points(account),
            **_clickable(live and bool(account.arms[0]), "driver", account.name),
        )
        for account in finding.others
    )
    heads = [h("th", words) for words in ("variable", "verdict", "compared")]
    heads += [h("th.ag-number", "observed"), h("th.ag-number", "adjusted points (95%)")]
    return _table("ag-others", heads, lines)


def _conditions(finding: Finding, group: Group, whole: bool) -> Html:
    """Return a group's largest case as a line of conditions. With `whole`, each other case has a line."""
    first, *others = finding.boxes(group)
    line = condition_chips(finding.tree, first) or join("all rows")
    if whole:
        return join(line, (h("div", h("b", "or "), condition_chips(finding.tree, box)) for box in others))
    rest = f"or {counted(len(others), 'other case')}"
    return join(
        line,
        bool(others) and h("span.ag-muted.ag-cases", rest, title=prose.rule_text(finding, group, most=8)),
    )


def group_table(
    finding: Finding,
    groups: Sequence[Group],
    live: bool = False,
    marked: Sequence[int] = (),
    whole: bool = False,
) -> Html:
    """Return a line for each of some groups. If it is `live`, a click sends "group"."""
    overall = h("i.ag-usual", style=f"left:{finding.hits / (finding.rows or 1):.1%}")
    names = finding.tree.stagings[finding.target].names
    lines = (
        h(
            "tr",
            h("td.ag-wide", _conditions(finding, group, whole), title=f"Stage {names[group.stage]}"),
            h("td.ag-number.ag-muted", number(round(group.rows))),
            h(
                "td.ag-plot",
                share_bar(group.share, interval_mark(*group.interval), overall),
                title="The upright line is the share in all rows",
            ),
            h("td.ag-number", h("b", percent(group.share))),
            h(
                "td.ag-number.ag-muted",
                percent(group.expected),
                title=f"95% interval {prose.percent_span(group.interval)}",
            ),
            cls="ag-chosen" if group.stage in marked else None,
            **_clickable(live, "group", group.stage),
        )
        for group in groups
    )
    heads = (
        h("th", "group"),
        h("th.ag-number", "rows"),
        h("th.ag-plot"),
        h("th.ag-number", "observed"),
        h("th.ag-number", "expected", title="The share to expect in new rows, allowing for the search"),
    )
    return _table("ag-groups", heads, lines)


def remarks(finding: Finding, most_exceptions: int | None = None) -> Html:
    """Return the sentences that belong under the drivers."""
    exceptions = (
        h(
            "p.ag-small",
            h("b", "Exception: "),
            prose.exception(finding, contrast, plain_shares=most_exceptions is None),
            title=prose.exception(finding, contrast),
        )
        for contrast in finding.exceptions[:most_exceptions]
    )
    return join(
        h("p.ag-hint", prose.giving_away(finding)) if finding.giving_away else None,
        (
            h("p.ag-small", remark)
            for remark in prose.driver_remarks(finding)[: None if most_exceptions is None else 1]
        ),
        exceptions,
    )


def static_findings(finding: Finding) -> Html:
    """Return all the findings for a page. Of very many groups it shows the highest and the lowest."""
    groups = finding.groups
    more = len(groups) - _MOST_GROUPS
    if more > 0:
        groups = [*groups[: _MOST_GROUPS // 2], *groups[-_MOST_GROUPS // 2 :]]
    closing = [block for block in results_section(finding) if isinstance(block, Paragraph)][-2:]
    return join(
        h("p.ag-lead", h("b", prose.overall(finding))),
        h("h5", "What goes with it"),
        driver_table(finding),
        remarks(finding),
        bool(finding.others)
        and h("details.ag-more", h("summary", prose.other_variables(finding)), other_table(finding)),
        len(groups) > 1
        and [
            h("h5", "For whom"),
            group_table(finding, finding.first_groups),
            h("p.ag-muted.ag-small", prose.prediction(finding)),
            h(
                "details.ag-more",
                h("summary", "All groups, with all their cases"),
                group_table(finding, groups, whole=True),
                more > 0 and h("p.ag-muted", f"And {counted(more, 'group')} in between."),
            ),
        ],
        document_markup(closing),
    )
