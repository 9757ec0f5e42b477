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

# Tuned for speed. Folding shortens a list of contexts by leaving out a parent whose level does not matter.
# Past this many stages times contexts, the contexts are listed in full.
_MOST_FOLDED = 50_000_000


def stage_table(tree: Model, staging: Staging, confidence: float | None) -> pd.DataFrame:
    """Return a row for each stage: its contexts, its count, and its probabilities with any intervals."""
    variable = staging.variable
    contexts = _rules(tree, staging) if staging.sets else _contexts(tree, staging)
    columns: dict[str, Any] = {"contexts": contexts}
    if tree.fitted:
        columns["count"] = whole_if_possible(tree.stage_people(variable))
        figures = {"P": tree.probabilities(variable)}
        if confidence is not None:
            figures["low"], figures["high"] = tree.stage_intervals(variable, confidence)
        for code, level in enumerate(tree.levels[variable]):
            for head, values in figures.items():
                columns[f"{head}({level})"] = values[:, code]
    return _by_stage(columns, staging)


def rule_table(tree: Model, staging: Staging) -> pd.DataFrame:
    """Return a row for each stage: its rule, its rows and its probabilities."""
    columns: dict[str, Any] = {"rule": _rules(tree, staging)}
    if tree.fitted:
        columns["rows"] = whole_if_possible(tree.stage_people(staging.variable))
        probabilities = tree.probabilities(staging.variable)
        for code, level in enumerate(tree.levels[staging.variable]):
            columns[f"P({level})"] = probabilities[:, code]
    return _by_stage(columns, staging)


def _by_stage(columns: dict[str, Any], staging: Staging) -> pd.DataFrame:
    return pd.DataFrame(columns, index=pd.Index(staging.names, name="stage")).sort_index()


def _rules(tree: Model, staging: Staging) -> list[str]:
    return [rule_words(tree, boxes) for boxes in stage_rules(tree, staging.variable)]


def _contexts(tree: Model, staging: Staging) -> list[str]:
    """Return the contexts of each stage in words, as in "a=1, b=2; a=3"."""
    by_stage: list[list[dict[str, int]]] = [[] for _ in range(staging.n_stages)]
    for codes, stage in np.ndenumerate(staging.stages):
        by_stage[stage].append(dict(zip(staging.parents, codes)))
    pooled_stages = np.flatnonzero(staging.sizes > 1)
    if len(pooled_stages) * staging.stages.size <= _MOST_FOLDED:
        for stage in pooled_stages:
            by_stage[stage] = fold(staging.stages == stage, staging.parents)

    def context_words(codes: dict[str, int]) -> str:
        return ", ".join(f"{name}={level}" for name, level in context_labels(tree.levels, codes).items())

    return ["; ".join(map(context_words, contexts)) or "all" for contexts in by_stage]


def stage_vector(tree: Model, staging: Staging) -> list[int]:
    """Return the stage of each context of all the earlier variables, as the full tree has them."""
    earlier = varying(tree.levels, tree.earlier(staging.variable))
    shape = shape_of(tree.levels, earlier)
    advice = "Use staging(), which holds the same stages over the parents only."
    check_contexts(staging.variable, shape, 1, advice)
    return spread(staging, earlier, shape).ravel().tolist()


def matrix_frame(matrix: Matrix, values: str) -> pd.DataFrame:
    """Return a staging matrix with the "stage", the "count" or the "evidence" of each cell."""
    check_choice("kind of value", values, ("stage", "count", "evidence"))
    cells: NDArray[Any] = matrix.staging.names[matrix.cells]
    if values == "count":
        matrix.tree.data()  # This refuses a tree without data.
        cells = whole_if_possible(np.asarray(matrix.rows))
    elif values == "evidence":
        cells = np.full(matrix.shape, "", dtype=object)
        for kind, is_evidence in matrix.evidence.items():
            cells[is_evidence] = kind
    levels = matrix.tree.levels
    names = matrix.column_variables
    columns: Any = pd.Index(["all"])
    if names:
        columns = pd.MultiIndex.from_product([level_labels(levels[name]) for name in names], names=names)
    index = level_labels(levels[matrix.parent]).rename(matrix.parent)
    return pd.DataFrame(cells, index=index, columns=columns)


def edge_strengths(tree: Model) -> dict[Arc, float]:
    """Return the conditional mutual information I(parent; child | other parents) of each edge, in bits.

    It is Σ P(parents, child) log₂(P(child | parents) / P(child | other parents)), where the contexts have
    their observed shares, and the child has the probabilities of its stages.
    """
    strengths = {}
    for child, staging in tree.stagings.items():
        fitted = tree.probabilities(child)[staging.stages]
        joint = fitted * tree.context_rows(child)[..., None] / tree.n
        for axis, parent in enumerate(staging.parents):
            without_parent = scores.probabilities(joint.sum(axis=axis, keepdims=True), 0.0)
            bits = joint * (np.log2(fitted + scores.TINY) - np.log2(without_parent + scores.TINY))
            strengths[parent, child] = max(float(bits.sum()), 0.0)
    return strengths


def summary(tree: Model) -> str:
    """Return the size and the fit of a tree, and a line for each variable with its stages and parents."""
    facts = [counted(len(tree.variables), "variable"), counted(tree.n_parameters, "parameter")]
    if tree.fitted:
        facts += [counted(tree.respondents, "row"), f"log-likelihood {tree.loglik:,.2f}"]
        if tree.n >= 1:
            facts.append(f"BIC {tree.bic:,.2f}")
    else:
        facts.append("no data")
    lines = [f"StagedTree: {', '.join(facts)}"]
    if tree.origin:
        lines.append(f"Learned by {tree.origin}")
    width = max(map(len, tree.variables))
    for name, staging in tree.stagings.items():
        line = f"  {name:{width}}  {counted(staging.n_stages, 'stage'):>9}"
        if staging.labels:
            line += "  ← " + ", ".join(f"{parent} ({label})" for parent, label in staging.labels.items())
        lines.append(line)
    return "\n".join(lines)


def cell_frame(matrix: Matrix) -> pd.DataFrame:
    """Return a row for each cell of a matrix: its context, its stage, and its count of each level."""
    levels = matrix.tree.levels
    names = (matrix.parent, *matrix.column_variables)
    contexts = pd.MultiIndex.from_product([levels[name] for name in names], names=names).to_frame(index=False)
    columns: dict[str, Any] = {"stage": matrix.staging.names[matrix.cells.ravel()]}
    if matrix.counts is not None:
        counts = matrix.counts.reshape(len(contexts), -1)
        for code, level in enumerate(levels[matrix.child]):
            columns[f"rows with {matrix.child} = {level}"] = counts[:, code]
    return pd.concat([contexts, pd.DataFrame(columns)], axis=1)
