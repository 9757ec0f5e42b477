"""The verdicts as tables."""

from __future__ import annotations

import math
from collections.abc import Iterable

import pandas as pd

from ...common.text import condition
from ...model.record import Model
from ...model.statements import Statement, sentence
from .audit import Ruling, audit

_EVIDENCE = ["verdict", "p_value", "difference", "size"]


def _evidence(ruling: Ruling | None) -> tuple[object, ...]:
    if ruling is None:
        return None, math.nan, math.nan, None
    return ruling.word, ruling.trial.p_value, ruling.trial.difference, ruling.verdict.size


def edge_frame(tree: Model) -> pd.DataFrame:
    rows = [
        (*edge, tree.stagings[edge[1]].labels[edge[0]], *_evidence(r))
        for edge, r in audit(tree).edges.items()
    ]
    return pd.DataFrame(rows, columns=["parent", "child", "label", *_EVIDENCE])


def left_out_frame(tree: Model) -> pd.DataFrame:
    rows = [(*edge, *_evidence(ruling), ruling.trial.slight) for edge, ruling in audit(tree).left_out.items()]
    return pd.DataFrame(rows, columns=["parent", "child", *_EVIDENCE, "slight"])


def statement_frame(statements: Iterable[tuple[Statement, Ruling | None]]) -> pd.DataFrame:
    columns = ["parent", "child", "kind", "context", "rows", "contexts", "without_data", "statement"]
    rows = [
        (
            *(s.parent, s.variable, s.kind, condition(s.context), s.rows, s.n_contexts, s.n_empty),
            sentence(s, ruling.verdict if ruling else None),
            *_evidence(ruling),
        )
        for s, ruling in statements
    ]
    return pd.DataFrame(rows, columns=[*columns, *_EVIDENCE])
