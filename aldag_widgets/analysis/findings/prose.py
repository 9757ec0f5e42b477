"""The sentences of the findings. They speak of association, and never of cause."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...common.text import counted, listing, percent, percents, points
from ...model.rules import Box, box_words
from ...model.scores import interval
from ..check.verdicts import check_of
from ..effects import interval_text, points_text
from ..evidence.differences import Difference, Interval
from ..evidence.p_values import SIGNIFICANCE
from .exceptions import ExceptionalContext
from .finding import FEW_ROWS, Finding
from .groups import Group
from .variables import RULED_OUT, UNDECIDED, WEAKER, Account

# A longer list of names is cut short, so that its sentence can be read.
_MOST_NAMES = 4
_MOST_NAMED_DRIVERS = 8

# The kinds of notes on the data that belong in the description of the method.
_DATA_NOTES = (
    "dropped rows",
    "missing level",
    "filter",
    "weighted",
    "repeated persons",
    "missing codes",
    "several answers",
)
_MANY_DROPPED = 0.05  # Tuned. If a larger share of the rows was dropped, a caveat says so.
_ROUNDING_ERROR = 1e-9  # Two sums of the same weights can differ by this relative error.

# These say how figures are rounded.
_SMALL_DIFFERENCE = 0.03  # A smaller difference is given with a decimal.
_SMALL_BOUND = 0.02  # So is a smaller bound.
_HALF_A_POINT = 0.005  # Without a decimal, an interval that ends nearer to zero would seem to hold it.
_EXACT_DIGITS = 6  # Further digits are floating-point error, which must not round a bound up.
_LARGEST_RATIO = 100


def in_points(estimate: Difference) -> tuple[str, str]:
    """Return a difference and its interval in points, as "+13" and "+7 to +18"."""
    if not estimate.rows:
        return "–", ""
    nearly_holds_zero = estimate.is_clear and estimate.lower_bound < _HALF_A_POINT
    digits = 1 if estimate.upper_bound < _SMALL_DIFFERENCE or nearly_holds_zero else 0
    return points_text(estimate.difference, digits), interval_text(estimate.interval, digits)


def with_interval(estimate: Difference, unit: str = "") -> str:
    """Return a difference with its interval, as in "+13 points (+7 to +18)"."""
    size, ends = in_points(estimate)
    return f"{size}{unit} ({ends})" if ends else size


def at_most(bound: float) -> str:
    """Return a bound in points, rounded up so that it stays true."""
    steps = 1000 if bound < _SMALL_BOUND else 100
    return points(math.ceil(round(bound * steps, _EXACT_DIGITS)) / steps)


def ratio_words(estimate: Difference) -> str:
    """Return the ratio of the two shares, to two significant digits."""
    if not math.isfinite(estimate.ratio):
        return "–"
    if estimate.ratio > _LARGEST_RATIO:
        return f">{_LARGEST_RATIO}"
    rounded = float(f"{estimate.ratio:.2g}")
    return f"{rounded:g}"  # Formatting it again writes 100 in place of 1e+02.


def percent_span(bounds: Interval) -> str:
    """Return the interval of a share, as in "12% to 18%"."""
    return f"{percent(bounds[0])} to {percent(bounds[1])}"


def rows_counted(finding: Finding) -> str:
    """Return the rows that the shares are of, as in "2,380 rows"."""
    tree = finding.tree
    rows = counted(round(finding.rows), "row" if tree.data().people is None else "effective row")
    if left_out := finding.outcome.left_out:
        return f"{rows}, leaving out {tree.level_words(finding.target, left_out)}"
    return f"{rows} that have an answer" if finding.rows < tree.n * (1 - _ROUNDING_ERROR) else rows


def overall(finding: Finding) -> str:
    """Return the sentence on how common the outcome is."""
    if not finding.rows:
        return f"No row has an answer for {finding.target}."
    bounds = percent_span(interval(finding.hits, finding.rows))
    return (
        f"{finding.subject} in {percent(finding.hits / finding.rows)} "
        f"(95% interval {bounds}) of {rows_counted(finding)}."
    )


def goes_with(finding: Finding) -> str:
    """Return the sentence that names the drivers."""
    names = [driver.name for driver in finding.drivers]
    if not names:
        return "No variable clearly goes with it."
    held = ", each with the others held fixed" if len(names) > 1 else ""
    return f"It goes with {listing(names, limit=_MOST_NAMED_DRIVERS)}{held}."


def largest_difference(finding: Finding) -> str:
    """Return the sentence on the first driver, or "" if its difference is not clear."""
    if not finding.drivers or not finding.drivers[0].adjusted.is_clear:
        return ""
    driver = finding.drivers[0]
    first, second = finding.arm_words(driver.name, driver.arms)
    before, after = percents(*driver.raw.shares)
    shares = f"The share is {before} where {driver.name} is {first}, and {after} where it is {second}"
    adjusted = "adjusted, " if len(finding.drivers) > 1 else ""
    return f"{shares}: {adjusted}{with_interval(driver.adjusted, ' points')}."


def reversal(finding: Finding, driver: Account) -> str:
    """Return the sentence on a driver whose difference changes its sign when it is adjusted."""
    first, second = finding.arm_words(driver.name, driver.arms)
    return (
        f"Adjustment reverses {driver.name}: from {first} to {second} the raw difference is "
        f"{in_points(driver.raw)[0]} points, "
        f"and with the other drivers held fixed it is {in_points(driver.adjusted)[0]}."
    )


def dependence_on_partner(finding: Finding, driver: Account, partner: str) -> str:
    """Return the sentence on how a driver's difference changes with another driver."""
    first, second = finding.arm_words(driver.name, driver.arms)
    parts = [
        f"{in_points(difference)[0]} points where {box_words(finding.tree, {partner: codes})}"
        for codes, difference in finding.by_partner(driver, partner)
    ]
    opening = f"{driver.name} and {partner} matter together"
    if not parts:
        return f"{opening}."
    return f"{opening}: from {first} to {second}, {driver.name} shows {listing(parts)}."


def overlap_remarks(finding: Finding, driver: Account) -> list[str]:
    """Return the sentence on the rows that a driver's adjusted difference leaves out, if there are any."""
    if not driver.beyond_overlap:
        return []
    first, second = finding.arm_words(driver.name, driver.arms)
    return [
        f"The adjusted figure of {driver.name} leaves out the rows where "
        f"{box_words(finding.tree, driver.beyond_overlap)}, "
        f"in which {first} and {second} cannot be compared."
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
    """Return the sentence on the near-duplicates that could take the places of these drivers."""
    first, *others = drivers
    parts = [f"{listing(first.stand_ins, 'or')} could stand in for {first.name}"]
    parts += [f"{listing(driver.stand_ins, 'or')} for {driver.name}" for driver in others]
    return f"{listing(parts)}: the rows cannot tell them apart."


def driver_remarks(finding: Finding) -> list[str]:
    """Return the remarks on all the drivers, for the summary.

    They cover reversals, interactions of a driver whose adjusted difference is not clear, rows that an
    adjusted difference leaves out, and near-duplicates.
    """
    remarks = [reversal(finding, driver) for driver in finding.drivers if driver.is_reversed]
    unclear = [driver for driver in finding.drivers if not driver.adjusted.is_clear]
    for pair in finding.regression.pairs:
        hidden = next((driver for driver in unclear if driver.name in pair), None)
        if hidden is not None:
            (partner,) = set(pair) - {hidden.name}
            remarks.append(dependence_on_partner(finding, hidden, partner))
    for driver in finding.drivers:
        remarks += overlap_remarks(finding, driver)
    if replaceable := [driver for driver in finding.drivers if driver.stand_ins]:
        remarks.append(stand_ins(replaceable))
    return remarks


def other_variables(finding: Finding) -> str:
    """Return the sentences on the variables that are weaker when adjusted, undecided or ruled out."""
    sentences = []
    if weaker := finding.named(WEAKER):
        verb = "is" if len(weaker) == 1 else "are"
        sentences.append(
            f"{listing(weaker, limit=_MOST_NAMES)} {verb} weaker once the drivers are held fixed."
        )
    if undecided := finding.named(UNDECIDED):
        sentences.append(f"The rows leave {listing(undecided, limit=_MOST_NAMES)} undecided.")
    nearly_drivers = [
        account.name
        for account in finding.others
        if account.verdict == UNDECIDED and account.p_value <= SIGNIFICANCE
    ]
    if nearly_drivers:
        sentences.append(
            f"Of those, {listing(nearly_drivers, limit=_MOST_NAMES)} would pass "
            "a test that did not allow for the number of variables."
        )
    if ruled_out := finding.named(RULED_OUT):
        bound = max(account.at_most for account in finding.others if account.verdict == RULED_OUT)
        sentences.append(
            f"For {listing(ruled_out, limit=_MOST_NAMES)}, "
            f"a difference of over {at_most(bound)} is ruled out."
        )
    return " ".join(sentences)


def exception(finding: Finding, case: ExceptionalContext, plain_shares: bool = True) -> str:
    """Return the sentence on an exception, and by default another with its plain shares."""
    first, second = finding.arm_words(case.driver, case.arms)
    held = ", with the other drivers held fixed" if len(finding.drivers) > 2 else ""
    aside = ""
    if case.beyond_overlap:
        aside = f" (leaving out those where {box_words(finding.tree, case.beyond_overlap)})"
    sentence = (
        f"{case.driver} ({first} to {second}) matters by at most {at_most(case.inside.upper_bound)} "
        f"when {box_words(finding.tree, case.context)}, "
        f"and by {with_interval(case.outside, ' points')} "
        f"in the other rows{aside}{held}."
    )
    if not plain_shares:
        return sentence
    inside = " to ".join(percents(*case.plain_inside.shares))
    outside = " to ".join(percents(*case.plain_outside.shares))
    return (
        f"{sentence} The plain shares go from {inside} in those {counted(round(case.rows), 'row')}, "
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
    """Return the words for some levels, in brackets if they offer a choice and stand `among_others`.

    So "a or b" becomes "(a or b)" beside other conditions, but "8 or more" stays as it is.
    """
    is_choice = " or " in words.removesuffix(" or more").removesuffix(" or less")
    return f"({words})" if is_choice and among_others else words


def extremes(finding: Finding) -> str:
    """Return the sentences on the groups with the highest and the lowest share.

    The result is "" if fewer than two groups have `FEW_ROWS` rows, or if no driver is a parent of the target.
    """
    groups = [group for group in finding.groups if group.rows >= FEW_ROWS]
    parents = finding.tree.stagings[finding.target].parents
    if len(groups) < 2 or not any(driver.name in parents for driver in finding.drivers):
        return ""
    highest = groups[0]
    lowest = groups[-1]
    opening = "The"
    if len(groups) < len(finding.groups):
        opening = f"Among groups of at least {FEW_ROWS} rows, the"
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
        f"and {validation.base_loss:.3f} for the overall share; lower is better."
    )


def method(finding: Finding) -> str:
    """Return the paragraph on the data and the method."""
    tree = finding.tree
    source = f" ({tree.data().name})" if tree.data().name else ""
    size = f"{counted(tree.respondents, 'row')} of {counted(len(tree.variables), 'variable')}"
    sentences = [f"The data{source} are {size}."]
    sentences += [note.text for note in tree.notes if note.kind in _DATA_NOTES]
    cut_columns = [name for note in tree.notes if note.kind == "cut" for name in note.columns]
    if cut_columns:
        sentences.append(f"Numbers were cut into ranges in {listing(cut_columns, limit=_MOST_NAMES)}.")
    learned = f", learned by {tree.origin}" if tree.origin else ""
    sentences += [
        "Drivers were chosen by score tests in a logistic regression, at about 5% over all variables.",
        "Adjusted differences and ratios are its average marginal effects, "
        "and the other shares are observed.",
        f"The groups are the stages of a staged tree{learned} (aldag-widgets).",
    ]
    if finding.validation:
        sentences.append("Their expected shares and intervals allow for the search, by cross-validation.")
    return " ".join(sentences)


def giving_away(finding: Finding) -> str:
    """Return a warning of the drivers that all but decide the outcome, or "" if there are none."""
    names = finding.giving_away
    if not names:
        return ""
    subject = names[0] if len(names) == 1 else f"Each of {listing(names)}"
    return (
        f"{subject} all but gives {finding.target} away, "
        "and hides other drivers. If it measures the same thing, leave it out."
    )


def group_doubts(finding: Finding) -> list[str]:
    """Return a sentence for each way in which the groups disagree with the regression or the check."""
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
    """Return the sentences on what the findings cannot show."""
    sentences = [
        "These are associations, not causes.",
        "The rows are taken as independent: in a clustered sample, "
        "such as pupils in schools, the intervals are too narrow.",
    ]
    if finding.drivers:
        sentences.append(
            "The drivers and the levels to compare were chosen in these rows, which flatters the weakest."
        )
    if warning := giving_away(finding):
        sentences.append(warning)
    sentences += group_doubts(finding)
    dropped = finding.tree.data().dropped
    dropped_share = dropped / (dropped + finding.tree.respondents)
    if dropped_share > _MANY_DROPPED:
        sentences.append(
            f"{percent(dropped_share)} of the rows were dropped for missing values, "
            "and may differ from the rest."
        )
    return sentences
