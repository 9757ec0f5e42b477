"""Tables and summaries of a tree."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..common.arrays import whole_if_possible
from ..common.text import counted
from ..data.arcs import Arc
from ..data.levels import context_labels
from . import scores
from .folding import fold
from .staging import Staging

if TYPE_CHECKING:
    from .tree import StagedTree

_MOST_FOLDED = 50_000_000  # stages times contexts; past this, contexts are listed as they are


def stage_table(tree: StagedTree, staging: Staging, confidence: float | None) -> pd.DataFrame:
    columns: dict[str, Any] = {"contexts": _contexts(tree, staging)}
    if tree.fitted:
        counts, shares = tree._fit(staging.variable)[0], tree._probabilities(staging.variable)
        columns["count"] = whole_if_possible(counts.sum(axis=1))
        bounds = {} if confidence is None else dict(zip(("low", "high"), scores.wilson(counts, confidence)))
        for code, level in enumerate(tree._levels[staging.variable]):
            columns[f"P({level})"] = shares[:, code]
            columns.update({f"{side}({level})": bound[:, code] for side, bound in bounds.items()})
    return pd.DataFrame(columns, pd.Index(staging.names, name="stage")).sort_index()


def _contexts(tree: StagedTree, staging: Staging) -> list[str]:
    found: list[list[dict[str, int]]] = [[] for _ in range(staging.n_stages)]
    for cell, stage in np.ndenumerate(staging.stages):
        found[stage].append(dict(zip(staging.parents, cell)))
    shared = np.flatnonzero(staging._sizes > 1)
    if len(shared) * staging.stages.size <= _MOST_FOLDED:
        for stage in shared:
            found[stage] = fold(staging.stages == stage, staging.parents)

    def text(codes: dict[str, int]) -> str:
        return ", ".join(f"{name}={level}" for name, level in context_labels(tree._levels, codes).items())

    return ["; ".join(map(text, contexts)) or "all" for contexts in found]


def edge_strengths(tree: StagedTree) -> dict[Arc, float]:
    """I(parent; child | other parents), from the observed contexts and the fitted stages."""
    strengths = {}
    for child, staging in tree._stagings.items():
        fitted = tree._probabilities(child)[staging.stages]
        joint = fitted * tree._context_rows(child)[..., None] / tree.n
        for axis, parent in enumerate(staging.parents):
            without = scores.probabilities(joint.sum(axis=axis, keepdims=True), 0.0)
            bits = joint * (np.log2(fitted + scores.TINY) - np.log2(without + scores.TINY))
            strengths[parent, child] = max(float(bits.sum()), 0.0)
    return strengths


def summary(tree: StagedTree) -> str:
    facts = [counted(len(tree.variables), "variable"), counted(tree.n_parameters, "parameter")]
    if tree.fitted:
        facts += [counted(tree.n, "row"), f"log-likelihood {tree.loglik:,.2f}"]
        facts += [f"BIC {tree.bic:,.2f}"] if tree.n >= 1 else []
    lines = [f"StagedTree: {', '.join(facts)}{'' if tree.fitted else ', no data'}"]
    if tree.origin:
        lines.append(f"Learned by {tree.origin}")
    width = max(map(len, tree.variables))
    for name, staging in tree._stagings.items():
        parents = ", ".join(f"{parent} ({label})" for parent, label in staging._labels.items())
        stages = counted(staging.n_stages, "stage")
        lines.append(f"  {name:{width}}  {stages:>9}{'  ← ' if parents else ''}{parents}")
    return "\n".join(lines)
