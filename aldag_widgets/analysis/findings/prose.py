"""Findings as text to paste. It speaks of association."""

from __future__ import annotations

from ...common.text import counted, listing, percent, percents, points
from ...model.scores import interval
from ..check.audit import Ruling, audit
from ..effects import signed, span
from .drivers import Driver, left_out
from .finding import Finding, Group

_FEW_ROWS, _MOST_DRIVERS, _MOST_EXCEPTIONS = 30, 6, 3
_DATA_NOTES = ("dropped rows", "missing level", "filter", "weighted")


def _share(hits: float, rows: float) -> str:
    low, high = interval(hits, rows)
    return f"{percent(hits / rows)} (95% interval {percent(low)} to {percent(high)})"


def overall(finding: Finding) -> str:
    if not finding.rows:
        return f"No row has an answer for {finding.target}."
    partly = " that have an answer" * (finding.rows < finding.tree.n * (1 - 1e-9))
    rows = counted(round(finding.rows), "effective row" if finding.tree.data().people is not None else "row")
    return f"{finding.subject} in {_share(finding.hits, finding.rows)} of {rows}{partly}."


def goes_with(finding: Finding) -> str:
    names = [driver.name for driver in finding.drivers if driver.clear or driver.decides]
    if not names and finding.drivers:
        unclear = listing((driver.name for driver in finding.drivers), limit=5)
        return f"It is linked with {unclear}, but no single one shows a clear difference."
    return f"It goes with {listing(names, limit=3)}." if names else "No variable clearly goes with it."


def through_others(finding: Finding) -> str:
    """Empty if there are none."""
    names = listing(finding.indirect, limit=4)
    return f"Linked only through the drivers, as far as the data show: {names}." * bool(names)


def _driver(finding: Finding, driver: Driver) -> str:
    (first, second), (before, after), held = (
        finding.arm_words(driver),
        percents(*driver.raw.shares),
        driver.held,
    )
    text = f"The share is {before} where {driver.name} is {first}, and {after} where it is {second}"
    if not driver.others:
        return f"{text} ({signed(held.difference)} points, {span(held.interval)})."
    if not held.rows:
        return f"{text}; this cannot be told apart from the other drivers."
    partly = f", on {percent(held.coverage)} of those rows" * (held.coverage < 0.9)
    fixed = "the other drivers" if len(driver.others) + 1 == len(finding.drivers) else listing(driver.others)
    unclear = ", which could be chance" * (not driver.clear)
    return f"{text}; with {fixed} held fixed the difference is " + (
        f"{signed(held.difference)} points ({span(held.interval)}{partly}){unclear}."
    )


def _extremes(finding: Finding) -> str:
    """Only where the groups stand on supported edges, and never of a handful of rows."""
    groups = [group for group in finding.groups if group.rows >= _FEW_ROWS]
    if len(groups) < 2 or not any(
        d.in_model and d.name in finding.tree.earlier(finding.target) for d in finding.drivers
    ):
        return ""

    def told(group: Group) -> str:
        rows = counted(round(group.rows), "row")
        return f"{_share(group.hits, group.rows)} of {rows}, where {finding.rule(group, 2)}"

    large = f"Among groups of at least {_FEW_ROWS} rows, the" if len(groups) < len(finding.groups) else "The"
    return f"{large} share is highest, {told(groups[0])}. It is lowest, {told(groups[-1])}."


def exception(ruling: Ruling) -> str:
    assert ruling.statement is not None
    rows = counted(round(ruling.statement.rows or 0), "row")
    return f"{ruling.statement.claim} ({rows}; at most {points(ruling.trial.bound)} apart)."


def results(finding: Finding) -> str:
    exceptions = [f"There is an exception: {exception(r)}" for r in finding.exceptions[:_MOST_EXCEPTIONS]]
    drivers = [_driver(finding, driver) for driver in finding.drivers[:_MOST_DRIVERS]]
    parts = [
        overall(finding),
        goes_with(finding),
        *drivers,
        through_others(finding),
        _extremes(finding),
        *exceptions,
    ]
    return " ".join(filter(None, parts))


def method(finding: Finding) -> str:
    tree = finding.tree
    verdict, own = audit(tree).summary, audit(tree, finding.target).summary
    if own != verdict:
        verdict += f"; for {finding.target} itself, {own}"
    source = f" ({tree.data().name})" * bool(tree.data().name)
    cut = [name for note in tree.notes if note.kind == "cut" for name in note.columns]
    parts = [
        f"The data{source} are {counted(tree.respondents, 'row')} "
        f"of {counted(len(tree.variables), 'categorical variable')}.",
        *(note.text for note in tree.notes if note.kind in _DATA_NOTES),
        f"Numbers were cut into ranges in {listing(cut, limit=4)}." * bool(cut),
        f"The model is a staged tree{f', learned by {tree.origin}' * bool(tree.origin)} (aldag-widgets).",
        "Its edges and equalities were tested against the data, with false discoveries held at 5%:",
        f"{verdict}. Shares are observed ones, with Wilson intervals.",
        "An adjusted difference is the mean difference within strata, weighted by their rows.",
    ]
    return " ".join(filter(None, parts))


def warnings(finding: Finding) -> list[str]:
    """The caveats that are particular to this outcome."""
    tree, target, own = finding.tree, finding.target, audit(finding.tree, finding.target)
    deciding = [driver.name for driver in finding.drivers if driver.decides]
    chance = [ruling.edge[0] for ruling in own.chance]
    lacking = [d.name for d in finding.drivers if d.name not in tree.stagings[target].parents]
    lacking += [name for name in left_out(tree, target) if name not in lacking]
    found = [
        f"{listing(deciding)} all but gives {target} away, and hides other drivers. "
        "If it measures the same thing, leave it out." * bool(deciding),
        f"The groups also split on {listing(chance, limit=4)}, which could be chance." * bool(chance),
        f"The groups leave out {listing(lacking, limit=2)}, which the data also link with it."
        * bool(lacking),
        "Some groups pool rows that the data show to differ." * bool(own.contradicted),
    ]
    return list(filter(None, found))


def caveats(finding: Finding) -> list[str]:
    tree, dropped = finding.tree, finding.tree.data().dropped
    lost = dropped / (dropped + tree.respondents)
    found = [
        "These are associations, not causes.",
        "A search chose the groups and the levels to compare, in these same rows, "
        "so the intervals flatter them." * bool(finding.drivers or len(finding.groups) > 1),
        *warnings(finding),
        f"{percent(lost)} of the rows were dropped for missing values, and may differ from the rest."
        * (lost > 0.05),
        f"Groups of under {_FEW_ROWS} rows say little."
        * any(group.rows < _FEW_ROWS for group in finding.groups),
    ]
    return list(filter(None, found))


def paragraphs(finding: Finding) -> dict[str, str]:
    return {
        "Findings": results(finding),
        "Data and method": method(finding),
        "Caveats": " ".join(caveats(finding)),
    }


def full_text(finding: Finding) -> str:
    return "\n\n".join(f"{head}. {text}" for head, text in paragraphs(finding).items())
