"""Findings as data frames."""

from __future__ import annotations

import pandas as pd

from ...model.record import Model
from ...model.rules import rule_words, stage_rule
from .finding import Finding
from .variables import Account

_COMPARISON_COLUMNS = ["from", "to", "share_from", "share_to", "raw", "adjusted", "low", "high"]


def _comparison_cells(finding: Finding, account: Account) -> tuple[object, ...]:
    """Return the values of `_COMPARISON_COLUMNS`."""
    arms = finding.arm_words(account.name, account.arms) if account.arms[0] else (None, None)
    raw = account.raw
    return *arms, *raw.shares, raw.difference, account.adjusted.difference, *account.adjusted.interval


def _are_joined(tree: Model, first: str, second: str) -> bool:
    return first in tree.stagings[second].parents or second in tree.stagings[first].parents


def driver_frame(finding: Finding) -> pd.DataFrame:
    """Return a row for each driver, with its differences and what a reader must know of them."""
    records = [
        (
            driver.name,
            *_comparison_cells(finding, driver),
            driver.adjusted.coverage,
            _are_joined(finding.tree, driver.name, finding.target),
            driver.adjusted.ratio,
            driver.is_reversed,
            ", ".join(finding.partners(driver.name)),
            ", ".join(driver.stand_ins),
        )
        for driver in finding.drivers
    ]
    further = ["coverage", "in_model", "ratio", "reversed", "together_with", "stand_ins"]
    return pd.DataFrame(records, columns=["variable", *_COMPARISON_COLUMNS, *further])


def variable_frame(finding: Finding) -> pd.DataFrame:
    """Return a row for each variable but the target, with its verdict and its differences."""
    records = [
        (
            account.name,
            account.verdict,
            *_comparison_cells(finding, account),
            account.at_most,
            account.p_value,
        )
        for account in (*finding.drivers, *finding.others)
    ]
    return pd.DataFrame(records, columns=["variable", "verdict", *_COMPARISON_COLUMNS, "at_most", "p_value"])


def level_frame(finding: Finding) -> pd.DataFrame:
    """Return a row for each level of each driver that occurs, with its observed share."""
    records = []
    for driver in finding.drivers:
        level_hits, level_rows = finding.regression.sample.hits_and_rows(driver.name)
        for level, hits, rows in zip(finding.tree.levels[driver.name], level_hits, level_rows):
            if rows:
                records.append((driver.name, level, rows, hits / rows))
    return pd.DataFrame(records, columns=["variable", "level", "rows", "share"])


def group_frame(finding: Finding) -> pd.DataFrame:
    """Return a row for each group, with its rule and its observed and expected share."""
    tree = finding.tree
    stage_names = tree.stagings[finding.target].names
    records = []
    for group in finding.groups:
        stage_name = int(stage_names[group.stage])
        boxes = stage_rule(tree, finding.target, group.stage)
        rule = rule_words(tree, boxes) if any(boxes) else "all rows"
        records.append((stage_name, rule, group.rows, group.share, *group.interval, group.expected))
    return pd.DataFrame(records, columns=["stage", "rule", "rows", "share", "low", "high", "expected"])
