"""Findings as markup, for the view, the repr and the report."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ..analysis.check.words import held_fixed
from ..analysis.effects import signed, span
from ..analysis.findings import prose
from ..analysis.findings.drivers import Driver
from ..analysis.findings.finding import Finding, Group
from ..common.text import counted, number, percent, percents, shorten
from ..model.scores import interval
from .html import Html, action, h, join
from .stages import StagePainter, share_text

_MOST_GROUPS, _MOST_EXCEPTIONS = 30, 5


def _clickable(on: bool, name: str, *arguments: Any) -> dict[str, Any]:
    return {"data_act": action(name, *arguments), "role": "button", "tabindex": 0} if on else {}


def _table(heads: Iterable[Html], lines: Iterable[Html]) -> Html:
    return h("table.ag-table.ag-findings", h("thead", h("tr", heads)), h("tbody", lines))


def _usual_line(finding: Finding) -> Html:
    return h("i.ag-usual", style=f"left:{finding.hits / (finding.rows or 1):.1%}")


def headline(finding: Finding) -> Html:
    warnings = prose.warnings(finding)
    return join(
        h("p.ag-lead", h("b", prose.overall(finding)), " ", prose.goes_with(finding)),
        bool(warnings) and h("p.ag-hint", " ".join(warnings)),
    )


def held_text(driver: Driver) -> str:
    held = driver.held
    return f"{signed(held.difference, 0)} ({span(held.interval, 0)})" if held.rows else "cannot be told"


def driver_table(finding: Finding, live: bool = False, most: int | None = None) -> Html:
    def line(driver: Driver) -> Html:
        first, second = (shorten(words, 28) for words in finding.arm_words(driver))
        held, title = driver.held, finding.tree.title(driver.name)
        limits = [f"{len(driver.others)} held"] * (len(driver.others) + 1 < len(finding.drivers))
        limits += [f"{percent(held.coverage)} of rows"] * (0 < held.coverage < 0.9)
        covered = bool(limits) and h(
            "span.ag-muted.ag-small", " ", ", ".join(limits), title=held_fixed(driver.others)[2:] or None
        )
        low, high = sorted(driver.raw.shares) if driver.raw.rows else (0.0, 0.0)
        bar = h("span.ag-share", h("i", style=f"left:{low:.1%};width:{high - low:.1%}"), _usual_line(finding))
        return h(
            "tr",
            h("td.ag-wide", h("b", driver.name, title=title or None), f": {first} → {second}"),
            h("td.ag-spare", bar),
            h("td.ag-number", " → ".join(percents(*driver.raw.shares))),
            h("td.ag-number", signed(driver.raw.difference, 0)),
            h("td.ag-number", held_text(driver), covered, cls=None if driver.clear else "ag-muted"),
            **_clickable(live, "driver", driver.name),
        )

    heads = (
        h("th", "Drivers, strongest first"),
        h("th.ag-number", "share", colspan=2),
        h("th.ag-number", "points"),
        h("th.ag-number", "others held fixed (95%)"),
    )
    others = prose.through_others(finding)
    return join(
        bool(finding.drivers) and _table(heads, map(line, finding.drivers[:most])),
        bool(others) and h("p.ag-muted.ag-small", others),
    )


def group_table(
    finding: Finding, groups: Sequence[Group], live: bool = False, marked: int | None = None
) -> Html:
    painter = StagePainter(finding.tree, finding.target)

    def line(group: Group) -> Html:
        low, high = interval(group.hits, group.rows)
        bar = h(
            "span.ag-share",
            h("i", style=f"width:{group.hits / group.rows:.1%}"),
            h("i.ag-range", style=f"left:{low:.1%};width:{high - low:.1%}"),
            _usual_line(finding),
            title="The upright line is the share in all rows",
        )
        return h(
            "tr",
            h("td.ag-wide", painter.chip(group.stage), " ", finding.rule(group, 1 if live else 4)),
            h("td", bar),
            h("td.ag-number", share_text(group.hits, group.rows)),
            h("td.ag-number.ag-muted", number(round(group.rows))),
            cls="ag-chosen" if group.stage == marked else None,
            **_clickable(live, "group", group.stage),
        )

    heads = (
        h("th", "Groups, highest share first"),
        h("th.ag-number", "as observed (95%)", colspan=2),
        h("th.ag-number", "rows"),
    )
    return _table(heads, map(line, groups)) if len(finding.groups) > 1 else Html()


def exception_list(finding: Finding, most: int = _MOST_EXCEPTIONS) -> Html:
    return join(
        h("p.ag-exception", h("b", "Exception: "), prose.exception(r)) for r in finding.exceptions[:most]
    )


def text_blocks(finding: Finding) -> Html:
    return join(h("p", h("b", f"{head}. "), text) for head, text in prose.paragraphs(finding).items())


def static_findings(finding: Finding) -> Html:
    """Of very many groups, the highest and the lowest."""
    groups, half = finding.groups, _MOST_GROUPS // 2
    more = len(groups) - _MOST_GROUPS
    return join(
        headline(finding),
        driver_table(finding),
        exception_list(finding),
        group_table(finding, groups if more <= 0 else [*groups[:half], *groups[-half:]]),
        more > 0 and h("p.ag-muted", f"And {counted(more, 'group')} in between."),
        text_blocks(finding),
    )
