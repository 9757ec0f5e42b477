"""The findings as the results section of a paper: a paragraph, tables, the method and the caveats."""

from __future__ import annotations

from ...common.document import Block, Paragraph, Table, markdown
from ...common.text import counted, number, percent, percents
from . import prose
from .finding import Finding
from .variables import RULED_OUT, Account

# These keep the section short enough for a paper.
_MOST_GROUPS = 8
_MOST_EXCEPTIONS = 3


def results_section(finding: Finding) -> list[Block]:
    """Return the paragraphs and tables of the results section."""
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
    for exception in finding.exceptions[:_MOST_EXCEPTIONS]:
        blocks.append(Paragraph("Exception", prose.exception(finding, exception)))
    if extremes := prose.extremes(finding):
        blocks.append(Paragraph("Groups", f"{extremes} {prose.prediction(finding)}"))
        blocks.append(_group_table(finding))
    if finding.others:
        blocks.append(_other_table(finding))
    return [
        *blocks,
        Paragraph("Data and method", prose.method(finding)),
        Paragraph("Caveats", " ".join(prose.caveats(finding))),
    ]


def full_text(finding: Finding) -> str:
    """Return the results section as Markdown."""
    return markdown(results_section(finding))


def _compared(finding: Finding, account: Account) -> str:
    """Return the levels of the two arms, as in "no → yes"."""
    return " → ".join(finding.arm_words(account.name, account.arms)) if account.arms[0] else "–"


def observed_text(account: Account) -> str:
    """Return the observed shares of the two arms, as in "12% → 30%"."""
    return " → ".join(percents(*account.raw.shares)) if account.raw.rows else "–"


def verdict_words(account: Account) -> str:
    """Return the verdict on a variable, with the size that is ruled out if there is one."""
    if account.verdict == RULED_OUT:
        return f"ruled out beyond {prose.at_most(account.at_most)}"
    return account.verdict


def _driver_table(finding: Finding) -> Table:
    """Return the table of the drivers."""
    rows = [
        (
            driver.name,
            _compared(finding, driver),
            observed_text(driver),
            prose.with_interval(driver.adjusted),
            prose.ratio_words(driver.adjusted),
        )
        for driver in finding.drivers
    ]
    caption = f"Drivers of “{finding.subject}”. Adjusted figures hold the other drivers fixed."
    heads = ("Driver", "Compared", "Observed", "Adjusted points (95%)", "Adjusted ratio")
    return Table(caption, heads, rows, text_columns=2)


def _other_table(finding: Finding) -> Table:
    """Return the table of the variables that are not drivers."""
    rows = [
        (
            account.name,
            verdict_words(account),
            _compared(finding, account),
            observed_text(account),
            prose.with_interval(account.adjusted),
        )
        for account in finding.others
    ]
    heads = ("Variable", "Verdict", "Compared", "Observed", "Adjusted points (95%)")
    return Table("The other variables, each with the drivers held fixed.", heads, rows, text_columns=3)


def _group_table(finding: Finding) -> Table:
    """Return the table of the groups, or of the highest and the lowest if there are many."""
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
