"""Tables and summaries of a tree."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common.arrays import whole_if_possible
from ..common.errors import check_choice
from ..common.limits import check_contexts
from ..common.text import counted
from ..data.arcs import Arc
from ..data.counts import level_labels
from ..data.levels import context_labels, shape_of
from ..model import scores
from ..model.construct import varying
from ..model.folding import fold
from ..model.matrix import Matrix
from ..model.record import Model
from ..model.rules import rule_words, stage_rules
from ..model.staging import Staging, spread

_MOST_FOLDED = 50_000_000  # stages times contexts; past this, contexts are listed as they are


def stage_table(tree: Model, staging: Staging, confidence: float | None) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "contexts": _rules(tree, staging) if staging.sets else _contexts(tree, staging)
    }
    if tree.fitted:
        shares = tree.probabilities(staging.variable)
        columns["count"] = whole_if_possible(tree.stage_people(staging.variable))
        bounds = (
            {}
            if confidence is None
            else dict(zip(("low", "high"), tree.stage_intervals(staging.variable, confidence)))
        )
        for code, level in enumerate(tree.levels[staging.variable]):
            columns[f"P({level})"] = shares[:, code]
            columns.update({f"{side}({level})": bound[:, code] for side, bound in bounds.items()})
    return pd.DataFrame(columns, pd.Index(staging.names, name="stage")).sort_index()


def rule_table(tree: Model, staging: Staging) -> pd.DataFrame:
    columns: dict[str, Any] = {"rule": _rules(tree, staging)}
    if tree.fitted:
        columns["rows"] = whole_if_possible(tree.stage_people(staging.variable))
        shares = tree.probabilities(staging.variable).T
        columns |= {f"P({level})": share for level, share in zip(tree.levels[staging.variable], shares)}
    return pd.DataFrame(columns, pd.Index(staging.names, name="stage")).sort_index()


def _rules(tree: Model, staging: Staging) -> list[str]:
    return [rule_words(tree, boxes) for boxes in stage_rules(tree, staging.variable)]


def _contexts(tree: Model, staging: Staging) -> list[str]:
    found: list[list[dict[str, int]]] = [[] for _ in range(staging.n_stages)]
    for cell, stage in np.ndenumerate(staging.stages):
        found[stage].append(dict(zip(staging.parents, cell)))
    shared = np.flatnonzero(staging.sizes > 1)
    if len(shared) * staging.stages.size <= _MOST_FOLDED:
        for stage in shared:
            found[stage] = fold(staging.stages == stage, staging.parents)

    def text(codes: dict[str, int]) -> str:
        return ", ".join(f"{name}={level}" for name, level in context_labels(tree.levels, codes).items())

    return ["; ".join(map(text, contexts)) or "all" for contexts in found]


def stage_vector(tree: Model, staging: Staging) -> list[int]:
    over = varying(tree.levels, tree.earlier(staging.variable))
    shape = shape_of(tree.levels, over)
    advice = "Use staging(), which holds the same stages over the parents only."
    check_contexts(staging.variable, shape, 1, advice)
    return spread(staging, over, shape).ravel().tolist()


def matrix_frame(matrix: Matrix, values: str) -> pd.DataFrame:
    check_choice("kind of value", values, ("stage", "count", "evidence"))
    cells: NDArray[Any] = matrix.staging.names[matrix.cells]
    if values == "count":
        matrix.tree.data()
        cells = whole_if_possible(np.asarray(matrix.rows))
    elif values == "evidence":
        cells = np.full(matrix.shape, "", dtype=object)
        for kind, proving in matrix.evidence.items():
            cells[proving] = kind
    levels, names = matrix.tree.levels, matrix.column_variables
    columns: Any = pd.Index(["all"])
    if names:
        columns = pd.MultiIndex.from_product([level_labels(levels[name]) for name in names], names=names)
    return pd.DataFrame(cells, level_labels(levels[matrix.parent]).rename(matrix.parent), columns)


def edge_strengths(tree: Model) -> dict[Arc, float]:
    """I(parent; child | other parents), from the observed contexts and the fitted stages."""
    strengths = {}
    for child, staging in tree.stagings.items():
        fitted = tree.probabilities(child)[staging.stages]
        joint = fitted * tree.context_rows(child)[..., None] / tree.n
        for axis, parent in enumerate(staging.parents):
            without = scores.probabilities(joint.sum(axis=axis, keepdims=True), 0.0)
            bits = joint * (np.log2(fitted + scores.TINY) - np.log2(without + scores.TINY))
            strengths[parent, child] = max(float(bits.sum()), 0.0)
    return strengths


def summary(tree: Model) -> str:
    facts = [counted(len(tree.variables), "variable"), counted(tree.n_parameters, "parameter")]
    if tree.fitted:
        facts += [counted(tree.respondents, "row"), f"log-likelihood {tree.loglik:,.2f}"]
        facts += [f"BIC {tree.bic:,.2f}"] if tree.n >= 1 else []
    lines = [f"StagedTree: {', '.join(facts)}{'' if tree.fitted else ', no data'}"]
    if tree.origin:
        lines.append(f"Learned by {tree.origin}")
    width = max(map(len, tree.variables))
    for name, staging in tree.stagings.items():
        parents = ", ".join(f"{parent} ({label})" for parent, label in staging.labels.items())
        stages = counted(staging.n_stages, "stage")
        lines.append(f"  {name:{width}}  {stages:>9}{'  ← ' if parents else ''}{parents}")
    return "\n".join(lines)


def cell_frame(matrix: Matrix) -> pd.DataFrame:
    """A line for each cell: its context, its stage, and the rows seen at each level of the child."""
    levels, (rows, columns) = matrix.tree.levels, matrix.shape
    names = (matrix.parent, *matrix.column_variables)
    frame = pd.MultiIndex.from_product([levels[name] for name in names], names=names).to_frame(index=False)
    more: dict[str, Any] = {"stage": matrix.staging.names[matrix.cells.ravel()]}
    if matrix.counts is not None:
        seen = matrix.counts.reshape(rows * columns, -1).T
        more |= {
            f"rows with {matrix.child} = {level}": counts for level, counts in zip(levels[matrix.child], seen)
        }
    return pd.concat([frame, pd.DataFrame(more)], axis=1)
