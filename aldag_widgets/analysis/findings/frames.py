"""Findings as data frames."""

from __future__ import annotations

import pandas as pd

from ...model.record import Model
from ...model.rules import rule_words, stage_rule
from .finding import Finding
from .variables import Account

_COMPARISON = ["from", "to", "share_from", "share_to", "raw", "adjusted", "low", "high"]


def _comparison(finding: Finding, account: Account) -> tuple[object, ...]:
    arms = finding.arm_words(account.name, account.arms) if account.arms[0] else (None, None)
    raw = account.raw
    return *arms, *raw.shares, raw.difference, account.adjusted.difference, *account.adjusted.interval


def _are_joined(tree: Model, first: str, second: str) -> bool:
    return first in tree.stagings[second].parents or second in tree.stagings[first].parents


def driver_frame(finding: Finding) -> pd.DataFrame:
    records = [
        (
            driver.name,
            *_comparison(finding, driver),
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
    return pd.DataFrame(records, columns=["variable", *_COMPARISON, *further])


def variable_frame(finding: Finding) -> pd.DataFrame:
    records = [
        (account.name, account.verdict, *_comparison(finding, account), account.at_most, account.p_value)
        for account in (*finding.drivers, *finding.others)
    ]
    return pd.DataFrame(records, columns=["variable", "verdict", *_COMPARISON, "at_most", "p_value"])


def level_frame(finding: Finding) -> pd.DataFrame:
    records = [
        (driver.name, level, rows, hits / rows)
        for driver in finding.drivers
        for level, hits, rows in zip(
            finding.tree.levels[driver.name], *finding.regression.sample.hits_and_rows(driver.name)
        )
        if rows
    ]
    return pd.DataFrame(records, columns=["variable", "level", "rows", "share"])


def group_frame(finding: Finding) -> pd.DataFrame:
    tree = finding.tree
    names = tree.stagings[finding.target].names
    records = []
    for group in finding.groups:
        boxes = stage_rule(tree, finding.target, group.stage)
        rule = rule_words(tree, boxes) if any(boxes) else "all rows"
        records.append(
            (int(names[group.stage]), rule, group.rows, group.share, *group.interval, group.expected)
        )
    return pd.DataFrame(records, columns=["stage", "rule", "rows", "share", "low", "high", "expected"])
