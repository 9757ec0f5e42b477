"""A model in brief."""

from __future__ import annotations

from ..analysis.check.tree_check import Verdict, leading, statements_with_verdicts
from ..common.text import counted
from ..model.matrix import Matrix
from ..model.record import Model
from ..model.statements import Statement
from .graph import NO_EDGES


def title(tree: Model) -> str:
    return (tree.counts and tree.counts.name) or "Staged tree"


def facts(tree: Model) -> list[str]:
    if not tree.fitted:
        return ["no data", counted(tree.n_parameters, "parameter")]
    return [counted(tree.respondents, "row"), f"BIC {tree.bic:,.1f}"]


def leading_statements(tree: Model) -> list[tuple[Statement, Verdict | None]]:
    """A statement for each edge that is fit to open on: never a contradicted one, nor one about nobody."""
    if tree.fitted:
        return [(verdict.statement, verdict) for verdict in leading(tree) if verdict.statement]
    return [
        found for edge in tree.aldag().edges for found in statements_with_verdicts(Matrix(tree, *edge))[:1]
    ]


def nothing_leads(tree: Model) -> str:
    """What to say where there is no such statement."""
    labels = set(tree.aldag().edges.values())
    if not labels:
        return NO_EDGES
    if labels == {"total"}:
        return "Every edge is total: in the model, each variable depends on each of its parents in all cases."
    return "None of its statements passes the check."
