"""The sentences of the findings. They speak of association, and never of cause."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...common.text import counted, listing, percent, percents, points
from ...model.rules import Box, box_words
from ...model.scores import interval
from ..check.tree_check import check_of
from ..effects import signed, span
from ..evidence.differences import Difference, Interval
from ..evidence.p_values import LEVEL
from .exceptions import Contrast
from .finding import FEW_ROWS, Finding
from .groups import Group
from .variables import RULED_OUT, UNDECIDED, WEAKER, Account

_MOST_NAMES = 4
_MOST_NAMED_DRIVERS = 8
_DATA_NOTES = (
    "dropped rows",
    "missing level",
    "filter",
    "weighted",
    "repeated persons",
    "missing codes",
    "several answers",
)
_MANY_DROPPED = 0.05
_SMALL_DIFFERENCE = 0.03  # A smaller one is given with a decimal.


def in_points(estimate: Difference) -> tuple[str, str]:
    """Return a difference and its interval in points, as "+13" and "+7 to +18"."""
    if not estimate.rows:
        return "–", ""
    touches_zero = estimate.is_clear and estimate.lower_bound < 0.005
    digits = int(estimate.upper_bound < _SMALL_DIFFERENCE or touches_zero)
    return signed(estimate.difference, digits), span(estimate.interval, digits)


def with_interval(estimate: Difference, unit: str = "") -> str:
    size, ends = in_points(estimate)
    return f"{size}{unit} ({ends})" if ends else size


def at_most(bound: float) -> str:
    """Return a bound in points, rounded up so that it stays true."""
    steps = 1000 if bound < 0.02 else 100
    return points(math.ceil(round(bound * steps, 6)) / steps)


def ratio_words(estimate: Difference) -> str:
    if not math.isfinite(estimate.ratio):
        return "–"
    return ">100" if estimate.ratio > 100 else f"{float(f'{estimate.ratio:.2g}'):g}"


def percent_span(bounds: Interval) -> str:
    return f"{percent(bounds[0])} to {percent(bounds[1])}"


def rows_counted(finding: Finding) -> str:
    """Return the rows that the shares are of, as in "2,380 rows"."""
    tree = finding.tree
    rows = counted(round(finding.rows), "row" if tree.data().people is None else "effective row")
    if left_out := finding.outcome.left_out:
        return f"{rows}, leaving out {tree.level_words(finding.target, left_out)}"
    return f"{rows} that have an answer" if finding.rows < tree.n * (1 - 1e-9) else rows


def overall(finding: Finding) -> str:
    if not finding.rows:
        return f"No row has an answer for {finding.target}."
    bounds = percent_span(interval(finding.hits, finding.rows))
    return (
        f"{finding.subject} in {percent(finding.hits / finding.rows)} "
        f"(95% interval {bounds}) of {rows_counted(finding)}."
    )


def goes_with(finding: Finding) -> str:
    names = [driver.name for driver in finding.drivers]
    if not names:
        return "No variable clearly goes with it."
    held = ", each with the others held fixed" if len(names) > 1 else ""
    return f"It goes with {listing(names, limit=_MOST_NAMED_DRIVERS)}{held}."


def largest_difference(finding: Finding) -> str:
    if not finding.drivers or not finding.drivers[0].adjusted.is_clear:
        return ""
    driver = finding.drivers[0]
    first, second = finding.arm_words(driver.name, driver.arms)
    before, after = percents(*driver.raw.shares)
    shares = f"The share is {before} where {driver.name} is {first}, and {after} where it is {second}"
    return (
        f"{shares}: "
        f"{'adjusted, ' if len(finding.drivers) > 1 else ''}{with_interval(driver.adjusted, ' points')}."
    )


def reversal(finding: Finding, driver: Account) -> str:
    first, second = finding.arm_words(driver.name, driver.arms)
    return (
        f"Adjustment reverses {driver.name}: from {first} to {second} the raw difference is "
        f"{in_points(driver.raw)[0]} points, "
        f"and with the other drivers held fixed it is {in_points(driver.adjusted)[0]}."
    )


def dependence_on_partner(finding: Finding, driver: Account, partner: str) -> str:
    first, second = finding.arm_words(driver.name, driver.arms)
    parts = [
        f"{in_points(difference)[0]} points where {box_words(finding.tree, {partner: codes})}"
        for codes, difference in finding.by_partner(driver, partner)
    ]
    opening = f"{driver.name} and {partner} matter together"
    return (
        f"{opening}: from {first} to {second}, {driver.name} shows {listing(parts)}."
        if parts
        else f"{opening}."
    )


def overlap_remarks(finding: Finding, driver: Account) -> list[str]:
    """Return which rows a driver's adjusted figure leaves out, if any."""
    first, second = finding.arm_words(driver.name, driver.arms)
    return [
        f"The adjusted figure of {driver.name} leaves out the rows where "
        f"{box_words(finding.tree, {partner: codes})}, in which {first} and {second} cannot be compared."
        for partner, codes in driver.beyond_overlap
    ]


def remarks_on(finding: Finding, driver: Account) -> list[str]:
    """Return what a reader must know of a driver, besides its figure."""
    remarks = [reversal(finding, driver)] if driver.is_reversed else []
    remarks += [dependence_on_partner(finding, driver, partner) for partner in finding.partners(driver.name)]
    remarks += overlap_remarks(finding, driver)
    if driver.stand_ins:
        remarks.append(stand_ins([driver]))
    return remarks


def stand_ins(drivers: Sequence[Account]) -> str:
    """Return which near-duplicates could take the places of these drivers."""
    first, *others = ((listing(driver.stand_ins, "or"), driver.name) for driver in drivers)
    parts = [f"{first[0]} could stand in for {first[1]}", *(f"{twin} for {name}" for twin, name in others)]
    return f"{listing(parts)}: the rows cannot tell them apart."


def driver_remarks(finding: Finding) -> list[str]:
    """Return the reversals, the near-duplicates, and the pairs that a single figure would hide."""
    remarks = [reversal(finding, driver) for driver in finding.drivers if driver.is_reversed]
    for pair in finding.regression.pairs:
        hidden = [
            driver for driver in finding.drivers if driver.name in pair and not driver.adjusted.is_clear
        ]
        if hidden:
            (partner,) = set(pair) - {hidden[0].name}
            remarks.append(dependence_on_partner(finding, hidden[0], partner))
    remarks += [remark for driver in finding.drivers for remark in overlap_remarks(finding, driver)]
    if replaceable := [driver for driver in finding.drivers if driver.stand_ins]:
        remarks.append(stand_ins(replaceable))
    return remarks


def other_variables(finding: Finding) -> str:
    """Return which variables fade when adjusted, which are undecided, and how much is ruled out."""
    sentences = []
    if weaker := finding.named(WEAKER):
        verb = "is" if len(weaker) == 1 else "are"
        sentences.append(
            f"{listing(weaker, limit=_MOST_NAMES)} {verb} weaker once the drivers are held fixed."
        )
    if undecided := finding.named(UNDECIDED):
        sentences.append(f"The rows leave {listing(undecided, limit=_MOST_NAMES)} undecided.")
    if close := [a.name for a in finding.others if a.verdict == UNDECIDED and a.p_value <= LEVEL]:
        sentences.append(
            f"Of those, {listing(close, limit=_MOST_NAMES)} would pass "
            "a test that did not allow for the number of variables."
        )
    if ruled_out := finding.named(RULED_OUT):
        bound = max(account.at_most for account in finding.others if account.verdict == RULED_OUT)
        sentences.append(
            f"For {listing(ruled_out, limit=_MOST_NAMES)}, "
            f"a difference of over {at_most(bound)} is ruled out."
        )
    return " ".join(sentences)


def exception(finding: Finding, contrast: Contrast, plain_shares: bool = True) -> str:
    first, second = finding.arm_words(contrast.driver, contrast.arms)
    held = ", with the other drivers held fixed" if len(finding.drivers) > 2 else ""
    said = (
        f"{contrast.driver} ({first} to {second}) matters by at most {at_most(contrast.inside.upper_bound)} "
        f"when {box_words(finding.tree, contrast.context)}, "
        f"and by {with_interval(contrast.outside, ' points')} "
        f"in the other rows{held}."
    )
    if not plain_shares:
        return said
    inside = " to ".join(percents(*contrast.plain_inside.shares))
    outside = " to ".join(percents(*contrast.plain_outside.shares))
    return (
        f"{said} The plain shares go from {inside} in those {counted(round(contrast.rows), 'row')}, "
        f"and from {outside} in the others."
    )


def rule_text(finding: Finding, group: Group, most: int = 2) -> str:
    """Return a group's rule with brackets, so that no "or" can be misread."""
    boxes = finding.boxes(group)

    def conditions(box: Box) -> str:
        return " and ".join(
            f"{name} is {_bracketed(finding.tree.level_words(name, codes), len(box) > 1)}"
            for name, codes in box.items()
        )

    if len(boxes) == 1:
        return conditions(boxes[0]) or "all rows"
    parts = [f"[{conditions(box)}]" for box in boxes[:most]]
    if len(boxes) > most:
        parts.append(counted(len(boxes) - most, "smaller case"))
    return " or ".join(parts)


def _bracketed(words: str, among_others: bool) -> str:
    is_choice = " or " in words.removesuffix(" or more").removesuffix(" or less")
    return f"({words})" if is_choice and among_others else words


def extremes(finding: Finding) -> str:
    """Return the highest and the lowest share, unless the groups rest on no driver."""
    groups = [group for group in finding.groups if group.rows >= FEW_ROWS]
    parents = finding.tree.stagings[finding.target].parents
    if len(groups) < 2 or not any(driver.name in parents for driver in finding.drivers):
        return ""
    highest = groups[0]
    lowest = groups[-1]
    opening = f"Among groups of at least {FEW_ROWS} rows, the" if len(groups) < len(finding.groups) else "The"
    return (
        f"{opening} share is highest, "
        f"{percent(highest.share)} of {counted(round(highest.rows), 'row')}, where "
        f"{rule_text(finding, highest)}; in new rows, expect {percent(highest.expected)}. "
        f"It is lowest, {percent(lowest.share)}, where {rule_text(finding, lowest, most=1)}."
    )


def prediction(finding: Finding) -> str:
    """Return how well the groups predict held-out rows, beside the regression."""
    validation = finding.validation
    if validation is None:
        return ""
    return (
        f"On held-out rows the log loss is {validation.group_loss:.3f} for the groups, "
        f"{validation.regression_loss:.3f} for the regression, "
        f"and {validation.base_loss:.3f} for the overall "
        "share; lower is better."
    )


def method(finding: Finding) -> str:
    tree = finding.tree
    source = f" ({tree.data().name})" if tree.data().name else ""
    cut = [name for note in tree.notes if note.kind == "cut" for name in note.columns]
    learned = f", learned by {tree.origin}" if tree.origin else ""
    sentences = [
        f"The data{source} are {counted(tree.respondents, 'row')} "
        f"of {counted(len(tree.variables), 'variable')}.",
        *(note.text for note in tree.notes if note.kind in _DATA_NOTES),
        f"Numbers were cut into ranges in {listing(cut, limit=_MOST_NAMES)}." if cut else "",
        "Drivers were chosen by score tests in a logistic regression, at about 5% over all variables.",
        "Adjusted differences and ratios are its average marginal effects, "
        "and the other shares are observed.",
        f"The groups are the stages of a staged tree{learned} (aldag-widgets).",
        "Their expected shares and intervals allow for the search, by cross-validation."
        if finding.validation
        else "",
    ]
    return " ".join(filter(None, sentences))


def giving_away(finding: Finding) -> str:
    if not (names := finding.giving_away):
        return ""
    return (
        f"{listing(names)} all but gives {finding.target} away, "
        "and hides other drivers. If it measures the same thing, leave it out."
    )


def group_doubts(finding: Finding) -> list[str]:
    """Return where the groups differ from what the regression and the check say."""
    parents = finding.tree.stagings[finding.target].parents
    drivers = [driver.name for driver in finding.drivers]
    doubts = []
    if lacking := [name for name in drivers if name not in parents]:
        doubts.append(f"The groups leave out {listing(lacking, limit=_MOST_NAMES)}.")
    if idle := [name for name in parents if name not in drivers]:
        doubts.append(
            f"The groups also split on {listing(idle, limit=_MOST_NAMES)}, "
            "which the regression does not need."
        )
    if len(finding.groups) > 1 and check_of(finding.tree, finding.target).contradicted:
        doubts.append("Some groups pool rows that the data show to differ.")
    return doubts


def caveats(finding: Finding) -> list[str]:
    tree = finding.tree
    lost = tree.data().dropped / (tree.data().dropped + tree.respondents)
    sentences = [
        "These are associations, not causes.",
        "The rows are taken as independent: in a clustered sample, "
        "such as pupils in schools, the intervals are too narrow.",
        giving_away(finding),
        *group_doubts(finding),
    ]
    if finding.drivers:
        sentences.insert(
            2, "The drivers and the levels to compare were chosen in these rows, which flatters the weakest."
        )
    if lost > _MANY_DROPPED:
        sentences.append(
            f"{percent(lost)} of the rows were dropped for missing values, and may differ from the rest."
        )
    return list(filter(None, sentences))
