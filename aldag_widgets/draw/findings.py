"""The findings on an outcome as HTML, for the view, the repr and the report.

A *driver* is a variable that goes with the outcome when the other drivers are held fixed. A *group* is a
stage of the outcome's variable. The rule of a group has one or more *cases*, and each case is a set of
conditions that hold at once.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..analysis.findings import prose
from ..analysis.findings.finding import Finding
from ..analysis.findings.groups import Group
from ..analysis.findings.results import observed_text, results_section, verdict_words
from ..analysis.findings.variables import Account
from ..common.document import Paragraph
from ..common.text import counted, number, percent
from .conditions import condition_chips
from .document import document_markup
from .html import Html, clickable, h, join
from .stages import interval_mark, share_bar

# All tuned.
_MOST_GROUPS = 30
_MOST_BARS = 16
_MOST_TOOLTIP_CASES = 8
_LEAST_AXIS = 0.05  # The plot of differences spans at least this much.

_CLOSING_PARAGRAPHS = 2  # A page of findings ends with this many paragraphs of the results section.


def overall_share(finding: Finding) -> float:
    """Return the share of the outcome in all rows."""
    return finding.hits / (finding.rows or 1)


def highest_and_lowest(groups: Sequence[Group], most: int) -> tuple[Sequence[Group], int]:
    """Return at most `most` groups, half from each end, and how many are omitted in between.

    The groups must be sorted by their shares, and `most` must be even.
    """
    if len(groups) <= most:
        return groups, 0
    half = most // 2
    return [*groups[:half], *groups[-half:]], len(groups) - most


def _table(css_class: str, heads: Iterable[Html], lines: Iterable[Html]) -> Html:
    return h(f"table.ag-table.ag-findings.{css_class}", h("thead", h("tr", heads)), h("tbody", lines))


def _compared(finding: Finding, account: Account) -> str:
    """Return the two sets of levels that a variable's difference compares."""
    if not account.arms[0]:
        return "–"
    return " → ".join(finding.tree.shown_words(account.name, codes) for codes in account.arms)


def _bars_by_level(finding: Finding, driver: Account) -> Html:
    """Return a small bar for the outcome's observed share at each level of a driver.

    If the driver has more than `_MOST_BARS` levels, only the commonest get a bar.
    """
    hits, rows = finding.regression.sample.hits_and_rows(driver.name)
    commonest = sorted(range(len(rows)), key=lambda code: -rows[code])[:_MOST_BARS]
    shares = {code: hits[code] / rows[code] for code in sorted(commonest) if rows[code]}
    tallest = max(shares.values()) or 1
    lines = (
        f"{finding.tree.shown_words(driver.name, (code,))}: "
        f"{percent(share)} of {counted(round(rows[code]), 'row')}"
        for code, share in shares.items()
    )
    bars = (h("i", style=f"height:{share / tallest:.0%}") for share in shares.values())
    return h("span.ag-shape", bars, title="\n".join(lines))


def _difference_plots(accounts: Sequence[Account]) -> list[Html]:
    """Return a dot with its interval for each adjusted difference, all on one axis."""
    ends = [end for account in accounts if account.adjusted.rows for end in account.adjusted.interval]
    least = min([0.0, *ends])
    span = max(max([0.0, *ends]) - least, _LEAST_AXIS)

    def place(difference: float) -> float:
        return (difference - least) / span

    def plot(account: Account) -> Html:
        if not account.adjusted.rows:
            return Html()
        low, high = account.adjusted.interval
        return h(
            "span.ag-forest",
            h("i.ag-zero", style=f"left:{-least / span:.1%}"),
            interval_mark(place(low), place(high)),
            h("i.ag-point", style=f"left:{place(account.adjusted.difference):.1%}"),
        )

    return list(map(plot, accounts))


def _adjusted_cell(account: Account) -> Html:
    """Return the adjusted difference in percentage points, with its interval. The tooltip has the ratio."""
    points, ends = prose.in_points(account.adjusted)
    interval = h("span.ag-muted", f" ({ends})") if ends else None
    ratio = f"The adjusted ratio is {prose.ratio_words(account.adjusted)}"
    return h("td.ag-number", h("b", points), interval, title=ratio)


def _name_cell(finding: Finding, driver: Account) -> Html:
    """Return a driver's name, with a star if there are remarks on it."""
    name = h("b", driver.name, title=finding.tree.title(driver.name) or None)
    sentences = prose.remarks_on(finding, driver)
    star = h("span.ag-muted", "\N{NO-BREAK SPACE}*", title=" ".join(sentences)) if sentences else None
    return h("td.ag-name", name, star)


def driver_table(finding: Finding, live: bool = False) -> Html:
    """Return a table with a line for each driver.

    If the table is `live`, a click on a line sends the action "driver" with the variable's name.
    """
    if not finding.drivers:
        return h("p", prose.goes_with(finding))
    heads = (
        h("th", "driver"),
        h("th", "by level"),
        h("th", "compared"),
        h("th.ag-number", "observed"),
        h("th.ag-plot", "with the others held fixed"),
        h("th.ag-number", "points (95%)"),
    )
    lines = (
        h(
            "tr",
            _name_cell(finding, driver),
            h("td", _bars_by_level(finding, driver)),
            h("td.ag-compared.ag-muted", _compared(finding, driver)),
            h("td.ag-number", observed_text(driver)),
            h("td.ag-plot", plot),
            _adjusted_cell(driver),
            **clickable("driver", driver.name, live=live),
        )
        for driver, plot in zip(finding.drivers, _difference_plots(finding.drivers))
    )
    return _table("ag-drivers", heads, lines)


def other_table(finding: Finding, live: bool = False) -> Html:
    """Return a table with a line for each variable that is not a driver.

    If the table is `live`, a click on a line sends the action "driver" with the variable's name.
    """
    heads = (
        h("th", "variable"),
        h("th", "verdict"),
        h("th", "compared"),
        h("th.ag-number", "observed"),
        h("th.ag-number", "adjusted points (95%)"),
    )
    lines = (
        h(
            "tr",
            h("td.ag-name", account.name),
            h("td.ag-compared", verdict_words(account)),
            h("td.ag-compared.ag-muted", _compared(finding, account)),
            h("td.ag-number", observed_text(account)),
            _adjusted_cell(account),
            **clickable("driver", account.name, live=live and bool(account.arms[0])),
        )
        for account in finding.others
    )
    return _table("ag-others", heads, lines)


def _conditions(finding: Finding, group: Group, whole: bool) -> Html:
    """Return a group's largest case as a line of conditions. With `whole`, each other case has a line."""
    largest, *others = finding.boxes(group)
    line = condition_chips(finding.tree, largest) or join("all rows")
    if not others:
        return line
    if whole:
        return join(line, (h("div", h("b", "or "), condition_chips(finding.tree, box)) for box in others))
    rule = prose.rule_text(finding, group, most=_MOST_TOOLTIP_CASES)
    return join(line, h("span.ag-muted.ag-cases", f"or {counted(len(others), 'other case')}", title=rule))


def _group_cells(finding: Finding, group: Group, whole: bool) -> list[Html]:
    stage_name = finding.tree.stagings[finding.target].names[group.stage]
    overall = h("i.ag-usual", style=f"left:{overall_share(finding):.1%}")
    bar = share_bar(group.share, interval_mark(*group.interval), overall)
    interval = f"95% interval {prose.percent_span(group.interval)}"
    return [
        h("td.ag-wide", _conditions(finding, group, whole), title=f"Stage {stage_name}"),
        h("td.ag-number.ag-muted", number(round(group.rows))),
        h("td.ag-plot", bar, title="The upright line is the share in all rows"),
        h("td.ag-number", h("b", percent(group.share))),
        h("td.ag-number.ag-muted", percent(group.expected), title=interval),
    ]


def group_table(
    finding: Finding,
    groups: Sequence[Group],
    live: bool = False,
    marked: Sequence[int] = (),
    whole: bool = False,
) -> Html:
    """Return a table with a line for each of the `groups`.

    The groups of the `marked` stages are highlighted. With `whole`, every case of a group is spelled out. If
    the table is `live`, a click on a line sends the action "group" with the group's stage.
    """
    heads = (
        h("th", "group"),
        h("th.ag-number", "rows"),
        h("th.ag-plot"),
        h("th.ag-number", "observed"),
        h("th.ag-number", "expected", title="The share to expect in new rows, allowing for the search"),
    )
    lines = (
        h(
            "tr",
            _group_cells(finding, group, whole),
            cls="ag-chosen" if group.stage in marked else None,
            **clickable("group", group.stage, live=live),
        )
        for group in groups
    )
    return _table("ag-groups", heads, lines)


def remarks(finding: Finding, most_exceptions: int | None = None) -> Html:
    """Return the sentences that belong under the table of drivers.

    Give `most_exceptions` for a brief version, with at most that many exceptions and only the first remark on
    the drivers.
    """
    is_brief = most_exceptions is not None
    paragraphs = []
    if finding.giving_away:
        paragraphs.append(h("p.ag-hint", prose.giving_away(finding)))
    on_drivers = prose.driver_remarks(finding)
    if is_brief:
        on_drivers = on_drivers[:1]
    paragraphs += [h("p.ag-small", remark) for remark in on_drivers]
    for contrast in finding.exceptions[:most_exceptions]:
        sentence = prose.exception(finding, contrast, plain_shares=not is_brief)
        tooltip = prose.exception(finding, contrast)
        paragraphs.append(h("p.ag-small", h("b", "Exception: "), sentence, title=tooltip))
    return join(paragraphs)


def static_findings(finding: Finding) -> Html:
    """Return all the findings for a page, which has no kernel to answer clicks."""
    parts = [
        h("p.ag-lead", h("b", prose.overall(finding))),
        h("h5", "What goes with it"),
        driver_table(finding),
        remarks(finding),
    ]
    if finding.others:
        parts.append(h("details.ag-more", h("summary", prose.other_variables(finding)), other_table(finding)))
    if len(finding.groups) > 1:
        parts.append(_static_groups(finding))
    paragraphs = [block for block in results_section(finding) if isinstance(block, Paragraph)]
    parts.append(document_markup(paragraphs[-_CLOSING_PARAGRAPHS:]))
    return join(parts)


def _static_groups(finding: Finding) -> Html:
    """Return a table of the first groups, and a table of all groups folded below it.

    If there are more than `_MOST_GROUPS`, the folded table keeps those with the highest and lowest shares.
    """
    groups, omitted = highest_and_lowest(finding.groups, _MOST_GROUPS)
    folded = [h("summary", "All groups, with all their cases"), group_table(finding, groups, whole=True)]
    if omitted:
        folded.append(h("p.ag-muted", f"And {counted(omitted, 'group')} in between."))
    return join(
        h("h5", "For whom"),
        group_table(finding, finding.first_groups),
        h("p.ag-muted.ag-small", prose.prediction(finding)),
        h("details.ag-more", folded),
    )
