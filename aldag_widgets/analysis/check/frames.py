"""The verdicts as data frames."""

from __future__ import annotations

import math
from collections.abc import Iterable

import pandas as pd

from ...common.text import condition
from ...model.record import Model
from ...model.statements import Statement, sentence
from .verdicts import Verdict, check_of

_VERDICT_COLUMNS = ["verdict", "p_value", "difference", "size"]


def _verdict_cells(verdict: Verdict | None) -> tuple[object, ...]:
    """Return the values of `_VERDICT_COLUMNS`."""
    if verdict is None:
        return None, math.nan, math.nan, None
    return verdict.word, verdict.test.p_value, verdict.test.difference, verdict.text.size


def edge_frame(tree: Model) -> pd.DataFrame:
    """Return a row for each edge, with its label and its verdict."""
    records = []
    for (parent, child), verdict in check_of(tree).edges.items():
        label = tree.stagings[child].labels[parent]
        records.append((parent, child, label, *_verdict_cells(verdict)))
    return pd.DataFrame(records, columns=["parent", "child", "label", *_VERDICT_COLUMNS])


def left_out_frame(tree: Model) -> pd.DataFrame:
    """Return a row for each left-out edge, with its verdict and whether it is slight."""
    records = [
        (parent, child, *_verdict_cells(verdict), verdict.test.slight)
        for (parent, child), verdict in check_of(tree).left_out.items()
    ]
    return pd.DataFrame(records, columns=["parent", "child", *_VERDICT_COLUMNS, "slight"])


def statement_frame(statements: Iterable[tuple[Statement, Verdict | None]]) -> pd.DataFrame:
    """Return a row for each statement, with what it covers, its sentence and its verdict."""
    columns = ["parent", "child", "kind", "context", "rows", "contexts", "without_data", "statement"]
    records = [
        (
            statement.parent,
            statement.variable,
            statement.kind,
            condition(statement.context),
            statement.rows,
            statement.n_contexts,
            statement.n_empty,
            sentence(statement, verdict.text if verdict else None),
            *_verdict_cells(verdict),
        )
        for statement, verdict in statements
    ]
    return pd.DataFrame(records, columns=[*columns, *_VERDICT_COLUMNS])
