"""The findings as the results section of a paper: a paragraph, tables, the method and the caveats."""

from __future__ import annotations

from ...common.document import Block, Paragraph, Table, markdown
from ...common.text import counted, number, percent, percents
from . import prose
from .finding import Finding
from .variables import RULED_OUT, Account

_MOST_GROUPS = 8
_MOST_EXCEPTIONS = 3


def results_section(finding: Finding) -> list[Block]:
    summary = [
        prose.overall(finding),
        prose.goes_with(finding),
        prose.largest_difference(finding),
        *prose.driver_remarks(finding),
        prose.other_variables(finding),
    ]
    blocks: list[Block] = [Paragraph("Findings", " ".join(filter(None, summary)))]
    if finding.drivers:
        blocks.append(_driver_table(finding))
    for contrast in finding.exceptions[:_MOST_EXCEPTIONS]:
        blocks.append(Paragraph("Exception", prose.exception(finding, contrast)))
    if extremes := prose.extremes(finding):
        blocks += [Paragraph("Groups", f"{extremes} {prose.prediction(finding)}"), _group_table(finding)]
    if finding.others:
        blocks.append(_other_table(finding))
    return [
        *blocks,
        Paragraph("Data and method", prose.method(finding)),
        Paragraph("Caveats", " ".join(prose.caveats(finding))),
    ]


def full_text(finding: Finding) -> str:
    return markdown(results_section(finding))


def compared(finding: Finding, account: Account) -> str:
    return " → ".join(finding.arm_words(account.name, account.arms)) if account.arms[0] else "–"


def observed(account: Account) -> str:
    return " → ".join(percents(*account.raw.shares)) if account.raw.rows else "–"


def verdict_words(account: Account) -> str:
    return (
        f"ruled out beyond {prose.at_most(account.at_most)}"
        if account.verdict == RULED_OUT
        else account.verdict
    )


def _driver_table(finding: Finding) -> Table:
    rows = [
        (
            d.name,
            compared(finding, d),
            observed(d),
            prose.with_interval(d.adjusted),
            prose.ratio_words(d.adjusted),
        )
        for d in finding.drivers
    ]
    return Table(
        f"Drivers of “{finding.subject}”. Adjusted figures hold the other drivers fixed.",
        ("Driver", "Compared", "Observed", "Adjusted points (95%)", "Adjusted ratio"),
        rows,
        text_columns=2,
    )


def _other_table(finding: Finding) -> Table:
    rows = [
        (a.name, verdict_words(a), compared(finding, a), observed(a), prose.with_interval(a.adjusted))
        for a in finding.others
    ]
    heads = ("Variable", "VerdictText", "Compared", "Observed", "Adjusted points (95%)")
    return Table("The other variables, each with the drivers held fixed.", heads, rows, text_columns=3)


def _group_table(finding: Finding) -> Table:
    groups = finding.groups
    caption = "Groups, with the highest share first."
    if len(groups) > _MOST_GROUPS:
        groups = finding.first_groups
        caption = f"The highest and the lowest of {counted(len(finding.groups), 'group')}."
    rows = [
        (
            prose.rule_text(finding, group),
            number(round(group.rows)),
            percent(group.share),
            f"{percent(group.expected)} ({prose.percent_span(group.interval)})",
        )
        for group in groups
    ]
    return Table(caption, ("Group", "Rows", "Observed", "Expected in new rows (95%)"), rows)
