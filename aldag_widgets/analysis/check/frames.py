"""The verdicts as tables."""

from __future__ import annotations

import math
from collections.abc import Iterable

import pandas as pd

from ...common.text import condition
from ...model.record import Model
from ...model.statements import Statement, sentence
from .tree_check import Verdict, check_of

_EVIDENCE = ["verdict", "p_value", "difference", "size"]


def _evidence(verdict: Verdict | None) -> tuple[object, ...]:
    if verdict is None:
        return None, math.nan, math.nan, None
    return verdict.word, verdict.test.p_value, verdict.test.difference, verdict.text.size


def edge_frame(tree: Model) -> pd.DataFrame:
    rows = [
        (*edge, tree.stagings[edge[1]].labels[edge[0]], *_evidence(r))
        for edge, r in check_of(tree).edges.items()
    ]
    return pd.DataFrame(rows, columns=["parent", "child", "label", *_EVIDENCE])


def left_out_frame(tree: Model) -> pd.DataFrame:
    rows = [
        (*edge, *_evidence(verdict), verdict.test.slight) for edge, verdict in check_of(tree).left_out.items()
    ]
    return pd.DataFrame(rows, columns=["parent", "child", *_EVIDENCE, "slight"])


def statement_frame(statements: Iterable[tuple[Statement, Verdict | None]]) -> pd.DataFrame:
    columns = ["parent", "child", "kind", "context", "rows", "contexts", "without_data", "statement"]
    rows = [
        (
            *(s.parent, s.variable, s.kind, condition(s.context), s.rows, s.n_contexts, s.n_empty),
            sentence(s, verdict.text if verdict else None),
            *_evidence(verdict),
        )
        for s, verdict in statements
    ]
    return pd.DataFrame(rows, columns=[*columns, *_EVIDENCE])
