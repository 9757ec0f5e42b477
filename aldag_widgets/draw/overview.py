"""A model in brief."""

from __future__ import annotations

from ..analysis.check.tree_check import Verdict, leading, statements_with_verdicts
from ..common.text import counted
from ..model.matrix import Matrix
from ..model.record import Model
from ..model.statements import Statement
from .graph import NO_EDGES


def title(tree: Model) -> str:
    """Return the name of the tree's data, or a general title if they have none."""
    if tree.counts and tree.counts.name:
        return tree.counts.name
    return "Staged tree"


def facts(tree: Model) -> list[str]:
    """Return the rows and the BIC of a tree, or its parameters if it has no data."""
    if not tree.fitted:
        return ["no data", counted(tree.n_parameters, "parameter")]
    return [counted(tree.respondents, "row"), f"BIC {tree.bic:,.1f}"]


def leading_statements(tree: Model) -> list[tuple[Statement, Verdict | None]]:
    """Return a statement to open on for each edge that has one. None is contradicted, or about nobody."""
    if tree.fitted:
        return [(verdict.statement, verdict) for verdict in leading(tree) if verdict.statement]
    first_statements = []
    for edge in tree.aldag().edges:
        statements = statements_with_verdicts(Matrix(tree, *edge))
        if statements:
            first_statements.append(statements[0])
    return first_statements


def nothing_leads(tree: Model) -> str:
    """Return the sentence that says why a tree has no leading statement."""
    labels = set(tree.aldag().edges.values())
    if not labels:
        return NO_EDGES
    if labels == {"total"}:
        return "Every edge is total: in the model, each variable depends on each of its parents in all cases."
    return "None of its statements passes the check."
